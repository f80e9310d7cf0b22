//! Probes: what a check does with the procedures and the cells in an answer, to tell them apart.

use indexmap::IndexSet;

use super::data::{Material, index};
use super::input::{Mark, symbols};
use super::operands::{CELLS, Family, OPERANDS, Operand, RESUMING, RETURNING, SAVED, TERMINATING};
use super::reading::{Reader, load};
use crate::check::{Draw, Signature};
use crate::lang::kernel::evaluator::{Address, Evaluator, Kind, Layer};
use crate::lang::kernel::{Shape, Stop, Value};
use crate::store::{Int, Name};

/// All that one sample does with an answer.
#[derive(Clone, Debug, Default)]
pub(crate) struct Probing {
    pub probes: Vec<Probe>,
    /// The exception that its probes raise and handle.
    exception: Option<Name>,
    /// The row of the handler that each probe runs under.
    handler: Option<usize>,
    /// Whether it ends by asking which of the cells that it has seen are one.
    compares_cells: bool,
    /// Whether it reads no further than a part that fails. That part may have changed the store, and
    /// no program could go on to see the change.
    pub stops_at_failure: bool,
}

/// One application of a procedure that has been seen in the answers so far.
#[derive(Clone, Debug)]
pub(crate) struct Probe {
    /// A row of [`OPERANDS`].
    row: usize,
    /// The operand, or the number that it is made from.
    given: Value,
    /// How many procedures have been seen since the one that is applied.
    back: usize,
}

impl Probing {
    pub fn draw(draw: &mut Draw, signature: &Signature) -> Self {
        let compares_cells = Mark::Aliases.is_in(signature) && draw.choice(2) == 1;
        let stops_at_failure = Mark::Cells.is_in(signature) || Mark::Variables.is_in(signature);
        let mut probing = Self { compares_cells, stops_at_failure, ..Self::default() };
        if Mark::Procedures.is_in(signature) {
            probing.probes = probes(draw, signature);
            let is_exception =
                |name: &&Name| signature.hints.contains(&Signature::hint((*name).clone()));
            let names: Vec<_> = signature.symbols.iter().filter(is_exception).take(64).collect();
            if !names.is_empty() {
                let choice = draw.choice(3 * names.len());
                probing.exception = Some(names[choice / 3].clone());
                let resuming = (!Mark::Terminating.is_in(signature)).then_some(RESUMING);
                probing.handler = [None, resuming, Some(TERMINATING)][choice % 3];
            }
        }
        probing
    }

    /// It in words, part by part.
    pub fn phrases(&self) -> impl Iterator<Item = String> {
        let exception = self.exception.as_ref().map_or("", Name::as_str);
        let one = |Probe { row, given, back }: &Probe| {
            let text = match OPERANDS[*row].2 {
                Operand::Data(_) => given.to_string(),
                Operand::Code(text, _) | Operand::Call(text, _) => {
                    text.replace('#', &given.to_string()).replace('§', &format!("`{exception}`"))
                }
            };
            if *back == 0 {
                text
            } else {
                format!("{text} (for the procedure {back} before the last)")
            }
        };
        let noun = if self.probes.len() == 1 { "probe" } else { "probes" };
        let probes = self.probes.iter().map(one).reduce(|a, b| format!("{a}, then {b}"));
        let handler = self.handler.filter(|_| probes.is_some()).map(|row| {
            let form = if row == RESUMING { "trap" } else { "handle" };
            format!("under a {form} of `{exception}` that gives 100")
        });
        let cells = self
            .compares_cells
            .then(|| "a count of the cells, in which equal numbers are one cell".into());
        [probes.map(|probes| format!("the {noun} {probes}")), handler, cells].into_iter().flatten()
    }

    /// The answers to `probes`, as far as the first that gives no value, and then to the question
    /// about cells.
    pub fn ask<E: Evaluator>(
        &self,
        e: &mut E,
        reader: &mut Reader<E>,
        probes: &[Probe],
    ) -> Vec<Result<Value, Stop>> {
        let (mut answers, mut numbering) = (Vec::new(), IndexSet::new());
        if !reader.procedures.is_empty() && !probes.is_empty() {
            let zero = e.make(Layer::Integer(Int::ZERO));
            let locations = std::array::from_fn(|_| e.allocate(zero.clone()));
            let cells = locations.map(|location| e.make(Layer::Cell(location)));
            let cells = e.make(Layer::Tuple(&cells));
            e.keep(&cells);
            numbering.extend(&locations[..2]);
            let mut prober =
                Prober { e, reader, probing: self, locations, cells, answers: Vec::new() };
            let ending = probes.iter().try_for_each(|probe| prober.answer(probe));
            answers = prober.answers;
            if let Err(stop) = ending {
                answers.extend(stop.map(Err));
                return answers;
            }
        }
        let mut number = |&cell| (1 + numbering.insert_full(cell).0 as i64).into();
        let is_asked = self.compares_cells && !reader.cells.is_empty();
        answers.extend(is_asked.then(|| Ok(Value::list(reader.cells.iter().map(&mut number)))));
        answers
    }
}

/// Two lists give the probes: one their operands and targets, and one their numbers.
///
/// A procedure often wants several operands of a kind, which would seldom meet by chance. So half of
/// the samples have a theme: one operand, which they mix with its family, numbers and functions.
fn probes(draw: &mut Draw, signature: &Signature) -> Vec<Probe> {
    const MOST: usize = 8;
    let is_possible = |row: &usize| OPERANDS[*row].1.iter().all(|mark| mark.is_in(signature));
    let possible: Vec<_> = (0..OPERANDS.len()).filter(is_possible).collect();
    let family = |family| possible.iter().copied().filter(move |&row| OPERANDS[row].0 == family);
    let (functions, list) = (Vec::from_iter(family(Family::Function)), family(Family::List).next());
    let mut themes = Vec::from_iter(list.into_iter().cycle().take(16).chain([0]));
    for &row in &possible {
        // An operand that these programs call for is likelier than one that their language has.
        let (family, marks, _) = &OPERANDS[row];
        let is_called_for = marks.iter().any(|mark| !matches!(mark, Mark::Has(_) | Mark::Lazy));
        if !matches!(family, Family::Other | Family::Function) {
            themes.extend([row; 3].iter().take(if is_called_for { 3 } else { 1 }));
        }
    }

    let (codes, numbers, names) = (draw.list(), draw.list(), symbols(signature));
    let choice = draw.choice(2 * themes.len());
    let theme = (choice % 2 == 1).then(|| themes[choice / 2]);
    let has_data = Mark::Data.is_in(signature) || Mark::Tags.is_in(signature);
    let lists = if has_data { [draw.list(), draw.list()] } else { [&[][..]; 2] };
    let mut lists = lists.into_iter().cycle();
    let probe = |position: usize| {
        let [code, n] =
            [codes, numbers].map(|list| list.get(position).cloned().unwrap_or_default());
        // The codes are 0, 1, −1, 2, −2 … in order.
        let code = (2 * index(&code, 1 << 20)).saturating_sub(usize::from(code > 0));
        // Without a theme they go through the operands, and then as many integers, round after round.
        let places = if theme.is_some() { 9 } else { 2 * possible.len() };
        let (round, place) = (code / places, code % places);
        let row = match (theme, place) {
            (None, _) => possible.get(place).copied().unwrap_or(0),
            (Some(theme), 0 | 3 | 6) => theme,
            (_, 1 | 4) => 0,
            (_, 2 | 5) => functions[(round + place / 5) % functions.len()],
            (_, 7) if list.is_some() => list.unwrap_or(0),
            (Some(theme), _) => family(OPERANDS[theme].0).cycle().nth(round % 60).unwrap_or(0),
        };
        // Some rounds are for a procedure that was seen earlier.
        let period = if theme.is_some() { 11 } else { 4 };
        let back = if round % period == 1 { 1 + round / period % 7 } else { 0 };
        let given = match &OPERANDS[row] {
            (family, _, Operand::Data(make)) => {
                let list = if *family == Family::Other { None } else { lists.next() };
                let list = list.map_or(&[][..], |list| &list[..list.len().min(LONGEST)]);
                make(Material { n: &n, list, names: &names })
            }
            _ => n.into(),
        };
        Probe { row, given, back }
    };
    (0..codes.len().max(numbers.len()).min(MOST)).map(probe).collect()
}

/// The most numbers in one sampled list or tree.
pub(crate) const LONGEST: usize = 256;

/// The probing of one answer.
struct Prober<'a, E: Evaluator> {
    e: &'a mut E,
    reader: &'a mut Reader<E>,
    probing: &'a Probing,
    /// The cells that its probes use: their locations, and a tuple of them.
    locations: [Address; SAVED + 1],
    cells: E::Word,
    answers: Vec<Result<Value, Stop>>,
}

impl<E: Evaluator> Prober<'_, E> {
    /// Adds three answers: the result of a probe, that of returning again to a continuation that it
    /// has saved, and what it has left in its cells. An error says that there can be no more.
    fn answer(&mut self, Probe { row, given, back }: &Probe) -> Result<(), Option<Stop>> {
        let seen = self.reader.procedures.len();
        let mut subject = self.reader.procedures[seen - 1 - back % seen].clone();
        let given = load(self.e, given)?;
        if let Some(handler) = self.probing.handler {
            subject = self.apply(handler, given.clone(), subject)?;
        }
        let result = self.apply(*row, given.clone(), subject)?;
        self.read(result, |value| value)?;
        let saved = self.e.fetch(self.locations[SAVED]);
        if E::kind(&saved) == Some(Kind::Continuation) {
            let again = self.apply(RETURNING, given.clone(), saved)?;
            self.read(again, |value| Shape::Record(vec![("second result".into(), value)]).into())?;
            self.e.update(self.locations[SAVED], self.cells.clone());
        } else {
            self.answers.push(Ok(Value::blank()));
        }
        let mut contents = Vec::new();
        for (name, location) in CELLS.into_iter().zip(self.locations) {
            let content = self.e.fetch(location);
            if !matches!(self.e.layer(&content), Layer::Integer(n) if n.is_zero()) {
                contents.push((Name::from(name), content));
            }
        }
        if contents.is_empty() {
            self.answers.push(Ok(Value::blank()));
            return Ok(());
        }
        let contents = self.e.record(contents);
        self.read(contents, |value| value)
    }

    /// Adds an answer. No program could see what a part that fails has done to the store, so that
    /// ends the probing where there is one.
    fn read(&mut self, word: E::Word, shown: fn(Value) -> Value) -> Result<(), Option<Stop>> {
        let failures = self.reader.failures;
        self.answers.push(Ok(shown(self.reader.read(self.e, word).map_err(Stop::from)?)));
        let is_disturbed = self.reader.failures > failures && self.e.language().has_state();
        if is_disturbed { Err(None) } else { Ok(()) }
    }

    fn apply(&mut self, row: usize, given: E::Word, subject: E::Word) -> Result<E::Word, Stop> {
        [&given, &subject].into_iter().for_each(|word| self.e.keep(word));
        let applier = self.e.applier(row, self.probing.exception.as_ref())?;
        [self.cells.clone(), given, subject]
            .into_iter()
            .try_fold(applier, |p, x| self.e.apply(p, x))
    }
}

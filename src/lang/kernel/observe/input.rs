//! What a program is run on, and how a check samples it.

use super::data::{Material, tuple, unit};
use super::probe::{LONGEST, Probing};
use crate::check::{Draw, Sample, Signature};
use crate::lang::kernel::analysis::Analysis;
use crate::lang::kernel::{Kind, Language, Passing, Value};
use crate::store::{Int, Name};

/// The arguments of a program, and the numbers that it may read.
///
/// A program that has no list of parameters is applied to the arguments. A sampled input also holds
/// probes, to which the procedures in the answer are applied.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Input {
    pub(crate) arguments: Vec<Value>,
    pub(crate) numbers: Vec<Int>,
    pub(crate) probing: Probing,
    pub(crate) reach: Option<usize>,
}

impl Input {
    /// No arguments, and nothing to read.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets the numbers to read.
    pub fn reading(self, numbers: impl IntoIterator<Item: Into<Int>>) -> Self {
        Self { numbers: numbers.into_iter().map(Into::into).collect(), ..self }
    }

    /// Sets how many pairs and other structures of a lazy answer, which may be endless, are read
    /// before the rest is elided. The default is 1,000. Of a strict answer 2,000,000 are read.
    pub fn reach(self, structures: usize) -> Self {
        Self { reach: Some(structures), ..self }
    }

    /// The arguments.
    pub fn arguments(&self) -> &[Value] {
        &self.arguments
    }

    /// The numbers to read.
    pub fn numbers(&self) -> &[Int] {
        &self.numbers
    }

    /// In words, what is done with the answer beyond printing it.
    pub(crate) fn probing(&self) -> Option<String> {
        let reach = self.reach.filter(|&reach| reach > LAZY_REACH);
        let reach = reach.map(|reach| format!("the first {reach} parts of the answer"));
        let phrases = reach.into_iter().chain(self.probing.phrases());
        phrases.reduce(|first, second| format!("{first}, {second}"))
    }
}

pub(crate) const LAZY_REACH: usize = 1_000;
pub(crate) const STRICT_REACH: usize = 2_000_000;

impl<V: Into<Value>> FromIterator<V> for Input {
    fn from_iter<I: IntoIterator<Item = V>>(arguments: I) -> Self {
        Self { arguments: arguments.into_iter().map(Into::into).collect(), ..Self::default() }
    }
}

impl<V: Into<Value>, const N: usize> From<[V; N]> for Input {
    fn from(arguments: [V; N]) -> Self {
        Self::from_iter(arguments)
    }
}

/// What is worth sampling for a program. Each is a hint in its [`Signature`], so that two
/// programs are tried on what either calls for.
#[derive(Clone, Copy, Debug, Hash)]
pub(crate) enum Mark {
    /// Arguments other than integers.
    Data,
    /// Probes.
    Procedures,
    /// Probes that are or hold an error or ⊥.
    Lazy,
    /// How far to read the answer.
    Endless,
    /// Tagged lists and trees.
    Tags,
    /// Probes that share cells, or variables.
    Cells,
    Variables,
    /// Probes that raise. The name of each exception is a hint too.
    Exceptions,
    /// No probe that resumes after one.
    Terminating,
    /// The question which cells of an answer are one.
    Aliases,
    /// Probes of this kind.
    Has(Kind),
}

impl Mark {
    pub fn is_in(self, signature: &Signature) -> bool {
        signature.hints.contains(&Signature::hint(self))
    }
}

pub(crate) fn signature(
    analysis: &Analysis,
    arity: usize,
    language: &Language,
    passing: Passing,
) -> Signature {
    let (is_lazy, is_higher_order) = (!passing.is_strict(), analysis.is_higher_order());
    let uses_cells = analysis.uses_cells && language.has_state();
    let marks = [
        (analysis.inspects_data, Mark::Data),
        (is_higher_order, Mark::Procedures),
        (analysis.has_case, Mark::Tags),
        (uses_cells, Mark::Cells),
        (!analysis.assigned.is_empty(), Mark::Variables),
        (!analysis.exceptions.is_empty(), Mark::Exceptions),
        (!analysis.exceptions.is_empty() && !language.resumes, Mark::Terminating),
        (uses_cells && (is_higher_order || analysis.builds_data), Mark::Aliases),
        (is_lazy, Mark::Lazy),
        (is_lazy && analysis.builds_data, Mark::Endless),
    ];
    let marks = marks.into_iter().filter_map(|(holds, mark)| holds.then_some(mark));
    let kinds = language.kinds.iter().copied().map(Mark::Has);
    let exceptions = analysis.exceptions.iter().cloned().map(Signature::hint);
    Signature {
        hints: marks.chain(kinds).map(Signature::hint).chain(exceptions).collect(),
        symbols: analysis.symbols.union(&analysis.exceptions).cloned().collect(),
        reads_input: analysis.reads_input,
        ..Signature::new().arguments(arity).constants(&analysis.constants)
    }
}

impl Sample for Input {
    fn draw(draw: &mut Draw, signature: &Signature) -> Self {
        let integers = <Vec<Int>>::draw(draw, signature);
        let most = signature.arities.last().map_or(0, |&most| most.min(16));
        let mut shapes: Vec<_> = (0..if Mark::Data.is_in(signature) { most } else { 0 })
            .map(|_| (draw.choice(DATA), draw.list()))
            .collect();
        shapes.resize(integers.len(), (0, &[]));
        let names = &symbols(signature);
        let datum = |(n, (shape, list)): (Int, (_, &[Int]))| {
            datum(shape, Material { n: &n, list: &list[..list.len().min(LONGEST)], names })
        };
        let arguments = integers.into_iter().zip(shapes).map(datum).collect();
        let numbers = if signature.reads_input { draw.stream().to_vec() } else { Vec::new() };
        let probing = Probing::draw(draw, signature);
        // Most samples read a little of a lazy answer, and those with large numbers read far.
        let further = Mark::Endless.is_in(signature).then(|| draw.number().abs().to_usize());
        let reach = further.map(|further| 64 + 2 * further.filter(|&n| n <= 20_000).unwrap_or(0));
        Self { arguments, numbers, probing, reach }
    }

    fn describe(&self) -> String {
        let input = (!self.numbers.is_empty()).then(|| format!("input {:?}", self.numbers));
        let arguments =
            (!self.arguments.is_empty()).then(|| format!("arguments {:?}", self.arguments));
        let parts: Vec<_> = [arguments, input, self.probing()].into_iter().flatten().collect();
        if parts.is_empty() { "no arguments".into() } else { parts.join(", ") }
    }
}

/// The number of shapes of a sampled argument.
const DATA: usize = 14;

/// The symbols and the names of fields that the programs mention, and two others.
pub(crate) fn symbols(signature: &Signature) -> Vec<&str> {
    signature.symbols.iter().map(Name::as_str).take(256).chain(["a", "b"]).collect()
}

fn datum(shape: usize, m: Material) -> Value {
    match shape {
        1 | 8 => Value::list(m.numbers()),
        2 => (!m.n.is_zero()).into(),
        3 => m.symbol(),
        4 => tuple([m.number(), m.list.first().cloned().unwrap_or_default().into()]),
        5 => Value::list(m.atoms()),
        6 => {
            Value::list(m.list.chunks(2).map(|list| Value::list(Material { list, ..m }.numbers())))
        }
        7 if m.list.is_empty() => unit(),
        7 => Value::list([m.symbol()].into_iter().chain(m.atoms())),
        9 => m.pair_tree(),
        10 => m.nested_list(),
        11 => m.search_tree(&unit(), Value::list),
        12 => Value::list(m.pairs()),
        _ => m.number(),
    }
}

//! What one turn from an unknown state shows: which quantities are worth watching, and whether the
//! loop must end.

use crate::domain::Meter;
use crate::lang::imp::prover::abstraction::{Landmark, Path, Run, Turn};
use crate::logic::{Attempt, HUGE, Polynomial, Range, SMOOTH, Symbol, floor};
use crate::store::Int;

/// A form to watch, and the values at which a bound on it is likely to hold.
#[derive(Clone)]
pub struct Gauge {
    pub form: Polynomial,
    pub thresholds: Vec<Int>,
}

impl Gauge {
    /// Rounds a range whose numbers are too long to compute with.
    pub fn tame(&self, range: &mut Range) {
        let numbers = [&range.modulus, &range.residue].into_iter();
        if numbers.chain(&range.lower).chain(&range.upper).any(|n| n.bits() > HUGE) {
            let Range { lower, upper, .. } = range.rounded(&self.thresholds);
            *range = Range { lower, upper, ..range.modulo(&SMOOTH.into()) };
        }
    }
}

/// Gauges with distinct forms.
#[derive(Clone, Default)]
pub struct Gauges(pub Vec<Gauge>);

impl Gauges {
    const MOST: usize = 40;

    /// Watches `p`, and the place where its sign changes.
    pub fn watch(&mut self, p: &Polynomial) {
        if !(1..=2).contains(&p.degree()) || p.weight() > 64 {
            return;
        }
        let (factor, form) = p.factored();
        let root = floor(&-&p.constant, &factor).0;
        let position = self.0.iter().position(|gauge| gauge.form == form).unwrap_or_else(|| {
            self.0.push(Gauge { form, thresholds: [-1, 0, 1].map(Int::from).into() });
            self.0.len() - 1
        });
        let thresholds = &mut self.0[position].thresholds;
        if thresholds.len() < 24 {
            thresholds.extend([&root - 1, &root + 1, root]);
            thresholds.sort();
            thresholds.dedup();
        }
        self.0.truncate(Self::MOST);
    }
}

/// The guesser's notes on a loop.
pub struct Hints {
    /// What the course of a turn depends on, as forms.
    pub landmarks: Vec<Landmark>,
    /// The landmarks whose signs matter.
    pub compared: Vec<Polynomial>,
    /// The variables and the landmarks.
    pub basic: Gauges,
    /// Those, and how the landmarks change in a turn, how that changes, and so on.
    pub derived: Gauges,
    /// Those, and how the landmarks change in two turns.
    pub alternating: Gauges,
    /// The derived ones, and how far the landmarks are from growing by a fixed factor.
    pub geometric: Gauges,
    /// The loop changes something that is not followed.
    pub is_partial: bool,
}

/// The most landmarks, and ways through the body, from which further forms are derived.
const MOST_LANDMARKS: usize = 12;
const MOST_WAYS: usize = 4;

impl Hints {
    /// `None` if the loop must end.
    pub fn new(turn: &Turn, is_partial: bool, run: &mut Run) -> Option<Self> {
        run.notes = Some(turn.tested.iter().cloned().map(Landmark::Sign).collect());
        let paths = turn.onward(turn.footprint.any_path(), run);
        let slots = turn.footprint.slots();
        let is_form =
            |p: &Polynomial| p.degree() > 0 && p.symbols().all(|s| usize::from(s) < slots);
        let mut landmarks = Vec::new();
        for note in run.notes.take().unwrap_or_default() {
            let (Landmark::Sign(p) | Landmark::Residue(p, _)) = &note;
            if is_form(p)
                && p.weight() <= 64
                && landmarks.len() < MOST_LANDMARKS
                && !landmarks.contains(&note)
            {
                landmarks.push(note);
            }
        }
        let (mut basic, mut compared) = (Gauges::default(), Vec::new());
        (0..turn.footprint.variables.len())
            .for_each(|k| basic.watch(&Polynomial::symbol(k as Symbol)));
        for landmark in &landmarks {
            let (Landmark::Sign(p) | Landmark::Residue(p, _)) = landmark;
            basic.watch(p);
            compared.extend(matches!(landmark, Landmark::Sign(_)).then(|| p.clone()));
        }
        let meter = &mut run.meter;
        if paths.clone().and_then(|paths| must_end(paths, &compared, meter)).unwrap_or(false) {
            return None;
        }
        let mut ways = paths.unwrap_or_default();
        ways.dedup_by(|a, b| a.store == b.store);
        ways.truncate(MOST_WAYS);
        let mut next =
            |p: &Polynomial, way: &Path| way.clone().value(p, meter).ok().filter(is_form);
        let mut derived = basic.clone();
        let (mut twice, mut excesses) = (Vec::new(), Vec::new());
        for (p, way) in compared.iter().flat_map(|p| ways.iter().map(move |way| (p, way))) {
            let mut change = p.clone();
            for _ in 0..4 {
                let Some(image) = next(&change, way) else { break };
                change = &image - &change;
                derived.watch(&change);
            }
            let Some(image) = next(p, way) else { continue };
            derived.watch(&image);
            twice.extend(ways.iter().filter_map(|other| Some(&next(&image, other)? - p)));
            excesses.extend(growth_factors(way).map(|k| image.combined(&Int::ONE, p, &-k)));
        }
        // The first gauges keep the thresholds that came with the others.
        basic.0 = derived.0[..basic.0.len()].to_vec();
        let [alternating, geometric] = [twice, excesses].map(|more| {
            let mut gauges = derived.clone();
            more.iter().for_each(|p| gauges.watch(p));
            gauges
        });
        Some(Self { landmarks, compared, basic, derived, alternating, geometric, is_partial })
    }
}

/// 2, 3, and the factors by which a way multiplies its variables.
fn growth_factors(way: &Path) -> impl Iterator<Item = Int> {
    let own = way.store.iter().zip(0..).flat_map(|(value, slot)| {
        value.terms().iter().filter(move |(m, _)| m.factors() == [slot]).map(|(_, n)| n.clone())
    });
    own.chain([2, 3].map(Int::from))
}

/// Whether some of the quantities make a lexicographic ranking: each falls toward a bound on some
/// of the paths that are left, and rises on none.
fn must_end(mut paths: Vec<Path>, quantities: &[Polynomial], meter: &mut Meter) -> Attempt<bool> {
    let ranks: Vec<_> = quantities.iter().flat_map(|p| [p.clone(), p.negated()]).collect();
    loop {
        let before = paths.len();
        'ranks: for rank in &ranks {
            let mut falls = Vec::new();
            for path in &mut paths {
                let change = &path.value(rank, meter)? - rank;
                let range = |p| path.knowledge.range(p, &mut *meter);
                let [change, rank] = [&change, rank].map(range);
                let ends = change?.zip(rank?).map(|(change, rank)| (change.upper, rank.lower));
                falls.push(match ends {
                    None => true,
                    Some((Some(most), floor)) if most <= 0 => most < 0 && floor.is_some(),
                    Some(_) => continue 'ranks,
                });
            }
            let mut falls = falls.into_iter();
            paths.retain(|_| falls.next() == Some(false));
        }
        if paths.len() == before || paths.is_empty() {
            return Ok(paths.is_empty());
        }
    }
}

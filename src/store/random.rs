//! Random choices, integers and states for the generators of every language, and their shrinking.
//!
//! A choice depends on the seed alone, and not on the size of a machine word.

use fastrand::Rng;
use quickcheck::{Arbitrary, Gen};

use super::{Array, Division, Int, Name, State};

/// A source of uniform choices. quickcheck's own integers favour a few special values.
pub(crate) fn source(g: &mut Gen) -> Rng {
    Rng::with_seed((0..4).fold(0, |seed: u64, _| seed.rotate_left(17) ^ u64::arbitrary(g)))
}

/// The other way: a source for quickcheck's generators.
pub(crate) fn seeded(rng: &mut Rng, size: usize) -> Gen {
    Gen::from_size_and_seed(size, rng.u64(..))
}

/// A random number below `count`, or 0.
pub(crate) fn below(rng: &mut Rng, count: usize) -> usize {
    rng.u64(..count.max(1) as u64) as usize
}

/// One of `items`, which is not empty.
pub(crate) fn pick<T: Clone>(rng: &mut Rng, items: &[T]) -> T {
    items[below(rng, items.len())].clone()
}

/// A number next to a power of two at which some machine word ends.
pub(crate) fn word_edge(rng: &mut Rng) -> Int {
    let edge = Int::from(1_i128 << pick(rng, &[31, 32, 62, 63, 63, 64]));
    (if rng.bool() { edge } else { -edge }) + rng.i32(-1..=1)
}

/// Mostly a very small number, sometimes one up to `size`, and now and then the edge of a word.
fn integer(rng: &mut Rng, size: usize) -> Int {
    let most = i64::try_from(size).unwrap_or(i64::MAX);
    match rng.u8(..40) {
        0 => word_edge(rng),
        1..=12 => rng.i64(-most..=most).into(),
        _ => rng.i64(-3..=5).into(),
    }
}

/// An [`integer`] to write in a program.
pub(crate) fn numeral(rng: &mut Rng) -> Int {
    integer(rng, 12)
}

/// A state that sets these variables and arrays.
pub(crate) fn state(g: &mut Gen, variables: Vec<Name>, arrays: Vec<Name>) -> State {
    let (rng, size) = (&mut source(g), g.size());
    let mut state: State = variables.into_iter().map(|x| (x, integer(rng, size))).collect();
    for name in arrays {
        let (lower, length) = (pick(rng, &[0, 0, 0, 1, -1]), below(rng, size.min(5) + 1));
        state.set_array(name, Array::new(lower, (0..length).map(|_| integer(rng, size))));
    }
    state
}

/// Mostly small, and now and then at the edge of a machine word. It shrinks toward 0.
impl Arbitrary for Int {
    fn arbitrary(g: &mut Gen) -> Self {
        integer(&mut source(g), g.size())
    }

    fn shrink(&self) -> Box<dyn Iterator<Item = Self>> {
        let n = self.clone();
        let mut simple: Vec<Self> = [0, 1, -1, 2, -2].map(Self::from).into();
        simple.retain(|small| small.abs() < n.abs());
        simple.extend(n.sign().is_lt().then(|| -&n));
        let half = |step: &Self| Some(Division::Truncate.divide(step, &2.into())?.0);
        let steps = std::iter::successors(half(&n), half).take_while(|step| !step.is_zero());
        let nearer = steps.take(128).map(move |step| &n - step).filter(|n| n.abs() > 2);
        Box::new(simple.into_iter().chain(nearer))
    }
}

/// States of the variables x, y, z and w, and the array A. It shrinks one variable or array at a time.
impl Arbitrary for State {
    fn arbitrary(g: &mut Gen) -> Self {
        state(g, ["x", "y", "z", "w"].map(Name::from).into(), vec!["A".into()])
    }

    fn shrink(&self) -> Box<dyn Iterator<Item = Self>> {
        let arrays = self.arrays().flat_map(|(name, array)| {
            smaller_arrays(array).map(move |array| self.clone().with_array(name, array))
        });
        let numbers =
            self.variables().flat_map(|(x, n)| n.shrink().map(move |n| self.clone().with(x, n)));
        Box::new(arrays.chain(numbers).collect::<Vec<_>>().into_iter())
    }
}

fn smaller_arrays(array: &Array) -> impl Iterator<Item = Array> {
    let parts: (Int, Vec<Int>) = (array.lower(), array.iter().cloned().collect());
    parts.shrink().map(|(lower, elements)| Array::new(lower, elements))
}

//! Random integers and states, and their shrinking.

use fastrand::Rng;
use quickcheck::{Arbitrary, Gen};

use super::Generator;
use crate::store::{Array, Division, Int, State};

/// A source of uniform choices. quickcheck's own integers favour a few special values.
pub(super) fn source(g: &mut Gen) -> Rng {
    Rng::with_seed((0..4).fold(0, |seed: u64, _| seed.rotate_left(17) ^ u64::arbitrary(g)))
}

/// A number next to a power of two at which some machine word ends.
pub(super) fn word_edge(rng: &mut Rng) -> Int {
    let edge = Int::from(1_i128 << [31, 32, 62, 63, 63, 64][rng.usize(..6)]);
    (if rng.bool() { edge } else { -edge }) + rng.i32(-1..=1)
}

/// Mostly a very small number, sometimes one up to `size`, and now and then the edge of a word.
pub(super) fn integer(rng: &mut Rng, size: usize) -> Int {
    let most = i64::try_from(size).unwrap_or(i64::MAX);
    match rng.u8(..40) {
        0 => word_edge(rng),
        1..=12 => rng.i64(-most..=most).into(),
        _ => rng.i64(-3..=5).into(),
    }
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

/// The states of the default [`Generator`]. It shrinks one variable or array at a time.
impl Arbitrary for State {
    fn arbitrary(g: &mut Gen) -> Self {
        Generator::new().state(g)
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

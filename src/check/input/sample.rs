//! Inputs, as a check sees them: every kind is drawn from a point of numbers and lists.
//!
//! Enumeration, random sampling, search and shrinking work on points, so they are written once.

use smallvec::SmallVec;

use super::signature::Signature;
use crate::store::{Array, Int, Range, State};

/// The most positional arguments that a sample has.
pub(crate) const MOST_ARGUMENTS: usize = 10_000;

/// An input that a check can sample and shrink.
pub trait Sample: Sized {
    /// Builds an input for meanings with this signature.
    ///
    /// It should make the same requests of `draw` each time, and give a simpler input for numbers
    /// nearer 0 and for shorter lists.
    fn draw(draw: &mut Draw, signature: &Signature) -> Self;

    /// The input as a report shows it.
    fn describe(&self) -> String;
}

/// The raw material of one sample.
#[derive(Debug)]
pub struct Draw<'a> {
    numbers: std::slice::Iter<'a, Int>,
    lists: std::slice::Iter<'a, Vec<Int>>,
    /// Where requests are recorded, while the shape is being found.
    requests: Option<&'a mut Shape>,
}

impl<'a> Draw<'a> {
    /// Any integer.
    pub fn number(&mut self) -> Int {
        self.scalar(Scalar::Number)
    }

    /// One of `count` alternatives, of which the first is the simplest.
    pub fn choice(&mut self, count: usize) -> usize {
        let count = count.max(1);
        self.scalar(Scalar::Choice(count)).abs().to_usize().unwrap_or(0) % count
    }

    /// A list of integers, most often a short one.
    pub fn list(&mut self) -> &'a [Int] {
        self.sequence(Sequence::List)
    }

    /// Numbers for a program to read: a list that is most often long.
    pub(crate) fn stream(&mut self) -> &'a [Int] {
        self.sequence(Sequence::Stream)
    }

    fn scalar(&mut self, kind: Scalar) -> Int {
        if let Some(shape) = &mut self.requests {
            shape.scalars.push(kind);
        }
        self.numbers.next().cloned().unwrap_or_default()
    }

    fn sequence(&mut self, kind: Sequence) -> &'a [Int] {
        if let Some(shape) = &mut self.requests {
            shape.sequences.push(kind);
        }
        self.lists.next().map_or(&[], Vec::as_slice)
    }
}

/// The requests that a [`Sample`] makes.
#[derive(Clone, Debug, Default)]
pub(crate) struct Shape {
    pub scalars: Vec<Scalar>,
    pub sequences: Vec<Sequence>,
    /// Where its numbers lie. A point with others stands for the one that is [confined](Point::confined).
    pub range: Range,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Scalar {
    Number,
    /// The first index of an array, which is most often 0 or 1.
    Origin,
    Choice(usize),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Sequence {
    List,
    Stream,
}

impl Shape {
    pub fn of<I: Sample>(signature: &Signature) -> Self {
        let mut shape = Self { range: signature.range.clone(), ..Self::default() };
        let (numbers, lists) = Default::default();
        I::draw(&mut Draw { numbers, lists, requests: Some(&mut shape) }, signature);
        shape
    }

    /// The simplest point of this shape.
    pub fn origin(&self) -> Point {
        Point {
            numbers: self.scalars.iter().map(|_| Int::ZERO).collect(),
            lists: vec![Vec::new(); self.sequences.len()],
        }
    }
}

/// The answers to the requests of a [`Shape`].
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Point {
    pub numbers: SmallVec<[Int; 8]>,
    pub lists: Vec<Vec<Int>>,
}

impl Point {
    pub fn input<I: Sample>(&self, signature: &Signature) -> I {
        if !self.is_within(&signature.range) {
            return self.clone().confined(&signature.range).input(signature);
        }
        let (numbers, lists) = (self.numbers.iter(), self.lists.iter());
        I::draw(&mut Draw { numbers, lists, requests: None }, signature)
    }

    /// The point, with every number brought into `range`.
    pub fn confined(mut self, range: &Range) -> Self {
        if !self.is_within(range) {
            let all = self.numbers.iter_mut().chain(self.lists.iter_mut().flatten());
            all.for_each(|n| *n = range.confine(n));
        }
        self
    }

    pub fn is_within(&self, range: &Range) -> bool {
        *range == Range::All || self.coordinates().all(|n| range.contains(n))
    }

    /// The numbers, and then the elements of the lists.
    pub fn coordinates(&self) -> impl Iterator<Item = &Int> {
        self.numbers.iter().chain(self.lists.iter().flatten())
    }

    pub fn dimension(&self) -> usize {
        self.numbers.len() + self.lists.iter().map(Vec::len).sum::<usize>()
    }

    /// The magnitudes of its numbers and the lengths of its lists, added up as far as a word goes.
    pub fn size(&self) -> u64 {
        let magnitudes = self.coordinates().map(|n| n.to_i64().map_or(u64::MAX, i64::unsigned_abs));
        magnitudes.fold((self.dimension() - self.numbers.len()) as u64, u64::saturating_add)
    }

    /// The same point, with one coordinate changed.
    pub fn with(&self, coordinate: usize, value: Int) -> Self {
        let mut point = self.clone();
        point[coordinate] = value;
        point
    }
}

impl std::ops::Index<usize> for Point {
    type Output = Int;

    fn index(&self, coordinate: usize) -> &Int {
        self.coordinates().nth(coordinate).unwrap_or_else(|| unreachable!("within the dimension"))
    }
}

impl std::ops::IndexMut<usize> for Point {
    fn index_mut(&mut self, coordinate: usize) -> &mut Int {
        let mut all = self.numbers.iter_mut().chain(self.lists.iter_mut().flatten());
        all.nth(coordinate).unwrap_or_else(|| unreachable!("within the dimension"))
    }
}

/// A number for each variable of the signature, in order, and then its arrays.
impl Sample for State {
    fn draw(draw: &mut Draw, signature: &Signature) -> Self {
        let state: Self = signature.variables.iter().map(|name| (name, draw.number())).collect();
        let array = |state: Self, name| {
            let (origin, list) = (draw.scalar(Scalar::Origin), draw.list());
            // The last index is in range too, even that of an empty array.
            let fits = signature.range.contains(&(&origin + list.len() - 1));
            state.with_array(name, Array::new(if fits { origin } else { Int::ONE }, list))
        };
        signature.arrays.iter().fold(state, array)
    }

    fn describe(&self) -> String {
        self.to_string()
    }
}

/// Positional arguments: as many as one of the meanings takes. If none says how many, any list.
impl Sample for Vec<Int> {
    fn draw(draw: &mut Draw, signature: &Signature) -> Self {
        if signature.arities.is_empty() {
            return draw.list().to_vec();
        }
        let most = signature.arities.last().map_or(0, |&count| count.min(MOST_ARGUMENTS));
        let mut arguments: Self = (0..most).map(|_| draw.number()).collect();
        let arity = signature.arities.iter().nth(draw.choice(signature.arities.len()));
        arguments.truncate(arity.copied().unwrap_or(0));
        arguments
    }

    fn describe(&self) -> String {
        format!("{self:?}")
    }
}

impl Sample for Int {
    fn draw(draw: &mut Draw, _: &Signature) -> Self {
        draw.number()
    }

    fn describe(&self) -> String {
        self.to_string()
    }
}

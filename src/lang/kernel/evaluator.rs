//! What the textbook meaning and the machine have in common, so that the primitives, the reading of
//! answers and the probes are written once for both.

use std::borrow::Cow;

use super::observe::procedure::Snapshot;
use super::{Calling, Fault, Language, Passing, Procedure, Stop};
use crate::domain::{Limit, Meter, Port};
use crate::store::{Int, Name};

/// The summands of the domain of values.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Kind {
    Unit,
    Boolean,
    Integer,
    Symbol,
    Tuple,
    Alternative,
    Record,
    Procedure,
    Cell,
    Continuation,
}

impl Kind {
    pub(crate) fn noun(self) -> &'static str {
        match self {
            Self::Unit => "the unit value",
            Self::Boolean => "a boolean",
            Self::Integer => "an integer",
            Self::Symbol => "a symbol",
            Self::Tuple => "a tuple",
            Self::Alternative => "an alternative",
            Self::Record => "a record",
            Self::Procedure => "a procedure",
            Self::Cell => "a cell",
            Self::Continuation => "a continuation",
        }
    }
}

/// The identity of a location, a procedure or another object, within its run.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Address(pub u64);

/// The outermost layer of a value, whose components are words `W`.
pub(crate) enum Layer<'a, W: Clone> {
    Unit,
    Boolean(bool),
    Integer(Int),
    Symbol(&'a Name),
    Tuple(&'a [W]),
    Alternative(usize, &'a W),
    /// Sorted by name.
    Record(Cow<'a, [(Name, W)]>),
    Cell(Address),
    Procedure(Address),
    Continuation,
}

/// The fuel for the comparisons that find a name among others, beyond what a short name takes.
pub(crate) fn comparing(name: &Name) -> u64 {
    name.as_str().len() as u64 / 32 * 8
}

/// A run of a program.
pub(crate) trait Evaluator: Sized {
    /// A value, or something that stands for one, such as a delayed computation.
    type Word: Clone;

    fn language(&self) -> &Language;
    fn passing(&self) -> Passing;
    fn meter(&mut self) -> &mut Meter;
    /// Adds to the fuel that the next step pays.
    fn owe(&mut self, fuel: u64);
    /// Checks that what has been made since the last step fits in the budget.
    fn afford(&mut self) -> Result<(), Limit>;

    fn kind(word: &Self::Word) -> Option<Kind>;
    /// How a value is called, if it is a procedure.
    fn calling(&self, value: &Self::Word) -> Calling;
    /// Takes a value apart.
    fn layer<'a>(&'a self, value: &'a Self::Word) -> Layer<'a, Self::Word>;
    /// Makes a value. No procedure or continuation can be made from a layer.
    fn make(&mut self, layer: Layer<Self::Word>) -> Self::Word;

    /// A fresh location that holds `word`.
    fn allocate(&mut self, word: Self::Word) -> Address;
    fn fetch(&mut self, location: Address) -> Self::Word;
    fn update(&mut self, location: Address, word: Self::Word);
    /// The port, for one read or write.
    fn port(&mut self) -> (&mut dyn Port, &mut Meter);

    /// The value that a word stands for, if that is known without a step.
    fn known(&self, word: &Self::Word) -> Option<Self::Word>;
    /// The value that a word stands for, under the last continuation.
    fn evaluate(&mut self, word: Self::Word) -> Result<Self::Word, Stop>;
    /// Applies a value, under the last continuation.
    fn apply(&mut self, operator: Self::Word, argument: Self::Word) -> Result<Self::Word, Stop>;
    /// Says that Rust holds on to a word while steps are taken.
    fn keep(&mut self, _word: &Self::Word) {}
    /// The procedure that applies the probe in this row, which raises and handles this exception.
    fn applier(&mut self, row: usize, exception: Option<&Name>) -> Result<Self::Word, Stop>;

    /// Brings a procedure into the run.
    fn import(&mut self, procedure: &Procedure) -> Self::Word;
    /// The run as it stands, for these procedures of it to go on from.
    fn snapshot(&mut self, procedures: Vec<Self::Word>) -> Result<Snapshot, Limit>;
    /// [`snapshot`](Self::snapshot), of a run that is over.
    fn end(self, procedures: Vec<Self::Word>) -> Snapshot;
    /// A small number that goes round, one further at each use.
    fn leaf(&mut self) -> usize {
        0
    }
    /// Says that Rust is about to be called, and may do anything.
    fn calls_out(&mut self) {}

    /// The record of these fields. Of two equal names the last wins.
    fn record(&mut self, mut fields: Vec<(Name, Self::Word)>) -> Self::Word {
        self.owe(40 + fields.iter().map(|field| 30 + comparing(&field.0)).sum::<u64>());
        fields.reverse();
        fields.sort_by(|a, b| a.0.cmp(&b.0));
        fields.dedup_by(|a, b| a.0 == b.0);
        self.make(Layer::Record(fields.into()))
    }

    /// An error of kind, under the language's name for all such errors if it has one.
    fn mismatch(&self, name: &str, explanation: String) -> Stop {
        Fault::new(self.language().type_error.unwrap_or(name), explanation).into()
    }

    fn no_branch(&self, tag: usize) -> Stop {
        self.mismatch("no-such-branch", format!("has no branch for the tag {tag}"))
    }

    /// The error of finding a value that is not of this kind.
    #[cold]
    fn unexpected(&self, kind: Kind, found: &Self::Word) -> Stop {
        let noun = self.language().noun;
        let found = match Self::kind(found).map(|kind| (kind, self.layer(found))) {
            Some((_, Layer::Integer(n))) if n.to_i64().is_some() => n.to_string(),
            Some((_, Layer::Boolean(b))) => b.to_string(),
            other => other.map_or("no value", |(kind, _)| noun(kind)).into(),
        };
        let name = format!("not-{}", noun(kind).replace(' ', "-"));
        self.mismatch(&name, format!("expected {}, but got {found}", noun(kind)))
    }
}

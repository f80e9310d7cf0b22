//! What random phrases may be made of.

use fastrand::Rng;
use quickcheck::Gen;

use super::construct::Construct;
use super::expressions::Bias;
use super::procedures::{Callable, Leaves};
use crate::lang::imp::{Assertion, Command, Expression};
use crate::store::random::{self, source};
use crate::store::{Name, State};

/// A part of the language that a [`Generator`] may use or leave out.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Feature {
    /// `while`, `repeat` and `for`; with [`Choice`](Self::Choice), `do … od` too.
    Loops,
    /// Loops that need not end. Without it, every loop counts toward a bound. A write outside an
    /// array is still ⊥, and another process can still disturb a counter.
    Divergence,
    /// `fail` and `catch`, with and without labels.
    Failure,
    /// Elements, bounds, updates and `newarray`.
    Arrays,
    /// `!e`
    Output,
    /// `?x`
    Input,
    /// `if … fi` and `do … od`.
    Choice,
    /// `∥`, `crit` and `await`.
    Concurrency,
    /// `∥`, and channels, which are always declared.
    Channels,
    /// `assert`, `assume`, `{p}` between commands, and the clauses of loops. Most of them are false.
    Annotations,
    /// Procedures of each kind, their calls and `return`. With [`Loops`](Self::Loops) they may recurse.
    Procedures,
}

/// A generator of random phrases and states, for property tests.
///
/// Its commands share a few variables, so that they interfere. Most of its loops turn a few times
/// and end, and some never do. Each command has its own mix of constructs. What it generates
/// shrinks by [`Arbitrary::shrink`](quickcheck::Arbitrary::shrink).
///
/// ```
/// use kleene::imp::{self, Feature, Generator};
/// use quickcheck::Gen;
///
/// let generator = Generator::new().variables(["a", "b"]).without(Feature::Loops);
/// let command = generator.command(&mut Gen::from_size_and_seed(20, 7));
/// assert!(imp::meaning(&command).is_ok());
/// assert!(!command.to_string().contains("while"));
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Generator {
    variables: Vec<Name>,
    arrays: Vec<Name>,
    labels: Vec<Name>,
    features: Vec<Feature>,
}

impl Generator {
    /// Sequential commands over the variables `x`, `y`, `z` and `w` and the array `A`, with
    /// [`Loops`](Feature::Loops), [`Divergence`](Feature::Divergence),
    /// [`Failure`](Feature::Failure) and [`Arrays`](Feature::Arrays).
    pub fn new() -> Self {
        Self {
            variables: ["x", "y", "z", "w"].map(Name::from).into(),
            arrays: vec!["A".into()],
            labels: vec!["oops".into(), "halt".into()],
            features: vec![Feature::Loops, Feature::Divergence, Feature::Failure, Feature::Arrays],
        }
    }

    /// Sets the variables to draw on; most phrases keep to the first few. With none, it draws on `x`.
    pub fn variables(self, names: impl IntoIterator<Item: Into<Name>>) -> Self {
        Self { variables: distinct(names), ..self }
    }

    /// Sets the arrays to draw on. A name that is also among the variables is left out.
    pub fn arrays(self, names: impl IntoIterator<Item: Into<Name>>) -> Self {
        Self { arrays: distinct(names), ..self }
    }

    /// Sets the labels of `fail` and `catch`, by default `oops` and `halt`. Half have none.
    pub fn labels(self, names: impl IntoIterator<Item: Into<Name>>) -> Self {
        Self { labels: distinct(names), ..self }
    }

    /// Adds a feature.
    pub fn with(mut self, feature: Feature) -> Self {
        self.features.push(feature);
        self
    }

    /// Leaves a feature out.
    pub fn without(mut self, feature: Feature) -> Self {
        self.features.retain(|&other| other != feature);
        self
    }

    /// A random expression.
    pub fn expression(&self, g: &mut Gen) -> Expression {
        Sampler::new(self, g).expression(1 + g.size().min(16) / 8)
    }

    /// A random assertion.
    pub fn assertion(&self, g: &mut Gen) -> Assertion {
        Sampler::new(self, g).assertion(1 + g.size().min(12) / 12)
    }

    /// A random command, of up to about half as many statements as the size of `g`.
    pub fn command(&self, g: &mut Gen) -> Command {
        // Plain quickcheck asks for a size of 100, which should still give a program to read.
        let size = g.size().min(20) + g.size().saturating_sub(20) / 8;
        let mut sampler = Sampler::new(self, g);
        let statements = 1 + sampler.rng.usize(size / 5..=size / 2);
        if sampler.has(Feature::Procedures) {
            sampler.with_procedures(statements)
        } else {
            sampler.program(statements)
        }
    }

    /// A random state that sets the generator's variables and arrays.
    pub fn state(&self, g: &mut Gen) -> State {
        random::state(g, self.variable_names(), self.array_names())
    }

    fn variable_names(&self) -> Vec<Name> {
        if self.variables.is_empty() { vec!["x".into()] } else { self.variables.clone() }
    }

    fn array_names(&self) -> Vec<Name> {
        let variables = self.variable_names();
        let usable =
            |name: &&Name| self.features.contains(&Feature::Arrays) && !variables.contains(name);
        self.arrays.iter().filter(usable).cloned().collect()
    }
}

impl Default for Generator {
    fn default() -> Self {
        Self::new()
    }
}

fn distinct(names: impl IntoIterator<Item: Into<Name>>) -> Vec<Name> {
    let names: indexmap::IndexSet<Name> = names.into_iter().map(Into::into).collect();
    names.into_iter().collect()
}

/// One phrase in the making: its own mix of names and constructs, and the context of the next part.
pub(super) struct Sampler<'a> {
    pub rng: Rng,
    features: &'a [Feature],
    pub labels: &'a [Name],
    pub variables: Vec<Name>,
    pub arrays: Vec<Name>,
    /// How often each construct is chosen in this phrase.
    pub mix: Vec<(Construct, u32)>,
    pub bias: Bias,
    /// The expressions so far. Using one again makes parts depend on each other.
    pub seen: Vec<Expression>,
    /// The variables last assigned or bound, which are the likeliest to be mentioned next.
    pub recent: Vec<Name>,
    pub context: Context,
}

/// What surrounds the part being made.
#[derive(Clone, Default)]
pub(super) struct Context {
    /// The counters of the loops around it, which it leaves alone.
    pub counters: Vec<Name>,
    pub loops: usize,
    pub processes: usize,
    pub channels: Vec<Name>,
    /// It runs only on some condition, or under a handler, so a `fail` hides little.
    pub guarded: bool,
    /// It is the body of `crit` or `await`.
    pub atomic: bool,
    /// The procedures that it may call, each with the `return` that its body has.
    pub callable: Vec<Callable>,
    /// The `return` that it may have.
    pub leaves: Option<Leaves>,
}

impl<'a> Sampler<'a> {
    fn new(generator: &'a Generator, g: &mut Gen) -> Self {
        let mut rng = source(g);
        let (mut variables, mut arrays) = (generator.variable_names(), generator.array_names());
        if rng.u8(..4) > 0 {
            variables.truncate(rng.usize(2..=variables.len().max(2)).max(rng.usize(2..=3)));
        }
        if rng.u8(..4) > 0 {
            arrays.clear();
        }
        Self {
            mix: Construct::mix(&mut rng),
            bias: Bias::new(&mut rng),
            rng,
            features: &generator.features,
            labels: &generator.labels,
            variables,
            arrays,
            seen: Vec::new(),
            recent: Vec::new(),
            context: Context::default(),
        }
    }

    pub fn has(&self, feature: Feature) -> bool {
        self.features.contains(&feature)
    }

    /// True once in `n` times.
    pub fn one_in(&mut self, n: u32) -> bool {
        self.rng.u32(..n) == 0
    }

    /// One of some options, of which there is at least one.
    pub fn pick<T: Clone>(&mut self, options: &[T]) -> T {
        options[self.rng.usize(..options.len())].clone()
    }

    pub fn variable(&mut self) -> Name {
        match self.recent.len() {
            known @ 1.. if self.one_in(3) => {
                self.recent[self.rng.usize(known.saturating_sub(2)..known)].clone()
            }
            _ => self.variables[self.rng.usize(..self.variables.len())].clone(),
        }
    }

    pub fn array(&mut self) -> Option<Name> {
        self.rng.choice(&self.arrays).cloned()
    }

    /// Makes a part in a changed context.
    pub fn within<T>(
        &mut self,
        change: impl FnOnce(&mut Context),
        make: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let outer = self.context.clone();
        change(&mut self.context);
        let part = make(self);
        self.context = outer;
        part
    }
}

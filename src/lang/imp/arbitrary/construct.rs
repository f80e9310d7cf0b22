//! Which kind of statement comes next.

use fastrand::Rng;

use super::Feature;
use super::generator::Sampler;

/// A kind of statement.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Construct {
    Skip,
    Assign,
    AssignAll,
    Update,
    Fail,
    Write,
    Read,
    Communicate,
    If,
    While,
    Repeat,
    For,
    NewVar,
    NewArray,
    Catch,
    Alternative,
    Repetition,
    Parallel,
    Atomic,
    Channel,
    Select,
    Claim,
    Call,
    Return,
}

impl Construct {
    const WEIGHTS: [(Self, u32); 21] = [
        (Self::Skip, 1),
        (Self::Assign, 24),
        (Self::AssignAll, 2),
        (Self::Update, 10),
        (Self::Fail, 1),
        (Self::Write, 8),
        (Self::Read, 5),
        (Self::Communicate, 20),
        (Self::If, 8),
        (Self::While, 7),
        (Self::Repeat, 2),
        (Self::For, 3),
        (Self::NewVar, 4),
        (Self::NewArray, 4),
        (Self::Catch, 3),
        (Self::Alternative, 8),
        (Self::Repetition, 3),
        (Self::Parallel, 8),
        (Self::Atomic, 5),
        (Self::Channel, 8),
        (Self::Select, 5),
    ];

    /// Whether it has no statement inside it.
    pub fn is_simple(self) -> bool {
        matches!(self, Self::Skip | Self::Assign | Self::AssignAll | Self::Update | Self::Fail)
            || matches!(self, Self::Write | Self::Read | Self::Communicate | Self::Claim)
            || matches!(self, Self::Call | Self::Return)
    }

    /// Weights for one program. A fault that needs two rare constructs at once shows sooner when
    /// each program leaves some constructs out and favours others: swarm testing.
    pub fn mix(rng: &mut Rng) -> Vec<(Self, u32)> {
        let vary = |(construct, weight)| match construct {
            Self::Assign | Self::Communicate => (construct, weight),
            _ => (construct, weight * [0, 1, 1, 3][rng.usize(..4)]),
        };
        Self::WEIGHTS
            .map(vary)
            .into_iter()
            .chain([(Self::Claim, 8), (Self::Call, 16), (Self::Return, 8)])
            .collect()
    }
}

impl Sampler<'_> {
    /// A construct for a place with room for `size` statements.
    pub fn construct(&mut self, size: usize) -> Construct {
        let weigh = |&(construct, weight): &(Construct, u32)| match construct {
            _ if !self.allows(construct) => 0,
            Construct::Fail if self.context.guarded => 3 + 3 * weight,
            // With room for one statement, a compound one is rare, so that nesting ends.
            _ if size == 1 && !construct.is_simple() => weight / 6,
            _ => weight,
        };
        let weights: Vec<_> = self.mix.iter().map(weigh).collect();
        let ticket = self.rng.u32(..weights.iter().sum::<u32>());
        let drawn = (0..weights.len()).find(|&last| ticket < weights[..=last].iter().sum());
        drawn.map_or(Construct::Assign, |position| self.mix[position].0)
    }

    fn allows(&self, construct: Construct) -> bool {
        let context = &self.context;
        let loops = self.has(Feature::Loops) && context.loops < 3;
        let forks = context.processes < 2 && context.loops == 0;
        match construct {
            Construct::Skip | Construct::Assign | Construct::If | Construct::NewVar => true,
            Construct::Fail => self.has(Feature::Failure),
            Construct::Claim => self.has(Feature::Annotations),
            _ if context.atomic => false,
            Construct::Call => !context.callable.is_empty(),
            Construct::Return => context.leaves.is_some() && context.guarded,
            Construct::AssignAll => true,
            Construct::Update | Construct::NewArray => !self.arrays.is_empty(),
            Construct::Write => self.has(Feature::Output),
            Construct::Read => self.has(Feature::Input),
            Construct::While | Construct::Repeat | Construct::For => loops,
            Construct::Catch => self.has(Feature::Failure),
            Construct::Alternative => self.has(Feature::Choice),
            Construct::Repetition => self.has(Feature::Choice) && loops,
            Construct::Parallel => self.has(Feature::Concurrency) && forks,
            Construct::Atomic => self.has(Feature::Concurrency),
            Construct::Channel => self.has(Feature::Channels) && forks,
            Construct::Communicate | Construct::Select => !context.channels.is_empty(),
        }
    }
}

//! What a run does, in the terms that all languages share.

use anstyle::Style;

use super::layout::{counted, joined};
use super::{Exit, Json, Names};
use crate::check::{Fault, Observation};
use crate::domain::{Bottom, Limit, Proof, flat_order};
use crate::store::{Int, Name, State};
use crate::syntax::Span;

/// What a run wrote, and how it ended.
#[derive(Clone)]
pub(crate) struct Outcome {
    pub ending: Ending,
    /// The numbers written, other than those that went through a port.
    pub output: Vec<Int>,
    /// The reads and writes in order, as in `?1 !2`, where the run read anything.
    pub dialogue: Option<String>,
    /// The steps that lead here, if they were asked for.
    pub steps: Vec<String>,
}

#[derive(Clone)]
pub(crate) enum Ending {
    /// Normally, with an integer.
    Number(Int),
    /// Normally, with another value, as it is printed.
    Value(String),
    /// Normally, in a state.
    State(State),
    /// By a failure, with its label if it has one.
    Abort(Option<Name>, State),
    /// With an error answer: what went wrong, and where.
    Error(String, Option<Span>),
    /// In a configuration that has no step.
    Deadlock,
    /// Waiting for a number to read.
    Input,
    Bottom(Bottom),
    /// In any of these ways; and perhaps in others, if a limit cut the search short.
    Set(Vec<Outcome>, Option<Limit>),
}

impl From<Ending> for Outcome {
    fn from(ending: Ending) -> Self {
        Self { ending, output: Vec::new(), dialogue: None, steps: Vec::new() }
    }
}

impl From<&Fault> for Ending {
    fn from(fault: &Fault) -> Self {
        Self::Error(fault.cause().to_string(), fault.span())
    }
}

impl Ending {
    /// Its `outcome` in JSON.
    pub fn kind(&self) -> &'static str {
        match self {
            Self::Number(_) | Self::Value(_) | Self::State(_) => "value",
            Self::Abort(..) => "abort",
            Self::Error(..) => "error",
            Self::Deadlock => "deadlock",
            Self::Input => "input",
            Self::Bottom(Bottom::Diverges(_)) => "diverges",
            Self::Bottom(Bottom::Unknown(_)) | Self::Set(_, Some(_)) => "unknown",
            Self::Set(_, None) => "set",
        }
    }

    pub fn exit(&self) -> Exit {
        match self {
            Self::Number(_) | Self::Value(_) | Self::State(_) => Exit::Yes,
            Self::Abort(..) | Self::Error(..) | Self::Deadlock => Exit::No,
            Self::Bottom(Bottom::Diverges(_)) => Exit::Diverges,
            Self::Input | Self::Bottom(_) | Self::Set(_, Some(_)) => Exit::Unknown,
            Self::Set(members, None) => Exit::gravest(members.iter().map(|one| one.ending.exit())),
        }
    }

    pub fn style(&self) -> Style {
        if self.exit() == Exit::Yes { Style::new() } else { self.exit().style() }
    }

    /// The limit that cut it short.
    pub fn limit(&self) -> Option<Limit> {
        match self {
            Self::Bottom(bottom) => bottom.limit(),
            Self::Set(_, limit) => *limit,
            _ => None,
        }
    }

    pub fn is_set(&self) -> bool {
        matches!(self, Self::Set(..))
    }

    pub fn state(&self) -> Option<&State> {
        if let Self::State(state) | Self::Abort(_, state) = self { Some(state) } else { None }
    }

    /// Forgets all of its state but these names.
    pub fn restrict(&mut self, names: &[Name]) {
        if let Self::State(state) | Self::Abort(_, state) = self {
            *state = state.restricted(names);
        } else if let Self::Set(members, _) = self {
            members.iter_mut().for_each(|member| member.ending.restrict(names));
        }
    }

    /// The word that leads its line, unless it is a normal ending.
    pub fn heading(&self) -> Option<String> {
        match self {
            Self::Number(_) | Self::Value(_) | Self::State(_) | Self::Set(_, None) => None,
            Self::Abort(Some(label), _) => Some(format!("abort {label}")),
            _ => Some(self.kind().into()),
        }
    }

    /// What follows the heading.
    pub fn detail(&self, names: &Names) -> String {
        match self {
            Self::Number(n) => n.to_string(),
            Self::Value(text) | Self::Error(text, _) => text.clone(),
            Self::State(state) | Self::Abort(_, state) => names.show(state),
            Self::Deadlock => "no process can take a step".into(),
            Self::Input => "the program waits for a number".into(),
            Self::Bottom(Bottom::Diverges(evidence)) => evidence.to_string(),
            Self::Bottom(Bottom::Unknown(limit)) => limit.to_string(),
            Self::Set(members, None) => counted(members.len(), "outcome"),
            Self::Set(members, Some(limit)) => {
                format!("{limit}, with {} found so far", counted(members.len(), "outcome"))
            }
        }
    }

    /// The heading and the detail.
    pub fn line(&self, names: &Names) -> String {
        joined(self.heading().into_iter().chain([self.detail(names)]), ": ")
    }
}

impl Outcome {
    /// A set of more members leaves out its zeros, which could outweigh all the rest.
    pub const MANY: usize = 1_000;

    /// The members of a set, or else the outcome itself.
    pub fn possibilities(&self) -> &[Self] {
        let Ending::Set(members, _) = &self.ending else { return std::slice::from_ref(self) };
        members
    }

    /// What it read and wrote, if anything: `?1 !2`.
    pub fn events(&self) -> Option<String> {
        let written = || joined(self.output.iter().map(|n| format!("!{n}")), " ");
        self.dialogue.clone().or_else(|| (!self.output.is_empty()).then(written))
    }

    /// Its events and its ending, on one line.
    pub fn line(&self, names: &Names) -> String {
        joined(self.events().into_iter().chain([self.ending.line(names)]), ", then ")
    }

    pub fn json(&self, names: &Names) -> Json {
        let json = Json::object().with("outcome", Json::text(self.ending.kind()));
        let json = match &self.ending {
            Ending::Number(n) => json.with("value", Json::text(n)),
            Ending::Value(text) => json.with("value", Json::text(text)),
            Ending::Abort(label, _) => json.with("label", label.as_ref().map(Json::text)),
            Ending::Error(message, span) => (json.with("message", Json::text(message)))
                .with("line", span.map(|span| Json::number(span.line())))
                .with("column", span.map(|span| Json::number(span.column()))),
            Ending::Bottom(Bottom::Diverges(evidence)) => json
                .with("proof", Json::text(proof_name(evidence.proof())))
                .with("evidence", Json::text(evidence)),
            Ending::Set(members, _) => {
                let names = if members.len() > Self::MANY { &Names::default() } else { names };
                json.with("outcomes", Json::list(members.iter().map(|one| one.json(names))))
            }
            _ => json,
        };
        json.with("state", self.ending.state().map(|state| names.json(state)))
            .with("limit", self.ending.limit().map(|limit| Json::text(limit_name(limit))))
            .with("output", Json::texts(&self.output))
            .with("events", self.dialogue.as_ref().map(Json::text))
            .with("steps", (!self.steps.is_empty()).then(|| Json::texts(&self.steps)))
    }
}

/// A limit's name in JSON, which is also the name of its flag.
pub(crate) fn limit_name(limit: Limit) -> &'static str {
    match limit {
        Limit::Depth => "depth",
        Limit::Fuel => "fuel",
        Limit::Memory => "memory",
        Limit::Interrupt => "interrupt",
    }
}

fn proof_name(proof: Proof) -> &'static str {
    match proof {
        Proof::Repetition => "repetition",
        Proof::RecurrentSet => "recurrent-set",
        Proof::Definition => "definition",
    }
}

/// What a meaning gives, in the terms that reports share.
pub(crate) trait Reported: 'static {
    fn reported(&self) -> Outcome;

    /// The same, as one side of a difference from `other`, which it may then point out.
    fn reported_against(&self, _other: &Self) -> Outcome {
        self.reported()
    }
}

impl Reported for Outcome {
    fn reported(&self) -> Outcome {
        self.clone()
    }
}

/// How languages are compared with each other: by printed answers, with errors as one class.
impl Observation for Outcome {
    fn refines_to(&self, other: &Self) -> Option<bool> {
        let [x, y] = [self, other]
            .map(|one| one.ending.limit().map(Bottom::from).or(one.unfinished().cloned()));
        let endings = flat_order(x.as_ref(), y.as_ref(), || match (&self.ending, &other.ending) {
            (a, b) if a.kind() != b.kind() || self.output != other.output => false,
            (Ending::Number(a), Ending::Number(b)) => a == b,
            (Ending::Error(..), _) => true,
            (a, b) => a.line(&Names::default()) == b.line(&Names::default()),
        })?;
        let is_behind = other.ending.limit().is_some() && self.output.starts_with(&other.output);
        if other.output.starts_with(&self.output) {
            Some(endings)
        } else {
            (!is_behind).then_some(false)
        }
    }

    fn unfinished(&self) -> Option<&Bottom> {
        if let Ending::Bottom(bottom) = &self.ending { Some(bottom) } else { None }
    }

    fn describe(&self) -> String {
        self.line(&Names::default())
    }
}

//! A verdict, in the terms that all languages share.

use super::layout::counted;
use super::outcome::{Outcome, Reported, limit_name};
use super::{Diagnostic, Failure, Given, Json, Names, Result, Shown, proof};
use crate::check::{Answer, Branch, Proof, Reach, Reason, Signature, Tally, Verdict};
use crate::domain::Limit;
use crate::lang::imp::proof::outline::Outlined;
use crate::store::Name;
use crate::syntax::Warning;

pub(crate) struct Judgement {
    pub answer: Answer,
    pub seed: u64,
    pub tally: Tally,
    /// The witness, or else the smallest undecided input.
    pub input: Option<Given>,
    /// The outcome of each program at the witness.
    pub outcomes: Vec<Outcome>,
    pub reason: Option<Reason>,
    pub proof: Option<Proof>,
    /// What an attempt at a proof left open.
    pub unproved: Option<String>,
    pub outline: Option<Outlined>,
    /// How far the samples of an agreement went.
    pub reach: Option<Reach>,
    /// The names in `--assume` that no program mentions.
    pub strays: Strays,
    /// A rule that the verdict rests on, and that no flag chose.
    pub convention: Option<&'static str>,
    /// Whether the programs agree only in that no sample gave anything but an error.
    pub rests_on_errors: bool,
    /// The names that the programs mention.
    pub names: Names,
    /// What the tally counts.
    pub unit: Unit,
    /// The text of each metavariable, where schemas differ.
    pub instance: Vec<(String, String)>,
    /// The programs that had the outcomes, unless they are the texts that were given.
    pub programs: Vec<String>,
    /// What may have been misread in a specification.
    pub warnings: Vec<Warning>,
}

/// The names in an assumption that no program mentions. Most are slips of the keyboard.
#[derive(Default)]
pub(crate) struct Strays(Vec<(Name, Diagnostic)>);

impl Strays {
    /// The most that are reported.
    const MOST: usize = 5;

    pub fn of(assumption: Option<&Signature>, programs: &[&Signature]) -> Self {
        let Some(assumption) = assumption else { return Self::default() };
        let mentioned = Names::of(&Signature::union(programs.iter().copied()));
        let warn = |x: &Name| {
            let message = format!("--assume names `{x}`, but no program mentions it");
            (x.clone(), Diagnostic::warning(message, None).suggest(x.as_str(), mentioned.iter()))
        };
        Self(
            assumption
                .names()
                .filter(|x| !mentioned.contains(x))
                .take(Self::MOST)
                .map(warn)
                .collect(),
        )
    }

    /// Those that are strays in another comparison too.
    pub fn shared_with(mut self, other: Self) -> Self {
        self.0.retain(|(x, _)| other.0.iter().any(|(y, _)| x == y));
        self
    }

    pub fn warnings(&self) -> impl Iterator<Item = &Diagnostic> {
        self.0.iter().map(|(_, warning)| warning)
    }
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Unit {
    Sample,
    Instance,
}

impl Unit {
    pub fn counted(self, count: u64) -> String {
        counted(count, if self == Self::Sample { "sample" } else { "instance" })
    }
}

/// What a judgement is about, which chooses its words.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Subject {
    Programs,
    Specification,
}

impl Subject {
    pub fn word(self, answer: Answer) -> &'static str {
        match (self, answer) {
            (Self::Programs, Answer::Agree) => "agree",
            (Self::Programs, Answer::Differ) => "differ",
            (Self::Specification, Answer::Agree) => "holds",
            (Self::Specification, Answer::Differ) => "fails",
            (_, Answer::Inconclusive) => "inconclusive",
        }
    }
}

impl Judgement {
    /// An answer with no evidence yet.
    pub fn new(answer: Answer) -> Self {
        Self {
            answer,
            seed: 0,
            tally: Tally::default(),
            input: None,
            outcomes: Vec::new(),
            reason: None,
            proof: None,
            unproved: None,
            outline: None,
            reach: None,
            strays: Strays::default(),
            convention: None,
            rests_on_errors: false,
            names: Names::default(),
            unit: Unit::Sample,
            instance: Vec::new(),
            programs: Vec::new(),
            warnings: Vec::new(),
        }
    }

    /// Refuses meanings that no one state can serve.
    pub fn admit(signatures: &[&Signature]) -> Result<()> {
        let Signature { variables, arrays, .. } = Signature::union(signatures.iter().copied());
        let clash =
            |x| Failure::usage(format!("{x} is an array in one text, and a number in another"));
        variables.intersection(&arrays).next().map_or(Ok(()), |x| Err(clash(x)))
    }

    /// [`of`](Self::of), for outcomes that `report` translates.
    pub fn reported_by<I: Shown, O>(
        verdict: &Verdict<I, O>,
        signatures: &[&Signature],
        report: fn(&O) -> Outcome,
    ) -> Result<Self> {
        Self::contrasted_by(verdict, signatures, &|outcome, _| report(outcome))
    }

    /// A verdict on meanings with these signatures. A check that could not start is a failure.
    pub fn of<I: Shown, O: Reported>(
        verdict: &Verdict<I, O>,
        signatures: &[&Signature],
    ) -> Result<Self> {
        Self::contrasted_by(verdict, signatures, &|one, other| match other {
            Some(other) => one.reported_against(other),
            None => one.reported(),
        })
    }

    /// `report` is given each outcome, and the one that it differs from.
    fn contrasted_by<I: Shown, O>(
        verdict: &Verdict<I, O>,
        signatures: &[&Signature],
        report: &dyn Fn(&O, Option<&O>) -> Outcome,
    ) -> Result<Self> {
        /// Up to this many variables are named in a witness even where they are 0.
        const FEW: usize = 6;
        let names = Names::of(&Signature::union(signatures.iter().copied()));
        match verdict.reason() {
            Some(Reason::Refused(error)) => return Err(error.clone().into()),
            Some(reason @ Reason::UnknownName(name)) => {
                let failure = Failure::usage(format!("cannot observe {name}: {reason}"));
                return Err(failure.suggest(name.as_str(), names.iter()));
            }
            _ => {}
        }
        let read = signatures.iter().flat_map(|one| one.variables.iter().filter(|x| one.reads(x)));
        let mut read = Names { variables: read.cloned().collect(), arrays: names.arrays.clone() };
        if read.iter().count() > FEW {
            read = Names::default();
        }
        let witness = verdict.witness();
        let input = witness.map(|witness| witness.input()).or(verdict.undecided_input());
        Ok(Self {
            seed: verdict.seed(),
            tally: verdict.tally(),
            input: input.map(|input| Given { bound: read, ..input.shown() }),
            outcomes: match witness.map_or(&[][..], |witness| witness.outcomes()) {
                [left, right] => {
                    vec![report(left, Some(right)).briefly(), report(right, Some(left)).briefly()]
                }
                outcomes => outcomes.iter().map(|one| report(one, None).briefly()).collect(),
            },
            reason: verdict.reason().cloned(),
            proof: verdict.proof().cloned(),
            unproved: verdict.unproved().map(String::from),
            reach: verdict.reach().cloned(),
            names,
            ..Self::new(verdict.answer())
        })
    }

    /// The judgement on an outline. A refuted condition makes it fail, even if the claim is true.
    pub fn outlined(self, outline: Option<Outlined>) -> Self {
        match outline.as_ref().and_then(Outlined::refuted) {
            Some(_) => {
                let input = self.input.filter(|_| self.answer == Answer::Differ);
                Self {
                    answer: Answer::Differ,
                    input,
                    reason: None,
                    proof: None,
                    unproved: None,
                    reach: None,
                    outline,
                    ..self
                }
            }
            None => Self { outline, ..self },
        }
    }

    /// Why it is inconclusive, if it is.
    pub fn why_inconclusive(&self) -> Option<String> {
        let otherwise = || format!("{} stayed undecided", self.unit.counted(self.tally.undecided));
        let reason = self.reason.as_ref().map_or_else(otherwise, Reason::to_string);
        (self.answer == Answer::Inconclusive).then_some(reason)
    }

    /// The branches that no sample reached.
    pub fn unreached(&self) -> &[Branch] {
        self.reach.as_ref().map_or(&[], |reach| &reach.unreached)
    }

    /// The limit that left it inconclusive.
    pub fn limit(&self) -> Option<Limit> {
        if let Some(Reason::Undecided(limit)) = self.reason { Some(limit) } else { None }
    }

    /// Its fields, added to `object`.
    pub fn json(&self, subject: Subject, object: Json) -> Json {
        let Tally { decided, undecided, excluded, diverged, vacuous } = self.tally;
        let key = if self.answer == Answer::Differ { "witness" } else { "undecided_at" };
        let outcomes = self.outcomes.iter().map(|outcome| outcome.json(&Names::default()));
        let unreached = self.unreached().iter().map(|branch| {
            let program = Json::number(branch.program() as u64);
            Json::object().with("program", program).with("branch", Json::text(branch))
        });
        let bind =
            |object: Json, (name, text): &(String, String)| object.with(name, Json::text(text));
        let instance = self.instance.iter().fold(Json::object(), bind);
        let object = object
            .with("verdict", Json::text(subject.word(self.answer)))
            .with("proved", Json::truth(self.proof.is_some()))
            .with("proof", self.proof.as_ref().map(proof::json))
            .with("unproved", self.unproved.as_ref().map(Json::text))
            .with("reason", self.why_inconclusive().map(Json::text))
            .with("limit", self.limit().map(|limit| Json::text(limit_name(limit))))
            .with("instance", (!self.instance.is_empty()).then_some(instance))
            .with(key, self.input.as_ref().map(Given::json))
            .with("outcomes", (self.answer == Answer::Differ).then(|| Json::list(outcomes)))
            .with("unreached", (self.answer == Answer::Agree).then(|| Json::list(unreached)))
            .with("branches", self.reach.as_ref().map(|reach| Json::number(reach.branches)))
            .with("most_turns", self.reach.as_ref().map(|reach| Json::number(reach.turns)))
            .with("convention", self.convention.map(Json::text))
            .with("seed", Json::text(self.seed))
            .with("decided", Json::number(decided))
            .with("undecided", Json::number(undecided))
            .with("excluded", Json::number(excluded))
            .with("diverged", Json::number(diverged))
            .with("vacuous", (subject == Subject::Specification).then(|| Json::number(vacuous)));
        self.outline.iter().fold(object, proof::with_conditions)
    }
}

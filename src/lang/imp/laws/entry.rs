//! One line of the catalogue, and the laws and non-laws that it gives.

use fastrand::Rng;

use crate::check::law::{Allowance, Relation, statement};
use crate::check::{Claim, Law, LawReport, LawTest};
use crate::lang::imp::{Arithmetic, Conjecture, Feature, Instance};
use crate::store::Division;
use crate::store::random::below;
use crate::syntax::{Separated, SyntaxError};

/// What can be added to the language of Reynolds' chapters 1 to 4, and may break its laws.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Extension {
    Fail,
    Checked,
    InputOutput,
    /// Guarded commands of which some guard holds. One that aborts counts as `Fail`.
    Choice,
    /// Each side runs beside a process that assigns a variable, and may abort to show the state.
    Parallel,
}

impl Extension {
    const ALL: [Self; 5] =
        [Self::Fail, Self::Checked, Self::InputOutput, Self::Choice, Self::Parallel];

    /// How it ends the name of a non-law, and how a statement calls it.
    fn words(self) -> [&'static str; 2] {
        match self {
            Self::Fail => ["with-fail", "fail"],
            Self::Checked => ["when-checked", "checked arithmetic"],
            Self::InputOutput => ["with-io", "input and output"],
            Self::Choice => ["with-choice", "choice"],
            Self::Parallel => ["in-parallel", "a parallel process"],
        }
    }
}

#[derive(Clone)]
pub(super) struct Entry {
    claim: Claim,
    name: &'static str,
    sides: [String; 2],
    relation: Relation,
    conditions: Option<&'static str>,
    division: Division,
    /// The extensions that it is about, which are always on.
    given: &'static [Extension],
    broken_by: &'static [Extension],
    /// What `$c` is in its non-laws, where random commands would not break it.
    breaking: &'static str,
}

/// `left` ≡ `right`, under every extension unless it says otherwise.
pub(super) fn law(name: &'static str, left: &str, right: &str) -> Entry {
    Entry {
        claim: Claim::Holds,
        name,
        sides: [left.into(), right.into()],
        relation: Relation::Equals,
        conditions: None,
        division: Division::Truncate,
        given: &[],
        broken_by: &[],
        breaking: "$c",
    }
}

/// `left` ⊑ `right`
pub(super) fn refinement(name: &'static str, left: &str, right: &str) -> Entry {
    Entry { relation: Relation::RefinesTo, ..law(name, left, right) }
}

/// An assertion holds in every state.
pub(super) fn valid(name: &'static str, assertion: &str) -> Entry {
    law(name, &format!("if {assertion} then skip else fail"), "skip")
}

/// `left` ≢ `right`, even with no extension.
pub(super) fn non_law(name: &'static str, left: &str, right: &str) -> Entry {
    law(name, left, right).denied()
}

impl Entry {
    pub fn denied(self) -> Self {
        Self { claim: Claim::Fails, ..self }
    }

    pub fn provided(self, conditions: &'static str) -> Self {
        Self { conditions: Some(conditions), ..self }
    }

    pub fn dividing(self, division: Division) -> Self {
        Self { division, ..self }
    }

    pub fn given(self, given: &'static [Extension]) -> Self {
        Self { given, ..self }
    }

    pub fn broken_by(self, broken_by: &'static [Extension]) -> Self {
        Self { broken_by, ..self }
    }

    pub fn shown_by(self, breaking: &'static str) -> Self {
        Self { breaking, ..self }
    }

    /// The entry itself, and a non-law for each extension that breaks it.
    ///
    /// A law's cases are spread over the plain language, each extension that it survives, and all
    /// of those together.
    pub fn laws(self) -> Vec<Law> {
        let survives =
            |one: &Extension| self.claim == Claim::Holds && !self.broken_by.contains(one);
        let survived: Vec<_> = Extension::ALL.into_iter().filter(survives).collect();
        let mut settings = vec![Vec::new(), survived.clone()];
        settings.extend(survived.into_iter().map(|one| vec![one]));
        let breakers = Separated(self.broken_by.iter().map(|one| one.words()[1]), ", ");
        let note = (!self.broken_by.is_empty()).then(|| format!("  # broken by {breakers}"));
        let broken = self.broken_by.iter().map(|&one| {
            let name = format!("{}-{}", self.name, one.words()[0]);
            let sides = self.sides.clone().map(|side| side.replace("$c", self.breaking));
            let non_law = Self { sides, ..self.clone() }.denied();
            non_law.listed(name, "", vec![vec![one]])
        });
        let own = self.clone().listed(self.name.into(), &note.unwrap_or_default(), settings);
        std::iter::once(own).chain(broken).collect()
    }

    fn listed(self, name: String, note: &str, settings: Vec<Vec<Extension>>) -> Law {
        Law::new(self.claim, name, self.statement(&settings[0]) + note, move |runner| {
            self.test(&settings, runner)
        })
    }

    fn has(&self, extension: Extension, setting: &[Extension]) -> bool {
        setting.contains(&extension) || self.given.contains(&extension)
    }

    fn sides(&self, setting: &[Extension]) -> [String; 2] {
        self.sides.clone().map(|side| match self.has(Extension::Parallel, setting) {
            true => format!("({side}) par $other := $value; if $stop then fail"),
            false => side,
        })
    }

    fn statement(&self, setting: &[Extension]) -> String {
        let has = |extension| self.has(extension, setting);
        let is_broken_by_fail = self.broken_by.contains(&Extension::Fail);
        let flags = [
            (self.division == Division::Floor, "--division floor"),
            (self.division == Division::Euclid, "--division euclid"),
            (has(Extension::Checked), "--checked"),
            (has(Extension::InputOutput), "--with input,output"),
            (has(Extension::Choice), "--with choice"),
            (is_broken_by_fail && !has(Extension::Fail), "--without failure"),
        ];
        let flags = Vec::from_iter(flags.iter().filter(|flag| flag.0).map(|flag| flag.1.into()));
        let ([left, right], conditions) =
            (self.sides(setting), self.conditions.unwrap_or_default());
        statement(self.claim, self.relation, [&left, &right], conditions, &flags)
    }

    fn test(&self, settings: &[Vec<Extension>], runner: LawTest) -> LawReport<String> {
        let conjecture = |setting: &Vec<Extension>| {
            self.conjecture(setting)
                .unwrap_or_else(|error| unreachable!("the tests read {}: {error}", self.name))
        };
        let conjectures: Vec<_> = settings.iter().map(conjecture).collect();
        let has_one_case = !conjectures.iter().any(Conjecture::has_metavariables);
        let runner = if has_one_case { runner.cases(runner.cases.min(20)) } else { runner };
        let allowance = &Allowance::new(runner, &self.sides);
        let draw = |rng: &mut Rng, size| {
            let chosen = &conjectures[below(rng, conjectures.len())];
            (chosen, chosen.draw(rng, size, allowance))
        };
        let report = runner.run_on(
            allowance,
            draw,
            |&(chosen, ref case)| {
                chosen.shrink(case, allowance).map(move |smaller| (chosen, smaller))
            },
            |(chosen, case): &(&Conjecture, Instance)| chosen.verdict(runner, case),
        );
        report.map(|smallest| format!("{:?}\n{}", smallest.case().1, smallest.verdict()))
    }

    fn conjecture(&self, setting: &[Extension]) -> Result<Conjecture, SyntaxError> {
        let has = |extension| self.has(extension, setting);
        let [left, right] = self.sides(setting);
        let arithmetic = Arithmetic::new().division(self.division);
        let features = [
            (Extension::Fail, Feature::Failure),
            (Extension::InputOutput, Feature::Input),
            (Extension::InputOutput, Feature::Output),
            (Extension::Choice, Feature::Choice),
        ];
        let wanted = features.into_iter().filter(|&(extension, _)| has(extension));
        let plain = Conjecture::equivalence(&left, &right)?
            .relating(self.relation)
            .without(Feature::Failure);
        let conjecture = wanted
            .fold(plain, |conjecture, (_, feature)| conjecture.with(feature))
            .arithmetic(if has(Extension::Checked) { arithmetic.checked() } else { arithmetic });
        self.conditions.into_iter().try_fold(conjecture, Conjecture::provided)
    }
}

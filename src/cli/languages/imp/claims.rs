//! Claims about `imp`'s programs: schemas in `equiv`, and specifications in `check`.

use std::any::Any;

use super::assumption;
use crate::check::input::signature::Unread;
use crate::cli::flags::{Comparison, Rules};
use crate::cli::languages::Program;
use crate::cli::languages::schema::{judge, no_program, runner, sampling};
use crate::cli::languages::view::{Comparable, View};
use crate::cli::report::{Failure, Given, Judgement, Outcome, Result, Strays, in_flag};
use crate::domain::{Meter, Port};
use crate::lang::imp::engine::atomic::configurations::Configurations;
use crate::lang::imp::laws::schema::is_schema;
use crate::lang::imp::proof::outline::Outlined;
use crate::lang::imp::syntax::{Phrase, signature};
use crate::lang::imp::{Assertion, Conjecture, Notation, Specification, Verdict};
use crate::syntax::Warning;

/// A text that may have metavariables. A plain program is a schema too, to stand beside one.
#[derive(Clone)]
pub(super) struct Schema {
    pub text: String,
    pub warnings: Vec<Warning>,
    pub rules: Rules,
}

impl Schema {
    pub fn view(&self) -> View {
        View(Box::new(self.clone()))
    }

    fn conjecture(&self, right: &Self, how: &Comparison) -> Result<Conjecture> {
        let Comparison { search, relation, .. } = how;
        if !is_schema(&self.text) && !is_schema(&right.text) {
            let refusal = "--where, --with and --without are for schemas with a metavariable";
            return Err(Failure::usage(refusal).help("a metavariable is written as in `$c`"));
        }
        if self.rules.semantics.is_some() {
            return Err(Failure::usage("--semantics means nothing for a schema"));
        }
        let relate =
            if relation.refines { Conjecture::refinement } else { Conjecture::equivalence };
        let mut conjecture = relate(&self.text, &right.text)?
            .arithmetic(self.rules.arithmetic())
            .sampling(sampling(how));
        if let Some(text) = &search.assume {
            conjecture = conjecture.assume(text).map_err(in_flag("--assume", text))?;
        }
        for text in &relation.conditions {
            conjecture = conjecture.provided(text).map_err(in_flag("--where", text))?;
        }
        conjecture = relation.observe.iter().try_fold(conjecture, Conjecture::observe)?;
        conjecture = relation.with.iter().copied().fold(conjecture, Conjecture::with);
        conjecture = relation.without.iter().copied().fold(conjecture, Conjecture::without);
        conjecture = if relation.any_abort { conjecture.any_abort() } else { conjecture };
        Ok(if relation.partial { conjecture.partial() } else { conjecture })
    }

    fn judge(&self, right: &Self, how: &Comparison) -> Result<Judgement> {
        judge(&self.conjecture(right, how)?.test(runner(how)), how, |smallest| {
            let (instance, arithmetic) = (smallest.case(), self.rules.arithmetic());
            let phrases = || instance.programs().iter().map(Phrase::Comm);
            let signatures: Vec<_> = phrases().map(|c| signature(c, arithmetic)).collect();
            Ok(Judgement {
                instance: instance
                    .bindings()
                    .map(|(x, tree)| (x.to_string(), tree.to_string()))
                    .collect(),
                programs: instance.programs().iter().map(ToString::to_string).collect(),
                convention: self.rules.convention(phrases()),
                ..Judgement::of(smallest.verdict(), &Vec::from_iter(&signatures))?
            })
        })
    }
}

impl Comparable for Schema {
    fn compare(&self, candidate: &dyn Any, how: &Comparison) -> Option<Result<Judgement>> {
        Some(self.judge(candidate.downcast_ref()?, how))
    }
}

impl Program for Schema {
    fn run(&self, _: &Given, _: &mut dyn Port, _: &mut Meter) -> Result<Outcome> {
        Err(no_program())
    }

    fn views(&self, _: &Comparison) -> Result<Vec<View>> {
        Ok(vec![self.view()])
    }

    fn warnings(&self) -> &[Warning] {
        &self.warnings
    }

    fn denote(&self, _: Notation) -> Option<Result<String>> {
        Some(Err(no_program()))
    }

    fn graph(&self, _: &Given, _: usize, _: &mut Meter) -> Option<Result<Configurations>> {
        Some(Err(no_program()))
    }
}

/// The verdict on a specification, and the conditions of its outline if that is what is checked.
type Checked = Result<(Verdict, Option<Outlined>)>;

pub(super) fn claim(specification: &Specification, rules: &Rules, how: &Comparison) -> Checked {
    Ok((specification.check_with(rules.arithmetic(), how.sampling()), None))
}

pub(super) fn outline(specification: &Specification, rules: &Rules, how: &Comparison) -> Checked {
    if how.limits.depth.is_some() {
        return Err(Failure::usage(
            "there is no proof under --depth, so --outline cannot check one",
        ));
    }
    let (outlined, verdict) = specification.check_outline(rules.arithmetic(), how.sampling())?;
    Ok((verdict, Some(outlined)))
}

pub(super) fn check(
    text: &str,
    rules: &Rules,
    how: &Comparison,
    checker: fn(&Specification, &Rules, &Comparison) -> Checked,
) -> Result<Judgement> {
    if rules.semantics.is_some() {
        return Err(Failure::usage("--semantics means nothing for a specification"));
    }
    let (specification, warnings) = Specification::parse_with_warnings(text)?;
    let (assumed, required) = (assumption(how)?, specification.precondition().clone());
    let specification = assumed.clone().into_iter().fold(specification, Specification::assume);
    let parts = [
        Phrase::Bool(specification.precondition()),
        Phrase::Comm(specification.command()),
        Phrase::Bool(specification.postcondition()),
    ];
    let [p, c, mut q] = parts.map(|part| signature(part, rules.arithmetic()));
    // What the command overwrites is no input, though the postcondition reads it.
    q.unread.extend(c.unread.clone().into_iter().filter(|(_, fate)| *fate == Unread::Lost));
    Judgement::admit(&[&p, &c, &q])?;
    let names = |p: Assertion| signature(Phrase::Bool(&p), rules.arithmetic());
    let (verdict, outline) = checker(&specification, rules, how)?;
    Ok(Judgement {
        programs: vec![specification.command().to_string()],
        convention: rules.convention(parts),
        warnings,
        strays: Strays::of(assumed.map(names).as_ref(), &[&names(required), &c, &q]),
        ..Judgement::of(&verdict, &[&p, &c, &q])?
    }
    .outlined(outline))
}

//! `kleene equiv` and `kleene check`: from programs to a judgement.

use super::class;
use super::reference::Reference;
use super::verdict::Report;
use crate::cli::arguments::{Check, Equiv};
use crate::cli::flags::{Comparison, Relation, Search};
use crate::cli::invocation::Invocation;
use crate::cli::report::{Diagnostic, Exit, Failure, Json, Judgement, Result, Subject, terminal};

pub(crate) fn equiv(call: &Invocation, options: &Equiv) -> Result<Exit> {
    let Equiv { common, search, relation } = options;
    let programs = call.programs(&common.programs)?;
    let [(origin, language), candidates @ ..] = programs.as_slice() else {
        return Err(too_few());
    };
    let (search, relation) = (search.clone(), relation.clone());
    let comparison = Comparison { search, relation, limits: common.limits };
    let reference =
        || Reference::new(origin.read(language)?.load_side(&common.rules)?, &comparison);
    let (origin, language) = match candidates {
        [] => return Err(too_few()),
        [only] => only,
        _ if comparison.search.smt.is_some() => {
            return Err(Failure::usage("--smt takes one candidate"));
        }
        _ => return class::mark(call, common, &reference()?, candidates, comparison.clone()),
    };
    let reference = reference()?;
    let candidate = origin.read(language)?.load_side(&common.rules)?;
    candidate.warnings().for_each(|warning| terminal::complain(&warning));
    let judgement =
        terminal::with_progress("comparing", None, || reference.judge(&candidate, &comparison))?;
    let sources = [&reference.loaded.source, &candidate.source];
    let subject = Subject::Programs;
    Report { call, subject, judgement: &judgement, sources: &sources, comparison: &comparison }
        .deliver(common.json)
}

fn too_few() -> Failure {
    Failure::usage("equiv needs a reference and at least one candidate")
        .help("each is a file, or `-e` and its text")
}

pub(crate) fn check(call: &Invocation, options: &Check) -> Result<Exit> {
    let Check { common, search, outline, annotate } = options;
    let source = call.sole_program(&common.programs)?;
    let name = source.language.name;
    let check = if *outline { source.language.outline } else { source.language.check };
    let check = check.ok_or_else(|| Failure::usage(format!("{name} has no specifications")))?;
    let limits = common.limits;
    let search = Search { prove: search.prove || *annotate, ..search.clone() };
    let comparison = Comparison { search, relation: Relation::default(), limits };
    let judgement = terminal::with_progress("checking", None, || {
        check(&source.text, &common.rules, &comparison)
    })
    .map_err(|failure| failure.within(&source))?;
    source.warn_of(&judgement.warnings).for_each(|warning| terminal::complain(&warning));
    let subject = Subject::Specification;
    if let Some(proof) = judgement.proof.as_ref().filter(|_| *annotate) {
        if let Some(outline) = proof.outline() {
            export(&judgement, &comparison)?;
            terminal::print(outline)?;
            return Ok(Exit::Yes);
        }
        terminal::complain(&Diagnostic::warning(
            "this proof cannot be written as an annotated program",
            None,
        ));
    }
    Report { call, subject, judgement: &judgement, sources: &[&source], comparison: &comparison }
        .deliver(common.json)
}

/// Writes the file of `--smt`.
fn export(judgement: &Judgement, comparison: &Comparison) -> Result<()> {
    let Some(path) = &comparison.search.smt else { return Ok(()) };
    let Some(proof) = &judgement.proof else {
        let warning = format!("there is no proof, so {} was not written", path.display());
        terminal::complain(&Diagnostic::warning(warning, None));
        return Ok(());
    };
    std::fs::write(path, proof.smt())
        .map_err(|error| Failure::usage(format!("cannot write {}: {error}", path.display())))
}

impl Report<'_> {
    fn deliver(&self, as_json: bool) -> Result<Exit> {
        self.judgement.strays.warnings().for_each(terminal::complain);
        export(self.judgement, self.comparison)?;
        if as_json {
            terminal::print(self.json(Json::object()))?;
        } else {
            terminal::report(self)?;
        }
        Ok(self.judgement.answer.into())
    }
}

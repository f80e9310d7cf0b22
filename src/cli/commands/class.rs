//! `kleene equiv` with several candidates: a line for each, and a summary.

use rayon::prelude::*;

use super::reference::Reference;
use super::verdict::Report;
use crate::check::Answer;
use crate::cli::arguments::Common;
use crate::cli::flags::Comparison;
use crate::cli::invocation::Invocation;
use crate::cli::languages::Language;
use crate::cli::report::given::alike;
use crate::cli::report::layout::{
    Cell, Table, abridged, contrasted, counted, joined, paint, plain,
};
use crate::cli::report::{
    Diagnostic, Ending, Exit, Failure, Json, Judgement, Outcome, Result, Strays, Subject, advice,
    terminal,
};
use crate::cli::source::{Loaded, Origin};
use crate::domain::{Bottom, Limit};

/// More candidates than this are a class. Each then gets less fuel and fewer samples by default,
/// so that hundreds take seconds, even if some never end.
const FEW: usize = 3;
const FUEL: u64 = 20_000_000;
const SAMPLES: u64 = 1_000;
/// A member of a class that ends on none of this many samples is inconclusive, and gets no more.
const TRIAL_SAMPLES: u64 = 16;

/// What came of one candidate.
struct Mark {
    exit: Exit,
    is_proved: bool,
    row: Vec<Cell>,
    json: Json,
    warnings: Vec<Diagnostic>,
    /// None if the candidate was refused.
    strays: Option<Strays>,
    remedy: Option<String>,
}

pub(crate) fn mark(
    call: &Invocation,
    common: &Common,
    reference: &Reference,
    candidates: &[(Origin, &'static Language)],
    mut comparison: Comparison,
) -> Result<Exit> {
    let mut trial = None;
    if candidates.len() > FEW {
        comparison.limits.fuel.get_or_insert(FUEL);
        if comparison.search.samples.is_none() && !comparison.search.prove {
            comparison.search.samples = Some(TRIAL_SAMPLES);
            trial = Some(comparison.clone());
            comparison.search.samples = Some(SAMPLES);
        }
    }
    let judge = |candidate: &Loaded| {
        let first = trial.as_ref().map(|trial| reference.judge(candidate, trial)).transpose()?;
        let never_ends =
            |first: &Judgement| first.tally.decided == 0 && first.limit() == Some(Limit::Fuel);
        first
            .filter(|first| first.proof.is_none() && never_ends(first))
            .map_or_else(|| reference.judge(candidate, &comparison), Ok)
    };
    let mark = |(origin, language): &(Origin, &'static Language)| {
        let file = Json::object().with("file", Json::text(origin.label()));
        let judged = origin.read(language).and_then(|source| {
            let candidate = source.load_side(&common.rules)?;
            Ok((judge(&candidate)?, candidate))
        });
        terminal::advance();
        match judged {
            Ok((judgement, candidate)) => {
                let sources = &[&reference.loaded.source, &candidate.source];
                let (subject, comparison) = (Subject::Programs, &comparison);
                let report = Report { call, subject, judgement: &judgement, sources, comparison };
                Ok(Mark {
                    exit: judgement.answer.into(),
                    is_proved: judgement.proof.is_some(),
                    row: vec![plain(origin.label()), report.word(), plain(detail(&report))],
                    json: report.json(file),
                    warnings: candidate.warnings().collect(),
                    remedy: report.remedy(),
                    strays: Some(judgement.strays),
                })
            }
            Err(Failure::Refused(diagnostic)) => Ok(refused(origin, file, &diagnostic)),
            Err(failure) => Err(failure),
        }
    };
    let mut marks = terminal::with_progress("marking", Some(candidates.len()), || {
        candidates.par_iter().with_max_len(1).map(mark).collect::<Result<Vec<_>, _>>()
    })?;
    let strays = marks.iter_mut().filter_map(|mark| mark.strays.take()).reduce(Strays::shared_with);
    strays.iter().flat_map(Strays::warnings).for_each(terminal::complain);
    marks.iter().flat_map(|mark| &mark.warnings).for_each(terminal::complain);
    if common.json {
        marks.iter().try_for_each(|mark| terminal::print(&mark.json))?;
    } else {
        terminal::report(text(&marks))?;
    }
    Ok(Exit::gravest(marks.iter().map(|mark| mark.exit)))
}

fn refused(origin: &Origin, file: Json, diagnostic: &Diagnostic) -> Mark {
    let word = paint(Exit::Refused.style(), "refused");
    Mark {
        exit: Exit::Refused,
        is_proved: false,
        row: vec![plain(origin.label()), word, plain(abridged(&diagnostic.brief(), 120))],
        json: file.with("verdict", Json::text("refused")).with("error", diagnostic.json()),
        warnings: Vec::new(),
        strays: None,
        remedy: None,
    }
}

/// The rest of a candidate's line: for a difference, what it gives and what it should.
fn detail(report: &Report) -> String {
    let summary = abridged(report.summary().trim_start_matches([':', ' ']), 80);
    let [expected, found] = report.judgement.outcomes.as_slice() else { return summary };
    let (mut names, mut outcomes) = (report.shown_names(), [found.clone(), expected.clone()]);
    if let Some((a, b)) = expected.ending.state().zip(found.ending.state()).filter(|(a, b)| a != b)
    {
        let differing: Vec<_> = names.iter().filter(|x| !alike(x, a, b)).cloned().collect();
        names.retain(&differing);
        outcomes.iter_mut().for_each(|outcome| outcome.ending.restrict(&differing));
    }
    let line = |outcome: &Outcome| match outcome.ending {
        Ending::Bottom(Bottom::Diverges(_)) if outcome.output.is_empty() => "⊥".into(),
        _ => outcome.line(&names),
    };
    let contrast = contrasted(outcomes.iter().map(line), 50).join(", not ");
    if summary.is_empty() { contrast } else { format!("{summary}: {contrast}") }
}

fn text(marks: &[Mark]) -> String {
    let word = |answer| (Exit::from(answer), Subject::Programs.word(answer));
    let kinds = [Answer::Agree, Answer::Differ, Answer::Inconclusive].map(word);
    let counts =
        kinds.into_iter().chain([(Exit::Refused, "refused")]).filter_map(|(exit, word)| {
            let count = marks.iter().filter(|mark| mark.exit == exit).count();
            let proved = marks.iter().filter(|mark| mark.exit == exit && mark.is_proved).count();
            let how = (proved > 0)
                .then(|| format!(" ({proved} proved, {} only sampled)", count - proved));
            (count > 0)
                .then(|| paint(exit.style(), format!("{count} {word}{}", how.unwrap_or_default())))
        });
    let table = Table::new(0, marks.iter().map(|mark| mark.row.clone()));
    let remedy = marks.iter().find_map(|mark| mark.remedy.as_ref());
    let remedy = remedy.map(|remedy| advice::line("try", remedy)).unwrap_or_default();
    format!("{table}\n{}: {}\n{remedy}", counted(marks.len(), "candidate"), joined(counts, ", "))
}

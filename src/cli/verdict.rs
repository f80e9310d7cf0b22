//! The report on a judgement: the answer, the evidence, and what to try next.

use std::fmt::{self, Display};

use super::arguments::Comparison;
use super::given::Names;
use super::invocation::Invocation;
use super::json::Json;
use super::judgement::{Judgement, Subject};
use super::layout::{Cell, abridged, counted, joined, paint, plain};
use super::source::{Origin, Source};
use super::{Exit, advice, evidence};
use crate::check::{Answer, Reason, Tally};

/// The most characters of an input. JSON and the replay line have it whole.
const WIDEST: usize = 400;
/// The most branches that are listed.
const MOST: usize = 10;

pub(super) struct Report<'a> {
    pub call: &'a Invocation,
    pub subject: Subject,
    pub judgement: &'a Judgement,
    /// The reference and the candidate, or the specification.
    pub sources: &'a [&'a Source],
    pub comparison: &'a Comparison,
}

impl Report<'_> {
    /// The judgement's fields and the replay line, added to `object`.
    pub fn json(&self, object: Json) -> Json {
        self.judgement.json(self.subject, object).with("replay", self.replay().map(Json::text))
    }

    pub fn word(&self) -> Cell {
        let answer = self.judgement.answer;
        paint(Exit::from(answer).style(), self.subject.word(answer))
    }

    /// What follows the answer on its line.
    pub fn summary(&self) -> String {
        let Judgement { answer, tally, input, reason, .. } = self.judgement;
        let place = input.as_ref().map(|input| abridged(&input.phrase(), WIDEST));
        match (answer, reason, place.unwrap_or_default()) {
            (Answer::Agree, ..) if tally.undecided == 0 => {
                format!(" on {}", counted(tally.decided, "sample"))
            }
            (Answer::Agree, ..) => {
                let undecided = indicatif::HumanCount(tally.undecided);
                format!(
                    " on {}; {undecided} more stayed undecided",
                    counted(tally.decided, "sample")
                )
            }
            (_, Some(Reason::Undecided(limit)), place) => format!(": {limit}{place}"),
            (_, Some(reason), _) => format!(": {reason}"),
            (_, None, place) => place,
        }
    }

    /// The command that runs the last program on the witness.
    fn replay(&self) -> Option<String> {
        let judgement = self.judgement;
        let input = judgement.input.as_ref().filter(|_| judgement.answer == Answer::Differ)?;
        self.call.replay(self.sources.last()?, input)
    }

    /// The flag that may settle an inconclusive check.
    pub fn remedy(&self) -> Option<String> {
        let Comparison { search, relation, budget } = self.comparison;
        Some(match self.judgement.reason.as_ref()? {
            Reason::Undecided(limit) => {
                let may_skip =
                    self.subject == Subject::Programs && !relation.partial && !search.strict;
                let raise = advice::raise(*limit, *budget)?;
                let raise = raise.split(',').next().unwrap_or_default();
                let skip =
                    if may_skip { ", or --partial to compare only where both finish" } else { "" };
                format!("{raise}{skip}")
            }
            Reason::NothingAdmitted => {
                let samples = search.samples.unwrap_or(4_000).saturating_mul(10);
                format!("a weaker condition, or --samples {samples}")
            }
            Reason::NothingFinished => "without --partial, so that ⊥ is compared too".into(),
            _ => return None,
        })
    }

    /// What the samples that were not compared came to, and the branches that none reached.
    fn caveats(&self) -> Vec<String> {
        let Judgement { tally, unreached, answer, .. } = self.judgement;
        let Tally { decided, undecided, excluded, diverged, vacuous } = *tally;
        let counts = [
            (if *answer == Answer::Agree { 0 } else { decided }, "decided"),
            (if *answer == Answer::Agree { 0 } else { undecided }, "undecided"),
            (excluded, "outside the assumption"),
            (diverged, "left out, where a run is proved ⊥"),
            (vacuous, "never reached the postcondition"),
        ];
        let counts = counts.into_iter().filter(|(count, _)| *count > 0);
        let counts = counts.map(|(count, what)| format!("{} {what}", counted(count, "sample")));
        let branches = unreached.iter().take(MOST).map(|branch| {
            let source = self.sources.get(branch.program()).filter(|_| self.sources.len() > 1);
            let place = source.map(|source| match source.origin {
                Origin::File(_) => format!(" in {}", source.name),
                _ => format!(" in the {}", ["reference", "candidate"][branch.program()]),
            });
            format!("not reached{}: {branch}", place.unwrap_or_default())
        });
        let more = unreached.len().saturating_sub(MOST);
        let more = (more > 0).then(|| format!("not reached: {more} more"));
        counts.chain(branches).chain(more).collect()
    }

    /// The names that were compared.
    pub fn shown_names(&self) -> Names {
        let mut names = self.judgement.names.clone();
        if let Some(observed) = &self.comparison.relation.observe {
            names.retain(observed);
        }
        names
    }
}

impl Display for Report<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "{}{}", self.word(), plain(self.summary()))?;
        if self.judgement.answer == Answer::Differ {
            let labels: Vec<_> = self.sources.iter().map(|one| one.origin.label()).collect();
            write!(
                f,
                "\n{}",
                evidence::table(&labels, &self.judgement.outcomes, &self.shown_names())
            )?;
        } else {
            let caveats = self.caveats().into_iter().map(|line| format!("  {}\n", plain(line)));
            f.write_str(&joined(caveats, ""))?;
        }
        let replay = self.replay().map(|command| advice::line("replay", command));
        let last = replay.or(self.remedy().map(|remedy| advice::line("try", remedy)));
        let convention = self.judgement.convention.map(|rule| advice::line("note", rule));
        match joined(convention.into_iter().chain(last), "").as_str() {
            "" => Ok(()),
            lines => write!(f, "\n{lines}"),
        }
    }
}

//! The report on a judgement: the answer, the evidence, and what to try next.

use std::fmt::{self, Display};

use indicatif::HumanCount;

use crate::check::{Answer, Reason, Tally};
use crate::cli::flags::{Comparison, Flag};
use crate::cli::invocation::Invocation;
use crate::cli::report::layout::{Cell, FAINT, Table, abridged, joined, paint, plain};
use crate::cli::report::{Exit, Given, Json, Judgement, Names, Subject, advice, evidence, proof};
use crate::cli::source::{Origin, Source};

/// The most characters of an input. JSON and the replay line have it whole.
const WIDEST: usize = 400;
/// The most branches that are listed.
const MOST: usize = 10;

pub(crate) struct Report<'a> {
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
        let Judgement { answer, tally, input, names, unit, .. } = self.judgement;
        let place = match input.as_ref().map(Given::phrase) {
            Some(phrase) if !phrase.is_empty() => format!(" at {}", abridged(&phrase, WIDEST)),
            Some(_) if names.iter().next().is_some() => " where every variable is 0".into(),
            _ => String::new(),
        };
        if let Some((first, _)) =
            self.judgement.outline.as_ref().and_then(|outline| outline.refuted())
        {
            return format!(": it does not follow that {}", first.claim);
        } else if let Some(proof) = &self.judgement.proof {
            return format!(": {}", proof.to_string().lines().next().unwrap_or_default());
        }
        let (decided, undecided) = (unit.counted(tally.decided), HumanCount(tally.undecided));
        match (answer, self.judgement.limit(), self.judgement.why_inconclusive()) {
            (Answer::Agree, ..) if tally.undecided == 0 => format!(" on {decided}"),
            (Answer::Agree, ..) => format!(" on {decided}; {undecided} more stayed undecided"),
            (_, Some(limit), _) => format!(": {limit}{place}"),
            (_, _, Some(reason)) => format!(": {reason}"),
            (_, _, None) => place,
        }
    }

    /// The command that runs the last program on the witness.
    fn replay(&self) -> Option<String> {
        let Judgement { answer, input, programs, .. } = self.judgement;
        let (input, given) =
            (input.as_ref().filter(|_| *answer == Answer::Differ)?, self.sources.last()?);
        let made = programs.last().map(|text| given.with_text(text));
        self.call.replay(made.as_ref().unwrap_or(given), input)
    }

    /// The flag that may settle an inconclusive check.
    pub fn remedy(&self) -> Option<String> {
        let Comparison { search, relation, limits } = self.comparison;
        let skipping =
            match self.subject == Subject::Programs && !relation.partial && !search.strict {
                true => ", or --partial to compare only where both finish",
                false => "",
            };
        let Judgement { answer, reason, .. } = self.judgement;
        Some(match reason {
            _ if *answer != Answer::Inconclusive => return None,
            Some(Reason::Undecided(limit)) => advice::raise(*limit, limits.budget())? + skipping,
            Some(Reason::NothingAdmitted) => {
                let samples = search.samples.unwrap_or(4_000).saturating_mul(10);
                format!("a weaker condition, or --samples {samples}")
            }
            Some(Reason::NothingFinished) if relation.partial => {
                "without --partial, so that ⊥ is compared too".into()
            }
            Some(_) => return None,
            None if self.sources[0].language.flags.contains(&Flag::Without) => {
                format!("--without divergence{skipping}")
            }
            None => format!("more --fuel than 1e5{skipping}"),
        })
    }

    /// The metavariables, if there are any, and then the outcomes.
    fn evidence(&self) -> String {
        let Judgement { instance, programs, outcomes, .. } = self.judgement;
        let labels: Vec<_> = match programs.as_slice() {
            [] => self.sources.iter().map(|source| source.origin.label()).collect(),
            made => made.iter().map(|text| Origin::Text(text.clone()).label()).collect(),
        };
        // Programs that their labels cut short are spelt out with the metavariables.
        let is_cut = !instance.is_empty() && labels.iter().any(|label| label.contains('…'));
        let whole = ["left", "right"].into_iter().zip(programs).filter(|_| is_cut);
        let bindings = instance.iter().map(|(name, text)| (name.as_str(), text)).chain(whole);
        let bindings = bindings.map(|(name, text)| {
            vec![plain(name), paint(FAINT, "is"), plain(abridged(text, WIDEST))]
        });
        let bindings = Table::new(2, bindings).to_string();
        let labels = if is_cut { vec!["left".into(), "right".into()] } else { labels };
        let gap = if bindings.is_empty() { "" } else { "\n" };
        format!("{bindings}{gap}{}", evidence::table(&labels, outcomes, &self.shown_names()))
    }

    /// What the samples that were not compared came to, and how far the others went.
    fn caveats(&self) -> Vec<String> {
        let Judgement { tally, reach, answer, unit, .. } = self.judgement;
        if let Some(proof) = &self.judgement.proof {
            let steps = proof.to_string();
            let steps = steps.lines().skip(1).filter(|_| self.judgement.outline.is_none());
            let is_empty = tally.vacuous > 0 && tally.vacuous == tally.decided;
            let vacuous = is_empty.then(|| {
                format!("{} never reached the postcondition", unit.counted(tally.vacuous))
            });
            return steps.map(|line| line[2..].into()).chain(vacuous).collect();
        }
        let is_said = matches!(self.judgement.reason, Some(Reason::Unproved(_)));
        let unproved = self
            .judgement
            .unproved
            .iter()
            .filter(|_| !is_said && self.sources[0].language.check.is_some());
        let unproved = unproved.map(|why| format!("not proved: {why}"));
        let unreached = self.judgement.unreached();
        let Tally { decided, undecided, excluded, diverged, vacuous } = *tally;
        let counts = [
            (decided, "decided"),
            (undecided, "undecided"),
            (excluded, "outside the assumption"),
            (diverged, "left out, where a run is proved ⊥"),
            (vacuous, "never reached the postcondition"),
        ];
        // An agreement has the first two in its summary.
        let counts = counts.into_iter().skip(if *answer == Answer::Agree { 2 } else { 0 });
        let counts = counts.filter(|(count, _)| *count > 0);
        let counts = counts.map(|(count, what)| format!("{} {what}", unit.counted(count)));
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
        counts
            .chain(reach.iter().map(ToString::to_string))
            .chain(branches)
            .chain(more)
            .chain(unproved)
            .collect()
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
        self.judgement
            .outline
            .iter()
            .try_for_each(|outline| write!(f, "\n{}", proof::conditions(outline)))?;
        if self.judgement.answer == Answer::Differ {
            if !self.judgement.outcomes.is_empty() {
                write!(f, "\n{}", self.evidence())?;
            }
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

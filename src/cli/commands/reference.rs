//! The reference of `kleene equiv`, and its judgement on a candidate.

use crate::check::{Answer, Reason};
use crate::cli::flags::Comparison;
use crate::cli::languages::View;
use crate::cli::report::{Diagnostic, Failure, Judgement, terminal};
use crate::cli::source::Loaded;

/// The program that the others are compared with.
pub(crate) struct Reference {
    pub loaded: Loaded,
    views: Vec<View>,
}

impl Reference {
    pub fn new(loaded: Loaded, comparison: &Comparison) -> Result<Self, Failure> {
        loaded.warnings().for_each(|warning| terminal::complain(&warning));
        Ok(Self { views: loaded.views(comparison)?, loaded })
    }

    pub fn judge(&self, candidate: &Loaded, comparison: &Comparison) -> Result<Judgement, Failure> {
        let theirs = candidate.views(comparison)?;
        let mut pairs = self.views.iter().flat_map(|own| theirs.iter().map(move |one| (own, one)));
        let judgement = pairs
            .find_map(|(own, other)| own.compare(other, comparison))
            .ok_or_else(|| {
                let [a, b] = [&self.loaded.source, &candidate.source]
                    .map(|source| format!("{} ({})", source.origin.label(), source.language.name));
                Failure::usage(format!("cannot compare {a} with {b}"))
                    .help("they take different kinds of input, or give different kinds of answer")
            })?
            .map_err(|failure| failure.within(&candidate.source))?;
        if judgement.rests_on_errors {
            let [a, b] = [&self.loaded, candidate].map(|loaded| loaded.source.origin.label());
            let message = format!(
                "{a} and {b} gave an error on every sample that ended, so their agreement says little"
            );
            terminal::complain(&Diagnostic::warning(message, None));
        }
        let convention = judgement
            .convention
            .or(self.loaded.program.convention())
            .or(candidate.program.convention());
        if comparison.search.prove && judgement.answer == Answer::Agree && judgement.proof.is_none()
        {
            let why = "the instances of a schema are only tested";
            let (answer, reason) = (Answer::Inconclusive, Some(Reason::Unproved(why.into())));
            return Ok(Judgement {
                answer,
                reason,
                unproved: Some(why.into()),
                convention,
                ..judgement
            });
        }
        Ok(Judgement { convention, ..judgement })
    }
}

impl Loaded {
    /// The program's own views, and last the one in which it can stand beside a schema.
    fn views(&self, comparison: &Comparison) -> Result<Vec<View>, Failure> {
        let views = || {
            let mut views = self.program.views(comparison)?;
            let schema =
                self.source.language.schema.map(|read| read(&self.source.text, &self.rules));
            if let Some(Ok(schema)) = schema {
                views.retain(|_| !comparison.is_of_schemas());
                views.extend(schema.views(comparison)?);
            }
            Ok(views)
        };
        views().map_err(|failure: Failure| failure.within(&self.source))
    }
}

//! The side conditions of a law.

use std::sync::Arc;

use super::schema::{Sort, Vocabulary};
use super::{Binding, Instance};
use crate::lang::imp::syntax::Tokens;
use crate::store::Name;
use crate::syntax::{Parsed, Span, SyntaxError};

const FORMS: &str = "write `x not in $e`, `$c does not assign x`, `$c independent of $d` or \
                     `$g is $e with $f for x`";

/// A side condition. Each name in it is a metavariable or a variable.
#[derive(Clone)]
pub(super) enum Condition {
    /// FV(a) ∩ FV(b) = ∅
    NotIn(Name, Name),
    /// FA(a) ∩ FV(b) = ∅
    DoesNotAssign(Name, Name),
    /// `defined` is `phrase` with `replacement` for the variable `x`.
    Is {
        defined: Name,
        phrase: Name,
        replacement: Name,
        x: Name,
    },
    Closure(Arc<dyn Fn(&Instance) -> bool + Send + Sync>),
}

type Word<'a> = (&'a str, Span);

impl Condition {
    /// The conditions in `text`, between which stands `,` or `and`.
    pub fn parse(text: &str, vocabulary: &Vocabulary) -> Parsed<Vec<Self>> {
        let words: Vec<_> = Tokens::of(text)?.words().collect();
        let mut conditions = Vec::new();
        for clause in words.split_inclusive(|(word, _)| matches!(*word, "," | "and" | "")) {
            let spelt: Vec<_> = clause.iter().map(|&(word, _)| word).collect();
            let name = |position: usize| known(clause[position], vocabulary);
            let of_sort = |position: usize, sorts: &[Sort]| {
                let (name, sort) =
                    name(position).map(|name| (name.clone(), sort(&name, vocabulary)))?;
                let wanted = sorts[0].to_string();
                let found = format!("`{name}`, which is {sort}");
                let error = SyntaxError::expected(clause[position].1, wanted, found);
                if sorts.contains(&sort) { Ok(name) } else { Err(error) }
            };
            let variable = |position| of_sort(position, &[Sort::Variable]);
            let command = |position| of_sort(position, &[Sort::Command]);
            conditions.extend(match spelt[..spelt.len() - 1] {
                [_, "not", "in", _] => vec![Self::NotIn(name(0)?, name(3)?)],
                [_, "not", "free", "in", _] => vec![Self::NotIn(name(0)?, name(4)?)],
                [_, "!=" | "≠", _] => vec![Self::NotIn(variable(0)?, variable(2)?)],
                [_, "does", "not", "assign", _] => vec![Self::DoesNotAssign(command(0)?, name(4)?)],
                [_, "independent", "of", _] => vec![
                    Self::DoesNotAssign(name(0)?, name(3)?),
                    Self::DoesNotAssign(name(3)?, name(0)?),
                ],
                [defined, "is", _, "with", _, "for", _] if defined.starts_with('$') => {
                    let sort = sort(&name(0)?, vocabulary);
                    let replacements: &[Sort] = match sort {
                        Sort::Variable | Sort::Command => &[Sort::Variable],
                        Sort::Expression | Sort::Assertion => &[Sort::Expression, Sort::Variable],
                    };
                    vec![Self::Is {
                        defined: name(0)?,
                        phrase: of_sort(2, &[sort])?,
                        replacement: of_sort(4, replacements)?,
                        x: variable(6)?,
                    }]
                }
                _ => {
                    let span = clause[0].1.to(clause[clause.len().saturating_sub(2)].1);
                    return Err(
                        SyntaxError::invalid(span, "this is not a side condition").help(FORMS)
                    );
                }
            });
        }
        Ok(conditions)
    }

    /// The metavariable that this condition defines, and its tree in `instance`.
    pub fn definition(&self, instance: &Instance) -> Option<(Name, Binding)> {
        let Self::Is { defined, phrase, replacement, x } = self else { return None };
        let Binding::Variable(x) = instance.meaning_of(x) else { return None };
        let tree = instance.meaning_of(phrase).with(&instance.meaning_of(replacement), &x)?;
        Some((defined.clone(), tree))
    }

    pub fn holds(&self, instance: &Instance) -> bool {
        let free = |name| instance.meaning_of(name).free_variables();
        match self {
            Self::NotIn(a, b) => free(a).is_disjoint(&free(b)),
            Self::DoesNotAssign(a, b) => {
                instance.meaning_of(a).assigned_variables().is_disjoint(&free(b))
            }
            Self::Is { .. } => (self.definition(instance))
                .is_some_and(|(name, tree)| instance.meaning_of(&name) == tree),
            Self::Closure(test) => test(instance),
        }
    }
}

fn sort(name: &Name, vocabulary: &Vocabulary) -> Sort {
    vocabulary.sorts.get(name).copied().unwrap_or(Sort::Variable)
}

/// The word as a name, which the schemas must have.
fn known((word, span): Word, vocabulary: &Vocabulary) -> Parsed<Name> {
    let name = Name::from(word);
    if vocabulary.sorts.contains_key(&name) || vocabulary.spells(&name) {
        return Ok(name);
    }
    Err(vocabulary.unknown(&name, Some(span)))
}

//! Text that is a term, but rarely the one that its author meant.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Term;
use super::ast::Binders;
use crate::store::Name;
use crate::syntax::tokens::is_in_word;
use crate::syntax::{Span, Warning};

const MOST: usize = 5;

/// What the parser saw that the term does not show.
#[derive(Default)]
pub(super) struct Notes {
    /// The first definition of each name.
    pub definitions: FxHashMap<Name, Span>,
    /// The operands that are in the first column, outside all parentheses.
    pub run_on: Vec<Span>,
}

impl Notes {
    pub fn warnings(&self, term: &Term) -> Vec<Warning> {
        let (mut warnings, mut seen) = (Vec::new(), FxHashSet::default());
        term.each_free(&mut Binders::default(), &mut |name, span, binders| {
            let Some(span) = span.filter(|_| warnings.len() < MOST) else { return };
            let advice = run_together(name.as_str(), binders)
                .filter(|_| !self.definitions.contains_key(name))
                .or_else(|| self.undefined(name, span).filter(|_| seen.insert(name.clone())));
            let warn =
                |advice| Warning::new(span, format!("`{name:.40}` is a free variable: {advice}"));
            warnings.extend(advice.map(warn));
        });
        let run_on = self.run_on.iter().min_by_key(|span| span.line());
        warnings.extend(run_on.filter(|_| !seen.contains("def")).map(|&span| {
            let message = "the line before is applied to this one: a file holds one term, \
                so indent this line if that is meant";
            Warning::new(span, message)
        }));
        warnings.sort_by_key(|warning| warning.span().range().start);
        warnings
    }

    /// Why a name that is free here is not what it seems.
    fn undefined(&self, name: &Name, span: Span) -> Option<String> {
        let (text, at) = (name.as_str(), span.range().start);
        Some(match self.definitions.get(name) {
            Some(definition) if definition.range().contains(&at) => {
                "`let … in` is not recursive, but a definition on a line of its own is".into()
            }
            Some(definition) if at < definition.range().start => {
                format!("it is defined only later, at {definition}")
            }
            _ if text.bytes().all(|byte| byte.is_ascii_digit()) => {
                "no numeral is built in, so define it, as in `2 = λf x. f (f x)`".into()
            }
            _ if text == "def" && span.column() == 1 => "a definition is `name = term`".into(),
            _ if !text.chars().all(is_in_word) => {
                "no operator is built in, and a sign is part of a name like a letter".into()
            }
            _ => return None,
        })
    }
}

/// The advice for a free variable that was likely meant as several, as in `λx. xx` and `λxy. yx`.
/// Books leave those spaces out, but here a name runs to the next space or symbol.
fn run_together(text: &str, binders: &Binders) -> Option<String> {
    let letters = || text.split_inclusive(|_| true);
    if letters().all(|letter| binders.index(letter).is_some()) {
        return Some(format!("to apply, write `{}`", letters().collect::<Vec<_>>().join(" ")));
    }
    let binder = binders.spelled_with(text)?;
    Some(format!("`λ{binder}` binds one name, so put spaces between several"))
}

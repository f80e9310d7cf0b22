//! The definitions of a file, as the one term that they stand for.

use super::Term;
use super::ast::Exp;
use crate::store::Name;
use crate::syntax::{Parsed, Span, check_nesting};

/// `name = term`, with the place of the name.
pub(super) struct Definition {
    pub name: Name,
    pub span: Span,
    pub term: Term,
}

impl Definition {
    /// (λname. body) term
    pub fn over(self, body: Term, span: Span) -> Term {
        Term::abstraction(self.name, body).at(span).applied_to(self.term).at(span)
    }
}

/// The body under the definitions that it needs, each of which sees itself and those before it.
///
/// The others are left out, so that eager evaluation does not run an Ω that is only defined.
pub(super) fn around(definitions: Vec<Definition>, mut body: Term) -> Parsed<Term> {
    let (mut needed, mut nesting) = (body.free_variables(), 0);
    for mut definition in definitions.into_iter().rev() {
        if needed.remove(&definition.name) {
            let (mut free, span) = (definition.term.free_variables(), definition.span);
            // Each is a pair of parentheses and an abstraction around the body.
            nesting += 2;
            check_nesting(nesting, span)?;
            if free.remove(&definition.name) {
                definition.term = fixed_point(&definition.name, definition.term).at(span);
            }
            needed.extend(free);
            body = definition.over(body, span);
        }
    }
    Ok(body)
}

/// Y (λname. term). For an abstraction Y is η-expanded, so that it works under eager evaluation too.
fn fixed_point(name: &Name, term: Term) -> Term {
    let [f, x, v] = ["f", "x", "v"].map(Term::variable);
    let mut again = x.clone().applied_to(x);
    if let Exp::Abstraction(..) = term.form() {
        again = Term::abstraction("v", again.applied_to(v));
    }
    let half = Term::abstraction("x", f.applied_to(again));
    let combinator = Term::abstraction("f", half.clone().applied_to(half));
    combinator.applied_to(Term::abstraction(name, term))
}

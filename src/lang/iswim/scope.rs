//! What each form binds, and the warnings for a body that ends sooner than its author may think.

use rustc_hash::FxHashMap;

use super::{Binary, Exp, Expression};
use crate::lang::kernel::generator::Binding;
use crate::store::{Int, Name};
use crate::syntax::Warning;

impl Binding for Exp {
    fn zero() -> Self {
        Self::Integer(Int::ZERO)
    }

    fn mentions(&self) -> Option<&Name> {
        if let Self::Variable(x) = self { Some(x) } else { None }
    }

    fn parts_mut(&mut self) -> Vec<(Vec<Name>, &mut Expression)> {
        let free = |e| (Vec::new(), e);
        let bound = self.binders();
        match self {
            Self::Integer(_) | Self::Variable(_) | Self::Keyword(_) => Vec::new(),
            Self::Unary(_, a) => vec![free(a)],
            Self::Binary(_, a, b) | Self::While(a, b) => vec![free(a), free(b)],
            Self::If(a, b, c) | Self::Listcase(a, b, c) => vec![free(a), free(b), free(c)],
            Self::Abstraction(_, a) => vec![(bound, a)],
            Self::Tuple(fields) => fields.iter_mut().map(free).collect(),
            Self::Sumcase(a, branches) => [a].into_iter().chain(branches).map(free).collect(),
            Self::NewVar(_, a, b) | Self::Handle(_, a, b) => vec![free(a), (bound, b)],
            Self::Let(definitions, a) => {
                definitions.iter_mut().map(|(_, e)| free(e)).chain([(bound, a)]).collect()
            }
            Self::Letrec(definitions, a) => {
                let parts = definitions.iter_mut().map(|(_, e)| e).chain([a]);
                parts.map(|e| (bound.clone(), e)).collect()
            }
        }
    }
}

impl Expression {
    /// This expression and all those in it, each before its parts.
    pub(super) fn subexpressions(&self) -> impl Iterator<Item = &Self> {
        let mut pending = vec![self];
        std::iter::from_fn(move || {
            let next = pending.pop()?;
            pending.extend(next.form().parts().into_iter().rev());
            Some(next)
        })
    }
}

impl Exp {
    /// The variables that it binds.
    fn binders(&self) -> Vec<Name> {
        match self {
            Self::Abstraction(pattern, _) => pattern.variables(),
            Self::NewVar(x, ..) | Self::Handle(x, ..) => vec![x.clone()],
            Self::Let(definitions, _) | Self::Letrec(definitions, _) => {
                definitions.iter().flat_map(|(pattern, _)| pattern.variables()).collect()
            }
            _ => Vec::new(),
        }
    }

    fn parts(&self) -> Vec<&Expression> {
        match self {
            Self::Integer(_) | Self::Variable(_) | Self::Keyword(_) => Vec::new(),
            Self::Unary(_, a) | Self::Abstraction(_, a) => vec![a],
            Self::Binary(_, a, b)
            | Self::While(a, b)
            | Self::NewVar(_, a, b)
            | Self::Handle(_, a, b) => vec![a, b],
            Self::If(a, b, c) | Self::Listcase(a, b, c) => vec![a, b, c],
            Self::Tuple(fields) => fields.iter().collect(),
            Self::Sumcase(a, branches) => [a].into_iter().chain(branches).collect(),
            Self::Let(definitions, a) | Self::Letrec(definitions, a) => {
                definitions.iter().map(|(_, e)| e).chain([a]).collect()
            }
        }
    }

    /// Its keyword and its body, if that runs to the next stopping symbol.
    fn open_body(&self) -> Option<(&'static str, &Expression)> {
        Some(match self {
            Self::If(_, _, body) => ("else", body),
            Self::Abstraction(_, body) => ("λ", body),
            Self::Let(_, body) => ("let", body),
            Self::Letrec(_, body) => ("letrec", body),
            Self::NewVar(_, _, body) => ("newvar", body),
            Self::While(_, body) => ("while", body),
            Self::Handle(_, _, body) => ("handle", body),
            _ => return None,
        })
    }
}

/// The places in a parsed program where a `;` ends a body, but what follows is indented as a part
/// of that body, or uses a variable that the program binds only there.
pub(super) fn warnings(program: &Expression) -> Vec<Warning> {
    const MOST: usize = 5;
    let mut binders = FxHashMap::<Name, usize>::default();
    for name in program.subexpressions().flat_map(|e| e.form().binders()) {
        *binders.entry(name).or_default() += 1;
    }
    let is_bound_once = |name: &Name| binders.get(name) == Some(&1);
    let mut uses = FxHashMap::<&Name, usize>::default();
    for e in program.subexpressions() {
        uses.extend(e.form().mentions().zip(e.span().map(|span| span.range().start)));
    }
    let is_used_after =
        |name: &Name, end| is_bound_once(name) && uses.get(name).is_some_and(|&last| last >= end);
    program.subexpressions().filter_map(|e| cut_short(e, &is_used_after)).take(MOST).collect()
}

fn cut_short(e: &Expression, is_used_after: &dyn Fn(&Name, usize) -> bool) -> Option<Warning> {
    let Exp::Binary(Binary::Sequence, before, next) = e.form() else { return None };
    let last =
        if let Exp::Binary(Binary::Sequence, _, last) = before.form() { last } else { before };
    let (form, place) = (last.span()?, next.span()?);
    let mut open = std::iter::successors(Some(last), |e| Some(e.form().open_body()?.1));
    let keyword = open.find_map(|e| {
        let (keyword, body) = e.form().open_body()?;
        let (body, end) = (body.span()?, form.range().end);
        let is_indented = place.line() > body.line() && place.column() > form.column();
        let is_needed = e.form().binders().iter().any(|name| is_used_after(name, end));
        (body.range().end == end && (is_indented || is_needed)).then_some(keyword)
    })?;
    let advice = "put the body in parentheses if it goes on";
    Some(Warning::new(place, format!("the `;` before this ends the body of `{keyword}`: {advice}")))
}

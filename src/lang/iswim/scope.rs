//! What each form binds, and the warnings for a body that ends sooner than its author may think.

use rustc_hash::FxHashMap;

use super::{Binary, Exp, Expression, Pat, Pattern};
use crate::store::Name;
use crate::syntax::{Form, Node, Part, Warning, subtrees};

form_of_node!(Exp);

impl Form for Pat {
    fn parts(&mut self) -> Vec<Part<'_>> {
        match self {
            Self::Variable(x) => vec![x.into()],
            Self::Tuple(fields) => vec![fields.into()],
        }
    }
}

impl Node for Exp {
    fn children_mut(&mut self) -> Vec<&mut Expression> {
        use Exp::*;
        match self {
            Integer(_) | Variable(_) | Keyword(_) => Vec::new(),
            Unary(_, a) | Abstraction(_, a) => vec![a],
            Binary(_, a, b) | While(a, b) | NewVar(_, a, b) | Handle(_, a, b) => vec![a, b],
            If(a, b, c) | Listcase(a, b, c) => vec![a, b, c],
            Tuple(fields) => fields.iter_mut().collect(),
            Sumcase(a, branches) => [a].into_iter().chain(branches).collect(),
            Let(all, a) | Letrec(all, a) => all.iter_mut().map(|(_, e)| e).chain([a]).collect(),
        }
    }

    fn mentions(&self) -> Option<&Name> {
        if let Self::Variable(x) = self { Some(x) } else { None }
    }

    fn binds(&self) -> (Vec<Name>, usize) {
        let names = |all: &[(Pattern, _)]| all.iter().flat_map(|(p, _)| p.variables()).collect();
        match self {
            Self::Abstraction(pattern, _) => (pattern.variables(), 0),
            Self::NewVar(x, ..) | Self::Handle(x, ..) => (vec![x.clone()], 1),
            Self::Let(all, _) => (names(all), all.len()),
            Self::Letrec(all, _) => (names(all), 0),
            _ => (Vec::new(), 0),
        }
    }
}

impl Exp {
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
    for name in subtrees(program).flat_map(|e| e.form().binds().0) {
        *binders.entry(name).or_default() += 1;
    }
    let is_bound_once = |name: &Name| binders.get(name) == Some(&1);
    let mut uses = FxHashMap::<Name, usize>::default();
    for e in subtrees(program) {
        uses.extend(e.form().mentions().cloned().zip(e.span().map(|span| span.range().start)));
    }
    let is_used_after =
        |name: &Name, end| is_bound_once(name) && uses.get(name).is_some_and(|&last| last >= end);
    subtrees(program).filter_map(|e| cut_short(&e, &is_used_after)).take(MOST).collect()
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
        let is_needed = e.form().binds().0.iter().any(|name| is_used_after(name, end));
        (body.range().end == end && (is_indented || is_needed)).then_some(keyword)
    })?;
    let advice = "put the body in parentheses if it goes on";
    Some(Warning::new(place, format!("the `;` before this ends the body of `{keyword}`: {advice}")))
}

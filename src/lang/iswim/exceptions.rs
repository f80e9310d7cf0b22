//! The two exception mechanisms of section 13.7, which are sugar for continuations and references.
//!
//! The book puts a handler inside a function. Here that function only jumps, and the handler runs
//! where it lands, so that it keeps its environment under dynamic scope too.

use super::meaning::skip;
use super::{Exp, Expression, Keyword};
use crate::lang::kernel::{Form, Kind, Operation, Term, hidden};
use crate::store::Name;
use crate::syntax::{Span, subtrees};

/// The book writes both mechanisms alike, so a program has only one.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Exceptions {
    /// `handle v` binds `v` to a new exception.
    Static,
    /// `mkexception` makes an exception, and the latest `handle` of it that is still running gets it.
    Dynamic,
}

fn variable(purpose: &str) -> Term {
    Term::variable(&hidden(purpose))
}

fn bind(name: Name, value: Term, body: Term) -> Term {
    Form::LetValue(vec![(name, value)], body).into()
}

fn then(first: Term, second: Term) -> Term {
    Form::Sequence(first, second).into()
}

fn install(handler: Term) -> Term {
    Operation::Update.of("handle", [variable("excphandler"), handler])
}

fn installed() -> Term {
    Operation::Fetch.of("raise", [variable("excphandler")])
}

impl Exceptions {
    /// Dynamic in a program that has `mkexception`, and otherwise static.
    pub fn of(program: &Expression) -> Self {
        let makes_one = |e: Expression| matches!(e.form(), Exp::Keyword(Keyword::MkException));
        if subtrees(program).any(makes_one) { Self::Dynamic } else { Self::Static }
    }

    /// let excphandler ≡ mkref λx. error in `program`
    pub fn around(self, program: Term) -> Term {
        if self == Self::Static {
            return program;
        }
        let last =
            Term::lambda(&hidden("raised"), Form::Error("unhandled-exception".into()).into());
        bind(hidden("excphandler"), Operation::NewCell.of("raise", [last.builtin()]), program)
    }

    pub fn raise(self, exception: Term) -> Term {
        let span = exception.span();
        let expect = |kind| Operation::Expect(kind).of("raise", [exception]).at(span);
        match self {
            // raise e = e ⟨⟩
            Self::Static => expect(Kind::Procedure).apply(skip()),
            // raise e = (val excphandler) e
            Self::Dynamic => {
                let call = installed().apply(variable("raised")).at(span);
                bind(hidden("raised"), expect(Kind::Cell), call)
            }
        }
    }

    pub fn handle(self, v: &Name, handler: Term, body: Term, span: Option<Span>) -> Term {
        let leave = |value| Term::new(Form::Jump(variable("handled"), value));
        let guarded = |body| Term::new(Form::Label(hidden("caught"), body));
        let whole = match self {
            // handle v with e in e′ = callcc λk. let v ≡ λ⟨⟩. throw k e in e′
            Self::Static => {
                let exception = Term::escape(&hidden("caught"));
                then(guarded(bind(v.clone(), exception, leave(body))), handler)
            }
            // The new handler jumps out if it is given v, and otherwise asks the old one.
            Self::Dynamic => {
                let is_v =
                    Operation::Same(Kind::Cell).of("handle", [variable("raised"), variable("v")]);
                let jump = Form::Jump(variable("caught"), skip()).into();
                let choice = Form::If(is_v, jump, variable("old").apply(variable("raised")));
                let new = Term::lambda(&hidden("raised"), choice.into()).builtin();
                let restoring = |e| then(install(variable("old")), e);
                let run = bind(hidden("result"), body, restoring(leave(variable("result"))));
                let whole = then(guarded(then(install(new), run)), restoring(handler));
                let exception = Term::variable(v).at(span);
                let exception = Operation::Expect(Kind::Cell).of("handle", [exception]).at(span);
                bind(hidden("v"), exception, bind(hidden("old"), installed(), whole))
            }
        };
        Form::Label(hidden("handled"), whole).into()
    }
}

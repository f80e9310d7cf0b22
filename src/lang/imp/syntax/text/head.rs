//! Commands whose last body is still to come, and the words that can end that body.

use super::body::Claim;
use super::parser::Parser;
use super::token::{Closer, Kind};
use crate::lang::imp::build::{assign, int, sequence, skip, var};
use crate::lang::imp::{Assertion, Clauses, Comm, Command, Expression, Procedure};
use crate::store::Name;
use crate::syntax::Span;

/// A command without its last body.
pub(crate) enum Head {
    While(Assertion, Clauses),
    For(Name, [Expression; 2], Clauses),
    /// C's `for (c; b; d)`
    Counting(Command, Assertion, Command, Clauses),
    Then(Assertion),
    Else(Assertion, Command),
    NewVar(Name, Expression),
    /// `let x := p in`, with an unused name to hold the value of p
    NewTruth(Name, Assertion, Name),
    NewArray(Name, [Expression; 2], Expression),
    Handler(Option<Name>, Command),
    Critical,
    Await(Assertion),
    Channel(Name),
    Procedure(Box<Procedure>),
}

impl Head {
    fn with(self, body: Command, span: Span) -> Comm {
        match self {
            Self::While(b, clauses) => Comm::While(b, clauses.around(body)),
            Self::For(i, [first, last], clauses) => Comm::For(i, first, last, clauses.around(body)),
            Self::Counting(start, b, step, clauses) => {
                let turn = clauses.around(sequence([body, step]).at(span));
                Comm::Sequence(vec![start, Command::new(Comm::While(b, turn)).at(span)])
            }
            Self::Then(b) => {
                let nothing = Command::new(Comm::Skip).at(body.span());
                Comm::If(b, body, nothing)
            }
            Self::Else(b, c) => Comm::If(b, c, body),
            Self::NewVar(x, e) => Comm::NewVar(x, e, body),
            Self::NewTruth(x, p, t) => {
                let [yes, no] = [1, 0].map(|n| assign(&t, n));
                let steps = [Comm::If(p, yes, no), Comm::NewVar(x, var(&t), body)];
                Comm::NewVar(t, int(0), sequence(steps.map(|step| Command::new(step).at(span))))
            }
            Self::NewArray(array, [first, last], e) => Comm::NewArray(array, first, last, e, body),
            Self::Handler(label, c) => Comm::Catch(label, c, body),
            Self::Critical => Comm::Critical(body),
            Self::Await(b) => Comm::Await(b, body),
            Self::Channel(h) => Comm::Channel(h, body),
            Self::Procedure(head) => Comm::Procedures(vec![Procedure { body, ..*head }], skip()),
        }
    }
}

/// A head, from its `first` token to its `last`.
pub(crate) struct Opened {
    pub head: Head,
    pub first: usize,
    pub last: usize,
    /// Whether it may be in the closed style, which a head in C's style may not.
    pub closable: bool,
    /// The `else` that it has taken.
    pub claim: Option<Claim>,
    /// The arms of a conditional that are over, each with the `elif` after it.
    pub arms: Vec<(Assertion, Command, Span)>,
    /// How many variables had been declared before it.
    pub declared: usize,
}

impl Opened {
    pub fn takes(&self, word: Kind) -> bool {
        let is_loop = matches!(self.head, Head::While(..) | Head::For(..) | Head::Counting(..));
        let is_conditional = matches!(self.head, Head::Then(_) | Head::Else(..));
        match word {
            Kind::Else | Kind::Elif => matches!(self.head, Head::Then(_)),
            _ if !self.closable => false,
            Kind::Closer(Closer::End) => true,
            Kind::Closer(Closer::Fi) => is_conditional,
            Kind::EndIf => is_conditional || matches!(self.head, Head::Handler(..)),
            Kind::Closer(Closer::Od) | Kind::Done => is_loop,
            _ => false,
        }
    }

    /// The whole command, whose text is `span`.
    pub fn with(self, body: Command, span: Span) -> Command {
        let mut whole = self.head.with(body, span);
        for (b, c, elif) in self.arms.into_iter().rev() {
            whole = Comm::If(b, c, Command::new(whole).at(elif.to(span)));
        }
        Command::new(whole).at(span)
    }
}

impl Parser<'_> {
    /// The head that has just been read from the token `first`.
    pub fn opened(&self, head: Head, first: usize, closable: bool) -> Opened {
        let (last, declared) = (self.next - 1, self.declared.len());
        Opened { head, first, last, closable, claim: None, arms: Vec::new(), declared }
    }
}

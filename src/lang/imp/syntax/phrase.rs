//! A phrase of any sort and its parts, for the questions that need no semantics.

use crate::lang::imp::{Assertion, BoolExp, Comm, Command, Communication, Expression, IntExp};
use crate::syntax::{MAX_NESTING, Problem, Span, SyntaxError};

#[derive(Clone, Copy)]
pub(crate) enum Phrase<'a> {
    Int(&'a Expression),
    Bool(&'a Assertion),
    Comm(&'a Command),
}

impl<'a> Phrase<'a> {
    pub(crate) fn span(self) -> Option<Span> {
        match self {
            Self::Int(e) => e.span(),
            Self::Bool(p) => p.span(),
            Self::Comm(c) => c.span(),
        }
    }

    /// The phrase and all that it contains, in the order of the text, each with its depth from 1.
    pub(crate) fn walk(self) -> impl Iterator<Item = (Self, usize)> {
        let mut pending = vec![(self, 1)];
        std::iter::from_fn(move || {
            let (phrase, depth) = pending.pop()?;
            let first = pending.len();
            phrase.each_part(&mut |part| pending.push((part, depth + 1)));
            pending[first..].reverse();
            Some((phrase, depth))
        })
    }

    /// The height of the tree. Meanings are closures nested as deeply, so it has a limit.
    pub(crate) fn height(self) -> Result<usize, SyntaxError> {
        self.walk().try_fold(0, |height, (phrase, depth)| match depth {
            ..=MAX_NESTING => Ok(depth.max(height)),
            _ => Err(SyntaxError::new(phrase.span(), Problem::TooDeep)),
        })
    }

    fn each_part(self, visit: &mut impl FnMut(Self)) {
        use Phrase::{Bool, Comm as Cmd, Int};
        let sent = |offer: &'a Communication| match offer {
            Communication::Send(_, e) => Some(Int(e)),
            Communication::Receive(..) => None,
        };
        let mut parts = |parts: &[Self]| parts.iter().copied().for_each(&mut *visit);
        match self {
            Int(e) => match e.form() {
                IntExp::Constant(_) | IntExp::Variable(_) | IntExp::Bound(..) => {}
                IntExp::Negate(e) | IntExp::Element(_, e) => parts(&[Int(e)]),
                IntExp::Binary(_, e, f) => parts(&[Int(e), Int(f)]),
            },
            Bool(p) => match p.form() {
                BoolExp::Constant(_) => {}
                BoolExp::Compare(_, e, f) => parts(&[Int(e), Int(f)]),
                BoolExp::Not(p) => parts(&[Bool(p)]),
                BoolExp::Connect(_, p, q) => parts(&[Bool(p), Bool(q)]),
                BoolExp::Quantify(_, _, a, b, p) => parts(&[Int(a), Int(b), Bool(p)]),
            },
            Cmd(c) => match c.form() {
                Comm::Skip | Comm::Fail(_) | Comm::Read(_) => {}
                Comm::Assign(_, e) | Comm::Write(e) => parts(&[Int(e)]),
                Comm::AssignAll(pairs) => pairs.iter().for_each(|(_, e)| parts(&[Int(e)])),
                Comm::Update(_, i, e) => parts(&[Int(i), Int(e)]),
                Comm::Sequence(all) | Comm::Parallel(all) => {
                    all.iter().for_each(|c| parts(&[Cmd(c)]))
                }
                Comm::If(b, c, d) => parts(&[Bool(b), Cmd(c), Cmd(d)]),
                Comm::While(b, c) | Comm::Await(b, c) => parts(&[Bool(b), Cmd(c)]),
                Comm::Repeat(c, b) => parts(&[Cmd(c), Bool(b)]),
                Comm::For(_, a, b, c) => parts(&[Int(a), Int(b), Cmd(c)]),
                Comm::NewVar(_, e, c) => parts(&[Int(e), Cmd(c)]),
                Comm::NewArray(_, a, b, e, c) => parts(&[Int(a), Int(b), Int(e), Cmd(c)]),
                Comm::Catch(_, c, d) => parts(&[Cmd(c), Cmd(d)]),
                Comm::Alternative(arms) | Comm::Repetition(arms) => {
                    arms.iter().for_each(|(b, c)| parts(&[Bool(b), Cmd(c)]));
                }
                Comm::Critical(c) | Comm::Channel(_, c) => parts(&[Cmd(c)]),
                Comm::Communicate(offer) => parts(sent(offer).as_slice()),
                Comm::Select(arms) => arms.iter().for_each(|(offer, c)| {
                    parts(sent(offer).as_slice());
                    parts(&[Cmd(c)]);
                }),
            },
        }
    }
}

impl Command {
    /// The number of nodes in the tree: commands, assertions and expressions.
    pub fn size(&self) -> usize {
        Phrase::Comm(self).walk().count()
    }
}

//! A phrase of any sort, and the one table of its children, by which every walk goes.

use smallvec::SmallVec;

use super::ast::{Assertion, BoolExp, Comm, Command, Communication, Expression, IntExp};
use super::clauses::{Clauses, Measure};
use super::form::{FormMut, Itself};
use super::procedure::{Argument, Call, Procedure};
use crate::store::{Name, Operator};
use crate::syntax::{Span, SyntaxError, check_nesting};

#[derive(Clone, Copy)]
pub(crate) enum Phrase<'a> {
    Int(&'a Expression),
    Bool(&'a Assertion),
    Comm(&'a Command),
}

/// A phrase to change. The other owners of a shared node do not see the change.
pub(crate) enum PhraseMut<'a> {
    Int(&'a mut Expression),
    Bool(&'a mut Assertion),
    Comm(&'a mut Command),
}

/// A phrase to keep.
#[derive(Clone)]
pub(crate) enum Part {
    Int(Expression),
    Bool(Assertion),
    Comm(Command),
}

/// What a name stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Use {
    Number,
    Array,
}

/// What stands just below the root of a phrase. Labels, channels and procedures are not in the state,
/// and are left out. So are parameters.
pub(crate) enum Child<N, P> {
    /// An occurrence of a variable or an array.
    Name(N, Use),
    /// A name that is bound in the last child. It is the first.
    Binder(N, Use),
    Part(P),
}

/// The same table serves to look at a phrase and to change it.
macro_rules! children {
    ($Root:ident of $Phrase:ident, $form:ident, $unbox:ident, $Name:ty) => {
        impl<'a> $Root<'a> {
            /// The children, in the order of the text.
            pub(crate) fn children(self) -> SmallVec<[Child<$Name, $Phrase<'a>>; 5]> {
                let (int, test) =
                    (|e| Child::Part($Phrase::Int(e)), |b| Child::Part($Phrase::Bool(b)));
                let (comm, bound) =
                    (|c| Child::Part($Phrase::Comm(c)), |x| Child::Binder(x, Use::Number));
                let (var, array) =
                    (|x| Child::Name(x, Use::Number), |a| Child::Name(a, Use::Array));
                let mut all = SmallVec::new();
                match self {
                    Self::Int(e) => match e.$form() {
                        IntExp::Constant(_) => {}
                        IntExp::Variable(x) => all.push(var(x)),
                        IntExp::Negate(e) => all.push(int(e)),
                        IntExp::Binary(_, e, f) => all.extend([int(e), int(f)]),
                        IntExp::Element(a, e) => all.extend([array(a), int(e)]),
                        IntExp::Bound(_, a) => all.push(array(a)),
                    },
                    Self::Bool(p) => match p.$form() {
                        BoolExp::Constant(_) => {}
                        BoolExp::Compare(_, e, f) => all.extend([int(e), int(f)]),
                        BoolExp::Not(p) => all.push(test(p)),
                        BoolExp::Connect(_, p, q) => all.extend([test(p), test(q)]),
                        BoolExp::Quantify(_, i, a, b, p) => {
                            all.extend([bound(i), int(a), int(b), test(p)])
                        }
                    },
                    Self::Comm(c) => match c.$form() {
                        Comm::Skip | Comm::Fail(_) => {}
                        Comm::Assign(x, e) => all.extend([var(x), int(e)]),
                        Comm::AssignAll(pairs) => {
                            for (x, e) in pairs {
                                all.extend([var(x), int(e)])
                            }
                        }
                        Comm::Update(a, i, e) => all.extend([array(a), int(i), int(e)]),
                        Comm::AssignArray(a, elements) => {
                            all.push(array(a));
                            all.extend(elements.into_iter().map(int))
                        }
                        Comm::Sequence(list) | Comm::Parallel(list) => {
                            for c in list {
                                all.push(comm(c))
                            }
                        }
                        Comm::If(b, c, d) => all.extend([test(b), comm(c), comm(d)]),
                        Comm::While(b, c) | Comm::Await(b, c) => all.extend([test(b), comm(c)]),
                        Comm::Repeat(c, b) => all.extend([comm(c), test(b)]),
                        Comm::For(i, a, b, c) => all.extend([bound(i), int(a), int(b), comm(c)]),
                        Comm::NewVar(x, e, c) => all.extend([bound(x), int(e), comm(c)]),
                        Comm::NewArray(name, a, b, e, c) => all.extend([
                            Child::Binder(name, Use::Array),
                            int(a),
                            int(b),
                            int(e),
                            comm(c),
                        ]),
                        Comm::Catch(_, c, d) => all.extend([comm(c), comm(d)]),
                        Comm::Write(e) | Comm::Communicate(Communication::Send(_, e)) => {
                            all.push(int(e))
                        }
                        Comm::Read(x) | Comm::Communicate(Communication::Receive(_, x)) => {
                            all.push(var(x))
                        }
                        Comm::Alternative(arms) | Comm::Repetition(arms) => {
                            for (b, c) in arms {
                                all.extend([test(b), comm(c)])
                            }
                        }
                        Comm::Critical(c) | Comm::Channel(_, c) => all.push(comm(c)),
                        Comm::Assert(p) | Comm::Assume(p) | Comm::Annotation(p) => {
                            all.push(test(p))
                        }
                        Comm::Annotated(Clauses { invariants, variant }, c) => {
                            all.extend(invariants.into_iter().map(test));
                            for Measure { cases, otherwise } in variant {
                                for (p, e) in cases {
                                    all.extend([test(p), int(e)])
                                }
                                all.push(int(otherwise))
                            }
                            all.push(comm(c))
                        }
                        Comm::Procedures(procedures, c) => {
                            for Procedure { body, .. } in procedures {
                                all.push(comm(body))
                            }
                            all.push(comm(c))
                        }
                        Comm::Call(call) => {
                            let Call { arguments, results, target, .. } = call.$unbox();
                            all.extend(target.into_iter().map(var));
                            all.extend(arguments.into_iter().map(|argument| match argument {
                                Argument::Number(e) => int(e),
                                Argument::Array(a) => array(a),
                            }));
                            all.extend(results.into_iter().map(|(x, how)| Child::Name(x, *how)))
                        }
                        Comm::Return(e) => all.extend(e.into_iter().map(int)),
                        Comm::Select(arms) => {
                            for (offer, c) in arms {
                                match offer {
                                    Communication::Send(_, e) => all.extend([int(e), comm(c)]),
                                    Communication::Receive(_, x) => all.extend([var(x), comm(c)]),
                                }
                            }
                        }
                    },
                }
                all
            }

            /// The children that are phrases.
            #[allow(dead_code, reason = "a form's parts are asked for with their names")]
            pub(crate) fn parts(self) -> impl DoubleEndedIterator<Item = $Phrase<'a>> {
                let part = |child| if let Child::Part(part) = child { Some(part) } else { None };
                self.children().into_iter().filter_map(part)
            }
        }
    };
}

children!(Phrase of Phrase, form, as_ref, &'a Name);
children!(PhraseMut of PhraseMut, form_mut, as_mut, &'a mut Name);
children!(FormMut of PhraseMut, itself, as_mut, &'a mut Name);

impl From<Phrase<'_>> for Part {
    fn from(phrase: Phrase) -> Self {
        match phrase {
            Phrase::Int(e) => Self::Int(e.clone()),
            Phrase::Bool(p) => Self::Bool(p.clone()),
            Phrase::Comm(c) => Self::Comm(c.clone()),
        }
    }
}

impl Part {
    pub fn phrase(&self) -> Phrase<'_> {
        match self {
            Self::Int(e) => Phrase::Int(e),
            Self::Bool(p) => Phrase::Bool(p),
            Self::Comm(c) => Phrase::Comm(c),
        }
    }

    pub fn phrase_mut(&mut self) -> PhraseMut<'_> {
        match self {
            Self::Int(e) => PhraseMut::Int(e),
            Self::Bool(p) => PhraseMut::Bool(p),
            Self::Comm(c) => PhraseMut::Comm(c),
        }
    }
}

impl PhraseMut<'_> {
    pub fn phrase(&self) -> Phrase<'_> {
        match self {
            Self::Int(e) => Phrase::Int(e),
            Self::Bool(p) => Phrase::Bool(p),
            Self::Comm(c) => Phrase::Comm(c),
        }
    }
}

impl<'a> Phrase<'a> {
    /// The variables and arrays that its root names or binds.
    pub fn names(self) -> impl Iterator<Item = (&'a Name, Use)> {
        self.children().into_iter().filter_map(|child| match child {
            Child::Name(x, how) | Child::Binder(x, how) => Some((x, how)),
            Child::Part(_) => None,
        })
    }

    /// The arithmetic operator at its root.
    pub fn operator(self) -> Option<Operator> {
        let Self::Int(e) = self else { return None };
        if let IntExp::Binary(operator, ..) = e.form() { Some(*operator) } else { None }
    }

    pub fn span(self) -> Option<Span> {
        match self {
            Self::Int(e) => e.span(),
            Self::Bool(p) => p.span(),
            Self::Comm(c) => c.span(),
        }
    }

    /// The phrase and all that it contains, in the order of the text, each with its depth from 1.
    pub fn walk(self) -> impl Iterator<Item = (Self, usize)> {
        let mut pending = vec![(self, 1)];
        std::iter::from_fn(move || {
            let (phrase, depth) = pending.pop()?;
            pending.extend(phrase.parts().rev().map(|part| (part, depth + 1)));
            Some((phrase, depth))
        })
    }

    /// The height of the tree. Meanings are closures nested as deeply, so it has a limit.
    pub fn height(self) -> Result<usize, SyntaxError> {
        self.walk().try_fold(0, |height, (phrase, depth)| {
            check_nesting(depth, phrase.span()).map(|()| depth.max(height))
        })
    }
}

impl Command {
    /// The number of nodes in the tree: commands, assertions and expressions.
    pub fn size(&self) -> usize {
        Phrase::Comm(self).walk().count()
    }

    /// Whether it has no guarded command, `∥`, critical region or channel, and so one execution.
    pub fn is_deterministic(&self) -> bool {
        use Comm::*;
        !self.commands().any(|c| match c.form() {
            Alternative(_) | Repetition(_) | Parallel(_) | Critical(_) | Await(..) => true,
            form => matches!(form, Channel(..) | Communicate(_) | Select(_)),
        })
    }

    /// Its first read or write.
    pub(crate) fn first_event(&self) -> Option<&Self> {
        self.commands().find(|c| matches!(c.form(), Comm::Read(_) | Comm::Write(_)))
    }

    /// The command and all the commands in it, in the order of the text.
    pub(crate) fn commands(&self) -> impl Iterator<Item = &Self> {
        let command = |(phrase, _)| if let Phrase::Comm(c) = phrase { Some(c) } else { None };
        Phrase::Comm(self).walk().filter_map(command)
    }
}

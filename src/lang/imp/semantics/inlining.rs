//! The copy rule: a call means the body of its procedure, with names that the call does not have.
//!
//! The transition semantics takes it a call at a time. Without recursion, it removes all procedures.

use std::collections::BTreeMap;

use indexmap::IndexSet;

use super::linking::{Linked, rename_all};
use crate::domain::deeper;
use crate::lang::imp::build::{assign, element, for_do, int, newvar, sequence, skip, update, var};
use crate::lang::imp::syntax::procedure::{Argument, Sorted};
use crate::lang::imp::syntax::{Phrase, PhraseMut, Use};
use crate::lang::imp::{Bound, Call, Comm, Command, IntExp};
use crate::store::Name;
use crate::syntax::{Parsed, Problem, Span, SyntaxError, check_nesting};

/// A copy of a procedure, for one call.
pub(super) struct Copied {
    /// Each variable of the procedure, and what the call passes for it.
    pub locals: Vec<(Sorted, Option<Argument>)>,
    /// The body, and then the assignments that copy numbers back.
    pub body: Command,
    /// Each array of the caller that is copied back, and the local that it is copied from.
    pub arrays: Vec<(Name, Name)>,
}

/// What a program without procedures is wanted for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Aim {
    /// To be run, at any depth and on any integers.
    Run,
    /// To be reasoned about in the limit, on unbounded integers, if the copies have at most so many nodes.
    Proof(u64),
}

impl Linked {
    pub(super) fn copy(&self, call: &Call) -> Copied {
        let routine = &self.routines[&call.procedure];
        let mentioned = Command::new(Comm::Call(call.clone().into())).free_variables();
        let new = |x: &Name| (x.clone(), self.names.unlike(x, |y| !mentioned.contains(y)));
        let (new, mut body) =
            (BTreeMap::from_iter(mentioned.iter().map(new)), routine.body.clone());
        rename_all(PhraseMut::Comm(&mut body), &new);
        let own = routine.locals.iter().map(|(x, how)| (new.get(x).unwrap_or(x).clone(), *how));
        let (mut steps, mut arrays) = (vec![body], Vec::new());
        for ((x, how), (local, _)) in call.outputs().zip(own.clone().skip(call.arguments.len())) {
            match how {
                Use::Number => steps.push(assign(x, var(local))),
                Use::Array => arrays.push((x, local)),
            }
        }
        let inputs = call.inputs().map(Some).chain(std::iter::repeat(None));
        Copied { locals: own.zip(inputs).collect(), body: sequence(steps), arrays }
    }

    /// `c`, which is the program or a part of a body, with a copy in the place of each call.
    pub(crate) fn inline(&self, c: &Command, aim: Aim) -> Parsed<Command> {
        let room = if let Aim::Proof(most) = aim { most } else { 1_000_000 };
        let mut whole = c.clone();
        Inliner { linked: self, aim, room, pending: IndexSet::new() }.rewrite(&mut whole, 1)?;
        Phrase::Comm(&whole).height().map(|_| whole)
    }
}

impl Command {
    /// The same meaning without procedures, unless one calls itself or the copies are too many.
    pub(crate) fn inlined(&self, aim: Aim) -> Parsed<Self> {
        fn rewrite(c: &mut Command, aim: Aim) -> Parsed<()> {
            if let Comm::Procedures(procedures, program) = c.form() {
                let linked = Linked::new(procedures, program)?;
                return linked.inline(&linked.program, aim).map(|plain| *c = plain);
            }
            PhraseMut::Comm(c).parts().try_for_each(|part| match part {
                PhraseMut::Comm(c) => deeper(|| rewrite(c, aim)),
                _ => Ok(()),
            })
        }
        let mut whole = self.clone();
        if self.commands().any(|c| matches!(c.form(), Comm::Procedures(..))) {
            rewrite(&mut whole, aim)?;
        }
        Ok(whole)
    }
}

struct Inliner<'a> {
    linked: &'a Linked,
    aim: Aim,
    /// The nodes that may still be copied.
    room: u64,
    /// The procedures whose copies the command in hand is in.
    pending: IndexSet<Name>,
}

fn unsupported<T>(span: Option<Span>, construct: &'static str) -> Parsed<T> {
    Err(SyntaxError::new(span, Problem::Unsupported { construct }))
}

impl Inliner<'_> {
    fn rewrite(&mut self, c: &mut Command, level: usize) -> Parsed<()> {
        let span = c.span();
        check_nesting(level, span)?;
        if let Comm::Call(call) = c.form() {
            return self.call(call, span, level).map(|copy| *c = copy);
        }
        PhraseMut::Comm(c).parts().try_for_each(|part| match part {
            PhraseMut::Comm(c) => deeper(|| self.rewrite(c, level + 1)),
            _ => Ok(()),
        })
    }

    /// newvar x := e in … newvar y := 0 in … (body; results := …)
    fn call(&mut self, call: &Call, span: Option<Span>, level: usize) -> Parsed<Command> {
        let linked = self.linked;
        let routine = &linked.routines[&call.procedure];
        if !self.pending.insert(call.procedure.clone()) {
            return unsupported(span, "a recursive procedure");
        }
        match self.room.checked_sub(routine.size + 8 * routine.locals.len() as u64 + 8) {
            Some(room) => self.room = room,
            None => return unsupported(span, "so many calls of procedures"),
        }
        let Copied { mut locals, mut body, arrays } = linked.copy(call);
        // An array that nothing else can see or change meanwhile needs no copy.
        let mut aliases = BTreeMap::new();
        for (k, (((x, _), input), (own, _))) in locals.iter().zip(&routine.locals).enumerate() {
            let Some(Argument::Array(array)) = input else { continue };
            let is_private = !linked.is_parallel && !linked.shared.contains(array);
            let is_result = k >= call.arguments.len();
            let stays = !routine.assigned.contains(own) && arrays.iter().all(|(a, _)| a != array);
            if is_private && if is_result { !linked.may_abort } else { stays } {
                aliases.insert(x.clone(), array.clone());
            } else if is_result || linked.is_parallel || self.aim == Aim::Run {
                // A loop can copy one, but has approximants and steps of its own.
                return unsupported(span, "the copying of an array for a call");
            }
        }
        locals.retain(|((x, _), _)| !aliases.contains_key(x));
        rename_all(PhraseMut::Comm(&mut body), &aliases);
        deeper(|| self.rewrite(&mut body, level + 1 + locals.len()))?;
        if self.aim == Aim::Run {
            // A loop that is ⊥ just where the depth does not allow so many pending calls.
            let turns = for_do("pending", 2, int(self.pending.len()), skip());
            body = sequence([turns, body]);
        }
        self.pending.pop();
        let declare = |body, ((x, how), input): (Sorted, _)| match (how, input) {
            (_, Some(Argument::Number(e))) => newvar(x, e, body),
            (Use::Number, _) => newvar(x, 0, body),
            (Use::Array, Some(Argument::Array(array))) => {
                let end = |bound| IntExp::Bound(bound, array.clone()).into();
                let (range, i) = (|| [Bound::Lower, Bound::Upper].map(end), &linked.spare);
                let ([a, b], [first, last]) = (range(), range());
                let copy = for_do(i, first, last, update(&x, var(i), element(&array, var(i))));
                Comm::NewArray(x, a, b, int(0), sequence([copy, body])).into()
            }
            (Use::Array, None) => new_empty_array(x, body),
        };
        Ok(locals.into_iter().rfold(body, declare).at(span))
    }
}

/// Declares an array that is as one that is not set, whatever the integers are.
pub(crate) fn new_empty_array(array: Name, body: Command) -> Command {
    let empty = Comm::AssignArray(array.clone(), Vec::new()).into();
    Comm::NewArray(array, int(1), int(0), int(0), sequence([empty, body])).into()
}

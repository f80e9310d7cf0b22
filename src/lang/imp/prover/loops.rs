//! One turn of a loop, and the variables on which its end depends.

use std::collections::{BTreeSet, VecDeque};

use rustc_hash::FxHashMap;

use super::abstraction::{CELLS, Footprint};
use crate::lang::imp::build::{fail, if_then_else, seq, skip};
use crate::lang::imp::semantics::desugar::desugar_for;
use crate::lang::imp::semantics::fold::last_value;
use crate::lang::imp::syntax::{Phrase, Use};
use crate::lang::imp::{Arithmetic, Assertion, Comm, Command, IntExp};
use crate::store::{Integers, Name};

/// The most variables that are followed, and the most arrays whose cells are.
const MOST_VARIABLES: usize = 24;
const MOST_WRITTEN_ARRAYS: usize = 2;

/// A loop's test, and one turn from its head as a command that fails where the loop ends.
pub(super) fn one_turn(looping: &Command) -> Option<(Assertion, Command)> {
    let (test, turn) = match looping.form() {
        Comm::While(b, c) => (b.clone(), if_then_else(b.clone(), c.clone(), fail())),
        Comm::Repeat(c, b) => (b.clone(), seq(c.clone(), if_then_else(b.clone(), fail(), skip()))),
        Comm::For(i, a, b, c) => {
            return desugar_for(i, [a, b], c, None, Integers::Unbounded)
                .commands()
                .find_map(one_turn);
        }
        _ => return None,
    };
    Some((test, turn))
}

/// What is worth following in a turn.
pub(crate) struct Slice {
    pub footprint: Footprint,
    /// The turn also changes something that is not followed.
    pub is_partial: bool,
}

#[derive(Clone, PartialEq, Eq, Hash)]
enum Node {
    Phrase(usize),
    Name(Name, Use),
}

/// The variables and arrays that can decide whether a turn fails, reads or writes, nearest first.
pub(crate) fn slice(turn: &Command, arithmetic: Arithmetic) -> Slice {
    // A phrase depends on the one around it, on its expressions and on the names that it reads. A
    // name depends on the phrases that set it.
    let mut needs = FxHashMap::<Node, Vec<Node>>::default();
    let (mut around, mut pending) = (Vec::new(), VecDeque::new());
    let (mut written, mut declared) = (BTreeSet::new(), BTreeSet::new());
    for (position, (phrase, depth)) in Phrase::Comm(turn).walk().enumerate() {
        let here = Node::Phrase(position);
        let mut link =
            |from: &Node, to: &Node| needs.entry(from.clone()).or_default().push(to.clone());
        around.truncate(depth - 1);
        if let Some(outer) = around.last() {
            link(&here, outer);
            if !matches!(phrase, Phrase::Comm(_)) {
                link(outer, &here);
            }
        }
        around.push(here.clone());
        for (x, how) in phrase.names().filter(|_| !matches!(phrase, Phrase::Bool(_))) {
            let name = Node::Name(x.clone(), how);
            if let Phrase::Comm(_) = phrase { link(&name, &here) } else { link(&here, &name) }
        }
        match phrase {
            Phrase::Int(e) => {
                if let IntExp::Binary(operator, _, divisor) = e.form()
                    && arithmetic.may_abort(*operator)
                    && !matches!(divisor.form(), IntExp::Constant(n) if !n.is_zero())
                {
                    pending.push_back(here);
                }
            }
            Phrase::Bool(_) => {}
            Phrase::Comm(c) => match c.form() {
                Comm::For(i, ..) => {
                    link(&here, &Node::Name(i.clone(), Use::Number));
                    link(&here, &Node::Name(last_value(i), Use::Number));
                }
                Comm::Update(array, ..) => _ = written.insert(array),
                Comm::NewArray(array, ..) => _ = declared.insert(array),
                Comm::Fail(_) | Comm::Read(_) | Comm::Write(_) => pending.push_back(here),
                Comm::Assert(_) | Comm::Assume(_) => pending.push_back(here),
                _ => {}
            },
        }
    }
    let (mut footprint, mut arrays) = (Footprint::default(), Vec::new());
    while let Some(node) = pending.pop_front() {
        pending.extend(needs.remove(&node).unwrap_or_default());
        let Node::Name(x, how) = node else { continue };
        let names = if how == Use::Number { &mut footprint.variables } else { &mut arrays };
        if names.len() < MOST_VARIABLES && !names.contains(&x) {
            names.push(x);
        }
    }
    let mut cells = (0..MOST_WRITTEN_ARRAYS).map(|k| footprint.variables.len() + k * CELLS);
    let followed =
        arrays.into_iter().filter(|array| !declared.contains(array)).filter_map(|array| {
            let first = if written.contains(&array) { Some(cells.next()?) } else { None };
            Some((array, first))
        });
    footprint.arrays = followed.collect();
    Slice { footprint, is_partial: needs.keys().any(|node| !matches!(node, Node::Phrase(_))) }
}

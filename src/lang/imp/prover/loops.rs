//! The loops of a command, and the variables on which their ends depend.

use std::collections::{BTreeSet, VecDeque};

use rustc_hash::FxHashMap;

use super::abstraction::{CELLS, Layout};
use crate::lang::imp::build::{assign, fail, if_then_else, seq, skip, var};
use crate::lang::imp::semantics::arithmetic::ZeroDivisor;
use crate::lang::imp::syntax::phrase::Phrase;
use crate::lang::imp::{Arithmetic, Assertion, Comm, Command, IntExp};
use crate::store::{Name, Operator};

/// The most variables that are followed, and the most arrays whose cells are.
const MOST_VARIABLES: usize = 24;
const MOST_WRITTEN_ARRAYS: usize = 2;

/// The loops, in the order in which the fold completes them. A command with choice or concurrency
/// has none to prove, since more than a loop's own body decides how it goes on.
pub(crate) fn loops(command: &Command) -> Vec<Command> {
    let (mut done, mut open) = (Vec::new(), Vec::<(Command, usize)>::new());
    for (phrase, depth) in Phrase::Comm(command).walk() {
        while let Some((finished, _)) = open.pop_if(|(_, outer)| *outer >= depth) {
            done.push(finished);
        }
        let Phrase::Comm(c) = phrase else { continue };
        match c.form() {
            Comm::While(..) | Comm::Repeat(..) | Comm::For(..) => open.push((c.clone(), depth)),
            Comm::Alternative(_) | Comm::Repetition(_) | Comm::Parallel(_) => return Vec::new(),
            Comm::Critical(_) | Comm::Await(..) | Comm::Channel(..) => return Vec::new(),
            Comm::Communicate(_) | Comm::Select(_) => return Vec::new(),
            _ => {}
        }
    }
    done.extend(open.into_iter().rev().map(|(c, _)| c));
    done
}

/// The name under which the fold keeps the last value of a `for` loop's variable.
fn last_of(i: &Name) -> Name {
    format!("{i}.last").into()
}

/// A loop's test, and one turn from its head as a command that fails where the loop ends.
pub(crate) fn one_turn(looping: &Command) -> Option<(Assertion, Command)> {
    let (test, turn) = match looping.form() {
        Comm::While(b, c) => (b.clone(), if_then_else(b.clone(), c.clone(), fail())),
        Comm::Repeat(c, b) => (b.clone(), seq(c.clone(), if_then_else(b.clone(), fail(), skip()))),
        Comm::For(i, _, _, c) => {
            let b = var(i).at_most(var(last_of(i)));
            (b.clone(), if_then_else(b, seq(c.clone(), assign(i, var(i) + 1)), fail()))
        }
        _ => return None,
    };
    Some((test, turn))
}

/// What is worth following in a turn.
pub(crate) struct Slice {
    pub layout: Layout,
    /// The turn also changes something that is not followed.
    pub is_partial: bool,
}

#[derive(Clone, PartialEq, Eq, Hash)]
enum Node {
    Phrase(usize),
    Variable(Name),
    Array(Name),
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
        let variable = |x: &Name| Node::Variable(x.clone());
        match phrase {
            Phrase::Int(e) => match e.form() {
                IntExp::Variable(x) => link(&here, &variable(x)),
                IntExp::Element(array, _) | IntExp::Bound(_, array) => {
                    link(&here, &Node::Array(array.clone()))
                }
                IntExp::Binary(Operator::Divide | Operator::Remainder, _, divisor)
                    if arithmetic.zero_divisor == ZeroDivisor::Aborts
                        && !matches!(divisor.form(), IntExp::Constant(n) if !n.is_zero()) =>
                {
                    pending.push_back(here);
                }
                _ => {}
            },
            Phrase::Bool(_) => {}
            Phrase::Comm(c) => match c.form() {
                Comm::Assign(x, _) | Comm::NewVar(x, ..) => link(&variable(x), &here),
                Comm::AssignAll(pairs) => pairs.iter().for_each(|(x, _)| link(&variable(x), &here)),
                Comm::For(i, ..) => {
                    link(&variable(i), &here);
                    link(&here, &variable(i));
                    link(&here, &variable(&last_of(i)));
                }
                Comm::Update(array, ..) => {
                    link(&Node::Array(array.clone()), &here);
                    written.insert(array);
                }
                Comm::NewArray(array, ..) => _ = declared.insert(array),
                Comm::Fail(_) | Comm::Read(_) | Comm::Write(_) => pending.push_back(here),
                _ => {}
            },
        }
    }
    let (mut layout, mut arrays) = (Layout::default(), Vec::new());
    while let Some(node) = pending.pop_front() {
        pending.extend(needs.remove(&node).unwrap_or_default());
        match node {
            Node::Variable(x)
                if layout.variables.len() < MOST_VARIABLES && !layout.variables.contains(&x) =>
            {
                layout.variables.push(x);
            }
            Node::Array(array) if arrays.len() < MOST_VARIABLES && !arrays.contains(&array) => {
                arrays.push(array)
            }
            _ => {}
        }
    }
    let mut cells = (0..MOST_WRITTEN_ARRAYS).map(|k| layout.variables.len() + k * CELLS);
    let followed =
        arrays.into_iter().filter(|array| !declared.contains(array)).filter_map(|array| {
            let first = if written.contains(&array) { Some(cells.next()?) } else { None };
            Some((array, first))
        });
    layout.arrays = followed.collect();
    Slice { layout, is_partial: needs.keys().any(|node| !matches!(node, Node::Phrase(_))) }
}

//! From a graph to a term. A binder keeps its name unless that would capture a variable.

use rustc_hash::FxHashMap;

use super::Term;
use super::code::{Code, Spelling};
use super::graph::{Graph, Node, NodeId};
use super::heap::Id;
use crate::store::Name;

/// A position in the prefix notation of a term.
type Position = u32;

#[derive(Clone, Copy)]
enum Symbol {
    /// An abstraction, whose body stops short of `end`.
    Abstraction {
        name: Spelling,
        end: Position,
    },
    Application,
    /// The variable of the abstraction at this position.
    Bound(Position),
    Free(Spelling),
    Missing(&'static str),
}

impl Graph {
    /// The first `most` nodes of the tree, from the left, with `…` for the rest.
    pub fn term(&self, code: &Code, most: u64) -> Term {
        let symbols = self.prefix_notation(most);
        let names = choose_names(&symbols, code);
        let mut parts: Vec<Term> = Vec::new();
        let mut variables = FxHashMap::default();
        let mut variable = |name: &Name| -> Term {
            variables.entry(name.clone()).or_insert_with(|| Term::variable(name)).clone()
        };
        let pop = |parts: &mut Vec<Term>| {
            parts.pop().unwrap_or_else(|| unreachable!("each symbol is followed by its parts"))
        };
        for (position, symbol) in symbols.iter().enumerate().rev() {
            let term = match *symbol {
                Symbol::Abstraction { .. } => {
                    Term::abstraction(&names[&(position as Position)], pop(&mut parts))
                }
                Symbol::Application => pop(&mut parts).applied_to(pop(&mut parts)),
                Symbol::Bound(binder) => variable(&names[&binder]),
                Symbol::Free(name) => variable(&code.name(name).0),
                Symbol::Missing(mark) => Term::variable(mark),
            };
            parts.push(term);
        }
        pop(&mut parts)
    }

    fn prefix_notation(&self, most: u64) -> Vec<Symbol> {
        enum Visit {
            Enter(NodeId),
            Leave { start: Position, binder: Id, hidden: Option<Position> },
        }
        let (mut symbols, mut scope) = (Vec::new(), FxHashMap::default());
        let mut steps = vec![Visit::Enter(0)];
        while let Some(step) = steps.pop() {
            let here = symbols.len() as Position;
            let node = match step {
                Visit::Enter(place) if u64::from(here) < most => self.node(place),
                Visit::Enter(_) => Node::Unknown,
                Visit::Leave { start, binder, hidden } => {
                    if let Symbol::Abstraction { end, .. } = &mut symbols[start as usize] {
                        *end = here;
                    }
                    scope.extend(hidden.map(|outer| (binder, outer)));
                    continue;
                }
            };
            symbols.push(match node {
                Node::Abstraction { binder, name, .. } => {
                    let hidden = scope.insert(binder, here);
                    steps.push(Visit::Leave { start: here, binder, hidden });
                    Symbol::Abstraction { name, end: here }
                }
                Node::Application(..) => Symbol::Application,
                Node::Bound(binder) => Symbol::Bound(scope[&binder]),
                Node::Free(name) => Symbol::Free(name),
                Node::Bottom => Symbol::Missing("⊥"),
                Node::Unknown => Symbol::Missing("…"),
            });
            steps.extend(node.parts().rev().map(Visit::Enter));
        }
        symbols
    }
}

/// The name of the abstraction at each position.
///
/// A name captures if the variable that has it so far occurs next before the abstraction ends.
fn choose_names(symbols: &[Symbol], code: &Code) -> FxHashMap<Position, Name> {
    const NEVER: Position = Position::MAX;
    // For each abstraction and each occurrence, the next occurrence of its variable.
    let mut next = vec![NEVER; symbols.len()];
    // For each name, the next occurrence of the variable that has it.
    let mut upcoming = FxHashMap::<Name, Position>::default();
    for (position, symbol) in symbols.iter().enumerate().rev() {
        let later = match *symbol {
            Symbol::Bound(binder) => &mut next[binder as usize],
            Symbol::Free(name) => upcoming.entry(code.name(name).0.clone()).or_insert(NEVER),
            _ => continue,
        };
        next[position] = std::mem::replace(later, position as Position);
    }
    let mut names = FxHashMap::<Position, Name>::default();
    // For when the usual suffixes are taken. Each is tried only once, so the search is linear.
    let mut untried = 0..;
    let mut open: Vec<(Position, Name, Option<Position>)> = Vec::new();
    for (position, symbol) in (0..).zip(symbols) {
        while let Some((_, name, hidden)) = open.pop_if(|(end, ..)| *end == position) {
            upcoming.insert(name, hidden.unwrap_or(NEVER));
        }
        let following = next[position as usize];
        match *symbol {
            Symbol::Abstraction { name, end } => {
                let own = &code.name(name).0;
                let primed = ["'", "''"].into_iter().map(|primes| format!("{own}{primes}"));
                let numbers = (open.len()..).take(8).chain(&mut untried);
                let others = primed.chain(numbers.map(|n| format!("{own}_{n}")));
                let name = (std::iter::once(own.clone()).chain(others.map(Name::from)))
                    .find(|name| upcoming.get(name).is_none_or(|&next| next >= end))
                    .unwrap_or_else(|| unreachable!("the names never run out"));
                open.push((end, name.clone(), upcoming.insert(name.clone(), following)));
                names.insert(position, name);
            }
            Symbol::Bound(binder) => _ = upcoming.insert(names[&binder].clone(), following),
            Symbol::Free(name) => _ = upcoming.insert(code.name(name).0.clone(), following),
            Symbol::Application | Symbol::Missing(_) => {}
        }
    }
    names
}

//! The order of D∞, on graphs.
//!
//! One term approximates another just when its Böhm tree does, once both are η-expanded alike
//! (Wadsworth, Hyland). The two graphs are walked together, and a pair of nodes is visited once.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::code::Code;
use super::graph::{Graph, Node, NodeId};
use super::heap::Id;
use crate::store::Name;

impl Graph {
    /// Gives `λx. ⊥` and `λx. λy. λz. …` their meaning, which is ⊥, and leaves an abstraction
    /// unknown if its body is. Each abstraction that remains has a head normal form.
    pub fn without_empty_abstractions(mut self) -> Self {
        let mut seen = vec![false; self.nodes.len()];
        let mut chain = Vec::new();
        for start in 0..self.nodes.len() {
            let mut place = start;
            // A chain that runs into itself finds ⊥ there.
            while let (Node::Abstraction { body, .. }, false) = (self.nodes[place], seen[place]) {
                seen[place] = true;
                chain.push((place, std::mem::replace(&mut self.nodes[place], Node::Bottom)));
                place = body as usize;
            }
            let end = self.nodes[place];
            for (place, node) in chain.drain(..) {
                self.nodes[place] = if let Node::Bottom | Node::Unknown = end { end } else { node };
            }
        }
        self
    }
}

/// A binder of the left graph or of the right one.
type Binder = (Hand, Id);

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Hand {
    Left,
    Right,
}

/// A node of one graph, or of an η-expansion of it.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Part {
    Own(NodeId),
    /// The variable that an expansion binds, which is named after the other graph's binder.
    Variable(Binder),
    /// The body of the expansion with this number.
    Expanded(u32),
}

enum View<'a> {
    Abstraction(Binder, Part),
    Application(Part, Part),
    Bound(Binder),
    Free(&'a Name),
    Bottom,
    Unknown,
}

struct Side<'a> {
    hand: Hand,
    graph: &'a Graph,
    code: &'a Code,
    expansions: IndexSet<(Part, Binder), FxBuildHasher>,
}

impl<'a> Side<'a> {
    fn new(hand: Hand, (graph, code): (&'a Graph, &'a Code)) -> Self {
        Self { hand, graph, code, expansions: IndexSet::default() }
    }

    fn view(&self, part: Part) -> View<'a> {
        match part {
            Part::Variable(binder) => View::Bound(binder),
            Part::Expanded(number) => {
                let (operator, binder) = self.expansions[number as usize];
                View::Application(operator, Part::Variable(binder))
            }
            Part::Own(place) => match self.graph.node(place) {
                Node::Abstraction { binder, body, .. } => {
                    View::Abstraction((self.hand, binder), Part::Own(body))
                }
                Node::Application(f, x) => View::Application(Part::Own(f), Part::Own(x)),
                Node::Bound(binder) => View::Bound((self.hand, binder)),
                Node::Free(name) => View::Free(&self.code.name(name).0),
                Node::Bottom => View::Bottom,
                Node::Unknown => View::Unknown,
            },
        }
    }

    /// The binder and the body of `part`, or of `λbinder. part binder` if it is no abstraction.
    fn open(&mut self, part: Part, binder: Binder) -> (Binder, Part) {
        match self.view(part) {
            View::Abstraction(own, body) => (own, body),
            _ => (binder, Part::Expanded(self.expansions.insert_full((part, binder)).0 as u32)),
        }
    }
}

/// The pairs of parts that stand at one position in the two trees.
#[derive(Default)]
struct Pairs {
    pairs: IndexSet<(Part, Part), FxBuildHasher>,
    /// Each pair that is a part of another, and that other.
    edges: Vec<(u32, u32)>,
    binders: FxHashMap<u32, (Binder, Binder)>,
    /// The pairs of variables, by their binders.
    variables: FxHashMap<(Binder, Binder), Vec<u32>>,
}

impl Pairs {
    fn add(&mut self, pair: (Part, Part), whole: u32) {
        self.edges.push((self.pairs.insert_full(pair).0 as u32, whole));
    }

    /// Whether each pair of variables is bound by one pair of abstractions, along every path to it.
    fn bind_alike(mut self, mut allowance: usize) -> Option<bool> {
        self.edges.sort_unstable();
        let mut visited_for = vec![usize::MAX; self.pairs.len()];
        for (round, ((left, right), mut pending)) in self.variables.into_iter().enumerate() {
            while let Some(pair) = pending.pop() {
                allowance = allowance.checked_sub(1)?;
                if std::mem::replace(&mut visited_for[pair as usize], round) == round {
                    continue;
                }
                match self.binders.get(&pair) {
                    Some(&binders) if binders == (left, right) => {}
                    Some(&(l, r)) if l == left || r == right => return Some(false),
                    _ => {
                        let edges = &self.edges[self.edges.partition_point(|e| e.0 < pair)..];
                        pending.extend(edges.iter().take_while(|e| e.0 == pair).map(|e| e.1));
                    }
                }
            }
        }
        Some(true)
    }
}

/// Whether `left` ⊑ `right`, or `None` if that rests on an unknown part, or would take much longer
/// to find than the graphs did. Neither may have an empty abstraction.
pub(crate) fn approximates(left: (&Graph, &Code), right: (&Graph, &Code)) -> Option<bool> {
    let most_pairs = 2 * (left.0.nodes.len() + right.0.nodes.len()) + 1_000_000;
    let (mut left, mut right) = (Side::new(Hand::Left, left), Side::new(Hand::Right, right));
    let mut walk = Pairs::default();
    walk.pairs.insert((Part::Own(0), Part::Own(0)));
    let mut is_certain = true;
    for here in 0..most_pairs as u32 {
        let Some(&(a, b)) = walk.pairs.get_index(here as usize) else { break };
        match (left.view(a), right.view(b)) {
            (View::Bottom, _) => {}
            (View::Unknown, _) | (_, View::Unknown) => is_certain = false,
            (_, View::Bottom) => return Some(false),
            (View::Abstraction(binder, _), _) | (_, View::Abstraction(binder, _)) => {
                let ((x, a), (y, b)) = (left.open(a, binder), right.open(b, binder));
                walk.binders.insert(here, (x, y));
                walk.add((a, b), here);
            }
            (View::Application(f, a), View::Application(g, b)) => {
                walk.add((f, g), here);
                walk.add((a, b), here);
            }
            (View::Bound(x), View::Bound(y)) => {
                walk.variables.entry((x, y)).or_default().push(here)
            }
            (View::Free(x), View::Free(y)) if x == y => {}
            _ => return Some(false),
        }
    }
    is_certain &= walk.pairs.len() <= most_pairs;
    walk.bind_alike(8 * most_pairs).filter(|&alike| !alike || is_certain)
}

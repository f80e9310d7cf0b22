//! Builds a graph: its nodes, its scopes, and the slots of its frames.

use indexmap::IndexSet;
use rustc_hash::FxHashMap;

use super::expressions::Atomic;
use super::graph::{
    Action, Atom, Declaration, Graph, Handler, IDLE, Node, Place, Region, Site, Slots, Target,
};
use super::traps::Head;
use crate::lang::imp::semantics::inlining::Aim;
use crate::lang::imp::syntax::Phrase;
use crate::lang::imp::{Arithmetic, Command};
use crate::store::Name;
use crate::syntax::{Span, SyntaxError};

impl Graph {
    /// The graph of a command that is [runnable](crate::lang::imp::syntax::well_formed::runnable).
    pub fn new(arithmetic: Arithmetic, command: &Command) -> Result<Self, SyntaxError> {
        let command = &command.inlined(Aim::Run)?;
        let height = Phrase::Comm(command).height()?;
        let (variables, arrays) = Default::default();
        let mut algebra =
            Atomic { arithmetic, variables, arrays, here: None, node: command.clone() };
        let whole = command.fold(&mut algebra)?;
        let Atomic { variables, arrays, .. } = algebra;
        let slots = Slots { numbers: variables.len(), arrays: arrays.len(), processes: 1 };
        let mut builder = Builder {
            nodes: vec![Node::End, Node::End],
            numbers: Scope::of(&variables),
            arrays: Scope::of(&arrays),
            top: slots,
            high: slots,
            ..Builder::default()
        };
        let entry = whole.build(&mut builder, &Site::default(), IDLE);
        let Builder { nodes, declarations, handlers, paths, heads, high: slots, .. } = builder;
        let (variables, arrays) = (Vec::from_iter(variables), Vec::from_iter(arrays));
        Ok(Self {
            nodes,
            entry,
            declarations,
            handlers,
            paths,
            heads,
            variables,
            arrays,
            slots,
            height,
        })
    }
}

/// A graph in the making.
#[derive(Default)]
pub(super) struct Builder {
    pub nodes: Vec<Node>,
    pub declarations: Vec<Declaration>,
    pub handlers: Vec<Handler>,
    pub paths: Vec<(Option<usize>, usize)>,
    pub heads: FxHashMap<Place, Head>,
    pub numbers: Scope,
    pub arrays: Scope,
    pub channels: Scope,
    /// Slots are taken as from a stack. These are in use here, and these have ever been.
    pub top: Slots,
    pub high: Slots,
}

/// The slot that each name stands for.
#[derive(Default)]
pub(super) struct Scope(FxHashMap<Name, usize>);

impl Scope {
    fn of(globals: &IndexSet<Name>) -> Self {
        Self(globals.iter().cloned().zip(0..).collect())
    }

    /// A name that only an annotation mentions has no slot.
    pub fn find(&self, name: Name) -> Option<Target> {
        Some(Target { slot: *self.0.get(&name)?, name })
    }

    pub fn target(&self, name: Name) -> Target {
        Target { slot: self.0[&name], name }
    }
}

impl Builder {
    pub fn add(&mut self, node: Node) -> Place {
        self.nodes.push(node);
        self.nodes.len() - 1
    }

    pub fn atom(&mut self, site: &Site, span: Option<Span>, action: Action) -> Place {
        self.add(Node::Atom(Atom { action, site: site.clone(), span, is_head: false }))
    }

    /// An atom that a loop comes back to, whose action is given its own place.
    pub fn head(
        &mut self,
        site: &Site,
        span: Option<Span>,
        action: impl FnOnce(&mut Self, Place) -> Action,
    ) -> Place {
        let place = self.add(Node::End);
        let action = action(self, place);
        self.nodes[place] = Node::Atom(Atom { action, site: site.clone(), span, is_head: true });
        place
    }

    /// A slot for the rest of the [region](Self::region).
    pub fn fresh(&mut self, kind: fn(&mut Slots) -> &mut usize) -> usize {
        *kind(&mut self.top) += 1;
        self.high = self.high.max(self.top);
        *kind(&mut self.top) - 1
    }

    /// Builds a part, and gives the slots that it uses, which are free again after it.
    pub fn region<T>(&mut self, part: impl FnOnce(&mut Self) -> T) -> (T, Region) {
        let (start, high) = (self.top, std::mem::replace(&mut self.high, self.top));
        let built = part(self);
        let end = self.high;
        (self.top, self.high) = (start, high.max(end));
        (built, start..end)
    }

    /// Builds a part in which `name` stands for `slot`.
    pub fn binding<T>(
        &mut self,
        scope: fn(&mut Self) -> &mut Scope,
        name: Name,
        slot: usize,
        part: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let outer = scope(self).0.insert(name.clone(), slot);
        let built = part(self);
        match outer {
            Some(slot) => scope(self).0.insert(name, slot),
            None => scope(self).0.remove(&name),
        };
        built
    }

    /// The fixed point of a functional, which is given the place of the recursive call and the place
    /// to leave by. Under a depth, a counter makes it the approximant.
    pub fn fix(
        &mut self,
        (site, span): (&Site, Option<Span>),
        next: Place,
        functional: impl FnOnce(&mut Self, Place, Place) -> Place,
    ) -> Place {
        let part = |b: &mut Self| {
            let (start, counter) = (b.top, b.fresh(|slots| &mut slots.numbers));
            let (again, exit) =
                (b.add(Node::End), b.add(Node::Leave { region: start..b.top, next }));
            let (next, cut) = (functional(b, again, exit), b.atom(site, span, Action::Cut));
            b.nodes[again] = Node::Unfold { counter, next, cut };
            again
        };
        self.region(part).0
    }
}

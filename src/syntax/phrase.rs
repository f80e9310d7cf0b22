//! Trees with their sorts hidden, so that each walk is compiled once for all languages.

use std::any::{Any, TypeId};
use std::fmt;
use std::mem::discriminant;
use std::sync::Arc;

use super::{Form, Parsed, Part, Span, Tree, check_nesting};
use crate::domain::deeper;
use crate::store::{Int, Name};

/// Which type of form a tree has.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Sort(TypeId);

impl Sort {
    pub fn of<F: Form>() -> Self {
        Self(TypeId::of::<F>())
    }
}

/// A copy of a [`Part`].
#[derive(Clone, PartialEq)]
pub enum Piece {
    Word(&'static str),
    Int(Int),
    Variable(Name),
    Symbol(Name),
    Tree(AnyTree),
    List(Sort, Vec<AnyTree>),
    Sequence(Sort, Vec<AnyTree>),
}

impl Piece {
    pub fn trees(&self) -> &[AnyTree] {
        match self {
            Self::Tree(tree) => std::slice::from_ref(tree),
            Self::List(_, trees) | Self::Sequence(_, trees) => trees,
            _ => &[],
        }
    }

    pub fn trees_mut(&mut self) -> &mut [AnyTree] {
        match self {
            Self::Tree(tree) => std::slice::from_mut(tree),
            Self::List(_, trees) | Self::Sequence(_, trees) => trees,
            _ => &mut [],
        }
    }

    /// The trees that it may have any number of, and their sort.
    pub fn list_mut(&mut self) -> Option<(Sort, &mut Vec<AnyTree>)> {
        let (Self::List(sort, trees) | Self::Sequence(sort, trees)) = self else { return None };
        Some((*sort, trees))
    }

    /// Whether one could stand in the place of the other.
    pub fn is_like(&self, other: &Self) -> bool {
        let sort = |piece: &Self| piece.trees().first().map(AnyTree::sort);
        discriminant(self) == discriminant(other) && sort(self) == sort(other)
    }

    pub fn name(&self) -> Option<&Name> {
        if let Self::Variable(x) | Self::Symbol(x) = self { Some(x) } else { None }
    }

    pub fn name_mut(&mut self) -> Option<&mut Name> {
        if let Self::Variable(x) | Self::Symbol(x) = self { Some(x) } else { None }
    }
}

impl fmt::Display for Piece {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Word(word) => f.write_str(word),
            Self::Int(n) => n.fmt(f),
            Self::Variable(x) | Self::Symbol(x) => x.fmt(f),
            _ => super::Separated(self.trees(), " ").fmt(f),
        }
    }
}

/// A [`Tree`] of any sort.
#[derive(Clone)]
pub struct AnyTree(Arc<dyn Erased>);

/// All that is compiled for each sort.
trait Erased: Any + fmt::Display + Send + Sync {
    fn sort(&self) -> Sort;
    fn label(&self) -> (Option<Span>, u32);
    fn labelled(&self, span: Option<Span>, site: u32) -> AnyTree;
    fn pieces(&self) -> Vec<Piece>;
    fn with(&self, pieces: &[Piece]) -> AnyTree;
    fn is_variant_of(&self, other: &AnyTree) -> bool;
    fn equals(&self, other: &AnyTree) -> bool;
}

impl<F: Form> Erased for Tree<F> {
    fn sort(&self) -> Sort {
        Sort::of::<F>()
    }

    fn label(&self) -> (Option<Span>, u32) {
        (self.span(), self.site() as u32)
    }

    fn labelled(&self, span: Option<Span>, site: u32) -> AnyTree {
        AnyTree(Arc::new(self.clone().at(span).numbered(site)))
    }

    fn pieces(&self) -> Vec<Piece> {
        self.form().clone().parts().iter().map(Part::get).collect()
    }

    fn with(&self, pieces: &[Piece]) -> AnyTree {
        let mut tree = self.clone();
        tree.form_mut().parts().into_iter().zip(pieces).for_each(|(part, piece)| part.set(piece));
        AnyTree(Arc::new(tree))
    }

    fn is_variant_of(&self, other: &AnyTree) -> bool {
        other.of_sort().is_some_and(|other| discriminant(self.form()) == discriminant(other.form()))
    }

    fn equals(&self, other: &AnyTree) -> bool {
        other.of_sort() == Some(self)
    }
}

impl<F: Form> Tree<F> {
    pub(crate) fn any(&self) -> AnyTree {
        AnyTree(Arc::new(self.clone()))
    }
}

/// A change to a tree, or `None` for one that it does not take.
pub(crate) type Change<'a> = &'a mut dyn FnMut(&AnyTree) -> Option<AnyTree>;

impl AnyTree {
    pub fn of_sort<F: Form>(&self) -> Option<&Tree<F>> {
        (&*self.0 as &dyn Any).downcast_ref()
    }

    /// The tree, where its sort is known.
    pub fn typed<F: Form>(&self) -> Tree<F> {
        self.of_sort().cloned().unwrap_or_else(|| unreachable!("a change keeps the sort of a tree"))
    }

    pub fn sort(&self) -> Sort {
        self.0.sort()
    }

    pub fn span(&self) -> Option<Span> {
        self.0.label().0
    }

    /// Its [site](Tree::site). In a schema, the sites mark the metavariables.
    pub fn site(&self) -> u32 {
        self.0.label().1
    }

    pub fn labelled(&self, span: Option<Span>, site: u32) -> Self {
        self.0.labelled(span, site)
    }

    pub fn pieces(&self) -> Vec<Piece> {
        self.0.pieces()
    }

    /// The same form at the same place, with other pieces.
    pub fn with(&self, pieces: &[Piece]) -> Self {
        self.0.with(pieces)
    }

    /// Whether both are the same variant of one type.
    pub fn is_variant_of(&self, other: &Self) -> bool {
        self.0.is_variant_of(other)
    }

    pub fn is_numeral(&self) -> bool {
        matches!(self.pieces()[..], [Piece::Int(_)])
    }

    /// The steps of a form that is a [sequence](Part::sequence) of its own sort.
    pub fn steps(&self) -> Option<Vec<Self>> {
        match self.pieces().pop() {
            Some(Piece::Sequence(sort, steps)) if sort == self.sort() => Some(steps),
            _ => None,
        }
    }

    /// The same sequence with other steps, made flat. One step is itself.
    pub fn with_steps(&self, steps: &[Self]) -> Self {
        let inner = |step: &Self| self.is_variant_of(step).then(|| step.steps())?;
        let opened = |step: &Self| inner(step).filter(|all| !all.is_empty());
        let flat = steps.iter().flat_map(|step| opened(step).unwrap_or_else(|| vec![step.clone()]));
        let (mut flat, mut pieces): (Vec<_>, _) = (flat.collect(), self.pieces());
        if flat.len() == 1 {
            return flat.remove(0);
        }
        pieces.pop();
        pieces.push(Piece::Sequence(self.sort(), flat));
        self.with(&pieces)
    }

    /// [`with`](Self::with), and a sequence is made flat.
    pub fn rebuilt(&self, pieces: &[Piece]) -> Self {
        match pieces.last() {
            Some(Piece::Sequence(sort, steps)) if *sort == self.sort() => self.with_steps(steps),
            _ => self.with(pieces),
        }
    }

    /// The trees directly inside, of every sort.
    pub fn parts(&self) -> Vec<Self> {
        self.pieces().iter().flat_map(Piece::trees).cloned().collect()
    }

    /// The tree with `change` made to those directly inside. If none changes, it is shared.
    pub fn map(&self, change: &mut dyn FnMut(&Self) -> Self) -> Self {
        let (mut pieces, mut is_changed) = (self.pieces(), false);
        for part in pieces.iter_mut().flat_map(Piece::trees_mut) {
            let new = deeper(|| change(part));
            is_changed |= !Arc::ptr_eq(&part.0, &new.0);
            *part = new;
        }
        if is_changed { self.rebuilt(&pieces) } else { self.clone() }
    }

    /// The tree with `change` made to the nearest trees inside that it takes.
    pub fn map_nearest(&self, change: Change) -> Self {
        self.map(&mut |part| change(part).unwrap_or_else(|| part.map_nearest(change)))
    }

    /// The tree with `rule` applied once to each of its trees, from the leaves up.
    pub fn rewrite(&self, rule: Change) -> Self {
        let tree = self.map(&mut |part| part.rewrite(rule));
        rule(&tree).unwrap_or(tree)
    }

    /// The tree and all those in it, in the order of the text, each with its depth from 1.
    pub fn walk(&self) -> impl Iterator<Item = (Self, usize)> + use<> {
        let mut pending = vec![(self.clone(), 1)];
        std::iter::from_fn(move || {
            let (tree, depth) = pending.pop()?;
            pending.extend(tree.parts().into_iter().rev().map(|part| (part, depth + 1)));
            Some((tree, depth))
        })
    }

    /// The trees of its [walk](Self::walk).
    pub fn subtrees(&self) -> impl Iterator<Item = Self> + use<> {
        self.walk().map(|(tree, _)| tree)
    }

    pub fn size(&self) -> usize {
        self.walk().count()
    }

    /// Its height, unless what is in it is nested past the limit.
    pub fn height(&self) -> Parsed<usize> {
        self.walk().try_fold(0, |height, (tree, depth)| {
            check_nesting(depth - 1, tree.span()).map(|()| depth.max(height))
        })
    }

    /// The tree with `new` in the place of the one that is at `index` in its [walk](Self::walk).
    pub fn replacing(&self, index: usize, new: &Self) -> Self {
        fn visit(tree: &AnyTree, ahead: &mut Option<usize>, new: &AnyTree) -> AnyTree {
            let Some(count) = *ahead else { return tree.clone() };
            *ahead = count.checked_sub(1);
            if count == 0 { new.clone() } else { tree.map(&mut |part| visit(part, ahead, new)) }
        }
        visit(self, &mut Some(index), new)
    }

    /// The same tree, in which each node has the next site after `last`.
    pub fn numbered(&self, last: &mut u32) -> Self {
        *last = last.wrapping_add(1);
        let (site, mut pieces) = (*last, self.pieces());
        for part in pieces.iter_mut().flat_map(Piece::trees_mut) {
            *part = deeper(|| part.numbered(last));
        }
        self.with(&pieces).labelled(self.span(), site)
    }
}

impl PartialEq for AnyTree {
    fn eq(&self, other: &Self) -> bool {
        self.0.equals(other)
    }
}

impl fmt::Display for AnyTree {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

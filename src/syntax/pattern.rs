//! Schemas as trees: matching one, and filling one in.

use std::fmt;

use indexmap::{IndexMap, IndexSet};

use super::phrase::{AnyTree, Piece, Sort};
use super::{Form, Parsed, Span, SyntaxError, Tree};
use crate::domain::deeper;
use crate::store::Name;

/// A schema. A metavariable for a name is a name that starts with `$`; one for a tree is a tree
/// whose site is its number in `holes`, from 1.
#[derive(Clone)]
pub struct Pattern {
    pub(crate) tree: AnyTree,
    pub(crate) holes: IndexSet<Name>,
}

/// What the metavariables of a [`Rule`](crate::check::Rule) stand for, where it matches.
#[derive(Clone, Default)]
pub struct Bindings(pub(crate) IndexMap<Name, Piece>);

impl Bindings {
    /// The tree that a metavariable such as `"$e"` stands for, if it is of this sort.
    pub fn tree<F: Form>(&self, metavariable: &str) -> Option<&Tree<F>> {
        self.0.get(metavariable)?.trees().first()?.of_sort()
    }

    /// The name that a metavariable stands for, where it is assigned, bound or called.
    pub fn name(&self, metavariable: &str) -> Option<&Name> {
        self.0.get(metavariable)?.name()
    }

    /// Binds a metavariable, unless it stands for something else.
    fn bind(&mut self, metavariable: &Name, piece: Piece) -> bool {
        *self.0.entry(metavariable.clone()).or_insert_with(|| piece.clone()) == piece
    }
}

impl fmt::Debug for Bindings {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_map().entries(self.0.iter().map(|(name, piece)| (name, piece.to_string()))).finish()
    }
}

impl Pattern {
    /// The patterns of some trees that were read from these texts. A tree is a metavariable if its
    /// text or its one part is `$a`, unless a larger form has `$a` as a name.
    pub(crate) fn all(read: &[(AnyTree, &str)]) -> Vec<Self> {
        let forms = read.iter().flat_map(|(tree, _)| tree.subtrees());
        let larger = forms.map(|form| form.pieces()).filter(|pieces| pieces.len() > 1);
        let names: IndexSet<Name> =
            larger.flatten().filter_map(|one| one.name().cloned()).collect();
        let pattern = |(tree, text): &(AnyTree, &str)| {
            let mut holes = IndexSet::new();
            let tree = tree.rewrite(&mut |tree| {
                let name = match &tree.pieces()[..] {
                    [Piece::Variable(x) | Piece::Symbol(x)] if names.contains(x) => return None,
                    [Piece::Variable(x) | Piece::Symbol(x)] if x.is_metavariable() => x.clone(),
                    _ => text.get(tree.span()?.range())?.into(),
                };
                let is_word =
                    name.is_metavariable() && tree.parts().iter().all(|part| part.site() == 0);
                is_word.then(|| tree.labelled(tree.span(), holes.insert_full(name).0 as u32 + 1))
            });
            Self { tree, holes }
        };
        read.iter().map(pattern).collect()
    }

    fn hole(&self, tree: &AnyTree) -> Option<&Name> {
        self.holes.get_index((tree.site() as usize).checked_sub(1)?)
    }

    /// Each use of a metavariable, with its stand-in and its place.
    pub(crate) fn metavariables(&self) -> Vec<(Name, Piece, Option<Span>)> {
        let (mut found, mut pending) = (Vec::new(), vec![self.tree.clone()]);
        while let Some(tree) = pending.pop() {
            if let Some(name) = self.hole(&tree) {
                found.push((name.clone(), Piece::Tree(tree.clone()), tree.span()));
                continue;
            }
            for piece in tree.pieces() {
                let name = piece.name().filter(|name| name.is_metavariable()).cloned();
                found.extend(name.map(|name| (name, piece, tree.span())));
            }
            pending.extend(tree.parts().into_iter().rev());
        }
        found
    }

    /// The metavariables of some patterns, each with a stand-in of its one sort.
    pub(crate) fn vocabulary(patterns: &[Self]) -> Parsed<IndexMap<Name, Piece>> {
        let mut all = IndexMap::<Name, Piece>::new();
        for (name, piece, span) in patterns.iter().flat_map(Self::metavariables) {
            if !all.entry(name.clone()).or_insert_with(|| piece.clone()).is_like(&piece) {
                let rule =
                    format!("`{name}` stands for one sort of phrase here, and another before");
                return Err(SyntaxError::invalid(span, rule).help("give each its own name"));
            }
        }
        Ok(all)
    }

    pub(crate) fn sort(&self) -> Sort {
        self.tree.sort()
    }

    /// The bindings with which it is `tree`.
    pub(crate) fn matching(&self, tree: &AnyTree) -> Option<Bindings> {
        let mut bindings = Bindings::default();
        self.matches(&self.tree, tree, &mut bindings).then_some(bindings)
    }

    fn matches(&self, pattern: &AnyTree, tree: &AnyTree, bindings: &mut Bindings) -> bool {
        if let Some(name) = self.hole(pattern) {
            return pattern.sort() == tree.sort() && bindings.bind(name, Piece::Tree(tree.clone()));
        } else if !pattern.is_variant_of(tree) {
            return false;
        }
        let (wanted, found) = (pattern.pieces(), tree.pieces());
        let fits = |(wanted, found): (&Piece, &Piece)| {
            if let Some(name) = wanted.name().filter(|name| name.is_metavariable()) {
                return found.name().is_some() && bindings.bind(name, found.clone());
            }
            let (own, mut theirs) = (wanted.trees(), found.trees().to_vec());
            // A metavariable at the end of a sequence takes all the steps that are left.
            let is_open = own.last().is_some_and(|last| self.hole(last).is_some());
            if is_open && theirs.len() > own.len() && pattern.steps().is_some() {
                let rest = theirs.split_off(own.len() - 1);
                theirs.push(tree.with_steps(&rest));
            }
            let mut pairs = own.iter().zip(&theirs);
            match own.len() {
                0 => wanted == found,
                length if length != theirs.len() => false,
                _ => pairs.all(|(own, other)| deeper(|| self.matches(own, other, bindings))),
            }
        };
        // What the parts leave out must be the same too.
        wanted.len() == found.len()
            && wanted.iter().zip(&found).all(fits)
            && pattern.with(&found) == *tree
    }

    /// The tree for these bindings. The schema's own nodes get the place `span`.
    pub(crate) fn fill(&self, bindings: &Bindings, span: Option<Span>) -> AnyTree {
        self.filled(&self.tree, bindings, span)
    }

    fn filled(&self, pattern: &AnyTree, bindings: &Bindings, span: Option<Span>) -> AnyTree {
        if let Some(Piece::Tree(tree)) = self.hole(pattern).and_then(|name| bindings.0.get(name)) {
            return tree.clone();
        }
        let mut pieces = pattern.pieces();
        for piece in &mut pieces {
            if let Some(name) = piece.name_mut()
                && let Some(bound) = bindings.name(name.as_str())
            {
                *name = bound.clone();
            }
            for part in piece.trees_mut() {
                *part = deeper(|| self.filled(part, bindings, span));
            }
        }
        pattern.labelled(span, 0).rebuilt(&pieces)
    }
}

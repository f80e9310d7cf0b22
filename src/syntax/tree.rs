//! Syntax trees of any depth.

use std::collections::BTreeSet;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::sync::Arc;

use super::Span;
use crate::domain::deeper;
use crate::store::Name;

/// A node of a syntax tree: a form `F`, whose parts are trees in turn, and its place in the text.
///
/// A clone shares the node. Places do not count in comparisons. No depth of tree overflows the
/// stack when it is compared, hashed, shown or dropped.
pub struct Tree<F> {
    /// Present until the tree is dropped.
    form: Option<Arc<F>>,
    span: Option<Span>,
    site: u32,
}

impl<F> Tree<F> {
    /// A tree that has no place in a text.
    pub fn new(form: F) -> Self {
        Self { form: Some(Arc::new(form)), span: None, site: 0 }
    }

    /// The form at the root, to match on.
    pub fn form(&self) -> &F {
        self.form.as_deref().unwrap_or_else(|| unreachable!("only `drop` takes the form"))
    }

    /// Where the tree stands in the text that it was parsed from.
    pub fn span(&self) -> Option<Span> {
        self.span
    }

    /// The number of this node, for [`Meter::compare`](crate::domain::Meter::compare). Each node of
    /// the program that a [`Language`](crate::check::Language)'s `meaning` is given has its own.
    pub fn site(&self) -> usize {
        self.site as usize
    }

    pub(crate) fn numbered(mut self, site: u32) -> Self {
        self.site = site;
        self
    }

    /// The same tree at another place.
    #[must_use]
    pub fn at(mut self, span: impl Into<Option<Span>>) -> Self {
        self.span = span.into();
        self
    }

    /// The form at the root, to change it; in place, unless the node is shared.
    pub(crate) fn form_mut(&mut self) -> &mut F
    where
        F: Clone,
    {
        Arc::make_mut(
            self.form.as_mut().unwrap_or_else(|| unreachable!("only `drop` takes the form")),
        )
    }
}

/// The forms of a language with binders. Each states here, once, what its children are.
pub(crate) trait Node: Clone {
    /// The trees directly inside, in the order of the text.
    fn children_mut(&mut self) -> Vec<&mut Tree<Self>>;

    /// The variable that the form itself reads or assigns.
    fn mentions(&self) -> Option<&Name>;

    /// The variables that it binds, and how many children come before their scope.
    fn binds(&self) -> (Vec<Name>, usize);
}

/// The trees directly inside.
pub(crate) fn children<F: Node>(tree: &Tree<F>) -> Vec<Tree<F>> {
    tree.form().clone().children_mut().into_iter().map(|child| child.clone()).collect()
}

/// The tree and all those in it, each before its children.
pub(crate) fn subtrees<F: Node>(tree: &Tree<F>) -> impl Iterator<Item = Tree<F>> + use<F> {
    let mut pending = vec![tree.clone()];
    std::iter::from_fn(move || {
        pending.pop().inspect(|next| pending.extend(children(next).into_iter().rev()))
    })
}

/// FV(e): the variables that occur free.
pub(crate) fn free_variables<F: Node>(tree: &Tree<F>) -> BTreeSet<Name> {
    let (bound, outside) = tree.form().binds();
    let mut free = BTreeSet::from_iter(tree.form().mentions().cloned());
    for (position, child) in children(tree).iter().enumerate() {
        let inner = deeper(|| free_variables(child)).into_iter();
        free.extend(inner.filter(|x| position < outside || !bound.contains(x)));
    }
    free
}

impl<F> From<F> for Tree<F> {
    fn from(form: F) -> Self {
        Self::new(form)
    }
}

impl<F> Clone for Tree<F> {
    fn clone(&self) -> Self {
        Self { form: self.form.clone(), span: self.span, site: self.site }
    }
}

impl<F> Drop for Tree<F> {
    fn drop(&mut self) {
        if let Some(form) = self.form.take().and_then(Arc::into_inner) {
            deeper(|| drop(form));
        }
    }
}

impl<F: PartialEq> PartialEq for Tree<F> {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self.form(), other.form()) || deeper(|| self.form() == other.form())
    }
}

impl<F: Eq> Eq for Tree<F> {}

impl<F: Hash> Hash for Tree<F> {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        deeper(|| self.form().hash(hasher));
    }
}

/// The program's text.
impl<F: fmt::Display> fmt::Display for Tree<F> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        deeper(|| self.form().fmt(f))
    }
}

/// The program's text in backquotes, which is what a failed test should show.
impl<F: fmt::Display> fmt::Debug for Tree<F> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "`{self}`")
    }
}

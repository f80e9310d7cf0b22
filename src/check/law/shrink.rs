//! The shrinking of trees with binders.

use crate::domain::deeper;
use crate::syntax::Tree;
use crate::syntax::tree::{Node, children, free_variables};

/// The trees in which one node is replaced by a child of it, or by the `simplest` form if the
/// language has one, and in which no more variables are free.
pub(crate) fn shrink<F: Node + PartialEq>(
    tree: &Tree<F>,
    simplest: Option<F>,
) -> impl Iterator<Item = Tree<F>> + use<F> {
    let free = free_variables(tree);
    let all = smaller(tree, simplest.map(Tree::new).as_ref());
    all.into_iter().filter(move |smaller| free_variables(smaller).is_subset(&free))
}

fn smaller<F: Node + PartialEq>(tree: &Tree<F>, simplest: Option<&Tree<F>>) -> Vec<Tree<F>> {
    let children = children(tree);
    let inside = children.iter().enumerate().flat_map(|(position, child)| {
        deeper(|| smaller(child, simplest)).into_iter().map(move |child| {
            let mut form = tree.form().clone();
            *form.children_mut()[position] = child;
            Tree::new(form)
        })
    });
    let simplest = simplest.filter(|&simplest| simplest != tree);
    simplest.into_iter().chain(&children).cloned().chain(inside).collect()
}

//! The one thing that a language says of its syntax, and the walks that follow from it.

use std::fmt::Display;

use super::Tree;
use super::phrase::{AnyTree, Piece, Sort};
use crate::store::{Int, Name, Operator, Relation};

/// The forms of one sort of [`Tree`], such as expressions or commands.
///
/// ```
/// use kleene::syntax::{self, Form, Part, Tree};
/// use kleene::{Int, parts};
///
/// #[derive(Clone, PartialEq)]
/// enum Exp {
///     Number(Int),
///     Sum(Tree<Exp>, Tree<Exp>),
/// }
///
/// impl Form for Exp {
///     fn parts(&mut self) -> Vec<Part<'_>> {
///         match self {
///             Self::Number(n) => parts![n],
///             Self::Sum(a, b) => parts!["+", a, b],
///         }
///     }
/// }
///
/// impl std::fmt::Display for Exp {
///     fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
///         syntax::write_list(self, f)
///     }
/// }
///
/// let number = |n: i32| Tree::new(Exp::Number(n.into()));
/// let sum = Tree::new(Exp::Sum(number(1), number(2)));
/// assert_eq!(sum.children(), [number(1), number(2)]);
/// assert_eq!(sum.map_children(|_: &Tree<Exp>| number(7)).to_string(), "(+ 7 7)");
/// ```
pub trait Form: Clone + PartialEq + Display + Send + Sync + 'static {
    /// What stands directly in the form, in the order of the text. [`parts!`](crate::parts) lists it.
    /// What is left out is never changed, and counts when forms are compared.
    fn parts(&mut self) -> Vec<Part<'_>>;
}

/// Something that stands directly in a [`Form`].
///
/// It is made from a keyword, an [`Operator`] or a [`Relation`]; or from a `&mut` to an [`Int`], to
/// the [`Name`] of a variable, to a [`Tree`] of any sort, or to a `Vec` of trees.
pub struct Part<'a>(Place<'a>);

enum Place<'a> {
    Word(&'static str),
    Int(&'a mut Int),
    Variable(&'a mut Name),
    Symbol(&'a mut Name),
    Trees(&'a mut dyn Trees),
    Sequence(&'a mut dyn Trees),
}

impl<'a> Part<'a> {
    /// A name that is not a variable's, such as that of a function or a label. It is not sampled.
    pub fn symbol(name: &'a mut Name) -> Self {
        Self(Place::Symbol(name))
    }

    /// Steps that are taken in order, in a form that has nothing else. A rewrite keeps such a form
    /// flat, and a [`Rule`](crate::check::Rule) about it matches any stretch of the steps.
    pub fn sequence<F: Form>(steps: &'a mut Vec<Tree<F>>) -> Self {
        Self(Place::Sequence(steps))
    }

    pub(super) fn get(&self) -> Piece {
        match &self.0 {
            Place::Word(word) => Piece::Word(word),
            Place::Int(n) => Piece::Int(Int::clone(n)),
            Place::Variable(x) => Piece::Variable(Name::clone(x)),
            Place::Symbol(x) => Piece::Symbol(Name::clone(x)),
            Place::Trees(trees) => trees.get(),
            Place::Sequence(steps) => match steps.get() {
                Piece::List(sort, steps) => Piece::Sequence(sort, steps),
                other => other,
            },
        }
    }

    /// Puts a piece in its place, if it is of the right kind.
    pub(super) fn set(self, piece: &Piece) {
        match (self.0, piece) {
            (Place::Int(n), Piece::Int(new)) => *n = new.clone(),
            (Place::Variable(x), Piece::Variable(new)) | (Place::Symbol(x), Piece::Symbol(new)) => {
                *x = new.clone();
            }
            (Place::Trees(trees) | Place::Sequence(trees), _) => trees.set(piece.trees()),
            _ => {}
        }
    }
}

/// One tree, or a list of them.
trait Trees {
    fn get(&self) -> Piece;
    fn set(&mut self, trees: &[AnyTree]);
}

impl<F: Form> Trees for Tree<F> {
    fn get(&self) -> Piece {
        Piece::Tree(self.any())
    }

    fn set(&mut self, trees: &[AnyTree]) {
        if let Some(tree) = trees.first().and_then(AnyTree::of_sort) {
            *self = tree.clone();
        }
    }
}

impl<F: Form> Trees for Vec<Tree<F>> {
    fn get(&self) -> Piece {
        Piece::List(Sort::of::<F>(), self.iter().map(Tree::any).collect())
    }

    fn set(&mut self, trees: &[AnyTree]) {
        *self = trees.iter().filter_map(AnyTree::of_sort).cloned().collect();
    }
}

macro_rules! places {
    ($($([$F:ident])? $it:ident: $Type:ty => $place:expr;)*) => {$(
        impl<'a $(, $F: Form)?> From<$Type> for Part<'a> {
            fn from($it: $Type) -> Self {
                Self($place)
            }
        }
    )*};
}

places! {
    word: &'static str => Place::Word(word);
    operator: &'a mut Operator => Place::Word(operator.spellings()[0]);
    relation: &'a mut Relation => Place::Word(relation.spellings()[0]);
    n: &'a mut Int => Place::Int(n);
    x: &'a mut Name => Place::Variable(x);
    [F] tree: &'a mut Tree<F> => Place::Trees(tree);
    [F] trees: &'a mut Vec<Tree<F>> => Place::Trees(trees);
}

impl std::fmt::Debug for Part<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.get().fmt(f)
    }
}

impl<F: Form> Tree<F> {
    /// The nearest trees of its own sort inside it, in the order of the text.
    pub fn children(&self) -> Vec<Self> {
        self.children_of()
    }

    /// The nearest trees of any one sort inside it, such as the expressions of a command.
    pub fn children_of<G: Form>(&self) -> Vec<Tree<G>> {
        let mut found = Vec::new();
        self.map_children(|child: &Tree<G>| {
            found.push(child.clone());
            child.clone()
        });
        found
    }

    /// The same form at the same place, with `change` made to each of the nearest trees inside it
    /// that are of the sort which `change` takes.
    pub fn map_children<G: Form>(&self, mut change: impl FnMut(&Tree<G>) -> Tree<G>) -> Self {
        let change = &mut |tree: &AnyTree| Some(change(tree.of_sort()?).any());
        self.any().map_nearest(change).typed()
    }

    /// Applies `rule` once to every tree of the sort that it takes, from the leaves up to this one.
    /// The rule gives a tree, or an `Option` in which `None` changes nothing.
    ///
    /// ```
    /// use kleene::imp::{self, Expression, IntExp, build::int};
    /// use kleene::Operator::Multiply;
    ///
    /// let simpler = imp::parse("while x * 1 > 0 do x := (x - 1) * 1 * 1")?.rewrite(|e: &Expression| {
    ///     let IntExp::Binary(Multiply, left, right) = e.form() else { return None };
    ///     (*right == int(1)).then(|| left.clone())
    /// });
    /// assert_eq!(simpler.to_string(), "while x > 0 do x := x - 1");
    /// # Ok::<(), kleene::syntax::SyntaxError>(())
    /// ```
    #[must_use]
    pub fn rewrite<G: Form, R: Into<Option<Tree<G>>>>(
        &self,
        mut rule: impl FnMut(&Tree<G>) -> R,
    ) -> Self {
        let rule = &mut |tree: &AnyTree| Some(rule(tree.of_sort()?).into()?.any());
        self.any().rewrite(rule).typed()
    }
}

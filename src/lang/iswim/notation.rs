//! How each operation is spelt and how tightly it binds, for the parser and the printer alike.

use super::{Binary, Keyword, Unary};
use crate::store::{Operator, Relation};
use crate::syntax::tokens::Spellings;

pub(super) const SPELLINGS: &Spellings = "
    λ \\ 𝜆 lambda  .  → ->  (  )  ⟨ <| \u{2329} \u{3008}  ⟩ |> \u{232a} \u{3009}  ,  ;  ≡  @
    +  − - –  × * ·  ÷ /  rem %  =  ==  ≠ !=  <  ≤ <=  >  ≥ >=  =ref =_ref
    ¬ not ~  ∧ and && /\\  ∨ or || \\/  ⇒ =>  ⇔ <=>  :: ∷  := ≔  !
    if  then  else  let  letrec  newvar  in  while  do  sumcase  listcase  of  handle  with
    raise  callcc  throw  mkref  val  rec
    true  false  nil  skip  error  typeerror  readint  readbool  mkexception";

/// The precedence list of section 11.1, from the loosest.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Level {
    Sequence,
    /// With `!`, and with the forms whose last part runs to the next stopping symbol.
    Assignment,
    Cons,
    Iff,
    Implies,
    Or,
    And,
    Not,
    Relation,
    Sum,
    Product,
    Application,
    Selection,
}

impl Keyword {
    /// Each keyword and its word, in the order of the variants.
    pub(super) const WORDS: [(Self, &str); 9] = [
        (Self::True, "true"),
        (Self::False, "false"),
        (Self::Nil, "nil"),
        (Self::Skip, "skip"),
        (Self::Error, "error"),
        (Self::TypeError, "typeerror"),
        (Self::ReadInt, "readint"),
        (Self::ReadBool, "readbool"),
        (Self::MkException, "mkexception"),
    ];

    pub(super) fn symbol(self) -> &'static str {
        Self::WORDS[self as usize].1
    }
}

impl Unary {
    /// Its symbol, its level, and the level of its operand.
    pub(super) fn notation(self) -> (&'static str, Level, Level) {
        let applied = |symbol| (symbol, Level::Application, Level::Selection);
        match self {
            Self::Negate => ("−", Level::Sum, Level::Product),
            Self::Not => ("¬", Level::Not, Level::Not),
            Self::Field(_) => (".", Level::Selection, Level::Selection),
            Self::Tag(_) => applied("@"),
            Self::Callcc => applied("callcc"),
            Self::MkRef => applied("mkref"),
            Self::Val => applied("val"),
            Self::Raise => applied("raise"),
            Self::Write => ("!", Level::Assignment, Level::Assignment),
            Self::Rec => ("rec", Level::Assignment, Level::Assignment),
        }
    }

    pub(super) fn symbol(self) -> &'static str {
        self.notation().0
    }
}

impl Binary {
    /// The operation that `symbol` stands for between two expressions.
    pub(super) fn infix(symbol: &str) -> Option<Self> {
        let others = [Self::SameRef, Self::And, Self::Or, Self::Implies, Self::Iff, Self::Cons];
        let mut all = (Operator::ALL.map(Self::Arithmetic).into_iter())
            .chain(Relation::ALL.map(Self::Compare))
            .chain(others)
            .chain([Self::Assign, Self::Sequence]);
        all.find(|operation| operation.symbol() == if symbol == "==" { "=" } else { symbol })
    }

    pub(super) fn symbol(self) -> &'static str {
        match self {
            Self::Apply => "",
            Self::Throw => "throw",
            Self::Arithmetic(operator) => operator.spellings()[1],
            Self::Compare(relation) => relation.spellings()[1],
            Self::SameRef => "=ref",
            Self::And => "∧",
            Self::Or => "∨",
            Self::Implies => "⇒",
            Self::Iff => "⇔",
            Self::Cons => "::",
            Self::Assign => ":=",
            Self::Sequence => ";",
        }
    }

    /// The level of its left operand, its own, and that of its right operand.
    pub(super) fn levels(self) -> [Level; 3] {
        let to_the_left = |own, next| [own, own, next];
        match self {
            Self::Apply => to_the_left(Level::Application, Level::Selection),
            Self::Throw => [Level::Selection, Level::Application, Level::Selection],
            Self::Arithmetic(Operator::Add | Operator::Subtract) => {
                to_the_left(Level::Sum, Level::Product)
            }
            Self::Arithmetic(_) => to_the_left(Level::Product, Level::Application),
            Self::Compare(_) | Self::SameRef => [Level::Sum, Level::Relation, Level::Sum],
            Self::And => to_the_left(Level::And, Level::Not),
            Self::Or => to_the_left(Level::Or, Level::And),
            Self::Implies => to_the_left(Level::Implies, Level::Or),
            Self::Iff => to_the_left(Level::Iff, Level::Implies),
            Self::Cons => [Level::Iff, Level::Cons, Level::Cons],
            Self::Assign => [Level::Cons, Level::Assignment, Level::Assignment],
            Self::Sequence => to_the_left(Level::Sequence, Level::Assignment),
        }
    }
}

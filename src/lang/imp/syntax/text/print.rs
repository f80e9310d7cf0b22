//! From trees to text that parses to the same trees.

use std::fmt::{self, Display, Formatter, Result};

use super::expression::Level;
use crate::domain::deeper;
use crate::lang::imp::syntax::clauses::Measure;
use crate::lang::imp::{
    Assertion, BoolExp, Bound, Comm, Command, Communication, Connective, Expression, IntExp,
    Quantifier,
};
use crate::store::Operator;

/// Indentation stops growing here, so that the text stays linear in the tree.
const DEEPEST_INDENT: usize = 40;

#[derive(Clone, Copy)]
enum Form<'a> {
    Int(&'a IntExp),
    Bool(&'a BoolExp),
    Comm(&'a Comm),
}

/// A phrase and the style to display it in: at first ASCII on one line, as the phrase itself shows.
///
/// ```
/// let program = kleene::imp::parse("while (x != 0) { y *= x; x--; }")?;
/// assert_eq!(program.to_string(), "while x != 0 do (y := y * x; x := x - 1)");
/// assert_eq!(
///     program.printed().in_symbols().indented().to_string(),
///     "while x ≠ 0 do (\n  y := y × x;\n  x := x − 1\n)"
/// );
/// # Ok::<(), kleene::syntax::SyntaxError>(())
/// ```
#[derive(Clone, Copy)]
pub struct Printed<'a> {
    form: Form<'a>,
    symbols: bool,
    indented: bool,
}

impl Printed<'_> {
    /// Uses the book's symbols: `×`, `≤`, `∧`, `□`, `∥` and the rest.
    #[must_use]
    pub fn in_symbols(self) -> Self {
        Self { symbols: true, ..self }
    }

    /// Puts each command on a line of its own, and indents bodies.
    #[must_use]
    pub fn indented(self) -> Self {
        Self { indented: true, ..self }
    }

    fn write(&self, f: &mut dyn fmt::Write) -> Result {
        let mut printer = Printer { f, symbols: self.symbols, indented: self.indented, depth: 0 };
        match self.form {
            Form::Int(e) => printer.int_form(e),
            Form::Bool(p) => printer.bool_form(p),
            Form::Comm(c) => printer.command(c),
        }
    }
}

impl Display for Printed<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        if f.width().is_none() {
            return self.write(f);
        }
        let mut whole = String::new();
        self.write(&mut whole)?;
        f.pad(&whole)
    }
}

debug_as_display!(quoted Printed<'_>);

macro_rules! printable {
    ($($tree:ty: $form:ty => $sort:path),*) => {$(
        impl $tree {
            /// The phrase, ready to be displayed in another style.
            pub fn printed(&self) -> Printed<'_> {
                Printed { form: $sort(self.form()), symbols: false, indented: false }
            }
        }

        impl Display for $form {
            fn fmt(&self, f: &mut Formatter<'_>) -> Result {
                Display::fmt(&Printed { form: $sort(self), symbols: false, indented: false }, f)
            }
        }
    )*};
}

printable!(Expression: IntExp => Form::Int, Assertion: BoolExp => Form::Bool, Command: Comm => Form::Comm);

impl Display for Measure {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        Printer { f, symbols: false, indented: false, depth: 0 }.measure(self)
    }
}

impl Connective {
    pub(crate) fn spellings(self) -> [&'static str; 2] {
        match self {
            Self::And => ["and", "∧"],
            Self::Or => ["or", "∨"],
            Self::Implies => ["=>", "⇒"],
            Self::Iff => ["<=>", "⇔"],
        }
    }
}

impl Quantifier {
    pub(crate) fn spellings(self) -> [&'static str; 2] {
        match self {
            Self::ForAll => ["forall ", "∀"],
            Self::Exists => ["exists ", "∃"],
        }
    }
}

pub(crate) struct Printer<'a> {
    pub f: &'a mut dyn fmt::Write,
    symbols: bool,
    indented: bool,
    depth: usize,
}

impl Printer<'_> {
    pub fn put(&mut self, text: impl Display) -> Result {
        write!(self.f, "{text}")
    }

    pub fn spell(&self, spellings: [&'static str; 2]) -> &'static str {
        spellings[usize::from(self.symbols)]
    }

    fn infix(&mut self, symbol: [&'static str; 2]) -> Result {
        write!(self.f, " {} ", self.spell(symbol))
    }

    /// A new line, or on one line `otherwise`.
    pub fn gap(&mut self, otherwise: &str) -> Result {
        match self.indented {
            true => write!(self.f, "\n{:1$}", "", 2 * self.depth.min(DEEPEST_INDENT)),
            false => self.put(otherwise),
        }
    }

    pub fn inside(&mut self, print: impl FnOnce(&mut Self) -> Result) -> Result {
        self.depth += 1;
        let result = print(self);
        self.depth -= 1;
        result
    }

    fn bracketed_if(&mut self, needed: bool, print: impl FnOnce(&mut Self) -> Result) -> Result {
        let (open, close) = if needed { ("(", ")") } else { ("", "") };
        self.put(open)?;
        deeper(|| print(self))?;
        self.put(close)
    }

    pub fn int(&mut self, e: &Expression) -> Result {
        self.bracketed_if(false, |p| p.int_form(e.form()))
    }

    pub fn test(&mut self, b: &Assertion) -> Result {
        self.bracketed_if(false, |p| p.bool_form(b.form()))
    }

    pub fn range(&mut self, first: &Expression, last: &Expression) -> Result {
        self.int(first)?;
        self.put(" to ")?;
        self.int(last)
    }

    pub fn communication(&mut self, communication: &Communication) -> Result {
        match communication {
            Communication::Send(h, e) => write!(self.f, "{h} ! ").and_then(|()| self.int(e)),
            Communication::Receive(h, x) => write!(self.f, "{h} ? {x}"),
        }
    }

    fn int_form(&mut self, form: &IntExp) -> Result {
        let minus = self.spell(Operator::Subtract.spellings());
        match form {
            IntExp::Constant(n) if *n < 0 => write!(self.f, "{minus}{}", n.abs()),
            IntExp::Constant(n) => self.put(n),
            IntExp::Variable(x) => self.put(x),
            // `-7` is a constant, so the negation of 7 is `-(7)`.
            IntExp::Negate(e) => {
                self.put(minus)?;
                let bare = int_level(e) == Level::Atom && !matches!(e.form(), IntExp::Constant(_));
                self.bracketed_if(!bare, |p| p.int_form(e.form()))
            }
            IntExp::Binary(operator, e, f) => {
                let level = Level::from(*operator);
                self.bracketed_if(int_level(e) < level, |p| p.int_form(e.form()))?;
                self.infix(operator.spellings())?;
                self.bracketed_if(int_level(f) <= level, |p| p.int_form(f.form()))
            }
            IntExp::Element(array, index) => {
                self.put(array)?;
                self.bracketed_if(true, |p| p.int_form(index.form()))
            }
            IntExp::Bound(Bound::Lower, array) => write!(self.f, "lower({array})"),
            IntExp::Bound(Bound::Upper, array) => write!(self.f, "upper({array})"),
        }
    }

    fn bool_form(&mut self, form: &BoolExp) -> Result {
        match form {
            BoolExp::Constant(value) => self.put(value),
            BoolExp::Compare(relation, e, f) => {
                self.int(e)?;
                self.infix(relation.spellings())?;
                self.int(f)
            }
            BoolExp::Not(b) => {
                self.put(self.spell(["not ", "¬"]))?;
                let bare = matches!(bool_level(b), Level::Atom | Level::Not);
                self.bracketed_if(!bare, |p| p.bool_form(b.form()))
            }
            BoolExp::Connect(connective, b, c) => {
                // The book groups `⇒` to the left and most others to the right, so brackets say.
                let (level, left) = (Level::from(*connective), bool_level(b));
                let needed = left < level || (left == level && level == Level::Implies);
                self.bracketed_if(needed, |p| p.bool_form(b.form()))?;
                self.infix(connective.spellings())?;
                self.bracketed_if(bool_level(c) <= level, |p| p.bool_form(c.form()))
            }
            BoolExp::Quantify(quantifier, i, first, last, b) => {
                write!(self.f, "{}{i} in ", self.spell(quantifier.spellings()))?;
                self.range(first, last)?;
                self.put(". ")?;
                self.test(b)
            }
        }
    }
}

fn int_level(e: &Expression) -> Level {
    match e.form() {
        IntExp::Binary(operator, ..) => (*operator).into(),
        IntExp::Negate(_) => Level::Sign,
        _ => Level::Atom,
    }
}

fn bool_level(b: &Assertion) -> Level {
    match b.form() {
        BoolExp::Constant(_) => Level::Atom,
        BoolExp::Compare(..) => Level::Comparison,
        BoolExp::Not(_) => Level::Not,
        BoolExp::Connect(connective, ..) => (*connective).into(),
        BoolExp::Quantify(..) => Level::Quantifier,
    }
}

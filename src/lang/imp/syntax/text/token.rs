//! The tokens, and every way to spell each.

use crate::lang::imp::{Connective, Quantifier};
use crate::store::{Operator, Relation};
use crate::syntax::Span;

#[derive(Clone, Copy)]
pub(crate) struct Token {
    pub kind: Kind,
    pub span: Span,
    /// Its column as an editor shows it, where a tab is wide.
    pub column: u32,
    /// The same for the first token on its line.
    pub indent: u32,
    /// For a closer: how many like it follow in the same bracket, that no later opener needs.
    /// For an opening bracket, see [`to_closer`](Self::to_closer).
    pub spare: u32,
}

impl Token {
    pub fn starts_line(self) -> bool {
        self.column == self.indent
    }

    /// For an opening bracket that holds only an assertion's tokens: how far its closer is.
    pub fn to_closer(self) -> Option<usize> {
        (matches!(self.kind, Kind::Open(_)) && self.spare > 0).then_some(self.spare as usize)
    }

    /// Whether `next` follows without a space.
    pub fn touches(self, next: Self) -> bool {
        self.span.range().end == next.span.range().start
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Kind {
    Name,
    Number,
    Metavariable,
    Truth(bool),
    Operator(Operator),
    Relation(Relation),
    Connective(Connective),
    /// `==>`: an implication that groups to the right.
    Implies,
    /// `->>`, between two annotations.
    Consequence,
    Quantifier(Quantifier),
    Not,
    /// `!`: negation, output or sending, by its position.
    Bang,
    Query,
    /// `=`: a comparison or an assignment, by its position.
    Equals,
    Becomes,
    /// `+=`, `-=` and the like
    Compound(Operator),
    Open(Bracket),
    Close(Bracket),
    /// An opener that must be closed: `begin`, or the `if` or `do` of a guarded command.
    Block(Closer),
    Closer(Closer),
    /// The closer of a loop, and that of a conditional or a handler. Neither closes a block.
    Done,
    EndIf,
    Elif,
    Try,
    /// The `catch` of a `try`.
    Handle,
    Program,
    /// The first word of the declaration of a procedure.
    Procedure,
    Semicolon,
    Comma,
    Dot,
    Colon,
    /// `::`
    Colons,
    At,
    Arrow,
    Box,
    Triangle,
    Par,
    Skip,
    If,
    Then,
    Else,
    While,
    Do,
    Repeat,
    Until,
    For,
    To,
    In,
    NewVar,
    NewArray,
    Fail,
    CatchIn,
    Catch,
    With,
    Crit,
    Await,
    Channel,
    /// A character that is no part of the language.
    Stray,
    EndOfText,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Bracket {
    Round,
    Square,
    Curly,
}

impl Bracket {
    pub fn closer(self) -> &'static str {
        [")", "]", "}"][self as usize]
    }
}

/// A word that closes either a block or, in the closed style, a body.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Closer {
    End,
    Fi,
    Od,
}

impl Closer {
    pub fn word(self) -> &'static str {
        ["end", "fi", "od"][self as usize]
    }
}

pub(super) const PLUS: Kind = Kind::Operator(Operator::Add);
pub(super) const MINUS: Kind = Kind::Operator(Operator::Subtract);

impl Kind {
    /// Whether it can stand between a variable and the value that it is given.
    pub fn assigns(self) -> bool {
        matches!(self, Self::Becomes | Self::Equals | Self::Compound(_))
    }

    /// Whether it can occur in an assertion.
    pub fn fits_assertion(self) -> bool {
        use Kind::*;
        matches!(self, Name | Number | Metavariable | Truth(_) | Not | Bang | Equals)
            || matches!(self, Operator(_) | Relation(_) | Connective(_) | Implies)
            || matches!(self, Quantifier(_) | In | To | Dot | Comma | Colon | Colons)
            || matches!(self, Open(bracket) | Close(bracket) if bracket != Bracket::Curly)
    }

    /// Whether it can be the last token of an expression or an assertion.
    pub fn ends_operand(self) -> bool {
        matches!(self, Self::Name | Self::Number | Self::Metavariable | Self::Truth(_))
            || matches!(self, Self::Close(Bracket::Round | Bracket::Square))
    }

    /// Whether it is `end`, `done`, `endif` or the like.
    pub fn closes_body(self) -> bool {
        matches!(self, Self::Closer(_) | Self::Done | Self::EndIf)
    }

    /// Whether it can stand between two annotations.
    pub fn is_consequence(self) -> bool {
        matches!(self, Self::Consequence | Self::Implies | Self::Connective(Connective::Implies))
    }

    /// Whether it can be the first token of a command.
    pub fn starts_command(self) -> bool {
        use Kind::*;
        matches!(self, Name | Metavariable | Bang | Query | Block(_) | Skip | Fail)
            || matches!(self, If | While | Do | Repeat | For | NewVar | NewArray)
            || matches!(self, CatchIn | Catch | Try | Crit | Await | Channel | Procedure)
            || matches!(self, Open(Bracket::Round | Bracket::Curly))
    }
}

/// The reserved words. Others, such as `int` and `lower`, are keywords only where no variable could stand.
pub(super) const KEYWORDS: &[(&[&str], Kind)] = &[
    (&["if", "IF"], Kind::If),
    (&["then", "THEN"], Kind::Then),
    (&["else", "ELSE"], Kind::Else),
    (&["while", "WHILE"], Kind::While),
    (&["do", "DO"], Kind::Do),
    (&["skip", "SKIP"], Kind::Skip),
    (&["end", "END"], Kind::Closer(Closer::End)),
    (&["fi", "FI"], Kind::Closer(Closer::Fi)),
    (&["od", "OD"], Kind::Closer(Closer::Od)),
    (&["done"], Kind::Done),
    (&["begin"], Kind::Block(Closer::End)),
    (&["repeat"], Kind::Repeat),
    (&["until"], Kind::Until),
    (&["for"], Kind::For),
    (&["to"], Kind::To),
    (&["in"], Kind::In),
    (&["newvar"], Kind::NewVar),
    (&["newarray"], Kind::NewArray),
    (&["fail"], Kind::Fail),
    (&["catchin"], Kind::CatchIn),
    (&["catch"], Kind::Catch),
    (&["with"], Kind::With),
    (&["crit"], Kind::Crit),
    (&["await"], Kind::Await),
    (&["channel"], Kind::Channel),
    (&["par"], Kind::Par),
    (&["true"], Kind::Truth(true)),
    (&["false"], Kind::Truth(false)),
    (&["not"], Kind::Not),
    (&["and"], Kind::Connective(Connective::And)),
    (&["or"], Kind::Connective(Connective::Or)),
    (&["rem"], Kind::Operator(Operator::Remainder)),
    (&["forall"], Kind::Quantifier(Quantifier::ForAll)),
    (&["exists"], Kind::Quantifier(Quantifier::Exists)),
];

/// The symbols. One that begins another comes after it.
pub(super) const SYMBOLS: &[(&[&str], Kind)] = &[
    (&[";"], Kind::Semicolon),
    (&[":=", "≔"], Kind::Becomes),
    (&["::"], Kind::Colons),
    (&[":"], Kind::Colon),
    (&["("], Kind::Open(Bracket::Round)),
    (&[")"], Kind::Close(Bracket::Round)),
    (&["+="], Kind::Compound(Operator::Add)),
    (&["-=", "−=", "–="], Kind::Compound(Operator::Subtract)),
    (&["*=", "×="], Kind::Compound(Operator::Multiply)),
    (&["/="], Kind::Compound(Operator::Divide)),
    (&["%="], Kind::Compound(Operator::Remainder)),
    (&["->>", "↠"], Kind::Consequence),
    (&["->", "−>", "–>", "→"], Kind::Arrow),
    (&["+"], PLUS),
    (&["-", "−", "–"], MINUS),
    (&["*", "×", "·", "⋅", "∗"], Kind::Operator(Operator::Multiply)),
    (&["&&", "∧", "/\\", "&"], Kind::Connective(Connective::And)),
    (&["/", "÷"], Kind::Operator(Operator::Divide)),
    (&["%"], Kind::Operator(Operator::Remainder)),
    (&["<=>", "⇔", "<==>", "<->", "↔"], Kind::Connective(Connective::Iff)),
    (&["==>", "⟹"], Kind::Implies),
    (&["=>", "⇒"], Kind::Connective(Connective::Implies)),
    (&["||", "∨", "\\/"], Kind::Connective(Connective::Or)),
    (&["=="], Kind::Relation(Relation::Equal)),
    (&["!=", "<>", "≠", "=\u{338}"], Kind::Relation(Relation::NotEqual)),
    (&["<=", "≤", "⩽"], Kind::Relation(Relation::AtMost)),
    (&[">=", "≥", "⩾"], Kind::Relation(Relation::AtLeast)),
    (&["<"], Kind::Relation(Relation::Less)),
    (&[">"], Kind::Relation(Relation::Greater)),
    (&["="], Kind::Equals),
    (&["~", "¬"], Kind::Not),
    (&["!"], Kind::Bang),
    (&["?"], Kind::Query),
    (&["[]", "□", "▯"], Kind::Box),
    (&["|>", "▷", "⊳"], Kind::Triangle),
    (&["|"], Kind::Connective(Connective::Or)),
    (&["∥", "‖"], Kind::Par),
    (&["["], Kind::Open(Bracket::Square)),
    (&["]"], Kind::Close(Bracket::Square)),
    (&["{"], Kind::Open(Bracket::Curly)),
    (&["}"], Kind::Close(Bracket::Curly)),
    (&[","], Kind::Comma),
    (&["."], Kind::Dot),
    (&["@"], Kind::At),
    (&["∀"], Kind::Quantifier(Quantifier::ForAll)),
    (&["∃"], Kind::Quantifier(Quantifier::Exists)),
];

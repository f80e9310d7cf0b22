//! The keywords: the shape of each form, and the languages that have it.

use super::library::is_primitive;
use super::{Dialect, Exp};

/// The part of the book that a form comes from.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Family {
    /// What FL and HOOPLA share.
    Common,
    Functional,
    Records,
    Cells,
    Variables,
    Control,
    Objects,
}

impl Family {
    pub fn is_in(self, dialect: Dialect) -> bool {
        match self {
            Self::Common => true,
            Self::Functional | Self::Records => dialect != Dialect::Hoopla,
            Self::Cells | Self::Control => matches!(dialect, Dialect::FlBang | Dialect::Flavar),
            Self::Variables => dialect == Dialect::Flavar,
            Self::Objects => dialect == Dialect::Hoopla,
        }
    }
}

/// Whether a variable of the same name hides a keyword. These are everyday words, which a program from
/// an earlier chapter or the other edition is free to define.
pub(super) fn may_be_hidden(word: &str) -> bool {
    matches!(keyword(word), Some((Family::Records | Family::Control, _)))
        || matches!(word, "proc" | "def")
        || in_the_draft(word).is_some()
        || word.strip_prefix('@').is_some_and(|name| is_primitive(name, Dialect::Flavar))
}

/// The draft's keyword for one of the published book's.
pub(super) fn in_the_draft(word: &str) -> Option<&'static str> {
    Some(match word {
        "lam" => "proc",
        "app" => "call",
        "prim" => "primop",
        "sym" => "symbol",
        "abs" => "lambda",
        "recur" => "let",
        _ => return None,
    })
}

/// The family of a keyword, and what follows it.
pub(super) fn keyword(word: &str) -> Option<(Family, &'static str)> {
    use Family::*;
    Some(match word {
        "symbol" | "error" => (Common, " name"),
        "quote" => (Common, " datum"),
        "if" => (Common, " test then else"),
        "lambda" => (Common, " (name …) body"),
        "let" => (Common, " ((name value) …) body"),
        "primop" => (Functional, " name operand …"),
        "proc" | "rec" => (Functional, " name body"),
        "call" => (Functional, " operator operand"),
        "pair" => (Functional, " first second"),
        "list" | "scand" | "scor" | "begin" => (Functional, " expression …"),
        "cond" => (Functional, " (test action) … (else action)"),
        "letrec" | "let*" => (Functional, " ((name value) …) body"),
        "record" | "recordrec" => (Records, " (name value) …"),
        "select" => (Records, " name record"),
        "override" => (Records, " record record"),
        "conceal" | "restrict" => (Records, " (name …) record"),
        "with-fields" => (Records, " (name …) record body"),
        "rename" => (Records, " ((old new) …) record"),
        "cell" => (Cells, " content"),
        "set!" => (Variables, " name value"),
        "label" => (Control, " name body"),
        "jump" => (Control, " target value"),
        "raise" => (Control, " name value"),
        "trap" | "handle" => (Control, " name handler body"),
        "method" => (Objects, " message (self name …) body"),
        "null-object" => (Objects, ""),
        "object-compose" => (Objects, " object object"),
        "object" => (Objects, " object …"),
        "class" => (Objects, " (name …) object …"),
        "send" => (Objects, " message receiver argument …"),
        _ => return None,
    })
}

impl Exp {
    /// The word that it starts with, unless it is an atom or an application.
    pub(super) fn keyword(&self) -> Option<&'static str> {
        use Exp::*;
        Some(match self {
            Unit | Boolean(_) | Integer(_) | Symbol(_) | Variable(_) | Apply(..) => return None,
            Primop(..) => "primop",
            Proc(..) => "proc",
            Call(..) => "call",
            If(..) => "if",
            Pair(..) => "pair",
            Rec(..) => "rec",
            Error(_) => "error",
            Lambda(..) => "lambda",
            List(_) => "list",
            Cond(..) => "cond",
            Scand(_) => "scand",
            Scor(_) => "scor",
            Let(..) => "let",
            Letrec(..) => "letrec",
            Begin(_) => "begin",
            Record(_) => "record",
            Select(..) => "select",
            Override(..) => "override",
            Conceal(..) => "conceal",
            Recordrec(_) => "recordrec",
            WithFields(..) => "with-fields",
            Restrict(..) => "restrict",
            Rename(..) => "rename",
            Cell(_) => "cell",
            Set(..) => "set!",
            Label(..) => "label",
            Jump(..) => "jump",
            Raise(..) => "raise",
            Trap(..) => "trap",
            Handle(..) => "handle",
            Method(..) => "method",
            Object(_) => "object",
            Class(..) => "class",
            Send(..) => "send",
        })
    }
}

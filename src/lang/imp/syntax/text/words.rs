//! Words that are keywords only where a variable cannot stand, such as `assert` and `invariant`.

use super::parser::Parser;
use super::token::{Bracket, Closer, Kind, MINUS, PLUS, Token};
use crate::store::Operator;

/// What a word means where it is a keyword.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Word {
    Assert,
    Assume,
    Invariant,
    Variant,
    Pre,
    Post,
    Write,
    Read,
    Fail,
    Call,
    Return,
    Var,
    Type,
    /// An operator, which is read as this token.
    Infix(Kind),
}

/// The words, in any letter case.
const WORDS: &[(&[&str], Word)] = &[
    (&["assert"], Word::Assert),
    (&["assume"], Word::Assume),
    (&["invariant", "inv"], Word::Invariant),
    (&["variant", "decreases"], Word::Variant),
    (&["pre", "requires", "precondition"], Word::Pre),
    (&["post", "ensures", "postcondition"], Word::Post),
    (&["print", "println", "output", "write", "writeln"], Word::Write),
    (&["input", "read", "readln", "havoc"], Word::Read),
    (&["throw", "abort"], Word::Fail),
    (&["call"], Word::Call),
    (&["return"], Word::Return),
    (&["var", "let"], Word::Var),
    (&["int", "integer", "bool", "boolean"], Word::Type),
    (&["implies"], Word::Infix(Kind::Implies)),
    (&["mod"], Word::Infix(Kind::Operator(Operator::Remainder))),
    (&["div"], Word::Infix(Kind::Operator(Operator::Divide))),
];

impl Word {
    pub fn spelt(word: &str) -> Option<Self> {
        let spells = |all: &[&str]| all.iter().any(|one| one.eq_ignore_ascii_case(word));
        WORDS.iter().filter(|_| word.len() > 2).find(|(all, _)| spells(all)).map(|&(_, word)| word)
    }
}

/// What a name starts, if it is taken for a variable, an array or a channel.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Start {
    /// An assignment or a communication.
    Command,
    /// `A (e) = …`, which is a write to an array, or else a keyword and an equation.
    Equation,
    Nothing,
}

impl Start {
    /// `ahead` gives the tokens by their distance from the name.
    pub fn of(ahead: impl Fn(usize) -> Token, is_channel: impl FnOnce() -> bool) -> Self {
        let assigns = |at: usize| {
            let (sign, next) = (ahead(at), ahead(at + 1));
            let steps = matches!(sign.kind, PLUS | MINUS) && sign.kind == next.kind;
            sign.kind.assigns() || steps && sign.touches(next)
        };
        let (next, operand) = (ahead(1), ahead(2));
        let is_command = match (next.kind, next.to_closer()) {
            (Kind::Open(Bracket::Round), Some(far)) if ahead(far + 2).kind == Kind::Equals => {
                return Self::Equation;
            }
            (Kind::Open(Bracket::Round | Bracket::Square), Some(far)) => assigns(far + 2),
            (Kind::Query, _) => !next.starts_line() || is_channel(),
            // `assert !b` negates, and `assert ! 3` sends.
            (Kind::Bang, _) => {
                let negates = next.touches(operand) || operand.kind == Kind::Open(Bracket::Round);
                !negates && !next.starts_line() || is_channel()
            }
            (kind, _) => kind == Kind::Comma || assigns(1),
        };
        if is_command { Self::Command } else { Self::Nothing }
    }
}

impl Parser<'_> {
    /// What the name at this distance starts.
    pub(super) fn start(&self, distance: usize) -> Start {
        let name = self.spelling(self.ahead(distance));
        Start::of(|k| self.ahead(distance + k), || self.source.channels.contains(name))
    }

    /// The keyword at this distance, unless its word starts a command as a name.
    pub fn word_ahead(&self, distance: usize) -> Option<Word> {
        let token = self.ahead(distance);
        let spelling = (token.kind == Kind::Name).then(|| self.spelling(token))?;
        let word = Word::spelt(spelling)?;
        let is_keyword = match (self.start(distance), word) {
            _ if self.is_procedure(token) && self.has_list(distance + 1) => false,
            (_, Word::Call) => self.ahead(distance + 1).kind == Kind::Name,
            (Start::Nothing, _) => true,
            (Start::Command, _) => false,
            (Start::Equation, _) if matches!(spelling, "assert" | "assume") => {
                !self.is_name(spelling)
            }
            (Start::Equation, Word::Write | Word::Read | Word::Fail | Word::Var | Word::Type) => {
                false
            }
            (Start::Equation, Word::Return) => !self.source.procedures.is_empty(),
            (Start::Equation, Word::Pre | Word::Post) if distance == 0 && self.is_condition() => {
                true
            }
            (Start::Equation, _) => distance > 0 || !self.may_start_command(),
        };
        is_keyword.then_some(word)
    }

    pub fn word(&self) -> Option<Word> {
        self.word_ahead(0)
    }

    /// Whether `pre (e) = f` is followed by what an assignment needs a `;` before, or by more of an
    /// assertion.
    fn is_condition(&self) -> bool {
        let after = self.probe(|p| {
            p.advance();
            p.expression()?;
            p.advance();
            p.expression().map(|_| p.peek().kind)
        });
        !self.peek().touches(self.ahead(1))
            && after.is_ok_and(|kind| {
                kind.starts_command()
                    || matches!(kind, Kind::At | Kind::Connective(_) | Kind::Implies)
            })
    }

    /// Whether a command may start at the next token, were that a name with a subscript.
    fn may_start_command(&self) -> bool {
        let (last, token) = (self.previous(), self.peek());
        match last.kind {
            _ if self.next == 0 => true,
            Kind::Close(Bracket::Round) if self.has_bare_body => true,
            kind if kind.ends_operand() => token.starts_line() && token.touches(self.ahead(1)),
            Kind::Block(Closer::Od) => false,
            _ => true,
        }
    }

    /// The next token, as it is read after an operand.
    pub fn infix(&self) -> Kind {
        let token = self.peek();
        match (token.kind == Kind::Name).then(|| Word::spelt(self.spelling(token))).flatten() {
            Some(Word::Infix(kind)) if self.word().is_some() => kind,
            // In `x := 1 || y := 2`, the expression has ended.
            _ if matches!(token.kind, Kind::Connective(_))
                && self.ahead(2).kind == Kind::Becomes =>
            {
                Kind::Stray
            }
            _ => token.kind,
        }
    }

    /// The keyword that comes next, perhaps after `@`.
    pub fn marked_word(&self) -> Option<Word> {
        self.word_ahead(usize::from(self.at(Kind::At)))
    }

    /// Moves past a keyword, with its `@` and its `:` if it has them.
    pub fn pass_word(&mut self) {
        self.eat(Kind::At);
        self.advance();
        self.eat(Kind::Colon);
    }
}

//! Parsing the commands that have no body: assignments, input, output and failure.

use super::expression::Term;
use super::parser::{Parser, ambiguous};
use super::token::{Bracket, Kind, MINUS, PLUS};
use super::words::{Start, Word};
use crate::lang::imp::build::{int, var};
use crate::lang::imp::{Comm, Command, Expression, IntExp};
use crate::store::{Name, Operator};
use crate::syntax::{Parsed, Span, SyntaxError};

impl Parser<'_> {
    /// A command that starts with a name, and is no communication.
    pub fn named_command(&mut self) -> Parsed<Comm> {
        Ok(match self.word() {
            Some(Word::Assert) => Comm::Assert(self.after_word(Self::assertion)?),
            Some(Word::Assume) => Comm::Assume(self.after_word(Self::assertion)?),
            Some(Word::Write) => self.for_each_operand(Self::written)?,
            Some(Word::Read) => self.for_each_operand(Self::read)?,
            Some(Word::Fail) => {
                self.advance();
                self.failure()?
            }
            Some(Word::Return) => self.leave()?,
            Some(Word::Call) => {
                self.advance();
                Comm::Call(self.call()?.into())
            }
            _ if self.at_call() => Comm::Call(self.call()?.into()),
            _ => self.assignment()?,
        })
    }

    /// What follows `fail`: a label, unless the name starts the next command.
    pub fn failure(&mut self) -> Parsed<Comm> {
        let is_last = !self.ahead(1).kind.fits_assertion();
        let starts_command = self.start(0) != Start::Nothing
            || self.peek().starts_line() && (self.word().is_some() && !is_last || self.at_call());
        let has_label = self.at(Kind::Name) && !starts_command;
        Ok(Comm::Fail(has_label.then(|| self.name("a label")).transpose()?))
    }

    /// `c; d; …`, of any number of commands.
    pub fn in_order(mut all: Vec<Command>) -> Comm {
        if all.len() > 1 {
            Comm::Sequence(all)
        } else {
            all.pop().map_or(Comm::Skip, |c| c.form().clone())
        }
    }

    /// A keyword and a list, which may be in brackets, with a command for each member.
    fn for_each_operand(&mut self, rule: fn(&mut Self) -> Parsed<Comm>) -> Parsed<Comm> {
        self.advance();
        let one = |p: &mut Self| {
            let (start, form) = (p.peek().span, rule(p)?);
            Ok(p.node(start, form))
        };
        self.tuple(one).map(Self::in_order)
    }

    /// One or more of what `rule` reads, with commas between them, and perhaps brackets around.
    pub fn tuple<T>(&mut self, rule: impl Fn(&mut Self) -> Parsed<T>) -> Parsed<Vec<T>> {
        let all = |p: &mut Self| p.list(Kind::Comma, &rule);
        let is_bracketed = self.at(Kind::Open(Bracket::Round)) && self.probe(all).is_err();
        if is_bracketed { self.bracketed(Bracket::Round, all) } else { all(self) }
    }

    fn written(&mut self) -> Parsed<Comm> {
        let (start, value) = (self.peek().span, self.value()?);
        self.using(start, value, Comm::Write)
    }

    /// `?x`, or for an element, `newvar t := 0 in (?t; A(i) := t)`.
    fn read(&mut self) -> Parsed<Comm> {
        let (start, x) = (self.peek().span, self.variable()?);
        let index =
            if self.peek().starts_line() { None } else { self.subscript(Self::expression)? };
        let Some(index) = index else { return Ok(Comm::Read(x)) };
        let t = self.source.unused_name();
        let steps = [Comm::Read(t.clone()), Comm::Update(x, index, var(&t))];
        let body = Comm::Sequence(steps.map(|step| self.node(start, step)).into());
        Ok(Comm::NewVar(t, int(0), self.node(start, body)))
    }

    /// The command that `make` gives for the value. That of an assertion is 1 or 0.
    pub(super) fn using(
        &mut self,
        start: Span,
        value: Term,
        make: impl Fn(Expression) -> Comm,
    ) -> Parsed<Comm> {
        Ok(match value.assertion().cloned() {
            Some(p) => {
                let [yes, no] = [1, 0].map(|n| self.node(start, make(int(n).at(p.span()))));
                Comm::If(p, yes, no)
            }
            None => make(self.integer(value)?),
        })
    }

    /// What follows `x :=` or `A(i) :=`.
    pub fn assigned(&mut self, start: Span, x: Name, index: Option<Expression>) -> Parsed<Comm> {
        if index.is_none() && self.eat(Kind::Box) {
            return Ok(Comm::AssignArray(x, Vec::new()));
        } else if index.is_none() && self.at(Kind::Open(Bracket::Square)) {
            let elements = |p: &mut Self| p.list(Kind::Comma, Self::expression);
            return Ok(Comm::AssignArray(x, self.bracketed(Bracket::Square, elements)?));
        }
        let (sign, mut at, value) = (self.previous(), self.next, self.value()?);
        if let Term::Bool(_) = value {
            self.truths.insert(x.clone());
            while sign.kind == Kind::Equals && at < self.next {
                if self.token(at).kind == Kind::Equals {
                    return Err(ambiguous(
                        self.token(at).span,
                        "a second assignment",
                        "a comparison",
                    )
                    .help("to compare, write `==`, and to assign, start a new command"));
                }
                at += 1 + self.token(at).to_closer().unwrap_or(0);
            }
        }
        self.using(start, value, |e| match index.clone() {
            Some(index) => Comm::Update(x.clone(), index, e),
            None => Comm::Assign(x.clone(), e),
        })
    }

    /// Whether the next token is a variable that is being assigned.
    pub fn at_assignment(&self) -> bool {
        let after = self.ahead(1).kind;
        after.assigns() || matches!(after, Kind::Comma | PLUS | MINUS)
    }

    /// `+` or `-`, if `++` or `--` comes next.
    fn doubled_sign(&self) -> Option<Operator> {
        let (sign, next) = (self.peek(), self.ahead(1));
        let Kind::Operator(operator @ (Operator::Add | Operator::Subtract)) = sign.kind else {
            return None;
        };
        (next.kind == sign.kind && sign.touches(next)).then_some(operator)
    }

    /// An assignment in the head of C's `for`, where `++i` is one too.
    pub fn step(&mut self) -> Parsed<Command> {
        let start = self.peek().span;
        let form = match self.doubled_sign() {
            Some(operator) => {
                self.next += 2;
                let x = self.variable()?;
                Comm::Assign(x.clone(), self.node(start, IntExp::Binary(operator, var(x), int(1))))
            }
            None if self.at_call() => Comm::Call(self.call()?.into()),
            None => self.assignment()?,
        };
        Ok(self.node(start, form))
    }

    fn assignment(&mut self) -> Parsed<Comm> {
        let first = self.peek();
        if first.kind == Kind::Name && self.start(0) == Start::Nothing && !self.at_assignment() {
            self.refuse_stray_name()?;
        }
        let (start, x) = (first.span, self.variable()?);
        if self.at(Kind::Comma) {
            return self.multiple_assignment(start, x);
        }
        let index = if first.kind == Kind::Name { self.subscript(Self::expression)? } else { None };
        let old = match index.clone() {
            Some(index) => self.node(start, IntExp::Element(x.clone(), index)),
            None => self.node(start, IntExp::Variable(x.clone())),
        };
        let sign = self.peek();
        let (operator, e) = match (sign.kind, self.doubled_sign()) {
            (Kind::Compound(operator), _) => {
                self.advance();
                (operator, self.expression()?)
            }
            (_, Some(operator)) => {
                self.next += 2;
                (operator, self.node(sign.span, IntExp::Constant(1.into())))
            }
            _ => return self.becomes().and_then(|()| self.assigned(start, x, index)),
        };
        let value = self.node(start, IntExp::Binary(operator, old, e));
        Ok(match index {
            Some(index) => Comm::Update(x, index, value),
            None => Comm::Assign(x, value),
        })
    }

    fn multiple_assignment(&mut self, start: Span, first: Name) -> Parsed<Comm> {
        self.advance();
        let mut variables = vec![first];
        variables.extend(self.list(Kind::Comma, Self::variable)?);
        self.becomes()?;
        let values = self.list(Kind::Comma, Self::expression)?;
        if values.len() != variables.len() {
            let (span, wanted) = (start.to(self.previous().span), variables.len());
            let expected = format!("{wanted} values, one for each variable");
            return Err(SyntaxError::expected(span, expected, values.len().to_string()));
        }
        Ok(Comm::AssignAll(variables.into_iter().zip(values).collect()))
    }
}

//! Parsing expressions and assertions, by precedence.
//!
//! A bracket in a test may hold either sort, so one rule reads both, and each operator then checks
//! the sorts of its operands.

use super::parser::{Parser, ambiguous};
use super::token::{Bracket, Kind, MINUS, Token};
use super::words::Word;
use crate::lang::imp::build::int;
use crate::lang::imp::{Assertion, BoolExp, Bound, Connective, Expression, IntExp};
use crate::store::{Int, Operator, Relation};
use crate::syntax::{Parsed, Span, SyntaxError, Warning, closest};

/// How tightly an operator binds, loosest first. Every binary operator but `==>` groups to the left.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Level {
    Quantifier,
    Iff,
    Implies,
    Or,
    And,
    Not,
    Comparison,
    Sum,
    Product,
    Sign,
    Atom,
}

impl From<Operator> for Level {
    fn from(operator: Operator) -> Self {
        match operator {
            Operator::Add | Operator::Subtract => Self::Sum,
            Operator::Multiply | Operator::Divide | Operator::Remainder => Self::Product,
        }
    }
}

impl From<Connective> for Level {
    fn from(connective: Connective) -> Self {
        match connective {
            Connective::And => Self::And,
            Connective::Or => Self::Or,
            Connective::Implies => Self::Implies,
            Connective::Iff => Self::Iff,
        }
    }
}

pub(super) enum Term {
    Int(Expression),
    Bool(Assertion),
    /// Its sort is that of the place where it is used.
    Metavariable(Token),
}

impl Term {
    /// The assertion that it is, unless that is `true` or `false`, which are numbers too.
    pub fn assertion(&self) -> Option<&Assertion> {
        let Self::Bool(p) = self else { return None };
        (!matches!(p.form(), BoolExp::Constant(_))).then_some(p)
    }
}

impl Parser<'_> {
    pub fn expression(&mut self) -> Parsed<Expression> {
        self.operand(Level::Comparison)
    }

    pub fn assertion(&mut self) -> Parsed<Assertion> {
        self.test(Level::Quantifier)
    }

    /// An expression whose operators bind more tightly than `above`.
    fn operand(&mut self, above: Level) -> Parsed<Expression> {
        let term = self.term(above)?;
        self.integer(term)
    }

    /// An assertion whose operators bind more tightly than `above`.
    fn test(&mut self, above: Level) -> Parsed<Assertion> {
        let term = self.term(above)?;
        self.boolean(term)
    }

    /// What is assigned or written: an expression, or an assertion.
    pub(super) fn value(&mut self) -> Parsed<Term> {
        let starts_assertion =
            matches!(self.peek().kind, Kind::Not | Kind::Bang | Kind::Quantifier(_) | MINUS);
        if !starts_assertion
            && !self.peek().kind.ends_operand()
            && !self.at(Kind::Open(Bracket::Round))
        {
            return Err(self.expected("an expression"));
        }
        self.term(Level::Quantifier)
    }

    /// `true` is 1 and `false` is 0.
    pub(super) fn integer(&mut self, term: Term) -> Parsed<Expression> {
        match term {
            Term::Int(e) => Ok(e),
            Term::Metavariable(token) => self.resolve(token, |r, name, at| r.expression(name, at)),
            Term::Bool(p) => match p.form() {
                BoolExp::Constant(value) => Ok(int(i32::from(*value)).at(p.span())),
                _ => Err(SyntaxError::expected(p.span(), "an integer expression", "an assertion")
                    .help("assign it to a variable first, which makes it 1 or 0")),
            },
        }
    }

    /// A number that is tested means that it is not 0.
    fn boolean(&mut self, term: Term) -> Parsed<Assertion> {
        let e = match term {
            Term::Bool(p) => return Ok(p),
            Term::Metavariable(token) => {
                return self.resolve(token, |r, name, at| r.assertion(name, at));
            }
            Term::Int(e) => e,
        };
        let slip = match self.spelling(self.peek()) {
            _ if self.at(Kind::Stray) => return Err(self.expected("a comparison")),
            _ if self.at(Kind::Becomes) => "`:=` assigns: to compare, write `=`",
            "=>" if !self.holds_truth(&e) => "`=>` means \"implies\": for \"at least\", write `>=`",
            _ => {
                self.doubt_truth(&e);
                let span = e.span();
                return Ok(e.not_equal_to(int(0).at(span)).at(span));
            }
        };
        Err(SyntaxError::expected(e.span(), "an assertion", "an integer expression").help(slip))
    }

    /// Whether it is a variable that has been given a truth value. A probe does not know, and allows it.
    fn holds_truth(&self, e: &Expression) -> bool {
        matches!(e.form(), IntExp::Variable(x) if self.is_probing || self.truths.contains(x))
    }

    /// Warns of a tested variable whose name is close to `true` or `false`.
    fn doubt_truth(&mut self, e: &Expression) {
        if let (IntExp::Variable(x), Some(span), false) = (e.form(), e.span(), self.holds_truth(e))
            && let Some(word) = closest(x.as_str(), ["true", "false"])
            && !self.is_name(x.as_str())
        {
            self.warnings
                .push(Warning::new(span, format!("`{x}` is a variable, and not `{word}`")));
        }
    }

    fn term(&mut self, above: Level) -> Parsed<Term> {
        let start = self.peek().span;
        let mut left = self.prefixed(above)?;
        let mut has_implied = false;
        loop {
            left = match self.infix() {
                Kind::Operator(operator) if Level::from(operator) > above => {
                    let e = self.integer(left)?;
                    self.refuse_double_minus(true)?;
                    self.advance();
                    let f = self.nested(|p| p.operand(operator.into()))?;
                    Term::Int(self.node(start, IntExp::Binary(operator, e, f)))
                }
                Kind::Equals if Level::Comparison > above => {
                    self.comparison(start, left, Relation::Equal)?
                }
                Kind::Relation(relation) if Level::Comparison > above => {
                    self.comparison(start, left, relation)?
                }
                Kind::Connective(Connective::Implies) | Kind::Implies if Level::Implies > above => {
                    if std::mem::replace(&mut has_implied, true) {
                        let doubt =
                            "`a => b => c` is `(a => b) => c`: for `a => (b => c)`, write `==>`";
                        self.warnings.push(Warning::new(self.peek().span, doubt));
                    }
                    let right =
                        if self.infix() == Kind::Implies { Level::Iff } else { Level::Implies };
                    self.connection(start, left, Connective::Implies, right)?
                }
                Kind::Connective(connective) if Level::from(connective) > above => {
                    self.connection(start, left, connective, connective.into())?
                }
                _ => return Ok(left),
            };
        }
    }

    /// A connective, and the operand after it, whose own bind more tightly than `above`.
    fn connection(
        &mut self,
        start: Span,
        left: Term,
        connective: Connective,
        above: Level,
    ) -> Parsed<Term> {
        let (sign, is_plain) = (self.peek(), self.is_truth(&left));
        let p = self.boolean(left)?;
        self.advance();
        let right = self.nested(|p| p.term(above))?;
        if matches!(self.spelling(sign), "&" | "|") && !(is_plain && self.is_truth(&right)) {
            return Err(ambiguous(sign.span, "a connective", "an operation on bits")
                .help("there are none on bits: between truth values, write `and` or `or`"));
        }
        if let Term::Int(e) = &right
            && matches!(e.form(), IntExp::Constant(_))
        {
            let doubt = "this number is compared with nothing, so it is true unless it is 0";
            self.warnings.push(Warning::new(e.span().unwrap_or(sign.span), doubt));
        }
        let q = self.boolean(right)?;
        Ok(Term::Bool(self.node(start, BoolExp::Connect(connective, p, q))))
    }

    fn is_truth(&self, term: &Term) -> bool {
        if let Term::Int(e) = term { self.holds_truth(e) } else { true }
    }

    /// A relation and the operand after it. Between assertions, `=` is `<=>`.
    fn comparison(&mut self, start: Span, left: Term, relation: Relation) -> Parsed<Term> {
        self.advance();
        let right = self.term(Level::Comparison)?;
        let is_logical = matches!(relation, Relation::Equal | Relation::NotEqual)
            && (left.assertion().is_some() || right.assertion().is_some());
        let whole = if is_logical {
            let form = BoolExp::Connect(Connective::Iff, self.boolean(left)?, self.boolean(right)?);
            let same = self.node(start, form);
            if relation == Relation::Equal { same } else { self.node(start, BoolExp::Not(same)) }
        } else {
            let (e, f) = (self.integer(left)?, self.integer(right)?);
            self.chain(start, relation, e, f)?
        };
        if matches!(self.peek().kind, Kind::Equals | Kind::Relation(_)) {
            let (both, result) =
                ("that both comparisons hold", "a comparison of the first's result");
            return Err(ambiguous(self.peek().span, both, result)
                .help("comparisons do not chain: write `a < b and b < c`"));
        }
        Ok(Term::Bool(whole))
    }

    /// `e < f`, and where comparisons chain, those that go on in the same direction.
    fn chain(
        &mut self,
        start: Span,
        relation: Relation,
        e: Expression,
        mut f: Expression,
    ) -> Parsed<Assertion> {
        let mut chain = self.node(start, BoolExp::Compare(relation, e, f.clone()));
        let rises = |relation| matches!(relation, Relation::Less | Relation::AtMost);
        let falls = |relation| matches!(relation, Relation::Greater | Relation::AtLeast);
        while let Kind::Relation(next) = self.peek().kind
            && self.chains
            && (rises(relation) && rises(next) || falls(relation) && falls(next))
        {
            let (middle, sign) = (f, self.advance().span);
            f = self.expression()?;
            let link =
                self.node(middle.span().unwrap_or(sign), BoolExp::Compare(next, middle, f.clone()));
            chain = self.node(start, BoolExp::Connect(Connective::And, chain, link));
        }
        Ok(chain)
    }

    /// `2--3` and `x--y` subtract a negation. But C reads `--x` as a decrement, and Ada reads
    /// `-- x` as a comment.
    fn refuse_double_minus(&self, infix: bool) -> Parsed<()> {
        let [first, second, operand] = [0, 1, 2].map(|distance| self.ahead(distance));
        if first.kind != MINUS || second.kind != MINUS || !first.touches(second) {
            return Ok(());
        }
        let other = match operand.kind {
            Kind::Name if !second.touches(operand) => "the start of a comment",
            Kind::Name if !infix => "a decrement",
            MINUS => "a decrement",
            _ => return Ok(()),
        };
        Err(ambiguous(first.span.to(second.span), "two minus signs", other)
            .help("write `-(-x)` for two signs, `x--` as a command of its own, `//` for a comment"))
    }

    fn prefixed(&mut self, above: Level) -> Parsed<Term> {
        let Token { kind, span: start, .. } = self.peek();
        let integers_only = above >= Level::Comparison;
        Ok(match kind {
            Kind::Number => Term::Int(self.number(start, |n| n)?),
            Kind::Name if self.at_capital_truth() => {
                let value = self.advance();
                Term::Bool(self.node(start, BoolExp::Constant(self.spelling(value) == "True")))
            }
            Kind::Name if self.is_procedure(self.peek()) && self.has_list(1) => {
                Term::Int(self.call_for_value()?)
            }
            Kind::Name
                if self.word() == Some(Word::Call)
                    && self.is_procedure(self.ahead(1))
                    && !self.ahead(1).starts_line() =>
            {
                self.advance();
                Term::Int(self.call_for_value()?)
            }
            Kind::Name => Term::Int(self.named()?),
            Kind::Metavariable => Term::Metavariable(self.advance()),
            Kind::Open(Bracket::Round) => {
                self.bracketed(Bracket::Round, |p| p.term(Level::Quantifier))?
            }
            MINUS => {
                self.refuse_double_minus(false)?;
                self.advance();
                if self.at(Kind::Number) {
                    return self.number(start, |n| -n).map(Term::Int);
                }
                let e = self.nested(|p| p.operand(Level::Sign))?;
                Term::Int(self.node(start, IntExp::Negate(e)))
            }
            Kind::Truth(value) => {
                self.advance();
                Term::Bool(self.node(start, BoolExp::Constant(value)))
            }
            _ if integers_only => return Err(self.expected("an expression")),
            Kind::Not | Kind::Bang => {
                self.advance();
                let p = self.nested(|p| p.test(Level::Not))?;
                Term::Bool(self.node(start, BoolExp::Not(p)))
            }
            Kind::Quantifier(quantifier) => Term::Bool(self.nested(|p| p.quantified(quantifier))?),
            _ => return Err(self.expected("an assertion or an expression")),
        })
    }

    /// Whether `True` or `False` comes next, in a program that does not assign it.
    fn at_capital_truth(&self) -> bool {
        let (word, next) = (self.spelling(self.peek()), self.ahead(1));
        let has_subscript = next.kind != Kind::Open(Bracket::Curly)
            && next.to_closer().is_some()
            && self.peek().touches(next);
        matches!(word, "True" | "False") && !self.is_name(word) && !has_subscript
    }

    fn number(&mut self, start: Span, sign: fn(Int) -> Int) -> Parsed<Expression> {
        let digits = self.advance();
        match self.spelling(digits).parse() {
            Ok(n) => Ok(self.node(start, IntExp::Constant(sign(n)))),
            Err(error) => Err(SyntaxError::invalid(digits.span, error.to_string())),
        }
    }

    /// `x`, `A(i)`, `lower(A)` or `upper(A)`
    fn named(&mut self) -> Parsed<Expression> {
        let token = self.advance();
        let name = self.name_of(token);
        let bound = [("lower", Bound::Lower), ("upper", Bound::Upper)]
            .into_iter()
            .find(|(word, _)| *word == name.as_str() && self.at(Kind::Open(Bracket::Round)));
        let form = if let Some((_, bound)) = bound {
            IntExp::Bound(bound, self.bracketed(Bracket::Round, |p| p.name("an array"))?)
        } else if let Some(index) = self.subscript(Self::expression)? {
            IntExp::Element(name, index)
        } else {
            IntExp::Variable(name)
        };
        Ok(self.node(token.span, form))
    }

    /// The brackets after an array's name, if there are any.
    pub fn subscript<T>(&mut self, inside: fn(&mut Self) -> Parsed<T>) -> Parsed<Option<T>> {
        let bracket = match self.peek().kind {
            // On a new line, brackets that hold commands start a command.
            Kind::Open(Bracket::Round)
                if !self.peek().starts_line() || self.peek().to_closer().is_some() =>
            {
                Bracket::Round
            }
            Kind::Open(Bracket::Square) if self.previous().touches(self.peek()) => Bracket::Square,
            _ => return Ok(None),
        };
        // No index is empty, or is a list.
        let name = self.previous();
        let is_call =
            |p: &Self| bracket == Bracket::Round && Word::spelt(p.spelling(name)).is_none();
        self.bracketed(bracket, |p| {
            let index =
                if p.at(Kind::Close(bracket)) && is_call(p) { None } else { Some(inside(p)?) };
            let is_list = matches!(p.peek().kind, Kind::Comma | Kind::Semicolon) && is_call(p);
            match index {
                Some(index)
                    if !is_list || p.at(Kind::Semicolon) && p.source.procedures.is_empty() =>
                {
                    Ok(Some(index))
                }
                _ => Err(p.unknown_procedure(name)),
            }
        })
    }

    /// `a to b`
    pub fn range(&mut self) -> Parsed<[Expression; 2]> {
        let first = self.expression()?;
        self.expect(Kind::To, "to")?;
        Ok([first, self.expression()?])
    }
}

//! Parsing quantifiers. One whose guard gives its range is turned into one that states it.

use super::parser::Parser;
use super::token::Kind;
use crate::lang::imp::build::{int, truth, var};
use crate::lang::imp::{Assertion, BoolExp, Connective, Expression, IntExp, Quantifier};
use crate::store::{Int, Name, Operator, Relation};
use crate::syntax::{Parsed, Span, SyntaxError};

const MOST_VARIABLES: usize = 8;

impl Parser<'_> {
    /// `forall i in a to b. p` or `forall i, a <= i && i <= b ==> p`, where p reaches as far as it can.
    pub fn quantified(&mut self, quantifier: Quantifier) -> Parsed<Assertion> {
        let start = self.peek().span;
        if self.ahead(2).kind != Kind::In {
            return self.guarded(quantifier);
        }
        self.advance();
        let i = self.variable()?;
        self.advance();
        let [first, last] = self.range()?;
        self.expect(Kind::Dot, ".")?;
        let p = self.assertion()?;
        Ok(self.node(start, BoolExp::Quantify(quantifier, i, first, last, p)))
    }

    fn guarded(&mut self, quantifier: Quantifier) -> Parsed<Assertion> {
        let (start, mut variables, mut guards) = (self.peek().span, Vec::new(), Vec::new());
        while self.ahead(2).kind != Kind::In && self.eat(Kind::Quantifier(quantifier)) {
            self.binders(&mut variables, &mut guards)?;
        }
        let has_range =
            self.previous().kind == Kind::Colon || self.spelling(self.previous()) == "|";
        let outer = std::mem::replace(&mut self.chains, true);
        let mut body = self.assertion()?;
        // Dijkstra's `forall j : range : p`, and Dafny's `forall j | range :: p`
        if has_range && (self.eat(Kind::Colon) || self.eat(Kind::Colons)) {
            guards.push(std::mem::replace(&mut body, self.assertion()?));
        }
        self.chains = outer;
        bounded(quantifier, &variables, guards, body, start.to(self.previous().span))
    }

    /// `i, j : int ::`, with any of the usual marks at its end. The type `nat` is a guard.
    fn binders(&mut self, variables: &mut Vec<Name>, guards: &mut Vec<Assertion>) -> Parsed<()> {
        let is_mark = |kind| matches!(kind, Kind::Comma | Kind::Dot | Kind::Colon | Kind::Colons);
        let mut untyped = variables.len();
        loop {
            let (span, x) = (self.peek().span, self.variable()?);
            if variables.contains(&x) || variables.len() == MOST_VARIABLES {
                let rule = "a quantifier takes at most eight variables, each once";
                return Err(SyntaxError::invalid(span, rule));
            }
            variables.push(x);
            let sort = self.spelling(self.ahead(1)).to_lowercase();
            if self.at(Kind::Colon) && ["int", "integer", "nat"].contains(&sort.as_str()) {
                let naturals = variables[untyped..].iter().filter(|_| sort == "nat");
                guards.extend(naturals.map(|x| int(0).at_most(var(x))));
                untyped = variables.len();
                self.next += 2;
            }
            let after = self.ahead(2);
            let names_another = self.ahead(1).kind == Kind::Name
                && (is_mark(after.kind) || self.spelling(after) == "|");
            match self.peek().kind {
                Kind::Name => {}
                Kind::Comma if names_another => self.next += 1,
                kind if is_mark(kind) || self.spelling(self.peek()) == "|" => {
                    self.next += 1;
                    return Ok(());
                }
                _ => return Err(self.expected("`in`, `,`, `.` or `::`")),
            }
        }
    }
}

/// ∀x. G ⇒ p, or ∃x. G ∧ p, with each variable's range taken out of G.
fn bounded(
    quantifier: Quantifier,
    variables: &[Name],
    mut guards: Vec<Assertion>,
    mut body: Assertion,
    span: Span,
) -> Parsed<Assertion> {
    let link = if quantifier == Quantifier::ForAll { Connective::Implies } else { Connective::And };
    let connect = |how, p, q| Assertion::new(BoolExp::Connect(how, p, q)).at(span);
    let all = |list: Vec<_>| list.into_iter().reduce(|p, q| connect(Connective::And, p, q));
    let mut conclusion = None;
    if quantifier == Quantifier::ForAll {
        while let BoolExp::Connect(Connective::Implies, guard, rest) = body.form() {
            guards.push(guard.clone());
            body = rest.clone();
        }
        conclusion = Some(body);
    } else {
        guards.push(body);
    }
    let mut guards = conjuncts(guards);
    // What comes first and is not about the variables stays first, since it may shield a division.
    let is_outer = |p: &&Assertion| {
        matches!(p.form(), BoolExp::Compare(..))
            && !p.free_variables().iter().any(|x| variables.contains(x))
    };
    let outer = guards.drain(..guards.iter().take_while(is_outer).count()).collect();
    let mut ranges = Vec::new();
    for (k, x) in variables.iter().enumerate() {
        let mut end = |side: Side| {
            let (bound, source) =
                side.bound(x, &mut variables[k..].to_vec(), &guards, &variables[k..])?;
            source.into_iter().for_each(|position| _ = guards.remove(position));
            Some(bound.at(span))
        };
        let (first, last) = (end(Side::Lower), end(Side::Upper));
        let missing = if first.is_none() { "lower" } else { "upper" };
        ranges.push(first.zip(last).ok_or_else(|| {
            let (word, link) = (quantifier.spellings()[0], link.spellings()[0]);
            let rule = format!("this quantifier has no range: `{x}` has no {missing} bound");
            SyntaxError::invalid(span, rule).help(format!(
                "write `{word}{x}, 0 <= {x} and {x} < n {link} …`, or `{word}{x} in 0 to n - 1. …`"
            ))
        })?);
    }
    let under = |guard: Option<_>, p| guard.into_iter().fold(p, |p, g| connect(link, g, p));
    let inner = match conclusion {
        Some(p) => under(all(guards), p),
        None => all(guards).unwrap_or_else(|| truth(true).at(span)),
    };
    let whole = variables.iter().zip(ranges).rfold(inner, |p, (x, (first, last))| {
        Assertion::new(BoolExp::Quantify(quantifier, x.clone(), first, last, p)).at(span)
    });
    Ok(under(all(outer), whole))
}

fn conjuncts(mut pending: Vec<Assertion>) -> Vec<Assertion> {
    let mut all = Vec::new();
    while let Some(p) = pending.pop() {
        match p.form() {
            BoolExp::Connect(Connective::And, p, q) => pending.extend([p.clone(), q.clone()]),
            _ => all.push(p),
        }
    }
    all.reverse();
    all
}

#[derive(Clone, Copy, PartialEq)]
enum Side {
    Lower,
    Upper,
}

impl Side {
    /// A bound on `x` without the `inner` variables, and the guard that says no more than it, if one
    /// does. A bound may come through an inner variable that is still `unvisited`, as in i < j < n.
    fn bound(
        self,
        x: &Name,
        unvisited: &mut Vec<Name>,
        guards: &[Assertion],
        inner: &[Name],
    ) -> Option<(Expression, Option<usize>)> {
        unvisited.retain(|y| y != x);
        let stated =
            || guards.iter().enumerate().filter_map(|(k, p)| Some((k, p, self.in_guard(x, p)?)));
        let is_outer = |e: &Expression| !e.free_variables().iter().any(|y| inner.contains(y));
        if let Some((k, p, e)) = stated().find(|(_, _, e)| is_outer(e)) {
            return Some((e.clone(), says_no_more(p, x, &e).then_some(k)));
        }
        stated().find_map(|(_, _, e)| {
            let (base, offset) = split(&e);
            let IntExp::Variable(y) = base.form() else { return None };
            let (far, _) =
                unvisited.contains(y).then(|| self.bound(y, unvisited, guards, inner))??;
            Some((shifted(&far, offset), None))
        })
    }

    /// The bound that a comparison of `x`, or from above of `x + 1`, puts on it.
    fn in_guard(self, x: &Name, guard: &Assertion) -> Option<Expression> {
        let BoolExp::Compare(relation, e, f) = guard.form() else { return None };
        let orders: &[_] = match relation {
            Relation::Less => &[(e, 1, f)],
            Relation::AtMost => &[(e, 0, f)],
            Relation::Greater => &[(f, 1, e)],
            Relation::AtLeast => &[(f, 0, e)],
            Relation::Equal => &[(e, 0, f), (f, 0, e)],
            Relation::NotEqual => &[],
        };
        orders.iter().find_map(|&(low, gap, high)| {
            let (near, gap, far) =
                if self == Self::Lower { (high, gap, low) } else { (low, -gap, high) };
            let (base, offset) = split(near);
            let is_x = matches!(base.form(), IntExp::Variable(y) if y == x)
                && (offset.is_zero() || self == Self::Upper && offset > 0);
            is_x.then(|| shifted(far, Int::from(gap) - offset))
        })
    }
}

/// Whether `bound` says all that its guard does, whichever the integers. On natural numbers,
/// `j <= n - 1` does not give `j < n`.
fn says_no_more(guard: &Assertion, x: &Name, bound: &Expression) -> bool {
    let BoolExp::Compare(relation, e, f) = guard.form() else { return false };
    let is_x = |side: &&Expression| matches!(side.form(), IntExp::Variable(y) if y == x);
    match relation {
        _ if ![e, f].iter().any(is_x) => false,
        Relation::AtMost | Relation::AtLeast => true,
        Relation::Less | Relation::Greater => {
            matches!(bound.form(), IntExp::Constant(n) if *n >= 0)
        }
        _ => false,
    }
}

/// An expression as e + n.
fn split(whole: &Expression) -> (&Expression, Int) {
    match whole.form() {
        IntExp::Binary(operator, e, f) => match (operator, f.form()) {
            (Operator::Add, IntExp::Constant(n)) => (e, n.clone()),
            (Operator::Subtract, IntExp::Constant(n)) => (e, -n.clone()),
            _ => (whole, Int::ZERO),
        },
        _ => (whole, Int::ZERO),
    }
}

/// e + n, with the constants added up.
fn shifted(e: &Expression, n: Int) -> Expression {
    if n.is_zero() {
        return e.clone();
    }
    let (base, offset) = split(e);
    match (base.form(), offset + n) {
        (IntExp::Constant(m), n) => int(n + m),
        (_, n) if n.is_zero() => base.clone(),
        (_, n) if n < 0 => base.clone() - n.abs(),
        (_, n) => base.clone() + n,
    }
}

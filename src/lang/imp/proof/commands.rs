//! Commands as statements of `logic::hoare`. A construct that is not listed here gets no proof.

use super::expressions::Partial;
use super::translation::{
    ASSERTED, ASSUMED, BOTTOM, CHOICES, EVENTS, Fate, INPUT, Purpose, READS, STATUS, Side, Site,
};
use crate::domain::deeper;
use crate::lang::imp::domains::{catches, is_final};
use crate::lang::imp::syntax::Use;
use crate::lang::imp::{Assertion, BoolExp, Comm, Command, Expression};
use crate::logic::hoare::Block;
use crate::logic::hoare::Statement::{Assert, Assign, Assume, If, While};
use crate::logic::{Attempt, Formula, GaveUp, Polynomial, Symbol, Unknown};
use crate::store::{Int, Name};
use crate::syntax::Span;

const MOST_ARMS: usize = 200;

/// A way for a run to stop.
#[derive(Clone, Copy)]
enum Stop<'a> {
    Abort(Option<&'a Name>),
    WriteOutside,
    Assert(&'a Assertion),
}

fn number(n: i64) -> Polynomial {
    Int::from(n).into()
}

impl Side<'_, '_> {
    /// The statements may take it that the status is 0.
    pub fn command(&mut self, c: &Command) -> Attempt<Block> {
        self.whole.terms.effort.spend(300)?;
        deeper(|| self.equation(c))
    }

    fn equation(&mut self, whole: &Command) -> Attempt<Block> {
        let (span, is_claimed) = (whole.span(), self.is_claimed());
        match whole.form() {
            Comm::Read(_) | Comm::Write(_) if self.demands.purpose == Purpose::Recurrence => {
                self.halt(Formula::TRUE, span)
            }
            Comm::Assume(p) if self.demands.purpose == Purpose::Recurrence => {
                self.test(span, p, |this, holds| this.halt(!holds, span))
            }
            Comm::Skip => Ok(Block::new()),
            Comm::Assign(x, e) => self.assign(span, [(x, e)]),
            Comm::AssignAll(pairs) => self.assign(span, pairs.iter().map(|(x, e)| (x, e))),
            Comm::Update(array, i, e) => self.evaluate(span, [i, e], |this, [i, e]| {
                let (array, bounds) = this.array(array)?;
                let is_inside =
                    this.whole.terms.between(&i, bounds.map(Polynomial::symbol).each_ref());
                let written = this.whole.terms.update(Polynomial::symbol(array), i, e)?;
                this.unless(
                    !is_inside,
                    Stop::WriteOutside,
                    span,
                    vec![Assign(vec![(array, written)])],
                )
            }),
            Comm::AssignArray(name, elements) => {
                let (array, [lower, upper]) = self.array(name)?;
                let (mut value, mut aborts) = (self.whole.terms.filled(number(0))?, Vec::new());
                for (k, e) in (0..).zip(elements) {
                    let e = e.fold(self)?;
                    value = self.whole.terms.update(value, number(k), e.value)?;
                    aborts.push(e.aborts);
                }
                let (last, aborts) =
                    (number(elements.len() as i64 - 1), self.whole.terms.or(aborts));
                let fill = Assign(vec![(array, value), (lower, number(0)), (upper, last)]);
                self.unless(aborts, Stop::Abort(None), span, vec![fill])
            }
            Comm::Sequence(all) => all
                .iter()
                .try_fold((Block::new(), self.stops), |(mut block, before), c| {
                    let (has_stopped, rest) = (self.stops > before, self.command(c)?);
                    block.extend(if has_stopped { self.if_running(rest)? } else { rest });
                    Ok((block, before))
                })
                .map(|(block, _)| block),
            Comm::If(b, c, d) => {
                self.test(span, b, |this, b| Ok(vec![If(b, this.command(c)?, this.command(d)?)]))
            }
            Comm::While(b, c) => {
                let Partial { value, aborts } = b.fold(self)?;
                let test = self.whole.terms.or([aborts, value]);
                let turn = |this: &mut Self| {
                    this.command(c).and_then(|c| this.unless(aborts, Stop::Abort(None), span, c))
                };
                Ok(vec![While(self.looping(whole, test, turn)?.into())])
            }
            Comm::Repeat(c, b) => {
                let done = self.declare(Unknown::Number, "(done)")?;
                let mut looping = self.looping(whole, Formula::TRUE, |this| {
                    let (before, c) = (this.stops, this.command(c)?);
                    let has_stopped = this.stops > before;
                    let until = this.test(span, b, |_, b| {
                        Ok(vec![If(b, vec![Assign(vec![(done, number(1))])], Block::new())])
                    })?;
                    Ok([c, if has_stopped { this.if_running(until)? } else { until }].concat())
                })?;
                looping.status.push(done);
                Ok(vec![Assign(vec![(done, number(0))]), While(looping.into())])
            }
            Comm::For(i, a, b, c) => {
                self.evaluate(span, [a, b], |this, range| this.count(whole, (i, c), [a, b], range))
            }
            Comm::NewVar(x, e, c) => self.evaluate(span, [e], |this, [e]| {
                let local = this.declare(Unknown::Number, x)?;
                Ok([vec![Assign(vec![(local, e)])], this.within(x, local, |this| this.command(c))?]
                    .concat())
            }),
            Comm::NewArray(name, a, b, e, c) => {
                self.evaluate(span, [a, b, e], |this, [a, b, e]| {
                    let array = this.declare(Unknown::Array, name)?;
                    let ([lower, upper], terms) =
                        (this.whole.bound(array)?, &mut *this.whole.terms);
                    let is_empty = terms.less(&b, &a);
                    let (last, filled) =
                        (terms.choice(is_empty, &a.clone().plus(-1), &b)?, terms.filled(e)?);
                    let fill = Assign(vec![(array, filled), (lower, a), (upper, last)]);
                    Ok([vec![fill], this.within(name, array, |this| this.command(c))?].concat())
                })
            }
            Comm::Fail(label) if !label.as_ref().is_some_and(is_final) => {
                self.unless(Formula::TRUE, Stop::Abort(label.as_ref()), span, Block::new())
            }
            Comm::Catch(label, c, d) if !label.as_ref().is_some_and(is_final) => {
                self.handlers.push(label.clone());
                let c = self.command(c)?;
                self.handlers.pop();
                let (status, code) = (self.hidden(STATUS)?, self.code(label.as_ref()));
                let is_caught = match label {
                    Some(_) => self.whole.terms.equal(&Polynomial::symbol(status), &number(code)),
                    None => self.whole.terms.less(&number(0), &Polynomial::symbol(status)),
                };
                let handler = [vec![Assign(vec![(status, number(0))])], self.command(d)?].concat();
                Ok([c, vec![If(is_caught, handler, Block::new())]].concat())
            }
            Comm::Write(e) => self.evaluate(span, [e], |this, [e]| this.event("(write)", Some(e))),
            Comm::Read(x) => {
                let (x, (next, advance)) = (self.symbol(x, Use::Number)?, self.next(INPUT, READS)?);
                Ok([vec![Assign(vec![(x, next), advance])], self.event("(read)", None)?].concat())
            }
            Comm::Alternative(arms) if arms.len() <= MOST_ARMS => {
                let (guards, Partial { value, aborts }) = self.guards(arms)?;
                let (chosen, fails) =
                    (self.choose(arms, guards)?, self.whole.terms.or([aborts, !value]));
                self.unless(fails, Stop::Abort(None), span, chosen)
            }
            Comm::Repetition(arms) if arms.len() <= MOST_ARMS => {
                let (guards, Partial { value, aborts }) = self.guards(arms)?;
                let test = self.whole.terms.or([aborts, value]);
                let turn = |this: &mut Self| {
                    this.choose(arms, guards)
                        .and_then(|c| this.unless(aborts, Stop::Abort(None), span, c))
                };
                Ok(vec![While(self.looping(whole, test, turn)?.into())])
            }
            // In a specification, an assertion that aborts is one that does not hold.
            Comm::Assert(p) | Comm::Annotation(p) if is_claimed => {
                let holds = self.holds(p)?;
                self.unless(!holds, Stop::Assert(p), span, Block::new())
            }
            Comm::Assume(p) if is_claimed => Ok(vec![Assume(self.holds(p)?)]),
            Comm::Assert(p) => self.test(span, p, |this, holds| {
                this.unless(!holds, Stop::Assert(p), span, Block::new())
            }),
            Comm::Assume(p) => self.test(span, p, Self::assumption),
            Comm::Annotation(_) => Ok(Block::new()),
            Comm::Annotated(_, c) => self.command(c),
            Comm::Procedures(..) => {
                let (what, span) = super::claims::obstacle(whole);
                self.refuse(what, span)
            }
            form => {
                let is_concurrent = !whole.is_deterministic()
                    && !matches!(
                        form,
                        Comm::Alternative(_) | Comm::Repetition(_) | Comm::Catch(..)
                    );
                self.refuse(if is_concurrent { "concurrency" } else { "the command" }, span)
            }
        }
    }

    /// Whether the annotations are a part of the claim.
    pub fn is_claimed(&self) -> bool {
        matches!(self.demands.purpose, Purpose::Specification | Purpose::Outline)
    }

    /// `assume` in a comparison. It excuses no run that has read, since on less input that run would
    /// have waited, and what it had done by then is compared.
    fn assumption(&mut self, holds: Formula) -> Attempt<Block> {
        if !self.demands.counts_events {
            return Ok(vec![Assume(holds)]);
        }
        let (reads, status) = (Polynomial::symbol(self.hidden(READS)?), self.hidden(STATUS)?);
        let has_read = self.whole.terms.less(&number(0), &reads);
        self.stops += 1;
        let stop = vec![Assume(has_read), Assign(vec![(status, number(ASSUMED))])];
        Ok(vec![If(holds, Block::new(), stop)])
    }

    /// Forbids p, whatever handlers there are.
    fn halt(&mut self, p: Formula, span: Option<Span>) -> Attempt<Block> {
        self.unless(p, Stop::Assert(&BoolExp::Constant(false).into()), span, Block::new())
    }

    pub fn refuse<T>(&mut self, what: &str, span: Option<Span>) -> Attempt<T> {
        self.whole.obstacle = Some(format!("the prover does not model {what}{}", super::at(span)));
        Err(GaveUp)
    }

    fn code(&mut self, label: Option<&Name>) -> i64 {
        self.whole.labels.insert_full(label.cloned()).0 as i64 + 1
    }

    /// Stops the run where p holds, and elsewhere goes on with `rest`.
    fn unless(
        &mut self,
        p: Formula,
        stop: Stop,
        span: Option<Span>,
        rest: Block,
    ) -> Attempt<Block> {
        if p == Formula::FALSE && !matches!(stop, Stop::Assert(_)) {
            return Ok(rest);
        }
        let is_caught =
            |label| self.handlers.iter().any(|handled| catches(handled.as_ref(), label));
        let (fate, code) = match stop {
            Stop::Abort(label) => (
                if is_caught(label) { Fate::Recorded } else { self.demands.abort },
                self.code(label),
            ),
            Stop::WriteOutside => (self.demands.bottom, BOTTOM),
            Stop::Assert(_) if self.demands.purpose == Purpose::Comparison => {
                (Fate::Recorded, ASSERTED)
            }
            Stop::Assert(_) => (Fate::Forbidden, ASSERTED),
        };
        let first = match fate {
            Fate::Excused => Assume(!p),
            Fate::Forbidden => {
                let claim = match stop {
                    Stop::Abort(_) => "the command does not abort".into(),
                    Stop::WriteOutside => "the write is inside its array".into(),
                    Stop::Assert(p) => format!("{} holds", super::quoted(p)),
                };
                self.whole.sites.push(Site { claim, span });
                Assert(!p, self.whole.sites.len() - 1)
            }
            Fate::Recorded => {
                self.stops += 1;
                return Ok(vec![If(
                    p,
                    vec![Assign(vec![(self.hidden(STATUS)?, number(code))])],
                    rest,
                )]);
            }
        };
        Ok([first].into_iter().chain(rest).collect())
    }

    pub fn if_running(&mut self, block: Block) -> Attempt<Block> {
        let status = Polynomial::symbol(self.hidden(STATUS)?);
        Ok(vec![If(self.whole.terms.zero(&status), block, Block::new())])
    }

    /// Goes on with the values of some expressions, unless one aborts.
    fn evaluate<const N: usize>(
        &mut self,
        span: Option<Span>,
        all: [&Expression; N],
        rest: impl FnOnce(&mut Self, [Polynomial; N]) -> Attempt<Block>,
    ) -> Attempt<Block> {
        let all = all.iter().map(|e| e.fold(self)).collect::<Attempt<Vec<_>>>()?;
        let aborts = self.whole.terms.or(all.iter().map(|e| e.aborts));
        let rest = rest(self, std::array::from_fn(|k| all[k].value.clone()))?;
        self.unless(aborts, Stop::Abort(None), span, rest)
    }

    fn test(
        &mut self,
        span: Option<Span>,
        b: &Assertion,
        rest: impl FnOnce(&mut Self, Formula) -> Attempt<Block>,
    ) -> Attempt<Block> {
        let Partial { value, aborts } = b.fold(self)?;
        rest(self, value).and_then(|rest| self.unless(aborts, Stop::Abort(None), span, rest))
    }

    fn assign<'c>(
        &mut self,
        span: Option<Span>,
        pairs: impl IntoIterator<Item = (&'c Name, &'c Expression)>,
    ) -> Attempt<Block> {
        let (mut values, mut aborts) = (Vec::new(), Vec::new());
        for (x, e) in pairs {
            let e = e.fold(self)?;
            values.push((self.symbol(x, Use::Number)?, e.value));
            aborts.push(e.aborts);
        }
        let aborts = self.whole.terms.or(aborts);
        self.unless(aborts, Stop::Abort(None), span, vec![Assign(values)])
    }

    pub fn within<T>(&mut self, x: &Name, local: Symbol, inside: impl FnOnce(&mut Self) -> T) -> T {
        self.scope.push((x.clone(), local));
        let result = inside(self);
        self.scope.pop();
        result
    }

    fn apply(&mut self, function: &str, e: &Polynomial) -> Attempt<Polynomial> {
        let function = self.whole.global(function.into(), Use::Array)?;
        self.whole.terms.element(&Polynomial::symbol(function), e)
    }

    /// The next element of a stream, and the assignment that moves past it.
    fn next(&mut self, stream: &str, counter: &str) -> Attempt<(Polynomial, (Symbol, Polynomial))> {
        let counter = self.hidden(counter)?;
        Ok((
            self.apply(stream, &Polynomial::symbol(counter))?,
            (counter, Polynomial::symbol(counter).plus(1)),
        ))
    }

    fn event(&mut self, kind: &str, written: Option<Polynomial>) -> Attempt<Block> {
        let events = self.hidden(EVENTS)?;
        let value = written.map(|e| self.apply("(value)", &e)).transpose()?.unwrap_or_default();
        let sum = &self.apply(kind, &Polynomial::symbol(events))? + &value;
        Ok(self.demands.counts_events.then(|| Assign(vec![(events, sum)])).into_iter().collect())
    }

    /// The guards, and whether any holds. All are evaluated.
    fn guards(
        &mut self,
        arms: &[(Assertion, Command)],
    ) -> Attempt<(Vec<Formula>, Partial<Formula>)> {
        let all = arms.iter().map(|(b, _)| b.fold(self)).collect::<Attempt<Vec<_>>>()?;
        let (guards, terms) = (Vec::from_iter(all.iter().map(|b| b.value)), &mut *self.whole.terms);
        Ok((
            guards.clone(),
            Partial { value: terms.or(guards), aborts: terms.or(all.iter().map(|b| b.aborts)) },
        ))
    }

    /// Any arm whose guard holds, given that one does. Two programs choose by the same stream, and have
    /// their arms in the order of their guards.
    fn choose(&mut self, arms: &[(Assertion, Command)], guards: Vec<Formula>) -> Attempt<Block> {
        let bodies = arms.iter().map(|(_, c)| self.command(c)).collect::<Attempt<Vec<_>>>()?;
        let mut order: Vec<_> = arms.iter().zip(guards.into_iter().zip(bodies)).collect();
        order.sort_by_cached_key(|((b, c), _)| (b.to_string(), super::quoted(c)));
        let (pick, (next, advance)) =
            (self.declare(Unknown::Number, "(pick)")?, self.next("(oracle)", CHOICES)?);
        let (mut block, mut later, terms) = (Block::new(), Formula::FALSE, &mut *self.whole.terms);
        for (place, (_, (guard, body))) in order.into_iter().enumerate().rev() {
            let is_picked = terms.at_most(&Polynomial::symbol(pick), &number(place as i64));
            let is_taken = [guard, terms.or([is_picked, !later])];
            (block, later) = (vec![If(terms.and(is_taken), body, block)], terms.or([guard, later]));
        }
        Ok((arms.len() > 1)
            .then(|| Assign(vec![(pick, next), advance]))
            .into_iter()
            .chain(block)
            .collect())
    }
}

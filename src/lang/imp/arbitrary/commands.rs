//! Random commands.

use super::construct::Construct;
use super::expressions::{Bias, binary, bounds, compare};
use super::generator::{Context, Sampler};
use crate::lang::imp::build::{assign, int, seq, sequence, skip, var};
use crate::lang::imp::syntax::clauses::Measure;
use crate::lang::imp::{Assertion, BoolExp, Clauses, Comm, Command, Communication, Feature};
use crate::store::{Name, Operator, Relation};

impl Sampler<'_> {
    /// A whole program of about `size` statements.
    pub fn program(&mut self, size: usize) -> Command {
        if self.has(Feature::Channels) && size > 1 && self.rng.bool() {
            self.channel(size)
        } else if self.has(Feature::Concurrency) && size > 1 && self.rng.bool() {
            self.parallel(size)
        } else if self.bias == Bias::Initialised && size > 1 {
            let start = self.variables.clone().into_iter().map(|x| assign(x, self.literal()));
            let start = sequence(start.collect::<Vec<_>>());
            seq(start, self.block(size))
        } else {
            self.block(size)
        }
    }

    /// A sequence of about `size` statements, and at least one.
    pub fn block(&mut self, size: usize) -> Command {
        let (mut commands, mut left) = (Vec::new(), size.max(1));
        while left > 0 {
            let construct = self.construct(left);
            let size = if construct.is_simple() { 1 } else { self.rng.usize(2.min(left)..=left) };
            commands.push(self.statement(construct, size - 1));
            left -= size;
        }
        sequence(commands)
    }

    /// A statement with about `size` others inside it.
    fn statement(&mut self, construct: Construct, size: usize) -> Command {
        self.form(construct, size).unwrap_or_else(skip)
    }

    /// The statement, unless it needs a variable to assign and the loops around it hold them all.
    fn form(&mut self, construct: Construct, size: usize) -> Option<Command> {
        let form = match construct {
            Construct::Skip => Comm::Skip,
            Construct::Assign => {
                let e = if self.one_in(5) { self.literal() } else { self.expression(2) };
                Comm::Assign(self.target()?, e)
            }
            Construct::AssignAll => {
                let x = self.target()?;
                let y = self.within(|context| context.counters.push(x.clone()), Self::target)?;
                Comm::AssignAll(vec![(x, self.expression(1)), (y, self.expression(1))])
            }
            Construct::Update => return self.update(),
            Construct::Fail => Comm::Fail(self.label()),
            Construct::Write => Comm::Write(self.expression(1)),
            Construct::Read => Comm::Read(self.target()?),
            Construct::Communicate => Comm::Communicate(self.communication()),
            Construct::If => {
                let (b, first) = (self.assertion(1), self.rng.usize(size / 2..=size));
                let c = self.branch(first);
                Comm::If(b, c, if first == size { skip() } else { self.branch(size - first) })
            }
            Construct::While | Construct::Repeat | Construct::Repetition => {
                return self.looping(construct, size);
            }
            Construct::For => {
                let (i, [first, mut last]) = (self.variable(), self.range());
                if self.one_in(40) {
                    last = var(self.variable());
                }
                self.recent.push(i.clone());
                let counter = (!self.has(Feature::Divergence) || !self.one_in(6)).then_some(&i);
                let body = self.turn(counter, |inner| inner.block(size));
                Comm::For(i, first, last, self.annotated(body))
            }
            Construct::NewVar => {
                let (x, e) = (self.variable(), self.expression(1));
                self.recent.push(x.clone());
                let body = self.within(
                    |context| context.counters.retain(|counter| *counter != x),
                    |inner| inner.block(size),
                );
                Comm::NewVar(x, e, body)
            }
            Construct::NewArray => {
                let (first, last) = (self.small(-1, 0), self.bounded(2, 4));
                Comm::NewArray(self.array()?, first, last, self.expression(1), self.block(size))
            }
            Construct::Catch => {
                let handler = self.rng.usize(..=size / 2);
                let mut body = self.branch(size - handler);
                if self.rng.bool() {
                    let raise = Comm::Fail(self.label()).into();
                    let raise = Comm::If(self.assertion(0), raise, skip()).into();
                    body = sequence([body, raise, self.block(1)]);
                }
                Comm::Catch(self.label(), body, self.block(handler))
            }
            Construct::Alternative => {
                let mut arms = self.arms(size, |inner| inner.assertion(0));
                // Where no guard holds it aborts, so most have one that covers the rest.
                if !self.has(Feature::Failure) || !self.one_in(4) {
                    let otherwise = BoolExp::Not(arms[0].0.clone()).into();
                    let guard = self.pick(&[otherwise, BoolExp::Constant(true).into()]);
                    arms.push((guard, self.branch(1)));
                }
                Comm::Alternative(arms)
            }
            Construct::Parallel => return Some(self.parallel(size)),
            Construct::Atomic => {
                let body = self.within(|context| context.atomic = true, |inner| inner.block(size));
                let waits = self.has(Feature::Divergence) && self.one_in(3);
                if waits { Comm::Await(self.assertion(0), body) } else { Comm::Critical(body) }
            }
            Construct::Channel => return Some(self.channel(size)),
            Construct::Select => Comm::Select(self.arms(size, Self::communication)),
            Construct::Call => {
                let callee = self.pick(&self.context.callable.clone());
                Comm::Call(self.call(&callee)?.into())
            }
            Construct::Return => return self.context.leaves.map(|leaves| self.leave(leaves)),
            Construct::Claim => {
                let forms = [Comm::Assert, Comm::Assume, Comm::Annotation, Comm::Annotation];
                self.pick(&forms)(self.assertion(1))
            }
        };
        Some(form.into())
    }

    /// The body of a loop, perhaps with clauses.
    fn annotated(&mut self, body: Command) -> Command {
        if !self.has(Feature::Annotations) {
            return body;
        }
        let measure = |inner: &mut Self| Measure {
            cases: inner.few(|inner| (inner.assertion(0), inner.expression(1))),
            otherwise: inner.expression(1),
        };
        let invariants = self.few(|inner| inner.assertion(1));
        Clauses { invariants, variant: self.few(measure) }.around(body)
    }

    fn few<T>(&mut self, make: impl Fn(&mut Self) -> T) -> Vec<T> {
        (0..self.pick(&[0, 0, 1, 1, 2])).map(|_| make(self)).collect()
    }

    /// A variable to assign, other than the counter of a loop around it.
    pub fn target(&mut self) -> Option<Name> {
        let free = self.variables.iter().filter(|x| !self.context.counters.contains(x));
        let x = self.rng.choice(free.collect::<Vec<_>>())?.clone();
        self.recent.push(x.clone());
        Some(x)
    }

    fn label(&mut self) -> Option<Name> {
        self.rng.choice(self.labels).filter(|_| self.rng.bool()).cloned()
    }

    fn branch(&mut self, size: usize) -> Command {
        self.within(|context| context.guarded = true, |inner| inner.block(size))
    }

    fn arms<G>(&mut self, size: usize, guard: impl Fn(&mut Self) -> G) -> Vec<(G, Command)> {
        let count = self.rng.usize(1..=2).max(size.min(2));
        (0..count).map(|_| (guard(self), self.branch(size / count))).collect()
    }

    /// A write outside an array is ⊥, and hides all else. So most writes test their index first.
    fn update(&mut self) -> Option<Command> {
        let (array, e) = (self.array()?, self.expression(1));
        let index = if self.rng.bool() { var(self.variable()) } else { self.bounded(0, 1) };
        let [lower, upper] = bounds(&array);
        let inside = lower.at_most(index.clone()).and(index.clone().at_most(upper));
        let update = Comm::Update(array, index, e).into();
        Some(if self.one_in(3) { update } else { Comm::If(inside, update, skip()).into() })
    }

    fn turn<T>(&mut self, counter: Option<&Name>, body: impl FnOnce(&mut Self) -> T) -> T {
        let enter = |context: &mut Context| {
            context.loops += 1;
            context.counters.extend(counter.cloned());
        };
        self.within(enter, body)
    }

    /// A `while`, `repeat` or `do` loop. Most count a variable toward a near bound.
    fn looping(&mut self, construct: Construct, size: usize) -> Option<Command> {
        let wild = self.has(Feature::Divergence) && self.one_in(12);
        let counter = if wild { None } else { Some(self.target()?) };
        let Counting { start, test, step } = match &counter {
            Some(x) => self.counting(x),
            None => Counting { start: None, test: self.assertion(1), step: None },
        };
        let body = |inner: &mut Self, size| {
            let mut parts = vec![inner.turn(counter.as_ref(), |inner| inner.block(size))];
            parts.extend(step.clone());
            if inner.one_in(5) {
                parts.reverse();
            }
            sequence(parts)
        };
        let first = |inner: &mut Self, size| {
            let c = body(inner, size);
            inner.annotated(c)
        };
        let form = match construct {
            Construct::While => Comm::While(test, first(self, size)),
            Construct::Repeat => Comm::Repeat(first(self, size), opposite(&test)),
            _ => {
                let other = test.clone().and(self.assertion(0));
                Comm::Repetition(vec![(test, first(self, size / 2)), (other, body(self, size / 2))])
            }
        };
        Some(sequence(start.into_iter().chain([form.into()])))
    }

    fn counting(&mut self, x: &Name) -> Counting {
        use Relation::{AtLeast, AtMost, Greater, Less, NotEqual};
        // Counting down is the mirror image of counting up.
        let (operator, [strict, weak], [near, far]) = if self.rng.bool() {
            (Operator::Add, [Less, AtMost], [(-1, 1), (1, 4)])
        } else {
            (Operator::Subtract, [Greater, AtLeast], [(1, 4), (-1, 1)])
        };
        let risky = self.has(Feature::Divergence) && self.one_in(16);
        let relation = if risky { NotEqual } else { self.pick(&[strict, strict, weak]) };
        let mut test = compare(relation, var(x), self.small(far.0, far.1));
        let start = match self.rng.u8(..32) {
            0 => None,
            1..=10 => {
                let fence = int(if operator == Operator::Add { -3 } else { 5 });
                test = test.and(compare(strict, fence, var(x)));
                None
            }
            _ => Some(Comm::Assign(x.clone(), self.bounded(near.0, near.1)).into()),
        };
        if self.one_in(10) {
            test = test.and(self.assertion(0));
        }
        let stride = binary(operator, var(x), int(self.pick(&[1, 1, 1, 2])));
        Counting { start, test, step: Some(Comm::Assign(x.clone(), stride).into()) }
    }

    fn parallel(&mut self, size: usize) -> Command {
        let count = if size > 3 && self.one_in(4) { 3 } else { 2 };
        let processes = self.within(
            |context| context.processes += 1,
            |inner| (0..count).map(|_| inner.block((size / count).min(3))).collect(),
        );
        Comm::Parallel(processes).into()
    }

    fn channel(&mut self, size: usize) -> Command {
        let h = Name::from("h").fresh(|name| {
            [&self.variables, &self.arrays, &self.context.channels].iter().any(|n| n.contains(name))
        });
        let processes =
            self.within(|context| context.channels.push(h.clone()), |inner| inner.parallel(size));
        Comm::Channel(h, processes).into()
    }

    fn communication(&mut self) -> Communication {
        let h = self.pick(&self.context.channels.clone());
        match self.target() {
            Some(x) if self.rng.bool() => Communication::Receive(h, x),
            _ => Communication::Send(h, self.expression(1)),
        }
    }
}

/// The parts of a loop that concern its counter.
struct Counting {
    start: Option<Command>,
    test: Assertion,
    step: Option<Command>,
}

fn opposite(p: &Assertion) -> Assertion {
    match p.form() {
        BoolExp::Compare(relation, e, f) => compare(relation.negation(), e.clone(), f.clone()),
        _ => BoolExp::Not(p.clone()).into(),
    }
}

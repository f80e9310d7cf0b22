//! Loops as statements of `logic::hoare`, with their invariants and variants.

use super::translation::{Fate, Purpose, STATUS, Side, Source};
use crate::lang::imp::{Command, Expression};
use crate::logic::hoare::Statement::{Assign, While};
use crate::logic::hoare::{Annotation, Block, Loop, Measure, statements};
use crate::logic::{Attempt, Formula, Polynomial, Unknown, parts};
use crate::store::Name;

impl Side<'_, '_> {
    /// The loop of a node, with the clauses that the claim gives it.
    pub fn looping(
        &mut self,
        node: &Command,
        test: Formula,
        turn: impl FnOnce(&mut Self) -> Attempt<Block>,
    ) -> Attempt<Loop> {
        let (source, before) = (self.whole.sources.len(), self.stops);
        self.whole.terms.effort.spend(50 * self.scope.len() as u64)?;
        self.whole.sources.push(Source {
            span: node.span(),
            side: self.number,
            scope: self.scope.clone(),
            ..Source::default()
        });
        let mut looping = Loop::new(test, turn(self)?, vec![source]);
        looping.status.extend((self.stops > before).then_some(self.hidden(STATUS)?));
        looping.must_end = self.demands.bottom != Fate::Excused;
        let Some(clauses) = node.clauses().filter(|_| self.is_claimed()) else {
            return Ok(looping);
        };
        for p in clauses.invariants.iter().flat_map(super::conjuncts) {
            let fact = self.holds(p)?;
            looping.given.invariant.push(fact);
            self.whole.sources[source].invariant.push((p.clone(), fact));
        }
        for measure in &clauses.variant {
            let (otherwise, mut cases, mut aborts) =
                (measure.otherwise.fold(self)?, Vec::new(), Vec::new());
            for (p, e) in &measure.cases {
                let (p, e) = (p.fold(self)?, e.fold(self)?);
                cases.push((p.value, e.value));
                aborts.extend([p.aborts, e.aborts]);
            }
            if aborts.iter().chain([&otherwise.aborts]).any(|&p| p != Formula::FALSE) {
                return self.refuse("a variant that may abort", node.span());
            }
            looping.given.variant.push(Measure { cases, otherwise: otherwise.value });
        }
        Ok(looping)
    }

    /// `for i := a to b do c`. The last value needs a variable only if the body may change b.
    pub fn count(
        &mut self,
        node: &Command,
        (i, c): (&Name, &Command),
        range: [&Expression; 2],
        [a, b]: [Polynomial; 2],
    ) -> Attempt<Block> {
        let (counter, kept) = (
            self.declare(Unknown::Number, i)?,
            self.declare(Unknown::Number, format!("{i}_last"))?,
        );
        let (index, mut assigned) = (Polynomial::symbol(counter), Vec::new());
        let mut looping = self.within(i, counter, |this| {
            this.looping(node, Formula::TRUE, |this| {
                let (before, c) = (this.stops, this.command(c)?);
                let pairs = statements(&c)
                    .filter_map(|one| if let Assign(pairs) = one { Some(pairs) } else { None });
                assigned.extend(pairs.flatten().map(|(x, _)| *x));
                this.whole.terms.effort.spend(100 * assigned.len() as u64)?;
                let step = vec![Assign(vec![(counter, index.clone().plus(1))])];
                Ok([c, if this.stops > before { this.if_running(step)? } else { step }].concat())
            })
        })?;
        let (first, terms) = (self.declare(Unknown::Number, "(first)")?, &mut *self.whole.terms);
        let is_steady = !terms.variables(parts(&b)).iter().any(|x| assigned.contains(x));
        let last = if is_steady { b.clone() } else { Polynomial::symbol(kept) };
        looping.test = terms.at_most(&index, &last);
        self.whole.sources[looping.sources[0]].range =
            vec![(counter, range[0].clone()), (kept, range[1].clone())];
        // The rule for `for` gives the range of a counter that the body leaves alone.
        if self.demands.purpose == Purpose::Outline && !assigned.contains(&counter) {
            let (Annotation { invariant, variant }, first) =
                (&mut looping.given, Polynomial::symbol(first));
            let is_near =
                [terms.at_most(&index, &last.clone().plus(1)), terms.equal(&index, &first)];
            invariant.extend([terms.at_most(&first, &index), terms.or(is_near)]);
            variant.extend(
                (variant.is_empty() && looping.must_end).then(|| Measure::from(&last - &index)),
            );
        }
        Ok(vec![Assign(vec![(counter, a.clone()), (first, a), (kept, b)]), While(looping.into())])
    }
}

//! Branch distances: the algebra that tells the search how near each comparison came to going the
//! other way. Zero divisors, the ends of arrays and the final values count as comparisons too.
//!
//! Where a program has a choice it follows one schedule: the first true guard, and processes one
//! after another. That may miss a goal, and cannot make a verdict wrong.

mod algebra;
mod calls;
mod run;

use std::collections::BTreeMap;

use crate::check::{Guide, Trace};
use crate::domain::{Meter, Nested};
use crate::lang::imp::syntax::Phrase;
use crate::lang::imp::{Arithmetic, BoolExp, Comm, Start};
use crate::store::{Int, State};
use crate::syntax::Span;
use algebra::Distances;
use run::{Exit, Run, traced};

/// What a run starts from.
pub(crate) trait Origin: 'static {
    /// The first state, and the numbers to read.
    fn parts(&self) -> (&State, &[Int]);
}

impl Origin for State {
    fn parts(&self) -> (&State, &[Int]) {
        (self, &[])
    }
}

impl Origin for Start {
    fn parts(&self) -> (&State, &[Int]) {
        (self.state(), self.input())
    }
}

/// The guide for a command or an assertion.
pub(crate) fn guide<I: Origin>(phrase: Phrase, arithmetic: Arithmetic) -> Option<Guide<I>> {
    let mut algebra = Distances { arithmetic, ..Distances::default() };
    let code = Nested::build(phrase.height().ok()?, || match phrase {
        Phrase::Comm(c) => c.fold(&mut algebra).ok(),
        Phrase::Bool(p) => {
            let p = p.fold(&mut algebra);
            Some(traced(move |run| p(run).map(drop)))
        }
        Phrase::Int(_) => None,
    });
    let Distances { variables, arrays, mut assigned, tests, sites, callees, .. } = algebra;
    assigned.truncate(16);
    let tests = describe(phrase, &tests);
    let run = move |input: &I, meter: &mut Meter, trace: &mut Trace| {
        let (state, input) = input.parts();
        meter.spend(20 * variables.len() as u64 + 100 * arrays.len() as u64)?;
        let variables = variables.iter().map(|x| state.get(x)).collect();
        let arrays = arrays.iter().map(|name| state.array(name)).collect();
        let mut run = Run {
            variables,
            arrays,
            input: input.iter(),
            callees: &callees,
            pending: 0,
            meter,
            trace,
        };
        if let Some(Err(Exit::Cut(limit))) = code.enter(|code| code.as_ref().map(|c| c(&mut run))) {
            return Err(limit);
        }
        (sites..)
            .zip(&assigned)
            .try_for_each(|(site, &slot)| run.trace.note(site, run.variables[slot].clone()))
    };
    Some(Guide { tests, run: Box::new(run) })
}

/// What a report calls each test.
///
/// It says nothing of a constant test, of one that no text shows, or where one schedule is not all.
fn describe(phrase: Phrase, tests: &[Option<Span>]) -> Vec<Option<String>> {
    let is_deterministic = matches!(phrase, Phrase::Comm(c) if c.is_deterministic());
    let is_parsed = phrase.walk().any(|(part, _)| part.span().is_some());
    let test_of = |(part, _)| match part {
        Phrase::Comm(c) => match c.form() {
            Comm::If(b, ..) | Comm::While(b, _) | Comm::Repeat(_, b) => Some((c.span()?, b)),
            _ => None,
        },
        _ => None,
    };
    let written: BTreeMap<_, _> = phrase.walk().filter_map(test_of).collect();
    let words = |(number, span): (usize, &Option<Span>)| {
        let test = match span {
            _ if !is_deterministic => return None,
            None if !is_parsed => format!("test number {}", number + 1),
            _ => {
                let b = written.get(span.as_ref()?)?;
                let span = b.span().filter(|_| !matches!(b.form(), BoolExp::Constant(_)))?;
                let text = Some(format!("`{b}`")).filter(|text| text.len() <= 62);
                format!("{} at {span}", text.as_deref().unwrap_or("the test"))
            }
        };
        Some(test)
    };
    tests.iter().enumerate().map(words).collect()
}

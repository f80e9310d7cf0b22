//! The proof of ⊥ for a program of procedures and continuations alone: no value can reach its end.
//!
//! A control-flow analysis (Shivers' 0CFA) finds the abstractions and labels that each term may give.
//! If the program may give none, and no operator or target can be of the wrong kind, it never ends.

use rustc_hash::FxHashMap;

use crate::lang::kernel::{Form, Kind, Operation, Term};
use crate::store::Name;

/// The largest program that is analysed.
const MOST_PARTS: usize = 400;

/// A set of abstractions and labels, by their numbers in the order of the text.
type Flow = u64;

#[derive(Clone, Default, PartialEq)]
struct Flows<'t> {
    /// What the variables of each spelling may denote.
    variables: FxHashMap<&'t Name, Flow>,
    /// For each abstraction its parameter, and for it and each label what it may give.
    sources: Vec<(Option<&'t Name>, Flow)>,
    /// How many sources have been passed, and the names that are in scope.
    passed: usize,
    bound: Vec<&'t Name>,
}

/// Whether a program is proved to have no value and no error, under static scope.
pub(super) fn never_ends(program: &Term) -> bool {
    let (mut flows, is_small) = (Flows::default(), program.size() <= MOST_PARTS);
    let mut before = None;
    while is_small && flows.of(program) == Some(0) {
        flows.passed = 0;
        if before.replace(flows.clone()).is_some_and(|before| before == flows) {
            return true;
        }
    }
    false
}

impl<'t> Flows<'t> {
    /// What a term may give, as far as is known yet. `None` if it may fail, or has another form.
    fn of(&mut self, term: &'t Term) -> Option<Flow> {
        Some(match term.form() {
            Form::Variable(x) if self.bound.contains(&x) => *self.variables.entry(x).or_default(),
            Form::Builtin(inner) => self.of(inner)?,
            Form::Lambda(x, body) | Form::Function(_, x, body) => {
                let own = self.source(Some(x))?;
                self.sources[own].1 |= self.under(&[x], body)?;
                1 << own
            }
            Form::Label(x, body) => {
                let own = self.source(None)?;
                *self.variables.entry(x).or_default() |= 1 << own;
                self.sources[own].1 |= self.under(&[x], body)?;
                self.sources[own].1
            }
            Form::Apply(operator, operand) => {
                let (operators, operands, mut results) = (self.of(operator)?, self.of(operand)?, 0);
                for (parameter, result) in members(operators).map(|k| self.sources[k]) {
                    *self.variables.entry(parameter?).or_default() |= operands;
                    results |= result;
                }
                results
            }
            Form::Jump(target, value) => {
                let (targets, values) = (self.of(target)?, self.of(value)?);
                for k in members(targets) {
                    let (None, result) = &mut self.sources[k] else { return None };
                    *result |= values;
                }
                0
            }
            Form::Let(bindings, body) | Form::LetValue(bindings, body) => {
                for (x, definition) in bindings {
                    *self.variables.entry(x).or_default() |= self.of(definition)?;
                }
                self.under(&Vec::from_iter(bindings.iter().map(|(x, _)| x)), body)?
            }
            Form::Primitive(primitive, operands) => match (&primitive.operation, &operands[..]) {
                (Operation::Expect(Kind::Procedure), [operand]) => self
                    .of(operand)
                    .filter(|&flow| members(flow).all(|k| self.sources[k].0.is_some()))?,
                _ => return None,
            },
            _ => return None,
        })
    }

    fn under(&mut self, names: &[&'t Name], body: &'t Term) -> Option<Flow> {
        self.bound.extend(names);
        let flow = self.of(body);
        self.bound.truncate(self.bound.len() - names.len());
        flow
    }

    /// The number of the next abstraction or label.
    fn source(&mut self, parameter: Option<&'t Name>) -> Option<usize> {
        if self.passed == self.sources.len() {
            self.sources.push((parameter, 0));
        }
        self.passed += 1;
        (self.passed <= Flow::BITS as usize).then(|| self.passed - 1)
    }
}

fn members(flow: Flow) -> impl Iterator<Item = usize> {
    (0..Flow::BITS as usize).filter(move |k| flow >> k & 1 == 1)
}

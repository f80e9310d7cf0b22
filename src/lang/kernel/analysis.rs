//! What is known of a whole program before its meaning is built.
//!
//! Names are told apart by their spelling alone, so every fact holds under dynamic scope as well.

use std::collections::BTreeSet;

use rustc_hash::{FxHashMap, FxHashSet};

use super::observe::operands;
use super::term::is_hidden;
use super::{Form, Operation, Passing, Term};
use crate::store::{Int, Name};

#[derive(Default)]
pub(super) struct Analysis {
    pub assigned: FxHashSet<Name>,
    /// The variables that are whole operands.
    passed: FxHashSet<Name>,
    /// The names that a `Letrec` binds to something other than an abstraction.
    pub recursive_values: FxHashSet<Name>,
    pub has_refun: bool,
    pub has_effects: bool,
    pub reads_input: bool,
    /// Whether it takes apart or tests any data but integers.
    pub inspects_data: bool,
    pub builds_data: bool,
    pub has_case: bool,
    pub uses_cells: bool,
    pub exceptions: BTreeSet<Name>,
    pub constants: BTreeSet<Int>,
    /// Its symbols, and the fields that it selects.
    pub symbols: BTreeSet<Name>,

    /// Whether an abstraction is neither applied where it stands nor given a name.
    has_anonymous_procedure: bool,
    /// For the name of an abstraction, the most operands that it waits for.
    arities: FxHashMap<Name, usize>,
    /// For a variable, the fewest operands that it is given.
    uses: FxHashMap<Name, usize>,
}

impl Analysis {
    pub fn of(term: &Term) -> Self {
        let mut analysis = Self::default();
        // Each term comes with the number of operands to which its value is applied.
        let mut unseen = vec![(term, 0)];
        while let Some((term, operands)) = unseen.pop() {
            analysis.note(term.form(), operands);
            match term.form() {
                Form::Apply(operator, operand) => {
                    unseen.extend([(operator, operands + 1), (operand, 0)])
                }
                Form::Lambda(_, body) | Form::Refun(_, body) | Form::Function(_, _, body) => {
                    unseen.push((body, operands.saturating_sub(1)));
                }
                Form::Builtin(inner) => unseen.push((inner, operands)),
                Form::Primitive(p, parts) if matches!(p.operation, Operation::Takes(_)) => {
                    unseen.extend(parts.iter().map(|part| (part, operands)));
                }
                Form::Let(named, body)
                | Form::LetValue(named, body)
                | Form::Letrec(named, body) => {
                    for (name, definition) in named {
                        let (known, arity) =
                            (analysis.arities.entry(name.clone()), arity(definition));
                        known.and_modify(|most| *most = arity.max(*most)).or_insert(arity);
                        unseen.push((definition, arity));
                    }
                    unseen.push((body, operands));
                }
                form => unseen.extend(form.parts().into_iter().map(|part| (part, 0))),
            }
        }
        analysis
    }

    fn note(&mut self, form: &Form, operands: usize) {
        let variable = |term: &Term| match term.form() {
            Form::Variable(name) => Some(name.clone()),
            _ => None,
        };
        match form {
            Form::Integer(n) => _ = self.constants.insert(n.clone()),
            Form::Symbol(name) => _ = self.symbols.insert(name.clone()),
            Form::Variable(name) => {
                let fewest = self.uses.entry(name.clone()).or_insert(operands);
                *fewest = operands.min(*fewest);
            }
            Form::Primitive(primitive, parts) => {
                use Operation::*;
                let is_given = |part: &Term| !matches!(part.form(), Form::Primitive(..));
                match &primitive.operation {
                    Is(_) | Not | Connective(_) | Same(_) => {
                        self.inspects_data |= parts.iter().any(is_given);
                    }
                    Component(_) => self.inspects_data = true,
                    Select(field, _) => {
                        self.inspects_data = true;
                        self.symbols.extend((!is_hidden(field)).then(|| field.clone()));
                    }
                    NewCell => (self.has_effects, self.uses_cells) = (true, true),
                    Fetch | Update | Set => self.uses_cells = true,
                    Write => self.has_effects = true,
                    Read => (self.has_effects, self.reads_input) = (true, true),
                    Host(..) => (self.has_effects, self.has_anonymous_procedure) = (true, true),
                    _ => {}
                }
            }
            Form::If(test, ..) => self.inspects_data |= variable(test).is_some(),
            Form::Lambda(..) | Form::Refun(..) | Form::Function(..) => {
                self.has_refun |= matches!(form, Form::Refun(..));
                self.has_anonymous_procedure |= operands == 0;
            }
            Form::Apply(_, operand) => self.passed.extend(variable(operand)),
            Form::Let(named, _) => {
                self.passed.extend(named.iter().filter_map(|(_, term)| variable(term)))
            }
            Form::Letrec(named, _) => {
                let values = named.iter().filter(|(_, term)| arity(term) == 0);
                self.recursive_values.extend(values.map(|(name, _)| name.clone()));
            }
            Form::Assign(name, _) => {
                self.assigned.insert(name.clone());
                self.has_effects = true;
            }
            Form::Label(..) => self.has_effects = true,
            Form::Raise(name, _) | Form::Handle(_, name, ..) => {
                self.exceptions.insert(name.clone());
                self.has_effects |= matches!(form, Form::Raise(..));
            }
            Form::Case(..) => self.has_case = true,
            Form::Tuple(_) | Form::Alternative(..) | Form::Record(_) => self.builds_data = true,
            _ => {}
        }
    }

    /// The names that need a location: those that are assigned, or that an assigned one may alias.
    pub fn located(&self, passing: Passing) -> FxHashSet<Name> {
        let mut located = self.assigned.clone();
        if !located.is_empty() && (self.has_refun || passing == Passing::Reference) {
            located.extend(self.passed.iter().cloned().chain(operands::variables()));
        }
        located
    }

    /// Whether its answer may hold a procedure. It cannot if each is always given all its operands.
    pub fn is_higher_order(&self) -> bool {
        let is_short = |(name, arity)| self.uses.get(name).is_some_and(|fewest| fewest < arity);
        self.has_anonymous_procedure || self.arities.iter().any(is_short)
    }
}

/// How many abstractions a term starts with.
fn arity(mut term: &Term) -> usize {
    let mut count = 0;
    loop {
        match term.form() {
            Form::Lambda(_, body) | Form::Refun(_, body) | Form::Function(_, _, body) => {
                (term, count) = (body, count + 1)
            }
            Form::Builtin(inner) => term = inner,
            _ => return count,
        }
    }
}

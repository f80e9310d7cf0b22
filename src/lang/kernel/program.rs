//! The meaning of a whole program: from an input to an outcome.

use std::sync::Arc;

use super::analysis::Survey;
use super::machine::denotation::{Code, Denotation, Nature};
use super::machine::environment::{Binder, Resolution, Scopes};
use super::machine::fold::Fold;
use super::machine::heap::{Entry, Heap, NOTHING};
use super::machine::meaning::Semantics;
use super::machine::run::Machine;
use super::machine::word::Word;
use super::observe::input::{LAZY_REACH, STRICT_REACH, signature};
use super::observe::probe;
use super::observe::procedure::World;
use super::observe::reading::Reader;
use super::{Fault, Form, Input, Language, Options, Outcome, Passing, Scope, Stop, Term, Value};
use crate::check::{Meaning, Signature};
use crate::domain::Meter;
use crate::domain::port::Port;
use crate::store::Name;

/// The meaning of a program, which can also be run on a port.
#[derive(Clone)]
pub(crate) struct Denoted(Arc<Parts>);

struct Parts {
    code: Arc<Code>,
    formals: Binder,
    /// Whether the arguments go to the value of the body, and not to the formals.
    is_applied: bool,
    body: Denotation,
    /// The abstractions that apply a procedure to each probe.
    appliers: Vec<Entry>,
    signature: Signature,
}

impl Denoted {
    /// ⟦program x₁ … xₙ. e⟧ ⟨v₁, …, vₙ⟩ = ⟦e⟧[x₁ : v₁ | … | xₙ : vₙ] (λv. v)
    ///
    /// Without a list of formals, the value of the body is applied to the arguments.
    pub(crate) fn new(
        formals: Option<&[Name]>,
        body: &Term,
        language: &Language,
        options: &Options,
    ) -> Self {
        let passing = options.passing_in(language);
        let names: Vec<_> = formals.unwrap_or_default().iter().collect();
        let added = options.primitives.iter().filter(|added| !names.contains(&&added.name));
        let added: Vec<_> = added.map(|added| (added.name.clone(), added.curried(None))).collect();
        let body = if added.is_empty() {
            body.clone()
        } else {
            Form::LetValue(added, body.clone()).into()
        };

        let survey = Survey::of(&body);
        let is_late = options.scope == Scope::Dynamic || passing == Passing::Denotation;
        let resolution = if is_late { Resolution::Late } else { Resolution::Early };
        let mut code = Code::new(*language, passing);
        let foreign = code.foreign();
        code.procedures.push(foreign);
        let (scope, has_refun) = (options.scope, survey.has_refun);
        let mut fold = Fold {
            semantics: Semantics {
                code,
                scope,
                resolution,
                has_refun,
                is_builtin: false,
                span: None,
            },
            scopes: Scopes::new(resolution, survey.located(passing, probe::number())),
            survey: &survey,
            nested: 0,
        };
        let (binder, body) = fold.within(&names, |fold| fold.denote(&body));
        let appliers = probe::appliers().take_while(|_| survey.is_higher_order());
        let appliers = appliers.filter_map(|applier| match fold.denote(&applier).nature {
            Nature::Procedure(entry) => Some(entry),
            _ => None,
        });
        Self(Arc::new(Parts {
            appliers: appliers.collect(),
            code: Arc::new(fold.semantics.code),
            formals: binder,
            is_applied: formals.is_none(),
            body,
            signature: signature(&survey, names.len(), language, passing),
        }))
    }

    pub(crate) fn meaning(&self) -> Meaning<Input, Outcome> {
        let program = self.clone();
        Meaning::new(self.0.signature.clone(), move |input, meter| {
            Outcome::recorded(input, |port| program.run(input, port, meter))
        })
    }

    /// The outcome at `input`, with all reading and writing left to `port`.
    pub(crate) fn run(&self, input: &Input, port: &mut dyn Port, meter: &mut Meter) -> Outcome {
        let Parts { code, formals, is_applied, body, appliers, .. } = &*self.0;
        let mut m = Machine::new(code, port, meter);
        let (bound, applied) =
            input.arguments.split_at(if *is_applied { 0 } else { input.arguments.len() });
        let result = m.complete(|m| {
            m.work += 200;
            if formals.located.len() != bound.len() {
                let fault = Fault::count(formals.located.len(), bound.len());
                return Err(Stop::from(fault).by("the program"));
            }
            let mut words =
                bound.iter().map(|value| m.load(value)).collect::<Result<Vec<_>, _>>()?;
            let env = formals.bind(m, NOTHING, &mut words);
            body.run(m, env, NOTHING)
        });
        let result = result.and_then(|value| m.apply_all(value, applied));
        m.observe(result, input, appliers)
    }
}

impl Machine<'_> {
    pub(super) fn apply_all(&mut self, operator: Word, arguments: &[Value]) -> Result<Word, Stop> {
        arguments.iter().try_fold(operator, |operator, argument| {
            let argument = self.load(argument)?;
            self.apply(operator, argument)
        })
    }

    /// Ends the run: reads its answer, probes it, and leaves the heap to the procedures in it.
    pub(super) fn observe(
        mut self,
        result: Result<Word, Stop>,
        input: &Input,
        appliers: &[Entry],
    ) -> Outcome {
        let reach = if self.code.passing.is_strict() {
            STRICT_REACH
        } else {
            input.reach.unwrap_or(LAZY_REACH)
        };
        let mut reader =
            Reader { world: World::default(), procedures: Vec::new(), reach, forces: true };
        let mut outcome = Outcome::of(result.and_then(|word| Ok(reader.read(&mut self, word)?)));
        if outcome.value().is_some() {
            outcome.results.extend(self.probe(&mut reader, &input.probes, appliers));
        }
        if !reader.procedures.is_empty() {
            let heap = std::mem::replace(&mut self.heap, Heap::new());
            reader.world.set(&self, heap, reader.procedures);
        }
        outcome
    }
}

//! The meaning functions, for the three ways in which the book runs a term.

use std::sync::Arc;

use super::code::Code;
use super::graph::{Graph, Node, Reach};
use super::machine::{Machine, Stop};
use super::outcome::Failure;
use super::{Behaviour, Outcome, Term};
use crate::check::{Meaning, Program, Signature};
use crate::domain::{Bottom, Lifted, Limit, Meter, Proof};
use crate::syntax::SyntaxError;

/// A way to run a term.
///
/// Each is the least fixed point of "contract a redex, and go on", so the approximant Fⁿ⊥ is
/// defined where fewer than n contractions are enough.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Strategy {
    /// Normal-order reduction to the normal form (section 10.2). Variables may be free.
    #[default]
    Reduction,
    /// Normal-order evaluation, to the first abstraction (section 10.3).
    NormalOrder,
    /// Eager evaluation, to the first abstraction (section 10.4).
    Eager,
}

/// The function from operands e₁ … eₙ to the normal form of `term` e₁ … eₙ.
///
/// ```
/// use kleene::lambda::{self, Term};
///
/// let multiply = lambda::meaning(&lambda::parse("λm n f. m (n f)")?)?;
/// let product = multiply.at(&vec![Term::numeral(2), Term::numeral(3)]);
/// assert_eq!(product.value(), Some(&Term::numeral(6)));
/// # Ok::<(), kleene::syntax::SyntaxError>(())
/// ```
///
/// # Errors
/// If the term has more than 20,000,000 parts. It may be nested to any depth, as a normal form can.
pub fn meaning(term: &Term) -> Result<Meaning<Vec<Term>, Outcome>, SyntaxError> {
    Strategy::Reduction.meaning(term)
}

/// A term is checked by its meaning in D∞.
impl Program for Term {
    type Input = Vec<Term>;
    type Output = Behaviour;

    fn denotation(&self) -> Result<Meaning<Vec<Term>, Behaviour>, SyntaxError> {
        Strategy::Reduction.behaviour(self)
    }
}

impl Strategy {
    /// [`meaning`], by this strategy.
    ///
    /// # Errors
    /// As for [`meaning`].
    pub fn meaning(self, term: &Term) -> Result<Meaning<Vec<Term>, Outcome>, SyntaxError> {
        on_operands(term, Signature::new(), move |code, meter| {
            let graph = match self {
                Self::Reduction => reduce(&code, Reach::NormalForm, meter),
                _ => self.evaluate(&code, meter)?,
            };
            Ok(Outcome::Value(whole(&graph, &code, meter)?))
        })
    }

    /// The meaning by which terms are compared under this strategy.
    ///
    /// A Böhm tree shows all that operands could, so reduction has one sample, without any. An
    /// evaluation is tried on many lists of operands.
    ///
    /// # Errors
    /// As for [`meaning`].
    pub fn behaviour(self, term: &Term) -> Result<Meaning<Vec<Term>, Behaviour>, SyntaxError> {
        let signature = match self {
            Self::Reduction => Signature::new(),
            _ => Signature::new().arguments(1),
        };
        on_operands(term, signature, move |code, meter| {
            Ok(match self {
                Self::Reduction => Behaviour::tree(reduce(&code, Reach::WholeTree, meter), code),
                _ => Behaviour::abstraction(self.evaluate(&code, meter)?, code),
            })
        })
    }

    /// e ⇒ z: the abstraction that a term evaluates to.
    fn evaluate(self, code: &Code, meter: &mut Meter) -> Result<Graph, Failure> {
        let mut machine = Machine::new(code, self, meter);
        let term = machine.start().map_err(Bottom::from)?;
        match machine.evaluate(term, u64::MAX) {
            Ok(value) => Ok(Graph::of(value, Reach::AsItStands, &mut machine)),
            Err(Stop::Unbound(name)) => {
                let (name, span) = code.name(name).clone();
                Err(Failure::Unbound(name, span))
            }
            Err(Stop::Repeats) => Err(repetition("the evaluation needs its own value").into()),
            Err(Stop::Spent(limit)) => Err(Bottom::from(limit).into()),
            Err(Stop::Paused) => unreachable!("fuel runs out before so many contractions are made"),
        }
    }
}

/// e →* e′, under abstractions too.
fn reduce(code: &Code, reach: Reach, meter: &mut Meter) -> Graph {
    let mut machine = Machine::new(code, Strategy::Reduction, meter);
    machine.start().map_or_else(Graph::unknown, |term| Graph::of(term, reach, &mut machine))
}

/// The term that a graph unfolds to, if it is finite, fully defined, and fits in the budget.
fn whole(graph: &Graph, code: &Code, meter: &mut Meter) -> Lifted<Term> {
    /// The cost of a node of a term, with printing it and dropping it.
    const FUEL: u64 = 100;
    const BYTES: u64 = 128;
    if graph.nodes.contains(&Node::Bottom) {
        return Err(repetition("normal-order reduction comes back to a term that it is reducing"));
    }
    let size = graph.size().ok_or_else(|| repetition("the normal form would contain itself"))?;
    graph.limit.map_or(Ok(()), Err)?;
    meter.afford(size.saturating_mul(BYTES + code.longest_name()))?;
    meter.spend(size.saturating_mul(FUEL))?;
    if size >= u64::from(u32::MAX) {
        return Err(Limit::Memory.into());
    }
    Ok(graph.term(code, size))
}

fn repetition(explanation: &str) -> Bottom {
    Bottom::proved(Proof::Repetition, explanation)
}

/// The meaning that applies a term to its operands, and runs that.
fn on_operands<O: From<Failure>>(
    term: &Term,
    signature: Signature,
    run: impl Fn(Arc<Code>, &mut Meter) -> Result<O, Failure> + Send + Sync + 'static,
) -> Result<Meaning<Vec<Term>, O>, SyntaxError> {
    const FUEL_A_PART: u64 = 20;
    let code = Arc::new(Code::new(term)?);
    let applied = move |operands: &[Term], meter: &mut Meter| -> Lifted<_> {
        let mut code = code.clone();
        for operand in operands {
            Arc::make_mut(&mut code).apply_to(operand).map_err(|_| Limit::Memory)?;
        }
        meter.spend(FUEL_A_PART * u64::from(code.root()))?;
        Ok(code)
    };
    Ok(Meaning::new(signature, move |operands: &Vec<Term>, meter| {
        let code = applied(operands, meter).map_err(Failure::from);
        code.and_then(|code| run(code, meter)).unwrap_or_else(O::from)
    }))
}

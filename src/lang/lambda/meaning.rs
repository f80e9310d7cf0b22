//! The meaning functions, for the three ways in which the book runs a term.

use std::sync::Arc;

use super::code::Code;
use super::graph::{Graph, Node, Reach};
use super::machine::{Machine, Stop};
use super::outcome::Failure;
use super::{Behaviour, Outcome, Term, textbook};
use crate::check::{Meaning, Signature};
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

program! {
    /// A term is checked by its meaning in D∞.
    Term: Vec<Term> => Behaviour, by |term| Strategy::Reduction.behaviour(term)
}

impl Strategy {
    /// [`meaning`], by this strategy.
    ///
    /// # Errors
    /// As for [`meaning`].
    pub fn meaning(self, term: &Term) -> Result<Meaning<Vec<Term>, Outcome>, SyntaxError> {
        self.meaning_by(machine, term)
    }

    /// [`meaning`](Self::meaning), by the book's equations in place of the machine. It is slower and
    /// never proves ⊥, so it may give `unknown` where the machine knows more.
    ///
    /// # Errors
    /// As for [`meaning`].
    pub fn textbook(self, term: &Term) -> Result<Meaning<Vec<Term>, Outcome>, SyntaxError> {
        self.meaning_by(textbook::run, term)
    }

    /// The meaning by which terms are compared under this strategy.
    ///
    /// A Böhm tree shows all that operands could, so reduction has one sample, without any. An
    /// evaluation is tried on many lists of operands.
    ///
    /// # Errors
    /// As for [`meaning`].
    pub fn behaviour(self, term: &Term) -> Result<Meaning<Vec<Term>, Behaviour>, SyntaxError> {
        self.behaviour_by(machine, term)
    }

    pub(crate) fn meaning_by(
        self,
        evaluator: Evaluator,
        term: &Term,
    ) -> Result<Meaning<Vec<Term>, Outcome>, SyntaxError> {
        let reach = if self == Self::Reduction { Reach::NormalForm } else { Reach::AsItStands };
        on_operands(term, Signature::new(), move |code, meter| {
            let graph =
                evaluator(&code, self, reach, meter).map_err(|stop| failure(stop, &code))?;
            Ok(Outcome::Value(whole(&graph, &code, meter)?))
        })
    }

    pub(crate) fn behaviour_by(
        self,
        evaluator: Evaluator,
        term: &Term,
    ) -> Result<Meaning<Vec<Term>, Behaviour>, SyntaxError> {
        let (signature, reach, observe): (_, _, fn(_, _) -> _) = match self {
            Self::Reduction => (Signature::new(), Reach::WholeTree, Behaviour::tree),
            _ => (Signature::new().arguments(1), Reach::AsItStands, Behaviour::abstraction),
        };
        on_operands(term, signature, move |code, meter| {
            let graph =
                evaluator(&code, self, reach, meter).map_err(|stop| failure(stop, &code))?;
            Ok(observe(graph, code))
        })
    }
}

/// The term that a run ends in, with its parts reduced so far. Reduction always gives a graph.
pub(crate) type Evaluator = fn(&Code, Strategy, Reach, &mut Meter) -> Result<Graph, Stop>;

/// e →* e′, under abstractions too; or e ⇒ z, the abstraction that a term evaluates to.
pub(crate) fn machine(
    code: &Code,
    strategy: Strategy,
    reach: Reach,
    meter: &mut Meter,
) -> Result<Graph, Stop> {
    let mut machine = Machine::new(code, strategy, meter);
    let term = match (machine.start(), strategy) {
        (Err(limit), Strategy::Reduction) => return Ok(Graph::unknown(limit)),
        (term, Strategy::Reduction) => term?,
        (term, _) => machine.evaluate(term?, u64::MAX)?,
    };
    Ok(Graph::of(term, reach, &mut machine))
}

fn failure(stop: Stop, code: &Code) -> Failure {
    match stop {
        Stop::Unbound(name) => Failure::Unbound(code.name(name).0.clone(), code.name(name).1),
        Stop::Repeats => repetition("the evaluation needs its own value").into(),
        Stop::Spent(limit) => Bottom::from(limit).into(),
        Stop::Paused => unreachable!("fuel runs out before so many contractions are made"),
    }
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

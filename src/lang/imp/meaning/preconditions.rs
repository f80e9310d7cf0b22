//! Weakest preconditions as predicate transformers, as in Reynolds §7.5.

use crate::check::{Meaning, Program, Signature};
use crate::domain::{Lifted, Meter};
use crate::lang::imp::{Behaviour, Execution, Outcome, Start};
use crate::syntax::SyntaxError;

/// The meaning of an assertion.
pub(crate) type Predicate = Meaning<Start, Lifted<bool>>;

/// ⟦wp(c, q)⟧σ: every execution of c from σ ends normally, in a state that satisfies q.
///
/// The result is a predicate like q, so it can be a postcondition, an assumption or a side of an
/// equivalence. An execution that deadlocks or waits for input does not end. Both c and q run within
/// the budget of the result, which is unknown only if no execution found so far refutes it.
///
/// ```
/// use kleene::assert_equivalent;
/// use kleene::imp::{Assertion, wp};
///
/// let positive: Assertion = "y > 0".parse()?;
/// let before = wp("if x >= 0 -> y := x [] x <= 0 -> y := -x fi", &positive)?;
/// assert_equivalent!(before, "x != 0".parse::<Assertion>()?);
/// # Ok::<(), kleene::syntax::SyntaxError>(())
/// ```
///
/// # Errors
/// If c or q has no meaning.
pub fn wp(
    c: &(impl Program<Input = Start, Output = Behaviour> + ?Sized),
    q: &(impl Program<Input = Start, Output = Lifted<bool>> + ?Sized),
) -> Result<Meaning<Start, Lifted<bool>>, SyntaxError> {
    Ok(transform(c.denotation()?, q.denotation()?, false))
}

/// ⟦wlp(c, q)⟧σ: every execution of c from σ that ends normally does so in a state that satisfies q.
///
/// It is the weakest *liberal* precondition, and is otherwise like [`wp`].
///
/// # Errors
/// If c or q has no meaning.
pub fn wlp(
    c: &(impl Program<Input = Start, Output = Behaviour> + ?Sized),
    q: &(impl Program<Input = Start, Output = Lifted<bool>> + ?Sized),
) -> Result<Meaning<Start, Lifted<bool>>, SyntaxError> {
    Ok(transform(c.denotation()?, q.denotation()?, true))
}

/// λσ. ∀σ′ ∈ ⟦c⟧σ. if σ′ ∈ Σ then ⟦q⟧σ′ else `otherwise`
fn transform(c: Meaning<Start, Behaviour>, q: Predicate, otherwise: bool) -> Predicate {
    let signature = Signature::union([c.signature(), q.signature()]);
    let after = move |start: &Start, one: &Execution, meter: &mut Meter| match one.outcome() {
        Some(Outcome::Value(state)) => {
            meter.spend(start.input().len() as u64 * 5)?;
            let unread = start.input().iter().skip(one.events().len() - one.output().count());
            q.apply(&Start::from(state.clone()).with_input(unread), meter)
        }
        _ => one.limit().map_or(Ok(otherwise), |limit| Err(limit.into())),
    };
    Meaning::new(signature, move |start, meter| {
        let mut all = Ok(true);
        for execution in c.apply(start, meter).executions() {
            match after(start, execution, meter) {
                Ok(true) => {}
                Ok(false) => return Ok(false),
                unknown => all = unknown,
            }
        }
        all
    })
    .with_whole_signature()
}

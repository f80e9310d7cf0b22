//! The attempt at a proof, within a check.

use super::experiment::{Finding, Harness};
use super::ledger::{Flow, Ledger};
use super::sampling::Class;
use crate::check::Signature;
use crate::check::proof::{Attempted, Enumeration, Proof, Prover};
use crate::domain::Budget;

/// The fuel for a run on an input that the prover proposes.
const PROPOSED: u64 = 20_000_000;

/// A proof on the budget's fuel, or why there is none. An input that the prover finds may end the check.
pub(super) fn attempt(
    ledger: &mut Ledger,
    prover: Prover,
    budget: Budget,
    sampled: &Signature,
) -> Flow<Result<Proof, String>> {
    let Attempted { proof, admitted, suspects, enumeration } = prover(budget, sampled);
    if let Some(point) = admitted.filter(|_| !ledger.has_admitted()) {
        ledger.try_point(&point, Class::Aimed, PROPOSED)?;
    }
    if proof.is_ok() {
        return Ok(proof);
    }
    suspects
        .iter()
        .try_for_each(|point| ledger.try_point(point, Class::Extra, PROPOSED).map(drop))?;
    let Some(Enumeration { points, proof: by_running }) = enumeration else { return Ok(proof) };
    let (mut left, harness): (_, &dyn Harness) = (budget.fuel_limit() / 3, ledger.harness);
    for point in points {
        let fuel = left.min(ledger.sampling.budget.fuel_limit());
        let trial = harness.trial(&point, ledger.sampling.budget.fuel(fuel));
        left = left.saturating_sub(trial.work);
        if trial.finding == Finding::Refuted {
            ledger.try_point(&point, Class::Extra, fuel)?;
        }
        if left == 0 || trial.finding == Finding::Refuted || trial.finding.limit().is_some() {
            return Ok(proof);
        }
    }
    Ok(Ok(by_running))
}

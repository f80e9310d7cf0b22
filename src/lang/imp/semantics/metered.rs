//! The operations on persistent states, with what they cost, for every semantics that uses them.

use std::sync::Arc;

use super::textbook::Valuation;
use crate::domain::{Lifted, Limit, Meter};
use crate::lang::imp::domains::{Halt, write_outside};
use crate::store::{Array, Int, Name, State};
use crate::syntax::Span;

/// The fuel for one node of an expression, and for one change to a state.
const NODE: u64 = 15;
const CHANGE: u64 = 60;

/// The fuel to compare a name with others, which only a very long one makes felt.
pub(crate) fn spelling(name: &Name) -> u64 {
    name.as_str().len() as u64 / 16 * 4
}

/// The fuel to print the numbers of a state.
pub(crate) fn printing_cost(state: &State) -> u64 {
    let numbers = state.variables().map(|(_, n)| n.printing_cost());
    numbers
        .chain(state.arrays().map(|(_, array)| array_printing_cost(array)))
        .fold(0, u64::saturating_add)
}

pub(super) fn array_printing_cost(array: &Array) -> u64 {
    array
        .iter()
        .map(Int::printing_cost)
        .fold(2 * array.lower().printing_cost(), u64::saturating_add)
}

/// A valuation that pays for its node.
pub(crate) fn metered<T>(
    valuation: impl Fn(&State, &mut Meter) -> Result<T, Halt> + Send + Sync + 'static,
) -> Valuation<T> {
    Arc::new(move |state, meter| {
        meter.spend(NODE)?;
        valuation(state, meter)
    })
}

/// [`metered`], for a node that looks a name up.
pub(super) fn metered_by<T>(
    name: &Name,
    valuation: impl Fn(&Name, &State, &mut Meter) -> Result<T, Halt> + Send + Sync + 'static,
) -> Valuation<T> {
    let (name, fuel) = (name.clone(), NODE + spelling(name));
    Arc::new(move |state, meter| {
        meter.spend(fuel)?;
        valuation(&name, state, meter)
    })
}

/// [σ | x: n]
pub(crate) fn assign(
    mut state: State,
    x: &Name,
    n: Int,
    meter: &mut Meter,
) -> Result<State, Limit> {
    meter.spend(CHANGE + spelling(x))?;
    meter.hold(n.heap_bytes())?;
    meter.release(state.set(x, n).heap_bytes());
    Ok(state)
}

/// [σ | A: [σ A | index: n]], or ⊥ if the write at `span` is outside the array.
pub(crate) fn store(
    mut state: State,
    array: &Name,
    index: &Int,
    n: Int,
    span: Option<Span>,
    meter: &mut Meter,
) -> Lifted<State> {
    meter.spend(CHANGE + spelling(array) + index.heap_bytes() / 8)?;
    let Some(element) = state.element_mut(array, index) else {
        let whole = state.array(array);
        meter.spend(whole.lower().heap_bytes() / 8)?;
        return Err(write_outside(span, array, index, [whole.lower(), whole.upper()]));
    };
    meter.exchange(element.heap_bytes(), n.heap_bytes())?;
    *element = n;
    Ok(state)
}

/// [σ | A: the array of `values`, from index 0]
pub(crate) fn replace_array(
    state: State,
    name: &Name,
    values: Vec<Int>,
    meter: &mut Meter,
) -> Result<State, Limit> {
    let array = listed(&state.array(name), values, meter)?;
    meter.spend(spelling(name))?;
    Ok(state.with_array(name, array))
}

/// The array of `values`, from index 0, to take the place of `old`. The text bounds their number, so
/// only the bytes of large ones are held.
pub(crate) fn listed(old: &Array, values: Vec<Int>, meter: &mut Meter) -> Result<Array, Limit> {
    meter.spend(CHANGE + 15 * (old.len() + values.len()) as u64)?;
    meter.exchange(
        old.iter().map(Int::heap_bytes).sum(),
        values.iter().map(Int::heap_bytes).sum(),
    )?;
    Ok(Array::new(0, values))
}

/// λk ∈ lower to upper. n, and the bytes that are held for it.
///
/// An empty array ends just below its first index, wherever `upper` lies.
pub(crate) fn allocate(
    [lower, upper]: [Int; 2],
    n: Int,
    meter: &mut Meter,
) -> Result<(Array, u64), Limit> {
    meter.spend((lower.heap_bytes() + upper.heap_bytes()) / 4)?;
    let length = (upper - &lower + 1).max(Int::ZERO).to_usize().ok_or(Limit::Memory)?;
    let bytes = (length as u64).saturating_mul(24 + n.heap_bytes());
    meter.hold(bytes)?;
    meter.spend((length as u64).saturating_mul(15).saturating_add(CHANGE))?;
    Ok((Array::new(lower, std::iter::repeat_n(n, length)), bytes))
}

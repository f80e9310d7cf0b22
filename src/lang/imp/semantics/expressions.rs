//! What the semantics of commands on persistent states share: the textbook's valuations of
//! expressions, and the scope of a declaration.

use std::sync::Arc;

use super::metered::{allocate, assign, spelling};
use super::recursion::Environment;
use super::textbook::{Textbook, Valuation};
use crate::domain::Meter;
use crate::lang::imp::domains::Halt;
use crate::lang::imp::{Arithmetic, Bound, Connective, ExpressionAlgebra, Quantifier};
use crate::store::{Array, Int, Integers, Name, Operator, Relation, State};
use crate::syntax::Span;

/// An algebra whose expressions mean what they do in the textbook, and whose commands mean a `C`.
pub(crate) struct Denoting<C> {
    pub textbook: Textbook,
    /// ρ, among procedures.
    pub(super) environment: Option<Environment<C>>,
}

impl<C> Denoting<C> {
    pub fn new(arithmetic: Arithmetic) -> Self {
        Self { textbook: Textbook::new(arithmetic), environment: None }
    }
}

macro_rules! as_in_the_textbook {
    ($($method:ident($($part:ident: $Part:ty),*) -> $Meaning:ty;)*) => {$(
        fn $method(&mut self, $($part: $Part),*) -> $Meaning {
            self.textbook.$method($($part),*)
        }
    )*};
}

impl<C> ExpressionAlgebra for Denoting<C> {
    type Int = Valuation<Int>;
    type Bool = Valuation<bool>;

    fn integers(&self) -> Integers {
        self.textbook.integers()
    }

    as_in_the_textbook! {
        locate(span: Option<Span>) -> ();
        constant(n: &Int) -> Self::Int;
        variable(x: &Name) -> Self::Int;
        binary(operator: Operator, e: Self::Int, f: Self::Int) -> Self::Int;
        element(array: &Name, index: Self::Int) -> Self::Int;
        bound(bound: Bound, array: &Name) -> Self::Int;
        truth(value: bool) -> Self::Bool;
        compare(relation: Relation, e: Self::Int, f: Self::Int) -> Self::Bool;
        not(p: Self::Bool) -> Self::Bool;
        connect(connective: Connective, p: Self::Bool, q: Self::Bool) -> Self::Bool;
        quantify(kind: Quantifier, i: &Name, range: [Self::Int; 2], p: Self::Bool) -> Self::Bool;
    }
}

/// Enters a scope: gives [σ | x: ⟦e⟧σ], and what the declaration hides.
pub(crate) type Declaration =
    Arc<dyn Fn(State, &mut Meter) -> Result<(State, Hidden), Halt> + Send + Sync>;

/// The outer value of a name that a declaration hides.
#[derive(Clone)]
pub(crate) enum Hidden {
    Number(Name, Int),
    /// With the bytes that are held for the local array.
    Array(Name, Array, u64),
}

impl Hidden {
    /// λσ′. [σ′ | x: σ x]
    pub fn restore(&self, mut state: State, meter: &mut Meter) -> State {
        match self {
            Self::Number(x, outer) => meter.release(state.set(x, outer).heap_bytes()),
            Self::Array(array, outer, bytes) => {
                meter.release(*bytes);
                state.set_array(array, outer.clone());
            }
        }
        state
    }
}

/// `newvar x := e`
pub(crate) fn variable(x: &Name, e: Valuation<Int>) -> Declaration {
    let x = x.clone();
    Arc::new(move |state, m| {
        let (outer, n) = (state.get(&x), e(&state, m)?);
        m.hold(outer.heap_bytes())?;
        Ok((assign(state, &x, n, m)?, Hidden::Number(x.clone(), outer)))
    })
}

/// `newarray A(a to b) := e`
pub(crate) fn array(name: &Name, [a, b]: [Valuation<Int>; 2], e: Valuation<Int>) -> Declaration {
    let name = name.clone();
    Arc::new(move |mut state, m| {
        let (fresh, bytes) = allocate([a(&state, m)?, b(&state, m)?], e(&state, m)?, m)?;
        m.spend(spelling(&name))?;
        let outer = state.set_array(&name, fresh);
        Ok((state, Hidden::Array(name.clone(), outer, bytes)))
    })
}

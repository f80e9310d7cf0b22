//! Random closed programs.

use quickcheck::{Arbitrary, Gen};

use super::laws::Iswim;
use super::{Exp, Expression};
use crate::check::law::{Notation, shrink};
use crate::lang::kernel::generator::Effect::{Control, Pure, State};
use crate::lang::kernel::generator::{Productions, Shared};
use crate::lang::kernel::laws::Syntax;

/// `P` is a pair, `A` an alternative and `L` a list, all of integers, and `J` a continuation.
#[rustfmt::skip]
pub(super) static PRODUCTIONS: Productions = Productions {
    notation: Notation::Infix,
    effects: &[State, Control],
    types: "IIIIIIBBFFPALC",
    table: &[
        (Pure, 'T', "if [B] then [T] else [T]"),
        (Pure, 'T', "let [x] ≡ [U] in [T x:U]"),
        (Pure, 'T', "let [x] ≡ [I] in [T x:I]"),
        (Pure, 'T', "let ⟨[x], [y]⟩ ≡ [P] in [T x:I y:I]"),
        (Pure, 'T', "sumcase [A] of (λ[x]. [T x:I], λ[y]. [T y:I])"),
        (Pure, 'T', "listcase [L] of ([T], λ[x]. λ[y]. [T x:I y:L])"),
        (State, 'T', "[I]; [T]"),
        (State, 'T', "newvar [x] := [I] in [T x:C]"),
        (Control, 'T', "throw [?J] [I]"),
        (Pure, 'I', "[#]"),
        (Pure, 'I', "−[I]"),
        (Pure, 'I', "[I] + [I]"),
        (Pure, 'I', "[I] [−|×] [I]"),
        (Pure, 'I', "[I] [÷|rem] [1|2|3]"),
        (Pure, 'I', "[P].[0|1]"),
        (Pure, 'I', "[F] [I]"),
        (Pure, 'I', "letrec s ≡ λn. if n = 0 then 0 else [I] + s (n − 1) in s [0|1|2|3]"),
        (State, 'I', "val [C]"),
        (State, 'I', "[?C] := val [?C] + [I]"),
        (State, 'I', "![I]"),
        (Control, 'I', "callcc λ[x]. [I x:J]"),
        (Pure, 'B', "[true|false]"),
        (Pure, 'B', "¬[B]"),
        (Pure, 'B', "[B] [∧|∨|⇒|⇔] [B]"),
        (Pure, 'B', "[I] [=|≠] [I]"),
        (Pure, 'B', "[I] [<|≤|>|≥] [I]"),
        (Pure, 'F', "λ[x]. [I x:I]"),
        (Pure, 'P', "⟨[I], [I]⟩"),
        (Pure, 'A', "@[0|1] [I]"),
        (Pure, 'L', "nil"),
        (Pure, 'L', "[I] :: [L]"),
        (State, 'C', "mkref [I]"),
    ],
    failures: ["error", "(λx. x x) (λx. x x)"],
    shared: &[
        Shared { variable: (Control, 'J', "k"), binder: "callcc λk. □", observer: "□" },
        Shared { variable: (State, 'C', "r"), binder: "newvar r := 0 in □", observer: "⟨□, val r⟩" },
    ],
};

/// Closed programs, of which most give an integer, a boolean, a pair or a list. None reads input.
impl Arbitrary for Expression {
    fn arbitrary(g: &mut Gen) -> Self {
        Iswim.random(g, &[], "IIIBPL")
    }

    fn shrink(&self) -> Box<dyn Iterator<Item = Self>> {
        Box::new(shrink(self, Some(Exp::Integer(0.into()))))
    }
}

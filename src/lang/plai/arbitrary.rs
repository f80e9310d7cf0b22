//! Random closed programs.

use quickcheck::{Arbitrary, Gen};

use super::laws::Plai;
use super::{Exp, Program};
use crate::check::law::{Notation, shrink};
use crate::lang::kernel::generator::Effect::{Assignment, Control, Pure, State};
use crate::lang::kernel::generator::{Productions, Shared};
use crate::lang::kernel::laws::Syntax;

#[rustfmt::skip]
pub(super) static PRODUCTIONS: Productions = Productions {
    notation: Notation::Lists,
    effects: &[State, Assignment, Control],
    types: "IIIIFFC",
    table: &[
        (Pure, 'T', "{if0 [I] [T] [T]}"),
        (Pure, 'T', "{with {[x] [U]} [T x:U]}"),
        (Pure, 'T', "{with {[x] [I]} [T x:I]}"),
        (State, 'T', "{seqn [I] [T]}"),
        (Pure, 'I', "[#]"),
        (Pure, 'I', "{+ [I] [I]}"),
        (Pure, 'I', "{[-|*] [I] [I]}"),
        (Pure, 'I', "{[F] [I]}"),
        (Pure, 'I', "{rec {s {fun {n} {if0 n 0 {+ [I] {s {- n 1}}}}}} {s [0|1|2|3]}}"),
        (State, 'I', "{openbox [C]}"),
        (State, 'I', "{setbox [?C] {+ {openbox [?C]} [I]}}"),
        (Assignment, 'I', "{set [?I] {+ [?I] [I]}}"),
        (Assignment, 'I', "{{refun {[x]} [I x:I]} [?I]}"),
        (Control, 'I', "{bindcc [x] [I x:F]}"),
        (Pure, 'F', "{fun {[x]} [I x:I]}"),
        (State, 'C', "{newbox [I]}"),
    ],
    failures: ["{openbox 0}", "{{fun {x} {x x}} {fun {x} {x x}}}"],
    shared: &[
        Shared { variable: (Control, 'F', "k"), binder: "{bindcc k □}", observer: "□" },
        Shared { variable: (Assignment, 'I', "v"), binder: "{with {v 0} □}", observer: "{+ □ {* 100 v}}" },
        // The assignment makes one box under every mechanism.
        Shared {
            variable: (State, 'C', "r"),
            binder: "{with {r 0} {seqn {set r {newbox 0}} □}}",
            observer: "{+ □ {* 10000 {openbox r}}}",
        },
    ],
};

/// Closed programs with every form of the book's but `deffun`, of which most give a number.
impl Arbitrary for Program {
    fn arbitrary(g: &mut Gen) -> Self {
        Plai.random(g, &[], "I").into()
    }

    fn shrink(&self) -> Box<dyn Iterator<Item = Self>> {
        let (whole, zero) = (self.clone(), Exp::Integer(0.into()));
        Box::new(shrink(&self.body, Some(zero)).map(move |body| Self { body, ..whole.clone() }))
    }
}

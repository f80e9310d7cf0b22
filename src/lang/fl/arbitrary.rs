//! Random programs. Their recursion is bounded, so most run to a value.

use quickcheck::{Arbitrary, Gen};

use super::{Dialect, Exp, Program};
use crate::check::law::{Notation, shrink};
use crate::lang::kernel::generator::Effect::{Assignment, Control, Partial, Pure, State};
use crate::lang::kernel::generator::{Productions, Shared};
use crate::lang::kernel::laws::Syntax;
use crate::store::random::{below, source};

/// `L` is a list of integers, and `J` a control point.
#[rustfmt::skip]
const FL: Productions = Productions {
    notation: Notation::Lists,
    effects: &[],
    types: "IIIIIBBFFLC",
    table: &[
        (Pure, 'T', "(if [B] [T] [T])"),
        (Pure, 'T', "(cond ([B] [T]) (else [T]))"),
        (Pure, 'T', "(let (([x] [U])) [T x:U])"),
        (Pure, 'T', "(call (proc [x] [T x:U]) [U])"),
        (Pure, 'T', "(with-fields ([x]) (record ([x] [U])) [T x:U])"),
        (Pure, 'T', "(let (([x] (snd (pair 0 [U])))) [T x:U])"),
        (Pure, 'I', "[#]"),
        (Pure, 'I', "(+ [I] [I])"),
        (Pure, 'I', "(- [I] [I])"),
        (Pure, 'I', "(* [I] [I])"),
        (Partial, 'I', "([/|rem] [I] [I])"),
        (Pure, 'I', "([F] [I])"),
        (Pure, 'I', "(let (([x] [L])) (if (null? [x]) 0 (car [x])))"),
        // The step has a copy of the counter, since it may assign what it sees.
        (Pure, 'I', "(letrec ((s (lambda (n) (if (< n 1) [I] (+ (let (([x] (+ n 0))) [I x:I]) (s (- n 1))))))) \
                       (s (rem [I] 4)))"),
        (State, 'I', "(^ [C])"),
        (State, 'I', "(begin (:= [?C] (+ (^ [?C]) [I])) [I])"),
        (Assignment, 'I', "(begin (set! [?I] (+ [?I] [I])) [I])"),
        (Control, 'I', "(label [x] [I x:J])"),
        (Control, 'I', "(jump [?J] [I])"),
        (Control, 'I', "([trap|handle] [x] [F] (+ [I] (raise [x] [I])))"),
        (Pure, 'B', "[#t|#f]"),
        (Pure, 'B', "([=|!=] [I] [I])"),
        (Pure, 'B', "([<|<=|>|>=] [I] [I])"),
        (Pure, 'B', "([scand|scor] [B] (not? [B]))"),
        (Pure, 'B', "(equal? [L] [L])"),
        (Pure, 'F', "([+|-|*] [#])"),
        (Pure, 'F', "(lambda ([x]) [I x:I])"),
        (Pure, 'L', "[nil|'(1 2)|(list 0)]"),
        (Pure, 'L', "(cons [I] [L])"),
        (Pure, 'L', "(list [I] [I])"),
        (State, 'C', "(cell [I])"),
    ],
    failures: ["(error oops)", "((rec s (lambda (n) (s n))) 0)"],
    shared: &[
        Shared { variable: (Control, 'J', "k"), binder: "(label k □)", observer: "□" },
        Shared { variable: (Assignment, 'I', "a"), binder: "(let ((a 0)) □)", observer: "(pair □ a)" },
        Shared { variable: (State, 'C', "c"), binder: "(let ((c (cell 0))) □)", observer: "(pair □ (^ c))" },
    ],
};

#[rustfmt::skip]
const HOOPLA: Productions = Productions {
    types: "I",
    table: &[
        (Pure, 'I', "[#]"),
        (Pure, 'I', "(send [+|-|*] [I] [I])"),
        (Pure, 'T', "(if (send [=|<|>=] [I] 1) [I] [I])"),
        (Pure, 'T', "(let (([x] [I])) [I x:I])"),
        (Pure, 'I', "(send m (object (method m (self [x]) [I x:I]) (method m (self [x]) 0)) [I])"),
        (Pure, 'I', "(send get (send make (class ([x]) (method get (self) [I x:I])) [I]))"),
    ],
    failures: ["(send oops 0)", "(send m (object (method m (self) (send m self))))"],
    ..FL
};

pub(super) fn productions(dialect: Dialect) -> &'static Productions {
    match dialect {
        Dialect::Fl => &FL,
        Dialect::FlBang => &Productions { effects: &[State, Control], ..FL },
        Dialect::Flavar => &Productions { effects: &[State, Assignment, Control], ..FL },
        Dialect::Hoopla => &HOOPLA,
    }
}

impl Program {
    /// A random program of a dialect, whose arguments are integers. [`Arbitrary`] gives those of FL.
    pub fn arbitrary_in(dialect: Dialect, g: &mut Gen) -> Self {
        let count = if dialect == Dialect::Hoopla { 0 } else { below(&mut source(g), 3) };
        let formals = &["a", "b"][..count];
        Self::new(dialect, formals.iter().copied(), dialect.random(g, formals, "IILBF"))
    }
}

impl Arbitrary for Program {
    fn arbitrary(g: &mut Gen) -> Self {
        Self::arbitrary_in(Dialect::Fl, g)
    }

    fn shrink(&self) -> Box<dyn Iterator<Item = Self>> {
        let shrink = |e| shrink(e, Some(Exp::Integer(0.into())));
        let mut smaller: Vec<_> =
            shrink(&self.body).map(|body| Self { body, ..self.clone() }).collect();
        for (position, (_, value)) in self.definitions.iter().enumerate() {
            smaller.extend(shrink(value).map(|value| {
                let mut program = self.clone();
                program.definitions[position].1 = value;
                program
            }));
        }
        Box::new(smaller.into_iter())
    }
}

//! Compiles EL to PostFix, tests the compiler on random programs, and finds a planted bug.
//!
//! Both languages mean functions from integers to answers, so "the compiler is correct" is a law
//! like any other: a program is equivalent to its translation.
//!
//! `cargo run --release --example compiler`

use std::cmp::Ordering;

use kleene::check::LawTest;
use kleene::el::{self, BoolExp, Condition, Expression, Logical, NumExp};
use kleene::postfix::{self, Comm};
use kleene::{Answer, Operator, equivalent};

#[derive(Clone, Copy, PartialEq)]
enum Compiler {
    Correct,
    /// It forgets that a left operand lies on the stack while the right one is computed.
    Forgetful,
}

impl Compiler {
    fn program(self, program: &el::Program) -> postfix::Program {
        let code = self.number(program.body(), 0);
        postfix::Program::new(program.arity(), code.into_iter().collect())
    }

    /// Commands that push the value of `e`, when `above` values lie on top of the arguments.
    fn number(self, e: &Expression, above: usize) -> Vec<Comm> {
        match e.form() {
            NumExp::Constant(n) => vec![Comm::Constant(n.clone())],
            // An index past the last argument is past the stack too, and `0 nget` fails as well.
            NumExp::Argument(index) => {
                let place = if *index > 0 { index + above } else { 0.into() };
                vec![Comm::Constant(place), Comm::Nget]
            }
            NumExp::Arithmetic(a, e, f) => self.binary(e, f, Comm::Arithmetic(*a), above),
            NumExp::If(b, e, f) => {
                let branch = |e| Comm::Sequence(self.number(e, above).into_iter().collect());
                [self.test(b, above), vec![branch(e), branch(f), Comm::Sel, Comm::Exec]].concat()
            }
        }
    }

    /// Commands that push 1 if `b` holds, and otherwise 0.
    fn test(self, b: &Condition, above: usize) -> Vec<Comm> {
        match b.form() {
            BoolExp::Constant(value) => vec![Comm::Constant(i32::from(*value).into())],
            BoolExp::Compare(r, e, f) => self.binary(e, f, Comm::Compare(*r), above),
            BoolExp::Logical(l, b, c) => {
                let operator = if *l == Logical::And { Operator::Multiply } else { Operator::Add };
                let positive = [Comm::Constant(0.into()), Comm::Compare(Ordering::Greater)];
                let combine = [Comm::Arithmetic(operator)].into_iter().chain(positive).collect();
                [self.test(b, above), self.test(c, above + 1), combine].concat()
            }
        }
    }

    fn binary(self, e: &Expression, f: &Expression, operator: Comm, above: usize) -> Vec<Comm> {
        let with_left = if self == Self::Forgetful { above } else { above + 1 };
        [self.number(e, above), self.number(f, with_left), vec![operator]].concat()
    }
}

/// Tests both compilers, and returns the smallest program found that the faulty one mistranslates.
pub fn demonstrate() -> el::Program {
    let test = |compiler: Compiler| {
        let law = |program: el::Program| equivalent(&program, &compiler.program(&program));
        LawTest::new().cases(1_000).run(law)
    };

    let report = test(Compiler::Correct);
    println!("The compiler's law {report}.\n");
    assert_eq!(report.answer(), Answer::Agree);

    let report = test(Compiler::Forgetful);
    let counterexample = report.counterexample().expect("the planted bug is found");
    let (program,) = counterexample.case();
    println!("With the planted bug, it fails on case {}, which shrinks to", report.cases());
    println!("  {program}\n  {}", Compiler::Forgetful.program(program));
    println!("and these {}", counterexample.verdict());
    program.clone()
}

#[cfg(not(test))]
fn main() {
    demonstrate();
}

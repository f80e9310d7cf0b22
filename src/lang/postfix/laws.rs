//! The catalogue of PostFix's laws and non-laws, after Turbak and Gifford §3.4 and §4.4.

use std::fmt;

use quickcheck::{Arbitrary, Gen};

use super::{Comm, Command, Commands, parse_commands};
use crate::check::law::schema::{Instance, entry};
use crate::check::{Claim, Law, equivalent};
use crate::domain::{Budget, Meter};
use crate::store::random::{numeral, pick, smaller_numerals};
use crate::store::{Division, Int, Operator};
use crate::syntax::SyntaxError;

/// Command sequences that mean the same stack transformer, and some that only seem to.
///
/// `N` stands for a numeral, `V` for a numeral or an executable sequence, `C` for a command and
/// `Q` for a command sequence.
pub fn laws() -> Vec<Law> {
    let law = |name, left, right| entry::<Part>(Claim::Holds, name, left, right);
    let non_law = |name, left, right| entry::<Part>(Claim::Fails, name, left, right);
    vec![
        law("additions-merge", "1 add 2 add", "3 add"),
        law("additions-merge-when-nested", "Q1 (1 add 2 add) Q2", "Q1 (3 add) Q2"),
        law("exec-opens-a-sequence", "(Q) exec", "Q"),
        law("exec-composes", "(Q1) exec (Q2) exec", "(Q1 Q2) exec"),
        law("values-swap", "V1 V2 swap", "V2 V1"),
        law("pop-undoes-push", "V pop", ""),
        law("dup-repeats-a-value", "V dup", "V V"),
        law("three-swaps", "swap swap swap", "swap"),
        law("addition-associates", "add N add", "N add add"),
        law("addition-commutes", "swap add", "add"),
        law("comparison-reverses", "swap lt", "gt"),
        law("zero-selects-the-top", "0 V1 V2 sel", "V2"),
        law("dropping-commutes", "swap pop 3 sub", "3 sub swap pop"),
        law("bottom-absorbs", "(dup exec) dup exec Q", "(dup exec) dup exec"),
        law(
            "selections-commute",
            "N1 (N2 (Q1) (Q2) sel exec) (N2 (Q3) (Q4) sel exec) sel exec",
            "N2 (N1 (Q1) (Q3) sel exec) (N1 (Q2) (Q4) sel exec) sel exec",
        ),
        constants_fold(),
        non_law("two-swaps", "swap swap", ""),
        non_law("only-the-top-matters", "3 sub swap pop", "3 sub"),
        non_law("equal-branches-merge", "(Q) (Q) sel exec", "pop Q"),
        non_law("commands-swap", "C1 C2 swap", "C2 C1"),
        non_law("nget-copies-any-value", "1 nget", "dup"),
        non_law("error-absorbs-exec", "exec 1 0 div", "1 0 div"),
        non_law("nested-sequences-commute", "(Q1 Q2)", "(Q2 Q1)"),
    ]
}

fn constants_fold() -> Law {
    let statement = "N1 N2 A ≡ the result of the operator A, where it has one";
    Law::new(Claim::Holds, "constants-fold", statement, |runner| {
        let calculation = |g: &mut Gen| loop {
            let (m, n, a) = (numeral(g), numeral(g), pick(g, &Operator::ALL));
            let meter = &mut Meter::new(Budget::new());
            if let Ok(Some(result)) = a.apply(m.clone(), &n, Division::Truncate, meter) {
                let before = [Comm::Constant(m), Comm::Constant(n), Comm::Arithmetic(a)];
                break [Commands::from_iter(before), Commands::from_iter([Comm::Constant(result)])];
            }
        };
        runner.run_with(
            calculation,
            |_| std::iter::empty(),
            |[before, after]| equivalent(before, after),
        )
    })
}

#[derive(Clone)]
enum Part {
    Numeral(Int),
    /// A command, which shrinks to a value if it is one.
    Command(Command),
    Commands(Commands),
}

impl Instance for Part {
    type Whole = Commands;

    fn read(text: &str) -> Result<Commands, SyntaxError> {
        parse_commands(text)
    }

    fn generate(sort: &str, g: &mut Gen) -> Self {
        match sort {
            "V" if bool::arbitrary(g) => {
                Self::Command(Comm::Sequence(Commands::arbitrary(g)).into())
            }
            "N" | "V" => Self::Numeral(numeral(g)),
            "C" => Self::Command(Command::arbitrary(g)),
            _ => Self::Commands(Commands::arbitrary(g)),
        }
    }

    fn smaller(&self) -> Vec<Self> {
        match self {
            Self::Numeral(n) => smaller_numerals(n).into_iter().map(Self::Numeral).collect(),
            Self::Command(c) => c.shrink().map(Self::Command).collect(),
            Self::Commands(q) => q.shrink().map(Self::Commands).collect(),
        }
    }
}

impl fmt::Display for Part {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Numeral(n) => n.fmt(f),
            Self::Command(c) => c.fmt(f),
            Self::Commands(q) => q.fmt(f),
        }
    }
}

//! Budgets end every run, and more of one never takes an answer away.

use std::sync::atomic::AtomicBool;

use kleene::domain::Limit;
use kleene::imp::{self, BoolExp, Comm, Command, Outcome};
use kleene::syntax::Problem;
use kleene::{Bottom, Budget, State};
use quickcheck::Arbitrary;

use super::cases;

#[track_caller]
fn check(text: &str, budget: Budget, limit: Limit) {
    let program = imp::parse(text).unwrap();
    for meaning in [imp::meaning(&program), imp::textbook(&program)] {
        assert_eq!(
            meaning.unwrap().within(budget).at(&State::new()),
            Outcome::Bottom(limit.into())
        );
    }
}

#[test]
fn more_budget_never_changes_a_known_answer() {
    let budgets = [
        (0, 0),
        (40, 64),
        (300, 200),
        (2_000, 4_000),
        (9_000, 4_000),
        (9_000, 1 << 20),
        (150_000, 1 << 20),
    ];
    let mut became_known = 0;
    for mut g in cases(1_500) {
        let (program, start) = (Command::arbitrary(&mut g), State::arbitrary(&mut g));
        for meaning in [imp::meaning(&program).unwrap(), imp::textbook(&program).unwrap()] {
            let outcomes = budgets.map(|(fuel, memory)| {
                meaning.within(Budget::new().fuel(fuel).memory(memory)).at(&start)
            });
            let is_unknown =
                |outcome: &&Outcome| matches!(outcome, Outcome::Bottom(Bottom::Unknown(_)));
            let known: Vec<_> = outcomes.iter().skip_while(is_unknown).collect();
            assert!(
                known.iter().all(|later| *later == known[0]),
                "{program:?} from {start}: {outcomes:?}"
            );
            became_known += usize::from((1..budgets.len()).contains(&known.len()));
        }
    }
    assert!(became_known > 1_500, "only {became_known} answers depended on the budget");
}

#[test]
fn fuel_pays_for_loops_quantifiers_arrays_and_big_numbers() {
    let budget = Budget::new().fuel(100_000);
    check("while x < 1000000 do x := x + 1", budget, Limit::Fuel);
    check("if exists i in 1 to 1000000. i = 0 then skip", budget, Limit::Fuel);
    check("newarray A(1 to 1000000) := 0 in skip", budget, Limit::Fuel);
    check(&format!("x := 7{}", "; x := x * x".repeat(60)), budget, Limit::Fuel);
}

#[test]
fn memory_counts_arrays_and_every_big_number_in_them() {
    let budget = Budget::new().memory(1 << 20);
    check("newarray A(1 to 1000000) := 0 in skip", budget, Limit::Memory);
    check("newarray A(1 to 100000000000000000000) := 0 in skip", budget, Limit::Memory);
    let fill = "x := 3; for i := 1 to 16 do x := x * x; newarray A(1 to 200) := 0 in for i := 1 to 200 do A(i) := x + i";
    check(fill, budget, Limit::Memory);
}

#[test]
fn the_default_meaning_holds_no_more_memory_for_more_turns() {
    let text = "while i < 20000 do (i := i + 1; newarray A(1 to 9) := 0 in (A(1) := i * 100000000000000000000; newvar t := A(1) in s := t))";
    let meaning =
        imp::meaning(&imp::parse(text).unwrap()).unwrap().within(Budget::new().memory(2_000));
    assert_eq!(meaning.at(&State::new()).value().unwrap().get("i"), 20_000);
}

#[test]
fn an_array_that_the_machine_cannot_hold_is_unknown_on_any_budget() {
    let program = imp::parse("newarray A(1 to 100000000000000000) := 1 in skip").unwrap();
    let meaning =
        imp::meaning(&program).unwrap().within(Budget::new().fuel(u64::MAX).memory(u64::MAX));
    assert_eq!(meaning.at(&State::new()), Outcome::Bottom(Limit::Memory.into()));
}

#[test]
fn a_flag_interrupts_a_run() {
    static STOP: AtomicBool = AtomicBool::new(true);
    let budget = Budget::new().fuel(u64::MAX).interrupted_by(&STOP);
    check("while x < 1000000000000 do x := x + 1", budget, Limit::Interrupt);
}

#[test]
fn a_tree_built_in_rust_runs_up_to_the_nesting_limit_and_is_refused_past_it() {
    let nest = |levels| {
        let once = |c, _| Command::new(Comm::Repeat(c, BoolExp::Constant(true).into()));
        (0..levels).fold(imp::parse("x := 1").unwrap(), once)
    };
    for meaning in [imp::meaning, imp::textbook] {
        assert_eq!(meaning(&nest(1_990)).unwrap().at(&State::new()).to_string(), "x = 1");
        assert_eq!(meaning(&nest(100_000)).unwrap_err().problem(), &Problem::TooDeep);
    }
    kleene::assert_equivalent!(
        nest(1_990),
        "x := 1",
        kleene::Equivalence::new().sampling(kleene::check::Sampling::new().samples(100))
    );
    assert_eq!(nest(100_000).free_variables().len(), 1);
}

//! How the cost of checking and of running grows.

use kleene::check::Sampling;
use kleene::{Answer, Equivalence, State, imp};

use crate::{ROUNDS, UNLIMITED, median, timed};

/// Samples a second, for a pair of five-line programs without loops, on one core and on all.
pub fn checking() {
    const SAMPLES: u64 = 4_000_000;
    let left = "t := x; x := y; y := t; if x < y then m := y else m := x; z := z + 2 * m";
    let right = "t := x; x, y := y, x; m := x; if m <= y then m := y; z := m + z + m";
    let equivalence = Equivalence::new().sampling(Sampling::new().samples(SAMPLES));
    let check = |threads| {
        let pool =
            rayon::ThreadPoolBuilder::new().num_threads(threads).build().expect("threads start");
        let (verdict, seconds) = timed(|| pool.install(|| equivalence.check(left, right)));
        assert_eq!(verdict.answer(), Answer::Agree);
        (verdict.tally(), verdict.tally().decided as f64 / seconds)
    };
    let cores = rayon::current_num_threads();
    let rounds: Vec<_> = (0..ROUNDS).map(|_| (check(1), check(cores))).collect();
    assert!(
        rounds.iter().all(|(one, all)| one.0 == all.0),
        "the number of cores changed a verdict"
    );
    let rate = median(rounds.iter().map(|(one, _)| one.1 / 1e6)).unwrap_or(f64::NAN);
    let gain = median(rounds.iter().map(|(one, all)| all.1 / one.1)).unwrap_or(f64::NAN);
    println!(
        "\nchecking: {rate:.1} million samples a second on one core, {gain:.2} times that on {cores}"
    );
}

/// The time to parse, build and run a program at ten times some size, over the time at that size.
pub fn growth() {
    type Text = fn(usize) -> String;
    let chain = |n| (0..n).map(|k| format!("v{} := v{k} + 1;", k + 1)).collect();
    let programs: [(&str, usize, Text); 4] = [
        ("turns", 10_000_000, |n| format!("while i < {n} do (s := s + i; i := i + 1)")),
        ("commands", 20_000, |n| "x := x + 1;".repeat(n)),
        ("variables", 20_000, chain),
        ("elements", 1_000_000, |n| {
            format!("newarray A(1 to {n}) := 1 in for i := 2 to {n} do A(i) := A(i - 1) + 1")
        }),
    ];
    println!();
    for (what, n, program) in programs {
        let seconds = |text: String| {
            let run = || {
                imp::meaning(&imp::parse(&text).ok()?)
                    .ok()?
                    .within(UNLIMITED)
                    .at(&State::new())
                    .value()
                    .cloned()
            };
            let (end, seconds) = timed(run);
            assert!(end.is_some(), "the program ends");
            seconds
        };
        let factor = median((0..ROUNDS).map(|_| seconds(program(10 * n)) / seconds(program(n))));
        println!(
            "growth: ten times {n} {what} take {:.1} times as long",
            factor.unwrap_or(f64::NAN)
        );
    }
}

//! Natural numbers and machine integers, in every semantics and in checks.

use kleene::check::{Observation, Sampling};
use kleene::imp::Integers::{self, I32, I64, Natural, U32, U64, Unbounded};
use kleene::imp::{self, Arithmetic, Assertion, Behaviour, Feature, Generator, Semantics, Start};
use kleene::{Answer, Array, Budget, Division, Equivalence, Int, Meaning, State};

use super::cases;

const BOUNDED: [Integers; 5] = [Natural, I32, I64, U32, U64];
const SEMANTICS: [Semantics; 4] =
    [Semantics::Direct, Semantics::Textbook, Semantics::Continuation, Semantics::Transition];

fn meaning(integers: Integers, text: &str) -> Meaning<Start, Behaviour> {
    Arithmetic::new().integers(integers).behaviour(&imp::parse(text).unwrap()).unwrap()
}

/// Every semantics gives this outcome, and so does the search of atomic steps.
#[track_caller]
fn check(integers: Integers, text: &str, start: &State, expected: &State) {
    let arithmetic = Arithmetic::new().integers(integers);
    let runs = SEMANTICS.map(|semantics| (semantics, text.to_owned()));
    for (semantics, text) in
        runs.into_iter().chain([(Semantics::Direct, format!("({text}) par skip"))])
    {
        let meaning = arithmetic.behaviour_by(semantics, &imp::parse(&text).unwrap()).unwrap();
        let outcome = meaning.at(&start.clone().into()).to_string();
        assert_eq!(outcome, expected.to_string(), "{text} at {start}, {integers}, {semantics:?}");
    }
}

#[test]
fn operators_wrap_as_those_of_rust_do() {
    macro_rules! as_in_rust {
        ($($integers:ident $word:ty),*) => {$(
            let edges = [1, 2, 7, !0, !6, <$word>::MAX, <$word>::MAX / 2 + 1, <$word>::MIN + 1, 1 << 31, 46_341];
            for (a, b) in edges.into_iter().flat_map(|a: $word| edges.map(|b| (a, b))) {
                let start = State::from([("a", a), ("b", b)]);
                let end = (start.clone().with("s", a.wrapping_add(b)).with("d", a.wrapping_sub(b)))
                    .with("p", a.wrapping_mul(b))
                    .with("q", a.wrapping_div(b))
                    .with("r", a.wrapping_rem(b))
                    .with("n", a.wrapping_neg());
                let text = "s := a + b; d := a - b; p := a * b; q := a / b; r := a rem b; n := -a";
                check($integers, text, &start, &end);
            }
        )*};
    }
    as_in_rust!(I32 i32, I64 i64, U32 u32, U64 u64);
}

#[test]
fn natural_subtraction_stops_at_zero_and_nothing_else_is_bounded() {
    let text = "a := 2 - 9 + 4; b := -7; c := 9223372036854775807 * 4 - 1; d := 1 - c";
    let end = State::from([("a", Int::from(4)), ("c", Int::from(i64::MAX) * 4 - 1)]);
    check(Natural, text, &State::new(), &end);
}

#[test]
fn numerals_and_the_ends_of_arrays_are_fitted() {
    let (start, text) = (State::new(), "x := 4294967301; y := -2147483648; z := upper(A)");
    check(I32, text, &start, &State::from([("x", 5), ("y", i32::MIN), ("z", -1)]));
    check(U32, text, &start, &State::from([("x", 5), ("y", 1 << 31), ("z", u32::MAX)]));
    check(Natural, text, &start, &State::from([("x", 4_294_967_301_i64)]));
}

#[test]
fn a_for_loop_ends_at_the_largest_bound_with_the_same_approximants() {
    let tops: [Int; 4] = [i32::MAX.into(), i64::MAX.into(), u32::MAX.into(), u64::MAX.into()];
    for (integers, top) in [I32, I64, U32, U64].into_iter().zip(tops) {
        let text = format!("for i := {top} - 2 to {top} do (k := k + 1; x := i)");
        check(integers, &text, &State::new(), &State::from([("k", 3.into()), ("x", top)]));
        let at = |integers, depth| meaning(integers, &text).approximant(depth).at(&Start::new());
        (0..6).for_each(|depth| assert_eq!(at(integers, depth), at(Unbounded, depth)));
    }
}

#[test]
fn the_semantics_agree_on_random_programs_and_stay_in_range() {
    let (mut decided, mut changed) = (0, 0);
    for (k, mut g) in cases(600).enumerate() {
        let (feature, others) = match k / 5 % 3 {
            0 => (Feature::Output, &SEMANTICS[1..]),
            1 => (Feature::Choice, &[Semantics::Textbook, Semantics::Transition][..]),
            _ => (Feature::Concurrency, &SEMANTICS[3..]),
        };
        let (generator, integers) = (Generator::new().with(feature), BOUNDED[k % 5]);
        let (program, small) = (generator.command(&mut g), generator.state(&mut g));
        let scale = [1, 715_827_883, 3_074_457_345_618_258_603_i64][k / 15 % 3];
        let start: State = small.variables().map(|(x, n)| (x, integers.fit(n * scale))).collect();
        let rules =
            [Arithmetic::new(), Arithmetic::new().checked().division(Division::Euclid)][k % 2];
        let run = |integers, semantics| {
            let meaning = rules.integers(integers).behaviour_by(semantics, &program).unwrap();
            meaning.within(Budget::new().fuel(200_000)).at(&start.clone().into())
        };
        let direct = run(integers, Semantics::Direct);
        for &semantics in others {
            let is_same = direct.same_as(&run(integers, semantics));
            assert_ne!(is_same, Some(false), "{program}\nat {start}, {integers}, {semantics:?}");
            decided += usize::from(is_same.is_some());
        }
        for end in direct.executions().iter().filter_map(|one| one.outcome()?.value()) {
            assert!(end.variables().all(|(_, n)| integers.contains(n)), "{program}");
        }
        changed += usize::from(direct.same_as(&run(Unbounded, Semantics::Direct)) == Some(false));
    }
    assert!(decided > 900 && changed > 30, "{decided} decided, {changed} changed");
}

#[test]
fn a_loop_that_ends_only_in_these_integers_is_never_called_endless() {
    let at = |integers, text, x: i64| {
        let meaning = meaning(integers, text).within(Budget::new().fuel(1_000_000));
        meaning.at(&State::from([("x", x)]).into())
    };
    let (down, up) = ("while x != 0 do x := x - 2", "while x > 0 do x := x + 1");
    assert_eq!(at(Natural, down, 7).to_string(), State::new().to_string());
    for (integers, text, x) in [(Natural, down, 1 << 40 | 1), (I32, up, 1), (U64, up, 1)] {
        assert!(at(Unbounded, text, x).limit().is_none());
        assert!(at(integers, text, x).limit().is_some(), "{integers}");
    }
    // A state that comes back is a proof in any integers.
    let doubling = at(U32, "while x != 1 do x := x * 2", 3);
    assert!(doubling.unfinished().is_some() && doubling.limit().is_none());
}

#[test]
fn only_numbers_in_range_are_sampled() {
    for integers in BOUNDED {
        let holds = move |state: State| {
            let array: Array = state.array("A");
            let numbers = [state.get("x"), array.lower(), array.upper()];
            assert!(numbers.iter().chain(array.iter()).all(|n| integers.contains(n)), "{state}");
            state
        };
        let program = meaning(integers, "if x - 5 = A(x) * 3 then skip");
        let check = Equivalence::new().sampling(Sampling::new().samples(400));
        assert_eq!(check.check(&program, &imp::native(["x"], holds)).answer(), Answer::Agree);
    }
    let reader = meaning(Natural, "?x; if x < 0 then fail");
    assert_eq!(Equivalence::new().check(&reader, "?x").answer(), Answer::Agree);
}

#[test]
fn an_input_counts_once_though_a_negative_number_stands_for_it_too() {
    let small: Assertion = "x < 10 and y < 10".parse().unwrap();
    let check = Equivalence::new().assume(small).sampling(Sampling::new().samples(400));
    let verdict = check.check(&meaning(U32, "x := x + y"), &meaning(U32, "x := y + x"));
    assert_eq!((verdict.answer(), verdict.tally().decided), (Answer::Agree, 100));
}

#[test]
fn the_search_finds_an_overflow_and_solves_through_one() {
    let witness = |integers, left, right| {
        let verdict = Equivalence::new().check(&meaning(integers, left), &meaning(integers, right));
        verdict.witness().map_or(verdict.to_string(), |witness| witness.input().to_string())
    };
    assert_eq!(witness(I32, "if x + 1 < x then fail", "skip"), "x = 2147483647");
    assert_eq!(witness(U64, "if x + 1 < x then fail", "skip"), "x = 18446744073709551615");
    assert_eq!(witness(U32, "if x * 2654435761 = 1 then fail", "skip"), "x = 244002641");
    let monus = "if 7 * y - 3 * x = 0 and x + y = 1000001 and y > 299999 then fail";
    assert_eq!(witness(Natural, monus, "skip"), "x = 700001, y = 300000");
}

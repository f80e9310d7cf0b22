//! Testing a pass: what fails it, what is not enough to pass it, and what a failure shows.

use kleene::check::{LawTest, Reason, Sampling};
use kleene::imp::build::{assign, critical, seq, skip, var};
use kleene::imp::{self, Arithmetic, Comm, Command, Feature, Generator, Rule, Verdict};
use kleene::{Answer, Equivalence, Integers, PassTest, State, equivalent};
use quickcheck::{Gen, QuickCheck};

use super::assert_shows;

/// The test of the pass that a rule makes, steered to where it applies.
fn test_of(left: &str, right: &str) -> PassTest<'static, Command> {
    let rule = Rule::new(left, right).unwrap();
    PassTest::new(move |c: &Command| rule.apply(c)).like(left).cases(150)
}

fn has_loop(c: &Command) -> bool {
    matches!(c.form(), Comm::While(..)) || c.children().iter().any(has_loop)
}

#[test]
fn an_output_without_a_meaning_is_a_counterexample() {
    let pass = |c: &Command| if has_loop(c) { critical(c.clone()) } else { c.clone() };
    let report = LawTest::new().preserves_meaning(pass);
    let smallest = report.counterexample().unwrap();
    assert!(matches!(smallest.verdict().reason(), Some(Reason::Meaningless(_))));
    assert_eq!(smallest.image(), Some(&critical(smallest.case().clone())));
    assert_shows(&report, &["`while false do skip`", "no meaning", "cannot hold a loop"]);
}

#[test]
fn a_panic_in_a_pass_or_a_law_is_shrunk_and_shown() {
    let pass = |c: &Command| if has_loop(c) { panic!("no loops yet") } else { c.clone() };
    let parts = ["`while false do skip`", "a panic at tests/library/passes.rs", "no loops yet"];
    assert_shows(LawTest::new().preserves_meaning(pass), &parts);
    assert_shows(LawTest::new().run(|c: Command| equivalent(&pass(&c), &c)), &parts);
    assert_eq!(LawTest::new().run(|c: Command| pass(&c) == c).answer(), Answer::Differ);
}

#[test]
fn a_panic_in_a_native_closure_has_its_smallest_state_and_fails_a_law() {
    let native = imp::native(["x"], |state| {
        assert!(state.get("x") < 1_000, "too large");
        state
    });
    let verdict = Equivalence::new().check("skip", &native);
    assert_eq!(verdict.undecided_input().unwrap().state(), &State::from([("x", 1_000)]));
    assert_shows(verdict, &["too large", "at x = 1000"]);
    let law = |_: Command| equivalent("x := x + 1000 - 1000", &native);
    assert_eq!(LawTest::new().run(law).answer(), Answer::Differ);
}

#[test]
fn a_pass_that_changes_too_little_is_inconclusive_but_only_for_the_builder() {
    let report = PassTest::new(Command::clone).run();
    assert_eq!((report.answer(), report.changed()), (Answer::Inconclusive, Some(0)));
    assert_shows(&report, &["changed only 0 of 2000", "must change 20"]);
    PassTest::new(Command::clone).must_change(0).assert();
    kleene::assert_preserves_meaning(Command::clone);
    assert_eq!(test_of("$a + 0", "$a").must_change(151).run().answer(), Answer::Inconclusive);
}

#[test]
fn a_schema_steers_the_generator_to_a_rule_that_never_fired() {
    let rule = Rule::new("($a + $k) / $k", "$a / $k + 1").unwrap();
    let test = PassTest::new(|c: &Command| rule.apply(c)).cases(100);
    assert_eq!(test.run().answer(), Answer::Inconclusive);
    let report = test.like("($a + $k) / $k").run();
    assert!(report.counterexample().unwrap().case().size() <= 6, "{report}");
    let report = test_of("$a * 2", "$a + $a").run();
    assert!(report.answer() == Answer::Agree && report.changed() > Some(100), "{report}");
    assert_shows(PassTest::new(Command::clone).like("$a +").run(), &["`$a +`", "1:5"]);
}

#[test]
fn examples_and_a_generator_steer_it_too() {
    let (program, wrong) = ("t := x; x := y; y := t", "x := y; y := x");
    assert_eq!(test_of(program, wrong).run().answer(), Answer::Differ);
    let rule = Rule::new(program, wrong).unwrap();
    let test = PassTest::new(|c: &Command| rule.apply(c)).example(program.parse().unwrap());
    assert_eq!((test.run().answer(), test.run().cases()), (Answer::Differ, 1));
    let mute = Rule::new("!$e", "skip").unwrap();
    let writing = Generator::new().with(Feature::Output);
    let test = PassTest::new(|c: &Command| mute.apply(c)).generator(|g| writing.command(g));
    assert_shows(test.run(), &["`!0`"]);
}

#[test]
fn a_case_of_a_law_searches() {
    for test in ["3 * x + y = 1000003", "3 * x + y = 1000003 and x - y = 9", "x * 7 > 9999 + y * y"]
    {
        let verdict = equivalent(&format!("if {test} then z := 1"), "skip");
        assert_eq!(verdict.answer(), Answer::Differ, "{test}");
    }
}

#[test]
fn the_builder_takes_what_a_comparison_takes() {
    let scratch = || PassTest::new(|c: &Command| seq(c.clone(), assign("t", var("x")))).cases(60);
    assert_eq!(scratch().run().answer(), Answer::Differ);
    scratch().observe(["x", "y", "A"]).assert();
    assert_shows(scratch().observe(["q"]).run(), &["q is observed, but no program"]);

    let zero = || PassTest::new(|c: &Command| seq(assign("x", 0), c.clone())).cases(60);
    assert_eq!(zero().run().answer(), Answer::Differ);
    zero().assume("x = 0").sampling(Sampling::quick().samples(20)).assert();
    assert_shows(zero().assume("x =").run(), &["in the assumption"]);

    let words = Arithmetic::new().integers(Integers::I32);
    test_of("$a + 1 > $a", "true").assert();
    assert_eq!(test_of("$a + 1 > $a", "true").arithmetic(words).run().answer(), Answer::Differ);
    // Only the largest word satisfies this, and no integer does.
    let largest = PassTest::new(|c: &Command| seq(assign("x", i32::MAX), c.clone()));
    largest.cases(20).assume("x + 1 < x").arithmetic(words).assert();

    assert_eq!(test_of("while true do skip", "skip").run().answer(), Answer::Differ);
    test_of("while true do skip", "skip").refinement().assert();
}

#[test]
fn a_failure_shows_all_of_the_case_and_how_to_repeat_it() {
    let report = test_of("$a / $a", "1").seed(5).run();
    let (text, case) = (report.to_string(), report.cases());
    let again = format!(".seed(5).only({case})");
    assert_shows(
        &text,
        &["0 / 0`", "which becomes `", "differ at ", "before: ", "after:  ", &again],
    );
    assert_eq!(text.matches("seed 5").count(), 1);
    let alone = test_of("$a / $a", "1").seed(5).only(case).run();
    assert_eq!((alone.cases(), alone.to_string()), (1, text));

    let commute = |c: Command, d: Command| equivalent(&seq(c.clone(), d.clone()), &seq(d, c));
    let report = LawTest::new().size(9).run(commute);
    let alone = LawTest::new().size(9).only(report.cases()).run(commute);
    assert_eq!(alone.to_string(), report.to_string());
    assert_shows(report, &["LawTest::new().seed(0).size(9).only("]);
}

#[test]
fn a_failure_reads_as_well_under_quickcheck() {
    let failure = |property: fn(Command) -> Verdict| {
        let mut runner = QuickCheck::new().rng(Gen::from_size_and_seed(12, 1));
        format!("{:?}", runner.quicktest(property).unwrap_err())
    };
    let plain = failure(|c| equivalent(&c, &skip()));
    assert_shows(plain, &["against `skip`", "differ at", "left: ", "right: ", "just this case"]);
    let by_builder = failure(|c| PassTest::new(|_: &Command| skip()).verdict(&c));
    assert_shows(by_builder, &["which becomes `skip`", "differ at", "before: ", "after: "]);
    let refused = failure(|c| PassTest::new(|c: &Command| critical(c.clone())).verdict(&c));
    assert_shows(refused, &["has no meaning"]);
}

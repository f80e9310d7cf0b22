//! Comparing programs, bare command sequences, and programs of two languages.

use kleene::check::{Equivalence, Observation, Sampling};
use kleene::postfix::{self, Behaviour, Commands, Probe};
use kleene::{Answer, Budget, Verdict, assert_different, assert_equivalent, el};

use super::integers;

/// From a negative number it never ends, and no proof sees that.
const COUNTDOWN: &str = "(swap dup (1 sub swap dup exec) (swap pop) sel exec) dup exec";

fn commands(text: &str) -> Commands {
    postfix::parse_commands(text).unwrap()
}

fn comparison() -> Equivalence<Probe> {
    Equivalence::new().sampling(Sampling::new().samples(1_000).budget(Budget::new().fuel(20_000)))
}

fn compare(left: &str, right: &str) -> Verdict<Probe, Behaviour> {
    comparison().check(&commands(left), &commands(right))
}

#[track_caller]
fn agree(left: &str, right: &str) {
    let verdict = compare(left, right);
    assert_eq!(verdict.answer(), Answer::Agree, "{verdict}");
}

/// The two differ, and the difference shows again when its two sequences are run on its stack.
#[track_caller]
fn differ(left: &str, right: &str) -> String {
    let verdict = compare(left, right);
    let outcomes = verdict.witness().unwrap_or_else(|| panic!("{verdict}")).outcomes();
    let difference = outcomes[0].difference(&outcomes[1]).unwrap();
    let replay = |q| postfix::transformer(q).unwrap().at(difference.stack());
    let surface = |outcome: &postfix::Outcome<postfix::Stack>| match outcome.value() {
        Some(stack) => format!("{:?}", Vec::from_iter(stack.iter().map(postfix::Value::integer))),
        None => outcome.to_string()[..5].into(),
    };
    let [a, b] = difference.commands().map(|q| surface(&replay(q)));
    assert!(a != b && a != "unkno" && b != "unkno", "{verdict}");
    assert_eq!([a, b], difference.outcomes().map(surface));
    // The kinds of the values on the stack, from the top down.
    difference
        .stack()
        .iter()
        .map(|value| if value.integer().is_some() { 'N' } else { 'Q' })
        .collect()
}

#[test]
fn a_program_shows_only_its_top_and_bare_commands_the_whole_stack() {
    let program = |text| postfix::parse(text).unwrap();
    assert_equivalent!(program("(postfix 2 add)"), program("(postfix 2 2 nget add)"));
    assert_eq!(differ("add", "2 nget add"), "NN");
}

#[test]
fn short_stacks_and_stacks_with_sequences_are_sampled() {
    assert_eq!(differ("dup pop", ""), "");
    assert_eq!(differ("dup pop swap swap", "dup pop"), "N");
    assert_eq!(differ("0 add", "dup pop"), "Q");
    assert_eq!(differ("pop pop pop 0 add", "pop pop pop dup pop"), "NNNQ");
}

#[test]
fn stacks_are_as_deep_as_the_commands_reach() {
    differ("100 nget", "101 nget");
    differ("(200 nget 1)", "(200 nget 2)");
    differ(&format!("{} 1", "pop ".repeat(150)), &format!("{} 2", "pop ".repeat(150)));
}

#[test]
fn nested_sequences_are_compared_by_behaviour_at_any_depth() {
    let nest = |core| format!("{}{core}{}", "(".repeat(12), ")".repeat(12));
    agree(&nest("dup add"), &nest("2 mul"));
    differ(&nest("dup add"), &nest("dup mul"));
    differ("(1) (2) (3)", "(1) (4) (3)");
    differ("(add (swap swap))", "(add ())");
    differ("(exec)", "(pop)");
    differ("(4321 eq)", "(0 mul)");
    differ("()", "0");
}

#[test]
fn a_sequence_that_leaves_itself_is_compared_without_end_of_fuel() {
    agree("(dup) dup exec", "(dup dup pop) dup");
    agree("(dup exec)", "(dup dup pop exec)");
}

#[test]
fn proved_bottom_differs_from_an_error_and_agrees_with_bottom() {
    differ("((dup exec) dup exec)", "(1 0 div)");
    differ("exec 0 0 rem", "0 0 rem");
    agree("((dup exec) dup exec)", "((1 swap dup exec) dup exec)");
    let (below, above) = (commands("((dup exec) dup exec)"), commands("(1)"));
    assert_eq!(comparison().refines(&below, &above).answer(), Answer::Agree);
    assert_eq!(comparison().refines(&above, &below).answer(), Answer::Differ);
}

#[test]
fn an_unfinished_probe_differs_from_nothing() {
    let few = Equivalence::new().sampling(Sampling::quick());
    for (left, right) in [("(-1 LOOP)", "(5)"), ("(-1 LOOP)", "(-2 LOOP)"), ("-1 LOOP", "-1 LOOP")]
    {
        let [left, right] = [left, right].map(|text| commands(&text.replace("LOOP", COUNTDOWN)));
        assert_eq!(few.check(&left, &right).answer(), Answer::Inconclusive);
    }
}

#[test]
fn an_unfinished_probe_hides_neither_a_difference_nor_one_text_on_both_sides() {
    differ(&format!("(1) (-1 {COUNTDOWN})"), &format!("(2) (-1 {COUNTDOWN})"));
    let [left, right] = ["1 1 add", "2"].map(|sum| commands(&format!("(-1 {COUNTDOWN}) {sum}")));
    assert_eq!(kleene::equivalent(&left, &right).answer(), Answer::Agree);
}

#[test]
fn a_report_names_the_nested_sequences_and_their_stack() {
    let report = compare("7 (1 sub)", "7 (1 add)").to_string();
    assert!(report.starts_with("differ at the stack [1]\n  left:  [(1 sub), 7, 1]"), "{report}");
    assert!(report.contains("(1 sub) on [1] gives [0]"), "{report}");
    assert!(report.contains("(1 add) on [1] gives [2]"), "{report}");
}

#[test]
fn programs_of_two_languages_are_compared_by_their_answers() {
    let source = el::parse(include_str!("../../examples/programs/distance.el")).unwrap();
    let target = postfix::parse(include_str!("../../examples/programs/distance.postfix")).unwrap();
    assert_equivalent!(source, target);
    assert_different!(source, postfix::parse("(postfix 2 sub)").unwrap());
    assert_equivalent!(
        el::parse("(elmm (/ 1 0))").unwrap(),
        postfix::parse("(postfix 0)").unwrap()
    );
}

#[test]
fn programs_of_different_arities_differ_where_one_has_an_answer() {
    let check = |left, right| {
        Equivalence::new().check(&postfix::parse(left).unwrap(), &el::parse(right).unwrap())
    };
    let verdict = check("(postfix 1 pop)", "(el 2 5)");
    let witness = verdict.witness().unwrap();
    assert_eq!(*witness.input(), integers(&[0, 0]));
    assert!(witness.outcomes()[0].describe().contains("wrong number of arguments"));
    assert_eq!(check("(postfix 1 pop)", "(el 2 (arg 3))").answer(), Answer::Agree);
}

#[test]
fn the_search_finds_an_input_that_no_constant_names() {
    let needle =
        el::parse("(el 2 (if (and (= (* 3 (arg 1)) 2999997) (= (- (arg 2) (arg 1)) 77777)) 1 0))");
    let verdict = Equivalence::new().check(&needle.unwrap(), &el::parse("(el 2 0)").unwrap());
    assert_eq!(*verdict.witness().unwrap().input(), integers(&[999_999, 1_077_776]));

    let [needle, zero] =
        ["(postfix 1 3 mul 7 add 1000003 eq)", "(postfix 1 0)"].map(postfix::parse);
    let verdict = Equivalence::new().check(&needle.unwrap(), &zero.unwrap());
    assert_eq!(*verdict.witness().unwrap().input(), integers(&[333_332]));

    differ("(1000000 sub 7 div 54321 eq)", "(0 mul)");
}

#[test]
fn an_agreement_names_the_tests_that_went_only_one_way() {
    let left = el::parse("(el 1 (if (< (* (arg 1) (arg 1)) 0) 1 0))").unwrap();
    let verdict = Equivalence::new().check(&left, &postfix::parse("(postfix 1 0)").unwrap());
    assert_eq!(verdict.answer(), Answer::Agree);
    assert!(verdict.to_string().contains("the test at 1:11 is never true"), "{verdict}");
}

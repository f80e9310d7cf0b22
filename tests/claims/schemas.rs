//! Laws with metavariables.

use kleene::Answer::{self, Agree, Differ, Inconclusive};
use kleene::check::LawTest;
use kleene::imp::{Arithmetic, Binding, Conjecture, Feature};

fn same(left: &str, right: &str) -> Conjecture {
    Conjecture::equivalence(left, right).unwrap()
}

#[track_caller]
fn answers(conjecture: &Conjecture, expected: Answer) {
    let report = conjecture.test(LawTest::new().cases(if expected == Differ { 4_000 } else { 60 }));
    assert_eq!(report.answer(), expected, "{conjecture:?} {report}");
}

/// The conjecture is false, until `mend` makes it true.
#[track_caller]
fn needs(conjecture: Conjecture, mend: impl FnOnce(Conjecture) -> Conjecture) {
    answers(&conjecture, Differ);
    answers(&mend(conjecture), Agree);
}

#[test]
fn a_counterexample_is_the_smallest_instance_and_then_the_smallest_state() {
    for seed in 0..5 {
        let report = same("x := $e; x := $e", "x := $e").test(LawTest::new().seed(seed));
        let smallest = report.counterexample().unwrap();
        let Some(Binding::Expression(e)) = smallest.case().get("$e") else { panic!("{report}") };
        assert_eq!(smallest.case().programs()[1].to_string(), format!("x := {e}"));
        assert!(smallest.case().programs()[1].size() <= 4, "{report}");
        let start = smallest.verdict().witness().unwrap().input();
        assert!(start.state().variables().all(|(_, n)| n.abs() <= 2), "{report}");
    }
}

#[test]
fn a_metavariable_is_a_whole_phrase_wherever_it_stands() {
    answers(&same("x := $e * 2", "x := $e + $e"), Agree);
    answers(&same("if not ($b) then $c else $d", "if $b then $d else $c"), Agree);
    answers(&same("y := $x; $x := $x", "y := $x"), Agree);
}

#[test]
fn instances_use_the_names_that_the_schemas_spell_out() {
    answers(&same("newvar total := 1 in $c", "$c"), Differ);
    answers(&same("newarray Table(0 to 1) := 1 in $c", "$c"), Differ);
    answers(&same("catch trouble in $c with skip", "$c"), Differ);
    answers(&same("x(0) := 1; $c", "x(0) := 1; $c; skip"), Agree);
}

#[test]
fn side_conditions_narrow_the_instances() {
    let provided = |text: &'static str| move |law: Conjecture| law.provided(text).unwrap();
    needs(same("newvar x := 0 in $c", "$c"), provided("x not free in $c"));
    needs(same("$x := 1; $y := 2", "$y := 2; $x := 1"), provided("$x != $y"));
    needs(
        same("$c; !$e", "newvar t := $e in ($c; !t)"),
        provided("$c does not assign $e and t not in $c"),
    );
    needs(same("$c; $d", "$d; $c").without(Feature::Failure), provided("$c independent of $d"));
    needs(same("!$g", "newvar x := $f in !$e"), provided("$g is $e with $f for x"));
    needs(same("$c; $c", "$c"), |law| {
        law.provided_that(|case| case.get("$c").unwrap().assigned_variables().is_empty())
    });
}

#[test]
fn a_condition_that_nothing_meets_is_inconclusive() {
    let never = same("$c", "fail").provided_that(|_| false);
    assert_eq!(never.test(LawTest::new().cases(3)).answer(), Inconclusive);
}

#[test]
fn the_options_of_an_equivalence_apply_to_each_instance() {
    needs(same("if $b then $c", "$c"), |law| law.assume("$b").unwrap());
    needs(same("t := $e; x := t", "x := $e"), |law| law.observe(["x"]).unwrap());
    needs(same("while $b do skip; $c", "$c"), Conjecture::partial);
    let times_zero = same("x := 0 * $e", "x := 0");
    needs(times_zero.arithmetic(Arithmetic::new().checked()), |law| {
        law.arithmetic(Arithmetic::new())
    });
}

#[test]
fn commands_have_failure_but_no_output_unless_asked() {
    let absorbed = same("$c; while true do skip", "while true do skip");
    needs(absorbed.clone(), |law| law.without(Feature::Failure));
    answers(&absorbed.without(Feature::Failure).with(Feature::Output), Differ);
}

#[test]
fn refinement_goes_one_way() {
    answers(&Conjecture::refinement("while $b do skip; $c", "$c").unwrap(), Agree);
    answers(&Conjecture::refinement("$c", "while $b do skip; $c").unwrap(), Differ);
}

#[test]
fn a_slip_in_a_schema_or_a_condition_is_refused() {
    let refused = |result: Result<Conjecture, _>, words: &str| {
        let error: kleene::syntax::SyntaxError = result.unwrap_err();
        assert!(error.to_string().contains(words), "{error}");
    };
    refused(Conjecture::equivalence("$c", "x := $c"), "1:6: `$c` stands for an expression here");
    refused(Conjecture::equivalence("A := 1", "A(0) := $e"), "an array in one schema");
    let law = || same("sum := $e; $c", "$c");
    refused(law().provided("Sum not in $c"), "did you mean `sum`?");
    refused(law().provided("sum not in $c, $e does not assign sum"), "1:16: expected a command");
    refused(law().provided("$c terminates"), "not a side condition");
    refused(law().provided(""), "not a side condition");
    refused(law().observe(["y"]), "neither schema mentions `y`");
}

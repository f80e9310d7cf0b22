//! Schemas in the languages other than imp, from Rust.

use kleene::check::{Conjecture, LawTest, Observation, Sample};
use kleene::fl::Dialect::{self, Fl, FlBang, Flavar, Hoopla};
use kleene::kernel::{Options, Passing, Scope};
use kleene::lambda::Strategy;
use kleene::syntax::SyntaxError;
use kleene::{Answer, el, fl, iswim, lambda, plai, postfix};

const FEW: LawTest = LawTest::new().cases(60);

/// "agree", or the bindings of the counterexample.
fn test<I: Sample + 'static, O: Observation + 'static>(
    conjecture: Result<Conjecture<I, O>, SyntaxError>,
    conditions: &str,
) -> String {
    let report = conjecture.unwrap().provided(conditions).unwrap().test(FEW);
    let Some(smallest) = report.counterexample() else {
        assert_eq!(report.answer(), Answer::Agree, "{report}");
        return "agree".into();
    };
    Vec::from_iter(smallest.case().bindings().map(|(x, text)| format!("{x} = {text}"))).join(", ")
}

fn in_fl(dialect: Dialect, left: &str, right: &str, conditions: &str) -> String {
    test(fl::conjecture(dialect, &Options::new(), left, right), conditions)
}

#[test]
fn a_binder_of_the_schema_captures_no_variable_of_a_phrase() {
    for x in ["x", "y", "z", "u", "w", "r", "v", "k", "n", "s"] {
        let idle = format!("(λ{x}. $e) (λa. a)");
        assert_eq!(test(lambda::conjecture(Strategy::Reduction, &idle, "$e"), ""), "agree");
        assert_eq!(test(iswim::conjecture(&Options::new(), &idle, "$e"), ""), "agree");
    }
    let with = "{with {v 1} {with {r 2} {with {k 3} {with {x 4} {- $b[x] v}}}}}";
    assert_eq!(test(plai::conjecture(&Options::new(), with, "{- $b[4] 1}"), ""), "agree");
    assert_eq!(in_fl(Flavar, "(let ((A 1) (c 2) (k 3) (v3 4)) $b[v3])", "$b[4]", ""), "agree");
    let dynamic = Options::new().scope(Scope::Dynamic);
    assert_eq!(test(iswim::conjecture(&dynamic, "let x = 1, r = 2 in $e", "$e"), ""), "agree");
}

#[test]
fn a_standard_name_that_the_schema_hides_is_not_captured() {
    assert_eq!(in_fl(FlBang, "(let ((+ -) (list 0) (pair 1) (^ 2)) $e)", "$e", ""), "agree");
    assert_eq!(in_fl(Fl, "(flk () $e)", "(fl () $e)", ""), "agree");
}

#[test]
fn a_metavariable_may_stand_in_a_definition_or_a_whole_program() {
    assert_eq!(in_fl(FlBang, "(fl (n) (f) (define (f) $e))", "(fl (n) $e)", ""), "agree");
    assert_ne!(
        in_fl(FlBang, "(fl (n) (begin $e $e))", "(fl (n) $e)", "$e is terminating"),
        "agree"
    );
    assert_eq!(
        test(plai::conjecture(&Options::new(), "{deffun {f x} $e} {f 0}", "$e"), ""),
        "agree"
    );
    assert_eq!(test(el::conjecture("(el 1 (+ $e (arg 1)))", "(+ (arg 1) $e)"), ""), "agree");
}

#[test]
fn let_is_substitution_by_name_but_not_by_value() {
    let beta = |passing| {
        let options = Options::new().passing(passing);
        test(fl::conjecture(Hoopla, &options, "(let ((x $e)) $b[x])", "$b[$e]"), "")
    };
    assert_eq!(beta(Passing::Name), "agree");
    // An argument that is an error stops the `let`, even where the body ignores it.
    assert_eq!(beta(Passing::Value), "$e = (send m 0), $b = 0");
}

#[test]
fn a_bound_quoted_or_commented_name_is_no_metavariable() {
    assert_eq!(in_fl(Fl, "(let (($f (lambda (x) 1))) ($f[lambda () 0]))", "1", ""), "agree");
    assert_eq!(in_fl(Fl, "(pair '$e $e) ; $d", "(pair (symbol $e) $e)", ""), "agree");
    assert_eq!(in_fl(Fl, "(let (($x 1)) (+ $x $e))", "(+ 1 $e)", ""), "agree");
    assert_eq!(
        test(iswim::conjecture(&Options::new(), "$e; 1 # $d", "($e; 1) // $b["), ""),
        "agree"
    );
}

#[test]
fn a_phrase_has_any_type_unless_a_condition_narrows_it() {
    assert_ne!(in_fl(Fl, "(+ $e 0)", "$e", ""), "agree");
    assert_eq!(in_fl(Fl, "(+ $e 0)", "$e", "$e is an integer"), "agree");
    assert_eq!(in_fl(Fl, "(if $p 1 1)", "1", "$p is a total boolean"), "agree");
    assert_eq!(test(postfix::conjecture("$v pop", ""), "$v is a value"), "agree");
    assert_eq!(test(postfix::conjecture("$v pop", ""), ""), "$v = ");
}

#[test]
fn a_counterexample_is_shrunk_within_its_sort() {
    assert_eq!(test(el::conjecture("(if $p 1 2)", "1"), ""), "$p = false");
    assert_eq!(in_fl(Fl, "$e", "#t", "$e is a total integer"), "$e = 0");
    let function = test(plai::conjecture(&Options::new(), "$f", "1"), "$f is a total function");
    assert!(function.starts_with("$f = {fun {") && function.ends_with("} 0}"), "{function}");
}

#[test]
fn the_numbers_of_a_schema_are_tried() {
    assert_eq!(
        test(iswim::conjecture(&Options::new(), "$e = 48611", "$e ≠ $e"), "$e is total"),
        "$e = 48611"
    );
}

#[test]
fn the_seed_chooses_the_inputs_as_well_as_the_instances() {
    let seeds = LawTest::new().seed(7);
    let report = el::conjecture("(- $a $b)", "(- $b $a)").unwrap().test(seeds);
    assert_eq!(report.counterexample().unwrap().verdict().seed(), 7);
    let report = kleene::imp::Conjecture::equivalence("$c", "skip").unwrap().test(seeds);
    assert_eq!(report.counterexample().unwrap().verdict().seed(), 7);
}

#[test]
fn a_refinement_lets_the_left_side_diverge() {
    let strict = || iswim::conjecture(&Options::new(), "(λx. 1) ((λx. x x) (λx. x x))", "$e");
    assert_ne!(test(strict(), ""), "agree");
    assert_eq!(test(strict().map(Conjecture::refinement), ""), "agree");
}

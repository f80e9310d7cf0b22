//! Reading PLAI's languages, and what each form means.

use kleene::check::LawTest;
use kleene::kernel::{Input, Options, Outcome, Passing, Scope};
use kleene::plai::{self, Exp, Expression, Program};
use kleene::syntax::Problem;
use kleene::{assert_different, assert_equivalent};

use super::{BUDGET, samples, summary};

fn run(options: &Options, text: &str) -> Outcome {
    let text = text.replace('Ω', "{{fun {x} {x x}} {fun {x} {x x}}}");
    plai::meaning_with(&plai::parse(&text).unwrap(), options)
        .unwrap()
        .within(BUDGET)
        .at(&Input::new())
}

#[track_caller]
fn check_by(passing: Passing, text: &str, expected: &str) {
    assert_eq!(
        summary(&run(&Options::new().passing(passing), text)),
        expected,
        "{text} by {passing:?}"
    );
}

#[track_caller]
fn check(text: &str, expected: &str) {
    assert_eq!(summary(&run(&Options::new(), text)), expected, "{text}");
}

#[test]
fn any_brackets_comments_and_quotes_read_alike() {
    let text = "#lang plai\r\n'(deffun [f n] (* n -2)) ; twice\r\n'(withcc k (f 3))";
    let printed = "{deffun {f n} {* n -2}} {bindcc k {f 3}}";
    assert_eq!(plai::parse(text).unwrap().to_string(), printed);
}

#[test]
fn a_misshapen_form_is_refused_with_its_place_and_its_shape() {
    for (text, message) in [
        ("", "1:1: expected an expression"),
        ("{deffun {f x} x}\n", "1:17: expected an expression"),
        ("{+ 1}", "1:1: expected `{+ a b}`, found `{+ 1}`"),
        ("{+ 1 {seqn 2}}", "1:6: expected `{seqn first second}`"),
        ("{with {{x}} x}", "1:1: expected `{with {name value} body}`"),
        ("{fun x x}", "1:1: expected `{fun {name} body}`"),
        ("{set 1 2}", "1:6: expected a name, found `1`"),
        ("{wiht {x 1} x}", "1:2: `wiht` is neither a keyword nor bound (did you mean `with`?)"),
        ("{+ 1 2)", "1:7: expected `}`"),
        ("1 2", "1:3: expected the end of the text"),
        ("{+ 1 {deffun {f x} x}}", "1:6: `deffun` comes before the expression"),
        ("{deffun {f x} 1} {deffun {f y} 2} 3", "1:26: `f` is defined twice"),
    ] {
        let error = plai::parse(text).unwrap_err().to_string();
        assert!(error.starts_with(message), "{text}: {error}");
    }
}

#[test]
fn random_programs_print_as_text_that_reads_back() {
    for program in samples::<Program>(300) {
        assert_eq!(plai::parse(&program.to_string()).unwrap(), program);
    }
}

#[test]
fn numbers_are_unbounded() {
    check("{- {* 4294967296 4294967296} {+ -3 2}}", "18446744073709551617");
}

#[test]
fn an_error_says_what_went_wrong_and_where() {
    for (text, message) in [
        ("{+ 1\n {* 2 {newbox 3}}}", "2:2: `*` expected a number, but got"),
        ("{if0 {fun {x} x} 1 2}", "1:6: `if0` expected a number, but got"),
        ("{openbox 3}", "1:1: `openbox` expected a box, but got 3"),
        ("{with {a a} 1}", "1:10: "),
        ("{seqn 0 {set a 1}}", "1:9: "),
        ("{seqn 0 {7 1}}", "1:9: "),
    ] {
        let error = run(&Options::new(), text).fault().unwrap().to_string();
        assert!(error.starts_with(message), "{text}: {error}");
    }
}

#[test]
fn operands_all_run_before_any_is_checked() {
    for text in ["{+ {newbox 0} Ω}", "{setbox 0 Ω}", "{0 Ω}", "{set missing Ω}"] {
        check(text, "diverges");
    }
    check("{bindcc k {7 {k 8}}}", "8");
    check("{if0 0 1 missing}", "1");
}

#[test]
fn definitions_see_each_other_and_a_local_name_hides_them() {
    let definitions = "{deffun {even n} {if0 n 1 {odd {- n 1}}}} {deffun {odd n} {- 1 {even n}}}";
    check(&format!("{definitions} {{odd 7}}"), "1");
    check(&format!("{definitions} {{with {{even 5}} {{+ even {{odd 3}}}}}}"), "6");
}

#[test]
fn a_body_sees_its_caller_only_under_dynamic_scope() {
    let text = "{deffun {get u} a} {with {a 4} {bindcc k {+ 1 {k {get 0}}}}}";
    check(text, "error");
    assert_eq!(summary(&run(&Options::new().scope(Scope::Dynamic), text)), "4");
}

#[test]
fn rec_is_a_fixed_point() {
    let text = "{rec {power {fun {n} {if0 n 1 {* 2 {power {- n 1}}}}}} power}";
    let meaning = plai::meaning(&plai::parse(text).unwrap()).unwrap();
    assert_eq!(summary(&meaning.approximant(4).at(&Input::from([3]))), "8");
    assert_eq!(summary(&meaning.approximant(3).at(&Input::from([3]))), "unknown");
    check("{rec {a 5} a}", "5");
    check("{rec {a {+ a 1}} a}", "diverges");
}

#[test]
fn a_lazy_operand_keeps_its_environment_and_the_answer_is_forced() {
    for passing in [Passing::Name, Passing::Need] {
        check_by(passing, "{with {a Ω} {{fun {b} 1} missing}}", "1");
        check_by(passing, "{with {a 1} {with {b {+ a a}} {with {a 5} b}}}", "2");
    }
}

#[test]
fn need_runs_an_effect_once_and_name_each_time() {
    let text = "{with {n 0} {with {a {set n {+ n 1}}} {+ a {+ a {* 10 n}}}}}";
    check_by(Passing::Need, text, "12");
    check_by(Passing::Name, text, "23");
}

#[test]
fn a_box_is_shared_and_a_variable_is_copied() {
    check("{with {a {newbox 1}} {with {b a} {+ {setbox b 20} {openbox a}}}}", "40");
    check("{with {a 1} {with {b a} {+ {set b 20} a}}}", "21");
}

#[test]
fn refun_shares_the_variable_that_it_is_given() {
    let text =
        |keyword| format!("{{with {{a 1}} {{seqn {{{{{keyword} {{b}} {{set b 2}}}} a}} a}}}}");
    check(&text("fun"), "1");
    check(&text("refun"), "2");
    check_by(Passing::Reference, &text("fun"), "2");
    check("{{refun {b} b} 1}", "error");
    check_by(Passing::Reference, "{{fun {b} {set b {+ b 1}}} 1}", "2");
    check_by(Passing::Reference, "{with {a 1} {with {b a} {seqn {set b 2} a}}}", "1");
}

#[test]
fn a_continuation_is_a_function_that_can_be_applied_again() {
    let program = plai::parse(include_str!("../../examples/programs/triangle.plai")).unwrap();
    assert_eq!(summary(&plai::meaning(&program).unwrap().at(&Input::from([100]))), "5050");
}

#[test]
fn functions_are_compared_by_what_they_do() {
    let program = |text| plai::parse(text).unwrap();
    assert_equivalent!(program("{fun {a} {+ a a}}"), program("{fun {b} {* 2 b}}"));
    assert_different!(program("{fun {a} {set a 1}}"), program("{refun {a} {set a 1}}"));
    assert_different!(program("{fun {b} {setbox b 1}}"), program("{fun {b} {seqn {openbox b} 1}}"));
}

#[test]
fn a_wrong_rewrite_is_caught_and_shrunk() {
    let commute = |e: &Expression| match e.form() {
        Exp::Subtract(a, b) => Exp::Subtract(b.clone(), a.clone()).into(),
        _ => e.clone(),
    };
    let report = LawTest::new().preserves_meaning(|program: &Program| program.map(commute));
    assert!(report.counterexample().unwrap().case().to_string().len() <= "{- -1 0}".len());
}

#[test]
fn nesting_works_up_to_the_limit_and_is_refused_past_it() {
    let nested = |n| format!("{}0{}", "{+ 1 ".repeat(n), "}".repeat(n));
    check(&nested(2_000), "2000");
    assert_eq!(plai::parse(&nested(5_000)).unwrap_err().problem(), &Problem::TooDeep);
    let zero = Expression::new(Exp::Integer(0.into()));
    let built = (0..50_000).fold(zero, |e, _| Exp::NewBox(e).into());
    assert_eq!(plai::meaning(&built.into()).unwrap_err().problem(), &Problem::TooDeep);
}

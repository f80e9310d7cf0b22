//! What each form of Iswim means.

use kleene::kernel::{Fault, Input, Options, Outcome, Passing, Scope};
use kleene::{assert_different, assert_equivalent, iswim};

use super::lambda_reduction::OMEGA;
use super::{BUDGET, summary};

fn run(options: &Options, text: &str, input: &Input) -> Outcome {
    let program = iswim::parse(&text.replace('Ω', OMEGA)).unwrap();
    iswim::meaning_with(&program, options).unwrap().within(BUDGET).at(input)
}

#[track_caller]
fn check_with(options: Options, text: &str, expected: &str) {
    assert_eq!(summary(&run(&options, text, &Input::new())), expected, "{text} {options:?}");
}

#[track_caller]
fn check(text: &str, expected: &str) {
    check_with(Options::new(), text, expected);
}

#[track_caller]
fn check_lazily(text: &str, expected: &str) {
    check_with(Options::new().passing(Passing::Name), text, expected);
    check_with(Options::new().passing(Passing::Need), text, expected);
}

/// Under each order of evaluation, and under dynamic scope.
#[track_caller]
fn check_always(text: &str, expected: &str) {
    check(text, expected);
    check_lazily(text, expected);
    check_with(Options::new().scope(Scope::Dynamic), text, expected);
}

#[test]
fn arithmetic_is_unbounded_and_division_truncates() {
    check_always("⟨2 + 3 × 4 − 1, (−7) ÷ 2, (−7) rem 2, 7 ÷ −2⟩", "<13, -3, -1, -3>");
    check("4294967296 × 4294967296", "18446744073709551616");
}

#[test]
fn relations_and_connectives_have_their_tables() {
    check_always(
        "⟨1 = 1, 1 ≠ 1, 1 < 1, 1 ≤ 1, 2 > 1, 1 ≥ 2⟩",
        "<true, false, false, true, true, false>",
    );
    let table =
        |op| format!("⟨true {op} true, true {op} false, false {op} true, ¬(false {op} false)⟩");
    check_always(&table('∧'), "<true, false, false, true>");
    check_always(&table('∨'), "<true, true, true, true>");
    check_always(&table('⇒'), "<true, false, true, false>");
    check_always(&table('⇔'), "<true, false, false, false>");
}

#[test]
fn connectives_skip_their_right_side_only_in_normal_order() {
    for (text, lazily) in [
        ("false ∧ error", "false"),
        ("true ∨ error", "true"),
        ("false ⇒ error", "true"),
        ("true ∧ 5", "5"),
        ("true ⇔ 5", "error"),
    ] {
        check(text, "error");
        check_lazily(text, lazily);
    }
}

#[test]
fn each_operand_is_checked_before_the_next_starts() {
    for text in [
        "true + Ω",
        "true < Ω",
        "1 ∧ Ω",
        "1 ⇔ Ω",
        "1 Ω",
        "1 := Ω",
        "1 =ref Ω",
        "throw 1 Ω",
        "let ⟨a⟩ ≡ 1, b ≡ Ω in 0",
    ] {
        check(text, "error");
    }
    check("Ω + true", "diverges");
}

#[test]
fn an_error_says_what_went_wrong_and_where() {
    for (text, message) in [
        ("1 + (2 ÷ 0)", "1:6: `÷` divided by zero (divide-by-zero)"),
        ("1 +\n  (true × 2)", "2:4: `×` expected an integer, but got true (typeerror)"),
        ("true = true", "1:1: `=` expected an integer, but got true (typeerror)"),
        ("val 3", "1:1: `val` expected a reference, but got 3 (typeerror)"),
        ("0; error", "1:4: the program signals `error`"),
        ("0; typeerror", "1:4: the program signals `typeerror`"),
    ] {
        assert_eq!(run(&Options::new(), text, &Input::new()).fault().unwrap().to_string(), message);
    }
}

#[test]
fn every_mistake_of_kind_is_a_type_error_with_a_place() {
    for text in [
        "⟨1⟩.1",
        "true.0",
        "− true",
        "¬1",
        "if 1 then 2 else 3",
        "while 1 do skip",
        "sumcase @2 0 of (λx. x)",
        "sumcase @0 0 of (1)",
        "sumcase 0 of ()",
        "listcase 0 of (1, 2)",
        "listcase @1 0 of (1, λa. λb. a)",
        "listcase 1 :: nil of (1, 2)",
        "(λ⟨a, b⟩. a) ⟨1⟩",
        "callcc 1",
        "callcc λk. k 1",
        "throw (λx. x) 1",
        "rec 1",
        "raise 1",
        "let v ≡ mkexception in raise 1",
        "!⟨⟩",
    ] {
        let outcome = run(&Options::new(), &format!("0; {text}"), &Input::new());
        let fault = outcome.fault().unwrap();
        assert_eq!(fault.name(), "typeerror", "{text}");
        assert!(fault.span().unwrap().column() > 1, "{text}");
    }
}

#[test]
fn an_unbound_variable_fails_only_when_it_is_reached() {
    check_always("if true then 1 else missing", "1");
    check_always("missing", "error");
}

#[test]
fn a_pattern_is_a_row_of_selections() {
    check_always("(λ⟨a, ⟨b, c⟩⟩. a − b − c) ⟨9, ⟨2, 3, 4⟩, 5⟩", "4");
    check_always("let ⟨⟩ ≡ 5 in skip", "<>");
    check_always("let ⟨a, a⟩ ≡ ⟨1, 2⟩ in a", "2");
    check("let ⟨a, b⟩ ≡ ⟨1⟩ in a", "error");
    check_lazily("let ⟨a, b⟩ ≡ ⟨1⟩ in a", "1");
}

#[test]
fn the_right_sides_of_a_let_do_not_see_each_other() {
    check_always("let a ≡ 1 in let a ≡ 2, b ≡ a in ⟨a, b⟩", "<2, 1>");
    check_always("let a ≡ 1 in let ⟨a⟩ ≡ ⟨2⟩, b ≡ a in ⟨a, b⟩", "<2, 1>");
    check_always("let a ≡ 1, a ≡ 2 in a", "2");
}

#[test]
fn sumcase_evaluates_only_its_chosen_branch() {
    check_always("sumcase @2 7 of (error, Ω, λn. @0 (n + 1))", "@0 8");
}

#[test]
fn lists_are_tagged_pairs() {
    check_always("1 :: @1 ⟨2, @0 ⟨⟩⟩", "[1, 2]");
    check_always("listcase nil of (0, error)", "0");
    check_always("listcase 1 :: 2 of (0, λh. λt. h − t)", "-1");
    check("let both ≡ λh. λt. ⟨h, t⟩ in listcase 1 :: nil of (0, both)", "<1, []>");
}

#[test]
fn letrec_defines_functions_together() {
    let even = "even ≡ λn. if n = 0 then true else odd (n − 1)";
    check_always(&format!("letrec {even}, odd ≡ λn. ¬even n in odd 7"), "true");
}

#[test]
fn normal_order_delays_operands_and_fields() {
    for (text, lazily, eagerly) in [
        ("(λx. 1) Ω", "1", "diverges"),
        ("⟨error, 2⟩.1", "2", "error"),
        ("sumcase @0 error of (λx. 3)", "3", "error"),
        ("(rec λf. λn. if n = 0 then 1 else n × f (n − 1)) 5", "120", "diverges"),
        ("(rec λp. ⟨4, p⟩).1.1.0", "4", "diverges"),
        ("letrec ⟨a, b⟩ ≡ ⟨b + 1, 5⟩ in a", "6", "diverges"),
        ("letrec a ≡ a + 1 in a", "diverges", "diverges"),
    ] {
        check_lazily(text, lazily);
        check(text, eagerly);
    }
}

#[test]
fn an_endless_list_prints_its_beginning() {
    let lazy = Options::new().passing(Passing::Need);
    let printed = run(&lazy, "letrec up ≡ λn. n :: up (n + 1) in up 0", &Input::new()).to_string();
    assert!(printed.starts_with("[0, 1, 2, ") && printed.ends_with("…]"), "{printed}");
}

#[test]
fn an_effect_in_a_delayed_operand_happens_when_it_is_forced() {
    let text = "(λx. (!1; x + x)) (!2)";
    check(text, "!2 !1 4");
    check_with(Options::new().passing(Passing::Name), text, "!1 !2 !2 4");
    check_with(Options::new().passing(Passing::Need), text, "!1 !2 4");
}

#[test]
fn dynamic_scope_looks_in_the_caller_and_breaks_currying() {
    let dynamic = || Options::new().scope(Scope::Dynamic);
    let text = "let n ≡ 1 in let get ≡ λu. n in (λn. get 0) 2";
    check(text, "1");
    check_with(dynamic(), text, "2");
    check_with(dynamic(), "(λa. λb. a) 1 2", "error");
}

#[test]
fn a_continuation_can_be_thrown_to_again_and_keeps_no_store() {
    check_always("1 + callcc λk. 10 + throw k 2", "3");
    let text = "newvar n := 0 in newvar again := 0 in
        (callcc λk. again := k; n := val n + 1; if val n < 3 then throw (val again) 0 else val n)";
    check_always(text, "3");
}

#[test]
fn references_are_values_with_an_identity() {
    check_always("newvar r := 1 in ⟨r := 5, val r⟩.0", "5");
    check_always(
        "newvar r := 1 in let s ≡ r in (s := 2; ⟨val r, r =ref s, r =ref mkref 2⟩)",
        "<2, true, false>",
    );
    check("let next ≡ newvar n := 0 in λ⟨⟩. n := val n + 1 in (next ⟨⟩; next ⟨⟩)", "2");
    check("newvar r := 0 in (r := r; val (val r) =ref r)", "true");
}

#[test]
fn while_is_a_fixed_point() {
    let text = "newvar n := 3 in while val n > 0 do (!val n; n := val n − 1)";
    check_always(text, "!3 !2 !1 <>");
    check("while true do skip", "diverges");
    let meaning = iswim::meaning(&iswim::parse(text).unwrap()).unwrap();
    assert_eq!(summary(&meaning.approximant(3).at(&Input::new())), "!3 !2 !1 unknown");
    assert_eq!(summary(&meaning.approximant(4).at(&Input::new())), "!3 !2 !1 <>");
}

#[test]
fn a_static_exception_belongs_to_its_handle() {
    check_always("handle v with 1 in 2", "2");
    check_always("let a ≡ 1 in 10 + handle v with a in let a ≡ 2 in a + raise v", "11");
    check_always("handle v with 1 in 10 + handle v with raise v in raise v", "1");
    check("handle v with 1 in let f ≡ λu. raise v in handle v with 2 in f 0", "1");
    check("raise (handle v with λx. x in v)", "<>");
}

#[test]
fn a_dynamic_exception_goes_to_the_latest_handle_that_is_running() {
    let check = |text, expected| {
        let text = format!("let v ≡ mkexception, w ≡ mkexception in let f ≡ λu. raise v in {text}");
        check(&text, expected);
        check_with(Options::new().scope(Scope::Dynamic), &text, expected);
        check_with(Options::new().passing(Passing::Need), &text, expected);
    };
    check("handle v with 1 in 10 + handle v with 2 in f 0", "12");
    check("handle v with 1 in 10 + handle w with 2 in f 0", "1");
    check("handle v with 1 in (handle v with 2 in 3) + f 0", "1");
    check("handle v with 1 in handle v with 2 + f 0 in f 0", "1");
    check("(handle v with 1 in 2) + f 0", "error");
}

#[test]
fn input_is_read_in_order_and_output_gives_its_value() {
    let check = |text, numbers: &[i32], expected| {
        let input = Input::new().reading(numbers.iter().copied());
        assert_eq!(summary(&run(&Options::new(), text, &input)), expected);
    };
    check("(!readint − readint) + 1", &[7, 2], "!5 6");
    check("⟨!readbool, !readbool⟩", &[1, 0], "!1 !0 <true, false>");
    check("!1; readint", &[], "!1 waits for input");
}

#[test]
fn a_function_can_be_applied_from_rust_and_call_back() {
    let options = Options::new().primitive("abs", 1, |arguments| {
        Ok(arguments[0]
            .integer()
            .ok_or(Fault::new("typeerror", "expected an integer"))?
            .abs()
            .into())
    });
    let text = "λa. λb. abs (a − b)";
    assert_eq!(summary(&run(&options, text, &Input::from([3, 10]))), "7");
    let partial = run(&options, text, &Input::from([3]));
    let distance = partial.value().unwrap().procedure().unwrap();
    assert_eq!(distance.apply([kleene::Int::from(1).into()]).to_string(), "2");
}

#[test]
fn functions_are_compared_by_what_they_do() {
    let program = |text| iswim::parse(text).unwrap();
    assert_equivalent!(program("λ⟨a, b⟩. ⟨b, a⟩"), program("λp. ⟨p.1, p.0⟩"));
    assert_different!(program("λf. f 0 + f 0"), program("λf. 2 × f 0"));
    assert_different!(
        program("λl. listcase l of (0, λh. λt. h)"),
        program("λl. listcase l of (0, λh. λt. 0)")
    );
    assert_different!(program("λk. throw k 1"), program("λk. throw k 2"));
    assert_different!(program("λ⟨a, b, c⟩. a"), program("λ⟨a, b, c⟩. c"));
    let third = |n| iswim::parse(&format!("λs. sumcase s of (error, error, λa. {n})")).unwrap();
    assert_different!(third(1), third(2));
    assert_different!(program("readint − readint"), program("readint; readint; 0"));
}

#[test]
fn the_example_sieves_primes() {
    let text = include_str!("../../examples/programs/primes.iswim");
    let outcome = run(&Options::new().passing(Passing::Need), text, &Input::from([6]));
    assert_eq!(summary(&outcome), "[2, 3, 5, 7, 11, 13]");
}

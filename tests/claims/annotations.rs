//! Claims inside a program: `assert`, `assume`, annotations, invariants and variants.

use kleene::Answer::{Agree, Inconclusive};
use kleene::check::Sampling;
use kleene::imp::{self, Arithmetic, Specification, Start, Verdict};
use kleene::{Budget, Equivalence, assert_different, assert_equivalent};

fn verdict(text: &str, arithmetic: Arithmetic) -> Verdict {
    let sampling = Sampling::new().samples(300).budget(Budget::new().fuel(200_000));
    let specification: Specification = text.parse().unwrap_or_else(|e| panic!("{text}: {e}"));
    specification.check_with(arithmetic, sampling)
}

#[track_caller]
fn holds(text: &str) {
    let verdict = verdict(text, Arithmetic::new());
    assert_eq!(verdict.answer(), Agree, "{text}: {verdict}");
}

#[track_caller]
fn breaks_under(arithmetic: Arithmetic, text: &str, words: &str) {
    let verdict = verdict(text, arithmetic);
    let witness = verdict.witness().unwrap_or_else(|| panic!("{text}: {verdict}"));
    assert!(witness.outcomes()[0].to_string().contains(words), "{text}: {verdict}");
}

#[track_caller]
fn breaks(text: &str, words: &str) {
    breaks_under(Arithmetic::new(), text, words);
}

#[test]
fn no_handler_takes_a_false_assertion() {
    let run = |text| imp::behaviour(&imp::parse(text).unwrap()).unwrap().at(&Start::new());
    let caught = run("catchin (y := 1; assert x > 0) with y := 2");
    assert_eq!(caught.to_string(), "abort (assert) with y = 1");
    assert_eq!(run("catch assume in fail assume with y := 2").to_string(), "y = 2");
    breaks("{true} catchin {x < 40} skip with skip {true}", "`x < 40` at 1:17 is false");
}

#[test]
fn annotations_and_clauses_have_no_effect() {
    assert_equivalent!("{false} for i := 1 to 3 inv false variant i do {1 < 0} s += i", "s += 6");
    assert_different!("assert x != 9", "skip");
}

#[test]
fn a_false_assumption_leaves_the_sample_out() {
    assert_equivalent!("assume x > 0; y := x / x", "y := 1");
    assert_different!("assume x = 4321; y := 1", "y := 2");
    assert_eq!(Equivalence::new().check("skip", "assume false").answer(), Inconclusive);
    holds("[true] y := x - 1; assume y >= 0 [x > 0]");
    holds("{true} if true -> y := 1 [] true -> y := 2 fi; assume y = 2 {y = 2}");
    breaks("k := 3; assume n = 1000 + m; assume m > 500; assert n != 2222", "`n != 2222`");
}

#[test]
fn an_invariant_holds_at_each_test() {
    let sum = |p| format!("{{n >= 0}} s := 0; for i := 1 to n invariant {p} do s += 2 {{true}}");
    holds(&sum("s = 2 * (i - 1) and i <= n + 1"));
    breaks(&sum("i <= n"), "on entry");
    breaks(&sum("i = 1 or i <= n"), "after a turn");
    breaks("x := 3; while x > 0 inv x >= 0 inv x > 0 do x--", "`x > 0` at 1:36 is false after");
    holds("x := 3; repeat x-- until x = 0 invariant x > 0 variant x - 1");
    breaks("x := 3; repeat x-- until x = 0 invariant x > 1", "after a turn");
    breaks("x := 9; do x > 4 -> x -= 2 [] x = 5 -> x := 0 od invariant x > 0", "after a turn");
}

#[test]
fn a_variant_is_bounded_and_falls() {
    holds("while x > 0 variant x - 1 do x -= 3");
    breaks("while x > 0 variant x - 2 do x--", "not at least 0");
    breaks("while x > 0 variant x / 2 do x--", "no less");
    holds("while x > 0 variant x do fail");
    holds("while x != 0 variant if x > 0 then x else -x do if x > 0 then x-- else x++");
    let nested = |e| format!("while a > 0 variant {e} do if b > 0 then b-- else (a--; b := 3)");
    holds(&nested("a, b"));
    holds(&nested("(-1 - b * b, a) decreases b"));
    breaks(&nested("b, a"), "no less");
}

#[test]
fn an_annotation_that_aborts_does_not_hold() {
    let checked = Arithmetic::new().checked();
    breaks_under(checked, "catchin (skip; {0 / x = 0}) with skip", "is false");
    breaks_under(checked, "while x > 0 variant x + 0 / y do x--", "variant");
    assert_eq!(verdict("[true] assume 9 / x = 9 [x = 1]", checked).answer(), Agree);
}

#[test]
fn a_guarded_quantifier_over_nothing_holds_on_natural_numbers() {
    let natural = Arithmetic::new().integers(imp::Integers::Natural);
    let empty = "[n = 0] skip [forall j, 0 <= j < n ==> false]";
    assert_eq!(verdict(empty, natural).answer(), Agree);
}

#[test]
fn an_annotation_holds_under_every_schedule() {
    holds("{x = 0} crit (x++; {x >= 1}) par x++ {x = 2}");
    breaks("{x = 0} x := x + 1 {x = 1} par x := x + 1 {x = 2}", "`x = 1`");
}

#[test]
fn programs_are_decorated_as_the_books_do() {
    let foundations = "{{ X = m /\\ m >= 0 }} ->>
        {{ 0 + X = m }}
      Y := 0
        {{ Y + X = m }};
      while X <> 0 do
          {{ Y + X = m /\\ X <> 0 }} ->>
          {{ (Y + 1) + (X - 1) = m }}
        X := X - 1
          {{ (Y + 1) + X = m }};
        if Y >= 0 then
          {{ Y = m - X - 1 }}
          Y := Y + 1
        else
          {{ Y = 77 }}
          skip
          {{ X > 0 -> false }}
        end
          {{ Y + X = m }}
      end
        {{ Y + X = m /\\ ~(X <> 0) }} ->>
        {{ Y = m }}";
    holds(foundations);
    breaks(&foundations.replace("X - 1 }}", "X }}"), "at 11:14");
    let dafny = "requires lower(A) == 0 && upper(A) >= 0
      ensures forall k :: 0 <= k <= upper(A) ==> A[k] <= m
      ensures exists k: int :: 0 <= k <= upper(A) && A[k] == m
      {
        m, i := A[0], 1;
        while i <= upper(A)
          invariant 1 <= i && i <= upper(A) + 1;
          invariant forall k | 0 <= k < i :: A[k] <= m;
          decreases upper(A) - i;
        {
          if A[i] > m { m := A[i]; }
          i := i + 1;
        }
      }";
    holds(dafny);
    breaks(&dafny.replace("> m {", "< m {"), "at 8:21");
    let why = "requires { n >= 0 } ensures { r * r <= n /\\ n < (r + 1) * (r + 1) }
      r := 0;
      while (r + 1) * (r + 1) <= n do
        invariant { r >= 0 -> r * r <= n }
        variant { n - r }
        r := r + 1;
        assert { r > 0 }
      done";
    holds(why);
    breaks(&why.replace("n - r }", "n + r }"), "variant");
    holds("Pre(n >= 0); k = 0; while (k < n) inv (k + 0) = k { k++; } Post(k == n);");
}

//! Programs in the styles of courses, and the texts that keep their meaning beside them.

use kleene::imp::{self, Arithmetic, Feature, Generator, Semantics, Specification, Start};
use quickcheck::Gen;

use super::parsed;

/// The two texts print as the same program, and the first has no warning.
#[track_caller]
pub fn reads(text: &str, plain: &str) {
    assert_eq!(parsed(text).to_string(), parsed(plain).to_string(), "{text}");
    assert_eq!(imp::parse_with_warnings(text).unwrap().1, [], "{text}");
}

#[track_caller]
fn runs(text: &str, outcome: &str) {
    let program = parsed(text);
    assert_eq!(parsed(&program.to_string()), program, "{text}");
    for semantics in
        [Semantics::Direct, Semantics::Textbook, Semantics::Continuation, Semantics::Transition]
    {
        let meaning = Arithmetic::new().behaviour_by(semantics, &program).unwrap();
        assert_eq!(
            meaning.at(&Start::new().with_input([6, 4])).to_string(),
            outcome,
            "{semantics:?}"
        );
    }
}

#[track_caller]
pub fn refuses(text: &str, words: &str) {
    let error = imp::parse(text).expect_err(text).to_string();
    assert!(error.contains(words), "{text}: {error}");
}

#[test]
fn input_output_and_failure_have_words() {
    reads("input a, b; read(c); havoc d", "(?a; ?b); ?c; ?d");
    reads("print a, -b; write(a, b); output (a) * 2", "(!a; !-b); (!a; !b); !a * 2");
    reads("read A[next]", "newvar next' := 0 in (?next'; A(next) := next')");
    reads("try x := 1; throw catch abort; skip end", "catchin (x := 1; fail) with (fail; skip)");
    reads(
        "while true do try { throw e } catch { skip } x++ end",
        "while true do (catchin fail e with skip; x++)",
    );
}

#[test]
fn a_line_end_separates_only_what_cannot_go_on() {
    reads(
        "x := a\n  - b\n!x\nfail\nprint x\n(y := x; skip)",
        "x := a - b; !x; fail; !x; (y := x; skip)",
    );
    reads("x := a\n  mod (b)\nmod := 1", "x := a rem b; mod := 1");
    reads("x /= 2\ny %= x", "x := x / 2; y := y rem x");
    refuses("x := 1 y := 2", "expected `;`");
}

#[test]
fn declarations_leave_their_assignments() {
    reads(
        "var a, b : Int; c, d : bool, e : INTEGER\nvar f := 1, g : int = 2; int[] A; Bool h",
        "f := 1; g := 2",
    );
    reads(
        "if a = 0 then var t := 1; !t else var t; !t end",
        "if a = 0 then (t := 1; !t) else (skip; !t)",
    );
    reads(
        "let x : int = 1 in var y := x in !y; !x end end",
        "newvar x := 1 in newvar y := x in (!y; !x)",
    );
    refuses("var x; { var x := 1 }", "declared before");
}

#[test]
fn truth_is_one_or_zero() {
    reads(
        "b := x < 1; while b do b := False",
        "if x < 1 then b := 1 else b := 0; while b != 0 do b := 0",
    );
    reads(
        "bool p, q; if p & !q | p = (x > 0) then skip",
        "if p != 0 and not q != 0 or (p != 0 <=> x > 0) then skip",
    );
    reads("if (x) { b = p && q }", "if x != 0 then (if p != 0 and q != 0 then b := 1 else b := 0)");
    assert_eq!(parsed("?True; x := True + False").to_string(), "?True; x := True + 0");
    runs(
        "b := 5; let b := b > 2 in c := b end; let t := b < 2 in d := t + 7",
        "b = 5, c = 1, d = 7",
    );
    refuses("y := x & 1", "an operation on bits");
    refuses("x = y = 0", "a second assignment");
    refuses("x := 1 + (x < 2)", "found an assertion");
}

#[test]
fn bodies_have_more_closers() {
    let chain = "if x = 1 then (!1; !2) else if x = 2 then !3 else (!4; !5)";
    reads("if x = 1 then !1; !2 elif x = 2 then !3 else !4; !5 endif", chain);
    reads("if (x = 1) { !1; !2 } elsif (x = 2) { !3 } else { !4; !5 }", chain);
    reads("if x = 1 then !1; !2 elif (x) = 2 then !3 else !4; !5 end if\n", chain);
    reads(
        "while a do for i := 1 to 2 do x--; y++ rof; skip endwh skip",
        "while a do (for i := 1 to 2 do (x--; y++); skip); skip",
    );
    reads("while a do skip; skip end\nif b then skip", "while a do (skip; skip); if b then skip");
    refuses("if a then if b then skip elif c then skip", "the `if` at 1:1");
}

#[test]
fn a_header_is_skipped() {
    reads("program p(a b A[]) is while a do a--; b++ end", "while a do a--; b++");
    reads("PROGRAM p; (* one (* two *) *) begin skip end.", "skip");
    let specification: Specification =
        "program p(a) pre a > 0 post b > 1 is b := a + 1; end".parse().unwrap();
    assert_eq!(specification.to_string(), "{a > 0} b := a + 1 {b > 1}");
}

#[test]
fn whole_programs_run_in_each_style() {
    runs(
        "program euclid is
           var a, b : int
           input a, b
           while a <> b do
             if a > b then a := a - b else b := b - a endif
           endwhile
           output a
         end",
        "?6 ?4 !2 then a = 2, b = 2",
    );
    runs(
        "bool sorted = false; A = [3, 1, 2];
         while (!sorted) {
           sorted = true;
           for (int i = 0; i < upper(A); ++i)
             if (A[i] > A[i+1]) { int t = A[i]; A[i] = A[i+1]; A[i+1] = t; sorted = false; }
         }
         A = [A[2] mod 2, A[0]];",
        "i = 2, sorted = 1, t = 3, A = 0:[1,1]",
    );
    runs("newarray A(1 to 5) := 1 in (A := []; n := upper(A)); m := upper(A)", "m = -1, n = -1");
}

#[test]
fn a_list_of_elements_is_assigned_in_one_step() {
    let race = parsed("A := [1]; (A := [A[0] + 1, 5] par A := [A[0] * 7])");
    for semantics in [Semantics::Direct, Semantics::Transition] {
        let outcomes = Arithmetic::new().behaviour_by(semantics, &race).unwrap().at(&Start::new());
        assert_eq!(outcomes.executions().len(), 2, "{outcomes}");
    }
    kleene::assert_different!(
        "A := [x, 1]; y := A[0]",
        "A := [x, 1]; if x = 4321 then y := 0 else y := x"
    );
}

#[test]
fn a_refusal_names_what_the_language_lacks() {
    refuses("print(\"hello\")", "strings are not");
    refuses("x := *p", "pointers are not");
    refuses("p := new Cell", "pointers are not");
    refuses("f := \\x. x", "closures are not");
    refuses("f := fn x => x", "closures are not");
    refuses("x := A[i][j]", "arrays of arrays");
    refuses("class Point { }", "classes and records");
    refuses("p.x := 1", "classes and records");
    refuses("swap(a, b);", "no procedure `swap`");
    refuses("while true do break", "no jumps");
    assert_eq!(imp::parse("fib 3").unwrap_err().advice(), None);
}

#[test]
fn what_only_looks_like_another_language_gets_a_warning() {
    for text in [
        "x := input; !x",
        "b := TRUE",
        "if ture then skip",
        "if a then fail endif",
        "if x = 1 or 2 then skip",
    ] {
        assert_eq!(imp::parse_with_warnings(text).unwrap().1.len(), 1, "{text}");
    }
}

#[test]
fn programs_whose_names_are_the_new_words_keep_their_meaning() {
    use Feature::*;
    let words = "assert assume invariant inv variant decreases pre post requires ensures implies Pre print \
        output write input read havoc throw abort var let int bool Int mod div endif endw rof endc elif \
        elsif try program is proc procedure fun fn func function def void call return endproc corp";
    let words = Vec::from_iter(words.split(' '));
    let features = [Output, Input, Choice, Concurrency, Channels];
    let generator = features.into_iter().fold(Generator::new(), Generator::with);
    for seed in 0..1500 {
        let word = |k: usize| words[(seed + k * (1 + seed / words.len() % 5)) % words.len()];
        let generator =
            generator.clone().variables([0, 1, 2].map(word)).arrays([word(3)]).labels([word(4)]);
        let program = generator.command(&mut Gen::from_size_and_seed(5 + seed % 30, seed as u64));
        let (line, lines) = (program.to_string(), program.printed().indented().to_string());
        // With `=` for `:=`, a write to an array named `assert` may be an assertion.
        let in_c = (!word(3).starts_with("ass")).then(|| lines.replace(":=", "="));
        for text in [line, lines].into_iter().chain(in_c) {
            assert_eq!(imp::parse(&text).as_ref(), Ok(&program), "{text}");
        }
    }
}

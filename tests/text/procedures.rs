//! Procedures as text: their spellings, what is refused, and the way back from the printer.

use kleene::imp::{self, Feature, Generator, Start};
use kleene::syntax::Problem;
use quickcheck::{Arbitrary, Gen};

use super::courses::{reads, refuses};
use super::parsed;

#[track_caller]
fn runs(text: &str, outcome: &str) {
    let (program, warnings) =
        imp::parse_with_warnings(text).unwrap_or_else(|e| panic!("{text}: {e}"));
    assert_eq!(warnings, [], "{text}");
    assert_eq!(parsed(&program.to_string()), program, "{text}");
    let start = Start::from(kleene::State::from([("n", 6)])).with_input([12, 18]);
    assert_eq!(imp::behaviour(&program).unwrap().at(&start).to_string(), outcome, "{text}");
}

#[test]
fn a_declaration_has_many_spellings() {
    for text in [
        "fun f(a, b) = { return a + b; }; x := f(1, 2)",
        "int f(int a, int b);\nint f(int a, int b)\n{\n  return (a + b);\n}\nx = f(1, 2);",
        "fn f(a: int, b: Int) -> int { return a + b } x := f(1, 2)",
        "func f(a int, b int) int { return a + b }\nx := f(1, 2)",
        "FUNCTION f(a, b : integer) : integer; begin return a + b end; x := f(1, 2)",
        "function f(a, b)\n  return a + b\nend\nx := f(1, 2)",
        "function f(a, b) is begin return a + b; end f;\nx := f(1, 2)",
        "procedure f(a, b) is return a + b endproc x := f(1, 2)",
        "def f(a, b):\n  return a + b\nx = f(1, 2)",
        "x := call f(1, 2); proc f(a, b) is return a + b",
        "program p is\n  proc f(a, b) is return a + b end\n  x := f(1, 2)\nend",
    ] {
        reads(text, "proc f(a, b) { return a + b } x := f(1, 2)");
    }
    reads("void p(void) { x++; } p; call p; p()", "proc p is x++; call p; call p; call p");
    reads("proc p(int[] A, B: array of int, C[]) { } skip", "proc p(A[], B[], C[]) { } skip");
}

#[test]
fn a_call_leaves_its_expression() {
    let f = "proc f(a) { return a }";
    reads(
        &format!("{f} f1 := f(1) + 2"),
        &format!("{f} newvar f2 := 0 in (f2 := f(1); f1 := f2 + 2)"),
    );
    reads(
        &format!("{f} while f(x) do x--"),
        &format!("{f} newvar f1 := 0 in (f1 := f(x); while f1 != 0 do (x--; f1 := f(x)))"),
    );
}

#[test]
fn declarations_alone_mean_main_or_the_last() {
    reads("int g = 2; void main() { int x = g; }", "g := 2; x := g");
    reads("fun sum(n) { s += n; return s }", "s := 0; s := s + n; return s");
    runs("fun f(n) { if n < 2 { return 1 } return n * f(n - 1) }", "n = 6, result = 720");
    runs(
        "int g;\nint main() { inc(); return g; }\nvoid inc() { g++; }",
        "g = 1, n = 6, result = 1",
    );
}

#[test]
fn whole_programs_run_in_each_style() {
    runs(
        "program lcm;
         var a, b : integer;
         function gcd(x, y : integer) : integer;
         var t : integer;
         begin
           while y <> 0 do begin t := y; y := x mod y; x := t end;
           gcd := x
         end;
         begin
           read(a, b); writeln(a * b div gcd(a, b))
         end.",
        "?12 ?18 !36 then a = 12, b = 18, n = 6",
    );
    runs(
        "bool prime(int k){for(int d=2;d*d<=k;d++){if(k%d==0){return false;}}return k>1;}
         int main ( ) {
           int count = 0 ;
           for (int i = 0; i < 30; ++i) if (prime(i) && !prime(i + 2)) count++;
           return count ;
         }",
        "count = 5, i = 30, n = 6, result = 5",
    );
    runs(
        "procedure sort(lo, hi; A) begin
           if lo < hi then
             p := lo
             for i := lo + 1 to hi do
               if A[i] < A[lo] then p := p + 1; swap(p, i; A) fi
             od
             swap(lo, p; A)
             sort(lo, p - 1; A); sort(p + 1, hi; A)
           fi
         end
         procedure swap(i, j; A) begin t := A[i]; A[i] := A[j]; A[j] := t; end;
         V := [4, 1, 5, 3, 2]
         sort(0, upper(V); V)",
        "n = 6, V = 0:[1,2,3,4,5]",
    );
    runs(
        "begin
           var y := 1;
           proc fac is if n = 1 then skip else (y := n * y; n := n - 1; call fac);
           call fac
         end",
        "n = 1, y = 720",
    );
    runs(
        "fn div(a, b) -> int { if a < b { return 0; } else { return 1 + div(a - b, b); } }
         fn even(a) -> bool { return div(a, 2) * 2 == a }
         if even(n) & even(4) { print div(n, 4) }",
        "!1 then n = 6",
    );
}

#[test]
fn a_refusal_names_the_procedure_or_the_variable() {
    let f = |text: &str, words| refuses(&format!("fun gcd(a, b) {{ return a }}\n{text}"), words);
    f("x := gcd(1)", "`gcd` takes 2 arguments, but this call has 1 argument");
    f("x := gdc(1, 2)", "did you mean `gcd`?");
    f("fun rem(a) { skip }", "cannot name a procedure");
    f("call gcdd", "no procedure `gcdd`");
    f("fun gcd(a) { skip } skip", "declared twice");
    f("x := gcd(gcd, 1)", "closures are not");
    f("gcd[0] := 1", "both a procedure and an array");
    f("A := [1]; x := gcd(A, 1)", "both an array and a number");
    f("while x > 0 invariant gcd(x, 1) = 1 do x--", "cannot stand in an annotation");
    f("if gcd(1, 2) = 1 -> skip fi", "cannot stand in");
    f("while x > 0 do proc p() { skip }", "top level");
    f("crit x := gcd(1, 2)", "cannot hold a call");
    refuses("proc p(a) { skip } x := p(1)", "has no value");
    refuses("proc p(; a, b) { skip } p(; x, x)", "distinct");
    refuses("proc p(; a) { skip } p(; x + 1)", "must be a variable");
    refuses("procedure p(var a) begin skip end", "after a `;`");
    refuses("var g; fun f(a) { return a + g } x := f(1)", "the `g` that is declared at 1:5");
    refuses("def f(a):\n  b = a\n  return b\nx = f(1)", "indented as part of");
    refuses("fun f(a) requires a > 0 { return a } x := f(1)", "only the program");
}

#[test]
fn a_variable_that_is_always_zero_gets_a_warning() {
    for (text, words) in [
        ("fun f(a) { return a + k } k := 2; x := f(1)", "`k` is local to `f`"),
        ("fun fact(n) { return fatc(n) } x := fact(1)", "did you mean `fact`?"),
        ("fun main() { return 1 } x := 1", "`main` is never called"),
    ] {
        let (_, warnings) = imp::parse_with_warnings(text).unwrap();
        assert!(matches!(&warnings[..], [one] if one.message().contains(words)), "{warnings:?}");
    }
}

#[test]
fn renaming_leaves_a_procedure_its_own_variables() {
    let program = parsed("proc p() { x++ } proc f(x) { return x + y } x := f(x); return x");
    assert_eq!(Vec::from_iter(program.free_variables()), ["result".into(), "x".into()]);
    assert_eq!(
        program.rename([("x", "y"), ("y", "z")]),
        parsed("proc p() { y++ } proc f(x) { return x + y } y := f(y); return y")
    );
}

#[test]
fn random_programs_and_their_shrinkings_parse_back() {
    use Feature::*;
    let features = [Procedures, Output, Input, Choice, Concurrency, Channels, Annotations];
    let words = ["x", "y", "proc", "call", "return", "is", "fun", "void", "def", "main", "result"];
    for seed in 0..600 {
        let word = |k: usize| words[(seed + k * (1 + seed / words.len() % 3)) % words.len()];
        let generator =
            features[..1 + seed % 7].iter().copied().fold(Generator::new(), Generator::with);
        let generator = generator.variables([0, 1, 2].map(word));
        let program = generator.command(&mut Gen::from_size_and_seed(5 + seed % 20, seed as u64));
        for text in [program.to_string(), program.printed().indented().to_string()] {
            assert_eq!(imp::parse(&text).as_ref(), Ok(&program), "{text}");
        }
        for smaller in program.shrink().step_by(7).take(if seed % 20 == 0 { 20 } else { 0 }) {
            assert!(imp::parse(&smaller.to_string()).is_ok(), "{smaller}");
        }
    }
}

#[test]
fn the_limits_on_nesting_and_size_hold_for_calls() {
    let f = "fun f(a) { return a }";
    let nested = |depth| format!("{f} x := {}1{}", "f(".repeat(depth), ")".repeat(depth));
    let listed = |count| format!("{f} A := [{}1]", "f(1), ".repeat(count));
    let exits =
        |count| format!("fun f(a) {{ {} }} x := f(1)", "if a = 0 then return 1; ".repeat(count));
    for text in [nested(500), listed(500), exits(5_000)] {
        assert!(imp::meaning(&parsed(&text)).is_ok());
    }
    refuses(&format!("{f} {}", "x := f(1) + f(2);".repeat(50_001)), "too large");
    for text in [nested(3_000), nested(50_000), listed(3_000), "proc p() { ".repeat(50_000)] {
        assert_eq!(imp::parse(&text).unwrap_err().problem(), &Problem::TooDeep);
    }
}

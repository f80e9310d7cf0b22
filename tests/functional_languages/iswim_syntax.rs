//! Reading and printing Iswim.

use kleene::iswim::{self, Exp, Expression, Unary};
use kleene::kernel::Input;
use kleene::syntax::Problem;

use super::samples;

#[track_caller]
fn check(text: &str, grouped: &str) {
    let program = iswim::parse(text).unwrap();
    assert_eq!(program, iswim::parse(grouped).unwrap());
    assert_eq!(iswim::parse(&program.to_string()).unwrap(), program);
}

#[test]
fn operators_follow_the_precedence_list() {
    check("f x.0.1 y", "(f ((x.0).1)) y");
    check("a × f b + c ÷ d rem e − g", "((a × (f b)) + ((c ÷ d) rem e)) − g");
    check("−a × b + c", "(−(a × b)) + c");
    check("¬a < b ∧ c ∨ d ⇒ e ⇒ f ⇔ g", "(((((¬(a < b)) ∧ c) ∨ d) ⇒ e) ⇒ f) ⇔ g");
    check("a := b := c ⇔ d :: e :: f; g; h", "((a := (b := ((c ⇔ d) :: (e :: f)))); g); h");
    check("!a := b + 1; c", "(!(a := (b + 1))); c");
    check("a + b =ref c", "(a + b) =ref c");
}

#[test]
fn word_operators_share_the_level_of_application() {
    check("val r x", "(val r) x");
    check("val r.0 + 1", "(val (r.0)) + 1");
    check("throw k a b", "(throw k a) b");
    check("@1 f x", "(@1 f) x");
    check("f mkref val r x", "f (mkref (val r)) x");
}

#[test]
fn a_minus_after_an_operator_takes_only_the_next_operand() {
    check("a ÷ −b ÷ c", "(a ÷ (−b)) ÷ c");
    check("a --b", "a − (−b)");
    check("f −1", "f − 1");
}

#[test]
fn a_body_ends_at_a_semicolon_or_a_comma_but_not_at_an_assignment() {
    for opener in [
        "λx.",
        "let x ≡ 1 in",
        "letrec x ≡ 1 in",
        "newvar x := 1 in",
        "while x do",
        "if x then y else",
        "handle x with y in",
        "rec",
    ] {
        check(&format!("{opener} a := b; c"), &format!("({opener} (a := b)); c"));
        check(&format!("⟨1 + {opener} a, c⟩"), &format!("⟨1 + ({opener} a), c⟩"));
    }
    check("if a then b; c else d", "if a then (b; c) else d");
    check("let x ≡ a; b in c", "let x ≡ (a; b) in c");
    check("callcc λk. r := λx. k x", "callcc (λk. (r := (λx. k x)))");
}

#[test]
fn ascii_spells_every_symbol() {
    check(
        r"let <|a, <||>|> = \x y. x * y / 2 % 3 - 1 in a",
        "let ⟨a, ⟨⟩⟩ ≡ λx. λy. x × y ÷ 2 rem 3 − 1 in a",
    );
    check("not a <= b and c >= d or e != f => g == h <=> i", "¬a ≤ b ∧ c ≥ d ∨ e ≠ f ⇒ g = h ⇔ i");
    check(r"~a && b || c /\ d \/ e", "¬a ∧ b ∨ c ∧ d ∨ e");
    check("-- note\r\n(a; # note\r\n b;) /* note */; // note", "a; b");
    check("a =refs", "a = refs");
    check("iffy nothing' x₁", "(iffy nothing′) x₁");
}

#[test]
fn bad_or_doubtful_text_is_refused_with_its_place() {
    for (text, message) in [
        ("", "1:1: expected an expression, found the end of the text"),
        ("a < b < c", "1:7: relations do not chain"),
        ("1.5", "1:1: numbers are integers"),
        ("1e9", "1:1: expected a number, found `1e9`"),
        ("t.i", "1:3: expected a number, found `i`"),
        ("<1, 2>", "1:1: expected an expression, found `<` (a tuple is"),
        ("⟨1, 2", "1:1: this `⟨` is never closed"),
        ("if a then b", "1:12: expected `else`"),
        ("let f x = 1 in f", "1:7: expected `≡` or `=`, found `x`"),
        ("λval. 1", "1:2: expected a name, found `val` (this word is reserved)"),
        ("a and !b", "1:7: `!` writes"),
        ("5 -- 3", "1:3: this could mean a comment, or two minus signs"),
        ("let x = 1; y = 2 in x", "1:12: this could mean another definition, or a comparison"),
        ("listcase a of (b)", "1:15: `listcase` has two branches"),
        ("@99999999999 a", "1:2: a tag must be below"),
    ] {
        let error = iswim::parse(text).unwrap_err().to_string();
        assert!(error.starts_with(message), "{text}: {error}");
    }
}

#[test]
fn a_body_that_ends_sooner_than_it_seems_is_warned_of() {
    let lines = |text| -> Vec<_> {
        iswim::parse_with_warnings(text).unwrap().1.iter().map(|w| w.span().line()).collect()
    };
    assert_eq!(lines("while a do\n  b;\n  c"), [3]);
    assert_eq!(lines("newvar r := 0 in r := 1; val r"), [1]);
    assert_eq!(lines("while a do\n  b;\nc"), [0; 0]);
    assert_eq!(lines("while a do (\n  b;\n  c)"), [0; 0]);
    assert_eq!(lines("λr. (let r ≡ 1 in r; r)"), [0; 0]);
}

#[test]
fn random_programs_print_as_text_that_reads_back() {
    for program in samples::<Expression>(500) {
        assert_eq!(iswim::parse(&program.to_string()).unwrap(), program);
    }
}

#[test]
fn length_is_not_nesting() {
    let run = |text: String| {
        iswim::meaning(&iswim::parse(&text).unwrap()).unwrap().at(&Input::new()).to_string()
    };
    assert_eq!(run(["1"; 10_000].join(" + ")), "10000");
    assert_eq!(run(format!("newvar r := 0 in ({})", "r := val r + 1;".repeat(10_000))), "10000");
    assert_eq!(run(format!("{}nil", "1 :: ".repeat(10_000))).len(), 30_000);
}

#[test]
fn nesting_works_up_to_the_limit_and_is_refused_past_it() {
    let forms = [
        ("(1 + ", ")"),
        ("⟨", "⟩"),
        ("λx. ", ""),
        ("− ", ""),
        ("mkref ", ""),
        ("let x ≡ 1 in ", ""),
    ];
    for (opener, closer) in forms {
        let nested = |n| iswim::parse(&format!("{}1{}", opener.repeat(n), closer.repeat(n)));
        let outcome = iswim::meaning(&nested(2_000).unwrap()).unwrap().at(&Input::new());
        assert!(outcome.value().is_some(), "{opener}");
        assert_eq!(nested(5_000).unwrap_err().problem(), &Problem::TooDeep);
    }
    let negate = |e, _| Expression::new(Exp::Unary(Unary::Negate, e));
    let built = (0..50_000).fold(iswim::parse("1").unwrap(), negate);
    assert_eq!(iswim::meaning(&built).unwrap_err().problem(), &Problem::TooDeep);
}

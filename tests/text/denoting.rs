//! Meanings written out as formulas.

use kleene::imp::build::assign;
use kleene::imp::{self, Notation};

use super::parsed;

#[track_caller]
fn denotes(program: &str, lines: &[&str]) {
    let text = imp::denote(&parsed(program), Notation::Text).unwrap();
    assert_eq!(Vec::from_iter(text.lines().map(str::trim)), lines);
}

#[test]
fn a_sequence_is_a_composition_with_the_last_command_first() {
    denotes(
        "x := 1; y := -x * (2 - z)",
        &["⟦c⟧ = (λσ. [σ | y: (−σ x) × (2 − σ z)])⊥ ∘ (λσ. [σ | x: 1])"],
    );
}

#[test]
fn a_loop_is_the_fixed_point_of_a_named_functional() {
    denotes(
        "repeat w := 0 until A(w) = 1",
        &["⟦c⟧ = fix F₁", "where", "F₁ w' σ = (λσ. if σ A (σ w) = 1 then σ else w' σ)⊥ [σ | w: 0]"],
    );
}

#[test]
fn a_declaration_restores_the_outer_value() {
    denotes("newvar t := x in skip", &["⟦c⟧ = λσ. (λσ′. [σ′ | t: σ t])† ((λσ. σ) [σ | t: σ x])"]);
}

#[test]
fn the_domain_is_the_simplest_that_has_the_constructs() {
    denotes("catch l in fail l with skip", &["⟦c⟧ = λσ. catch l (λσ. σ) (⟨abort, l, σ⟩)"]);
    denotes("?x; !x", &["⟦c⟧ = (λσ. ι_out ⟨σ x, ι_term σ⟩)∗ ∘ (λσ. ι_in (λk. ι_term [σ | x: k]))"]);
    denotes(
        "if true -> skip [] false -> fail fi",
        &[
            "⟦c⟧ = λσ. if true ∨ false then (if true then {σ} else {}) ∪ (if false then {⟨abort, σ⟩} else {}) else {⟨abort, σ⟩}",
        ],
    );
}

#[test]
fn what_is_no_function_on_states_is_refused_at_its_place() {
    for (text, place) in [("skip; (skip par skip)", "1:8"), ("!1; do true -> skip od", "1:5")] {
        let error = imp::denote(&parsed(text), Notation::Text).unwrap_err();
        assert_eq!(error.span().unwrap().to_string(), place);
    }
}

#[test]
fn the_formulas_grow_linearly() {
    let length = |depth| {
        let text = "while x > 0 do if x > 1 then x-- else repeat for i := 1 to 2 do ".repeat(depth);
        let program = parsed(&(text + "skip" + &" until true".repeat(depth)));
        imp::denote(&program, Notation::Text).unwrap().len()
    };
    assert!(length(400) < 5 * length(100));
}

#[test]
fn a_name_stays_text_in_latex() {
    let latex = imp::denote(&assign(r"a_1%\end{x}", 1), Notation::Latex).unwrap();
    assert!(latex.contains(r"\textsf{a\_1\%\textbackslash{}end\{x\}}"), "{latex}");
    let program =
        parsed("do x ≠ 0 ∧ ¬(∀i in 0 to 1. i ≤ x ÷ 2) → newvar y := 1 in A(-1) := 0; fail od");
    assert!(imp::denote(&program, Notation::Latex).unwrap().is_ascii());
}

#[test]
fn names_in_any_script_are_ascii_in_latex() {
    let latex = imp::denote(&parsed("α₁ := été' + ж"), Notation::Latex).unwrap();
    for name in [r"{$\alpha$\textsubscript{1}}", r"{\'{e}t\'{e}$'$}", "{[U+0436]}"] {
        assert!(latex.is_ascii() && latex.contains(name), "{latex}");
    }
}

#[test]
fn a_very_long_expression_is_named_so_that_depth_does_not_copy_it() {
    let long = "n".repeat(5_000);
    let program = kleene::imp::parse(&format!("x := 2 * (1 + {long})")).unwrap();
    assert_eq!(
        kleene::imp::denote(&program, kleene::imp::Notation::Text).unwrap(),
        format!("⟦c⟧ = λσ. [σ | x: 2 × (1 + e₁ σ)]\nwhere\n  e₁ = λσ. σ {long}\n")
    );
}

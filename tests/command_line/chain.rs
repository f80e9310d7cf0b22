//! `kleene chain`.

use serde_json::Value;

use super::{FACTORIAL, kleene, prints, refuses, says};

/// A row of outcomes, each as the first letter of its kind.
fn initials(row: &Value) -> String {
    row.as_array().unwrap().iter().map(|cell| &cell["outcome"].as_str().unwrap()[..1]).collect()
}

fn rows(line: &str) -> Vec<String> {
    let chain = kleene(&format!("chain --json {line}")).json();
    chain["approximants"]
        .as_array()
        .unwrap()
        .iter()
        .chain([&chain["limit"]])
        .map(initials)
        .collect()
}

#[test]
fn a_loop_of_k_turns_is_defined_from_the_approximant_after_k() {
    let found = rows("-e 'while x != 0 do x := x - 2' x=-1..4 --steps 3");
    assert_eq!(found, ["uuuuuu", "uvuuuu", "uvuvuu", "uvuvuv", "dvdvdv"]);
}

#[test]
fn the_last_range_varies_fastest() {
    let found = rows("-e 'while x > y do x := x - 1' x=0..1 y=-1..1 --steps 1");
    assert_eq!(found, ["uuuuuu", "uvvuuv", "vvvvvv"]);
}

#[test]
fn a_recursive_definition_has_a_chain_too() {
    let program = "(fl (n) (f n) (define f (lambda (k) (if (< k 1) 1 (* k (f (- k 1)))))))";
    let found = rows(&format!("--lang fl -e '{program}' -1..2"));
    assert_eq!(found, ["uuuu", "vvuu", "vvvu", "vvvv", "vvvv"]);
}

#[test]
fn the_table_shows_the_result_and_stops_at_the_limit() {
    let expected = "\
the final y, in each approximant

  x =    1  2
  F⁰⊥    ·  ·
  F¹⊥    ·  ·
  F²⊥    1  ·
  F³⊥    1  2
  limit  1  2

  ·  ⊥ so far";
    prints(&format!("chain -e '{FACTORIAL}' x=1..2"), 0, expected);
    says(&format!("chain -e '{FACTORIAL}' x=1..2 --observe x,y"), 0, "limit  0,1  0,2");
    says(&format!("chain -e '{FACTORIAL}' x=1..2 --steps 2"), 0, "try: --steps 4");
}

#[test]
fn output_grows_along_the_chain() {
    says("chain -e 'while true do (!x; x := x + 1)' --steps 2 --fuel 1e5", 0, "!0 !1 ·");
}

#[test]
fn a_limit_out_of_reach_is_not_called_bottom() {
    let printed = kleene(&format!("chain -e '{FACTORIAL}' x=9999 --steps 1 --fuel 1e4")).out;
    assert!(printed.contains("limit  ?") && !printed.contains("proved"), "{printed}");
}

#[test]
fn bad_ranges_are_refused() {
    refuses("chain -e 'y := x' x=3..1", "the range is empty");
    refuses("chain -e 'y := x' x=1..b", "`b` is not an integer");
    refuses("chain -e 'y := x' x=0..99999999999999999999", "at most");
    refuses("chain -e 'y := x' x=0..9 --steps 1e18", "the limit is");
    refuses("chain -e 'y := x + z' x=0..1 y=0..1 z=0..1 --svg -", "one range or two");
    refuses("chain -e 'y := x' x=0..1 --svg src", "cannot write src");
}

#[test]
fn a_programs_text_stays_text_in_a_drawing() {
    let drawing = kleene("chain -e 'while x < y do x++ // <b>&\x07' x=0..1 y=0..1 --svg -").out;
    assert!(drawing.contains("x &#60; y do x++ // &#60;b&#62;&#38;\\u{7}"), "{drawing}");
}

#[test]
fn the_drawing_in_the_manual_is_current() {
    let line = "chain examples/programs/halve.imp x=-2..8 --svg -";
    let kept = include_str!("../../notes/chain.svg");
    assert!(kleene(line).out == kept, "run `kleene {line} > notes/chain.svg`");
}

//! The reader of s-expressions, and the grammars of PostFix and EL.

use kleene::syntax::{Problem, decode};
use kleene::{el, postfix};
use quickcheck::Arbitrary;

use super::random;

#[track_caller]
fn reads(text: &str, expected: &str) {
    assert_eq!(postfix::parse_commands(text).unwrap().to_string(), expected);
}

#[track_caller]
fn refuses(text: &str, expected: &str) {
    let error = match text {
        _ if text.starts_with("(el") => el::parse(text).unwrap_err(),
        _ if text.starts_with("(postfix") => postfix::parse(text).unwrap_err(),
        _ => postfix::parse_commands(text).unwrap_err(),
    };
    assert!(error.to_string().starts_with(expected), "{error}");
}

#[test]
fn the_three_kinds_of_bracket_are_alike_but_must_pair_up() {
    reads("{1[2(3)]}()", "(1 (2 (3))) ()");
    refuses("(1\n [2)", "2:4: expected `]` to close the `[` at 2:2, found `)`");
    refuses("1 (2 (3)", "1:3: this `(` is never closed");
    refuses("(1))", "1:4: expected a number, a name or a list, found `)`");
}

#[test]
fn comments_are_left_out() {
    reads("#lang racket\n1 ; (2\r3;4", "1 3");
    reads("1 #| 2 #| ) |# 3 |# add#|4|#5", "1 add 5");
    reads("1 #;(2\n3) 4 (5 #; #; 6 7)", "1 4 (5)");
    reads("; nothing", "");
    refuses("1 #| #| |#", "1:3: this `#|` is never closed");
    refuses("(1 #;)", "1:6: expected a number, a name or a list, found `)`");
}

#[test]
fn text_is_read_as_people_type_and_save_it() {
    reads("\u{feff}−3\u{a0}+4\t007 ADD Swap\u{1a}", "-3 4 7 add swap");
    let utf16: Vec<u8> = "\u{feff}1\r\n–2 ; é".encode_utf16().flat_map(u16::to_le_bytes).collect();
    reads(&decode(&utf16).unwrap(), "1 -2");
    assert_eq!(
        el::parse("[EL 0 (If TRUE (− 1 2) 3)]").unwrap().to_string(),
        "(el 0 (if true (- 1 2) 3))"
    );
}

#[test]
fn what_is_nearly_an_integer_is_refused_and_not_misread() {
    refuses("1.5", "1:1: `1.5` is not an integer");
    refuses("1/2", "1:1: `1/2` is not an integer");
    refuses("--1", "1:1: `--1` is not an integer");
    refuses("1,000", "1:2: expected a number, a name or a list, found `,`");
    refuses("2add", "1:1: expected a command, found `2add`");
    refuses("'1", "1:1: expected a command, found `quote`");
    refuses("1 \u{7}", "1:3: expected a number, a name or a list, found `\\u{7}`");
}

#[test]
fn a_wrong_word_comes_with_the_likely_one() {
    refuses("1 2 swpa", "1:5: expected a command, found `swpa` (did you mean `swap`?)");
    refuses("1 2 %", "1:5: expected a command, found `%` (did you mean `rem`?)");
    refuses("(postfx 0)", "1:2: expected a command, found `postfx` (did you mean `postfix`?)");
}

#[test]
fn a_program_declares_a_natural_number_of_arguments_and_stands_alone() {
    refuses("(postfix)", "1:1: expected `(postfix N commands…)`");
    refuses("(postfix add)", "1:10: expected the number of arguments");
    refuses("(el -1 0)", "1:5: expected the number of arguments");
    refuses("(postfix 99999999999999999999)", "1:10: expected the number of arguments");
    refuses("(postfix 0 1) 2", "1:15: expected the end of the text, found `2`");
}

#[test]
fn el_has_sorts_and_each_head_its_own_grammar() {
    refuses("(el 0 (+ true 1))", "1:10: expected a numerical expression, found `true`");
    refuses("(el 0 (if 1 2 3))", "1:11: expected a boolean expression, found `1`");
    refuses("(el 0 (+ 1 2 3))", "1:7: expected `(+ NE NE)`");
    refuses("(el 1 (arg (arg 1)))", "1:12: expected a numeral");
    refuses("(elmm (arg 1))", "1:7: `elmm` has no `arg` (write `(elm N …)`)");
    refuses("(elm 0 (+ 1 (if true 1 2)))", "1:13: `elm` has no `if`");
}

#[test]
fn nesting_past_the_limit_is_refused_in_every_form() {
    for opener in ["(", "'", "#;", "#;("] {
        let error = postfix::parse_commands(&opener.repeat(100_000)).unwrap_err();
        assert_eq!(*error.problem(), Problem::TooDeep);
    }
}

#[test]
fn a_tree_has_the_places_of_its_text() {
    let text = "; é\n 1 [dup\n mul]";
    let span = postfix::parse_commands(text).unwrap()[1].span().unwrap();
    assert_eq!((span.to_string().as_str(), &text[span.range()]), ("2:4", "[dup\n mul]"));
}

#[test]
fn what_is_printed_parses_to_the_same_tree_and_so_does_what_it_shrinks_to() {
    for program in random::<postfix::Program>(300) {
        for program in program.shrink().step_by(20).chain([program]) {
            assert_eq!(postfix::parse(&program.to_string()), Ok(program));
        }
    }
    for program in random::<el::Program>(300) {
        for program in program.shrink().step_by(20).chain([program]) {
            assert_eq!(el::parse(&program.to_string()), Ok(program));
        }
    }
}

#[test]
fn a_program_shrinks_to_others_that_are_no_larger() {
    for p in random::<postfix::Program>(40) {
        assert!(p.shrink().all(|q| q != p && q.size() <= p.size()), "{p}");
    }
    for p in random::<el::Program>(40) {
        assert!(p.shrink().all(|q| q != p && q.size() <= p.size()), "{p}");
    }
}

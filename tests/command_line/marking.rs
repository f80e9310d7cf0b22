//! `kleene equiv` with several candidates.

use super::{folder, kleene_in};

const CLASS: [(&str, &str); 6] = [
    ("reference.imp", "y := 2 * x"),
    ("right.imp", "y := x + x"),
    ("wrong.imp", "y := x * x"),
    ("broken.imp", "y := x +"),
    ("endless.imp", "t := 7; while t != 1 do if t rem 2 = 0 then t := t / 2 else t := 5 * t + 1"),
    ("stuck.imp", "while true do skip"),
];

#[test]
fn each_file_has_its_own_line_whatever_the_others_do() {
    let line = "equiv reference.imp right.imp broken.imp missing.imp stuck.imp wrong.imp --json";
    let printed = kleene_in(&folder(&CLASS), line);
    let lines = printed.json_lines();
    let marks: Vec<_> =
        lines.iter().map(|line| format!("{} {}", line["file"], line["verdict"])).collect();
    let expected = [
        r#""right.imp" "agree""#,
        r#""broken.imp" "refused""#,
        r#""missing.imp" "refused""#,
        r#""stuck.imp" "differ""#,
        r#""wrong.imp" "differ""#,
    ];
    assert_eq!((printed.code, marks), (1, expected.map(String::from).to_vec()));
    assert_eq!(lines[1]["error"]["line"], 1);
}

#[test]
fn a_file_that_is_not_proved_endless_is_never_marked_wrong_or_right() {
    let line =
        "equiv reference.imp right.imp endless.imp wrong.imp stuck.imp --observe y --fuel 1e4";
    let printed = kleene_in(&folder(&CLASS), line);
    assert!(printed.out.contains("endless.imp  inconclusive  the fuel ran out"), "{printed:?}");
    assert!(
        printed.out.contains(
            "4 candidates: 1 agree (1 proved, 0 only sampled), 2 differ, 1 inconclusive\ntry: "
        ),
        "{printed:?}"
    );
}

#[test]
fn a_line_says_what_a_candidate_gives_and_what_it_should() {
    let printed = kleene_in(&folder(&CLASS), "equiv reference.imp right.imp wrong.imp");
    assert!(printed.out.contains("wrong.imp  differ  at x = 1: y = 1, not y = 2"), "{printed:?}");
}

#[test]
fn a_reference_that_does_not_parse_stops_the_marking() {
    let printed = kleene_in(&folder(&CLASS), "equiv broken.imp right.imp wrong.imp");
    assert!(printed.code == 2 && printed.out.is_empty() && printed.err.contains("broken.imp:1:"));
}

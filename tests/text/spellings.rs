//! Each accepted spelling, and its one reading.

use kleene::imp;

use super::parsed;

/// `text` reads as the program that prints as `canonical`.
#[track_caller]
fn reads(text: &str, canonical: &str) {
    assert_eq!(parsed(text).to_string(), canonical, "{text}");
    assert_eq!(parsed(text), parsed(canonical), "{text}");
}

/// The places of the warnings.
#[track_caller]
fn warns(text: &str, places: &[&str]) {
    let (_, warnings) = imp::parse_with_warnings(text).unwrap();
    assert_eq!(Vec::from_iter(warnings.iter().map(|one| one.span().to_string())), places, "{text}");
}

#[test]
fn every_operator_has_all_its_spellings() {
    let operators = ["* × ·", "/ ÷", "rem %", "- − –"];
    let relations = ["= ==", "!= ≠ <>", "<= ≤", ">= ≥"];
    let connectives = ["and ∧ &&", "or ∨ ||", "=> ⇒", "<=> ⇔"];
    let places: [(&str, &[&str]); 8] = [
        ("x := a @ b", &operators),
        ("while a @ b do skip", &relations),
        ("while true @ false do skip", &connectives),
        ("while @ true do skip", &["not ¬ ! ~"]),
        ("do true @ skip od", &["-> →"]),
        ("if true -> skip @ true -> fail fi", &["[] □"]),
        ("h ? x @ skip", &["|> ▷"]),
        ("skip @ fail", &["par ∥"]),
    ];
    for (context, groups) in places {
        for spellings in groups.iter().map(|group| Vec::from_iter(group.split(' '))) {
            let canonical = context.replace('@', spellings[0]);
            spellings.iter().for_each(|one| reads(&context.replace('@', one), &canonical));
        }
    }
}

#[test]
fn operators_bind_as_in_the_book_but_for_unary_minus() {
    reads("x := (a - b) - (c * d) / e", "x := a - b - c * d / e");
    reads("x := a - (b - c)", "x := a - (b - c)");
    reads("x := (-a) / (-7)", "x := -a / -7");
    reads("while not a = 0 and b < 1 do skip", "while not (a = 0) and b < 1 do skip");
    reads("while true or (true and false) do skip", "while true or true and false do skip");
    reads("while true => true => false do skip", "while (true => true) => false do skip");
    reads("while ((a + 1)) * 2 < (b) do skip", "while (a + 1) * 2 < b do skip");
    reads(
        "while true and ∀i in 0 to n. A(i) = 0 or false do skip",
        "while true and (forall i in 0 to n. A(i) = 0 or false) do skip",
    );
}

#[test]
fn assignments_have_short_forms() {
    reads(
        "x = 1; x += 2; x -= y - 1; x *= y + 1",
        "x := 1; x := x + 2; x := x - (y - 1); x := x * (y + 1)",
    );
    reads("x++; y--; A[i]++", "x := x + 1; y := y - 1; A(i) := A(i) + 1");
    reads("x=-1; y:=2--3; z:=x--y", "x := -1; y := 2 - -3; z := x - -y");
    reads("x,y = y,x", "x, y := y, x");
    reads("A[B[0]] = A (1)", "A(B(0)) := A(1)");
    reads("newarray A[1 to n] = 0 in skip", "newarray A(1 to n) := 0 in skip");
}

#[test]
fn any_brackets_group_and_may_be_empty() {
    reads("{a := 1; b := 2;}; begin c := 3; end; ();", "(a := 1; b := 2); c := 3; skip");
    reads("while true do {}; begin end;; skip", "while true do skip; skip; skip");
}

#[test]
fn an_open_body_is_one_command() {
    for head in ["while true do", "for i := 1 to 2 do", "newvar x := 1 in", "crit", "channel h in"]
    {
        reads(&format!("({head} !1); !2").replace('!', "x := "), &format!("{head} x := 1; x := 2"));
    }
    reads("(if true then !1 else !2); !3", "if true then !1 else !2; !3");
    reads("(catchin !1; !2 with !3); !4", "catchin (!1; !2) with !3; !4");
    reads("(await true then skip); !1", "await true then skip; !1");
    reads("if true then !1; !2", "if true then !1 else skip; !2");
    reads(
        "if true then !1; if false then !2 else !3",
        "if true then !1 else skip; if false then !2 else !3",
    );
}

#[test]
fn a_closed_body_runs_to_its_closer() {
    for closer in ["end", "od", "done", "END", "OD"] {
        reads(&format!("while true do !1; !2 {closer}; !3"), "while true do (!1; !2); !3");
        reads(&format!("for i = 1 to 2 do !1; !2; {closer}"), "for i := 1 to 2 do (!1; !2)");
    }
    for closer in ["end", "fi", "FI"] {
        reads(
            &format!("IF true THEN !1; !2 ELSE SKIP; !4 {closer}"),
            "if true then (!1; !2) else (skip; !4)",
        );
        reads(&format!("if true then !1; !2 {closer}\n!3"), "if true then (!1; !2) else skip; !3");
    }
    reads("if true then !1; !2 else !3; !4", "if true then (!1; !2) else !3; !4");
    reads(
        "while true do if false then !1; !2 od",
        "while true do (if false then !1 else skip; !2)",
    );
    reads("while true do while false do !1 end", "while true do while false do !1");
    reads("WHILE true DO END", "while true do skip");
    reads("repeat !1; !2 until true; !3", "repeat (!1; !2) until true; !3");
}

#[test]
fn a_block_keeps_the_closer_that_it_needs() {
    reads("begin while true do !1; !2 end", "while true do !1; !2");
    reads("begin while true do !1; !2 end end", "while true do (!1; !2)");
    reads(
        "while true do begin if false then !1; !2 end; if false then !3; !4 fi",
        "while true do (if false then !1 else skip; !2); if false then (!3; !4) else skip",
    );
    reads("do true -> while false do !1; !2 od", "do true -> while false do !1; !2 od");
    reads("do true -> while false do !1; !2 od od", "do true -> while false do (!1; !2) od");
    reads("if true -> if false then !1; !2 fi", "if true -> if false then !1 else skip; !2 fi");
}

#[test]
fn the_style_of_c_is_read_as_c_reads_it() {
    reads("int x, y = 2; while (x < y) { x++; } !x", "y := 2; while x < y do x := x + 1; !x");
    reads(
        "if (x > 0) !1; else if (x < 0) { !2; } else !3;",
        "if x > 0 then !1 else if x < 0 then !2 else !3",
    );
    reads("if (x > 0) if (y > 0) !1; else !2;", "if x > 0 then if y > 0 then !1 else !2 else skip");
    reads("while (x > 0) && (y > 0) { }", "while x > 0 and y > 0 do skip");
    reads("while x > 0 { int t = x; } { int t; }", "while x > 0 do t := x; skip");
}

#[test]
fn guarded_bodies_cross_semicolons_and_par_binds_loosest() {
    reads("(a := 1; b := 2) par (c := 3)", "a := 1; b := 2 par c := 3");
    reads("(while true do skip) ∥ skip", "while true do skip par skip");
    reads("do x>0->(!1;!2)[]x<0->!3;od", "do x > 0 -> !1; !2 [] x < 0 -> !3 od");
    reads("(a?x ▷ (!1; !2) □ b!x ▷ !3) ∥ a!-1", "a ? x |> !1; !2 [] b ! x |> !3 par a ! -1");
    reads("if true -> a?x ▷ !1 □ x != 0 -> !2 fi", "if true -> (a ? x |> !1) [] x != 0 -> !2 fi");
    reads("while !(x=0) do !x+1; ?y; fail l", "while not (x = 0) do !x + 1; ?y; fail l");
}

#[test]
fn other_words_are_variables() {
    reads("TRUE := IN + To; int := lower + upper(A)", "TRUE := IN + To; int := lower + upper(A)");
    reads("done := 0; while 0 = done do done = 1", "done := 0; while 0 = done do done := 1");
    reads("счёт_1' := 数 + x₀·x’", "счёт_1' := 数 + x₀ * x'");
    reads("e\u{301} := 1", "é := 1");
}

#[test]
fn comments_and_blanks_of_every_kind_separate_tokens() {
    reads(
        "\u{feff}x/* ; */:=\u{a0}1; # one\r\ny := 2; // two\rz := 3\u{2028}",
        "x := 1; y := 2; z := 3",
    );
}

#[test]
fn a_command_indented_as_part_of_an_ended_body_gets_a_warning() {
    warns("while x > 0 do\n  x--;\n  y++", &["3:3"]);
    warns("while (x > 0)\n\tx--;\n        y++;", &["3:9"]);
    warns("while x > 0 do x--;\n    y++", &["2:5"]);
    warns("if x > 0 then\n  skip\nelse\n  x--;\n  y++", &["5:3"]);
    warns("newvar t := x in\n  x := y;\n  y := t", &["3:3"]);
    warns("while x > 0 do\n  x--;\ny++", &[]);
    warns("while x > 0 do\n  x--;\n  y++\nend", &[]);
    warns("(while x > 0 do\n   x--;\n y++)", &[]);
}

#[test]
fn what_another_language_would_read_otherwise_gets_a_warning() {
    warns("x := 1;\ny := (x + 1) // 2\n", &["2:12"]);
    warns("y := abs(x) + abs(z)", &["1:6"]);
    warns("y := x // 2 cases follow", &[]);
}

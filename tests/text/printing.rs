//! Printing, then parsing, gives the same tree.

use kleene::imp::build::{assign, int, skip, var};
use kleene::imp::{self, Comm, Command, Feature, Generator};
use quickcheck::Gen;

use super::parsed;

fn round_trips(program: &Command) {
    let plain = program.printed();
    for style in [plain, plain.in_symbols(), plain.indented(), plain.in_symbols().indented()] {
        let text = style.to_string();
        assert_eq!(imp::parse_with_warnings(&text), Ok((program.clone(), vec![])), "{text}");
    }
}

#[test]
fn random_programs_parse_back_in_every_style_without_warnings() {
    use Feature::*;
    let features = [Output, Input, Choice, Concurrency, Channels, Annotations];
    let generator = features.into_iter().fold(Generator::new(), Generator::with);
    for seed in 0..800 {
        round_trips(&generator.command(&mut Gen::from_size_and_seed(5 + seed as usize % 90, seed)));
    }
}

#[test]
fn signs_and_nested_lists_keep_their_shape() {
    for e in [int(-7), -int(7), -int(-7), -int(0), -(-var("x")), int(-1) - -2, -(int(2) * 3)] {
        round_trips(&assign("x", e));
    }
    let (two, both) = (parsed("!1; !2"), parsed("!1 par !2"));
    round_trips(&Comm::Sequence(vec![two.clone(), both.clone(), two.clone()]).into());
    round_trips(&Comm::Parallel(vec![both.clone(), two, both]).into());
    round_trips(&parsed("a?x ▷ (b?y ▷ skip □ c!1 ▷ skip) □ d?z ▷ (skip ∥ skip); (e?x ▷ fail)"));
}

#[test]
fn a_list_too_short_to_spell_prints_as_its_meaning() {
    assert_eq!(Comm::Sequence(vec![]).to_string(), "skip");
    assert_eq!(Comm::Parallel(vec![skip()]).to_string(), "skip");
    assert_eq!(Comm::Alternative(vec![]).to_string(), "if false -> skip fi");
}

#[test]
fn the_indented_layout_has_a_command_a_line() {
    let program = parsed(
        "while x ≤ 9 do (if x = 1 then !1 else if x = 2 then (!2; !3); do true → skip □ false → fail od)",
    );
    let lines = [
        "while x <= 9 do (",
        "  if x = 1 then",
        "    !1",
        "  else if x = 2 then (",
        "    !2;",
        "    !3",
        "  ) else",
        "    skip;",
        "  do true ->",
        "    skip",
        "  [] false ->",
        "    fail",
        "  od",
        ")",
    ];
    assert_eq!(program.printed().indented().to_string(), lines.join("\n"));
}

#[test]
fn a_width_pads_the_whole_text() {
    assert_eq!(format!("{:>9}|", parsed("x := -1")), "  x := -1|");
}

#[test]
fn every_node_knows_its_text() {
    let text = "x := 1;\nwhile (x) < 9 do y += 2 * x od";
    let program = parsed(text);
    let Comm::Sequence(commands) = program.form() else { panic!("{program}") };
    let Comm::While(test, body) = commands[1].form() else { panic!("{program}") };
    let spans = [program.span(), commands[1].span(), test.span(), body.span()];
    let expected = [text, "while (x) < 9 do y += 2 * x od", "(x) < 9", "y += 2 * x"];
    assert_eq!(spans.map(|span| &text[span.unwrap().range()]), expected);
}

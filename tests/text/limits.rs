//! Long and deep programs, as text and as trees, on a small stack.

use kleene::imp::build::{assign, int, seq, skip, truth, var, while_do};
use kleene::imp::{self, Comm, Notation};
use kleene::syntax::Problem;

use super::parsed;

fn on_a_small_stack(test: impl FnOnce() + Send + 'static) {
    std::thread::Builder::new().stack_size(2 << 20).spawn(test).unwrap().join().unwrap();
}

/// Each way to nest, `depth` times.
fn nestings(depth: usize) -> Vec<String> {
    let ways = [
        ["", "(", "skip", ")", ""],
        ["", "begin skip; ", "skip", " end", ""],
        ["", "while x > 0 do ", "skip", "", ""],
        ["", "while x > 0 do skip; ", "skip", " od", ""],
        ["", "if x > 0 then skip else ", "skip", "", ""],
        ["", "if x > 0 then ", "skip", " else skip", ""],
        ["", "repeat ", "skip", " until true", ""],
        ["", "catchin ", "skip", " with skip", ""],
        ["", "do true -> ", "skip", " od", ""],
        ["", "h ? x |> ", "skip", "", ""],
        ["x := ", "(", "1", ")", ""],
        ["x := ", "- ", "x", "", ""],
        ["x := ", "1 - (", "1", ")", ""],
        ["x := ", "A[", "1", "]", ""],
        ["while ", "(", "x = 0", ")", " do skip"],
        ["while ", "not ", "true", "", " do skip"],
        ["while ", "forall i in 0 to 1. ", "true", "", " do skip"],
    ];
    let text = |[before, open, core, close, after]: [&str; 5]| {
        [before, &open.repeat(depth), core, &close.repeat(depth), after].concat()
    };
    ways.map(text).into()
}

#[test]
fn five_hundred_levels_parse_and_print() {
    on_a_small_stack(|| {
        for program in nestings(500).iter().map(|text| parsed(text)) {
            assert!(parsed(&program.printed().indented().to_string()) == program);
        }
    });
}

#[test]
fn the_highest_trees_allowed_parse_back() {
    let e = (2..2_000).fold(var("x"), |e, _| -e);
    let p = (2..2_000).fold(truth(true), |p, _| truth(false).implies(p));
    for program in [assign("x", e), while_do(p, skip())] {
        assert!(parsed(&program.to_string()) == program);
    }
}

#[test]
fn deeper_text_is_refused() {
    on_a_small_stack(|| {
        for text in nestings(5_000) {
            assert_eq!(imp::parse(&text).unwrap_err().problem(), &Problem::TooDeep, "{text:.40}");
        }
    });
}

#[test]
fn length_is_not_nesting() {
    on_a_small_stack(|| {
        let step = assign("x", var("x") + 1);
        let built = (1..200_000).fold(step.clone(), |program, _| seq(program, step.clone()));
        assert!(matches!(built.form(), Comm::Sequence(all) if all.len() == 200_000));
        assert!(parsed(&built.to_string()) == built);
        let loops = parsed(&"while x > 0 do x--; if x = 0 then y++ fi;".repeat(5_000));
        assert_eq!(loops.size(), 1 + 5_000 * 17);
    });
}

#[test]
fn numbers_may_be_long() {
    let text = format!("x := -{}", "7".repeat(100_000));
    assert!(parsed(&text).to_string() == text);
}

#[test]
fn trees_of_any_depth_print_and_rename() {
    on_a_small_stack(|| {
        let sum = (0..30_000).fold(var("x"), |e, _| int(1) + e);
        let deep = (0..30_000).fold(assign("x", sum), |c, _| while_do(truth(true), c));
        let renamed = deep.rename([("x", "y")]);
        assert!(renamed.to_string() == deep.to_string().replace('x', "y"));
        assert!(deep.printed().indented().to_string().len() < 200 * deep.size());
        assert_eq!(imp::denote(&deep, Notation::Text).unwrap_err().problem(), &Problem::TooDeep);
    });
}

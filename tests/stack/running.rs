//! What programs and bare commands give.

use kleene::el::Outcome;
use kleene::postfix::{self, Comm, Commands};
use kleene::syntax::Problem;
use kleene::{Operator, el};

use super::integers;

#[track_caller]
fn run(text: &str, arguments: &[i64], expected: &str) {
    let meaning = match el::parse(text) {
        Ok(program) => el::meaning(&program),
        Err(_) => postfix::meaning(&postfix::parse(text).unwrap()),
    };
    assert_eq!(meaning.unwrap().at(&integers(arguments)).to_string(), expected);
}

#[track_caller]
fn transform(text: &str, stack: &str, expected: &str) {
    let meaning = postfix::transformer(&postfix::parse_commands(text).unwrap()).unwrap();
    assert_eq!(meaning.at(&stack.parse().unwrap()).to_string(), expected);
}

#[test]
fn the_first_argument_is_the_top_and_the_top_is_the_right_operand() {
    run("(postfix 2 sub)", &[1, 10], "9");
    run("(postfix 2 lt)", &[1, 10], "0");
    run("(el 2 (- (arg 1) (arg 2)))", &[1, 10], "-9");
}

#[test]
fn division_truncates_and_the_remainder_has_the_sign_of_the_dividend() {
    transform("div", "2 -7", "[-3]");
    transform("rem", "2 -7", "[-1]");
    transform("rem", "-2 7", "[1]");
    run("(elmm (+ (* 10 (/ -7 2)) (% -7 2)))", &[], "-31");
}

#[test]
fn integers_are_unbounded() {
    run("(postfix 1 -1 div)", &[i64::MIN], "9223372036854775808");
    run("(elm 1 (* (arg 1) (arg 1)))", &[1 << 40], "1208925819614629174706176");
}

#[test]
fn sel_tests_the_third_value_and_selects_any_kind() {
    transform("sel", "(1) 8 0 9", "[(1), 9]");
    transform("sel", "(1) 8 -5 9", "[8, 9]");
    transform("sel", "1 2 ()", "error: expected an integer, found a sequence at 1:1");
}

#[test]
fn nget_counts_from_one_after_popping_and_copies_only_integers() {
    transform("nget", "2 () 7", "[7, (), 7]");
    transform("nget", "1 () 7", "error: expected an integer, found a sequence at 1:1");
    for index in ["0", "-1", "2", "99999999999999999999"] {
        let expected = "error: the index is not that of a value on the stack at 1:1";
        transform("nget", &format!("{index} 7"), expected);
    }
}

#[test]
fn exec_runs_on_the_whole_stack_before_the_commands_after_it() {
    transform("((swap) exec sub) exec 2 mul", "10 1 5", "[18, 5]");
    transform("exec exec 1", "() ((2))", "[1, (2)]");
}

#[test]
fn an_error_is_an_answer_that_says_where_and_why() {
    run("(postfix 0\n 1 (0 rem) exec)", &[], "error: division by zero at 2:7");
    run("(postfix 0 7 exec)", &[], "error: expected a sequence, found an integer at 1:14");
    run("(postfix 0 dup)", &[], "error: too few values on the stack at 1:12");
    run("(postfix 0)", &[], "error: the final stack is empty");
    run("(postfix 0 1 ())", &[], "error: the final stack has a sequence on top");
    run("(elmm (+ 1 (% 2 0)))", &[], "error: division by zero at 1:12");
    let count = "error: wrong number of arguments: the program takes 0, and was given 1";
    run("(elmm 1)", &[5], count);
    run("(postfix 0 1)", &[5], count);
}

#[test]
fn an_error_in_a_sequence_that_was_given_has_no_place_in_the_program() {
    transform("exec", "1 (pop)", "error: expected a sequence, found an integer at 1:1");
    transform("exec", "((pop) exec)", "error: too few values on the stack");
}

#[test]
fn el_evaluates_one_branch_but_both_operands_of_and_and_or() {
    run("(el 1 (if (> (arg 1) 0) (arg 1) (arg 2)))", &[4], "4");
    run("(el 0 (if false 1 (arg 0)))", &[], "error: the index is not that of an argument at 1:19");
    run("(el 0 (if (or true (< (% 1 0) 0)) 1 2))", &[], "error: division by zero at 1:23");
}

#[test]
fn the_sample_programs_compute_what_they_say() {
    run(include_str!("../../examples/programs/factorial.postfix"), &[20], "2432902008176640000");
    run(include_str!("../../examples/programs/distance.postfix"), &[-3, 4], "7");
    run(include_str!("../../examples/programs/distance.el"), &[4, -3], "7");
}

#[test]
fn length_is_not_nesting() {
    run(&format!("(postfix 1 {})", "(1 add) exec ".repeat(70_000)), &[0], "70000");
}

#[test]
fn the_deepest_text_that_parses_also_runs_prints_and_drops() {
    let nested = |open: &str, core: &str, close: &str| {
        format!("{}{core}{}", open.repeat(1_999), close.repeat(1_999))
    };
    let text = format!("(postfix 0 {})", nested("(", "7", ") exec"));
    run(&text, &[], "7");
    assert_eq!(postfix::parse(&text).unwrap().to_string(), text);
    let text = format!("(elmm {})", nested("(+ 1 ", "0", ")"));
    run(&text, &[], "1999");
    assert_eq!(el::parse(&text).unwrap().to_string(), text);
}

#[test]
fn a_tree_that_is_built_too_deep_is_refused() {
    let quote = |inner, _| Commands::from_iter([Comm::Sequence(inner)]);
    let commands = (0..50_000).fold(Commands::default(), quote);
    assert_eq!(*postfix::transformer(&commands).unwrap_err().problem(), Problem::TooDeep);
    assert_eq!(commands.to_string().len(), 100_000);

    let one = || el::Expression::new(el::NumExp::Constant(1.into()));
    let sum =
        (0..50_000).fold(one(), |e, _| el::NumExp::Arithmetic(Operator::Add, one(), e).into());
    assert_eq!(*el::meaning(&el::Program::new(0, sum)).unwrap_err().problem(), Problem::TooDeep);
}

#[test]
fn all_errors_are_one_answer() {
    let answer = |text| el::meaning(&el::parse(text).unwrap()).unwrap().at(&Vec::new());
    assert_eq!(answer("(elm 0 (arg 1))"), answer("(elmm (/ 1 0))"));
    assert_ne!(answer("(elm 0 (arg 1))"), Outcome::Value(0.into()));
}

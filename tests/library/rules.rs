//! The children of trees, rewriting, and rules.

use kleene::check::{self, LawTest};
use kleene::imp::build::*;
use kleene::imp::{self, Assertion, Command, Expression, Feature, Generator, IntExp, Rule};
use kleene::{Answer, el, fl, iswim, lambda, plai, postfix};
use quickcheck::Gen;

use super::assert_shows;

fn parse(text: &str) -> Command {
    imp::parse(text).unwrap()
}

#[track_caller]
fn check(left: &str, right: &str, program: &str, rewritten: &str) {
    assert_eq!(Rule::new(left, right).unwrap().apply(&parse(program)), parse(rewritten));
}

#[test]
fn a_tree_offers_its_children_of_each_sort() {
    let program = parse("if x > 0 then y := x + 1 else skip");
    assert_eq!(program.children(), [parse("y := x + 1"), skip()]);
    assert_eq!(program.children_of(), [var("x"), int(0), var("x") + 1]);
    let negated = program.map_children(|p: &Assertion| !p.clone());
    assert_eq!(negated, parse("if not x > 0 then y := x + 1 else skip"));
    assert_eq!(negated.span(), program.span());
}

#[test]
fn the_trees_of_every_language_have_children() {
    assert_eq!(lambda::parse("(λx. x) y").unwrap().children().len(), 2);
    assert_eq!(iswim::parse("if a then b else c").unwrap().children().len(), 3);
    assert_eq!(plai::parse("{+ 1 2}").unwrap().body().children().len(), 2);
    assert_eq!(fl::parse("(fl () (pair 1 2))").unwrap().body().children().len(), 2);
    assert_eq!(el::parse("(el 0 (if (< 1 2) 3 4))").unwrap().body().children().len(), 4);
    assert_eq!(postfix::parse_commands("(1 2 add)").unwrap()[0].children().len(), 3);
}

#[test]
fn a_rewrite_reaches_every_construct_and_any_depth() {
    use Feature::*;
    let features = [Output, Input, Choice, Concurrency, Channels, Annotations, Procedures];
    let generator = features.into_iter().fold(Generator::new(), Generator::with);
    let is_seven = |e: &Expression| matches!(e.form(), IntExp::Constant(_)).then(|| int(7));
    for seed in 0..200 {
        let program = generator.command(&mut Gen::from_size_and_seed(20, seed));
        assert_eq!(program.rewrite(Command::clone), program);
        let sevens = program.rewrite(is_seven).to_string();
        let mut numerals =
            sevens.split(|c: char| !c.is_alphanumeric()).flat_map(str::parse::<u128>);
        assert!(numerals.all(|n| n == 7), "{sevens}");
    }
    let deep = (0..50_000).fold(var("x"), |e, _| e + 0);
    assert_eq!(Rule::new("$a + 0", "$a").unwrap().apply(&deep), var("x"));
}

#[test]
fn a_rule_matches_phrases_names_and_stretches() {
    check("$a - $a", "0", "x := (y + 1) - (y + 1); z := x - y", "x := 0; z := x - y");
    check("$a + 0", "$a", "x := y + 0 + 0; z := y - 0 + 1", "x := y; z := y - 0 + 1");
    check("not not $p", "$p", "while not not x > 0 do x--", "while x > 0 do x--");
    check("$x := $x", "skip", "x := x; y := x", "skip; y := x");
    check("x := 1", "skip", "x := 1; y := 1", "skip; y := 1");
    check("skip; $c", "$c", "x := 1; skip; y := 2; z := 3", "x := 1; y := 2; z := 3");
    check("skip; $c", "$c", "while x > 0 do (skip; x--)", "while x > 0 do x--");
    check("if true then $c else $d", "$c", "?x; if true then (!1; !2) else skip", "?x; !1; !2");
    check("crit ($c; $d)", "$c; crit $d", "crit (x++; y++; z++)", "x++; crit (y++; z++)");
    check("fail a", "skip", "fail a; fail b", "skip; fail b");
    check("A($i) := A($i)", "skip", "A(x) := A(x); A(x) := B(x)", "skip; A(x) := B(x)");
}

#[test]
fn a_rule_is_tested_as_a_law_under_its_side_conditions() {
    let runner = LawTest::new().cases(100);
    let dead = Rule::new("$x := $e; $x := $f", "$x := $f").unwrap();
    let report = dead.test(runner);
    let programs = report.counterexample().unwrap().case().programs();
    assert!(parse(&programs[0]).size() <= 5, "{report}");
    let dead = dead.provided("$x not in $f").unwrap();
    assert_eq!(dead.test(runner).answer(), Answer::Agree);
    assert_eq!(
        dead.apply(&parse("x := 1; x := x; y := 1; y := 2")),
        parse("x := 1; x := x; y := 2")
    );

    let one = Rule::new("$k / $k", "1").unwrap();
    assert_eq!(one.test(runner).answer(), Answer::Differ);
    let one = one.provided_that(|found| {
        matches!(found.tree("$k").map(Expression::form), Some(IntExp::Constant(k)) if *k != 0)
    });
    assert_eq!(one.test(runner).answer(), Answer::Agree);
    let never = Rule::new("$a", "0").unwrap().provided_that(|_| false);
    assert_eq!(never.test(runner.cases(3)).answer(), Answer::Inconclusive);
}

#[test]
fn a_rule_that_makes_no_sense_is_refused_with_its_place() {
    let refusal = |left, right| Rule::new(left, right).unwrap_err();
    assert_shows(refusal("$a + 0", "1 + $b"), &["1:5", "`$b` is not on the left"]);
    assert_shows(refusal("if $a then $a", "skip"), &["1:12", "`$a` stands for"]);
    assert_shows(refusal("x := $a", "x := $a +"), &["1:10"]);
    assert_shows(Rule::new("$a", "$a").unwrap().provided("$b not in $a").unwrap_err(), &["`$b`"]);
}

#[test]
fn el_has_rules_about_its_numbers_and_its_conditions() {
    let (rule, runner) = (check::Rule::<el::Program>::new, LawTest::new().cases(100));
    let merge = rule("(if $p $e $e)", "$e").unwrap();
    let program = el::parse("(el 1 (+ 1 (if (< (arg 1) 0) 2 2)))").unwrap();
    assert_eq!(merge.apply(program.body()).to_string(), "(+ 1 2)");
    assert_eq!(merge.test(runner.cases(1_000)).answer(), Answer::Differ);
    assert_eq!(rule("(< $a $b)", "(> $b $a)").unwrap().test(runner).answer(), Answer::Agree);
}

#[test]
fn every_construct_can_be_built() {
    let (x, p) = (|| var("x"), || var("x").greater_than(0));
    let bounded = forall("i", lower("A"), upper("A"), p()).iff(exists("i", 0, 3, p()));
    let talk = parallel([
        send("h", 1).into(),
        select([(receive("h", "x"), skip()), (send("h", 2), fail())]),
    ]);
    let built = [
        (assign_all([("x", 1), ("y", 2)]), "x, y := 1, 2"),
        (assign_array("A", [1, 2]), "A := [1, 2]"),
        (newarray("A", 0, 3, x(), skip()), "newarray A(0 to 3) := x in skip"),
        (catch("l", fail_with("l"), read("x")), "catch l in fail l with ?x"),
        (catch_all(fail(), write(x())), "catchin fail with !x"),
        (alternative([(p(), skip())]), "if x > 0 -> skip fi"),
        (repetition([(p(), skip())]), "do x > 0 -> skip od"),
        (
            parallel([critical(skip()), await_then(p(), skip())]),
            "(crit skip) par (await x > 0 then skip)",
        ),
        (
            sequence([assume(p()), annotation(p()), assert(p())]),
            "assume x > 0; {x > 0}; assert x > 0",
        ),
        (
            while_do(p(), annotated([p()], [x()], skip())),
            "while x > 0 invariant x > 0 variant x do skip",
        ),
    ];
    built.iter().for_each(|(tree, text)| assert_eq!(*tree, parse(text)));
    let first = procedure("first", &["B[]"], &[], return_with(element("B", 0)));
    let clear =
        procedure("clear", &["n"], &["B[]"], seq(update("B", var("n"), 0), return_with(None)));
    let calls = seq(assign_call("x", "first", [var("A")]), call("clear", [x()], &["A"]));
    let text = "fun first(B) { return B(0) } proc clear(n; B) { B(n) := 0; return } \
                x := first(A); call clear(x; A)";
    assert_eq!(procedures([first, clear], calls), parse(text));
    for tree in [assert(bounded), channel("h", talk)] {
        assert_eq!(parse(&tree.to_string()), tree);
    }
}

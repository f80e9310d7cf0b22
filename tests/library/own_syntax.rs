//! A language with two sorts, blocks, and a parser and a printer of its own.

use std::fmt;

use kleene::check::{Halt, Language, LawTest, Meaning, Outcome, Program, Rule, Signature};
use kleene::syntax::{Form, Part, Span, SyntaxError, Tree};
use kleene::{Answer, Equivalence, Int, Name, PassTest, State, parts};

use super::assert_shows;

#[derive(Clone, PartialEq)]
enum Operand {
    Number(Int),
    Register(Name),
}

#[derive(Clone, PartialEq)]
enum Step {
    Set(Name, Tree<Operand>),
    Divide(Name, Tree<Operand>),
    Block(Vec<Tree<Step>>),
}

use {Operand::*, Step::*};

impl Form for Operand {
    fn parts(&mut self) -> Vec<Part<'_>> {
        match self {
            Number(n) => parts![n],
            Register(x) => parts![x],
        }
    }
}

impl Form for Step {
    fn parts(&mut self) -> Vec<Part<'_>> {
        match self {
            Set(x, a) | Divide(x, a) => parts![x, a],
            Block(steps) => parts![Part::sequence(steps)],
        }
    }
}

impl fmt::Display for Operand {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Number(n) => n.fmt(f),
            Register(x) => x.fmt(f),
        }
    }
}

impl fmt::Display for Step {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Set(x, a) => write!(f, "{x}={a}"),
            Divide(x, a) => write!(f, "{x}/{a}"),
            Block(steps) => {
                f.write_str(&Vec::from_iter(steps.iter().map(Tree::to_string)).join(" "))
            }
        }
    }
}

fn take(state: State, step: &Tree<Step>) -> Result<State, Halt> {
    let value = |a: &Tree<Operand>| match a.form() {
        Number(n) => n.clone(),
        Register(x) => state.get(x),
    };
    match step.form() {
        Set(x, a) => Ok(state.clone().with(x, value(a))),
        Divide(_, a) if value(a).is_zero() => Err(Halt::error(step.span(), "division by zero")),
        Divide(x, a) => Ok(state.clone().with(x, state.get(x) / value(a))),
        Block(steps) => steps.iter().try_fold(state, take),
    }
}

impl Language for Step {
    const NAME: &'static str = "steps";
    type Input = State;
    type Output = Outcome<State>;

    fn forms() -> Vec<Self> {
        vec![parse("x=0 x/x").form().clone()]
    }

    fn meaning(program: &Tree<Self>) -> Result<Meaning<State, Self::Output>, SyntaxError> {
        let own = program.clone();
        Ok(Meaning::new(Signature::of(program), move |s: &State, _| take(s.clone(), &own).into()))
    }

    fn parse(text: &str) -> Result<Tree<Self>, SyntaxError> {
        let step = |word: &str| {
            let start = word.as_ptr().addr() - text.as_ptr().addr();
            let span = Span::of(text, start..start + word.len());
            let form = match word.split_once(['=', '/']) {
                Some((x, a)) => {
                    let a = a.parse().map_or_else(|_| Register(a.into()), Number).into();
                    if word.contains('=') { Set(x.into(), a) } else { Divide(x.into(), a) }
                }
                None if word.starts_with('$') => Block(Vec::new()),
                None => return Err(SyntaxError::invalid(span, "this is no step")),
            };
            Ok(Tree::new(form).at(span))
        };
        let mut steps = text.split_whitespace().map(step).collect::<Result<Vec<_>, _>>()?;
        Ok(if steps.len() == 1 { steps.remove(0) } else { Block(steps).into() })
    }
}

fn parse(text: &str) -> Tree<Step> {
    text.parse().unwrap()
}

#[test]
fn its_errors_have_the_places_that_its_parser_gave() {
    let outcome = parse("x=1\n y=0 x/y").denotation().unwrap().at(&State::new());
    assert_eq!(outcome.to_string(), "error: division by zero at 2:6");
    assert_shows(Rule::<Step>::new("x=1 oops", "x=1").unwrap_err(), &["1:5", "no step"]);
    kleene::assert_equivalent!(parse("t=x y=t"), parse("y=x"), Equivalence::new().observe(["y"]));
}

#[test]
fn its_schemas_stand_for_names_operands_and_steps() {
    let rule = |left, right| Rule::<Step>::new(left, right).unwrap();
    assert_eq!(rule("$x=$x $c", "$c").apply(&parse("y=1 x=x z/2 x=y")), parse("y=1 z/2 x=y"));
    assert_eq!(rule("$x=$x $c", "$c").test(LawTest::new()).answer(), Answer::Agree);
    assert_eq!(rule("$x/1", "$x=$x").test(LawTest::new()).answer(), Answer::Agree);
    assert_shows(rule("$x/$x", "$x=1").test(LawTest::new()), &["`x/x` against `x=1`"]);
    let dead = rule("$x=$a $x=$b", "$x=$b");
    let report = PassTest::new(|p: &Tree<Step>| dead.apply(p)).like("$x=$a $x=$b").run();
    assert_shows(report, &["`y=0 y=y`"]);
}

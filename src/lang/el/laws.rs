//! EL's schemas, and its catalogue of laws and non-laws, after Turbak and Gifford §3.4 and §4.4.

use std::sync::Arc;

use fastrand::Rng;

use super::arbitrary::Generator;
use super::parse::{expression, program};
use super::{Dialect, NumExp, Outcome, Program, ast, meaning, parse};
use crate::check::law::{Catalogue, Grammar, Kind, Notation, Outline, Phrase, Sort};
use crate::check::{Conjecture, Law, Meaning};
use crate::store::Int;
use crate::store::random::numeral;
use crate::syntax::{Sexp, SyntaxError, sexp};

/// Transformations of expressions that are safe, and some that look safe and are not.
#[rustfmt::skip]
pub fn laws() -> Vec<Law> {
    vec![
        El.law("constants-fold", ["(+ 1 2)", "3"], ""),
        El.law("zero-is-a-unit", ["(+ 0 $e)", "$e"], ""),
        El.law("additions-merge", ["(+ 1 (+ 2 $e))", "(+ 3 $e)"], ""),
        El.law("doubling", ["(+ $e $e)", "(* 2 $e)"], ""),
        El.law("addition-commutes", ["(+ $e $f)", "(+ $f $e)"], ""),
        El.law("distribution", ["(* $e (+ $f $g))", "(+ (* $e $f) (* $e $g))"], ""),
        El.law("remainder", ["(% $e $f)", "(- $e (* $f (/ $e $f)))"], ""),
        El.law("division-truncates", ["(/ (- 0 $e) $f)", "(- 0 (/ $e $f))"], ""),
        El.law("numeral-equals-itself", ["(if (= $n $n) $e $f)", "$e"], "$n is a numeral"),
        El.law("comparison-reverses", ["(if (< $e $f) $g $h)", "(if (> $f $e) $g $h)"], ""),
        El.law("and-commutes", ["(if (and $p $q) $e $f)", "(if (and $q $p) $e $f)"], ""),
        El.law("if-distributes", ["(+ $e (if $p $f $g))", "(if $p (+ $e $f) (+ $e $g))"], ""),
        El.non_law("zero-annihilates", ["(* 0 $e)", "0"], ""),
        El.non_law("expression-equals-itself", ["(if (= $e $e) $f $g)", "$f"], ""),
        El.non_law("equal-branches-merge", ["(if $p $e $e)", "$e"], ""),
        El.non_law("and-short-circuits", ["(if (and $p $q) $e $f)", "(if $p (if $q $e $f) $f)"], ""),
        El.non_law("division-undoes-product", ["(/ (* $e $f) $f)", "$e"], ""),
        El.non_law("subtraction-commutes", ["(- $e $f)", "(- $f $e)"], ""),
    ]
}

/// The claim that two schemas of programs, or of bare expressions, have the same meaning.
///
/// # Errors
/// If a schema does not parse, or a metavariable stands for both a number and a condition.
pub fn conjecture(left: &str, right: &str) -> Result<Conjecture<Vec<Int>, Outcome>, SyntaxError> {
    Conjecture::new(Arc::new(El), left, right)
}

#[derive(Clone)]
pub(crate) struct El;

impl Grammar for El {
    type Input = Vec<Int>;
    type Output = Outcome;

    fn notation(&self) -> Notation {
        Notation::Lists
    }

    fn sorts(&self) -> &'static [&'static str] {
        &["numeral"]
    }

    fn outline(&self, text: &str) -> Result<Outline, SyntaxError> {
        let (whole, mut outline) = (sexp::read_one(text, "an expression")?, Outline::default());
        let plain = outline.stand_in(&[whole], |keyword, position| match (keyword, position) {
            ("if", 1) | ("and" | "or", _) => Some(Kind::Boolean),
            ("arg" | "el" | "elm", 1) => Some(Kind::Numeral),
            _ => Some(Kind::Integer),
        });
        side(&plain[0]).map(|_| outline)
    }

    fn draw(&self, rng: &mut Rng, size: usize, sort: Sort) -> Phrase {
        match sort.kind {
            Some(Kind::Numeral) => Phrase::of(numeral(rng)),
            Some(Kind::Boolean) => Phrase::of(Generator::OPEN.condition(rng, size)),
            _ => Phrase::of(Generator::OPEN.expression(rng, size)),
        }
    }

    /// A bare expression takes as many arguments as the other side declares, or else as either reads.
    fn complete(&self, sides: [String; 2]) -> Result<[String; 2], SyntaxError> {
        let [left, right] = sides.map(|text| side(&sexp::read_one(&text, "an expression")?));
        let sides = [left?, right?];
        let arity = sides.iter().map(|(program, is_whole)| (is_whole, program.arity)).max();
        let arity = arity.map_or(0, |(_, arity)| arity);
        Ok(sides.map(|(own, is_whole)| {
            if is_whole { own } else { Program { arity, ..own } }.to_string()
        }))
    }

    fn meaning(&self, program: &str) -> Result<Meaning<Vec<Int>, Outcome>, SyntaxError> {
        meaning(&parse(program)?)
    }
}

/// The program of a side, and whether the side is a whole one.
fn side(text: &Sexp) -> Result<(Program, bool), SyntaxError> {
    if text.keyword().is_some_and(|head| head.starts_with("el")) {
        return Ok((program(text)?, true));
    }
    let body = expression(text, Dialect::El)?;
    let read = ast::Phrase::Num(&body).walk().filter_map(|(phrase, _)| {
        let ast::Phrase::Num(e) = phrase else { return None };
        if let NumExp::Argument(index) = e.form() { index.to_usize() } else { None }
    });
    Ok((Program::new(read.max().unwrap_or(0), body), false))
}

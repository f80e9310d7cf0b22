//! PostFix's schemas, and its catalogue of laws and non-laws, after Turbak and Gifford §3.4 and §4.4.

use std::sync::Arc;

use fastrand::Rng;

use super::{Behaviour, Comm, Command, Commands, Probe, arbitrary, parse, parse_commands};
use crate::check::law::{Catalogue, Grammar, Kind, Notation, Outline, Phrase, Sort};
use crate::check::{self, Conjecture, Law, Meaning, Observation, Sample};
use crate::store::random::numeral;
use crate::syntax::{SyntaxError, sexp};

/// Command sequences that mean the same stack transformer, and some that only seem to.
#[rustfmt::skip]
pub fn laws() -> Vec<Law> {
    vec![
        BARE.law("additions-merge", ["1 add 2 add", "3 add"], ""),
        BARE.law("additions-merge-when-nested", ["$q (1 add 2 add) $r", "$q (3 add) $r"], ""),
        BARE.law("exec-opens-a-sequence", ["($q) exec", "$q"], ""),
        BARE.law("exec-composes", ["($q) exec ($r) exec", "($q $r) exec"], ""),
        BARE.law("values-swap", ["$v $w swap", "$w $v"], "all are values"),
        BARE.law("pop-undoes-push", ["$v pop", ""], "$v is a value"),
        BARE.law("dup-repeats-a-value", ["$v dup", "$v $v"], "$v is a value"),
        BARE.law("three-swaps", ["swap swap swap", "swap"], ""),
        BARE.law("addition-associates", ["add $n add", "$n add add"], "$n is a numeral"),
        BARE.law("addition-commutes", ["swap add", "add"], ""),
        BARE.law("comparison-reverses", ["swap lt", "gt"], ""),
        BARE.law("zero-selects-the-top", ["0 $v $w sel", "$w"], "all are values"),
        BARE.law("dropping-commutes", ["swap pop 3 sub", "3 sub swap pop"], ""),
        BARE.law("bottom-absorbs", ["(dup exec) dup exec $q", "(dup exec) dup exec"], ""),
        BARE.law("selections-commute", [
            "$m ($n ($q) ($r) sel exec) ($n ($s) ($t) sel exec) sel exec",
            "$n ($m ($q) ($s) sel exec) ($m ($r) ($t) sel exec) sel exec",
        ], "$m and $n are numerals"),
        BARE.law("constants-fold", ["2 3 add 4 mul", "20"], ""),
        BARE.non_law("two-swaps", ["swap swap", ""], ""),
        BARE.non_law("only-the-top-matters", ["3 sub swap pop", "3 sub"], ""),
        BARE.non_law("equal-branches-merge", ["($q) ($q) sel exec", "pop $q"], ""),
        BARE.non_law("commands-swap", ["$c $d swap", "$d $c"], "all are commands"),
        BARE.non_law("nget-copies-any-value", ["1 nget", "dup"], ""),
        BARE.non_law("error-absorbs-exec", ["exec 1 0 div", "1 0 div"], ""),
        BARE.non_law("nested-sequences-commute", ["($q $r)", "($r $q)"], ""),
    ]
}

/// The claim that two schemas of bare commands have the same meaning. A metavariable stands for
/// any number of commands, unless a condition says otherwise.
///
/// # Errors
/// If a schema does not parse.
pub fn conjecture(left: &str, right: &str) -> Result<Conjecture<Probe, Behaviour>, SyntaxError> {
    Conjecture::new(Arc::new(BARE), left, right)
}

/// The schemas of programs or of bare commands, by the parser of their instances.
#[derive(Clone)]
pub(crate) struct PostFix<P>(pub fn(&str) -> Result<P, SyntaxError>);

const BARE: PostFix<Commands> = PostFix(parse_commands);

impl<P: check::Program<Input: Sample, Output: Observation> + 'static> Grammar for PostFix<P> {
    type Input = P::Input;
    type Output = P::Output;

    fn notation(&self) -> Notation {
        Notation::Lists
    }

    fn sorts(&self) -> &'static [&'static str] {
        &["numeral", "value", "command"]
    }

    fn outline(&self, text: &str) -> Result<Outline, SyntaxError> {
        let mut outline = Outline::default();
        let kind = |keyword: &str, position| {
            (keyword == "postfix" && position == 1).then_some(Kind::Numeral)
        };
        match outline.stand_in(&sexp::read(text)?, kind).as_slice() {
            [whole] if parse::is_program(whole) => parse::program(whole).map(|_| outline),
            bare => parse::commands(bare).map(|_| outline),
        }
    }

    fn draw(&self, rng: &mut Rng, size: usize, sort: Sort) -> Phrase {
        match sort.kind {
            None => Phrase::of(arbitrary::commands(rng, size)),
            Some(Kind::Command) => Phrase::of(arbitrary::command(rng, size)),
            // A sequence shrinks to a value.
            Some(Kind::Value) if rng.bool() => {
                Phrase::of(Command::new(Comm::Sequence(arbitrary::commands(rng, size))))
            }
            Some(_) => Phrase::of(numeral(rng)),
        }
    }

    fn meaning(&self, program: &str) -> Result<Meaning<P::Input, P::Output>, SyntaxError> {
        self.0(program)?.denotation()
    }
}

//! Dijkstra's healthiness conditions, as laws of [`wp`] and [`wlp`] to test on random commands.

use fastrand::Rng;
use quickcheck::Arbitrary;

use crate::check::law::{Comparison, Relation, statement};
use crate::check::{Claim, Law, Meaning, Program, Signature};
use crate::lang::imp::build::{seq, truth};
use crate::lang::imp::meaning::preconditions::{Predicate, wlp, wp};
use crate::lang::imp::{Assertion, Command, Connective, Feature, Generator};
use crate::store::random::seeded;
use crate::syntax::Parsed;
use crate::syntax::tokens::{Spellings, Token, Tokens};

/// The laws and non-laws of weakest preconditions.
#[rustfmt::skip]
pub(crate) fn healthiness() -> Vec<Law> {
    use Claim::{Fails, Holds};
    let determinate = (Generator::new().without(Feature::Arrays), "$c is determinate");
    let any = (determinate.0.clone().with(Feature::Choice), "");
    let distribution = ["wp($c, $p ∨ $q)", "wp($c, $p) ∨ wp($c, $q)"];
    // On the chain p ∧ q, p, p ∨ q.
    let continuity = ["wp($c, ($p ∧ $q) ∨ $p ∨ ($p ∨ $q))", "wp($c, $p ∧ $q) ∨ wp($c, $p) ∨ wp($c, $p ∨ $q)"];
    [
        (Holds, "wp-excluded-miracle", ["wp($c, false)", "false"], &any),
        (Holds, "wp-monotonicity", ["wp($c, $p ∧ $q) ⇒ wp($c, $q)", "true"], &any),
        (Holds, "wp-conjunction", ["wp($c, $p ∧ $q)", "wp($c, $p) ∧ wp($c, $q)"], &any),
        (Holds, "wp-disjunction", ["(wp($c, $p) ∨ wp($c, $q)) ⇒ wp($c, $p ∨ $q)", "true"], &any),
        (Holds, "wp-distributes-over-or", distribution, &determinate),
        (Fails, "wp-distributes-over-or-with-choice", distribution, &any),
        (Holds, "wp-continuity", continuity, &any),
        (Holds, "wp-sequence", ["wp($c; $d, $q)", "wp($c, wp($d, $q))"], &any),
        (Holds, "wp-pairing", ["wp($c, $q)", "wlp($c, $q) ∧ wp($c, true)"], &any),
        (Holds, "wlp-true", ["wlp($c, true)", "true"], &any),
        (Holds, "wlp-conjunction", ["wlp($c, $p ∧ $q)", "wlp($c, $p) ∧ wlp($c, $q)"], &any),
        (Fails, "wlp-excluded-miracle", ["wlp($c, false)", "false"], &any),
    ]
    .map(|(claim, name, sides, (of, condition))| law(claim, name, sides, of.clone(), condition))
    .into()
}

/// What `$c`, `$d`, `$p` and `$q` stand for.
type Case = (Command, Command, Assertion, Assertion);

fn law(claim: Claim, name: &str, sides: [&'static str; 2], of: Generator, condition: &str) -> Law {
    let statement = statement(claim, Relation::Equals, sides, condition, &[]);
    Law::new(claim, name, statement, move |runner| {
        let draw = |rng: &mut Rng, size| {
            let g = &mut seeded(rng, size);
            (of.command(g), of.command(g), of.assertion(g), of.assertion(g))
        };
        runner.run_with(draw, Case::shrink, |case| {
            let [left, right] = sides.map(|side| predicate(&mut Tokens::new(side, WORDS)?, case));
            Ok(Comparison::new().verdict(runner, &left?, &right?))
        })
    })
}

const WORDS: &Spellings = "wp(  wlp(  $c  $d  ;  ,  $p  $q  true  false  (  )  ∧  ∨  ⇒";

/// Operands, joined from the left.
fn predicate(tokens: &mut Tokens, case: &Case) -> Parsed<Predicate> {
    let mut p = operand(tokens, case)?;
    let connectives = [("∧", Connective::And), ("∨", Connective::Or), ("⇒", Connective::Implies)];
    while let Some((_, connective)) = connectives.into_iter().find(|pair| tokens.at(pair.0)) {
        tokens.advance()?;
        let q = operand(tokens, case)?;
        p = Meaning::new(Signature::union([p.signature(), q.signature()]), move |start, meter| {
            Ok(connective.of(p.apply(start, meter)?, q.apply(start, meter)?))
        })
        .with_whole_signature();
    }
    Ok(p)
}

fn operand(tokens: &mut Tokens, case @ (c, d, p, q): &Case) -> Parsed<Predicate> {
    let Token::Symbol(word) = *tokens.peek() else { return Err(tokens.unexpected("a predicate")) };
    tokens.advance()?;
    let inner = match word {
        "$p" | "$q" => return if word == "$p" { p } else { q }.denotation(),
        "true" | "false" => return truth(word == "true").denotation(),
        "(" => predicate(tokens, case),
        _ => {
            let mut command = if tokens.eat("$c")? {
                c.clone()
            } else {
                tokens.expect("$d").map(|()| d.clone())?
            };
            if tokens.eat(";")? {
                command = seq(command, tokens.expect("$d").map(|()| d.clone())?);
            }
            let after = tokens.expect(",").and_then(|()| predicate(tokens, case))?;
            if word == "wp(" { wp(&command, &after) } else { wlp(&command, &after) }
        }
    };
    tokens.expect(")").and(inner)
}

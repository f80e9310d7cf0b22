//! The laws and non-laws of Reynolds' chapters 1 to 9, with the extensions that break each law.

use fastrand::Rng;
use quickcheck::Arbitrary;

use super::entry::Extension::{Checked, Fail, InputOutput, Parallel};
use super::entry::{Entry, law, non_law, refinement, valid};
use super::healthiness::healthiness;
use crate::check::law::Comparison;
use crate::check::{Claim, Law, Program};
use crate::lang::imp::{Arithmetic, Command, Feature, Generator, Semantics};
use crate::store::Division::{Euclid, Floor};
use crate::store::random::seeded;

const LOOP: &str = "while true do skip";

/// The catalogue: laws, which no test may refute, and non-laws, which a test must.
///
/// A law is tested with `fail`, checked arithmetic, input and output, choice, and beside a parallel
/// process. Where one of these breaks it, its statement says so, and a non-law named after both
/// follows it.
///
/// ```
/// use kleene::check::LawTest;
///
/// let laws = kleene::imp::laws();
/// let absorption = laws.iter().find(|law| law.name() == "loop-absorbs-with-fail").unwrap();
/// assert!(absorption.test(LawTest::new()).counterexample().is_some());
/// ```
pub fn laws() -> Vec<Law> {
    let groups =
        [sequences(), loops(), arithmetic(), variables(), failure(), choice(), processes()];
    let entries = groups.into_iter().flatten();
    entries.flat_map(Entry::laws).chain(semantics()).chain(healthiness()).collect()
}

/// §2.1, §2.8, §5.1 and §8.1
#[rustfmt::skip]
fn sequences() -> Vec<Entry> {
    vec![
        law("sequence-associates", "($c; $d); $e", "$c; ($d; $e)"),
        law("skip-before", "skip; $c", "$c"),
        law("skip-after", "$c; skip", "$c"),
        law("independent-commands-commute", "$c; $d", "$d; $c").provided("$c independent of $d").broken_by(&[Fail, Checked, InputOutput, Parallel]),
        non_law("commands-commute", "$c; $d", "$d; $c"),
        law("increments-merge", "x := x + 1; x := x + 1", "x := x + 2").broken_by(&[Parallel]),
        law("assignments-commute", "$x := $x + 1; $y := $y * 2", "$y := $y * 2; $x := $x + 1").provided("$x != $y").broken_by(&[Parallel]),
        non_law("aliased-assignments-commute", "$x := $x + 1; $y := $y * 2", "$y := $y * 2; $x := $x + 1"),
        law("dead-assignment", "y := $f; y := $e", "y := $e").provided("y not in $e").broken_by(&[Checked, Parallel]),
        non_law("live-assignment", "y := $f; y := $e", "y := $e"),
        law("idle-test", "if $b then $c else $c", "$c").broken_by(&[Checked]),
        law("sequence-distributes", "(if $b then $c else $d); $e", "if $b then ($c; $e) else ($d; $e)"),
        law("hoisting", "if $b then ($c; $d) else ($c; $e)", "$c; if $b then $d else $e").provided("$c does not assign $b").broken_by(&[Checked, Parallel]),
        non_law("careless-hoisting", "if $b then ($c; $d) else ($c; $e)", "$c; if $b then $d else $e"),
        non_law("reads-pass-writes", "?x; !1", "!1; ?x"),
    ]
}

/// §2.2, §2.4 and §2.6
#[rustfmt::skip]
fn loops() -> Vec<Entry> {
    vec![
        law("unwinding", "while $b do $c", "if $b then ($c; while $b do $c) else skip"),
        law("unrolling", "while $b do $c", "while $b do ($c; if $b then $c else skip)"),
        non_law("careless-unrolling", "while $b do $c", "while $b do ($c; $c)"),
        law("loop-tests-twice", "while $b do $c", "if $b then while $b do $c else skip"),
        law("repeat-is-while", "repeat $c until $b", "$c; while not $b do $c"),
        non_law("repeat-tests-first", "repeat $c until $b", "while not $b do $c"),
        law("for-is-while", "for i := $e to $f do $c", "newvar n := $f in newvar i := $e in while i <= n do ($c; i := i + 1)").provided("n not in $e, n not in $c"),
        non_law("for-reads-its-bound-again", "for i := $e to $f do $c", "newvar i := $e in while i <= $f do ($c; i := i + 1)"),
        law("counting", "x := 0; while x < 10 do x := x + 1", "x := 10").broken_by(&[Parallel]),
        law("loop-never-ends", "while true do skip; $c", LOOP),
        law("loop-absorbs", "$c; while true do skip", LOOP).broken_by(&[Fail, Checked, InputOutput, Parallel]),
        refinement("loop-is-least", LOOP, "$c"),
        refinement("loop-is-greatest", "$c", LOOP).denied(),
        refinement("approximant-is-below", "if $b then ($c; while true do skip) else skip", "while $b do $c"),
    ]
}

/// §2.7 and §3.8
#[rustfmt::skip]
fn arithmetic() -> Vec<Entry> {
    let identity = "y != 0 => x = x / y * y + x rem y";
    let monotone = "y > 0 and x <= z => x / y <= z / y";
    let symmetric = "y != 0 => -x / y = -(x / y) and x / -y = -(x / y)";
    let natural = "y != 0 => x rem y >= 0";
    vec![
        law("times-zero", "x := $e * 0", "x := 0").broken_by(&[Checked]),
        valid("quotient-by-zero-is-a-number", "x / 0 = x / 0").broken_by(&[Checked]),
        valid("division-identity", identity),
        valid("floor-division-identity", identity).dividing(Floor),
        valid("euclidean-division-identity", identity).dividing(Euclid),
        valid("division-is-monotone", monotone),
        valid("floor-division-is-monotone", monotone).dividing(Floor),
        valid("euclidean-division-is-monotone", monotone).dividing(Euclid),
        valid("division-is-symmetric", symmetric),
        valid("floor-division-is-symmetric", symmetric).dividing(Floor).denied(),
        valid("euclidean-remainder-is-natural", natural).dividing(Euclid),
        valid("remainder-is-natural", natural).denied(),
    ]
}

/// §1.4 and §2.5
#[rustfmt::skip]
fn variables() -> Vec<Entry> {
    vec![
        law("coincidence", "newvar x := 7 in $c", "$c").provided("x not in $c"),
        law("unassigned-variables-stay", "newvar t := x in ($c; y := x - t)", "$c; y := 0").provided("$c does not assign x, t not in $c").broken_by(&[Parallel]),
        law("substitution-in-expressions", "y := $g", "newvar x := $f in y := $e").provided("$g is $e with $f for x").broken_by(&[Checked]),
        law("substitution-in-assertions", "if $q then y := 1", "newvar x := $f in if $p then y := 1").provided("$q is $p with $f for x").broken_by(&[Checked]),
        law("renaming-a-local", "newvar x := $e in $c", "newvar t := $e in $d").provided("$d is $c with t for x, t not in $c"),
        non_law("renaming-that-captures", "newvar x := $e in $c", "newvar t := $e in $d").provided("$d is $c with t for x"),
        law("renaming-a-variable", "x, t := t, x; $d; x, t := t, x", "$c").provided("$d is $c with t for x, t not in $c").broken_by(&[Fail, Checked, Parallel]),
        non_law("renaming-that-aliases", "newvar t := x in ($d; x := t)", "newvar t := x in $c").provided("$d is $c with t for x"),
        non_law("local-is-global", "newvar x := $e in $c", "x := $e; $c"),
    ]
}

/// §5.1
#[rustfmt::skip]
fn failure() -> Vec<Entry> {
    vec![
        law("fail-ends-a-sequence", "fail; $c", "fail"),
        law("idle-handler", "catchin $c with $d", "$c").broken_by(&[Fail, Checked]),
        law("handler-that-fails-again", "catch l in $c with fail l", "$c").given(&[Fail]).broken_by(&[Parallel]).shown_by("crit (x := x + 1; fail l)"),
        law("handlers-associate", "catchin catchin $c with $d with $e", "catchin $c with catchin $d with $e").given(&[Fail]),
        non_law("handlers-commute", "catch l in catchin $c with $d with $e", "catchin catch l in $c with $e with $d").given(&[Fail]),
        non_law("failure-rolls-back", "catchin ($c; fail) with $d", "$d"),
    ]
}

/// §7.1
#[rustfmt::skip]
fn choice() -> Vec<Entry> {
    vec![
        law("guards-commute", "if $b -> $c [] $p -> $d fi", "if $p -> $d [] $b -> $c fi"),
        law("repetition-is-while", "do $b -> $c [] $p -> $d od", "while $b or $p do if $b -> $c [] $p -> $d fi").broken_by(&[Parallel]),
        law("exclusive-guards", "if $b -> $c [] not $b and $p -> $d fi", "if $b then $c else if $p then $d else fail").broken_by(&[Parallel]),
        non_law("first-guard-wins", "if $b -> $c [] $p -> $d fi", "if $b then $c else if $p then $d else fail"),
        law("choice-of-a-shortcut", "if true -> x := x + 1; x := x + 1 [] true -> x := x + 2 fi", "x := x + 1; x := x + 1"),
    ]
}

/// §8.1 to §8.5, §9.2 and §9.5
#[rustfmt::skip]
fn processes() -> Vec<Entry> {
    vec![
        law("processes-commute", "$c par $d", "$d par $c"),
        law("processes-associate", "($c par $d) par $e", "$c par ($d par $e)"),
        law("independent-processes", "$c par $d", "$c; $d").provided("$c independent of $d").broken_by(&[Fail, Checked, InputOutput, Parallel]),
        non_law("processes-run-in-order", "$c par $d", "$c; $d"),
        law("crit-is-await", "crit $c", "await true then $c"),
        law("crit-is-idle", "crit $c", "$c").broken_by(&[Parallel]),
        law("await-is-a-busy-loop", "await $b then $c", "while not $b do skip; $c").broken_by(&[Parallel]),
        non_law("waiting-is-fair", "x := 0; x := 1", "x := 0; (await x = 1 then skip par x := 1)"),
        law("rendezvous-assigns", "channel h in (h ! $e par h ? x)", "x := $e"),
        law("channel-scope-narrows", "channel h in ((h ! $e par h ? x) par $c)", "channel h in (h ! $e par h ? x) par $c"),
        non_law("guards-wait-for-a-partner", "channel a in channel b in (a ? x |> skip [] b ? x |> skip par a ! 1)", "channel a in channel b in (if true -> a ? x [] true -> b ? x fi par a ! 1)"),
    ]
}

/// §5.8, §6.2 and §7.3: the definitions agree, each on the language that it covers.
fn semantics() -> Vec<Law> {
    use Feature::{Channels, Choice, Concurrency, Input, Output};
    let every = [Input, Output, Choice, Concurrency, Channels];
    let rows: [(&str, Semantics, &str, &[Feature]); 4] = [
        ("resumption", Semantics::Textbook, "input and output", &[Input, Output]),
        ("powerdomain", Semantics::Textbook, "choice", &[Choice]),
        ("continuation", Semantics::Continuation, "input and output", &[Input, Output]),
        ("transition", Semantics::Transition, "every feature", &every),
    ];
    let law = |(name, semantics, language, features): (&str, Semantics, &str, &[Feature])| {
        let generator = features.iter().copied().fold(Generator::new(), Generator::with);
        let statement = format!("the {name} semantics of $c is the default one, with {language}");
        Law::new(Claim::Holds, format!("{name}-semantics-agrees"), statement, move |runner| {
            let draw = |rng: &mut Rng, size| generator.command(&mut seeded(rng, size));
            runner.run_with(draw, Command::shrink, |c| {
                let other = Arithmetic::new().behaviour_by(semantics, c)?;
                Ok(Comparison::new().verdict(runner, &c.denotation()?, &other))
            })
        })
    };
    rows.into_iter().map(law).collect()
}

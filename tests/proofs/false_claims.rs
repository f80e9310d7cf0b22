//! False claims, put to the prover with no sampling before it, get no proof.
//!
//! `KLEENE_CLAIMS` sets how many random ones are tried, and `KLEENE_SEED` the first seed. Those with loops
//! take far longer, so only one in `KLEENE_LOOPS` may have any.

use fastrand::Rng;
use kleene::check::Sampling;
use kleene::imp::Start;
use kleene::{Budget, imp};

use super::{directly, judge};

/// Each would be true if the prover misread one rule. `K` is beyond the reach of any run.
const SUBTLE: &[&str] = &[
    "{true} r := (K - x) rem 3 {r >= 0}",
    "{true} r := x rem (K - y) {r >= 0 or y = K} -- floor",
    "y := (K - x) / 2 ≡ y := (K - x) / 2 -- floor'",
    "{true} r := 5 rem (x - K) {r < 5 or x != K}",
    "[true] y := 1 / (x - K) [true] -- checked",
    "y := 0 / (x - K) ≡ y := 0 -- checked",
    "[true] if x != K or 1 / (x - K) = 0 then skip [true] -- checked",
    "{true} skip {forall i in 0 to x. i / (i - K) <= i} -- checked",
    "{true} assert 0 / (x - K) = 0 {true} -- checked",
    "{true} catchin assert 0 / (x - K) = 0 with skip {true} -- checked",
    "{true} while false invariant 0 / (x - K) = 0 do skip {true} -- checked",
    "[true] if x != K -> skip fi [true]",
    "{true} y := 0; if true -> skip [] x = K -> y := 1 fi {y = 0}",
    "if true -> y := 0 [] x = K -> y := 1 fi ≡ y := 0",
    "if x = K then fail a ≡ if x = K then fail b",
    "if x = K then (y++; fail) ≡ if x = K then fail",
    "if x = K then fail ≡ if x = K then assert false",
    "{true} catchin assert x != K with skip {true}",
    "{true} y := 0; catchin (if x = K then fail) with y := 1 {y = 0}",
    "newvar y := 1 in if x = K then z := y ≡ if x = K then z := y",
    "if x = K then A(upper(A) + 1) := 0 ≡ skip",
    "skip ≡ if x = K then A(upper(A) + 1) := 0 -- refines",
    "{true} newarray A(0 to K) := 1 in y := A(x) {y = 1 or x < 0}",
    "{true} newarray A(x to K) := 1 in y := upper(A) {y = K}",
    "if x = K then A := [1] ≡ if x = K then A := [1, 0]",
    "if x = K then A := [A(0)] ≡ A(0) := A(0) -- assume lower(A) = 0 and upper(A) >= 0",
    "{upper(A) = 3} for i := 1 to n do if i = K then A := [0] {upper(A) = 3}",
    "if x = K then (!1; ?y; assume false) ≡ if x = K then (!2; ?y; assume false)",
    "if x = K then (?y; assume false) ≡ skip",
    "if x = K then (!1; !2) ≡ if x = K then (!2; !1)",
    "if x = K then (?y; !1) ≡ if x = K then (!1; ?y)",
    "if x = K then (?y; y := 0) ≡ if x = K then y := 0",
    "if x = K then while true do !1 ≡ if x = K then while true do !2",
    "if x = K then (!1; while true do skip) ≡ skip -- refines",
    "if x = K then (!1; ?y; while true do skip) ≡ if x = K then (?y; while true do skip) -- partial",
    "[x >= 0] y := K - x; while y != 0 do y-- [true]",
    "[true] while x > K do x := x + 0 [true]",
    "[true] while x > 0 do if x > K then x++ else x-- [true]",
    "skip ≡ while x = K do skip -- refines",
    "while x > 0 do x-- ≡ while x > 0 do if x != K then x--",
    "{true} i := 0; while i < n do i++ {i < K}",
    "{true} i := 0; while i < n invariant i < K do i++ {true}",
    "{true} while x > 0 variant K - x * x do x := 0 {true}",
    "{true} i := 0; repeat i++ until i >= n {i < K}",
    "{true} y := 0; for i := 1 to n do (n := 0; y++) {y < K}",
    "{true} y := 0; catchin (for i := 1 to n do if i = K then (y := 1; fail)) with skip {y = 0}",
    "{x * x = 2 * y * y + 1 or y = 0} skip {y < K}",
];

#[test]
fn no_claim_that_turns_on_one_rule_is_proved() {
    let claims = SUBTLE.iter().map(|claim| claim.replace('K', "7000000001"));
    assert_eq!(Vec::from_iter(claims.filter(|claim| directly(claim).proof().is_some())), [""; 0]);
}

/// Random texts, as words with spaces between, so that one word can be changed.
struct Writer {
    rng: Rng,
    has_loops: bool,
}

const NUMBERS: [&str; 5] = ["0", "1", "2", "3", "5"];
const VARIABLES: [&str; 3] = ["x", "y", "z"];
const OPERATORS: [&str; 5] = ["+", "-", "*", "/", "rem"];
const RELATIONS: [&str; 6] = ["<", "<=", "=", "!=", ">=", ">"];
const CONNECTIVES: [&str; 3] = ["and", "or", "=>"];

impl Writer {
    fn any(&mut self, words: &[&'static str]) -> &'static str {
        words[self.rng.usize(..words.len())]
    }

    fn expression(&mut self, depth: u32) -> String {
        match self.rng.u8(..if depth == 0 { 5 } else { 14 }) {
            0 | 1 => self.any(&NUMBERS).into(),
            2..5 => self.any(&VARIABLES).into(),
            5 => format!("A( {} )", self.expression(depth - 1)),
            6..9 => format!(
                "( {} {} {} )",
                self.expression(depth - 1),
                self.any(&OPERATORS),
                self.any(&NUMBERS)
            ),
            _ => format!(
                "( {} {} {} )",
                self.expression(depth - 1),
                self.any(&OPERATORS),
                self.expression(0)
            ),
        }
    }

    fn test(&mut self, depth: u32) -> String {
        match self.rng.u8(..if depth == 0 { 1 } else { 12 }) {
            0..8 => {
                format!("{} {} {}", self.any(&VARIABLES), self.any(&RELATIONS), self.expression(1))
            }
            8 => format!(
                "( {} k in 0 to {} . A( k ) {} {} )",
                self.any(&["forall", "exists"]),
                self.expression(0),
                self.any(&RELATIONS),
                self.expression(1)
            ),
            _ => {
                format!("( {} {} {} )", self.test(depth - 1), self.any(&CONNECTIVES), self.test(0))
            }
        }
    }

    /// The clauses of a loop that x counts: mostly none.
    fn clauses(&mut self, x: &str) -> String {
        match self.rng.u8(..12) {
            0 => format!("invariant {}", self.test(1)),
            1 => format!("variant {}", self.expression(1)),
            2 => format!("variant {} , {x}", self.expression(0)),
            _ => String::new(),
        }
    }

    fn command(&mut self, depth: u32) -> String {
        let (x, less) = (self.any(&VARIABLES), depth.saturating_sub(1));
        let kinds = if depth == 0 { 20 } else { 40 + 20 * u8::from(self.has_loops) };
        let clauses = self.clauses(x);
        match self.rng.u8(..kinds) {
            0 => format!("( skip ; {{ not ( {} ) }} ; skip )", self.test(0)),
            1 => format!("x, y:= {} , {}", self.expression(1), self.expression(1)),
            2..14 => format!("{x} := {}", self.expression(2)),
            14 if self.rng.u8(..4) == 0 => {
                format!("A := [ {} , {} ]", self.expression(1), self.expression(0))
            }
            14 => format!("A( {} ) := {}", self.expression(0), self.expression(1)),
            15 => self.any(&["fail", "fail e"]).into(),
            16 => format!("! {}", self.expression(1)),
            17 => format!("? {x}"),
            18 | 19 => format!("{} {}", self.any(&["assert", "assume"]), self.test(0)),
            20..28 => format!("( {} ; {} )", self.command(less), self.command(less)),
            28..34 => format!(
                "( if {} then {} else {} )",
                self.test(1),
                self.command(less),
                self.command(less)
            ),
            34 | 35 => format!(
                "( {} {} with {} )",
                self.any(&["catchin", "catch e in"]),
                self.command(less),
                self.command(0)
            ),
            36 => format!("( newvar {x} := {} in {} )", self.expression(1), self.command(less)),
            37 => format!(
                "( newarray A( 0 to {} ) := 1 in {} )",
                self.expression(0),
                self.command(less)
            ),
            38 | 39 => format!(
                "if {} -> {} [] {} -> {} fi",
                self.test(0),
                self.command(less),
                self.test(0),
                self.command(0)
            ),
            40..50 => {
                let (test, step) = (
                    format!("{x} {} {}", self.any(&RELATIONS), self.expression(0)),
                    self.any(&["+", "-"]),
                );
                format!(
                    "( while {test} {clauses} do ( {} ; {x} := {x} {step} 1 ) )",
                    self.command(less)
                )
            }
            50..55 => format!(
                "( for {x} := {} to {} {clauses} do {} )",
                self.expression(0),
                self.expression(0),
                self.command(less)
            ),
            55..58 => format!(
                "( repeat {} ; {x} := {x} - 1 until {x} < 0 {clauses} )",
                self.command(less)
            ),
            _ => format!(
                "do {x} > 0 {clauses} -> {x} := {x} - 1 [] {} -> {} od",
                self.test(0),
                self.command(0)
            ),
        }
    }

    /// The text with one word changed to another of its kind.
    fn nearly(&mut self, text: &str) -> String {
        let mut words: Vec<_> = text.split(' ').collect();
        for _ in 0..20 {
            let at = self.rng.usize(..words.len());
            let kinds = [&NUMBERS[..], &VARIABLES, &OPERATORS, &RELATIONS, &CONNECTIVES];
            if let Some(kind) = kinds.into_iter().find(|kind| kind.contains(&words[at])) {
                words[at] = self.any(kind);
                break;
            }
        }
        words.join(" ")
    }

    /// A claim that is often true or nearly so.
    fn claim(&mut self) -> String {
        let (c, rounding, checked) =
            (self.command(2), self.any(&["", "", "floor", "euclid"]), self.any(&["", "checked"]));
        match self.rng.u8(..8) {
            0 => format!("{c} ≡ {c} ; skip -- {rounding} {checked}"),
            1..5 => {
                let primed = [rounding, checked]
                    .map(|flag| if flag.is_empty() { String::new() } else { format!("{flag}'") });
                let flag = self.any(&["", "", "", "partial", "refines", "any-abort", "observe=x"]);
                format!(
                    "{c} ; x := x ≡ {} ; x := x + 0 -- {rounding} {checked} {} {flag}",
                    self.nearly(&c),
                    primed.join(" ")
                )
            }
            5 => format!("[ {} ] {c} [ true ] -- {rounding} {checked}", self.test(0)),
            6 => {
                let p = self.test(1);
                format!("{{ {p} }} {c} {{ {} }} -- {rounding} {checked}", self.nearly(&p))
            }
            _ => format!(
                "{{ true }} {c} {{ {} or {} }} -- {rounding} {checked}",
                self.test(1),
                self.test(0)
            ),
        }
    }
}

/// The random claim with this number. One in `every` may have loops.
pub fn random_claim(seed: u64, every: u64) -> String {
    Writer { rng: Rng::with_seed(seed), has_loops: seed.is_multiple_of(every) }.claim()
}

#[test]
fn no_random_claim_that_a_run_refutes_is_proved() {
    let setting = |name, default| std::env::var(name).map_or(default, |text| text.parse().unwrap());
    let (wanted, first) = (setting("KLEENE_CLAIMS", 600), setting("KLEENE_SEED", 0));
    let every = setting("KLEENE_LOOPS", 12);
    let sampling = Sampling::quick().budget(Budget::new().fuel(20_000));
    // The check runs the smallest input in any case, so a claim that fails there would hide a proof.
    let is_hidden = |verdict: &imp::Verdict| {
        verdict.witness().is_none_or(|witness| *witness.input() == Start::new())
    };
    let claims = (first..)
        .map(|seed| random_claim(seed, every))
        .filter(|claim| !is_hidden(&judge(claim, sampling)));
    let (mut looping, mut proved) = (0, Vec::new());
    for claim in claims.take(wanted as usize) {
        looping +=
            u64::from(["while", "for ", "repeat", " od"].iter().any(|word| claim.contains(word)));
        let verdict = judge(&claim, Sampling::new().samples(0).budget(Budget::new().fuel(20_000)));
        proved.extend(verdict.proof().map(|_| claim));
    }
    eprintln!("{wanted} false claims, {looping} with loops");
    assert!(proved.is_empty(), "{proved:#?}");
    assert!(looping > wanted / every / 4);
}

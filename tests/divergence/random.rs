//! Random programs: none is called ⊥ and then finishes, and every witness replays.
//!
//! `KLEENE_PROGRAMS` sets the number of programs, and `KLEENE_SEED` the seed of the first.

use fastrand::Rng;
use kleene::check::Sampling;
use kleene::domain::Proof;
use kleene::imp::{self, Arithmetic, Command, Generator, Outcome};
use kleene::{Array, Bottom, Budget, Equivalence, State};
use quickcheck::{Arbitrary, Gen};

use super::arithmetics;

/// More fuel, and a depth that is never reached: under a finite depth no proof is sought.
const PATIENT: Budget = Budget::new().depth(1 << 40).fuel(200_000);

pub(super) fn seeds(default: u64) -> std::ops::Range<u64> {
    let setting = |name| std::env::var(name).ok().map(|text| text.parse::<u64>().expect(name));
    let first = setting("KLEENE_SEED").unwrap_or(0);
    first..first + setting("KLEENE_PROGRAMS").unwrap_or(default)
}

/// Writes loops that often run for tens or hundreds of turns before they end. A wrong proof of
/// one of those is found out.
struct Writer(Rng);

impl Writer {
    /// Expands the capital letters of a template by the grammar.
    fn expand(&mut self, template: &str, depth: usize) -> String {
        let expand = |letter| {
            let (plain, nested): (&[&str], &[&str]) = match letter {
                'V' => (&["x", "x", "y", "y", "z"], &[]),
                'R' => (&["<", "<=", ">", ">=", "!=", "!=", "="], &[]),
                'K' => return self.0.i32(-4..=5).to_string(),
                'N' => return self.0.i32(-90..=90).to_string(),
                'E' => (
                    &["V", "V", "V", "K", "N"],
                    &[
                        "(E + E)",
                        "(E - E)",
                        "(V + K)",
                        "(K * V)",
                        "(V * V)",
                        "(E / K)",
                        "(E rem K)",
                        "(E rem N)",
                        "(E / V)",
                        "(E rem V)",
                        "A(E)",
                        "upper(A)",
                    ],
                ),
                'T' => (
                    &["V R N", "V R N", "V R K", "V R V"],
                    &[
                        "E R E",
                        "E R N",
                        "(T and T)",
                        "(T or T)",
                        "(T => T)",
                        "(T <=> T)",
                        "not (T)",
                        "V rem K R K",
                        "true",
                        "(forall V in K to E. T)",
                        "(exists V in V to K. T)",
                    ],
                ),
                'S' => (
                    &[
                        "x := x + K",
                        "y := y + K",
                        "z := z + K",
                        "x := x + V",
                        "y := y - V",
                        "x := x - 1",
                        "V := E",
                    ],
                    &[
                        "V := E",
                        "x, y := E, E",
                        "(S; S)",
                        "(S; S)",
                        "(if T then (S) else (S))",
                        "(if T then (S))",
                        "(if V = N then F)",
                        "(if T then F)",
                        "(newvar V := E in (S; S))",
                        "(catchin (S; if T then F; S) with (S))",
                        "(catch a in (S; S) with (S))",
                        "A(K) := E",
                        "A(V rem 3) := E",
                        "(newarray A(K to 9) := E in (S))",
                        "(L)",
                        "(for V := K to E do (S))",
                        "(z := K; while z < V do (S; z := z + 1))",
                    ],
                ),
                'F' => (&["fail", "fail a", "fail b"], &[]),
                'L' => (
                    &[
                        "while T do (S)",
                        "while T do (S; S)",
                        "while T do (S; S; S)",
                        "repeat (S; S) until T",
                        "for V := K to N do (S)",
                    ],
                    &[],
                ),
                _ => return letter.to_string(),
            };
            let nests = depth > 0 && !nested.is_empty() && self.0.bool();
            let options = if nests { nested } else { plain };
            let choice = options[self.0.usize(..options.len())];
            self.expand(choice, depth - usize::from(nests))
        };
        template.chars().map(expand).collect()
    }

    fn state(&mut self) -> State {
        let rng = &mut self.0;
        let mut number = || if rng.bool() { rng.i32(-5..=5) } else { rng.i32(-120..=120) };
        let state: State = ["x", "y", "z"].map(|name| (name, number())).into();
        let elements: Vec<_> = (0..self.0.usize(..12)).map(|_| self.0.i32(-3..=9)).collect();
        state.with_array("A", Array::new(self.0.i32(-4..=1), elements))
    }
}

fn case(seed: u64) -> (Arithmetic, Command, State) {
    let (mut writer, g) = (Writer(Rng::with_seed(seed)), &mut Gen::from_size_and_seed(12, seed));
    let command = match seed % 8 {
        0 => {
            return (
                arithmetics()[writer.0.usize(..6)],
                Command::arbitrary(g),
                State::arbitrary(g),
            );
        }
        1 => {
            let body = Generator::new().command(g);
            writer.expand("while T do (S; #)", 1).replace('#', &body.to_string())
        }
        _ => writer.expand("L", 3),
    };
    (arithmetics()[writer.0.usize(..6)], imp::parse(&command).expect(&command), writer.state())
}

#[test]
fn no_program_is_called_bottom_and_then_finishes() {
    let (mut programs, mut proved, mut long, mut open) = (0, 0, 0, 0);
    for seed in seeds(5_000) {
        let (arithmetic, command, state) = case(seed);
        let meaning = arithmetic.meaning(&command).unwrap();
        programs += 1;
        // On so little fuel, a loop of a few dozen turns is put to the prover.
        let Outcome::Bottom(bottom) = meaning.within(Budget::new().fuel(500)).at(&state) else {
            continue;
        };
        let patient = meaning.within(PATIENT).at(&state);
        match bottom {
            Bottom::Diverges(evidence) => {
                assert!(
                    patient.is_bottom(),
                    "seed {seed}: {command} at {state}: {evidence}; but {patient}"
                );
                proved += u64::from(evidence.proof() == Proof::RecurrentSet);
            }
            Bottom::Unknown(_) if patient.is_bottom() => open += 1,
            Bottom::Unknown(_) => long += 1,
        }
    }
    println!("{programs} programs: {proved} recurrent sets, {long} long runs, {open} left open");
    assert!(proved > programs / 10 && long > programs / 100, "the test has lost its force");
}

#[test]
fn every_witness_replays() {
    let (mut pairs, mut witnesses) = (0, 0);
    let sampling = Sampling::new().samples(6).budget(Budget::new().fuel(2_000));
    for seed in seeds(400) {
        let (arithmetic, command, _) = case(seed);
        let mutants: Vec<_> = command.shrink().take(40).collect();
        let Some(mutant) = Rng::with_seed(seed).choice(mutants) else { continue };
        let [left, right] = [&command, &mutant].map(|c| arithmetic.behaviour(c).unwrap());
        let verdict = Equivalence::new().sampling(sampling).check(&left, &right);
        pairs += 1;
        let Some(witness) = verdict.witness() else { continue };
        witnesses += 1;
        let replay = |budget| [&left, &right].map(|side| side.within(budget).at(witness.input()));
        let outcomes = replay(Budget::new().fuel(200_000));
        assert_eq!(outcomes, witness.outcomes(), "seed {seed}: {command} and {mutant}");
        assert_ne!(outcomes[0], outcomes[1], "seed {seed}");
        // Without proofs, a side that was ⊥ must be unknown, and any other the same as before.
        for (shown, unproved) in outcomes.iter().zip(replay(PATIENT)) {
            let is_bottom = shown.outcome().is_some_and(Outcome::is_bottom);
            assert!(*shown == unproved || is_bottom && !unproved.is_complete(), "seed {seed}");
        }
    }
    println!("{pairs} pairs: {witnesses} witnesses");
    assert!(witnesses > pairs / 4, "the test has lost its force");
}

//! z3 checks the proofs again. These tests need it on the path, so they run only when asked for:
//! `cargo test -- --ignored`.

use std::io::Write;
use std::process::{Command, Stdio};

use kleene::check::{Proof, Sampling};

use super::claims::TRUE;
use super::false_claims::random_claim;
use super::{directly, judge};

/// z3's answer to each obligation, on so many milliseconds.
fn answers(proof: &Proof, milliseconds: u32) -> Vec<String> {
    let mut z3 = Command::new("z3");
    z3.args(["-in", &format!("-t:{milliseconds}")]).stdin(Stdio::piped()).stdout(Stdio::piped());
    let mut z3 = z3.spawn().expect("z3 is installed");
    z3.stdin.take().unwrap().write_all(proof.smt().as_bytes()).unwrap();
    let printed = String::from_utf8(z3.wait_with_output().unwrap().stdout).unwrap();
    assert_eq!(printed.lines().count(), proof.smt().matches("(check-sat)").count(), "{printed}");
    printed.lines().map(String::from).collect()
}

#[test]
#[ignore = "needs z3"]
fn z3_refutes_every_obligation_of_the_true_claims() {
    for (_, claim) in TRUE {
        let verdict = judge(claim, Sampling::new().samples(200).prove());
        let answers = answers(verdict.proof().unwrap(), 60_000);
        assert!(answers.iter().all(|answer| answer == "unsat"), "{claim}: {answers:?}");
    }
}

#[test]
#[ignore = "needs z3"]
fn z3_finds_no_model_where_the_solver_found_a_contradiction() {
    let mut counts = [0; 2];
    for claim in (0..1_500).map(|seed| random_claim(seed, 8)) {
        for answer in directly(&claim).proof().into_iter().flat_map(|proof| answers(proof, 1_000)) {
            assert!(answer == "unsat" || answer == "unknown", "{claim}: {answer}");
            counts[usize::from(answer == "unsat")] += 1;
        }
    }
    assert!(counts[1] > 200 && counts[1] > 10 * counts[0], "{counts:?}");
}

//! `Int` and both meanings' arithmetic, against `BigInt` at the edges of a word.

use kleene::imp::{self, Arithmetic};
use kleene::{Division, Int, State};
use num_bigint::BigInt;
use num_traits::{Signed, Zero};

fn edges() -> Vec<BigInt> {
    let powers = [0u32, 3, 31, 32, 62, 63, 64, 130].map(|bits| BigInt::from(1) << bits);
    let near = powers.iter().flat_map(|n| [n - 1, n.clone(), n + 1]);
    near.chain([3_037_000_500u64.into()]).flat_map(|n| [-&n, n]).collect()
}

fn pairs() -> impl Iterator<Item = (BigInt, BigInt)> {
    edges().into_iter().flat_map(|a| edges().into_iter().map(move |b| (a.clone(), b)))
}

/// Each rule from its definition: truncate, then move the remainder to where the rule wants it.
fn divide(rule: Division, a: &BigInt, b: &BigInt) -> (BigInt, BigInt) {
    if b.is_zero() {
        return (BigInt::ZERO, a.clone());
    }
    let remainder = match (rule, a % b) {
        (Division::Floor, r) if (&r * b).is_negative() => r + b,
        (Division::Euclid, r) if r.is_negative() => r + b.abs(),
        (_, r) => r,
    };
    ((a - &remainder) / b, remainder)
}

#[test]
fn small_and_big_integers_agree_with_bigint() {
    for (a, b) in pairs() {
        let (x, y) = (Int::from(a.clone()), Int::from(b.clone()));
        assert_eq!(&x + &y, Int::from(&a + &b));
        assert_eq!(&x - &y, Int::from(&a - &b));
        assert_eq!(&x * &y, Int::from(&a * &b));
        assert_eq!((-&x, x.abs()), (Int::from(-&a), Int::from(a.abs())));
        assert_eq!(x.cmp(&y), a.cmp(&b));
        assert_eq!(x.to_i64(), i64::try_from(&a).ok());
        assert_eq!(a.to_string().parse(), Ok(x));
    }
}

#[test]
fn every_shape_of_operand_computes_as_bigint_does() {
    let text = |a: &str, b: &str| {
        let tests = ["=", "!=", "<", "<=", ">", ">="]
            .map(|r| format!("t := 2 * t; if {a} {r} {b} then t := t + 1"));
        format!(
            "s := {a} + {b}; d := {a} - {b}; p := {a} * {b}; q := {a} / {b}; r := {a} rem {b}; {}",
            tests.join("; ")
        )
    };
    for rule in [Division::Truncate, Division::Floor, Division::Euclid] {
        let arithmetic = Arithmetic::new().division(rule);
        let meaning =
            |a: &str, b: &str| arithmetic.meaning(&imp::parse(&text(a, b)).unwrap()).unwrap();
        let textbook = arithmetic.textbook(&imp::parse(&text("a", "b")).unwrap()).unwrap();
        let fixed = [textbook, meaning("a", "b"), meaning("(a + 0)", "(1 * b)")];
        for constant in edges() {
            let literal = format!("({constant})");
            let (on_right, on_left) = (meaning("a", &literal), meaning(&literal, "b"));
            for other in edges() {
                let forward =
                    fixed.iter().chain([&on_right]).map(|meaning| (meaning, &other, &constant));
                for (meaning, a, b) in forward.chain([(&on_left, &constant, &other)]) {
                    let (q, r) = divide(rule, a, b);
                    let t = [a == b, a != b, a < b, a <= b, a > b, a >= b]
                        .iter()
                        .fold(0, |t, &bit| 2 * t + i32::from(bit));
                    let start = State::from([("a", a.clone()), ("b", b.clone())]);
                    let results = [
                        ("s", a + b),
                        ("d", a - b),
                        ("p", a * b),
                        ("q", q),
                        ("r", r),
                        ("t", t.into()),
                    ];
                    let end =
                        results.into_iter().fold(start.clone(), |state, (x, n)| state.with(x, n));
                    assert_eq!(meaning.at(&start).value(), Some(&end), "{rule:?}");
                }
            }
        }
    }
}

#[test]
fn only_decimal_digits_after_a_sign_are_an_integer() {
    assert_eq!("−007".parse(), Ok(Int::from(-7)));
    for text in ["", "-", "1.5", "1_000", "--1", "+-1", "0x10", " 1", "١"] {
        assert!(text.parse::<Int>().is_err(), "{text:?}");
    }
    assert_eq!("9".repeat(1_000_001).parse::<Int>(), Err(kleene::ParseIntError::TooLong));
}

#[test]
fn a_numeral_of_any_length_is_read_as_it_prints() {
    let mut rng = fastrand::Rng::with_seed(0);
    for length in [20, 999, 1_000, 1_001, 2_000, 3_001, 4_000, 7_500] {
        let digits: String = (1..length).map(|_| rng.digit(10)).collect();
        for text in [format!("-9{digits}"), format!("1{}", "0".repeat(length))] {
            assert_eq!(text.parse::<Int>().unwrap().to_string(), text);
        }
    }
}

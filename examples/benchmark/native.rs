//! The same loops in plain Rust. `black_box` keeps the compiler from replacing one by a formula.

use std::hint::black_box;

use num_bigint::BigInt;

pub fn collatz(n: i64) -> i64 {
    let steps = |mut k: i64| {
        let mut steps = 0;
        while k != 1 {
            k = if k % 2 == 0 { k / 2 } else { 3 * k + 1 };
            steps += 1;
        }
        steps
    };
    (1..n).map(steps).sum()
}

pub fn gcd(n: i64) -> i64 {
    let gcd = |mut a: i64, mut b: i64| {
        while b != 0 {
            (a, b) = (b, a % b);
        }
        a
    };
    (1..n).map(|i| (1..n).map(|j| gcd(i, j)).sum::<i64>()).sum()
}

pub fn nested(n: i64) -> i64 {
    (0..n).map(|i| (0..n).map(|j| black_box(i * j - j)).sum::<i64>()).sum()
}

pub fn primes(n: i64) -> i64 {
    (2..n).map(|k| i64::from((2..).take_while(|d| d * d <= k).all(|d| k % d != 0))).sum()
}

pub fn sieve(n: i64) -> i64 {
    let (mut marks, mut primes) = (vec![0i64; n as usize + 1], 0);
    for i in 2..marks.len() {
        if marks[i] == 0 {
            primes += 1;
            marks.iter_mut().skip(2 * i).step_by(i).for_each(|mark| *mark = 1);
        }
    }
    primes
}

pub fn sort(n: i64) -> i64 {
    let mut numbers: Vec<i64> = (1..=n).map(|i| i * 7919 % 10007).collect();
    for i in 1..numbers.len() {
        let (value, mut j) = (numbers[i], i);
        while j > 0 && numbers[j - 1] > value {
            numbers[j] = numbers[j - 1];
            j -= 1;
        }
        numbers[j] = value;
    }
    (1..).zip(numbers).map(|(i, value)| i * value).sum()
}

pub fn matrix(n: i64) -> i64 {
    let (entries, n): (Vec<i64>, _) = ((1..=n * n).map(|i| i % 17 - 5).collect(), n as usize);
    let product = |i, j| (0..n).map(|k| entries[i * n + k] * entries[k * n + j]).sum::<i64>();
    (0..n).map(|i| (0..n).map(|j| product(i, j)).sum::<i64>()).sum()
}

pub fn digits(n: i64) -> i64 {
    let reversed = |mut k: i64| {
        let mut r = 0;
        while k != 0 {
            (r, k) = (r * 10 + k % 10, k / 10);
        }
        r
    };
    (1..n).map(|i| i64::from(reversed(i) == i)).sum()
}

pub fn walk(n: i64) -> i64 {
    let (mut random, mut x, mut y, mut visits) = (1i64, 0i64, 0i64, 0);
    for _ in 0..n {
        random = random * 48271 % 2147483647;
        match random % 5 {
            0 => x += 1,
            1 => x -= 1,
            2 => y += 1,
            3 => y -= 1,
            _ => {}
        }
        visits += i64::from((x - y).abs() < 900);
    }
    visits
}

pub fn factorial(n: i64) -> i64 {
    residue((1..=n).fold(BigInt::from(1), |product, i| product * i))
}

pub fn fibonacci(n: i64) -> i64 {
    let step = |(a, b): (BigInt, BigInt), _| {
        let next = a + &b;
        (b, next)
    };
    residue((0..n).fold((0.into(), 1.into()), step).0)
}

pub fn recursion(n: i64) -> i64 {
    if black_box(n) < 2 { n } else { recursion(n - 1) + recursion(n - 2) }
}

fn residue(n: BigInt) -> i64 {
    i64::try_from(n % 1_000_000_007).expect("a remainder fits in a word")
}

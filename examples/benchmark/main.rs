//! Times kleene beside plain Rust, Lua 5.4, LuaJIT's interpreter and CPython, where installed.
//!
//! `cargo run --release --example benchmark [NAME…]`
//!
//! All contestants take turns, for three rounds, and must give the same result. A figure is the
//! median of kleene's time over the other's, so less than 1 means that kleene is faster.

mod native;
mod peers;
mod scaling;

use std::time::Instant;

use kleene::kernel::Input;
use kleene::{Budget, Meaning, State, fl, imp};
use peers::Timing;

const ROUNDS: usize = 3;
const UNLIMITED: Budget = Budget::new().fuel(u64::MAX).memory(u64::MAX);
const COLUMNS: [&str; 4] = ["Rust", "Lua 5.4", "luajit -joff", "CPython"];

struct Benchmark {
    name: &'static str,
    program: &'static str,
    twin: Twin,
    native: fn(i64) -> i64,
    n: i64,
    /// A size at which the textbook meaning ends in good time.
    small: i64,
}

enum Twin {
    Lua(&'static str),
    Python(&'static str),
}

macro_rules! benchmarks {
    ($($name:ident: $twin:ident $extension:literal, $n:literal, $small:literal;)*) => {[$(Benchmark {
        name: stringify!($name),
        program: include_str!(concat!("programs/", stringify!($name), ".imp")),
        twin: Twin::$twin(include_str!(concat!("programs/", stringify!($name), $extension))),
        native: native::$name,
        n: $n,
        small: $small,
    }),*]};
}

const BENCHMARKS: [Benchmark; 11] = benchmarks! {
    collatz: Lua ".lua", 200_000, 5_000;
    gcd: Lua ".lua", 1_500, 250;
    nested: Lua ".lua", 5_000, 800;
    primes: Lua ".lua", 500_000, 30_000;
    sieve: Lua ".lua", 5_000_000, 100_000;
    sort: Lua ".lua", 8_000, 1_200;
    matrix: Lua ".lua", 250, 70;
    digits: Lua ".lua", 3_000_000, 80_000;
    walk: Lua ".lua", 8_000_000, 100_000;
    factorial: Python ".py", 20_000, 20_000;
    fibonacci: Python ".py", 500_000, 100_000;
};

fn main() {
    let names: Vec<String> = std::env::args().skip(1).collect();
    let is_wanted = |name: &str| names.is_empty() || names.iter().any(|wanted| wanted == name);
    let heads: String = COLUMNS.iter().map(|head| format!("{head:>14}")).collect();
    println!("{:10}{:>10}{heads}{:>14}", "", "seconds", "textbook");
    let rows = BENCHMARKS.iter().filter(|benchmark| is_wanted(benchmark.name));
    let ratios: Vec<_> = rows.map(Benchmark::run).collect();
    let mean = |column: usize| {
        let logs: Vec<f64> = ratios.iter().filter_map(|row| row[column]).map(f64::ln).collect();
        (!logs.is_empty()).then(|| (logs.iter().sum::<f64>() / logs.len() as f64).exp())
    };
    println!("{:20}{}", "geometric mean", cells(&[0, 1, 2, 3].map(mean)));
    if is_wanted("recursion") {
        recursion();
    }
    if is_wanted("checking") {
        scaling::checking();
    }
    if is_wanted("growth") {
        scaling::growth();
    }
}

impl Benchmark {
    /// Prints the benchmark's row, and gives its ratios.
    fn run(&self) -> [Option<f64>; 4] {
        let program = imp::parse(self.program).expect("the program parses");
        let [default, textbook] = [imp::meaning(&program), imp::textbook(&program)]
            .map(|meaning| meaning.expect("the program is sequential").within(UNLIMITED));
        let (seconds, ratios) = race(|| run(&default, self.n), self.native, &self.twin, self.n);
        let against_textbook =
            (0..ROUNDS).map(|_| ratio(&run(&default, self.small), &run(&textbook, self.small)));
        let against_textbook = median(against_textbook).unwrap_or(f64::NAN);
        println!("{:10}{seconds:10.3}{}{against_textbook:14.3}", self.name, cells(&ratios));
        ratios
    }
}

/// Prints the row for naive Fibonacci of 30, by value, in the higher-order kernel.
fn recursion() {
    let program = fl::parse_as(fl::Dialect::FlBang, include_str!("../programs/fibonacci.flbang"));
    let meaning = fl::meaning(&program.expect("the program parses")).expect("it has a meaning");
    let ours = || timed(|| meaning.at(&Input::from([30])).to_string());
    let twin = Twin::Python(include_str!("programs/recursion.py"));
    let (seconds, ratios) = race(ours, native::recursion, &twin, 30);
    println!("\n{:10}{seconds:10.3}{}", "recursion", cells(&ratios));
}

/// Our median time, and its ratio to that of each contestant in `COLUMNS` that takes part.
fn race(
    ours: impl Fn() -> Timing,
    native: fn(i64) -> i64,
    twin: &Twin,
    n: i64,
) -> (f64, [Option<f64>; 4]) {
    let round = |_| {
        let (ours, native) = (ours(), Some(timed(|| native(n).to_string())));
        let theirs = match twin {
            Twin::Lua(twin) => [native, peers::lua(twin, n), peers::luajit(twin, n), None],
            Twin::Python(twin) => [native, None, None, peers::python(twin, n)],
        };
        (ours.1, theirs.map(|theirs| Some(ratio(&ours, &theirs?))))
    };
    let rounds: Vec<_> = (0..ROUNDS).map(round).collect();
    let ratios =
        [0, 1, 2, 3].map(|column| median(rounds.iter().filter_map(|round| round.1[column])));
    (median(rounds.iter().map(|round| round.0)).unwrap_or(f64::NAN), ratios)
}

fn run(meaning: &Meaning<State, imp::Outcome>, n: i64) -> Timing {
    timed(|| {
        meaning.at(&State::from([("n", n)])).value().expect("the program ends").get("s").to_string()
    })
}

fn timed<T>(work: impl FnOnce() -> T) -> (T, f64) {
    let start = Instant::now();
    (work(), start.elapsed().as_secs_f64())
}

fn ratio(ours: &Timing, theirs: &Timing) -> f64 {
    assert_eq!(ours.0, theirs.0, "the results differ");
    ours.1 / theirs.1
}

fn median(figures: impl Iterator<Item = f64>) -> Option<f64> {
    let mut figures: Vec<f64> = figures.collect();
    figures.sort_by(f64::total_cmp);
    figures.get(figures.len() / 2).copied()
}

fn cells(ratios: &[Option<f64>]) -> String {
    let cell =
        |ratio: &Option<f64>| ratio.map_or(format!("{:>14}", "-"), |ratio| format!("{ratio:14.2}"));
    ratios.iter().map(cell).collect()
}

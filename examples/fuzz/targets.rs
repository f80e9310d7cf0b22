//! The paths of the command line that are fuzzed, and the flags that each is given.

use fastrand::Rng;
use quickcheck::{Arbitrary, Gen};

use super::campaign::{Campaign, Tally};
use super::examine::Finding;
use super::languages::{LANGUAGES, Language};
use super::process::{Call, Driver};

/// The argument with which the fuzzer itself takes one case of the target `library`.
pub const ROUND_TRIP: &str = "--round-trip";

pub struct Target {
    pub name: &'static str,
    /// The language of most of its cases, if the others are only refused.
    home: Option<&'static str>,
    call: fn(&mut Line),
}

pub const TARGETS: &[Target] = &[
    Target { name: "run", home: None, call: |line| line.command("run").arguments().json().rules() },
    Target {
        name: "trace",
        home: Some("imp"),
        call: |line| line.command("run --trace").arguments().json().rules(),
    },
    Target { name: "equiv", home: None, call: equiv },
    Target {
        name: "check",
        home: Some("specification"),
        call: |line| line.command("check").search().json().rules(),
    },
    Target { name: "chain", home: None, call: chain },
    Target { name: "show", home: Some("imp"), call: show },
    Target { name: "repl", home: None, call: repl },
    Target {
        name: "library",
        home: None,
        call: |line| _ = line.add(&format!("{ROUND_TRIP} {} left", line.language.name)),
    },
];

/// A campaign for each language, all on one target.
pub struct Fuzzer {
    target: &'static Target,
    campaigns: Vec<Campaign>,
    rng: Rng,
}

impl Fuzzer {
    pub fn new(target: &'static Target, seed: u64) -> Self {
        let campaigns = LANGUAGES.iter().map(|language| Campaign::new(language, seed)).collect();
        Self { target, campaigns, rng: Rng::with_seed(seed) }
    }

    /// Tries one more case. A finding comes with the smallest call that shows it.
    pub fn step(&mut self, driver: &Driver) -> Option<(Finding, Call)> {
        let home = LANGUAGES.iter().position(|language| Some(language.name) == self.target.home);
        let any = self.rng.usize(..LANGUAGES.len() + 3).saturating_sub(3);
        let chosen = home.filter(|_| self.rng.u8(..20) > 0).unwrap_or(any);
        // The flags stay the same while a case shrinks.
        let (language, choices) = (&LANGUAGES[chosen], self.rng.fork());
        let call = |case: &[u8]| {
            let call =
                Call { words: Vec::new(), files: vec![("left", case.into())], is_reflexive: false };
            let mut line = Line { language, rng: choices.clone(), call };
            (self.target.call)(&mut line);
            line.call
        };
        let found = self.campaigns[chosen].step(&mut |case| driver.examine(&call(case)));
        found.map(|(finding, case)| (finding, call(&case)))
    }

    pub fn tally(&self) -> Tally {
        let sum =
            |count: fn(&Tally) -> u64| self.campaigns.iter().map(|one| count(&one.tally)).sum();
        Tally {
            cases: sum(|one| one.cases),
            accepted: sum(|one| one.accepted),
            refusals: sum(|one| one.refusals),
            findings: sum(|one| one.findings),
        }
    }
}

/// A call in the making. The case is the file `left`.
struct Line {
    language: &'static Language,
    rng: Rng,
    call: Call,
}

impl Line {
    fn add(&mut self, words: &str) -> &mut Self {
        self.call.words.extend(shlex::split(words).expect("its quotes are closed"));
        self
    }

    /// One of the choices between `|`, of which an empty one adds nothing.
    fn one_of(&mut self, choices: &str) -> &mut Self {
        let choice = self.choose(choices);
        self.add(choice)
    }

    fn choose<'a>(&mut self, choices: &'a str) -> &'a str {
        self.rng.choice(Vec::from_iter(choices.split('|'))).unwrap_or_default()
    }

    fn command(&mut self, name: &str) -> &mut Self {
        self.add(&format!("{name} --lang {} left", self.language.extension))
    }

    fn is_imp(&self) -> bool {
        self.language.extension == "imp"
    }

    fn case(&self) -> String {
        String::from_utf8_lossy(&self.call.files[0].1).into()
    }

    fn generator(&mut self) -> Gen {
        Gen::from_size_and_seed(self.rng.usize(1..20), self.rng.u64(..))
    }

    fn json(&mut self) -> &mut Self {
        self.one_of("|--json")
    }

    fn arguments(&mut self) -> &mut Self {
        let huge = "9".repeat(if self.rng.u8(..10) == 0 { 20_000 } else { 20 });
        match self.language.extension {
            "imp" => self
                .one_of(&format!("|x=3 y=-1 n=5|x=1000000 n=30|x={huge}|A=[3,1,2] x=2"))
                .one_of("|--input=2,0,-1"),
            "iswim" => self.one_of(&format!("|||3|{huge} '(1 2)'")).one_of("|--input=2,0,-1"),
            "lambda" => self.one_of("|||3|2 1000|1000000|'λx. x x'"),
            _ => self.one_of(&format!("||3|0 -2|7 1 2|{huge}|'(1 2)' 4")),
        }
    }

    /// The flags that choose a meaning, and a budget: seldom the default, which may take seconds.
    fn rules(&mut self) {
        match self.language.extension {
            "el" => self.add(""),
            "postfix" => self.one_of("|||--depth 5"),
            "imp" => (self.one_of("||--checked|--division floor|--division euclid").one_of("|||||--depth 4"))
                .one_of("||||||--integers natural|--integers i32|--integers u64")
                .one_of("||||||--semantics textbook|--semantics continuation|--semantics transition"),
            "lambda" => self.one_of("||--passing name|--passing value").one_of("||||--semantics textbook|--depth 9"),
            _ => (self.one_of("||--passing value|--passing name|--passing need|--passing reference|--passing denotation"))
                .one_of("|||||--scope dynamic|--semantics textbook|--depth 3"),
        };
        if self.rng.u8(..40) > 0 {
            self.one_of("--fuel 1e4|--fuel 1e5|--fuel 1e6|--fuel 1e6 --memory 64KiB");
        }
    }

    fn search(&mut self) -> &mut Self {
        if self.is_imp() && self.rng.bool() {
            let assumption = kleene::imp::Assertion::arbitrary(&mut self.generator());
            self.call.words.extend(["--assume".into(), assumption.to_string()]);
        }
        if self.rng.u8(..20) > 0 {
            self.one_of("--samples 3|--samples 20|--samples 120");
        }
        self.one_of("||||--strict").one_of("|--seed 1|--seed 2")
    }
}

/// The case against itself, against a small change of it, or against other programs. Now and then
/// a word of it becomes a metavariable.
fn equiv(line: &mut Line) {
    let (mut left, mut conditions) = (line.case(), None);
    let mut right = left.clone();
    if line.language.name == "schema" {
        let mut parts = right.splitn(3, '≡').map(|part| part.replace('\0', ""));
        let sides = [(); 2].map(|()| parts.next().unwrap_or_default());
        conditions = parts.next();
        [left, right] = sides;
    } else if line.rng.u8(..3) == 0 {
        let (word, metavariable) =
            (line.choose(" 1| 2| 0| x| y"), line.choose(" $e| $e| $e| $b[2]"));
        left = left.replacen(word, metavariable, line.rng.usize(1..4));
        right = left.clone();
        let sort = if line.is_imp() { "||x not in $e" } else { "||$e is a numeral|all are total" };
        conditions = Some(line.choose(sort).to_owned()).filter(|text| !text.is_empty());
    }
    match line.rng.u8(..5) {
        0 | 1 => right = right.replacen(line.choose("1|2|+|x|<"), line.choose("0|3|-|y"), 1),
        2 => right = (line.language.random)(&mut line.generator()),
        _ => {}
    }
    line.call.is_reflexive = left == right;
    line.call.files = vec![("left", left.into()), ("right", right.into())];
    line.command("equiv").one_of("right|right|right|right|right|right left right left");
    line.call.words.extend(conditions.map(|text| format!("--where={text}")));
    if line.is_imp() {
        line.one_of("|||||--observe x");
    }
    line.one_of("|||--partial|--refines").search().json().rules();
}

fn chain(line: &mut Line) {
    let ranges = match line.is_imp() {
        true => "|x=-1..6|x=0..3 y=1..3|x=1..40 n=0..2 y=1..2|x=1..50 y=1..50|x=0..5 --observe x",
        false => "|0..5|0..5|-1..2 1..3|1..300|99990..100000",
    };
    line.command("chain")
        .one_of(ranges)
        .one_of("|||--steps 3|--steps 30")
        .one_of("||--json|--svg -");
    // Fuel that is set goes to each cell, so a chain is given little.
    line.rules();
    if line.call.words.iter().any(|word| word == "--fuel") {
        line.add("--fuel 1e4");
    }
}

fn show(line: &mut Line) {
    if line.rng.bool() {
        line.command("denote").one_of("|--latex");
    } else {
        line.command("graph").arguments().one_of("||--nodes 5|--nodes 5000").rules();
    }
}

/// The case is typed, and then some commands on it. They have little fuel, since there are several.
fn repl(line: &mut Line) {
    let mut input = b":set --fuel 1e5 --samples 20\n".to_vec();
    for _ in 0..line.rng.usize(1..4) {
        let command = line.choose(":run|:state x'=5 A=[1]|:chain|:equiv left|:denote|:graph|:load left|:reset|:run --trace|:check|:");
        input.extend([&line.call.files[0].1, &b"\n\n"[..], command.as_bytes()].concat());
        input.extend(line.choose("\n|\n| ").bytes());
    }
    line.call.files.push(("input", input));
    line.add(&format!("repl --lang {}", line.language.extension));
}

//! The commands and their flags. The doc comments here are the text of `--help`.

use std::ffi::OsString;
use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, Parser, Subcommand, ValueEnum};

use super::given::Given;
use super::languages::{self, Language};
use crate::check::{Equivalence, Sample, Sampling};
use crate::domain::Budget;
use crate::store::{Int, Name};

/// Denotational semantics that runs. It never hangs, and never claims more than it knows.
#[derive(Parser)]
#[command(name = "kleene", version, args_override_self = true, max_term_width = 100)]
#[command(after_help = overview())]
pub(super) struct Cli {
    #[command(subcommand)]
    pub command: Command,
}

fn overview() -> String {
    format!(
        "\
Examples:
  kleene run -e 'y := 1; while x > 0 do (y := y * x; x := x - 1)' x=5
  kleene equiv -e 'x := x + x' -e 'x := 2 * x'
  kleene chain -e 'while x != 0 do x := x - 2' x=-2..6

Languages, by extension or --lang:
{}
Exit codes:
  0  value, agree, holds
  1  abort, error, deadlock, differ, fails
  2  bad input or usage
  3  unknown, input, inconclusive
  4  diverges",
        languages::table()
    )
}

#[derive(Subcommand)]
pub(super) enum Command {
    /// Apply a program's meaning to a state, or to arguments
    #[command(override_usage = "kleene run [OPTIONS] <FILE | -e TEXT> [x=5 A=[3,1,2] … | 3 -4 …]")]
    #[command(after_help = "\
Examples:
  kleene run factorial.imp x=5
  kleene run -e '?x; !x * x' --input 7
  kleene run -e 'x := 1 par x := 2' --trace
  kleene run average.postfix 3 -4")]
    Run(Run),
    /// Compare programs with a reference, on sampled inputs
    #[command(override_usage = "kleene equiv [OPTIONS] <REFERENCE> <CANDIDATE>...")]
    #[command(after_help = "\
Examples:
  kleene equiv -e 'x := x + x' -e 'x := 2 * x'
  kleene equiv reference.imp submissions/*.imp --observe sum --assume 'n >= 0'
  kleene equiv -e '$c; $d' -e '$d; $c'
  kleene equiv double.el double.postfix")]
    Equiv(Equiv),
    /// Test a specification, {p} c {q} or [p] c [q], on sampled inputs
    #[command(override_usage = "kleene check [OPTIONS] <FILE | -e TEXT>")]
    #[command(after_help = "\
Examples:
  kleene check -e '{x >= 0} y := x * x {y >= x}'
  kleene check -e '[x <= 10] while x != 10 do x := x + 1 [x = 10]'")]
    Check(Check),
    /// List and test the catalogues of laws and non-laws
    #[command(after_help = "\
Examples:
  kleene laws --list
  kleene laws --lang postfix
  kleene laws commute --seed 7")]
    Laws(Laws),
    /// Show the approximants of a program, F⁰⊥ … Fᴺ⊥, over ranges of inputs
    #[command(override_usage = "kleene chain [OPTIONS] <FILE | -e TEXT> [x=-1..6 … | -1..6 …]")]
    #[command(after_help = "\
Examples:
  kleene chain -e 'while x != 0 do x := x - 2' x=-2..6
  kleene chain gcd.imp a=1..6 b=1..6 --steps 6 --svg gcd.svg
  kleene chain factorial.fl 0..5")]
    Chain(Chain),
    /// Print a program's meaning as the book would write it
    #[command(override_usage = "kleene denote [OPTIONS] <FILE | -e TEXT>")]
    #[command(after_help = "\
Examples:
  kleene denote -e 'while x > 0 do x := x - 1'
  kleene denote factorial.imp --latex")]
    Denote(Denote),
    /// Write the configurations of a nondeterministic or concurrent program as DOT
    #[command(override_usage = "kleene graph [OPTIONS] <FILE | -e TEXT> [x=5 …]")]
    #[command(after_help = "\
Examples:
  kleene graph -e 'x := x + 1 par x := 2 * x' x=1 | dot -Tsvg > race.svg")]
    Graph(Graph),
    /// Run programs and the other commands interactively, on a current state
    #[command(after_help = "\
Examples:
  kleene repl
  kleene repl --lang iswim")]
    Repl {
        /// The language to start in [default: imp]
        #[arg(long, value_parser = language(), ignore_case = true)]
        lang: Option<&'static Language>,
    },
    /// Print a script that completes commands and flags in a shell
    #[command(after_help = "\
Examples:
  source <(kleene completions bash)
  kleene completions fish > ~/.config/fish/completions/kleene.fish")]
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

#[derive(Args)]
pub(super) struct Run {
    #[command(flatten)]
    pub input: Input,
    /// Show the steps of the run, or a shortest schedule for each outcome of a set
    #[arg(long)]
    pub trace: bool,
    #[command(flatten)]
    pub common: Common,
}

#[derive(Args)]
pub(super) struct Equiv {
    #[command(flatten)]
    pub common: Common,
    #[command(flatten)]
    pub search: Search,
    #[command(flatten)]
    pub relation: Relation,
}

#[derive(Args)]
pub(super) struct Check {
    #[command(flatten)]
    pub common: Common,
    #[command(flatten)]
    pub search: Search,
}

#[derive(Args)]
pub(super) struct Laws {
    /// Only the laws with these names, or with these words in their names
    pub names: Vec<String>,
    /// Only the laws of this language
    #[arg(long, value_parser = language(), ignore_case = true)]
    pub lang: Option<&'static Language>,
    /// List them, and test none
    #[arg(long, conflicts_with_all = ["seed", "samples"])]
    pub list: bool,
    /// The seed of the random instances
    #[arg(long, value_name = "N", default_value = "0", value_parser = count)]
    pub seed: u64,
    /// How many instances of each law to try [default: 200]
    #[arg(long, value_name = "N", value_parser = positive)]
    pub samples: Option<u64>,
    /// Print one JSON object a line
    #[arg(long)]
    pub json: bool,
}

#[derive(Args)]
pub(super) struct Chain {
    /// The last approximant [default: the first that reaches the limit, up to 12]
    #[arg(long, value_name = "N", value_parser = count)]
    pub steps: Option<u64>,
    /// Also draw the chain, for one range or two; `-` prints the drawing alone
    #[arg(long, value_name = "OUT")]
    pub svg: Option<PathBuf>,
    /// Show these variables and arrays [default: those that say most]
    #[arg(long, value_name = "x,y", value_delimiter = ',', value_parser = name)]
    pub observe: Option<Vec<Name>>,
    #[command(flatten)]
    pub input: Input,
    #[command(flatten)]
    pub common: Common,
}

#[derive(Args)]
pub(super) struct Denote {
    #[command(flatten)]
    pub programs: Programs,
    /// Write LaTeX
    #[arg(long)]
    pub latex: bool,
}

#[derive(Args)]
pub(super) struct Graph {
    /// The most nodes to draw; those nearest the start come first
    #[arg(long, value_name = "N", default_value = "500", value_parser = positive)]
    pub nodes: u64,
    #[command(flatten)]
    pub programs: Programs,
    #[command(flatten)]
    pub input: Input,
    #[command(flatten)]
    pub rules: Rules,
    #[command(flatten)]
    pub limits: Limits,
}

#[derive(Args)]
#[group(skip)]
pub(super) struct Input {
    /// Numbers for the program to read. Without them, `run` asks on a terminal
    #[arg(id = "input", long, value_name = "1,2,-3", allow_hyphen_values = true, value_parser = numbers)]
    pub numbers: Option<Numbers>,
}

impl Input {
    /// An input that has only these numbers so far.
    pub fn given(&self) -> Given {
        Given {
            input: self.numbers.iter().flat_map(|all| all.0.clone()).collect(),
            ..Given::default()
        }
    }
}

/// The flags of every command that runs programs.
#[derive(Args)]
pub(super) struct Common {
    #[command(flatten)]
    pub programs: Programs,
    /// Print JSON: one object, or one a line for several answers
    #[arg(long)]
    pub json: bool,
    #[command(flatten)]
    pub rules: Rules,
    #[command(flatten)]
    pub limits: Limits,
}

#[derive(Args)]
pub(super) struct Programs {
    /// A program's file, or `-` for standard input; after the program, what to run it on
    #[arg(value_name = "FILE", allow_negative_numbers = true, value_hint = clap::ValueHint::FilePath)]
    pub words: Vec<OsString>,
    /// A program's text, in the place of a file
    #[arg(short = 'e', value_name = "TEXT", allow_hyphen_values = true)]
    pub texts: Vec<String>,
    /// The language, whatever the extension says [default: imp]
    #[arg(long, value_parser = language(), ignore_case = true)]
    pub lang: Option<&'static Language>,
}

/// The flags that choose among the meanings of a language. `None` is the book's choice.
#[derive(Args, Clone, Copy, Default)]
#[command(next_help_heading = "Meaning")]
pub(super) struct Rules {
    /// How `/` and `rem` round [default: trunc]
    #[arg(long)]
    pub division: Option<Division>,
    /// Make division by zero abort
    #[arg(long)]
    pub checked: bool,
    /// Which definition to run; they agree [default: direct]
    #[arg(long)]
    pub semantics: Option<Semantics>,
    /// How procedures take arguments [default: the book's]
    #[arg(long)]
    pub passing: Option<Passing>,
    /// Where a procedure's free names are looked up [default: static]
    #[arg(long)]
    pub scope: Option<Scope>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub(super) enum Division {
    Trunc,
    Floor,
    Euclid,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub(super) enum Semantics {
    Direct,
    Textbook,
    Continuation,
    Transition,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub(super) enum Passing {
    Value,
    Name,
    Need,
    Reference,
    Denotation,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub(super) enum Scope {
    Static,
    Dynamic,
}

#[derive(Args, Clone, Copy)]
#[command(next_help_heading = "Budget")]
pub(super) struct Limits {
    /// Replace every loop and recursion by its approximant F^N(⊥)
    #[arg(long, value_name = "N", value_parser = count)]
    pub depth: Option<u64>,
    /// The most work that one run may do [default: 2e9, a few seconds]
    #[arg(long, value_name = "N|unlimited", value_parser = fuel)]
    pub fuel: Option<u64>,
    /// The most that one run may hold, as in 64MiB [default: 1GiB]
    #[arg(long, value_name = "SIZE", value_parser = size)]
    pub memory: Option<u64>,
}

impl Limits {
    pub fn budget(self) -> Budget {
        let budget = Budget::new().interrupted_by(&super::INTERRUPT);
        let budget = self.depth.into_iter().fold(budget, Budget::depth);
        let budget = self.fuel.into_iter().fold(budget, Budget::fuel);
        self.memory.into_iter().fold(budget, Budget::memory)
    }
}

#[derive(Args, Clone)]
#[command(next_help_heading = "Sampling")]
pub(super) struct Search {
    /// Sample only states where P holds
    #[arg(long, value_name = "P", allow_hyphen_values = true)]
    pub assume: Option<String>,
    /// Call the check inconclusive if any sample stays undecided
    #[arg(long)]
    pub strict: bool,
    /// The seed of the probes and the search
    #[arg(long, value_name = "N", default_value = "0", value_parser = count)]
    pub seed: u64,
    /// How many inputs to sample; for schemas, how many instances [default: 4000, or 1000]
    #[arg(long, value_name = "N", value_parser = positive)]
    pub samples: Option<u64>,
}

#[derive(Args, Clone, Default)]
#[command(next_help_heading = "Comparison")]
pub(super) struct Relation {
    /// Compare only these variables and arrays
    #[arg(long, value_name = "x,y", value_delimiter = ',', value_parser = name)]
    pub observe: Option<Vec<Name>>,
    /// Compare only where both sides finish within the budget
    #[arg(long)]
    pub partial: bool,
    /// Test REFERENCE ⊑ CANDIDATE: the candidate may finish where the reference does not
    #[arg(long)]
    pub refines: bool,
    /// A side condition of schemas, such as 'x not in $e' or '$c independent of $d'
    #[arg(id = "where", long, value_name = "CONDITION")]
    pub conditions: Vec<String>,
    /// Let metavariables use these features too [default: loops, divergence, failure, arrays]
    #[arg(long, value_name = "FEATURES", value_delimiter = ',')]
    pub with: Vec<Feature>,
    /// Keep these features out of metavariables
    #[arg(long, value_name = "FEATURES", value_delimiter = ',', hide_possible_values = true)]
    pub without: Vec<Feature>,
}

#[derive(Clone, Copy, ValueEnum)]
pub(super) enum Feature {
    Loops,
    Divergence,
    Failure,
    Arrays,
    Output,
    Input,
    Choice,
    Concurrency,
    Channels,
}

/// All that the flags say of a check.
#[derive(Clone)]
pub(super) struct Comparison {
    pub search: Search,
    pub relation: Relation,
    pub limits: Limits,
}

impl Comparison {
    /// Whether a flag speaks of metavariables.
    pub fn is_of_schemas(&self) -> bool {
        let Relation { conditions, with, without, .. } = &self.relation;
        conditions.len() + with.len() + without.len() > 0
            || self.search.assume.as_ref().is_some_and(|assertion| assertion.contains('$'))
    }

    pub fn sampling(&self) -> Sampling {
        let sampling = Sampling::new().seed(self.search.seed).budget(self.limits.budget());
        let sampling = self.search.samples.into_iter().fold(sampling, Sampling::samples);
        if self.search.strict { sampling.strict() } else { sampling }
    }

    /// The check, but for its assumption, which a language must read.
    pub fn equivalence<I: Sample>(&self) -> Equivalence<I> {
        let check = Equivalence::new().sampling(self.sampling());
        let check = self.relation.observe.iter().fold(check, Equivalence::observe);
        if self.relation.partial { check.partial() } else { check }
    }
}

/// The flags that mean something in some languages only.
#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub(super) enum Flag {
    Depth,
    Division,
    Checked,
    Semantics,
    Passing,
    Scope,
    Input,
    Trace,
    Assume,
    Observe,
    Where,
    With,
    Without,
}

/// The value of `--input`.
#[derive(Clone)]
pub(super) struct Numbers(pub Vec<Int>);

fn language() -> impl TypedValueParser<Value = &'static Language> {
    PossibleValuesParser::new(languages::all().map(|one| one.name))
        .try_map(|name| languages::named(&name).ok_or("there is no such language"))
}

fn numbers(text: &str) -> Result<Numbers, crate::store::ParseIntError> {
    let words = text.split(|c: char| c == ',' || c.is_whitespace()).filter(|word| !word.is_empty());
    words.map(str::parse).collect::<Result<_, _>>().map(Numbers)
}

fn name(text: &str) -> Result<Name, &'static str> {
    Some(text.trim()).filter(|name| !name.is_empty()).map(Name::from).ok_or("expected a name")
}

/// Reads `1000000`, `1_000_000` or `1e6`.
fn count(text: &str) -> Result<u64, &'static str> {
    let text = text.replace('_', "");
    let (digits, exponent) = text.split_once(['e', 'E']).unwrap_or((&text, "0"));
    let read =
        || digits.parse::<u64>().ok()?.checked_mul(10u64.checked_pow(exponent.parse().ok()?)?);
    read().ok_or("expected a whole number below 2^64, such as 5000 or 1e9")
}

fn positive(text: &str) -> Result<u64, &'static str> {
    Some(count(text)?).filter(|&n| n > 0).ok_or("expected at least 1")
}

fn fuel(text: &str) -> Result<u64, &'static str> {
    if text == "unlimited" { Ok(u64::MAX) } else { count(text) }
}

/// Reads bytes, perhaps with a unit. `M`, `MB` and `MiB` all mean 2²⁰.
fn size(text: &str) -> Result<u64, &'static str> {
    let text = text.to_lowercase();
    let (number, unit) = text.split_at(text.find(['k', 'm', 'g', 't', 'b']).unwrap_or(text.len()));
    let prefix = unit.strip_suffix("ib").or(unit.strip_suffix('b')).unwrap_or(unit);
    let power = ["", "k", "m", "g", "t"].iter().position(|&known| known == prefix);
    let number = number.trim().parse::<f64>().ok().filter(|n| n.is_finite() && *n >= 0.0);
    let bytes = number.zip(power).map(|(n, power)| (n * 1024f64.powi(power as i32)) as u64);
    bytes.ok_or("expected a size, such as 65536, 64MiB or 2GiB")
}

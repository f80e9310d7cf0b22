//! The commands, and the flags that each has alone. The doc comments here are the text of `--help`.

use std::ffi::OsString;
use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, CommandFactory, Parser, Subcommand, ValueEnum};

use super::flags::values::{count, name, positive};
use super::flags::{Flag, Input, Limits, Relation, Rules, Search};
use super::languages::{self, language::Language};
use crate::store::Name;

/// Denotational semantics that runs. It never hangs, and never claims more than it knows.
#[derive(Parser)]
#[command(name = "kleene", version, args_override_self = true, max_term_width = 100)]
#[command(after_help = overview())]
pub(super) struct Cli {
    #[command(subcommand)]
    pub command: Command,
}

impl Cli {
    /// The commands and their flags. For a language of one's own, the help leaves out what it has not.
    pub fn grammar() -> clap::Command {
        let Some(own) = languages::OWN.get() else { return Self::command() };
        let foreign = Flag::value_variants().iter().filter(|flag| !own.flags.contains(flag));
        let foreign: Vec<_> = foreign
            .map(|flag| flag.name())
            .chain(["lang", "prove", "smt"].map(String::from))
            .collect();
        let whole = Self::command().name(own.name).bin_name(own.name).version(None);
        whole.about(own.title).after_help(EXIT_CODES).mut_subcommands(|command| {
            let is_foreign = ["check", "denote", "graph"].contains(&command.get_name());
            command.hide(is_foreign).after_help(None).override_usage(None).mut_args(|flag| {
                let is_foreign =
                    flag.get_long().is_some_and(|long| foreign.iter().any(|one| one == long));
                if is_foreign { flag.hide(true) } else { flag }
            })
        })
    }
}

const EXIT_CODES: &str = "\
Exit codes:
  0  value, agree, holds
  1  abort, error, deadlock, differ, fails
  2  bad input or usage
  3  unknown, input, inconclusive
  4  diverges";

fn overview() -> String {
    format!(
        "\
Examples:
  kleene run -e 'y := 1; while x > 0 do (y := y * x; x := x - 1)' x=5
  kleene equiv -e 'x := x + x' -e 'x := 2 * x'
  kleene chain -e 'while x != 0 do x := x - 2' x=-2..6

Languages, by extension or --lang:
{}
{EXIT_CODES}",
        languages::table()
    )
}

#[derive(Subcommand)]
pub(super) enum Command {
    #[command(flatten)]
    Task(Box<Task>),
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

/// The commands that the REPL has too.
#[derive(Subcommand)]
pub(super) enum Task {
    /// Apply a program's meaning to a state, or to arguments
    #[command(override_usage = "kleene run [OPTIONS] <FILE | -e TEXT> [x=5 A=[3,1,2] … | 3 -4 …]")]
    #[command(after_help = "\
Examples:
  kleene run factorial.imp x=5
  kleene run -e '?x; !x * x' --input 7
  kleene run -e 'x := 1 par x := 2' --trace
  kleene run average.postfix 3 -4")]
    Run(Run),
    /// Compare programs with a reference: find a difference, or a proof that there is none
    #[command(override_usage = "kleene equiv [OPTIONS] <REFERENCE> <CANDIDATE>...")]
    #[command(after_help = "\
Examples:
  kleene equiv -e 'x := x + x' -e 'x := 2 * x'
  kleene equiv reference.imp submissions/*.imp --observe sum --assume 'n >= 0'
  kleene equiv -e '$c; $d' -e '$d; $c'
  kleene equiv double.el double.postfix")]
    Equiv(Equiv),
    /// Test a specification, {p} c {q} or [p] c [q], and try to prove it
    #[command(override_usage = "kleene check [OPTIONS] <FILE | -e TEXT>")]
    #[command(after_help = "\
Examples:
  kleene check -e '{x >= 0} y := x * x {y >= x}'
  kleene check -e '[x <= 10] while x != 10 do x := x + 1 [x = 10]' --prove
  kleene check my-proof.imp --outline")]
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

fn language() -> impl TypedValueParser<Value = &'static Language> {
    PossibleValuesParser::new(languages::all().map(|one| one.name))
        .try_map(|name| languages::named(&name).ok_or("there is no such language"))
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
    /// Check the proof as it is written, with its own invariants and variants
    #[arg(long, help_heading = "Proof")]
    pub outline: bool,
    /// Print only the specification, annotated with the invariants and variants of its proof
    #[arg(long, help_heading = "Proof", conflicts_with_all = ["outline", "json"])]
    pub annotate: bool,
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

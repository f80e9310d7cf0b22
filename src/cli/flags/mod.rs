//! The flags that several commands share. The doc comments here are the text of `--help`.

pub(super) mod values;

use std::sync::atomic::AtomicBool;

use clap::{Args, ValueEnum};

use super::report::Given;
use crate::check::{Equivalence, Sample, Sampling};
use crate::domain::Budget;
use crate::lang::imp::{Feature, Semantics};
use crate::lang::kernel::{Passing, Scope};
use crate::store::{Division, Integers, Name};
use values::{
    DIVISIONS, FEATURES, INTEGERS, Numbers, PASSINGS, SCOPES, SEMANTICS, count, fuel, name,
    numbers, one_of, positive, size,
};

/// Set by Ctrl-C in the REPL. Every budget watches it.
pub(crate) static INTERRUPT: AtomicBool = AtomicBool::new(false);

#[derive(Args)]
#[group(skip)]
pub(crate) struct Input {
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

/// The flags that choose among the meanings of a language. `None` is the book's choice.
#[derive(Args, Clone, Copy, Default)]
#[command(next_help_heading = "Meaning")]
pub(crate) struct Rules {
    /// Which integers variables hold: natural stops subtraction at 0, and i32 to u64 wrap [default: unbounded]
    #[arg(long, value_parser = one_of(INTEGERS))]
    pub integers: Option<Integers>,
    /// How `/` and `rem` round [default: trunc]
    #[arg(long, value_parser = one_of(DIVISIONS))]
    pub division: Option<Division>,
    /// Make division by zero abort
    #[arg(long)]
    pub checked: bool,
    /// Which definition to run; they agree [default: direct]
    #[arg(long, value_parser = one_of(SEMANTICS))]
    pub semantics: Option<Semantics>,
    /// How procedures take arguments [default: the book's]
    #[arg(long, value_parser = one_of(PASSINGS))]
    pub passing: Option<Passing>,
    /// Where a procedure's free names are looked up [default: static]
    #[arg(long, value_parser = one_of(SCOPES))]
    pub scope: Option<Scope>,
}

#[derive(Args, Clone, Copy)]
#[command(next_help_heading = "Budget")]
pub(crate) struct Limits {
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
        let budget = Budget::new().interrupted_by(&INTERRUPT);
        let budget = self.depth.into_iter().fold(budget, Budget::depth);
        let budget = self.fuel.into_iter().fold(budget, Budget::fuel);
        self.memory.into_iter().fold(budget, Budget::memory)
    }
}

#[derive(Args, Clone)]
#[command(next_help_heading = "Sampling")]
pub(crate) struct Search {
    /// Sample only states where P holds
    #[arg(long, value_name = "P", allow_hyphen_values = true)]
    pub assume: Option<String>,
    /// Call the check inconclusive if any sample stays undecided
    #[arg(long)]
    pub strict: bool,
    /// The seed of the random samples and the search
    #[arg(long, value_name = "N", default_value = "0", value_parser = count)]
    pub seed: u64,
    /// How many inputs to sample before the search; for schemas, how many instances [default: 4000, or 1000]
    #[arg(long, value_name = "N", value_parser = positive)]
    pub samples: Option<u64>,
    /// Try for a proof for up to about ten seconds, and call the check inconclusive without one
    #[arg(long, help_heading = "Proof")]
    pub prove: bool,
    /// Write the proof's obligations as SMT-LIB 2, for another solver to check
    #[arg(long, value_name = "FILE", help_heading = "Proof")]
    pub smt: Option<std::path::PathBuf>,
}

#[derive(Args, Clone, Default)]
#[command(next_help_heading = "Comparison")]
pub(crate) struct Relation {
    /// Compare only these variables and arrays
    #[arg(long, value_name = "x,y", value_delimiter = ',', value_parser = name)]
    pub observe: Option<Vec<Name>>,
    /// Compare only where both sides finish within the budget
    #[arg(long)]
    pub partial: bool,
    /// Count all aborts as the same, whatever their labels and states
    #[arg(id = "any-abort", long = "any-abort")]
    pub any_abort: bool,
    /// Test REFERENCE ⊑ CANDIDATE: the candidate may finish where the reference does not
    #[arg(long)]
    pub refines: bool,
    /// A side condition of schemas, such as 'x not in $e' in imp, or '$e is total' in fl
    #[arg(id = "where", long, value_name = "CONDITION")]
    pub conditions: Vec<String>,
    /// Let metavariables use these features too [default: loops, divergence, failure, arrays]
    #[arg(long, value_name = "FEATURES", value_parser = one_of(FEATURES), value_delimiter = ',')]
    pub with: Vec<Feature>,
    /// Keep these features out of metavariables
    #[arg(long, value_name = "FEATURES", value_parser = one_of(FEATURES), value_delimiter = ',', hide_possible_values = true)]
    pub without: Vec<Feature>,
}

/// All that the flags say of a check.
#[derive(Clone)]
pub(crate) struct Comparison {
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
        let sampling = if self.search.prove { sampling.prove() } else { sampling };
        if self.search.strict { sampling.strict() } else { sampling }
    }

    /// The check, but for its assumption, which a language must read.
    pub fn equivalence<I: Sample>(&self) -> Equivalence<I> {
        let check = Equivalence::new().sampling(self.sampling());
        let check = self.relation.observe.iter().fold(check, Equivalence::observe);
        let check = if self.relation.any_abort { check.any_abort() } else { check };
        if self.relation.partial { check.partial() } else { check }
    }
}

/// The flags that mean something in some languages only.
#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub(crate) enum Flag {
    Depth,
    Integers,
    Division,
    Checked,
    Semantics,
    Passing,
    Scope,
    Input,
    Trace,
    Assume,
    Observe,
    AnyAbort,
    Where,
    With,
    Without,
}

impl Flag {
    pub fn name(self) -> String {
        self.to_possible_value().map(|value| value.get_name().into()).unwrap_or_default()
    }

    /// Whether it changes what a run on a given input does.
    pub fn shapes_a_run(self) -> bool {
        use Flag::{Checked, Depth, Division, Integers, Passing, Scope, Semantics};
        matches!(self, Depth | Integers | Division | Checked | Semantics | Passing | Scope)
    }
}

//! Laws of higher-order languages, as pairs of texts with metavariables.
//!
//! `$e` and `$d` are closed integer expressions, and `$f` is a closed expression for a function on
//! integers. `$b[…]` is an integer expression with `…` in each of its holes. These bind only `x`,
//! `y` and `z`, so putting any other text in a hole is substitution without capture.

use std::fmt;

use quickcheck::Gen;

use super::generator::{Binding, Effects, shrink};
use super::{Input, Options, Outcome, Passing, Scope};
use crate::check::{Claim, Law, Meaning, Verdict, equivalent};
use crate::syntax::{SyntaxError, Tree};

/// The variable that stands for the holes of a context.
pub(crate) const HOLE: &str = "□";

/// What a metavariable ranges over.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Sort {
    Integer,
    Function,
    /// An integer expression in which [`HOLE`] is an integer variable that is never assigned.
    Context,
}

const METAVARIABLES: [(&str, Sort); 4] =
    [("$e", Sort::Integer), ("$d", Sort::Integer), ("$f", Sort::Function), ("$b", Sort::Context)];

/// The forms of a language whose laws can be written as schemas.
pub(crate) trait Schematic: Binding {
    /// An expression whose only free variables are the hole and those that `surround` binds.
    fn generate(g: &mut Gen, sort: Sort, effects: Effects) -> Tree<Self>;

    /// Text for the expression that can stand anywhere.
    fn enclose(e: &Tree<Self>) -> String;

    /// The program that gives an integer expression the store and the continuation that its
    /// effects use, and shows the store afterwards.
    fn surround(text: String, effects: Effects) -> String;

    fn meaning(text: &str, options: &Options) -> Result<Meaning<Input, Outcome>, SyntaxError>;
}

/// A claim that two schemas mean the same.
#[derive(Clone, Copy)]
pub(crate) struct Schema {
    sides: [&'static str; 2],
    passing: [Passing; 2],
    scope: Scope,
    effects: Effects,
}

impl Schema {
    /// By value and under static scope, on expressions without state that may fail.
    pub(crate) fn new(left: &'static str, right: &'static str) -> Self {
        let (passing, scope) = ([Passing::Value; 2], Scope::Static);
        Self { sides: [left, right], passing, scope, effects: Effects::Failure }
    }

    /// The claim that one schema means the same under two mechanisms.
    pub(crate) fn either_way(text: &'static str, left: Passing, right: Passing) -> Self {
        Self { passing: [left, right], ..Self::new(text, text) }
    }

    pub(crate) fn by(self, passing: Passing) -> Self {
        Self { passing: [passing; 2], ..self }
    }

    pub(crate) fn dynamic(self) -> Self {
        Self { scope: Scope::Dynamic, ..self }
    }

    pub(crate) fn with(self, effects: Effects) -> Self {
        Self { effects, ..self }
    }

    /// The entry of a catalogue.
    pub(crate) fn law<F: Schematic>(self, name: &str, claim: Claim) -> Law {
        Law::new(claim, name, self.to_string(), move |runner| {
            let generate = |g: &mut Gen| Instance::<F> {
                schema: self,
                values: METAVARIABLES.map(|(name, sort)| {
                    let is_used = self.sides.iter().any(|side| side.contains(name));
                    if is_used { F::generate(g, sort, self.effects) } else { F::zero().into() }
                }),
            };
            let check = |instance: &Instance<F>| match [0, 1].map(|side| instance.meaning(side)) {
                [Ok(left), Ok(right)] => equivalent(&left, &right),
                [Err(error), _] | [_, Err(error)] => Verdict::not_started(error, runner.seed),
            };
            runner.run_with(generate, |instance| instance.shrink().into_iter(), check)
        })
    }
}

impl fmt::Display for Schema {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [left, right] = self.sides;
        let [one, other] = self.passing.map(|passing| format!("{passing:?}").to_lowercase());
        if one == other {
            write!(f, "{left}  =  {right}, by {one}")?;
        } else {
            write!(f, "{left}, by {one} and by {other}")?;
        }
        if self.scope == Scope::Dynamic {
            f.write_str(", under dynamic scope")?;
        }
        f.write_str(match self.effects {
            Effects::None => ", where each part has a value",
            Effects::Failure => "",
            Effects::State => ", with state",
            Effects::Control => ", with state and continuations",
        })
    }
}

/// A schema, and what its metavariables stand for. It shows as its two programs.
struct Instance<F> {
    schema: Schema,
    values: [Tree<F>; 4],
}

impl<F: Schematic> Instance<F> {
    fn text(&self, side: usize) -> String {
        let [e, d, f, context] = self.values.each_ref().map(F::enclose);
        let mut text =
            self.schema.sides[side].replace("$e", &e).replace("$d", &d).replace("$f", &f);
        while let Some((before, rest)) = text.rsplit_once("$b[")
            && let Some((filling, after)) = rest.split_once(']')
        {
            text = format!("{before}{}{after}", context.replace(HOLE, filling));
        }
        F::surround(text, self.schema.effects)
    }

    fn meaning(&self, side: usize) -> Result<Meaning<Input, Outcome>, SyntaxError> {
        let options = Options::new().passing(self.schema.passing[side]).scope(self.schema.scope);
        F::meaning(&self.text(side), &options)
    }

    fn shrink(&self) -> Vec<Self> {
        let replacing = |position: usize| {
            shrink(&self.values[position]).map(move |smaller| {
                let mut values = self.values.clone();
                values[position] = smaller;
                Self { schema: self.schema, values }
            })
        };
        (0..self.values.len()).flat_map(replacing).collect()
    }
}

impl<F: Schematic> fmt::Debug for Instance<F> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match [0, 1].map(|side| self.text(side)) {
            [left, right] if left == right => write!(f, "`{left}`"),
            [left, right] => write!(f, "`{left}` against `{right}`"),
        }
    }
}

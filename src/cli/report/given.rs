//! What a program is run on.

use std::collections::{BTreeMap, BTreeSet};

use super::layout::joined;
use super::{Diagnostic, Failure, Json, Result};
use crate::check::{Sample, Signature};
use crate::store::{Int, Name, ParseStateError, State};

/// The input of one run, in any language.
#[derive(Clone, Default)]
pub(crate) struct Given {
    /// The first state, in a language that has states.
    pub state: Option<State>,
    /// The names that were bound, though perhaps to 0.
    pub bound: Names,
    /// Positional arguments, as they are typed.
    pub arguments: Vec<String>,
    /// The numbers to read.
    pub input: Vec<Int>,
    /// In words, a part of a witness that `run` cannot take: a stack, or what a procedure is given.
    pub probe: Option<String>,
}

impl Given {
    /// The same input, with more bindings or arguments.
    pub fn extended(mut self, takes: Takes, words: &[String]) -> Result<Self> {
        if takes == Takes::Arguments {
            self.arguments.extend_from_slice(words);
            return Ok(self);
        }
        let (state, mut seen) = (self.state.get_or_insert_default(), BTreeSet::new());
        for binding in words.iter().flat_map(|word| bindings(word)) {
            let name = state.bind(binding).map_err(Failure::usage)?;
            if !seen.insert(name.clone()) {
                return Err(Failure::usage(ParseStateError::Repeated(name)));
            }
            let Names { variables, arrays } = &mut self.bound;
            if binding.contains('[') { arrays } else { variables }.insert(name);
        }
        Ok(self)
    }

    /// The positional arguments, as integers.
    pub fn integers(&self) -> Result<Vec<Int>> {
        let refusal =
            |cause| Failure::usage(cause).help("the arguments are integers, as in `3 -4`");
        self.arguments.iter().map(|word| word.parse().map_err(refusal)).collect()
    }

    /// Holds the bound names against those that a program mentions, and warns of each that it lacks.
    pub fn warnings(&self, mentioned: &Names) -> Result<Vec<Diagnostic>> {
        if let Some(x) = self.bound.arrays.intersection(&mentioned.variables).next() {
            let clash = format!("{x} is given as an array, but the program uses it as a number");
            return Err(Failure::usage(clash).help(format!("give it as in `{x}=5`")));
        }
        if let Some(x) = self.bound.variables.intersection(&mentioned.arrays).next() {
            let clash = format!("{x} is given as a number, but the program uses it as an array");
            return Err(Failure::usage(clash).help(format!("give it as in `{x}=[3,1,2]`")));
        }
        let warn = |x: &Name| {
            Diagnostic::warning(format!("{x} is given, but the program never mentions it"), None)
                .suggest(x.as_str(), mentioned.iter())
        };
        Ok(self.bound.iter().filter(|x| !mentioned.contains(x)).take(10).map(warn).collect())
    }

    /// The words that give it to `run`.
    pub fn words(&self) -> Vec<String> {
        let bindings = self.state.iter().flat_map(|state| self.bound.values(state));
        let input =
            (!self.input.is_empty()).then(|| format!("--input={}", joined(&self.input, ",")));
        let bindings = bindings.into_iter().map(|(name, value)| format!("{name}={value}"));
        bindings.chain(self.arguments.clone()).chain(input).collect()
    }

    /// In words, such as "n = 1, input 3,4". It is empty if there is nothing to name.
    pub fn phrase(&self) -> String {
        let state = self.state.iter().map(|state| self.bound.show(state));
        let parts = state.filter(|shown| shown != "{}").chain(match self.arguments.as_slice() {
            [] => None,
            [only] => Some(format!("argument {only}")),
            several => Some(format!("arguments {}", several.join(" "))),
        });
        let input = (!self.input.is_empty()).then(|| format!("input {}", joined(&self.input, ",")));
        joined(parts.chain(input).chain(self.probe.clone().filter(|probe| !probe.is_empty())), ", ")
    }

    pub fn json(&self) -> Json {
        Json::object()
            .with("state", self.state.as_ref().map(|state| self.bound.json(state)))
            .with("arguments", self.state.is_none().then(|| Json::texts(&self.arguments)))
            .with("input", Json::texts(&self.input))
            .with("probe", self.probe.as_ref().map(Json::text))
    }
}

/// The bindings in a word such as `x=1,A=[2,3]`.
fn bindings(word: &str) -> impl Iterator<Item = &str> {
    let mut rest = Some(word.trim_end_matches(','));
    std::iter::from_fn(move || {
        let text = rest.take()?;
        let next = text.match_indices('=').nth(1).and_then(|(at, _)| text[..at].rfind(','));
        rest = next.map(|comma| &text[comma + 1..]);
        Some(&text[..next.unwrap_or(text.len())])
    })
}

/// What the programs of a language run on.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Takes {
    /// Bindings such as `x=5`, which become [`Given::state`].
    State,
    /// Any words, which become [`Given::arguments`].
    Arguments,
}

/// An input that a report can show, and perhaps replay.
pub(crate) trait Shown: Sample + 'static {
    fn shown(&self) -> Given;
}

/// Whether a variable or an array is the same in two states.
pub(crate) fn alike(name: &Name, a: &State, b: &State) -> bool {
    a.get(name) == b.get(name) && a.array(name) == b.array(name)
}

/// Names that a report shows even where they are 0.
#[derive(Clone, Default)]
pub(crate) struct Names {
    pub variables: BTreeSet<Name>,
    pub arrays: BTreeSet<Name>,
}

impl Names {
    pub fn of(signature: &Signature) -> Self {
        Self { variables: signature.variables.clone(), arrays: signature.arrays.clone() }
    }

    pub fn iter(&self) -> impl Iterator<Item = &Name> {
        self.variables.iter().chain(&self.arrays)
    }

    pub fn contains(&self, name: &Name) -> bool {
        self.variables.contains(name) || self.arrays.contains(name)
    }

    /// Forgets all but these.
    pub fn retain(&mut self, kept: &[Name]) {
        let kept = BTreeSet::from_iter(kept);
        self.variables.retain(|x| kept.contains(x));
        self.arrays.retain(|x| kept.contains(x));
    }

    /// These variables, and all the names that were bound. An array that is not set stays out.
    pub fn and_bound(mut self, given: &Given) -> Self {
        self.variables.extend(given.bound.variables.iter().cloned());
        Self { arrays: given.bound.arrays.clone(), ..self }
    }

    /// The values of these names, and of all others that are set.
    pub fn values(&self, state: &State) -> BTreeMap<Name, String> {
        let mut values = BTreeMap::new();
        values.extend(self.variables.iter().map(|x| (x.clone(), "0".into())));
        values.extend(self.arrays.iter().map(|x| (x.clone(), "0:[]".into())));
        values.extend(state.variables().map(|(x, n)| (x.clone(), n.to_string())));
        values.extend(state.arrays().map(|(x, array)| (x.clone(), array.to_string())));
        values
    }

    /// `x = 0, y = 120`
    pub fn show(&self, state: &State) -> String {
        let values = self.values(state);
        if values.is_empty() {
            return "{}".into();
        }
        joined(values.iter().map(|(name, value)| format!("{name} = {value}")), ", ")
    }

    pub fn json(&self, state: &State) -> Json {
        let field = |object: Json, (name, value)| object.with(name, Json::text(value));
        self.values(state).into_iter().fold(Json::object(), field)
    }
}

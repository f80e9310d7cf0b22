//! Reading the values of flags.

use clap::builder::{PossibleValuesParser, TypedValueParser};

use crate::lang::imp::{Feature, Semantics};
use crate::lang::kernel::{Passing, Scope};
use crate::store::{Division, Int, Integers, Name, ParseIntError};

pub(crate) const DIVISIONS: &[(&str, Division)] =
    &[("trunc", Division::Truncate), ("floor", Division::Floor), ("euclid", Division::Euclid)];

pub(crate) const INTEGERS: &[(&str, Integers)] = &[
    ("unbounded", Integers::Unbounded),
    ("natural", Integers::Natural),
    ("i32", Integers::I32),
    ("i64", Integers::I64),
    ("u32", Integers::U32),
    ("u64", Integers::U64),
];

pub(crate) const SEMANTICS: &[(&str, Semantics)] = &[
    ("direct", Semantics::Direct),
    ("textbook", Semantics::Textbook),
    ("continuation", Semantics::Continuation),
    ("transition", Semantics::Transition),
];

pub(crate) const PASSINGS: &[(&str, Passing)] = &[
    ("value", Passing::Value),
    ("name", Passing::Name),
    ("need", Passing::Need),
    ("reference", Passing::Reference),
    ("denotation", Passing::Denotation),
];

pub(crate) const SCOPES: &[(&str, Scope)] =
    &[("static", Scope::Static), ("dynamic", Scope::Dynamic)];

pub(crate) const FEATURES: &[(&str, Feature)] = &[
    ("loops", Feature::Loops),
    ("divergence", Feature::Divergence),
    ("failure", Feature::Failure),
    ("arrays", Feature::Arrays),
    ("output", Feature::Output),
    ("input", Feature::Input),
    ("choice", Feature::Choice),
    ("concurrency", Feature::Concurrency),
    ("channels", Feature::Channels),
    ("annotations", Feature::Annotations),
];

/// Reads one of the words of a table.
pub(crate) fn one_of<T: Copy + Send + Sync>(
    table: &'static [(&'static str, T)],
) -> impl TypedValueParser<Value = T> {
    PossibleValuesParser::new(table.iter().map(|row| row.0)).try_map(move |word| {
        table.iter().find(|row| row.0 == word).map(|row| row.1).ok_or("there is no such choice")
    })
}

/// The value of `--input`.
#[derive(Clone)]
pub(crate) struct Numbers(pub Vec<Int>);

pub(crate) fn numbers(text: &str) -> Result<Numbers, ParseIntError> {
    let words = text.split(|c: char| c == ',' || c.is_whitespace()).filter(|word| !word.is_empty());
    words.map(str::parse).collect::<Result<_, _>>().map(Numbers)
}

pub(crate) fn name(text: &str) -> Result<Name, &'static str> {
    Some(text.trim()).filter(|name| !name.is_empty()).map(Name::from).ok_or("expected a name")
}

/// Reads `1000000`, `1_000_000` or `1e6`.
pub(crate) fn count(text: &str) -> Result<u64, &'static str> {
    let text = text.replace('_', "");
    let (digits, exponent) = text.split_once(['e', 'E']).unwrap_or((&text, "0"));
    let read =
        || digits.parse::<u64>().ok()?.checked_mul(10u64.checked_pow(exponent.parse().ok()?)?);
    read().ok_or("expected a whole number below 2^64, such as 5000 or 1e9")
}

pub(crate) fn positive(text: &str) -> Result<u64, &'static str> {
    Some(count(text)?).filter(|&n| n > 0).ok_or("expected at least 1")
}

pub(crate) fn fuel(text: &str) -> Result<u64, &'static str> {
    if text == "unlimited" { Ok(u64::MAX) } else { count(text) }
}

/// Reads bytes, perhaps with a unit. `M`, `MB` and `MiB` all mean 2²⁰.
pub(crate) fn size(text: &str) -> Result<u64, &'static str> {
    let text = text.to_lowercase();
    let (number, unit) = text.split_at(text.find(['k', 'm', 'g', 't', 'b']).unwrap_or(text.len()));
    let prefix = unit.strip_suffix("ib").or(unit.strip_suffix('b')).unwrap_or(unit);
    let power = ["", "k", "m", "g", "t"].iter().position(|&known| known == prefix);
    let number = number.trim().parse::<f64>().ok().filter(|n| n.is_finite() && *n >= 0.0);
    let bytes = number.zip(power).map(|(n, power)| (n * 1024f64.powi(power as i32)) as u64);
    bytes.ok_or("expected a size, such as 65536, 64MiB or 2GiB")
}

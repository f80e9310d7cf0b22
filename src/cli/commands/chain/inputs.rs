//! Ranges of inputs, such as `x=-1..6`.

use crate::cli::report::layout::abridged;
use crate::cli::report::{Failure, Given, Result, Takes};
use crate::store::Int;

/// The most inputs of one chain, the most ranges, and the most bytes that all the inputs spell.
const MOST: usize = 2_500;
const MOST_RANGES: usize = 16;
const MOST_BYTES: usize = 2 << 20;

/// The most characters of a label, of the output in a cell, and of its ending.
pub(super) const WIDEST: usize = 24;

/// Every combination of the values of some ranges. The last range varies fastest.
pub(super) struct Inputs {
    pub axes: Vec<Axis>,
    /// At least one.
    pub all: Vec<Given>,
    /// About how long the words of one input are.
    pub bytes_each: u64,
}

/// One range.
#[derive(Clone)]
pub(super) struct Axis {
    pub name: String,
    pub values: Vec<String>,
}

impl Inputs {
    pub fn read(takes: Takes, start: &Given, words: &[String]) -> Result<Self> {
        let numbers = start.input.iter().map(|_| 4);
        let bytes_each = 1 + words.iter().map(String::len).chain(numbers).sum::<usize>();
        let most = MOST.min(MOST_BYTES / bytes_each).max(1);
        let (mut axes, mut combinations) = (Vec::new(), vec![Vec::new()]);
        for (position, word) in words.iter().enumerate() {
            let (prefix, range) = word.split_at(word.find('=').map_or(0, |at| at + 1));
            let Some((first, last)) = range.split_once("..") else {
                combinations.iter_mut().for_each(|before| before.push(word.clone()));
                continue;
            };
            if axes.len() == MOST_RANGES {
                return Err(Failure::usage(format!(
                    "a chain may have at most {MOST_RANGES} ranges"
                )));
            }
            let values = span(word, first, last, most / combinations.len(), most)?;
            let extend = |before: &Vec<String>| {
                Vec::from_iter(
                    values.iter().map(|n| [before, &[format!("{prefix}{n}")][..]].concat()),
                )
            };
            combinations = combinations.iter().flat_map(extend).collect();
            let name = match prefix.trim_end_matches('=').trim() {
                "" if words.len() == 1 => "argument".into(),
                "" => format!("argument {}", position + 1),
                name => abridged(name, WIDEST),
            };
            axes.push(Axis { name, values: values.iter().map(|n| abridged(n, WIDEST)).collect() });
        }
        let all = combinations.iter().map(|words| start.clone().extended(takes, words));
        Ok(Self { axes, all: all.collect::<Result<_, _>>()?, bytes_each: bytes_each as u64 })
    }
}

/// The integers from `first` to `last`, of which there may be at most `room`, so that the chain has
/// at most `most` inputs.
fn span(word: &str, first: &str, last: &str, room: usize, most: usize) -> Result<Vec<String>> {
    let refusal =
        |cause: &dyn std::fmt::Display| Failure::usage(format!("in `{word:.60}`: {cause}"));
    let end = |text: &str| {
        let example = "a range is written as in `x=-1..6`, and includes both ends";
        text.trim().parse::<Int>().map_err(|cause| refusal(&cause).help(example))
    };
    let (first, last) = (end(first)?, end(last)?);
    if first > last {
        return Err(refusal(&"the range is empty").help("the lower end comes first"));
    }
    let values = std::iter::successors(Some(first), |n| Some(n.clone() + 1));
    let values: Vec<_> = values.take_while(|n| *n <= last).take(room + 1).collect();
    if values.len() > room {
        return Err(refusal(&format!(
            "a chain may have at most {most} inputs{}",
            if most < MOST { " as long as these" } else { "" }
        )));
    }
    Ok(values.iter().map(Int::to_string).collect())
}

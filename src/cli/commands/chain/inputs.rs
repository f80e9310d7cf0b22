//! Ranges of inputs, such as `x=-1..6`.

use crate::cli::report::{Failure, Given, Result, Takes};
use crate::store::Int;

/// The most inputs of one chain.
const MOST: usize = 2_500;

/// Every combination of the values of some ranges. The last range varies fastest.
pub(super) struct Inputs {
    pub axes: Vec<Axis>,
    /// At least one.
    pub all: Vec<Given>,
}

/// One range.
#[derive(Clone)]
pub(super) struct Axis {
    pub name: String,
    pub values: Vec<String>,
}

impl Inputs {
    pub fn read(takes: Takes, start: &Given, words: &[String]) -> Result<Self> {
        let (mut axes, mut combinations) = (Vec::new(), vec![Vec::new()]);
        for (position, word) in words.iter().enumerate() {
            let (prefix, range) = word.split_at(word.find('=').map_or(0, |at| at + 1));
            let mut choices = vec![word.clone()];
            if let Some((first, last)) = range.split_once("..") {
                let values = span(word, first, last, MOST / combinations.len())?;
                choices = values.iter().map(|value| format!("{prefix}{value}")).collect();
                let name = match prefix.trim_end_matches('=').trim() {
                    "" if words.len() == 1 => "argument".into(),
                    "" => format!("argument {}", position + 1),
                    name => name.into(),
                };
                axes.push(Axis { name, values });
            }
            let extend = |before: &Vec<String>| {
                let with = |choice: &String| [before, &[choice.clone()][..]].concat();
                choices.iter().map(with).collect::<Vec<_>>()
            };
            combinations = combinations.iter().flat_map(extend).collect();
        }
        let all = combinations.iter().map(|words| start.clone().extended(takes, words));
        Ok(Self { axes, all: all.collect::<Result<_, _>>()? })
    }
}

/// The integers from `first` to `last`, of which there may be at most `room`.
fn span(word: &str, first: &str, last: &str, room: usize) -> Result<Vec<String>> {
    let refusal = |cause: &dyn std::fmt::Display| Failure::usage(format!("in `{word}`: {cause}"));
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
        return Err(refusal(&format!("a chain may have at most {MOST} inputs")));
    }
    Ok(values.iter().map(Int::to_string).collect())
}

//! What is asked of a language on one case.

use std::fmt::{self, Display};
use std::panic::catch_unwind;

use kleene::syntax::{Problem, SyntaxError, decode};

/// How a case went.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Report {
    /// It parsed, printed and ran.
    Accepted,
    /// It was refused, with a message of this shape.
    Refused(String),
    /// Something is wrong with kleene.
    Found(Finding),
}

/// A fault of kleene. Its text is the same for cases that show the same fault.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Finding(pub String);

impl Finding {
    pub const SLOW: &str = "past the cap on processor time";
    pub const LARGE: &str = "past the cap on memory";

    /// Whether trying such a case again is dear.
    pub fn is_dear(&self) -> bool {
        [Self::SLOW, Self::LARGE].contains(&self.0.as_str())
    }
}

impl Display for Finding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "finding: {}", self.0)
    }
}

/// Decodes a case and gives it to `exercise`. A stack overflow ends the process.
pub fn examine(case: &[u8], exercise: fn(&str) -> Report) -> Report {
    let report = catch_unwind(|| match decode(case) {
        Ok(text) => exercise(&text),
        Err(error) => refusal(&error),
    });
    report.unwrap_or_else(|panic| {
        let message = panic.downcast_ref::<String>().map(String::as_str);
        found("panic", message.or(panic.downcast_ref::<&str>().copied()).unwrap_or_default())
    })
}

/// Parses a text. An error must point into it. A tree must print as text that parses to the same
/// tree, and then `run` must give an outcome that can be shown, or refuse the program.
pub fn exercise<T: Display + PartialEq, O: Display>(
    text: &str,
    parse: impl Fn(&str) -> Result<T, SyntaxError>,
    run: impl Fn(&T) -> Result<O, SyntaxError>,
) -> Report {
    let refused = |error: SyntaxError| match error.span() {
        Some(span) if text.get(span.range()).is_none() => found("a place outside the text", &error),
        _ => refusal(&error),
    };
    let tree = match parse(text) {
        Ok(tree) => tree,
        Err(error) if error.span().is_none() => return found("an error without a place", error),
        Err(error) => return refused(error),
    };
    let printed = tree.to_string();
    match parse(&printed) {
        Ok(again) if again == tree => {}
        // Printing adds brackets, which can take a very deep text past the stated limit.
        Err(error) if *error.problem() == Problem::TooDeep && bracket_depth(&printed) > 900 => {}
        Ok(_) => return found("round trip", "what is printed parses to another tree"),
        Err(error) => return found("round trip", error.problem()),
    }
    run(&tree).map(|outcome| outcome.to_string()).map_or_else(refused, |_| Report::Accepted)
}

fn bracket_depth(text: &str) -> i64 {
    let deeper = |depth: &mut i64, c| {
        *depth += i64::from("([{".contains(c)) - i64::from(")]}".contains(c));
        Some(*depth)
    };
    text.chars().scan(0, deeper).max().unwrap_or(0)
}

pub fn refusal(error: &SyntaxError) -> Report {
    Report::Refused(shape(&error.to_string()))
}

pub fn found(kind: &str, message: impl Display) -> Report {
    Report::Found(Finding(format!("{kind}: {}", shape(&message.to_string()))))
}

/// A message on one line, without the numbers and the quoted text that belong to one case.
pub fn shape(message: &str) -> String {
    let unquoted = Vec::from_iter(message.split('`').step_by(2)).join("…");
    unquoted.chars().filter(|c| !c.is_ascii_digit() && !c.is_control()).take(160).collect()
}

//! FL and its relatives, and through them the kernel.

mod control;
mod embedding;
mod equivalence;
mod forms;
mod limits;
mod mistakes;
mod objects;
mod passing;
mod recursion;
mod substitution;

use kleene::fl::{self, Dialect};
use kleene::kernel::{Input, Options, Outcome, Passing, Stop};
use kleene::{Bottom, Budget, Meaning};

/// A dialect, and the options under which a test runs it.
#[derive(Clone)]
struct Setting(Dialect, Options);

fn language(dialect: Dialect) -> Setting {
    Setting(dialect, Options::new())
}

fn by(dialect: Dialect, passing: Passing) -> Setting {
    Setting(dialect, Options::new().passing(passing))
}

impl Setting {
    #[track_caller]
    fn meaning(&self, text: &str) -> Meaning<Input, Outcome> {
        let meaning = fl::parse_as(self.0, text).and_then(|tree| fl::meaning_with(&tree, &self.1));
        meaning.unwrap_or_else(|error| panic!("{text:.200} is refused: {error}"))
    }

    #[track_caller]
    fn run(&self, text: &str) -> Outcome {
        self.meaning(text).within(Budget::new().fuel(5_000_000)).at(&Input::new())
    }

    /// Checks each program's answer, and that it prints as text that parses to the same tree.
    #[track_caller]
    fn check(&self, cases: &[(&str, &str)]) {
        for (text, expected) in cases {
            assert_eq!(brief(&self.run(text)), *expected, "for {text}");
            let tree = fl::parse_as(self.0, text).unwrap();
            assert_eq!(fl::parse_as(self.0, &tree.to_string()).unwrap(), tree);
        }
    }
}

/// An outcome as it would print if it were a part of a lazy answer.
fn brief(outcome: &Outcome) -> String {
    match outcome.result() {
        Ok(value) => value.to_string(),
        Err(Stop::Error(fault)) => format!("error:{}", fault.name()),
        Err(Stop::Bottom(Bottom::Diverges(_))) => "⊥".into(),
        Err(_) => "unknown".into(),
    }
}

//! Input, output, choice and concurrency, by every semantics that can express them.

mod agreement;
mod checking;
mod choice;
mod concurrency;
mod events;
mod examples;
mod limits;
mod procedures;

use kleene::imp::{self, Arithmetic, Behaviour, Ending, Execution, Outcome, Semantics, Start};
use kleene::syntax::Problem;
use kleene::{Bottom, Budget};

const SEMANTICS: [Semantics; 4] =
    [Semantics::Direct, Semantics::Textbook, Semantics::Continuation, Semantics::Transition];

/// How to run a program.
#[derive(Clone, Default)]
struct Run {
    arithmetic: Arithmetic,
    budget: Budget,
    start: Start,
}

impl Run {
    fn from(state: &str) -> Self {
        Self { start: state.parse::<kleene::State>().unwrap().into(), ..Self::default() }
    }

    fn reading<const N: usize>(input: [i32; N]) -> Self {
        Self { start: Start::new().with_input(input), ..Self::default() }
    }

    fn within(budget: Budget) -> Self {
        Self { budget, ..Self::default() }
    }

    fn checked() -> Self {
        Self { arithmetic: Arithmetic::new().checked(), ..Self::default() }
    }

    /// The behaviour by a semantics, unless that cannot express the program.
    fn by(&self, semantics: Semantics, program: &imp::Command) -> Option<Behaviour> {
        match self.arithmetic.behaviour_by(semantics, program) {
            Ok(meaning) => Some(meaning.within(self.budget).at(&self.start)),
            Err(error) if matches!(error.problem(), Problem::Unsupported { .. }) => None,
            Err(error) => panic!("{error}"),
        }
    }

    fn behaviour(&self, program: &str) -> Behaviour {
        self.by(Semantics::Direct, &imp::parse(program).unwrap()).unwrap()
    }

    /// Checks the executions, in any order, by each semantics that can express the program.
    #[track_caller]
    fn check(&self, program: &str, expected: &str) {
        let command = imp::parse(program).unwrap();
        let mut expected: Vec<_> = expected.split(" | ").collect();
        expected.sort_unstable();
        for semantics in SEMANTICS {
            let Some(behaviour) = self.by(semantics, &command) else {
                assert!(!matches!(semantics, Semantics::Direct | Semantics::Transition));
                continue;
            };
            let mut found: Vec<_> = behaviour.executions().iter().map(brief).collect();
            found.sort_unstable();
            assert_eq!(found, expected, "by {semantics:?}");
        }
    }
}

#[track_caller]
fn check(program: &str, expected: &str) {
    Run::default().check(program, expected);
}

/// An execution, with `⊥` for a proof and `?` for a limit.
fn brief(execution: &Execution) -> String {
    let events: String = execution.events().iter().map(|event| format!("{event} ")).collect();
    match execution.ending() {
        Ending::Outcome(Outcome::Bottom(Bottom::Diverges(_))) => events + "⊥",
        Ending::Outcome(Outcome::Bottom(Bottom::Unknown(_))) => events + "?",
        ending => events + &ending.to_string(),
    }
}

/// The schedule of the execution that [`brief`] shows as `wanted`, without places.
#[track_caller]
fn schedule(behaviour: &Behaviour, wanted: &str) -> Vec<String> {
    let execution = behaviour.executions().iter().find(|one| brief(one) == wanted);
    let schedule = execution.and_then(Execution::schedule).unwrap_or_else(|| panic!("{behaviour}"));
    let moves = schedule.moves().map(|step| format!("{:?} {}", step.process(), step.effect()));
    let moves: Vec<_> = moves.collect();
    assert_eq!(moves.len() as u64, schedule.steps());
    moves
}

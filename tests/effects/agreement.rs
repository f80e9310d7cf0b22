//! The semantics agree with each other on random programs, in the limit and at every depth.

use kleene::check::Observation;
use kleene::domain::{Limit, Poset};
use kleene::imp::{Arithmetic, Behaviour, Command, Feature, Generator, Semantics, Start};
use kleene::{Budget, Division};
use quickcheck::Gen;

use super::{Run, SEMANTICS};

const BUDGET: Budget = Budget::new().fuel(600_000);

fn cases(features: &[Feature], count: u64) -> impl Iterator<Item = (Command, Run)> {
    let generator = features.iter().copied().fold(Generator::new(), Generator::with);
    (0..count).map(move |seed| {
        let g = &mut Gen::from_size_and_seed(4 + seed as usize % 17, seed);
        let arithmetic = [Arithmetic::new(), Arithmetic::new().checked().division(Division::Floor)];
        let input = [3, 0, -2, 1, 1].into_iter().take(seed as usize % 6);
        let start = Start::from(generator.state(g)).with_input(input);
        (
            generator.command(g),
            Run { arithmetic: arithmetic[seed as usize / 2 % 2], budget: BUDGET, start },
        )
    })
}

fn is_exhausted(behaviour: &Behaviour) -> bool {
    behaviour.limit().is_some_and(|limit| limit != Limit::Depth)
}

/// Holds each of `others` against the default semantics, and the approximants against the limit.
fn agree(features: &[Feature], others: &[Semantics], count: u64) {
    let (mut compared, mut equal) = (0, 0);
    for (program, run) in cases(features, count) {
        let mut below: Option<Behaviour> = None;
        for budget in [0, 1, 2, 4].map(|depth| BUDGET.depth(depth)).into_iter().chain([BUDGET]) {
            let run = Run { budget, ..run.clone() };
            let context = |by| {
                format!("{program}\nat {} by {by:?}, {:?}, {budget:?}", run.start, run.arithmetic)
            };
            let direct = run.by(Semantics::Direct, &program).unwrap();
            for &semantics in others {
                let other = run.by(semantics, &program).unwrap();
                compared += 1;
                if is_exhausted(&direct) || is_exhausted(&other) {
                    assert_ne!(direct.same_as(&other), Some(false), "{}", context(semantics));
                } else {
                    assert_eq!(direct, other, "{}", context(semantics));
                    equal += 1;
                }
            }
            if !is_exhausted(&direct) {
                let is_chain = below.is_none_or(|below| below.approximates(&direct));
                assert!(is_chain, "{}", context(Semantics::Direct));
                below = Some(direct);
            }
        }
    }
    assert!(10 * equal > 8 * compared, "only {equal} of {compared} comparisons were decided");
}

#[test]
fn direct_resumption_continuation_and_transition_semantics_agree() {
    agree(&[Feature::Output, Feature::Input], &SEMANTICS[1..], COUNT);
}

#[test]
fn the_search_agrees_with_the_powerdomain_and_the_transitions_on_guarded_commands() {
    agree(&[Feature::Choice], &[Semantics::Textbook, Semantics::Transition], COUNT);
}

#[test]
fn the_search_agrees_with_the_transitions_on_shared_variables() {
    agree(&[Feature::Concurrency], &[Semantics::Transition], COUNT);
}

#[test]
fn the_search_agrees_with_the_transitions_on_channels() {
    agree(&[Feature::Channels], &[Semantics::Transition], COUNT);
}

const EVERYTHING: [Feature; 5] =
    [Feature::Output, Feature::Input, Feature::Choice, Feature::Concurrency, Feature::Channels];

#[test]
fn the_search_agrees_with_the_transitions_on_the_whole_language() {
    agree(&EVERYTHING, &[Semantics::Transition], COUNT);
}

#[test]
fn the_semantics_agree_on_assertions_and_annotations() {
    agree(&[Feature::Annotations, Feature::Output], &SEMANTICS[1..], COUNT / 2);
    agree(&[Feature::Annotations, Feature::Choice], &[Semantics::Textbook], COUNT / 2);
    agree(&[Feature::Annotations, Feature::Concurrency], &[Semantics::Transition], COUNT / 2);
}

#[test]
fn the_semantics_agree_on_procedures() {
    use Feature::{Annotations, Choice, Concurrency, Input, Output, Procedures};
    agree(&[Procedures], &SEMANTICS[1..], COUNT);
    agree(&[Procedures, Output, Input, Annotations], &SEMANTICS[1..], COUNT / 2);
    agree(&[Procedures, Choice], &[Semantics::Textbook, Semantics::Transition], COUNT / 3);
    agree(&[Procedures, Concurrency], &[Semantics::Transition], COUNT / 3);
}

#[test]
fn every_schedule_replays_to_its_length_and_its_events() {
    let mut replayed = 0;
    for (program, run) in cases(&EVERYTHING, COUNT) {
        for execution in run.by(Semantics::Direct, &program).unwrap().executions().iter().take(10) {
            let Some(schedule) = execution.schedule() else { continue };
            let effects: Vec<_> = schedule.moves().map(|step| step.effect().to_owned()).collect();
            assert_eq!(effects.len() as u64, schedule.steps(), "{program}");
            let is_event = |part: &&str| {
                part.strip_prefix(['!', '?']).is_some_and(|n| n.parse::<kleene::Int>().is_ok())
            };
            let events = effects.iter().flat_map(|effect| effect.split("; ")).filter(is_event);
            assert!(events.eq(execution.events().iter().map(ToString::to_string)), "{program}");
            replayed += 1;
        }
    }
    assert!(replayed > 100);
}

const COUNT: u64 = 300;

//! Random phrases and their shrinking.

use kleene::imp::{self, Assertion, Command, Expression, Feature, Generator, Outcome};
use kleene::{Budget, Int, State};
use quickcheck::{Arbitrary, Gen};

fn sources(count: u64) -> impl Iterator<Item = Gen> {
    (0..count).map(|seed| Gen::from_size_and_seed(1 + seed as usize % 20, seed))
}

fn everything() -> Generator {
    use Feature::{Channels, Choice, Concurrency, Input, Output};
    [Output, Input, Choice, Concurrency, Channels]
        .into_iter()
        .fold(Generator::new(), Generator::with)
}

/// The text of many programs.
fn corpus(generator: &Generator) -> String {
    sources(600).map(|mut g| format!("{}\n", generator.command(&mut g))).collect()
}

/// The end of greedy shrinking.
fn smallest<T: Arbitrary>(mut case: T, fails: impl Fn(&T) -> bool) -> T {
    assert!(fails(&case));
    while let Some(simpler) = case.shrink().find(&fails) {
        case = simpler;
    }
    case
}

fn outcome(command: &Command, g: &mut Gen) -> Outcome {
    let budget = Budget::new().depth(60).fuel(5_000_000);
    imp::meaning(command).unwrap().within(budget).at(&State::arbitrary(g))
}

#[test]
fn most_programs_finish_and_some_do_not() {
    let (mut values, mut aborts, mut bottoms) = (0, 0, 0);
    for mut g in sources(2_000) {
        match outcome(&Command::arbitrary(&mut g), &mut g) {
            Outcome::Value(_) => values += 1,
            Outcome::Abort(..) => aborts += 1,
            _ => bottoms += 1,
        }
    }
    assert!(values > 1_600 && aborts > 20 && bottoms > 20, "{values}, {aborts}, {bottoms}");
}

#[test]
fn without_loops_failure_and_arrays_every_program_gives_a_value() {
    let generator =
        Generator::new().without(Feature::Loops).without(Feature::Failure).without(Feature::Arrays);
    for mut g in sources(500) {
        let command = generator.command(&mut g);
        assert!(outcome(&command, &mut g).value().is_some(), "{command}");
    }
}

#[test]
fn without_divergence_no_loop_is_endless() {
    let generator = Generator::new().without(Feature::Divergence).without(Feature::Arrays);
    for mut g in sources(2_000) {
        let command = generator.command(&mut g);
        let meaning = imp::meaning(&command).unwrap().within(Budget::new().fuel(1_000_000));
        let outcome = meaning.at(&State::new());
        assert!(!outcome.to_string().starts_with("diverges"), "{command}: {outcome}");
    }
}

#[test]
fn every_construct_appears_and_only_when_it_is_asked_for() {
    let (plain, rich) = (corpus(&Generator::new()), corpus(&everything()));
    let sequential = "while,repeat,for ,newvar,newarray,A(,lower(,fail oops,catchin,catch halt,forall,exists, rem , / ,x, y :=";
    for word in sequential.split(',') {
        assert!(plain.contains(word), "{word}");
    }
    for word in ["?x", " fi", " od", " par ", "crit", "await", "channel h", "h ! ", "|>"] {
        assert!(rich.contains(word) && !plain.contains(word), "{word}");
    }
}

#[test]
fn a_generator_keeps_to_its_names() {
    let generator = Generator::new().variables(["a", "b"]).arrays(["b", "T"]).labels(["stop"]);
    for mut g in sources(300) {
        let names = generator.command(&mut g).free_variables();
        assert!(names.iter().all(|name| ["a", "b", "T"].contains(&name.as_str())), "{names:?}");
    }
    let text = corpus(&generator);
    assert!(text.contains("fail stop") && !text.contains("oops") && !text.contains("b("));
}

#[test]
fn generated_and_shrunk_trees_are_ones_that_the_parser_gives() {
    for mut g in sources(300) {
        let command = everything().command(&mut g);
        for tree in command.shrink().step_by(13).chain([command]) {
            assert_eq!(imp::parse(&tree.to_string()), Ok(tree));
        }
        let (e, p) = (Expression::arbitrary(&mut g), Assertion::arbitrary(&mut g));
        assert_eq!((e.to_string().parse(), p.to_string().parse()), (Ok(e), Ok(p)));
    }
}

#[test]
fn shrinking_never_grows_a_program_and_never_comes_back_to_one() {
    for mut g in sources(60) {
        let mut seen = vec![everything().command(&mut g)];
        while let Some(command) = seen.last() {
            let simpler: Vec<_> = command.shrink().collect();
            assert!(
                simpler.iter().all(|c| c.size() <= command.size() && !seen.contains(c)),
                "{command}"
            );
            let Some(next) = g.choose(&simpler) else { break };
            seen.push(next.clone());
        }
        assert_eq!(seen.last().map(Command::size), Some(1));
    }
}

#[test]
fn shrinking_finds_the_core_of_a_failure() {
    let program =
        imp::parse("y := 4; while z < 9 do (if z = 2 then w := (y + 17) / z; z := z + 1)");
    let core = smallest(program.unwrap(), |command| command.to_string().contains('/'));
    assert_eq!(core.size(), 4, "{core}");
    assert_eq!(smallest(Int::from(i64::MIN), |n| n.abs() >= 1_000), 1_000);
    let state: State = "x = 70, y = -3, A = 2:[5,9,1]".parse().unwrap();
    let core = smallest(state, |state| state.get("x") > 6 && !state.array("A").is_empty());
    assert_eq!(core.to_string(), "x = 7, A = 0:[0]");
}

#[test]
fn a_very_deep_program_shrinks() {
    let deep = imp::parse(&format!("{}skip", "newvar x := 1 in ".repeat(500))).unwrap();
    assert_eq!(smallest(deep, |command| command.size() > 2).size(), 3);
}

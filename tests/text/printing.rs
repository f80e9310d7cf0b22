//! Printing, then parsing, gives the same tree.

use kleene::imp::{self, Command, Feature, Generator};
use quickcheck::Gen;

fn round_trips(program: &Command) {
    let plain = program.printed();
    for style in [plain, plain.in_symbols(), plain.indented(), plain.in_symbols().indented()] {
        let text = style.to_string();
        assert_eq!(imp::parse_with_warnings(&text), Ok((program.clone(), vec![])), "{text}");
    }
}

#[test]
fn random_programs_parse_back_in_every_style_without_warnings() {
    use Feature::*;
    let features = [Output, Input, Choice, Concurrency, Channels];
    let generator = features.into_iter().fold(Generator::new(), Generator::with);
    for seed in 0..3000 {
        round_trips(&generator.command(&mut Gen::from_size_and_seed(5 + seed as usize % 90, seed)));
    }
}

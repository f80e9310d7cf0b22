//! A seeded mutation fuzzer for every language, on the public interface alone.
//!
//! `cargo run --release --example fuzz -- LANGUAGE SECONDS [SEED]`
//!
//! A case is some bytes. They are decoded and parsed; what parses is printed, parsed again and run
//! on little fuel. A panic, a crash, a slow case or a failed round trip is a finding. It is shrunk
//! and saved under `target/fuzz/`, and the exit code is then 1. One seed gives one series of cases.

mod campaign;
mod examine;
mod languages;
mod mutate;
mod worker;

use std::error::Error;
use std::path::Path;
use std::process::ExitCode;
use std::time::{Duration, Instant};

use campaign::Campaign;
use languages::{LANGUAGES, Language};
use worker::Worker;

fn main() -> ExitCode {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    run(&Vec::from_iter(arguments.iter().map(String::as_str))).unwrap_or_else(|error| {
        let names = Vec::from_iter(LANGUAGES.iter().map(|language| language.name)).join(" ");
        eprintln!("error: {error}\nusage: fuzz LANGUAGE SECONDS [SEED]\nlanguages: {names}");
        ExitCode::from(2)
    })
}

fn run(arguments: &[&str]) -> Result<ExitCode, Box<dyn Error>> {
    let named = |name: &str| {
        LANGUAGES.iter().find(|language| language.name == name).ok_or(format!("no language {name}"))
    };
    match *arguments {
        [worker::FLAG, name] => Ok(worker::serve(named(name)?).map(|()| ExitCode::SUCCESS)?),
        [name, seconds] => fuzz(named(name)?, seconds.parse()?, 0),
        [name, seconds, seed] => fuzz(named(name)?, seconds.parse()?, seed.parse()?),
        _ => Err("expected two or three arguments".into()),
    }
}

fn fuzz(language: &'static Language, seconds: u64, seed: u64) -> Result<ExitCode, Box<dyn Error>> {
    let (mut worker, start) = (Worker::start(language)?, Instant::now());
    let mut campaign = Campaign::new(language, seed);
    while start.elapsed() < Duration::from_secs(seconds) {
        if let Some((finding, case)) = campaign.step(&mut |case| worker.examine(case)) {
            let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("target/fuzz");
            let path = folder.join(format!("{seed}-{}.{}", campaign.tally.cases, language.name));
            std::fs::create_dir_all(folder).and_then(|()| std::fs::write(&path, &case))?;
            let text: String = String::from_utf8_lossy(&case).chars().take(300).collect();
            println!("{finding}\n  on {text:?}\n  saved as {}", path.display());
        }
    }
    println!("{}, seed {seed}: {}", language.name, campaign.tally);
    Ok(if campaign.tally.findings == 0 { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}

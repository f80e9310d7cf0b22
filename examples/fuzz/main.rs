//! A seeded mutation fuzzer for the command line, in every language.
//!
//! ```text
//! cargo build --release --bins --example fuzz
//! target/release/examples/fuzz --binary target/release/kleene --seconds 600 [TARGET …]
//! ```
//!
//! A case is some bytes, which a target makes into a command. A panic, a crash, a broken promise, or
//! a command that passes its cap on processor time or memory is a finding. It is shrunk and saved
//! under `target/fuzz/`, and the exit code is then 1. One seed gives one series of cases.

mod campaign;
mod examine;
mod languages;
mod mutate;
mod process;
mod targets;

use std::error::Error;
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::time::Instant;

use examine::{Report, examine};
use languages::LANGUAGES;
use process::{Caps, Driver};
use targets::{Fuzzer, TARGETS, Target};

const USAGE: &str = "\
usage: fuzz [OPTIONS] [TARGET …]

  --binary PATH      the kleene to drive [default: target/release/kleene]
  --seconds N        the processor seconds that each target gets [default: 10]
  --seed N           [default: 0]
  --cap-seconds N    the processor seconds that one command may take [default: 20]
  --cap-mib N        the memory that one command may take [default: 1536]";

fn main() -> ExitCode {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    run(&arguments).unwrap_or_else(|error| {
        let names = Vec::from_iter(TARGETS.iter().map(|target| target.name)).join(" ");
        eprintln!("error: {error}\n{USAGE}\n\ntargets, all by default: {names}");
        ExitCode::from(2)
    })
}

fn run(arguments: &[String]) -> Result<ExitCode, Box<dyn Error>> {
    let build = Path::new(env!("CARGO_MANIFEST_DIR")).join("target");
    let (mut binary, mut seconds, mut seed) = (build.join("release/kleene"), 10.0, 0);
    let (mut caps, mut chosen) = (Caps { seconds: 20, mebibytes: 1_536 }, Vec::new());
    let mut words = arguments.iter();
    while let Some(word) = words.next() {
        let mut value = || words.next().ok_or(format!("{word} needs a value"));
        match word.as_str() {
            targets::ROUND_TRIP => return round_trip(value()?, value()?),
            "--binary" => binary = PathBuf::from(value()?),
            "--seconds" => seconds = value()?.parse()?,
            "--seed" => seed = value()?.parse()?,
            "--cap-seconds" => caps.seconds = value()?.parse()?,
            "--cap-mib" => caps.mebibytes = value()?.parse()?,
            name => chosen
                .push(TARGETS.iter().find(|t| t.name == name).ok_or(format!("no target {name}"))?),
        }
    }
    let binary = binary.canonicalize().map_err(|error| format!("{}: {error}", binary.display()))?;
    let mut findings = 0;
    for target in if chosen.is_empty() { TARGETS.iter().collect() } else { chosen } {
        let binary =
            if target.name == "library" { std::env::current_exe()? } else { binary.clone() };
        let folder = build.join(format!("fuzz/{}-{seed}", target.name));
        findings += fuzz(target, Driver { binary, folder, caps }, seconds, seed)?;
    }
    Ok(if findings == 0 { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}

/// Runs a target for so many processor seconds, and counts its findings.
fn fuzz(
    target: &'static Target,
    driver: Driver,
    seconds: f64,
    seed: u64,
) -> Result<u64, Box<dyn Error>> {
    let (mut fuzzer, start) = (Fuzzer::new(target, seed), Instant::now());
    let now = || processor_seconds().unwrap_or_else(|| start.elapsed().as_secs_f64());
    let first = now();
    while now() - first < seconds {
        if let Some((finding, call)) = fuzzer.step(&driver) {
            let folder = driver.folder.join(fuzzer.tally().cases.to_string());
            call.write(&folder)?;
            println!("{finding}\n  cd {} && {} {call}", folder.display(), driver.binary.display());
        }
    }
    println!("{}, seed {seed}, {:.0} s: {}", target.name, now() - first, fuzzer.tally());
    Ok(fuzzer.tally().findings)
}

/// The processor time of the commands that have ended, where the system tells it.
fn processor_seconds() -> Option<f64> {
    let status = std::fs::read_to_string("/proc/self/stat").ok()?;
    let ticks = status.rsplit_once(')')?.1.split_whitespace().skip(13).take(2);
    Some(ticks.map(|n| n.parse::<f64>().ok()).sum::<Option<f64>>()? / 100.0)
}

/// One case of the target `library`, on the stack on which the library promises to work. It exits
/// as the command line does.
fn round_trip(name: &str, file: &str) -> Result<ExitCode, Box<dyn Error>> {
    let language = LANGUAGES.iter().find(|one| one.name == name).ok_or("no such language")?;
    let case = std::fs::read(file)?;
    let thread = std::thread::Builder::new().stack_size(2 << 20);
    let (code, message) = match thread.spawn(move || examine(&case, language.exercise))?.join() {
        Ok(Report::Accepted) => return Ok(ExitCode::SUCCESS),
        Ok(Report::Refused(shape)) => (2, shape),
        Ok(Report::Found(finding)) => (101, finding.0),
        Err(_) => (101, "panic".into()),
    };
    eprintln!("{message}");
    Ok(ExitCode::from(code))
}

//! One command, in a process of its own, under caps on its processor time and its memory.

use std::fmt;
use std::fs::{self, File};
use std::io::{self, Read};
use std::os::unix::process::ExitStatusExt;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::{Duration, Instant};

use super::examine::{Finding, Report, found, shape};

/// The words of a command, and the files that they name. The file `input` is its standard input.
pub struct Call {
    pub words: Vec<String>,
    pub files: Vec<(&'static str, Vec<u8>)>,
    /// Its programs are the same, so it must not exit with 1.
    pub is_reflexive: bool,
}

impl Call {
    pub fn write(&self, folder: &Path) -> io::Result<()> {
        fs::create_dir_all(folder)?;
        fs::write(folder.join("input"), "")?;
        self.files.iter().try_for_each(|(name, content)| fs::write(folder.join(name), content))
    }
}

/// As a shell reads it.
impl fmt::Display for Call {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let line =
            shlex::try_join(self.words.iter().map(String::as_str)).map_err(|_| fmt::Error)?;
        write!(f, "{line} < input")
    }
}

#[derive(Clone, Copy)]
pub struct Caps {
    pub seconds: u64,
    pub mebibytes: u64,
}

pub struct Driver {
    pub binary: PathBuf,
    /// Where the files of a call are written, and where it runs.
    pub folder: PathBuf,
    pub caps: Caps,
}

impl Driver {
    pub fn examine(&self, call: &Call) -> Report {
        self.run(call).unwrap_or_else(|error| panic!("cannot run {call}: {error}"))
    }

    fn run(&self, call: &Call) -> io::Result<Report> {
        const OUT_OF_TIME: i32 = 24;
        let (Caps { seconds, mebibytes }, path) = (self.caps, |name| self.folder.join(name));
        call.write(&self.folder)?;
        let capped = format!(
            "ulimit -c 0; ulimit -S -t {seconds}; ulimit -d {}; exec \"$@\"",
            mebibytes << 10
        );
        let mut process = (Command::new("sh").args(["-c", &capped, "sh"]).arg(&self.binary))
            .args(&call.words)
            .current_dir(&self.folder)
            .env("RUST_BACKTRACE", "0")
            .stdin(File::open(path("input"))?)
            .stdout(File::create(path("output"))?)
            .stderr(File::create(path("errors"))?)
            .spawn()?;
        // A command that waits for ever uses no processor time.
        let start = Instant::now();
        while process.try_wait()?.is_none() {
            if start.elapsed().as_secs() > 30 * seconds {
                process.kill()?;
            }
            std::thread::sleep(Duration::from_micros(300) + start.elapsed() / 20);
        }
        let (status, [output, errors]) =
            (process.wait()?, ["output", "errors"].map(|name| beginning(&path(name))));
        let ((output, is_whole), (errors, _)) = (output?, errors?);
        let is_json = |line| serde_json::from_str::<serde_json::Value>(line).is_ok();
        let must_be_json = is_whole && call.words.iter().any(|word| word == "--json");
        let last_words = || errors.lines().skip_while(|line| !line.contains("panicked")).nth(1);
        let last_words = || last_words().or(errors.lines().last()).unwrap_or_default();
        Ok(match (status.code(), status.signal()) {
            (_, Some(OUT_OF_TIME | 9)) => Report::Found(Finding(Finding::SLOW.into())),
            _ if errors.contains("memory allocation of") => {
                Report::Found(Finding(Finding::LARGE.into()))
            }
            (None | Some(5..), _) => found("crash", last_words()),
            _ if must_be_json && !output.lines().all(is_json) => found("output", "it is not JSON"),
            (Some(1), _) if call.is_reflexive => found("verdict", "a program differs from itself"),
            (Some(2), _) if errors.is_empty() && output.is_empty() => {
                found("output", "a silent refusal")
            }
            (Some(2), _) => Report::Refused(shape(errors.lines().next().unwrap_or_default())),
            _ => Report::Accepted,
        })
    }
}

/// The first megabyte of a file, and whether that is all of it.
fn beginning(path: &Path) -> io::Result<(String, bool)> {
    const MOST: u64 = 1 << 20;
    let mut bytes = Vec::new();
    let length = File::open(path)?.take(MOST).read_to_end(&mut bytes)?;
    Ok((String::from_utf8_lossy(&bytes).into(), (length as u64) < MOST))
}

//! Cases are examined in another process, so that a crash or a hang is a finding like any other.
//!
//! The worker reads a length and so many bytes, and answers with a line.

use std::io::{self, BufRead, BufReader, Read, Write};
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{Receiver, RecvTimeoutError, channel};
use std::time::Duration;

use crate::examine::{Finding, Report, examine};
use crate::languages::Language;

/// The argument that makes this program a worker.
pub const FLAG: &str = "--worker";

/// A case that takes longer is slow.
const PATIENCE: Duration = Duration::from_secs(2);

/// The stack on which the library promises to work.
const STACK: usize = 2 << 20;

pub struct Worker {
    language: &'static Language,
    process: Child,
    answers: Receiver<String>,
}

impl Worker {
    pub fn start(language: &'static Language) -> io::Result<Self> {
        let mut process = Command::new(std::env::current_exe()?)
            .args([FLAG, language.name])
            .env("RUST_BACKTRACE", "0")
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::null())
            .spawn()?;
        let output = BufReader::new(process.stdout.take().expect("it is piped"));
        let (sender, answers) = channel();
        std::thread::spawn(move || {
            output.lines().map_while(Result::ok).try_for_each(|line| sender.send(line))
        });
        Ok(Self { language, process, answers })
    }

    pub fn examine(&mut self, case: &[u8]) -> Report {
        let message = [&(case.len() as u64).to_le_bytes(), case].concat();
        // If the worker is gone, the wait for its answer says so.
        _ = self.process.stdin.as_mut().expect("it is piped").write_all(&message);
        let fault = match self.answers.recv_timeout(PATIENCE) {
            Ok(line) => {
                return match line.split_once(' ') {
                    Some(("refused", shape)) => Report::Refused(shape.into()),
                    Some(("found", fault)) => Report::Found(Finding(fault.into())),
                    _ => Report::Accepted,
                };
            }
            Err(RecvTimeoutError::Timeout) => Finding::SLOW,
            Err(RecvTimeoutError::Disconnected) => {
                "crash: a stack overflow, or a failed allocation"
            }
        };
        *self = Self::start(self.language).expect("a worker has started before");
        Report::Found(Finding(fault.into()))
    }
}

impl Drop for Worker {
    fn drop(&mut self) {
        _ = self.process.kill().and_then(|()| self.process.wait());
    }
}

/// Answers for cases until the input ends.
pub fn serve(language: &'static Language) -> io::Result<()> {
    let answer = move || {
        let (mut input, mut length) = (io::stdin().lock(), [0; 8]);
        while input.read_exact(&mut length).is_ok() {
            let mut case = Vec::new();
            input.by_ref().take(u64::from_le_bytes(length)).read_to_end(&mut case)?;
            match examine(&case, language.exercise) {
                Report::Accepted => println!("accepted"),
                Report::Refused(shape) => println!("refused {shape}"),
                Report::Found(Finding(fault)) => println!("found {fault}"),
            }
        }
        Ok(())
    };
    std::thread::Builder::new().stack_size(STACK).spawn(answer)?.join().expect("panics are caught")
}

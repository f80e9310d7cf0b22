//! One command as it was typed: its programs in order, and the flags that it named.

use std::ffi::OsString;
use std::path::Path;

use clap::parser::ValueSource;
use clap::{ArgMatches, FromArgMatches, ValueEnum};

use super::arguments::{Cli, Command, Programs};
use super::flags::Flag;
use super::languages::{self, Language};
use super::report::layout::{joined, quoted};
use super::report::{Failure, Given, Result};
use super::source::{Origin, Source};

/// The longest program that a replay line spells out.
const LONGEST_TEXT: usize = 10_000;

/// Stands for the `-` of a range such as `-1..6`, which clap would take for a flag.
const RANGE_MINUS: char = '−';

pub(super) struct Invocation {
    pub command: Command,
    /// What followed the command's name.
    matches: ArgMatches,
    /// The program to take where one too few is named: in the REPL, the last one typed.
    pub implicit: Option<Origin>,
    /// The language of a program that nothing else settles.
    pub usual: &'static Language,
}

impl Invocation {
    pub fn parse(words: impl IntoIterator<Item = OsString>) -> Result<Self, clap::Error> {
        let mut is_text = false;
        let words = words.into_iter().map(|word| {
            let range = word.to_str().and_then(|word| word.strip_prefix('-')).filter(|rest| {
                !is_text && rest.starts_with(|c: char| c.is_ascii_digit()) && rest.contains("..")
            });
            is_text = word == "-e";
            range.map(|rest| format!("{RANGE_MINUS}{rest}").into()).unwrap_or(word)
        });
        let mut matches = Cli::grammar().try_get_matches_from(words)?;
        let Cli { command } = Cli::from_arg_matches(&matches)?;
        let matches = matches.remove_subcommand().map(|(_, inner)| inner).unwrap_or_default();
        Ok(Self { command, matches, implicit: None, usual: languages::default() })
    }

    /// The one program of a command, and the words that follow it.
    pub fn program(&self, programs: &Programs) -> Result<(Source, Vec<String>)> {
        let words = programs.words.as_slice();
        let is_operand = |word: &OsString| {
            *word != "-" && !word.to_string_lossy().contains(char::is_alphabetic)
                || word.to_string_lossy().contains('=')
        };
        let (origin, words) = match (programs.texts.as_slice(), words, &self.implicit) {
            ([text], _, _) => (Origin::Text(text.clone()), words),
            ([], _, Some(last)) if words.first().is_none_or(is_operand) => (last.clone(), words),
            ([], [file, words @ ..], _) => (Origin::file(file), words),
            ([], [], _) => {
                return Err(Failure::usage("there is no program")
                    .help("name a file, or give the text after `-e`, or `-` for standard input"));
            }
            _ => return Err(Failure::usage("this command takes one program, but `-e` gives more")),
        };
        let language = programs.lang.or(origin.language()).unwrap_or(self.usual);
        self.admit(&[language])?;
        let words = words.iter().map(as_typed).collect();
        Ok((origin.read(language)?, words))
    }

    /// [`program`](Self::program), for a command that takes nothing after it.
    pub fn sole_program(&self, programs: &Programs) -> Result<Source> {
        let (source, words) = self.program(programs)?;
        let stray = |word| Failure::usage(format!("expected one program, but `{word}` follows it"));
        words.first().map_or(Ok(source), |word| Err(stray(word)))
    }

    /// All the programs, in the order in which they were typed, each with its language. One
    /// without a known extension takes the language of the first that has one.
    pub fn programs(&self, programs: &Programs) -> Result<Vec<(Origin, &'static Language)>> {
        let places = |id| self.matches.indices_of(id).into_iter().flatten();
        let files = places("words").zip(programs.words.iter().map(Origin::file));
        let texts = places("texts").zip(programs.texts.iter().cloned().map(Origin::Text));
        let mut all: Vec<_> = files.chain(texts).collect();
        all.sort_by_key(|(place, _)| *place);
        let implicit = self.implicit.clone().filter(|_| all.len() < 2);
        let all: Vec<_> = implicit.into_iter().chain(all.into_iter().map(|pair| pair.1)).collect();
        if all.iter().filter(|&origin| *origin == Origin::StandardInput).count() > 1 {
            return Err(Failure::usage("standard input can hold only one of the programs"));
        }
        let usual = all.iter().find_map(Origin::language).unwrap_or(self.usual);
        let language = |origin: &Origin| programs.lang.or(origin.language()).unwrap_or(usual);
        self.admit(&all.iter().map(language).collect::<Vec<_>>())?;
        Ok(all.iter().map(|origin| (origin.clone(), language(origin))).collect())
    }

    /// Refuses a flag that means nothing for any of these languages.
    fn admit(&self, present: &[&Language]) -> Result<()> {
        let Some(first) = present.first() else { return Ok(()) };
        for flag in Flag::value_variants() {
            let takes = |language: &&Language| language.flags.contains(flag);
            if self.typed(&flag.name()).is_some() && !present.iter().any(takes) {
                let takers = joined(languages::all().filter(takes).map(|one| one.name), ", ");
                let refusal = format!("--{} means nothing for {}", flag.name(), first.name);
                let advice = (!takers.is_empty()).then(|| format!("it is for {takers}"));
                return Err(advice.into_iter().fold(Failure::usage(refusal), Failure::help));
            }
        }
        Ok(())
    }

    /// The words of a flag, if it was typed.
    fn typed(&self, name: &str) -> Option<Vec<String>> {
        let is_present = self.matches.try_contains_id(name).unwrap_or(false);
        if !is_present || self.matches.value_source(name) != Some(ValueSource::CommandLine) {
            return None;
        }
        let is_switch = self.matches.try_get_one::<bool>(name).is_ok();
        let value = self.matches.get_raw(name)?.next_back().filter(|_| !is_switch);
        let value = value.map(|value| value.to_string_lossy().into());
        Some([format!("--{name}")].into_iter().chain(value).collect())
    }

    /// The shell command that runs a program on `given`, under the same rules and limits.
    pub fn replay(&self, source: &Source, given: &Given) -> Option<String> {
        if given.probe.is_some() {
            return None;
        }
        let (path, language) = (source.origin.lasting_path(), source.language);
        let program = match path {
            Some(path) if source.name.starts_with('-') => quoted(Path::new(".").join(path)),
            Some(path) => quoted(path),
            None if source.text.len() > LONGEST_TEXT => return None,
            None => format!("-e {}", quoted(source.text.trim_end())),
        };
        let evident = path.and(source.origin.language()).unwrap_or(languages::default());
        let lang = ["--lang".into(), language.name.into()];
        let lang = lang.into_iter().filter(|_| evident.name != language.name);
        let own = language.flags.iter().filter(|flag| flag.shapes_a_run()).map(|flag| flag.name());
        let flags =
            own.chain(["fuel".into(), "memory".into()]).filter_map(|name| self.typed(&name));
        let words = lang.chain(given.words()).chain(flags.flatten()).map(quoted);
        Some(format!(
            "{} run {}",
            languages::command(),
            joined([program].into_iter().chain(words), " ")
        ))
    }
}

fn as_typed(word: &OsString) -> String {
    let word = word.to_string_lossy();
    let range = word.strip_prefix(RANGE_MINUS).filter(|rest| rest.contains(".."));
    range.map_or_else(|| word.to_string(), |rest| format!("-{rest}"))
}

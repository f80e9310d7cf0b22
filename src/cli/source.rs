//! Programs' texts: where they come from, and which language reads them.

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use super::flags::Rules;
use super::languages::{self, Language, Program};
use super::report::layout::{abridged, joined};
use super::report::{Diagnostic, Failure, Result, Text};
use crate::syntax::{Warning, decode};

/// The most that is read of a file.
pub(super) const MOST_BYTES: u64 = 64 << 20;

/// Where a program's text is.
#[derive(Clone, PartialEq)]
pub(super) enum Origin {
    File(PathBuf),
    /// After `-e`, or typed in the REPL.
    Text(String),
    StandardInput,
}

impl Origin {
    /// The file that a word names.
    pub fn file(word: impl Into<PathBuf>) -> Self {
        let path = word.into();
        if path == Path::new("-") { Self::StandardInput } else { Self::File(path) }
    }

    /// The language that its extension names.
    pub fn language(&self) -> Option<&'static Language> {
        let Self::File(path) = self else { return None };
        languages::named(path.extension()?.to_str()?)
    }

    /// The path by which a later command can read the same text. A pipe has none, and nor has a
    /// name for one of this process's own streams.
    pub fn lasting_path(&self) -> Option<&Path> {
        let Self::File(path) = self else { return None };
        let streams = ["/dev/stdin", "/dev/fd", "/proc"];
        (path.is_file() && !streams.iter().any(|stream| path.starts_with(stream))).then_some(path)
    }

    /// What a diagnostic calls it.
    fn name(&self) -> String {
        match self {
            Self::File(path) => path.display().to_string(),
            Self::Text(_) => "-e".into(),
            Self::StandardInput => "<stdin>".into(),
        }
    }

    /// What a table calls it.
    pub fn label(&self) -> String {
        match self {
            Self::Text(text) if text.trim().is_empty() => "(empty)".into(),
            Self::Text(text) => abridged(&joined(text.split_whitespace(), " "), 40),
            _ => self.name(),
        }
    }

    pub fn read(&self, language: &'static Language) -> Result<Source> {
        let mut bytes = Vec::new();
        let mut fill = |reader: &mut dyn Read| reader.take(MOST_BYTES + 1).read_to_end(&mut bytes);
        let name = self.name();
        let length = match self {
            Self::File(path) => File::open(path).and_then(|mut file| fill(&mut file)),
            Self::Text(text) => fill(&mut text.as_bytes()),
            Self::StandardInput => fill(&mut io::stdin()),
        };
        if length.map_err(|error| self.unreadable(&error))? as u64 > MOST_BYTES {
            return Err(Failure::usage(format!("{name} is too large: the limit is 64 MiB")));
        }
        let source = |text| Source { name, text, origin: self.clone(), language };
        match decode(&bytes) {
            Ok(text) => Ok(source(text)),
            Err(error) => {
                Err(Failure::from(error).within(&source(String::from_utf8_lossy(&bytes).into())))
            }
        }
    }

    fn unreadable(&self, error: &io::Error) -> Failure {
        let name = self.name();
        let cause = error.to_string();
        let cause = cause.split(" (os error").next().unwrap_or_default().to_lowercase();
        let failure = Failure::usage(format!("cannot read {name}: {cause}"));
        match (self, error.kind()) {
            (Self::File(_), io::ErrorKind::NotFound) if name.contains([' ', '(', '=']) => {
                failure.help("the program comes first: a file, or `-e` and its text")
            }
            (Self::File(path), io::ErrorKind::NotFound) => {
                let folder = path.parent().unwrap_or(path);
                let entries = Path::new(".").join(folder).read_dir().into_iter().flatten();
                let names =
                    entries.flatten().filter_map(|entry| entry.file_name().into_string().ok());
                failure.suggest(&path.file_name().unwrap_or_default().to_string_lossy(), names)
            }
            (Self::File(path), io::ErrorKind::IsADirectory) => {
                failure.help(format!("name the files in it, as in {}", path.join("*").display()))
            }
            _ => failure,
        }
    }
}

/// A program's text, decoded.
pub(super) struct Source {
    pub name: String,
    pub text: String,
    pub origin: Origin,
    pub language: &'static Language,
}

impl Source {
    /// A program that a check made of this text, such as an instance of a schema.
    pub fn with_text(&self, text: &str) -> Self {
        let origin = Origin::Text(text.into());
        Self { name: origin.name(), text: text.into(), origin, language: self.language }
    }

    /// The first few of these warnings about the text.
    pub fn warn_of(&self, warnings: &[Warning]) -> impl Iterator<Item = Diagnostic> {
        let place =
            move |one: &Warning| Diagnostic::warning(one.message(), Some(one.span())).within(self);
        warnings.iter().take(5).map(place)
    }

    pub fn load(self, rules: &Rules) -> Result<Loaded> {
        let program = (self.language.load)(&self.text, rules).map_err(|why| why.within(&self))?;
        Ok(Loaded { source: self, program, rules: *rules })
    }

    /// [`load`](Self::load), for a side of `equiv`, which may be a schema.
    pub fn load_side(self, rules: &Rules) -> Result<Loaded> {
        let (program, may_be_schema) =
            ((self.language.load)(&self.text, rules), self.text.contains('$'));
        let schema = self.language.schema.filter(|_| may_be_schema || program.is_err());
        let schema = schema.map(|read| {
            read(&self.text, rules).and_then(|schema| Ok((schema.has_metavariables()?, schema)))
        });
        let program = match schema {
            Some(Ok((is_schema, schema))) if is_schema || program.is_err() => Ok(schema as _),
            Some(Err(failure)) if may_be_schema => Err(failure),
            _ => program,
        };
        Ok(Loaded {
            program: program.map_err(|why| why.within(&self))?,
            source: self,
            rules: *rules,
        })
    }
}

impl<'a> From<&'a Source> for Text<'a> {
    fn from(source: &'a Source) -> Self {
        Self { name: &source.name, text: &source.text }
    }
}

/// A program, with its text.
pub(super) struct Loaded {
    pub source: Source,
    pub program: Box<dyn Program>,
    pub rules: Rules,
}

impl Loaded {
    pub fn warnings(&self) -> impl Iterator<Item = Diagnostic> {
        self.source.warn_of(self.program.warnings())
    }
}

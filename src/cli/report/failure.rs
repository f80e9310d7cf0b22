//! Why a command could not do its work, and how that is shown.

use std::fmt::{self, Display};
use std::io;

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};

use super::json::Json;
use super::layout::{STRONG, abridged, escaped, is_control, paint, plain};
use crate::syntax::{Span, SyntaxError, closest};

/// A text that a diagnostic can point into.
pub(crate) struct Text<'a> {
    pub name: &'a str,
    pub text: &'a str,
}

pub(crate) type Result<T, E = Failure> = std::result::Result<T, E>;

/// What ends a command early.
pub(crate) enum Failure {
    /// Bad input or usage.
    Refused(Box<Diagnostic>),
    /// The report could not be written.
    Output(io::Error),
}

impl Failure {
    pub fn usage(message: impl Display) -> Self {
        Diagnostic::new(Level::ERROR, message, None).into()
    }

    /// Adds advice on how to mend it.
    pub fn help(self, advice: impl Display) -> Self {
        self.change(|diagnostic| diagnostic.help(advice))
    }

    /// Adds "did you mean …?", if one of the candidates is close to `word`.
    pub fn suggest(self, word: &str, candidates: impl IntoIterator<Item: AsRef<str>>) -> Self {
        self.change(|diagnostic| diagnostic.suggest(word, candidates))
    }

    /// Says which text its place is in, unless that is known already.
    pub fn within<'a>(self, source: impl Into<Text<'a>>) -> Self {
        self.change(|diagnostic| diagnostic.within(source))
    }

    fn change(self, change: impl FnOnce(Diagnostic) -> Diagnostic) -> Self {
        match self {
            Self::Refused(diagnostic) => change(*diagnostic).into(),
            Self::Output(_) => self,
        }
    }
}

injections!(Failure: Diagnostic => Refused, io::Error => Output);

impl From<SyntaxError> for Failure {
    fn from(error: SyntaxError) -> Self {
        let mut diagnostic = Diagnostic::new(Level::ERROR, error.problem(), error.span());
        diagnostic.help = error.advice().map(Into::into);
        diagnostic.is_unfinished = error.is_unfinished();
        diagnostic.into()
    }
}

/// An error or a warning, with the line that it points at.
#[derive(Clone)]
pub(crate) struct Diagnostic {
    level: Level<'static>,
    message: String,
    help: Option<String>,
    span: Option<Span>,
    excerpt: Option<Excerpt>,
    /// Whether more text could mend it.
    pub is_unfinished: bool,
}

/// A line, up to a little after a place, which is safe to print.
#[derive(Clone)]
struct Excerpt {
    file: String,
    line: String,
    marked: std::ops::Range<usize>,
}

impl Diagnostic {
    pub fn new(level: Level<'static>, message: impl Display, span: Option<Span>) -> Self {
        let message = abridged(&message.to_string(), 600);
        Self { level, message, help: None, span, excerpt: None, is_unfinished: false }
    }

    pub fn warning(message: impl Display, span: Option<Span>) -> Self {
        Self::new(Level::WARNING, message, span)
    }

    pub fn help(self, advice: impl Display) -> Self {
        Self { help: Some(advice.to_string()), ..self }
    }

    pub fn suggest(self, word: &str, candidates: impl IntoIterator<Item: AsRef<str>>) -> Self {
        match closest(word, candidates) {
            Some(near) => self.help(format_args!("did you mean `{}`?", near.as_ref())),
            None => self,
        }
    }

    pub fn within<'a>(mut self, source: impl Into<Text<'a>>) -> Self {
        if let (Some(span), None) = (self.span, &self.excerpt) {
            self.excerpt = Some(Excerpt::new(source.into(), span));
        }
        self
    }

    /// The place and the message, on one line.
    pub fn brief(&self) -> String {
        let place = self.span.map(|span| format!("{span}: ")).unwrap_or_default();
        format!("{place}{}", self.message)
    }

    pub fn json(&self) -> Json {
        Json::object()
            .with("message", Json::text(&self.message))
            .with("line", self.span.map(|span| Json::number(span.line())))
            .with("column", self.span.map(|span| Json::number(span.column())))
            .with("help", self.help.as_ref().map(Json::text))
    }
}

impl Excerpt {
    /// The characters kept after the place. The renderer trims what comes before it.
    const REACH: usize = 100;

    fn new(source: Text, span: Span) -> Self {
        let line = source.text.split('\n').nth(span.line() as usize - 1).unwrap_or_default();
        // One character stands for each, so that the column stays right.
        let visible = |c| match c {
            '\t' => c,
            '\0'..' ' => char::from_u32(0x2400 + u32::from(c)).unwrap_or(c),
            c if is_control(c) => char::REPLACEMENT_CHARACTER,
            c => c,
        };
        let mut rest = line.chars().map(visible);
        let length = source.text.get(span.range()).map_or(1, |text| text.chars().count());
        let mut line: String = rest.by_ref().take(span.column() as usize - 1).collect();
        let start = line.len();
        line.extend(rest.by_ref().take(length.clamp(1, Self::REACH / 2)));
        let marked = start..line.len();
        line.extend(rest.by_ref().take(Self::REACH));
        line.extend(rest.next().map(|_| '…'));
        Self { file: escaped(source.name), line, marked }
    }
}

impl Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let title = self.level.clone().primary_title(escaped(&self.message));
        let snippet = self.span.zip(self.excerpt.as_ref()).map(|(span, excerpt)| {
            let caret = AnnotationKind::Primary.span(excerpt.marked.clone());
            let snippet = Snippet::source(&excerpt.line).path(&excerpt.file);
            snippet.line_start(span.line() as usize).annotation(caret)
        });
        f.write_str(&Renderer::styled().render(&[Group::with_title(title).elements(snippet)]))?;
        self.help
            .iter()
            .try_for_each(|help| write!(f, "\n{} {}", paint(STRONG, "help:"), plain(help)))
    }
}

/// Makes an error point into the value of a flag.
pub(crate) fn in_flag(flag: &str, text: &str) -> impl FnOnce(SyntaxError) -> Failure {
    move |error| Failure::from(error).within(Text { name: flag, text })
}

//! Why a command could not do its work, and how that is shown.

use std::fmt::{self, Display};
use std::io;

use annotate_snippets::{AnnotationKind, Group, Level, Origin, Renderer, Snippet};

use super::json::Json;
use super::layout::{abridged, escaped, is_control};
use super::source::Source;
use crate::syntax::{Problem, Span, SyntaxError, closest};

/// What ends a command early.
pub(super) enum Failure {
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
    pub fn within(self, source: &Source) -> Self {
        self.change(|diagnostic| diagnostic.within(source))
    }

    fn change(self, change: impl FnOnce(Diagnostic) -> Diagnostic) -> Self {
        match self {
            Self::Refused(diagnostic) => change(*diagnostic).into(),
            Self::Output(_) => self,
        }
    }
}

impl From<Diagnostic> for Failure {
    fn from(diagnostic: Diagnostic) -> Self {
        Self::Refused(Box::new(diagnostic))
    }
}

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        Self::Output(error)
    }
}

impl From<SyntaxError> for Failure {
    fn from(error: SyntaxError) -> Self {
        let mut diagnostic = Diagnostic::new(Level::ERROR, error.problem(), error.span());
        diagnostic.help = error.advice().map(Into::into);
        diagnostic.is_unfinished = match error.problem() {
            Problem::Unclosed { .. } => true,
            Problem::Expected { found, .. } => found.starts_with("the end of the"),
            _ => false,
        };
        diagnostic.into()
    }
}

/// An error or a warning, with the line that it points at.
#[derive(Clone)]
pub(super) struct Diagnostic {
    level: Level<'static>,
    message: String,
    help: Option<String>,
    span: Option<Span>,
    excerpt: Option<Excerpt>,
    /// Whether more text could mend it.
    pub is_unfinished: bool,
}

/// The part of a line around a place, which is safe to print.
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

    pub fn within(mut self, source: &Source) -> Self {
        if let (Some(span), None) = (self.span, &self.excerpt) {
            self.excerpt = Some(Excerpt::new(source, span));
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
    /// The characters shown on each side of the place.
    const REACH: usize = 60;

    fn new(source: &Source, span: Span) -> Self {
        let line = source.text.split('\n').nth(span.line() as usize - 1).unwrap_or_default();
        let column = span.column() as usize - 1;
        let skipped = column.saturating_sub(Self::REACH);
        let visible = |c| match c {
            '\t' => ' ',
            '\0'..' ' => char::from_u32(0x2400 + u32::from(c)).unwrap_or(c),
            c if is_control(c) => char::REPLACEMENT_CHARACTER,
            c => c,
        };
        let mut rest = line.chars().skip(skipped).map(visible);
        let length = source.text.get(span.range()).map_or(1, |text| text.chars().count());
        let length = length.clamp(1, Self::REACH);
        let mut line = String::from(if skipped > 0 { "…" } else { "" });
        line.extend(rest.by_ref().take(column - skipped));
        let start = line.len();
        line.extend(rest.by_ref().take(length));
        let marked = start..line.len();
        line.extend(rest.by_ref().take(Self::REACH - length));
        line.extend(rest.next().map(|_| '…'));
        Self { file: escaped(&source.name), line, marked }
    }
}

impl Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let title = self.level.clone().primary_title(escaped(&self.message));
        let mut group = Group::with_title(title);
        if let (Some(span), Some(Excerpt { file, line, marked })) = (self.span, &self.excerpt) {
            let (number, column) = (span.line() as usize, span.column() as usize);
            let caret = AnnotationKind::Primary.span(marked.clone());
            group = group
                .element(Origin::path(file).line(number).char_column(column))
                .element(Snippet::source(line).line_start(number).annotation(caret));
        }
        let help = self.help.as_ref().map(|advice| Level::HELP.message(escaped(advice)));
        f.write_str(&Renderer::styled().term_width(400).render(&[group.elements(help)]))
    }
}

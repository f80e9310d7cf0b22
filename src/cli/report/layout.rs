//! Text for people: escapes, colours and aligned columns.

use std::ffi::OsStr;
use std::fmt::{self, Display, Write};

use anstyle::{AnsiColor, Style};
use unicode_width::UnicodeWidthStr;

pub(crate) const PLAIN: Style = Style::new();
pub(crate) const FAINT: Style = Style::new().dimmed();
pub(crate) const STRONG: Style = Style::new().bold();
pub(crate) const GOOD: Style = AnsiColor::Green.on_default().bold();
pub(crate) const BAD: Style = AnsiColor::Red.on_default().bold();
pub(crate) const DOUBTFUL: Style = AnsiColor::Yellow.on_default().bold();
pub(crate) const ENDLESS: Style = AnsiColor::Magenta.on_default().bold();

/// Whether a character could move the cursor, or reorder what is shown.
pub(crate) fn is_control(c: char) -> bool {
    c.is_control() || matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

/// A user's text on one line, with its control characters spelled out.
pub(crate) fn escaped(text: impl Display) -> String {
    let text = text.to_string();
    if !text.contains(is_control) {
        return text;
    }
    let spell = |c: char| if is_control(c) { c.escape_default().to_string() } else { c.into() };
    text.chars().map(spell).collect()
}

/// Text of at most `most` characters: the middle of a longer one is left out.
pub(crate) fn abridged(text: &str, most: usize) -> String {
    let length = text.chars().count();
    if length <= most {
        return text.into();
    }
    let tail = most / 3;
    let head = text.chars().take(most - tail - 1);
    head.chain(['…']).chain(text.chars().skip(length - tail)).collect()
}

/// Texts abridged alike, so that the first place where they differ stays in view.
pub(crate) fn contrasted(texts: impl IntoIterator<Item = String>, most: usize) -> Vec<String> {
    let texts: Vec<_> = texts.into_iter().collect();
    let shared = match texts.as_slice() {
        [a, b] if a != b && [a, b].iter().any(|text| text.chars().nth(most).is_some()) => {
            a.chars().zip(b.chars()).take_while(|(a, b)| a == b).count()
        }
        _ => 0,
    };
    let window = |text: &String| match shared.saturating_sub(most / 3) {
        0 => abridged(text, most),
        hidden => {
            abridged(&String::from_iter(['…'].into_iter().chain(text.chars().skip(hidden))), most)
        }
    };
    texts.iter().map(window).collect()
}

/// "1 sample", "4,000 samples".
pub(crate) fn counted(count: impl TryInto<u64>, noun: &str) -> String {
    let count = count.try_into().unwrap_or(u64::MAX);
    format!("{} {noun}{}", indicatif::HumanCount(count), if count == 1 { "" } else { "s" })
}

pub(crate) fn joined(items: impl IntoIterator<Item: Display>, separator: &str) -> String {
    let mut text = String::new();
    for (position, item) in items.into_iter().enumerate() {
        _ = write!(text, "{}{item}", if position == 0 { "" } else { separator });
    }
    text
}

/// Escaped text in a style.
#[derive(Clone)]
pub(crate) struct Cell {
    text: String,
    style: Style,
}

pub(crate) fn paint(style: Style, text: impl Display) -> Cell {
    Cell { text: escaped(text), style }
}

pub(crate) fn plain(text: impl Display) -> Cell {
    paint(PLAIN, text)
}

impl Display for Cell {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}{:#}", self.style, self.text, self.style)
    }
}

/// Rows whose columns line up.
pub(crate) struct Table {
    indent: usize,
    /// The first of the columns that are flush right.
    numeric: usize,
    rows: Vec<Vec<Cell>>,
}

impl Table {
    pub fn new(indent: usize, rows: impl IntoIterator<Item = Vec<Cell>>) -> Self {
        Self { indent, numeric: usize::MAX, rows: rows.into_iter().collect() }
    }

    pub fn flush_right_from(self, numeric: usize) -> Self {
        Self { numeric, ..self }
    }
}

impl Display for Table {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut widths = vec![0; self.rows.iter().map(Vec::len).max().unwrap_or(0)];
        for row in &self.rows {
            for (width, cell) in widths.iter_mut().zip(row) {
                *width = cell.text.width().max(*width);
            }
        }
        for row in &self.rows {
            // Spaces are owed until something follows them, so that no line ends in one.
            let mut owed = self.indent;
            for (column, (cell, width)) in row.iter().zip(&widths).enumerate() {
                let slack = width - cell.text.width();
                let before = if column >= self.numeric { slack } else { 0 };
                owed += before;
                if !cell.text.is_empty() {
                    write!(f, "{}{cell}", " ".repeat(std::mem::take(&mut owed)))?;
                }
                owed += slack - before + if *width > 0 { 2 } else { 0 };
            }
            writeln!(f)?;
        }
        Ok(())
    }
}

/// A word as a shell reads it back, byte for byte.
pub(crate) fn quoted(word: impl AsRef<OsStr>) -> String {
    let is_safe = |c: char| c.is_alphanumeric() || "+-./:=@_,".contains(c);
    match word.as_ref().to_str().filter(|word| !word.contains(is_control)) {
        Some(word) if !word.is_empty() && !word.starts_with('=') && word.chars().all(is_safe) => {
            word.into()
        }
        Some(word) => format!("'{}'", word.replace('\'', r"'\''")),
        None => format!("$'{}'", word.as_ref().as_encoded_bytes().escape_ascii()),
    }
}

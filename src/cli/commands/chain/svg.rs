//! A chain as a drawing for a slide: a staircase for one range, and a grid for each approximant
//! for two.

use std::fmt::Write;

use unicode_width::UnicodeWidthStr;

use super::picture::{Kind, Picture, Spot};
use crate::cli::report::layout::{abridged, escaped, joined};

const MARGIN: usize = 32;
/// The height of a cell, with the gap after it.
const ROW: usize = 38;
const GAP: usize = 4;
/// The most that a character of ordinary text is wide.
const LETTER: usize = 11;

const STYLE: &str = "\
text{font:17px 'DejaVu Sans','Segoe UI',Helvetica,Arial,sans-serif;fill:#1c2733;text-anchor:middle}\
.code{font:17px 'DejaVu Sans Mono',Menlo,Consolas,monospace;text-anchor:start;white-space:pre}\
.note{font-size:15px;fill:#4b5866;text-anchor:start}\
.axis{font-weight:bold}.side{text-anchor:end}.raised{font-size:12px}\
rect.undefined{fill:#f1f3f6}text.undefined{fill:#97a1ad}\
rect.fresh{fill:#1f63b8}text.fresh{fill:#fff;font-weight:bold}\
rect.defined{fill:#d3e4f9}\
rect.proved{fill:#b93a32}text.proved{fill:#fff;font-weight:bold}\
rect.unknown{fill:#fbe3a6}";

/// Shapes, and the extent that they cover.
#[derive(Default)]
struct Canvas {
    shapes: String,
    right: usize,
    bottom: usize,
}

pub(super) fn draw(picture: &Picture, program: &str) -> String {
    let mut canvas = Canvas { bottom: MARGIN - 10, ..Canvas::default() };
    canvas.program(program);
    let spots = picture.panels.iter().flatten().map(|spot| &spot.text);
    let texts = spots.chain(picture.axes.last().into_iter().flat_map(|axis| &axis.values));
    let widest = texts.map(|text| text.width()).max().unwrap_or(1);
    let cell = widest * (LETTER + 1) + 18;
    match picture.across_and_down() {
        (_, []) => canvas.staircase(picture, cell.max(60)),
        _ => canvas.grids(picture, cell.max(ROW)),
    }
    canvas.legend(picture);
    let (width, height, shapes) =
        (canvas.right + MARGIN, canvas.bottom + MARGIN - 8, canvas.shapes);
    format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" \
         viewBox=\"0 0 {width} {height}\" role=\"img\">\n\
         <title>The chain of approximants, and its limit</title>\n<style>{STYLE}</style>\n\
         <rect width=\"{width}\" height=\"{height}\" fill=\"#fff\"/>\n{shapes}</svg>"
    )
}

impl Canvas {
    /// The first few lines of the program.
    fn program(&mut self, text: &str) {
        const MOST: usize = 8;
        let lines: Vec<_> =
            text.lines().filter(|line| !line.trim().is_empty()).take(MOST + 1).collect();
        for (number, line) in lines.iter().enumerate() {
            let line =
                if number < MOST { abridged(&line.replace('\t', "  "), 90) } else { "…".into() };
            self.text("code", (MARGIN, self.bottom), &markup(&line));
            self.reach(MARGIN + escaped(line).width() * LETTER, self.bottom + 24);
        }
        self.bottom += 22;
    }

    /// A row for each approximant.
    fn staircase(&mut self, picture: &Picture, cell: usize) {
        let name = picture.axes.first().map(|axis| format!("{} =", axis.name)).unwrap_or_default();
        let left = MARGIN + name.width().max(5) * (LETTER + 1) + 8;
        if let Some(axis) = picture.axes.first() {
            self.text("axis side", (left - 14, self.bottom), &markup(&name));
            self.values(&axis.values, (left, self.bottom), cell);
            self.bottom += ROW;
        }
        for (n, panel) in picture.panels.iter().enumerate() {
            self.bottom += if picture.exponent(n).is_none() { 14 } else { 0 };
            self.title("side", (left - 14, self.bottom), picture.exponent(n));
            self.panel(panel, panel.len(), (left, self.bottom), cell);
        }
    }

    /// A grid for each approximant, in rows that come near the shape of a slide.
    fn grids(&mut self, picture: &Picture, cell: usize) {
        let [down, across] = picture.axes.as_slice() else { return };
        let side = down.values.iter().map(|value| value.width()).max().unwrap_or(1) * LETTER + 18;
        let (width, height) =
            (side + across.values.len() * cell + 26, (down.values.len() + 2) * ROW + 8);
        let count = picture.panels.len();
        let is_wide = |&each: &usize| each * width * 9 >= count.div_ceil(each) * height * 14;
        let each = (1..count).find(is_wide).unwrap_or(count);
        let top = self.bottom;
        for (n, panel) in picture.panels.iter().enumerate() {
            let (x, y) = (MARGIN + side + n % each * width, top + n / each * height);
            self.title("", (x + across.values.len() * cell / 2, y + 6), picture.exponent(n));
            self.values(&across.values, (x, y + ROW), cell);
            for (row, value) in down.values.iter().enumerate() {
                self.text("axis side", (x - 10, y + (row + 2) * ROW), &markup(value));
            }
            self.panel(panel, across.values.len(), (x, y + 2 * ROW), cell);
        }
    }

    fn legend(&mut self, picture: &Picture) {
        let entries = [
            (Kind::Undefined, "⊥ so far"),
            (Kind::Fresh, "newly defined"),
            (Kind::Defined, "defined before"),
            (Kind::Proved, "proved ⊥"),
            (Kind::Unknown, "out of budget"),
        ];
        let (mut x, y) = (MARGIN, self.bottom + 16);
        for (kind, sense) in entries.into_iter().filter(|(kind, _)| picture.has(*kind)) {
            self.rectangle(class(kind), (x, y + 8), (18, 18));
            self.text("note", (x + 25, y - 1), sense);
            x += 44 + sense.width() * 8;
        }
        let axes = match picture.axes.as_slice() {
            [down, across] => format!("; {} runs down, and {} across", down.name, across.name),
            _ => String::new(),
        };
        let caption = format!("Each cell is {}{axes}.", picture.subject);
        self.text("note", (MARGIN, y + 28), &markup(&caption));
        self.reach((x - 20).max(MARGIN + caption.width() * 8), y + 28 + ROW - 8);
    }

    fn values(&mut self, values: &[String], (x, y): (usize, usize), cell: usize) {
        for (column, value) in values.iter().enumerate() {
            self.text("axis", (x + column * cell + (cell - GAP) / 2, y), &markup(value));
        }
    }

    fn title(&mut self, class: &str, place: (usize, usize), exponent: Option<usize>) {
        let power =
            |n| format!(r#"F<tspan class="raised" dy="-7">{n}</tspan><tspan dy="7">⊥</tspan>"#);
        self.text(class, place, &exponent.map_or("limit".into(), power));
    }

    fn panel(&mut self, spots: &[Spot], columns: usize, (left, top): (usize, usize), cell: usize) {
        for (at, spot) in spots.iter().enumerate() {
            let (x, y) = (left + at % columns * cell, top + at / columns * ROW);
            self.rectangle(class(spot.kind), (x, y), (cell - GAP, ROW - GAP));
            let text = markup(&spot.text.replace('·', "⊥"));
            self.text(class(spot.kind), (x + (cell - GAP) / 2, y), &text);
            self.reach(x + cell - GAP, y + ROW);
        }
    }

    fn rectangle(&mut self, class: &str, (x, y): (usize, usize), (width, height): (usize, usize)) {
        _ = writeln!(
            self.shapes,
            r#"<rect class="{class}" x="{x}" y="{y}" width="{width}" height="{height}" rx="5"/>"#
        );
    }

    /// Markup in the row whose top is at `y`.
    fn text(&mut self, class: &str, (x, y): (usize, usize), markup: &str) {
        _ = writeln!(
            self.shapes,
            r#"<text class="{class}" x="{x}" y="{}">{markup}</text>"#,
            y + 23
        );
    }

    fn reach(&mut self, right: usize, bottom: usize) {
        (self.right, self.bottom) = (self.right.max(right), self.bottom.max(bottom));
    }
}

fn class(kind: Kind) -> &'static str {
    match kind {
        Kind::Undefined => "undefined",
        Kind::Fresh => "fresh",
        Kind::Defined => "defined",
        Kind::Proved => "proved",
        Kind::Unknown => "unknown",
    }
}

/// A user's text as XML, with its indentation kept.
fn markup(text: &str) -> String {
    let indent = text.len() - text.trim_start_matches(' ').len();
    let spell = |(at, c): (usize, char)| match c {
        ' ' if at < indent => "\u{a0}".into(),
        '&' | '<' | '>' => format!("&#{};", u32::from(c)),
        '\u{fffe}' | '\u{ffff}' => c.escape_default().to_string(),
        c => c.to_string(),
    };
    joined(escaped(text).char_indices().map(spell), "")
}

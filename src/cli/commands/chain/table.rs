//! A chain as text: the last range runs across, and the approximants and other ranges down.

use super::picture::{Kind, Picture, Spot};
use crate::cli::report::layout::{
    Cell, DOUBTFUL, ENDLESS, FAINT, GOOD, PLAIN, STRONG, Table, paint, plain,
};

pub(super) fn text(picture: &Picture) -> String {
    let (across, down) = picture.across_and_down();
    let header = across.map(|axis| {
        let names = down.iter().map(|axis| paint(STRONG, &axis.name));
        let corner = paint(STRONG, format!("{} =", axis.name));
        let values = axis.values.iter().map(|value| paint(STRONG, value));
        let labels = [plain("")].into_iter().chain(names).filter(|_| !down.is_empty());
        labels.chain([corner]).chain(values).collect()
    });
    let mut rows: Vec<Vec<Cell>> = header.into_iter().collect();
    for (n, panel) in picture.panels.iter().enumerate() {
        rows.extend((n > 0 && !down.is_empty()).then(Vec::new));
        for (row, spots) in panel.chunks(picture.columns()).enumerate() {
            let title = picture.exponent(n).map_or("limit".into(), |n| format!("F{}⊥", raised(n)));
            let mut cells = vec![plain(if row == 0 { &title } else { "" })];
            let mut rest = row;
            for axis in down.iter().rev() {
                cells.insert(1, paint(STRONG, &axis.values[rest % axis.values.len()]));
                rest /= axis.values.len();
            }
            cells.extend((!down.is_empty()).then(|| plain("")));
            cells.extend(spots.iter().map(cell));
            rows.push(cells);
        }
    }
    let table = Table::new(2, rows).flush_right_from(1);
    let legend = Table::new(2, legend(picture));
    let legend = Some(legend.to_string()).filter(|legend| !legend.is_empty());
    let legend = legend.map(|legend| format!("\n{legend}")).unwrap_or_default();
    format!("{}, in each approximant\n\n{table}{legend}", plain(&picture.subject))
}

fn legend(picture: &Picture) -> impl Iterator<Item = Vec<Cell>> {
    let proved = format!("proved ⊥{}", picture.proof.as_deref().unwrap_or_default());
    let entries = [
        (Kind::Undefined, "·", "⊥ so far".into()),
        (Kind::Proved, "⊥", proved),
        (Kind::Unknown, "?", "not found within the budget".into()),
    ];
    let entry = |(kind, text, sense): (Kind, &str, String)| {
        picture.has(kind).then(|| vec![cell(&Spot { text: text.into(), kind }), plain(sense)])
    };
    entries.into_iter().filter_map(entry)
}

fn cell(spot: &Spot) -> Cell {
    let style = match spot.kind {
        Kind::Undefined => FAINT,
        Kind::Fresh => GOOD,
        Kind::Defined => PLAIN,
        Kind::Proved => ENDLESS,
        Kind::Unknown => DOUBTFUL,
    };
    paint(style, &spot.text)
}

/// A number as an exponent.
fn raised(n: usize) -> String {
    let raise = |digit: u8| "⁰¹²³⁴⁵⁶⁷⁸⁹".chars().nth(usize::from(digit - b'0'));
    n.to_string().bytes().filter_map(raise).collect()
}

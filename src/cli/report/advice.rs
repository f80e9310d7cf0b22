//! The last line of a report: what to try next.

use std::fmt::Display;

use super::layout::{STRONG, paint, plain};
use crate::domain::{Budget, Limit};

/// A line such as `try: --fuel 2e10`.
pub(crate) fn line(heading: &str, advice: impl Display) -> String {
    format!("{} {}\n", paint(STRONG, format_args!("{heading}:")), plain(advice))
}

/// The flag that raises a limit, with a larger value than the budget had.
pub(crate) fn raise(limit: Limit, budget: Budget) -> Option<String> {
    match limit {
        Limit::Depth => Some(format!("--depth {}", budget.depth_limit()?.saturating_mul(2).max(1))),
        Limit::Fuel => Some(format!(
            "--fuel {}",
            scientific(budget.fuel_limit().saturating_mul(10).max(1_000))
        )),
        Limit::Memory => Some(format!("--memory {}MiB", (budget.memory_limit() >> 18).max(1))),
        Limit::Interrupt => None,
    }
}

/// `2e10` for a long round number.
fn scientific(n: u64) -> String {
    let digits = n.to_string();
    let head = digits.trim_end_matches('0');
    match digits.len() - head.len() {
        ..6 => digits,
        zeros => format!("{head}e{zeros}"),
    }
}

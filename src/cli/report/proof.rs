//! Proofs and the conditions of outlines, as text and as JSON.

use super::layout::{Table, abridged, joined, paint, plain};
use super::{Exit, Given, Json};
use crate::check::Proof;
use crate::lang::imp::proof::outline::{Outlined, Runs, Status, Verification};

pub(crate) fn json(proof: &Proof) -> Json {
    let steps = proof.steps.iter().map(|step| {
        Json::object()
            .with("loop", Json::text(&step.place))
            .with("shows", step.purpose.as_ref().map(Json::text))
            .with("invariant", step.invariant.as_ref().map(Json::text))
            .with("variant", step.variant.as_ref().map(Json::text))
            .with("unrolled", step.unrolled.map(|turns| Json::number(turns as u64)))
    });
    Json::object()
        .with("method", Json::text(proof.method.words()[0]))
        .with("loops", Json::list(steps))
        .with("legend", Json::texts(&proof.legend))
        .with("outline", proof.outline().map(Json::text))
}

fn word(status: &Status) -> (Exit, &'static str) {
    match status {
        Status::Proved => (Exit::Yes, "proved"),
        Status::Refuted(_) => (Exit::No, "refuted"),
        Status::Open => (Exit::Unknown, "open"),
    }
}

/// The fields of an outline, added to `object`.
pub(crate) fn with_conditions(object: Json, outline: &Outlined) -> Json {
    let one = |Verification { kind, span, claim, status }: &Verification| {
        let refutation = if let Status::Refuted(how) = status { Some(how) } else { None };
        let state = refutation
            .map(|how| Given { state: Some(how.state.clone()), ..Given::default() }.json());
        Json::object()
            .with("condition", Json::text(kind))
            .with("line", span.map(|span| Json::number(span.line())))
            .with("column", span.map(|span| Json::number(span.column())))
            .with("claim", Json::text(claim))
            .with("status", Json::text(word(status).1))
            .with("from", refutation.map(|how| Json::text(&how.place)))
            .with("refuted_at", state)
    };
    let reached = match outline.runs {
        Runs::BreakIt => "yes",
        Runs::Never => "no",
        Runs::BreakAnother | Runs::Unknown => "unknown",
    };
    object
        .with("condition", outline.refuted().map(|(first, _)| Json::text(first.kind)))
        .with("reached", outline.refuted().map(|_| Json::text(reached)))
        .with("conditions", Json::list(outline.conditions.iter().map(one)))
}

/// A line for each condition, with the state that refutes it; and then whether a run gets there.
pub(crate) fn conditions(outline: &Outlined) -> String {
    let mut rows = Vec::new();
    for Verification { kind, claim, status, .. } in &outline.conditions {
        let (exit, word) = word(status);
        rows.push(vec![paint(exit.style(), word), plain(kind), plain(claim)]);
        if let Status::Refuted(how) = status {
            let state = if how.shown.is_empty() {
                "any state".into()
            } else {
                abridged(&joined(&how.shown, ", "), 400)
            };
            let broken = how
                .broken
                .as_ref()
                .map(|p| format!("`{}` is then false", abridged(&p.to_string(), 200)));
            let lines = [format!("not from {state} {}", how.place)].into_iter().chain(broken);
            rows.extend(lines.map(|line| vec![plain(""), plain(""), plain(line)]));
        }
    }
    let runs = outline.refuted().map(|_| match outline.runs {
        Runs::BreakIt => "A run breaks it too, so what it says is false:",
        Runs::BreakAnother => "A run breaks another part of the specification:",
        Runs::Never => "No run reaches that state. What you wrote is true, but too weak: add a fact that rules the state out.",
        Runs::Unknown => "No run that was tried reaches that state. What you wrote may be true, but too weak.",
    });
    format!("{}{}", Table::new(2, rows), runs.map(|line| format!("\n{line}\n")).unwrap_or_default())
}

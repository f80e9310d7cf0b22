//! What a chain shows, whether as a table or as a drawing.

use std::collections::{BTreeSet, HashSet};

use super::Approximants;
use super::inputs::{Axis, Inputs, WIDEST};
use crate::cli::report::given::{Names, alike};
use crate::cli::report::layout::{abridged, joined};
use crate::cli::report::{Ending, Outcome};
use crate::domain::{Bottom, Limit};
use crate::store::{Name, State};

pub(super) struct Picture {
    pub axes: Vec<Axis>,
    /// F⁰⊥, F¹⊥, …, and last the limit: each has a cell for each input.
    pub panels: Vec<Vec<Spot>>,
    /// What a defined cell holds: "y", or "the answer".
    pub subject: String,
    /// The first input at which the limit is proved ⊥, with the evidence.
    pub proof: Option<String>,
}

/// One approximant at one input.
#[derive(Clone)]
pub(super) struct Spot {
    pub text: String,
    pub kind: Kind,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kind {
    /// ⊥ in this approximant, perhaps after some output.
    Undefined,
    /// Defined here, and not so in the approximant before.
    Fresh,
    Defined,
    /// ⊥ in the limit.
    Proved,
    /// Not found within the budget.
    Unknown,
}

impl Picture {
    pub fn new(
        inputs: &Inputs,
        chain: &Approximants,
        mentioned: &Names,
        observed: Option<&[Name]>,
    ) -> Self {
        let shown = observed.map_or_else(|| telling(inputs, chain, mentioned), Vec::from);
        let is_array = |name: &Name| mentioned.arrays.contains(name);
        let state = |state: &State| {
            let value = |x: &Name| {
                if is_array(x) { state.array(x).to_string() } else { state.get(x).to_string() }
            };
            if shown.is_empty() {
                "✓".into()
            } else {
                joined(shown.iter().take(WIDEST).map(value), ",")
            }
        };
        let mut panels: Vec<Vec<Spot>> = Vec::new();
        for row in chain.rows.iter().chain([&chain.limit]) {
            let mut panel: Vec<_> = row.iter().map(|outcome| Spot::new(outcome, &state)).collect();
            for (at, spot) in panel.iter_mut().enumerate() {
                let before = panels.last().map(|before| &before[at].text);
                if spot.kind == Kind::Defined && before != Some(&spot.text) {
                    spot.kind = Kind::Fresh;
                }
            }
            panels.push(panel);
        }
        let proof = inputs.all.iter().zip(&chain.limit).find_map(|(given, limit)| {
            let Ending::Bottom(Bottom::Diverges(evidence)) = &limit.ending else { return None };
            let place = (!inputs.axes.is_empty()).then(|| format!("; at {}", given.phrase()));
            Some(format!("{}: {evidence}", place.unwrap_or_default()))
        });
        let subject = match shown.as_slice() {
            [] => "the outcome".into(),
            names => format!("the final {}", joined(names, ",")),
        };
        Self { axes: inputs.axes.clone(), panels, subject, proof }
    }

    /// The range that runs across, and those that run down.
    pub fn across_and_down(&self) -> (Option<&Axis>, &[Axis]) {
        self.axes.split_last().map_or((None, &[]), |(across, down)| (Some(across), down))
    }

    /// The number of cells in a row of a panel.
    pub fn columns(&self) -> usize {
        self.axes.last().map_or(1, |across| across.values.len())
    }

    /// The n of the panel Fⁿ⊥, or `None` for the limit.
    pub fn exponent(&self, panel: usize) -> Option<usize> {
        Some(panel).filter(|n| n + 1 < self.panels.len())
    }

    pub fn has(&self, kind: Kind) -> bool {
        self.panels.iter().flatten().any(|spot| spot.kind == kind)
    }
}

impl Spot {
    fn new(outcome: &Outcome, state: &dyn Fn(&State) -> String) -> Self {
        let kind = match (outcome.ending.limit(), &outcome.ending) {
            (Some(Limit::Depth), _) => Kind::Undefined,
            (Some(_), _) => Kind::Unknown,
            (None, Ending::Bottom(_)) => Kind::Proved,
            (None, _) => Kind::Defined,
        };
        let open = if kind == Kind::Undefined { "·" } else { "?" };
        let ending = match &outcome.ending {
            Ending::State(last) => state(last),
            Ending::Number(_) | Ending::Value(_) => outcome.ending.detail(&Names::default()),
            Ending::Bottom(Bottom::Diverges(_)) => "⊥".into(),
            Ending::Bottom(Bottom::Unknown(_)) => open.into(),
            Ending::Set(members, Some(_)) if members.is_empty() => open.into(),
            Ending::Set(members, limit) => {
                let known = members.iter().filter(|one| one.ending.limit().is_none());
                let texts: BTreeSet<_> = known.map(|one| Self::new(one, state).text).collect();
                format!("{{{}}}", joined(texts.into_iter().chain(limit.map(|_| open.into())), " "))
            }
            ending => ending.heading().unwrap_or_default(),
        };
        let events = outcome.events().map(|events| {
            match events.get(..WIDEST).and_then(|start| start.rsplit_once(' ')) {
                Some((first, _)) => format!("{first} …"),
                None => abridged(&events, WIDEST),
            }
        });
        Self { text: joined(events.into_iter().chain([abridged(&ending, WIDEST)]), " "), kind }
    }
}

/// The few variables that say most: results before inputs, and those that vary before the rest.
/// Of variables that always end alike, one is enough.
fn telling(inputs: &Inputs, chain: &Approximants, mentioned: &Names) -> Vec<Name> {
    const MOST: usize = 3;
    let ends = inputs.all.iter().zip(&chain.limit).flat_map(|(given, limit)| {
        let ends = limit.possibilities().iter().filter_map(|one| one.ending.state());
        ends.filter_map(|end| Some((given.state.as_ref()?, end)))
    });
    let ends: Vec<_> = ends.collect();
    let rank = |x: &Name| {
        let changes = ends.iter().any(|(start, end)| !alike(x, start, end));
        let varies = ends.iter().any(|(_, end)| !alike(x, end, ends[0].1));
        (changes, varies, !inputs.all[0].bound.contains(x))
    };
    let best = mentioned.iter().map(rank).max().filter(|_| !ends.is_empty());
    let mut seen = HashSet::new();
    let values =
        |x: &Name| ends.iter().map(|(_, end)| (end.get(x), end.array(x))).collect::<Vec<_>>();
    let is_telling = |x: &&Name| Some(rank(x)) == best && seen.insert(values(x));
    mentioned.iter().filter(is_telling).take(MOST).cloned().collect()
}

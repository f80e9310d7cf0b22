//! `kleene laws`: the catalogues, listed and tested.

use std::sync::atomic::Ordering;

use rayon::prelude::*;

use crate::check::{Answer, Claim, Law, LawReport, LawTest};
use crate::cli::arguments::Laws;
use crate::cli::flags::INTERRUPT;
use crate::cli::languages::{self, Language};
use crate::cli::report::layout::{Cell, FAINT, Table, counted, joined, paint, plain};
use crate::cli::report::{Exit, Failure, Json, Result, Subject, advice, terminal};

struct Entry {
    language: &'static Language,
    law: Law,
    /// Present once it is tested.
    report: Option<LawReport<String>>,
}

pub(crate) fn laws(options: &Laws) -> Result<Exit> {
    let mut entries = select(options)?;
    if !options.list {
        let runner =
            options.samples.into_iter().fold(LawTest::new().seed(options.seed), LawTest::cases);
        terminal::with_progress("testing laws", Some(entries.len()), || {
            entries.par_iter_mut().with_max_len(1).for_each(|entry| {
                entry.report = (!INTERRUPT.load(Ordering::Relaxed)).then(|| entry.law.test(runner));
                terminal::advance();
            });
        });
    }
    if options.json {
        entries.iter().try_for_each(|entry| terminal::print(entry.json()))?;
    } else {
        terminal::report(text(&entries, options))?;
    }
    Ok(Exit::gravest(entries.iter().map(Entry::exit)))
}

/// The laws with the given names; or, for a word that is no name, those whose names contain it.
fn select(options: &Laws) -> Result<Vec<Entry>> {
    let is_chosen = |one: &&Language| options.lang.is_none_or(|chosen| chosen.name == one.name);
    let catalogue = |language: &'static Language| {
        (language.laws)().into_iter().map(move |law| Entry { language, law, report: None })
    };
    let mut entries: Vec<_> = languages::all().filter(is_chosen).flat_map(catalogue).collect();
    if let (Some(own), []) = (languages::OWN.get(), entries.as_slice()) {
        return Err(Failure::usage(format!("{} has no catalogue of laws", own.name)));
    } else if let (Some(language), []) = (options.lang, entries.as_slice()) {
        let others = languages::all().filter(|one| !(one.laws)().is_empty()).map(|one| one.name);
        return Err(Failure::usage(format!("{} has no catalogue of its own", language.name))
            .help(format!("there is one for each of {}", joined(others, ", "))));
    }
    let all: Vec<String> = entries.iter().map(|entry| entry.law.name().into()).collect();
    let selects = |word: &String, name: &str| {
        if all.contains(word) { name == word } else { name.contains(&word.to_lowercase()) }
    };
    if let Some(word) =
        options.names.iter().find(|word| !all.iter().any(|name| selects(word, name)))
    {
        let refusal = Failure::usage(format!("there is no law `{word}`"));
        return Err(refusal
            .help(format!("`{} laws --list` names them all", languages::command()))
            .suggest(word, &all));
    }
    if !options.names.is_empty() {
        entries.retain(|entry| options.names.iter().any(|word| selects(word, entry.law.name())));
    }
    Ok(entries)
}

impl Entry {
    fn claim(&self) -> &'static str {
        if self.law.claim() == Claim::Holds { "law" } else { "non-law" }
    }

    /// Whether the test bears out the catalogue. A non-law that was not refuted is left open.
    fn exit(&self) -> Exit {
        match &self.report {
            Some(report) if self.law.is_borne_out_by(report) => Exit::Yes,
            Some(report) if report.answer() == Answer::Differ => Exit::No,
            Some(_) => Exit::Unknown,
            None => Exit::Yes,
        }
    }

    fn standing(&self) -> Cell {
        let Some(report) = &self.report else { return plain(self.claim()) };
        let word = match (self.law.claim(), report.answer()) {
            (Claim::Fails, Answer::Differ) => "refuted",
            (Claim::Fails, Answer::Agree) => "not refuted",
            (_, answer) => Subject::Specification.word(answer),
        };
        paint(self.exit().style(), word)
    }

    fn json(&self) -> Json {
        let json = Json::object()
            .with("language", Json::text(self.language.name))
            .with("name", Json::text(self.law.name()))
            .with("statement", Json::text(self.law.statement()))
            .with("claim", Json::text(self.claim()));
        let Some(report) = &self.report else { return json };
        json.with("verdict", Json::text(Subject::Specification.word(report.answer())))
            .with("as_claimed", Json::truth(self.exit() == Exit::Yes))
            .with("counterexample", report.counterexample().map(Json::text))
            .with("seed", Json::text(report.seed()))
            .with("decided", Json::number(report.decided()))
            .with("undecided", Json::number(report.cases() - report.decided()))
    }
}

fn text(entries: &[Entry], options: &Laws) -> String {
    let mut text = String::new();
    for group in entries.chunk_by(|a, b| a.language.name == b.language.name) {
        let row = |entry: &Entry| {
            vec![entry.standing(), plain(entry.law.name()), plain(entry.law.statement())]
        };
        text += &format!("{}\n", paint(FAINT, group[0].language.name));
        for (entry, line) in
            group.iter().zip(Table::new(2, group.iter().map(row)).to_string().lines())
        {
            let is_of_interest = !options.names.is_empty() || entry.exit() != Exit::Yes;
            let report = entry.report.iter().filter(|_| is_of_interest).map(ToString::to_string);
            text += &format!("{line}\n");
            for line in joined(report, "").lines() {
                text += &format!("      {}\n", plain(line));
            }
        }
        text += "\n";
    }
    let count = |test: fn(&Entry) -> bool| entries.iter().filter(|entry| test(entry)).count();
    let laws = count(|entry| entry.law.claim() == Claim::Holds);
    let all = format!("{} and {}", counted(laws, "law"), counted(entries.len() - laws, "non-law"));
    let (untested, surprises) =
        (count(|one| one.report.is_none()), count(|one| one.exit() != Exit::Yes));
    text + &match (untested, surprises) {
        _ if options.list => format!("{all}\n"),
        (0, 0) if options.names.is_empty() => {
            let next = advice::line(
                "try",
                format!("{} laws NAME, for the counterexample of a non-law", languages::command()),
            );
            format!("{all}, all as the catalogue says\n{next}")
        }
        (0, 0) => format!("{all}, all as the catalogue says\n"),
        (0, _) => {
            let more = options.samples.unwrap_or(LawTest::new().cases).saturating_mul(10);
            let next = advice::line("try", format!("--samples {more}"));
            format!("{all}, of which {surprises} not as the catalogue says\n{next}")
        }
        _ => format!("{all}, of which {untested} untested: the run was interrupted\n"),
    }
}

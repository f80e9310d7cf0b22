//! A series of cases for one language: the corpus, what joins it, and the shrinking of findings.

use std::collections::HashSet;
use std::fmt;
use std::path::Path;

use fastrand::Rng;
use quickcheck::Gen;

use super::examine::{Finding, Report};
use super::languages::Language;
use super::mutate::Mutator;

/// What examines a case: in this process, or in another.
pub type Examiner<'a> = &'a mut dyn FnMut(&[u8]) -> Report;

#[derive(Default)]
pub struct Tally {
    pub cases: u64,
    pub accepted: u64,
    /// The different shapes of error message, and the different faults.
    pub refusals: u64,
    pub findings: u64,
}

pub struct Campaign {
    pub tally: Tally,
    rng: Rng,
    mutator: Mutator,
    /// The first cases, which stay; then mutants that parsed or were refused in a new way.
    corpus: Vec<Vec<u8>>,
    permanent: usize,
    seen: HashSet<Report>,
}

impl Campaign {
    const MOST_KEPT: usize = 1_000;

    pub fn new(language: &Language, seed: u64) -> Self {
        let mut rng = Rng::with_seed(seed);
        let mut texts =
            samples(&Path::new(env!("CARGO_MANIFEST_DIR")).join("examples/programs"), language);
        texts.extend((1..=60).map(|size| {
            (language.random)(&mut Gen::from_size_and_seed(size / 2 + 1, rng.u64(..)))
        }));
        texts.extend(language.phrases.iter().map(|&text| text.into()));
        let mutator = Mutator::new(texts.iter().map(String::as_str).chain([language.words]));
        let mut corpus: Vec<_> = texts.into_iter().map(String::into_bytes).collect();
        rng.shuffle(&mut corpus);
        Self {
            tally: Tally::default(),
            rng,
            mutator,
            permanent: corpus.len(),
            corpus,
            seen: HashSet::new(),
        }
    }

    /// Tries one more case. If it shows a new fault, it is shrunk and returned.
    pub fn step(&mut self, examine: Examiner) -> Option<(Finding, Vec<u8>)> {
        // The first cases are tried as they are, in turn with mutants.
        let turn = self.tally.cases as usize;
        let case =
            match self.corpus[..self.permanent].get(turn / 2).filter(|_| turn.is_multiple_of(2)) {
                Some(first) => first.clone(),
                None => {
                    let kept = if self.rng.bool() { self.permanent } else { self.corpus.len() };
                    let [case, donor] = [(); 2].map(|()| &self.corpus[self.rng.usize(..kept)]);
                    self.mutator.mutate(case, donor, &mut self.rng)
                }
            };
        let report = examine(&case);
        let is_new = !self.seen.contains(&report);
        self.tally.cases += 1;
        match &report {
            Report::Accepted => self.tally.accepted += 1,
            Report::Refused(_) if is_new => self.tally.refusals += 1,
            Report::Found(finding) if is_new => {
                self.tally.findings += 1;
                let tries = if finding.is_dear() { 0 } else { 3_000 };
                let smallest = shrink(case, tries, &mut |smaller| examine(smaller) == report);
                // Cases that pass a cap may do so for different reasons, so each is shown.
                self.seen.extend((!finding.is_dear()).then(|| report.clone()));
                return Some((finding.clone(), smallest));
            }
            Report::Refused(_) | Report::Found(_) => return None,
        }
        self.seen.insert(report);
        self.keep(case);
        None
    }

    fn keep(&mut self, case: Vec<u8>) {
        // Long cases are slow to try, and mutation makes them again from short ones.
        if case.len() <= 2_000 {
            if self.corpus.len() >= self.permanent + Self::MOST_KEPT {
                self.corpus.swap_remove(self.rng.usize(self.permanent..self.corpus.len()));
            }
            self.corpus.push(case);
        }
    }
}

/// The language's programs in a folder and those within it, in the order of their names.
fn samples(folder: &Path, language: &Language) -> Vec<String> {
    let entries = std::fs::read_dir(folder).into_iter().flatten().flatten();
    let mut paths: Vec<_> = entries.map(|entry| entry.path()).collect();
    paths.sort();
    let texts = |path: &Path| match path.extension() {
        Some(extension) if extension == language.extension => {
            Vec::from_iter(std::fs::read_to_string(path))
        }
        _ => samples(path, language),
    };
    paths.iter().flat_map(|path| texts(path)).collect()
}

/// Cuts ever shorter stretches out of a case while it `fails`, in at most so many tries.
fn shrink(mut case: Vec<u8>, tries: usize, fails: &mut dyn FnMut(&[u8]) -> bool) -> Vec<u8> {
    let mut tries = 0..tries;
    loop {
        let before = case.len();
        let halves =
            std::iter::successors(Some(before / 2), |n| Some(n / 2)).take_while(|&n| n > 8);
        for stretch in halves.chain((1..=8).rev()) {
            let mut start = 0;
            while start + stretch <= case.len() && tries.next().is_some() {
                let smaller = [&case[..start], &case[start + stretch..]].concat();
                if fails(&smaller) {
                    case = smaller;
                } else {
                    start += if stretch > 8 { stretch } else { 1 };
                }
            }
        }
        if case.len() == before {
            return case;
        }
    }
}

impl fmt::Display for Tally {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { cases, accepted, refusals, findings } = self;
        write!(
            f,
            "{cases} cases, {accepted} accepted, {refusals} kinds of refusal, {findings} findings"
        )
    }
}

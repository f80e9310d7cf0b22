//! A quick trial of a recurrent set, by the abstract meaning of a turn.

use super::abstraction::{Landmark, Path, Region, Run, Template, Turn};
use crate::domain::{Meter, Poset};
use crate::logic::{Attempt, GaveUp, Polynomial, Range};

/// The claim that a loop which is in one of `cases` takes `period` more turns and is in one again,
/// unless one of those turns is ⊥.
#[derive(Clone)]
pub(crate) struct RecurrentSet {
    pub forms: Vec<Polynomial>,
    /// Each has a range for each form.
    pub cases: Vec<Region>,
    pub period: usize,
    /// A hint: how to split a path into parts that each lie in one case.
    pub landmarks: Vec<Landmark>,
}

impl RecurrentSet {
    /// Succeeds only if the set holds `start` and the claim is true. The loop then means ⊥ there.
    pub fn verify(&self, turn: &Turn, start: &Path, run: &mut Run) -> Attempt<()> {
        if self.period == 0 {
            return Err(GaveUp);
        }
        self.check_holds(start.fork(&mut run.meter)?, &mut run.meter)?;
        let template = Template::new(turn.footprint.any_path(), self.forms.iter().cloned());
        for case in &self.cases {
            let path = template.path(case, &mut run.meter)?;
            for end in turn.confined(path, self.period, run)? {
                self.check_holds(end, &mut run.meter)?;
            }
        }
        Ok(())
    }

    /// The larger set that keeps only its bounds on the variables of these terms.
    pub fn bounding(&self, terms: &[Polynomial]) -> Self {
        let is_kept = |x| terms.iter().flat_map(Polynomial::symbols).any(|other| other == x);
        let bounds = |(form, range): (&Polynomial, &Range)| match form.symbols().all(is_kept) {
            true => range.modulo(&1.into()),
            false => Range::ALL,
        };
        let case = |case: &Region| Region(self.forms.iter().zip(&case.0).map(bounds).collect());
        Self { cases: self.cases.iter().map(case).collect(), ..self.clone() }
    }

    fn check_holds(&self, path: Path, meter: &mut Meter) -> Attempt<()> {
        'parts: for (mut part, _) in split(path, &self.landmarks, meter)? {
            for case in &self.cases {
                if self.lies_in(&mut part, case, meter)? {
                    continue 'parts;
                }
            }
            if !part.knowledge.is_refuted(meter)? {
                return Err(GaveUp);
            }
        }
        Ok(())
    }

    fn lies_in(&self, path: &mut Path, case: &Region, meter: &mut Meter) -> Attempt<bool> {
        for (form, claimed) in self.forms.iter().zip(&case.0) {
            if *claimed == Range::ALL {
                continue;
            }
            match path.range(form, meter)? {
                None => break,
                Some(range) if range.approximates(claimed) => {}
                Some(_) => return Ok(false),
            }
        }
        Ok(true)
    }
}

/// Parts that together hold a path, each with the class of every landmark in it.
pub(crate) fn split(
    path: Path,
    landmarks: &[Landmark],
    meter: &mut Meter,
) -> Attempt<Vec<(Path, Vec<usize>)>> {
    let mut parts = vec![(path, Vec::new())];
    for landmark in landmarks {
        for (path, classes) in std::mem::take(&mut parts) {
            let extend = |(path, class)| (path, [&classes[..], &[class]].concat());
            parts.extend(path.classes(landmark, meter)?.into_iter().map(extend));
        }
    }
    Ok(parts)
}

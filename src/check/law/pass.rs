//! The test of a pass: a function from programs to programs that should keep their meanings.

use std::cell::RefCell;
use std::collections::BTreeSet;
use std::fmt::{self, Debug};

use fastrand::Rng;
use quickcheck::{Arbitrary, Gen};
use rayon::prelude::*;

use super::instantiation::{Instantiation, Schematic};
use super::report::{Counterexample, LawReport};
use super::runner::{LawTest, generator};
use super::{Allowance, Comparison, Relation};
use crate::check::caught::caught;
use crate::check::verdict::Roles;
use crate::check::{
    Answer, Assumption, Meaning, Observation, Program, Reason, Sample, Sampling, Verdict,
};
use crate::domain::Lifted;
use crate::store::Name;
use crate::store::random::below;
use crate::syntax::{Parsed, Tree};

/// The fuel for shrinking a program.
const SHRINKING: u64 = 4_000_000_000;

type Predicate<I> = Meaning<I, Lifted<bool>>;
type Rereading<I> = dyn Fn(Predicate<I>) -> Parsed<Predicate<I>>;
type Sides<P> = [Meaning<<P as Program>::Input, <P as Program>::Output>; 2];
type Report<P> = LawReport<Counterexample<P, <P as Program>::Input, <P as Program>::Output>>;
type Denotation<P> = dyn Fn(&P) -> Parsed<Meaning<<P as Program>::Input, <P as Program>::Output>>;

/// Makes a program from a random one, and a source of more.
type Steering<P> = dyn Fn(&mut Rng, &dyn Fn(&mut Rng) -> P) -> Option<P>;

type Shrinker<P> = dyn Fn(&P) -> Box<dyn Iterator<Item = P>>;

/// A test that a pass keeps the meaning of every program.
///
/// Unlike [`assert_preserves_meaning`](crate::assert_preserves_meaning), it does not pass a
/// transformation that hardly ever changed a program, and it can be steered to those that it does change.
///
/// ```
/// use kleene::check::{Answer, PassTest};
/// use kleene::imp::{Command, Rule};
///
/// let cancel = Rule::new("($a + $k) / $k", "$a / $k + 1")?;
/// let test = PassTest::new(|c: &Command| cancel.apply(c)).cases(100);
/// assert_eq!(test.run().answer(), Answer::Inconclusive);
/// assert_eq!(test.like("($a + $k) / $k").run().answer(), Answer::Differ);
/// # Ok::<(), kleene::syntax::SyntaxError>(())
/// ```
#[must_use]
pub struct PassTest<'a, P: Program> {
    pass: Box<dyn Fn(&P) -> P + 'a>,
    is_same: fn(&P, &P) -> Option<bool>,
    runner: LawTest,
    least: Option<u64>,
    examples: Vec<P>,
    generate: Box<dyn Fn(&mut Gen) -> P + 'a>,
    steerings: Vec<Box<Steering<P>>>,
    /// More ways to shrink a program, which keep it an instance of a schema.
    shrink_more: Box<Shrinker<P>>,
    /// The first schema that did not parse.
    refusal: Option<String>,
    relation: Relation,
    sampling: Option<Sampling>,
    observed: Option<Vec<Name>>,
    /// The observed names that no program has had so far.
    unseen: RefCell<BTreeSet<Name>>,
    assumption: Option<Parsed<Predicate<P::Input>>>,
    denotation: Box<Denotation<P>>,
    /// Puts an assumption under the rules of `denotation`.
    reread: Box<Rereading<P::Input>>,
}

/// What a pass made of a program, and so what is left to do.
struct Case<P: Program> {
    program: P,
    image: Option<P>,
    is_changed: Option<bool>,
    /// Nothing, if the pass left the program as it was.
    sides: Result<Option<Sides<P>>, Reason>,
}

impl<'a, P: Program<Input: Sample, Output: Observation> + Arbitrary> PassTest<'a, P> {
    /// A test on 2,000 random programs, of which `pass` must change one in a hundred.
    pub fn new(pass: impl Fn(&P) -> P + 'a) -> Self
    where
        P: PartialEq,
    {
        Self { is_same: |a, b| Some(a == b), ..Self::of(LawTest::new().cases(2_000), pass) }
    }

    pub(super) fn of(runner: LawTest, pass: impl Fn(&P) -> P + 'a) -> Self {
        let (least, examples, steerings, refusal, sampling, observed, unseen, assumption) =
            Default::default();
        Self {
            pass: Box::new(pass),
            is_same: P::is_same_as,
            runner,
            least,
            examples,
            generate: Box::new(P::arbitrary),
            steerings,
            shrink_more: Box::new(|_| quickcheck::empty_shrinker()),
            refusal,
            relation: Relation::Equals,
            sampling,
            observed,
            unseen,
            assumption,
            denotation: Box::new(P::denotation),
            reread: Box::new(Ok),
        }
    }

    /// Sets the number of programs.
    pub fn cases(self, cases: u64) -> Self {
        Self { runner: self.runner.cases(cases), ..self }
    }

    /// Sets the seed of the programs and of their inputs.
    pub fn seed(self, seed: u64) -> Self {
        Self { runner: self.runner.seed(seed), ..self }
    }

    /// Sets the largest size that the generator is given.
    pub fn size(self, size: usize) -> Self {
        Self { runner: self.runner.size(size), ..self }
    }

    /// Tries only the case with this number, which a report gives.
    pub fn only(self, case: u64) -> Self {
        Self { runner: self.runner.only(case), ..self }
    }

    /// Sets how many of the programs the pass must change. With fewer the test is inconclusive.
    pub fn must_change(self, programs: u64) -> Self {
        Self { least: Some(programs), ..self }
    }

    /// Tries this program before the random ones, with the full search of [`Sampling::new`].
    pub fn example(mut self, program: P) -> Self {
        self.examples.push(program);
        self
    }

    /// Draws programs from `generate` in the place of `Arbitrary`.
    pub fn generator(self, generate: impl Fn(&mut Gen) -> P + 'a) -> Self {
        Self { generate: Box::new(generate), ..self }
    }

    /// Sets how each program and its image are sampled. The default is [`Sampling::quick`].
    pub fn sampling(self, sampling: Sampling) -> Self {
        Self { sampling: Some(sampling), ..self }
    }

    /// Compares only these variables and arrays. A name that no program has is inconclusive.
    pub fn observe(self, names: impl IntoIterator<Item: Into<Name>>) -> Self {
        Self { observed: Some(names.into_iter().map(Into::into).collect()), ..self }
    }

    /// Samples only inputs that satisfy `condition`.
    pub fn assume(self, condition: impl Assumption<P::Input>) -> Self {
        Self { assumption: Some(condition.predicate()), ..self }
    }

    /// Lets the pass give a result where the program was ⊥.
    pub fn refinement(self) -> Self {
        Self { relation: Relation::RefinesTo, ..self }
    }

    /// Reads programs, and the assumption, under other rules.
    pub(crate) fn under(
        self,
        denotation: impl Fn(&P) -> Parsed<Meaning<P::Input, P::Output>> + 'static,
        reread: impl Fn(Predicate<P::Input>) -> Parsed<Predicate<P::Input>> + 'static,
    ) -> Self {
        Self { denotation: Box::new(denotation), reread: Box::new(reread), ..self }
    }

    /// Runs the test. A counterexample is the smallest program found, with the smallest input on
    /// which it and its image differ; or one on which the pass panics, or gives what has no meaning.
    pub fn run(&self) -> Report<P> {
        let assumption = self.assumption.clone().and_then(Result::err);
        let assumption = assumption.map(|error| format!("in the assumption: {error}"));
        if let Some(why) = self.refusal.clone().or(assumption) {
            return LawReport::not_started(self.runner, why);
        }
        self.unseen.replace(self.observed.iter().flatten().cloned().collect());
        let (mut report, idle) = self.try_cases();
        let run = &mut report.run;
        let (cases, least) = (run.cases, self.least.unwrap_or((run.cases / 100).max(1)));
        let (changed, decided) = (run.changed.unwrap_or(0), run.decided - idle);
        run.builder = Some("");
        run.doubt = match self.unseen.borrow().first() {
            _ if self.runner.only.is_some() => None,
            Some(name) => Some(format!("{name} is observed, but no program mentions it")),
            None if changed < least => Some(format!(
                "the pass changed only {changed} of {cases} programs, and must change {least}; \
                 steer the generator with `like` or `example`"
            )),
            None if 2 * decided < changed => Some(format!(
                "only {decided} of the {changed} programs that the pass changed were decided"
            )),
            None => None,
        };
        report
    }

    /// Runs the test.
    ///
    /// # Panics
    /// With the report, unless its answer is [`Answer::Agree`].
    #[track_caller]
    pub fn assert(&self)
    where
        P: Debug,
    {
        let report = self.run();
        assert!(report.answer() == Answer::Agree, "keeping the meaning {report}");
    }

    /// The verdict on one program, which is a property for quickcheck.
    pub fn verdict(&self, program: &P) -> Verdict<P::Input, P::Output>
    where
        P: Debug,
    {
        let case = self.case(program.clone());
        let verdict = self.decide(&case, Sampling::quick());
        let texts = |image| [program, image].map(|one| format!("{one:?}"));
        verdict.about(Roles::Pass, || case.image.as_ref().map(texts))
    }

    /// The report, and how many programs were left as they were. The pass runs on this thread, and
    /// the comparisons on all cores.
    pub(super) fn try_cases(&self) -> (Report<P>, u64) {
        let (mut report, mut idle) = (LawReport::new(self.runner), 0);
        let runner = self.runner.cases(self.runner.cases.max(self.examples.len() as u64));
        let mut draws = runner.draws();
        for round in 0.. {
            let draw =
                |(number, mut rng, size): (u64, Rng, usize)| match usize::try_from(number - 1)
                    .ok()
                    .and_then(|k| self.examples.get(k))
                {
                    Some(example) => (self.case(example.clone()), Sampling::new()),
                    None => (self.case(self.draw(&mut rng, size)), Sampling::quick()),
                };
            let batch: Vec<_> = draws.by_ref().take(1 << round.min(7)).map(draw).collect();
            if batch.is_empty() {
                break;
            }
            let jobs = batch.iter().map(|(case, sampling)| self.job(case, *sampling));
            let jobs = jobs.map(|job| Box::new(move || job().standing()) as Job<_>);
            for ((case, sampling), answer) in batch.iter().zip(all(jobs.collect())) {
                let run = &mut report.run;
                run.cases += 1;
                run.decided += u64::from(answer != Answer::Inconclusive);
                idle += u64::from(matches!(case.sides, Ok(None)));
                if let Some(is_changed) = case.is_changed {
                    *run.changed.get_or_insert(0) += u64::from(is_changed);
                }
                if answer == Answer::Differ {
                    report.counterexample = Some(self.smallest(case, *sampling));
                    return (report, idle);
                }
            }
        }
        (report, idle)
    }

    /// Three in four programs are steered, if any are.
    fn draw(&self, rng: &mut Rng, size: usize) -> P {
        let random = |rng: &mut Rng, size| (self.generate)(&mut generator(rng, size));
        if !self.steerings.is_empty() && below(rng, 4) > 0 {
            let steering = &self.steerings[below(rng, self.steerings.len())];
            let any = |rng: &mut Rng| {
                let size = 1 + below(rng, size);
                random(&mut rng.fork(), size)
            };
            let has_meaning =
                |program: &P| !matches!(caught(|| (self.denotation)(program)), Ok(Err(_)));
            if let Some(program) = (0..50).filter_map(|_| steering(rng, &any)).find(has_meaning) {
                return program;
            }
        }
        random(rng, size)
    }

    fn case(&self, program: P) -> Case<P> {
        let (mut image, mut is_changed) = (None, None);
        let sides = caught(|| {
            let before = (self.denotation)(&program)?;
            self.unseen.borrow_mut().retain(|x| before.signature().names().all(|name| name != x));
            let image = image.insert((self.pass)(&program));
            is_changed = (self.is_same)(&program, image).map(|is_same| !is_same);
            if is_changed == Some(false) {
                return Ok(None);
            }
            Ok(Some([before, (self.denotation)(image).map_err(Reason::Meaningless)?]))
        });
        Case { program, image, is_changed, sides: sides.and_then(|sides| sides) }
    }

    /// The comparison that a case needs, which any thread can make.
    fn job(
        &self,
        case: &Case<P>,
        usual: Sampling,
    ) -> impl FnOnce() -> Verdict<P::Input, P::Output> + Send + use<P> {
        let (runner, sampling) = (self.runner, self.sampling.unwrap_or(usual));
        let mut comparison = Comparison { relation: self.relation, sampling, ..Comparison::new() };
        let sides = case.sides.clone().and_then(|sides| {
            let Some(sides) = sides else { return Ok(None) };
            let mut equivalence = comparison.equivalence.clone();
            if let Some(assumption) = self.assumption.clone() {
                equivalence = equivalence.assume((self.reread)(assumption?)?);
            }
            if let Some(observed) = &self.observed {
                let present = sides.iter().flat_map(|side| side.signature().names());
                equivalence = equivalence.observe(present.filter(|x| observed.contains(x)));
            }
            comparison.equivalence = equivalence;
            Ok(Some(sides))
        });
        move || match sides {
            Ok(Some([before, after])) => comparison.verdict(runner, &before, &after),
            Ok(None) => Verdict::evident(runner.seed),
            Err(reason) => Verdict::not_started(reason, runner.seed),
        }
    }

    fn decide(&self, case: &Case<P>, usual: Sampling) -> Verdict<P::Input, P::Output> {
        self.job(case, usual)()
    }

    fn smallest(&self, case: &Case<P>, usual: Sampling) -> Counterexample<P, P::Input, P::Output> {
        let allowance = Allowance::new(self.runner, []);
        allowance.reset(SHRINKING);
        let judged = |program: P, sampling| {
            let case = self.case(program);
            let verdict = self.decide(&case, sampling);
            allowance.spend(verdict.work);
            Counterexample { case: case.program, image: case.image, verdict }
        };
        let quickly = judged(case.program.clone(), Sampling::quick());
        let (first, sampling) = match quickly.verdict.is_failure() {
            true => (quickly, Sampling::quick()),
            false => (judged(case.program.clone(), usual), usual),
        };
        let smaller = |program: &P| {
            program
                .shrink()
                .chain((self.shrink_more)(program))
                .take_while(|_| !allowance.is_spent())
        };
        first.shrunk(smaller, |program| judged(program, sampling))
    }
}

type Job<'a, T> = Box<dyn FnOnce() -> T + Send + 'a>;

fn all(jobs: Vec<Job<Answer>>) -> Vec<Answer> {
    jobs.into_par_iter().with_max_len(4).map(|job| job()).collect()
}

impl<F: Schematic> PassTest<'_, Tree<F>>
where
    Tree<F>: Program,
{
    /// Makes most programs hold a phrase like this one: a schema such as `($a + $k) / $k`, whose
    /// metavariables get random phrases, or an example, which is also tried with small changes.
    ///
    /// A text that does not parse makes the test inconclusive.
    pub fn like(mut self, schema: &str) -> Self {
        match Instantiation::of::<F>(&[schema]) {
            Ok(schemas) => {
                let forms = schemas.forms.clone();
                self.shrink_more = Box::new(move |program| {
                    Box::new(forms.shrink_twins(&program.any()).map(|smaller| smaller.typed()))
                });
                self.steerings.push(Box::new(move |rng, random| {
                    let random = &|rng: &mut Rng| random(rng).any();
                    Some(schemas.varied(&schemas.draw(rng, random)?, rng, random)?.typed())
                }));
            }
            Err(error) => {
                _ = self.refusal.get_or_insert(format!("in the schema `{schema}`: {error}"))
            }
        }
        self
    }
}

impl<P: Program> Debug for PassTest<'_, P> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("PassTest").field("runner", &self.runner).finish_non_exhaustive()
    }
}

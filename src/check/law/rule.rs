//! Rewrite rules: a schema on each side, to apply as a pass and to test as a law.

use std::fmt;
use std::marker::PhantomData;
use std::sync::Arc;

use fastrand::Rng;
use quickcheck::Arbitrary;

use super::instantiation::{Draft, Instantiation, Schematic};
use super::runner::generator;
use super::{Allowance, Comparison, Relation, statement};
use crate::check::caught::caught;
use crate::check::{
    Claim, Counterexample, Instance, Law, LawReport, LawTest, Observation, Program, Reason, Sample,
};
use crate::store::random::below;
use crate::syntax::{AnyTree, Bindings, Form, Parsed, Piece, SyntaxError, Tree};

type Condition = dyn Fn(&Bindings) -> bool + Send + Sync;

/// A rule that rewrites the instances of one schema to those of another, in programs whose form is `F`.
///
/// `$a` stands for the same phrase, or the same name, wherever it occurs. A rule knows nothing of
/// scope or effects: [`test`](Self::test) says whether it is right.
///
/// ```
/// use kleene::check::{Answer, LawTest};
/// use kleene::imp::{self, Rule};
///
/// let double = Rule::new("$a + $a", "2 * $a")?;
/// assert_eq!(double.apply(&imp::parse("x := y + y")?).to_string(), "x := 2 * y");
/// assert_eq!(double.test(LawTest::new()).answer(), Answer::Agree);
/// # Ok::<(), kleene::syntax::SyntaxError>(())
/// ```
#[must_use]
pub struct Rule<F> {
    schemas: Schemas,
    language: PhantomData<fn() -> F>,
}

/// A rule, without its language.
#[derive(Clone)]
struct Schemas {
    texts: [String; 2],
    instantiation: Instantiation,
    conditions: Vec<Arc<Condition>>,
}

type Report<F> =
    LawReport<Counterexample<Instance, <Tree<F> as Program>::Input, <Tree<F> as Program>::Output>>;

impl<F: Schematic> Rule<F> {
    /// The rule `left` ⟶ `right`. The two are phrases of any one sort.
    ///
    /// # Errors
    /// If a schema does not parse, a metavariable has two sorts, or one is only on the right.
    pub fn new(left: &str, right: &str) -> Result<Self, SyntaxError> {
        let rule = Self::relating(left, right)?;
        rule.schemas.check_bound().map(|()| rule)
    }

    /// Two schemas to compare, of which the right may have metavariables of its own.
    pub(crate) fn relating(left: &str, right: &str) -> Parsed<Self> {
        let (texts, instantiation) =
            ([left.into(), right.into()], Instantiation::of::<F>(&[left, right])?);
        Ok(Self {
            schemas: Schemas { texts, instantiation, conditions: Vec::new() },
            language: PhantomData,
        })
    }

    /// Adds a side condition on what the metavariables stand for.
    pub fn provided_that(
        mut self,
        condition: impl Fn(&Bindings) -> bool + Send + Sync + 'static,
    ) -> Self {
        self.schemas.conditions.push(Arc::new(condition));
        self
    }

    /// The left schema, then the right.
    pub(crate) fn texts(&self) -> &[String; 2] {
        &self.schemas.texts
    }

    /// Rewrites each phrase of `tree` that matches, once, from the leaves up. A rule about a sequence
    /// matches any stretch of a longer one.
    pub fn apply<G: Form>(&self, tree: &Tree<G>) -> Tree<G> {
        self.schemas.apply(&tree.any()).typed()
    }
}

impl<F: Schematic> Rule<F>
where
    Tree<F>: Program<Input: Sample, Output: Observation> + Arbitrary,
{
    /// Tests that the rule keeps meanings, on random instances within random programs.
    pub fn test(&self, runner: LawTest) -> Report<F> {
        self.test_by(runner, &Comparison::new())
    }

    pub(crate) fn test_by(
        &self,
        runner: LawTest,
        comparison: &Comparison<<Tree<F> as Program>::Input>,
    ) -> Report<F> {
        let (Self { schemas, .. }, runner) = (self, comparison.shared_by(runner));
        let allowance = &Allowance::new(runner, &schemas.texts);
        let meaning = |side, draft: &Draft| {
            schemas.instantiation.program(side, draft).typed::<F>().denotation()
        };
        let fits = |draft: &Draft| {
            !matches!(
                caught(|| schemas.admits(&draft.bindings) && meaning(0, draft).is_ok()),
                Ok(false)
            )
        };
        let draw = |rng: &mut Rng, size| {
            allowance.redraw(size, |size, _| {
                let random = |rng: &mut Rng| {
                    let size = 1 + below(rng, size);
                    Tree::<F>::arbitrary(&mut generator(&mut rng.fork(), size)).any()
                };
                schemas.instantiation.draw(rng, &random).filter(fits)
            })
        };
        let shrink = |draft: &Option<Draft>| {
            let all = draft.as_ref().map(|one| schemas.instantiation.shrink(one));
            all.into_iter()
                .flatten()
                .take_while(|_| allowance.affords_instance())
                .filter(fits)
                .map(Some)
        };
        let report = runner.run_on(allowance, draw, shrink, |draft| {
            let draft = draft.as_ref().filter(|one| schemas.admits(&one.bindings));
            let draft = draft.ok_or(Reason::NothingAdmitted)?;
            let (left, right) =
                (meaning(0, draft)?, meaning(1, draft).map_err(Reason::Meaningless)?);
            Ok(comparison.verdict(runner, &left, &right))
        });
        let counterexample =
            report.counterexample.map(|Counterexample { case, verdict, .. }| {
                let case = case.map(|draft| schemas.instance(&draft)).unwrap_or_default();
                Counterexample { case, image: None, verdict }
            });
        LawReport { run: report.run, counterexample }
    }
}

impl Law {
    /// The entry of a catalogue which claims or denies that two schemas mean the same, in programs
    /// whose form is `F`. If they do not parse, its test is inconclusive and says why.
    pub fn of<F: Schematic>(claim: Claim, name: &str, left: &str, right: &str) -> Self
    where
        Tree<F>: Program<Input: Sample, Output: Observation> + Arbitrary,
    {
        let (statement, rule) = (
            statement(claim, Relation::Equals, [left, right], "", &[]),
            Rule::<F>::relating(left, right),
        );
        Self::new(claim, name, statement, move |runner| match &rule {
            Ok(rule) => rule.test(runner),
            Err(error) => LawReport::not_started(runner, format_args!("in a schema: {error}")),
        })
    }
}

impl Schemas {
    fn check_bound(&self) -> Parsed<()> {
        let [left, right] = [0, 1].map(|side| self.instantiation.patterns[side].metavariables());
        let stray = right.iter().find(|(name, ..)| left.iter().all(|(known, ..)| known != name));
        stray.map_or(Ok(()), |(name, _, span)| {
            Err(SyntaxError::invalid(*span, format!("`{name}` is not on the left of the rule")))
        })
    }

    fn admits(&self, bindings: &Bindings) -> bool {
        self.conditions.iter().all(|condition| condition(bindings))
    }

    fn apply(&self, tree: &AnyTree) -> AnyTree {
        let left = &self.instantiation.patterns[0].tree;
        let width =
            left.steps().map(|steps| steps.len()).filter(|&width| width > 1 && left.site() == 0);
        tree.rewrite(&mut |tree| match width {
            Some(width) if tree.is_variant_of(left) => self.at_stretches(tree, width),
            _ => self.at(tree),
        })
    }

    fn at(&self, tree: &AnyTree) -> Option<AnyTree> {
        let patterns = &self.instantiation.patterns;
        let bindings = patterns[0].matching(tree).filter(|bindings| self.admits(bindings))?;
        Some(patterns[1].fill(&bindings, tree.span()))
    }

    /// Rewrites stretches of a sequence that do not overlap, from the first on.
    fn at_stretches(&self, sequence: &AnyTree, width: usize) -> Option<AnyTree> {
        let (steps, sort) = (sequence.steps()?, sequence.sort());
        let mut pieces = sequence.pieces();
        *pieces.last_mut()? = Piece::Sequence(sort, Vec::new());
        let (empty, mut rest, mut done) = (sequence.with(&pieces), &steps[..], Vec::new());
        while let Some(first) = rest.first() {
            let new = rest.get(..width).and_then(|stretch| self.at(&empty.with_steps(stretch)));
            rest = &rest[if new.is_some() { width } else { 1 }..];
            done.push(new.unwrap_or_else(|| first.clone()));
        }
        (done.len() < steps.len()).then(|| empty.with_steps(&done))
    }

    fn instance(&self, draft: &Draft) -> Instance {
        let texts = draft.bindings.0.iter().map(|(name, piece)| (name.clone(), piece.to_string()));
        let programs = [0, 1].map(|side| self.instantiation.program(side, draft).to_string());
        Instance { texts: texts.collect(), programs: programs.into(), ..Instance::default() }
    }
}

impl<F> Clone for Rule<F> {
    fn clone(&self) -> Self {
        Self { schemas: self.schemas.clone(), language: PhantomData }
    }
}

/// The two schemas, with `⟶` between them.
impl<F> fmt::Debug for Rule<F> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "`{}` ⟶ `{}`", self.schemas.texts[0], self.schemas.texts[1])
    }
}

//! A would-be law: two schemas, and the conditions under which they should mean the same.

use std::fmt;
use std::sync::Arc;

use fastrand::Rng;
use indexmap::{IndexMap, IndexSet};

use super::condition::Condition;
use super::schema::{Sort, Vocabulary};
use crate::check::law::{Allowance, Comparison, Relation};
use crate::check::{Counterexample, LawReport, LawTest, Reason, Sampling};
use crate::lang::imp::syntax::{Phrase, Tokens, well_formed};
use crate::lang::imp::{
    Arithmetic, Behaviour, Binding, Feature, Generator, Instance, Start, Verdict,
};
use crate::store::Name;
use crate::store::random::{below, seeded};
use crate::syntax::SyntaxError;

/// A claim that two program schemas are related in all their instances.
///
/// In a schema, `$name` is a metavariable. Its position says whether it stands for a command, an
/// assertion, an expression or a variable. It stands for the same tree on both sides, and that tree
/// may mention the schemas' own variables.
///
/// ```
/// use kleene::check::{Answer, LawTest};
/// use kleene::imp::Conjecture;
///
/// let twice = Conjecture::equivalence("x := $e; x := $e", "x := $e")?;
/// assert_eq!(twice.test(LawTest::new()).answer(), Answer::Differ);
/// assert_eq!(twice.provided("x not in $e")?.test(LawTest::new()).answer(), Answer::Agree);
/// # Ok::<(), kleene::syntax::SyntaxError>(())
/// ```
#[derive(Clone)]
#[must_use]
pub struct Conjecture {
    sides: [String; 2],
    vocabulary: Vocabulary,
    conditions: Vec<Condition>,
    assumptions: Vec<String>,
    observed: Option<Vec<Name>>,
    comparison: Comparison<Start>,
    arithmetic: Arithmetic,
    generator: Generator,
}

impl Conjecture {
    /// The claim that `left` and `right` have the same meaning.
    ///
    /// # Errors
    /// If a schema does not parse, or a metavariable has two sorts. Where `left` alone is a schema,
    /// the place is in `right`.
    pub fn equivalence(left: &str, right: &str) -> Result<Self, SyntaxError> {
        let mut vocabulary = Vocabulary::default();
        vocabulary.learn_command(left)?;
        vocabulary.learn_command(right)?;
        Ok(Self {
            sides: [left.into(), right.into()],
            vocabulary,
            conditions: Vec::new(),
            assumptions: Vec::new(),
            observed: None,
            comparison: Comparison::new(),
            arithmetic: Arithmetic::new(),
            generator: Generator::new(),
        })
    }

    /// The claim that `left` ⊑ `right`: wherever `left` is defined, `right` does the same.
    ///
    /// # Errors
    /// As for [`equivalence`](Self::equivalence).
    pub fn refinement(left: &str, right: &str) -> Result<Self, SyntaxError> {
        Ok(Self::equivalence(left, right)?.relating(Relation::RefinesTo))
    }

    pub(crate) fn relating(mut self, relation: Relation) -> Self {
        self.comparison.relation = relation;
        self
    }

    /// Adds side conditions, with `,` or `and` between them.
    ///
    /// | condition | meaning |
    /// | --- | --- |
    /// | `x not in $e` | no variable is free in both |
    /// | `$x != $y` | the two variables are distinct |
    /// | `$c does not assign $b` | `$c` assigns no variable that is free in `$b` |
    /// | `$c independent of $d` | neither assigns a variable that is free in the other |
    /// | `$g is $e with $f for x` | `$g` is the substitution of `$f` for `x` in `$e` |
    ///
    /// # Errors
    /// If a condition has none of these forms, or a name that neither schema has.
    pub fn provided(mut self, conditions: &str) -> Result<Self, SyntaxError> {
        self.conditions.extend(Condition::parse(conditions, &self.vocabulary)?);
        Ok(self)
    }

    /// Adds any side condition. Cases are drawn until it holds, so it should not be rare.
    pub fn provided_that(
        mut self,
        condition: impl Fn(&Instance) -> bool + Send + Sync + 'static,
    ) -> Self {
        self.conditions.push(Condition::Closure(Arc::new(condition)));
        self
    }

    /// Samples only states that satisfy an assertion, which may have metavariables too.
    ///
    /// # Errors
    /// If the assertion does not parse, or gives a metavariable another sort.
    pub fn assume(mut self, assertion: &str) -> Result<Self, SyntaxError> {
        self.vocabulary.learn_assertion(assertion)?;
        self.assumptions.push(assertion.into());
        Ok(self)
    }

    /// Compares only these variables and arrays. A metavariable names those that are free in it.
    ///
    /// # Errors
    /// If neither schema has one of the names.
    pub fn observe(self, names: impl IntoIterator<Item: Into<Name>>) -> Result<Self, SyntaxError> {
        let names: Vec<Name> = names.into_iter().map(Into::into).collect();
        let vocabulary = &self.vocabulary;
        match names.iter().find(|x| !vocabulary.spells(x) && !vocabulary.sorts.contains_key(*x)) {
            Some(name) => Err(vocabulary.unknown(name, None)),
            None => Ok(Self { observed: Some(names), ..self }),
        }
    }

    /// Compares only where both programs finish within the budget.
    pub fn partial(mut self) -> Self {
        self.comparison.equivalence = self.comparison.equivalence.partial();
        self
    }

    /// Makes all aborts one class, as [`Equivalence::any_abort`](crate::Equivalence::any_abort) does.
    pub fn any_abort(mut self) -> Self {
        self.comparison.equivalence = self.comparison.equivalence.any_abort();
        self
    }

    /// Sets how each instance is sampled. The default is [`Sampling::quick`].
    pub fn sampling(mut self, sampling: Sampling) -> Self {
        self.comparison.sampling = sampling;
        self
    }

    /// Sets the rules of division.
    pub fn arithmetic(self, arithmetic: Arithmetic) -> Self {
        Self { arithmetic, ..self }
    }

    /// Lets the metavariables use a feature, beside those of [`Generator::new`].
    pub fn with(self, feature: Feature) -> Self {
        Self { generator: self.generator.with(feature), ..self }
    }

    /// Keeps a feature out of the metavariables.
    pub fn without(self, feature: Feature) -> Self {
        Self { generator: self.generator.without(feature), ..self }
    }

    /// Tests random instances. A counterexample is the smallest instance found, and then the
    /// smallest input.
    pub fn test(&self, runner: LawTest) -> LawReport<Counterexample<Instance, Start, Behaviour>> {
        let runner = self.comparison.shared_by(runner);
        let allowance = &Allowance::new(runner, self.sides.iter().chain(&self.assumptions));
        let draw = |rng: &mut Rng, size| self.draw(rng, size, allowance);
        runner.run_on(
            allowance,
            draw,
            |case| self.shrink(case, allowance),
            |case| self.verdict(runner, case),
        )
    }

    pub(super) fn has_metavariables(&self) -> bool {
        !self.vocabulary.sorts.is_empty()
    }

    /// A random instance. It has no programs if none was found that meets the conditions.
    pub(super) fn draw(&self, rng: &mut Rng, size: usize, allowance: &Allowance) -> Instance {
        // Every interleaving is explored, so large processes would only run out of fuel.
        let size = size.div_ceil(self.vocabulary.processes + 1);
        let found = allowance
            .redraw(size, |size, failed| self.instantiate(self.bindings(rng, size, failed)));
        found.unwrap_or_else(|| Instance::of(IndexMap::new()))
    }

    /// At first all metavariables share their variables, so that they interfere. After failed
    /// draws each gets a few of its own, so that large trees can still be independent.
    fn bindings(&self, rng: &mut Rng, size: usize, failed: usize) -> IndexMap<Name, Binding> {
        let Vocabulary { sorts, variables, arrays, labels, .. } = &self.vocabulary;
        let usual =
            ["x", "y", "z", "w"].map(Name::from).into_iter().filter(|x| !arrays.contains(x));
        let mut pool =
            Vec::from_iter(variables.iter().cloned().chain(usual).collect::<IndexSet<_>>());
        let shuffled =
            if rng.u8(..3) == 0 && !variables.is_empty() { pool.len() } else { variables.len() };
        rng.shuffle(&mut pool[..shuffled]);
        let mut generator = self.generator.clone();
        if !arrays.is_empty() {
            generator = generator.arrays(arrays);
        }
        if !labels.is_empty() {
            generator = generator.labels(labels.iter().cloned().chain(["oops".into()]));
        }
        let bind = |(name, sort): (&Name, &Sort)| {
            let mut names = pool.clone();
            if failed > 1 {
                rng.shuffle(&mut names);
                names.truncate(2);
            }
            let size = 1 + below(rng, size);
            let g = &mut seeded(rng, size);
            let x = rng.choice(names.iter().take(3)).cloned().unwrap_or_else(|| "x'".into());
            let generator = generator.clone().variables(names);
            let tree = match sort {
                Sort::Variable => Binding::Variable(x),
                Sort::Expression => Binding::Expression(generator.expression(g)),
                Sort::Assertion => Binding::Assertion(generator.assertion(g)),
                Sort::Command => Binding::Command(generator.command(g)),
            };
            (name.clone(), tree)
        };
        sorts.iter().map(bind).collect()
    }

    fn instantiate(&self, bindings: IndexMap<Name, Binding>) -> Option<Instance> {
        let mut instance = Instance::of(bindings);
        for condition in &self.conditions {
            let definition = condition.definition(&instance);
            instance.bindings.extend(definition);
        }
        self.fill(&mut instance).ok()?;
        self.conditions.iter().all(|condition| condition.holds(&instance)).then_some(instance)
    }

    fn fill(&self, instance: &mut Instance) -> Result<(), SyntaxError> {
        for side in &self.sides {
            let (program, _) = Tokens::of(side)?.command(instance)?;
            instance.programs.push(program);
        }
        for text in &self.assumptions {
            let p = Tokens::of(text)?.assertion(instance)?;
            instance.assumption =
                Some(instance.assumption.take().into_iter().fold(p, |p, q| q.and(p)));
        }
        let programs = instance.programs.iter().map(Phrase::Comm);
        well_formed(&Vec::from_iter(programs.chain(instance.assumption.iter().map(Phrase::Bool))))
    }

    /// The instances in which one binding is simpler.
    pub(super) fn shrink<'a>(
        &'a self,
        instance: &Instance,
        allowance: &'a Allowance,
    ) -> impl Iterator<Item = Instance> + use<'a> {
        let (all, mut chosen) = (instance.bindings.clone(), instance.bindings.clone());
        for (defined, _) in self.conditions.iter().filter_map(|c| c.definition(instance)) {
            chosen.shift_remove(&defined);
        }
        let changes = chosen
            .into_iter()
            .flat_map(|(name, tree)| tree.shrink().map(move |simpler| (name.clone(), simpler)));
        changes.take_while(|_| allowance.affords_instance()).filter_map(move |change| {
            self.instantiate(all.clone().into_iter().chain([change]).collect())
        })
    }

    pub(super) fn verdict(&self, runner: LawTest, instance: &Instance) -> Result<Verdict, Reason> {
        let [left, right] = instance.programs() else { return Err(Reason::NothingAdmitted) };
        let mut comparison = self.comparison.clone();
        if let Some(p) = &instance.assumption {
            comparison.equivalence = comparison.equivalence.assume(self.arithmetic.predicate(p)?);
        }
        if let Some(observed) = &self.observed {
            let present = &left.free_variables() | &right.free_variables();
            let named = observed.iter().flat_map(|x| instance.meaning_of(x).free_variables());
            comparison.equivalence =
                comparison.equivalence.observe(named.filter(|x| present.contains(x)));
        }
        let (left, right) = (self.arithmetic.behaviour(left)?, self.arithmetic.behaviour(right)?);
        Ok(comparison.verdict(runner, &left, &right))
    }
}

/// The two schemas, with `≡` or `⊑` between them.
impl fmt::Debug for Conjecture {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let sign = self.comparison.relation.signs()[0];
        write!(f, "`{}` {sign} `{}`", self.sides[0], self.sides[1])
    }
}

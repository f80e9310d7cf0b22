//! A would-be law: two schemas, and the sorts of their metavariables.

use std::fmt;

use fastrand::Rng;
use indexmap::IndexMap;

use super::instance::{Instance, apart, mentions};
use super::report::{Counterexample, LawReport};
use super::runner::LawTest;
use super::schema::{Occurrence, Schema};
use super::{Allowance, AnyGrammar, Comparison, Kind, Phrase, Relation, Sort};
use crate::check::{Observation, Reason, Sample, Sampling};
use crate::store::random::{below, pick};
use crate::store::{Int, Name};
use crate::syntax::{Parsed, Sexp, Span, SyntaxError, closest, sexp};

/// A claim that two schemas mean the same in all their instances, in any language but
/// [`imp`](crate::imp::Conjecture). Each language's `conjecture` makes one.
///
/// In a schema, a `$name` that nothing binds is a metavariable. It stands for the same phrase on
/// both sides, and that phrase mentions no variable of the schemas. To let it, write a context:
/// `$b[x]` is a phrase with `x` in each of its holes.
///
/// ```
/// use kleene::check::{Answer, LawTest};
/// use kleene::{iswim, kernel::Options};
///
/// let beta = iswim::conjecture(&Options::new(), "(λx. $b[x]) $e", "$b[$e]")?;
/// let runner = LawTest::new().cases(100);
/// assert_eq!(beta.test(runner).answer(), Answer::Differ);
/// assert_eq!(beta.provided("$e is a total integer")?.test(runner).answer(), Answer::Agree);
/// # Ok::<(), kleene::syntax::SyntaxError>(())
/// ```
#[must_use]
pub struct Conjecture<I, O> {
    grammars: [AnyGrammar<I, O>; 2],
    schemas: [Schema; 2],
    sorts: IndexMap<Name, Sort>,
    comparison: Comparison<I>,
}

impl<I: Sample + 'static, O: Observation + 'static> Conjecture<I, O> {
    pub(crate) fn new(grammar: AnyGrammar<I, O>, left: &str, right: &str) -> Parsed<Self> {
        let read = |text| Schema::read(&*grammar, text);
        let (schemas, mut sorts) = ([read(left)?, read(right)?], IndexMap::new());
        for occurrence in schemas.iter().flat_map(|schema| schema.occurrences.values()) {
            let Occurrence { name, span, kind, filling, is_in_definition } = occurrence;
            let is_context = filling.is_some();
            let sort = sorts.entry(name.clone()).or_insert(Sort { is_context, ..Sort::default() });
            let fitting = kind.map_or(Some(*sort), |kind| sort.of_kind(kind));
            *sort = fitting.filter(|sort| sort.is_context == is_context).ok_or_else(|| {
                let rule =
                    format!("`{name}` stands for one sort of phrase here, and another before");
                SyntaxError::invalid(*span, rule).help("give each its own name")
            })?;
            sort.is_pure |= is_in_definition;
        }
        // One case is worth a full check.
        let sampling = if sorts.is_empty() { Sampling::new() } else { Sampling::quick() };
        let comparison = Comparison { sampling, ..Comparison::new() };
        Ok(Self { grammars: [grammar.clone(), grammar], schemas, sorts, comparison })
    }

    /// Adds side conditions, with commas between them. One is like `$e is a total integer`, `$e and
    /// $f are pure`, `all are numerals`, or `the left runs by name`.
    ///
    /// # Errors
    /// If a condition has a word that the language has not, or a name that neither schema has.
    pub fn provided(mut self, conditions: &str) -> Result<Self, SyntaxError> {
        let words = sexp::read(&conditions.replace(',', " "))?;
        let is_parted = |a: &Sexp, b: &Sexp| {
            let between = a.span().zip(b.span()).map(|(a, b)| a.range().end..b.range().start);
            between.is_some_and(|between| conditions[between].contains(','))
        };
        words.chunk_by(|a, b| !is_parted(a, b)).try_for_each(|clause| self.impose(clause))?;
        Ok(self)
    }

    fn impose(&mut self, clause: &[Sexp]) -> Parsed<()> {
        let spelt: Vec<_> = clause.iter().map(ToString::to_string).collect();
        let rule = spelt.join(" ").strip_prefix("the left runs ").map(str::to_owned);
        if let Some(grammar) = rule.and_then(|rule| self.grammars[0].under(&rule)) {
            self.grammars[0] = grammar;
            return Ok(());
        }
        let known = self.grammars[0].sorts();
        let advice = format!("write `$e is …` or `all are …`, with one of: {}", known.join(", "));
        let verb = spelt.iter().position(|word| word == "is" || word == "are");
        let verb = verb.filter(|&verb| 0 < verb && verb + 1 < clause.len()).ok_or_else(|| {
            SyntaxError::invalid(clause[0].span(), "this is not a side condition").help(&advice)
        })?;
        let mut words =
            clause.iter().zip(&spelt).filter(|word| !["a", "an", "and"].contains(&&**word.1));
        let subjects: Vec<_> = words.by_ref().take_while(|word| *word.1 != spelt[verb]).collect();
        let is_named =
            |name: &Name| subjects.iter().any(|s| s.1 == "all" || *name == Name::spelt(s.1));
        let is_unknown =
            |s: &&(_, &String)| s.1 != "all" && !self.sorts.contains_key(&Name::spelt(s.1));
        if let Some((place, name)) = subjects.iter().find(is_unknown) {
            return Err(unknown(name, place.span(), self.sorts.keys()));
        }
        for (place, word) in words {
            let word = word.strip_suffix('s').unwrap_or(word);
            if !known.contains(&word) {
                return Err(place.unexpected("a sort of phrase").help(advice));
            }
            for (name, sort) in self.sorts.iter_mut().filter(|(name, _)| is_named(name)) {
                let rule =
                    || SyntaxError::invalid(place.span(), format!("`{name}` is of another sort"));
                *sort = sort.narrowed(word).ok_or_else(rule)?;
            }
        }
        Ok(())
    }

    /// Claims only that left ⊑ right: wherever the left is defined, the right does the same.
    pub fn refinement(mut self) -> Self {
        self.comparison.relation = Relation::RefinesTo;
        self
    }

    /// Compares only where both programs finish within the budget.
    pub fn partial(mut self) -> Self {
        self.comparison.equivalence = self.comparison.equivalence.partial();
        self
    }

    /// Sets how each instance is sampled. The default is [`Sampling::quick`].
    pub fn sampling(mut self, sampling: Sampling) -> Self {
        self.comparison.sampling = sampling;
        self
    }

    /// Tests random instances. A counterexample is the smallest instance found, and then the
    /// smallest input.
    pub fn test(&self, runner: LawTest) -> LawReport<Counterexample<Instance, I, O>> {
        let runner = if self.has_metavariables() { runner } else { runner.cases(1) };
        let runner = self.comparison.shared_by(runner);
        let allowance = &Allowance::new(runner, self.schemas.iter().map(|schema| &schema.text));
        let draw = |rng: &mut Rng, size| {
            allowance
                .redraw(size, |size, _| self.instantiate(self.phrases(rng, size)))
                .unwrap_or_default()
        };
        runner.run_on(
            allowance,
            draw,
            |case| self.shrink(case, allowance),
            |case| {
                let meaning = |side: usize| {
                    let program = case.programs.get(side).ok_or(Reason::NothingAdmitted)?;
                    Ok::<_, Reason>(self.grammars[side].meaning(program)?)
                };
                Ok(self.comparison.verdict(runner, &meaning(0)?, &meaning(1)?))
            },
        )
    }

    pub(crate) fn has_metavariables(&self) -> bool {
        !self.sorts.is_empty()
    }

    /// Now and then a phrase is next to a number of the schemas, since a test may single that out.
    fn phrases(&self, rng: &mut Rng, size: usize) -> IndexMap<Name, Phrase> {
        let grammar = &self.grammars[1];
        let numerals = Vec::from_iter(self.schemas.iter().flat_map(Schema::numerals));
        let draw = |(name, &sort): (&Name, &Sort)| {
            let may_be_numeral = !matches!(sort.kind, Some(Kind::Boolean | Kind::Function));
            if may_be_numeral
                && grammar.has_integers()
                && !numerals.is_empty()
                && below(rng, 8) == 0
            {
                let near = Int::from(pick(rng, &numerals)) * pick(rng, &[1, 1, -1]);
                return (name.clone(), Phrase::of(near + pick(rng, &[0, 0, 1, -1])));
            }
            (name.clone(), grammar.draw(rng, size, sort))
        };
        self.sorts.iter().map(draw).collect()
    }

    /// The instance with these phrases, unless they do not fit.
    fn instantiate(&self, phrases: IndexMap<Name, Phrase>) -> Option<Instance> {
        let (grammar, schemas) = (&self.grammars[1], &self.schemas);
        let frame = grammar.frame(&|x| phrases.values().any(|phrase| mentions(&phrase.text, x)));
        let frame = apart(&frame, schemas)?;
        let renamed =
            phrases.iter().map(|(name, p)| Some((name.clone(), apart(&p.text, schemas)?)));
        let texts: IndexMap<_, _> = renamed.collect::<Option<_>>()?;
        let fill = |schema: &Schema| {
            schema.fill(&|name| &texts[name], &frame, 20_000 + 2 * schema.text.len())
        };
        let programs = grammar.complete([fill(&schemas[0])?, fill(&schemas[1])?]).ok()?;
        Some(Instance { phrases, texts, programs: programs.into() })
    }

    /// The instances in which one phrase is simpler.
    fn shrink<'a>(
        &'a self,
        instance: &Instance,
        allowance: &'a Allowance,
    ) -> impl Iterator<Item = Instance> + use<'a, I, O> {
        let all = instance.phrases.clone();
        let changes = (all.clone().into_iter()).flat_map(|(name, phrase)| {
            (phrase.shrink)().map(move |simpler| (name.clone(), simpler))
        });
        changes.take_while(|_| allowance.affords_instance()).filter_map(move |change| {
            self.instantiate(all.clone().into_iter().chain([change]).collect())
        })
    }
}

impl<I, O> Clone for Conjecture<I, O> {
    fn clone(&self) -> Self {
        let Self { grammars, schemas, sorts, comparison } = self;
        let (schemas, sorts) = (schemas.clone(), sorts.clone());
        Self { grammars: grammars.clone(), schemas, sorts, comparison: comparison.clone() }
    }
}

/// The two schemas, with `≡` or `⊑` between them.
impl<I, O> fmt::Debug for Conjecture<I, O> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [left, right] = &self.schemas;
        write!(f, "`{}` {} `{}`", left.text, self.comparison.relation.signs()[0], right.text)
    }
}

/// The error of a side condition that has a name which is none of the `known` ones.
pub(crate) fn unknown<'a>(
    name: &str,
    span: Option<Span>,
    known: impl Iterator<Item = &'a Name>,
) -> SyntaxError {
    let advice = closest(name, known).map(|near| format!("did you mean `{near}`?"));
    let error = SyntaxError::invalid(span, format!("neither schema mentions `{name}`"));
    advice.into_iter().fold(error, SyntaxError::help)
}

//! What rewrite rules and the tests of passes know of imp: its schemas, its side conditions and its arithmetic.

use indexmap::IndexSet;

use super::condition::Condition;
use super::schema::{Sort, Vocabulary};
use super::{Binding, Instance};
use crate::check::law::instantiation::Schematic;
use crate::check::{self, PassTest};
use crate::lang::imp::build::{assign, if_then_else, skip, truth, var};
use crate::lang::imp::proof::Subject;
use crate::lang::imp::syntax::{Part, Resolver, Tokens};
use crate::lang::imp::{Arithmetic, Assertion, Comm, Command, Expression};
use crate::store::Name;
use crate::syntax::{AnyTree, Bindings, Parsed, Pattern, Span, SyntaxError, Tree, farthest};

/// A rewrite rule of imp. Its two sides are commands, assertions or expressions.
pub type Rule = check::Rule<Comm>;

type Reader = fn(&Tokens, &mut dyn Resolver) -> Parsed<AnyTree>;

/// The texts as phrases of the first sort that they all are, and their metavariables.
fn read(texts: &[&str]) -> Parsed<(Vec<Pattern>, Vocabulary)> {
    let readers: [Reader; 3] = [
        |tokens, resolver| Ok(tokens.expression(resolver)?.any()),
        |tokens, resolver| Ok(tokens.assertion(resolver)?.any()),
        |tokens, resolver| Ok(tokens.command(resolver)?.0.any()),
    ];
    farthest(readers.map(|reader| {
        let mut vocabulary = Vocabulary::default();
        let each = |k: usize, resolver: &mut dyn Resolver| {
            Tokens::of(texts[k])
                .and_then(|tokens| reader(&tokens, resolver))
                .map_err(|why| (k, why))
        };
        (0..texts.len()).try_for_each(|k| each(k, &mut vocabulary).map(drop))?;
        let mut patterns = Vec::new();
        for k in 0..texts.len() {
            let mut marker = Marker { vocabulary: &vocabulary, holes: IndexSet::new() };
            let tree = each(k, &mut marker)?;
            tree.height().map_err(|why| (k, why))?;
            patterns.push(Pattern { tree, holes: marker.holes });
        }
        Ok((patterns, vocabulary))
    }))
}

impl Schematic for Comm {
    fn patterns(texts: &[&str]) -> Parsed<Vec<Pattern>> {
        read(texts).map(|(patterns, _)| patterns)
    }

    fn examples() -> Vec<AnyTree> {
        vec![if_then_else(truth(true), assign("x", 0), assign("x", var("x"))).any(), skip().any()]
    }
}

/// Gives each metavariable a stand-in that is marked as a [`Pattern`] asks.
struct Marker<'a> {
    vocabulary: &'a Vocabulary,
    holes: IndexSet<Name>,
}

impl Marker<'_> {
    fn hole<F>(&mut self, name: Name, span: Span, stand_in: Tree<F>) -> Parsed<Tree<F>> {
        Ok(stand_in.at(span).numbered(self.holes.insert_full(name).0 as u32 + 1))
    }
}

impl Resolver for Marker<'_> {
    fn variable(&mut self, name: Name, _: Span) -> Parsed<Name> {
        Ok(name)
    }

    fn expression(&mut self, name: Name, span: Span) -> Parsed<Expression> {
        match self.vocabulary.sorts.get(&name) {
            Some(Sort::Variable) => Ok(var(name)),
            _ => self.hole(name.clone(), span, var(name)),
        }
    }

    fn assertion(&mut self, name: Name, span: Span) -> Parsed<Assertion> {
        self.hole(name, span, truth(true))
    }

    fn command(&mut self, name: Name, span: Span) -> Parsed<Command> {
        self.hole(name, span, skip())
    }
}

impl Rule {
    /// Adds side conditions such as `$x not in $e`, in the words of
    /// [`Conjecture::provided`](super::Conjecture::provided).
    ///
    /// # Errors
    /// If a condition has none of those forms, or a name that the rule has not.
    pub fn provided(self, conditions: &str) -> Result<Self, SyntaxError> {
        let (patterns, mut vocabulary) = read(&self.texts().each_ref().map(String::as_str))?;
        let pieces =
            patterns.iter().flat_map(|one| one.tree.subtrees()).flat_map(|one| one.pieces());
        vocabulary.variables.extend(pieces.filter_map(|piece| piece.name().cloned()));
        let conditions = Condition::parse(conditions, &vocabulary)?;
        Ok(self.provided_that(move |found| {
            let bound = |name: &Name| Some((name.clone(), binding(found, name.as_str())?));
            let instance = Instance::of(vocabulary.sorts.keys().filter_map(bound).collect());
            conditions.iter().all(|condition| condition.holds(&instance))
        }))
    }
}

fn binding(found: &Bindings, name: &str) -> Option<Binding> {
    (found.name(name).cloned().map(Binding::Variable))
        .or_else(|| found.tree(name).cloned().map(Binding::Expression))
        .or_else(|| found.tree(name).cloned().map(Binding::Assertion))
        .or_else(|| found.tree(name).cloned().map(Binding::Command))
}

impl PassTest<'_, Command> {
    /// Sets the integers and the rules of division, for the programs and for the assumption.
    pub fn arithmetic(self, arithmetic: Arithmetic) -> Self {
        self.under(
            move |command| arithmetic.behaviour(command),
            move |assumption| match assumption.subject().and_then(|any| any.downcast_ref()) {
                Some(Subject(own, Part::Bool(p))) if *own == Arithmetic::new() => {
                    arithmetic.predicate(p)
                }
                _ => Ok(assumption),
            },
        )
    }
}

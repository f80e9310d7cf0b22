//! The schemas of the higher-order languages: what each must say of itself, and what they share.

use std::collections::BTreeSet;
use std::fmt::Display;
use std::sync::Arc;

use fastrand::Rng;
use quickcheck::Gen;

use super::generator::{Generator, Productions};
use super::{Input, Options, Outcome, Passing, Scope, Shape, Value};
use crate::check::law::{
    AnyGrammar, Grammar, HOLE, HOLE_VARIABLE, Kind, Notation, Outline, Phrase, Risk, Sort,
    mentions, shrink,
};
use crate::check::{Conjecture, Meaning};
use crate::domain::Budget;
use crate::store::Name;
use crate::store::random::{numeral, source};
use crate::syntax::tree::Node;
use crate::syntax::{SyntaxError, Tree};

/// A language of the kernel, as its laws see it.
pub(crate) trait Syntax: Copy + Send + Sync + 'static {
    type Form: Node + Display + PartialEq + Send + Sync;
    /// How its programs may go wrong when they are drawn for no law.
    const RISK: Risk = Risk::Divergence;

    fn productions(self) -> &'static Productions;

    /// The body of a program, its definitions, and the names that are bound around them all.
    fn parse(self, text: &str) -> Result<Parts<Self::Form>, SyntaxError>;

    fn meaning(self, text: &str, options: &Options)
    -> Result<Meaning<Input, Outcome>, SyntaxError>;

    /// The flag that chooses it, where the catalogue's name does not.
    fn flag(self) -> Option<String> {
        None
    }

    /// An expression that is written or generated in this crate.
    fn known(self, text: &str) -> Tree<Self::Form> {
        self.parse(text).unwrap_or_else(|error| unreachable!("`{text}` parses, but {error}")).0
    }

    /// A random expression of one of these types, over some integer variables.
    fn random(self, g: &mut Gen, formals: &[&'static str], types: &str) -> Tree<Self::Form> {
        let (rng, sort) = (&mut source(g), Sort { risk: Self::RISK, ..Sort::default() });
        self.known(&Generator::new(rng, self.productions(), sort).program(formals, types, g.size()))
    }

    /// Its schemas under some options.
    fn under(self, options: &Options) -> Schemas<Self> {
        Schemas { syntax: self, options: options.clone() }
    }

    fn by(self, passing: Passing) -> Schemas<Self> {
        self.under(&Options::new().passing(passing))
    }
}

pub(crate) type Parts<F> = (Tree<F>, Vec<Tree<F>>, BTreeSet<Name>);

#[derive(Clone)]
pub(crate) struct Schemas<S> {
    syntax: S,
    options: Options,
}

impl<S: Syntax> Schemas<S> {
    pub fn dynamic(&self) -> Self {
        self.syntax.under(&self.options.clone().scope(Scope::Dynamic))
    }

    pub fn conjecture(
        self,
        left: &str,
        right: &str,
    ) -> Result<Conjecture<Input, Outcome>, SyntaxError> {
        Conjecture::new(Arc::new(self), left, right)
    }
}

/// Whether an expression seems to be of a sort, by its runs with a few integers in its holes. The
/// generators keep to a sort, but a shrunk expression may have left it.
fn is_of_sort<S: Syntax>(syntax: S, text: &str, sort: Sort) -> bool {
    let Productions { notation, shared, .. } = syntax.productions();
    let shared = shared.iter().filter(|shared| mentions(text, shared.variable.2));
    let text = shared.fold(notation.enclose(text), |inner, x| x.binder.replace(HOLE, &inner));
    let fillings = if sort.is_context { &["0", "1", "2", "-1", "100", "-100"][..] } else { &[""] };
    fillings.iter().all(|n| {
        let text = text.replace(HOLE_VARIABLE, &notation.enclose(n));
        let meaning = syntax.meaning(&text, &Options::new().passing(Passing::Value));
        let Ok(meaning) = meaning else { return false };
        let outcome = meaning.within(Budget::new().fuel(100_000)).at(&Input::new());
        match (outcome.value().map(Value::shape), sort.kind) {
            (None, _) if outcome.fault().is_some() => sort.risk >= Risk::Errors,
            (None, _) => sort.risk == Risk::Divergence,
            (Some(Shape::Integer(_)), Some(Kind::Integer))
            | (Some(Shape::Boolean(_)), Some(Kind::Boolean))
            | (Some(Shape::Procedure(_)), Some(Kind::Function)) => true,
            (Some(_), kind) => kind.is_none(),
        }
    })
}

impl<S: Syntax> Grammar for Schemas<S> {
    type Input = Input;
    type Output = Outcome;

    fn notation(&self) -> Notation {
        self.syntax.productions().notation
    }

    fn sorts(&self) -> &'static [&'static str] {
        let all = &["numeral", "integer", "total", "terminating", "pure", "function", "boolean"];
        let has = |of| usize::from(self.syntax.productions().types.contains(of));
        &all[..5 + has('F') + has('B')]
    }

    fn outline(&self, text: &str) -> Result<Outline, SyntaxError> {
        let (body, definitions, bound) =
            self.meaning(text).and_then(|_| self.syntax.parse(text))?;
        Ok(Outline::of(&body, &definitions, bound))
    }

    fn draw(&self, rng: &mut Rng, size: usize, sort: Sort) -> Phrase {
        if sort.kind == Some(Kind::Numeral) {
            return Phrase::of(numeral(rng));
        }
        let (syntax, is_any) = (self.syntax, sort.kind.is_none() && sort.risk == Risk::Divergence);
        let text = Generator::new(rng, syntax.productions(), sort).phrase(sort, size);
        Phrase::new(syntax.known(&text), move |e| {
            shrink(e, Some(syntax.known("0").form().clone()))
                .filter(move |e| is_any || is_of_sort(syntax, &e.to_string(), sort))
        })
    }

    fn frame(&self, is_mentioned: &dyn Fn(&str) -> bool) -> String {
        let shared = self.syntax.productions().shared.iter().filter(|x| is_mentioned(x.variable.2));
        shared
            .fold(HOLE.into(), |inner, x| x.binder.replace(HOLE, &x.observer.replace(HOLE, &inner)))
    }

    fn meaning(&self, program: &str) -> Result<Meaning<Input, Outcome>, SyntaxError> {
        self.syntax.meaning(program, &self.options)
    }

    fn under(&self, rule: &str) -> Option<AnyGrammar<Input, Outcome>> {
        let options = self.options.clone();
        Some(Arc::new(self.syntax.under(&match rule {
            "by value" => options.passing(Passing::Value),
            "by name" => options.passing(Passing::Name),
            "by need" => options.passing(Passing::Need),
            "by reference" => options.passing(Passing::Reference),
            "by denotation" => options.passing(Passing::Denotation),
            "under static scope" => options.scope(Scope::Static),
            "under dynamic scope" => options.scope(Scope::Dynamic),
            _ => return None,
        })))
    }

    fn flags(&self) -> Vec<String> {
        let passing =
            self.options.passing.map(|passing| format!("--passing {passing:?}").to_lowercase());
        let scope = (self.options.scope == Scope::Dynamic).then(|| "--scope dynamic".into());
        [self.syntax.flag(), passing, scope].into_iter().flatten().collect()
    }
}

//! The schemas of the higher-order languages: what each must say of itself, and what they share.

use std::fmt::Display;
use std::sync::Arc;

use fastrand::Rng;

use super::{Input, Options, Outcome, Passing, Scope, Shape, Value};
use crate::check::law::grammar::{AnyGrammar, Grammar, HOLE, Notation, Phrase};
use crate::check::law::instance::mentions;
use crate::check::law::schema::Outline;
use crate::check::law::shrink::shrink;
use crate::check::law::sort::{Kind, Risk, Sort};
use crate::check::{Conjecture, Meaning};
use crate::domain::Budget;
use crate::store::random::numeral;
use crate::syntax::tree::Node;
use crate::syntax::{SyntaxError, Tree};

/// A language of the kernel, as its laws see it.
pub(crate) trait Syntax: Copy + Send + Sync + 'static {
    type Form: Node + Display + PartialEq + Send + Sync;
    const NOTATION: Notation;
    /// The variables through which phrases affect each other, the innermost first.
    const SHARED: &[Shared];

    /// The expression `0`.
    fn zero() -> Self::Form;

    /// As [`Grammar::sorts`].
    fn sorts(self) -> &'static [&'static str] {
        &["numeral", "integer", "boolean", "function", "total", "terminating", "pure"]
    }

    fn outline(self, text: &str) -> Result<Outline, SyntaxError>;

    /// An expression whose only free variables are shared ones, and the hole.
    fn draw(self, rng: &mut Rng, size: usize, sort: Sort) -> Tree<Self::Form>;

    fn meaning(self, text: &str, options: &Options)
    -> Result<Meaning<Input, Outcome>, SyntaxError>;

    /// The flag that chooses it, where the catalogue's name does not.
    fn flag(self) -> Option<String> {
        None
    }

    /// Its schemas under some options.
    fn under(self, options: &Options) -> Schemas<Self> {
        Schemas { syntax: self, options: options.clone() }
    }

    fn by(self, passing: Passing) -> Schemas<Self> {
        self.under(&Options::new().passing(passing))
    }
}

/// A variable, the context that binds it, and the one that shows its last value beside the answer.
pub(crate) struct Shared(pub &'static str, pub &'static str, pub &'static str);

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
    let shared = S::SHARED.iter().filter(|shared| mentions(text, shared.0));
    let text = shared.fold(text.to_owned(), |inner, shared| {
        shared.1.replace(HOLE, &S::NOTATION.enclose(&inner))
    });
    let fillings = if sort.is_context { &["0", "1", "2", "-1", "100", "-100"][..] } else { &[""] };
    fillings.iter().all(|n| {
        let text = text.replace(HOLE, &S::NOTATION.enclose(n));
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
        S::NOTATION
    }

    fn sorts(&self) -> &'static [&'static str] {
        self.syntax.sorts()
    }

    fn outline(&self, text: &str) -> Result<Outline, SyntaxError> {
        self.meaning(text).and_then(|_| self.syntax.outline(text))
    }

    fn draw(&self, rng: &mut Rng, size: usize, sort: Sort) -> Phrase {
        if sort.kind == Some(Kind::Numeral) {
            return Phrase::of(numeral(rng));
        }
        let (syntax, is_any) = (self.syntax, sort.kind.is_none() && sort.risk == Risk::Divergence);
        Phrase::new(syntax.draw(rng, size, sort), move |e| {
            shrink(e, Some(S::zero()))
                .filter(move |e| is_any || is_of_sort(syntax, &e.to_string(), sort))
        })
    }

    fn frame(&self, is_mentioned: &dyn Fn(&str) -> bool) -> String {
        let shared = S::SHARED.iter().filter(|shared| is_mentioned(shared.0));
        shared.fold(HOLE.into(), |inner, Shared(_, binds, shows)| {
            binds.replace(HOLE, &shows.replace(HOLE, &inner))
        })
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

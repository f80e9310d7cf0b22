//! Random expressions of any higher-order language, from a table of typed productions.
//!
//! Since they are typed, they fail only where they are meant to. A type is a letter: `I` for an
//! integer, `B` a boolean, `F` a function on integers, `C` a cell, and others as a language needs.
//! A production is text, with these in it:
//!
//! | | stands for |
//! | --- | --- |
//! | `[I]` | an expression of a type; `T` is the type that is wanted, and `U` another |
//! | `[x]`, `[y]` | a name to bind |
//! | `[T x:I y:U]` | an expression in the scope of such names |
//! | `[?C]` | a variable of a type, without which the production is left out |
//! | `[#]` | a numeral |
//! | `[+\|-]` | one of some words |

use std::collections::BTreeSet;

use fastrand::Rng;

use crate::check::law::{HOLE_VARIABLE, Kind, Notation, Risk, Sort};
use crate::domain::deeper;
use crate::store::random::{below, numeral, pick};

/// What a production needs to be allowed.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Effect {
    Pure,
    /// It may give an error.
    Partial,
    State,
    Assignment,
    Control,
}

/// The effect and the type of some text. With the type `T`, it can have any.
pub(crate) type Production = (Effect, char, &'static str);

/// A variable through which the phrases of a law affect each other.
pub(crate) struct Shared {
    pub variable: Production,
    /// The context that binds it.
    pub binder: &'static str,
    /// The context that shows its last value beside the answer.
    pub observer: &'static str,
}

/// What the random expressions of a language are made of.
pub(crate) struct Productions {
    pub notation: Notation,
    /// The effects that the language has.
    pub effects: &'static [Effect],
    /// The types that `U` or a metavariable may have, each as often as it should.
    pub types: &'static str,
    pub table: &'static [Production],
    /// An expression that gives an error, and one that diverges.
    pub failures: [&'static str; 2],
    /// The innermost comes first.
    pub shared: &'static [Shared],
}

/// The type of an integer variable that is never assigned.
const CONSTANT: char = 'K';

pub(crate) struct Generator<'a> {
    rng: &'a mut Rng,
    productions: &'static Productions,
    risk: Risk,
    /// One expression in so many fails in each way that the risk allows.
    odds: usize,
    effects: Vec<Effect>,
    scope: Vec<(&'static str, char)>,
}

impl<'a> Generator<'a> {
    /// A generator that keeps to a sort, with some of the effects that the sort allows.
    pub fn new(rng: &'a mut Rng, productions: &'static Productions, sort: Sort) -> Self {
        let mut effects = productions.effects.to_vec();
        effects.retain(|_| !sort.is_pure && below(rng, 3) > 0);
        effects.extend(
            [Effect::Pure].into_iter().chain((sort.risk > Risk::None).then_some(Effect::Partial)),
        );
        Self { rng, productions, risk: sort.risk, odds: 400, effects, scope: Vec::new() }
    }

    /// An expression of one of these types, over some integer variables.
    pub fn program(mut self, formals: &[&'static str], types: &str, size: usize) -> String {
        self.scope.extend(formals.iter().map(|&x| (x, 'I')));
        let of = self.one_of(types);
        self.expression(of, size)
    }

    /// An expression for a metavariable. Only shared variables and the hole are free in it. It
    /// fails more often than a program does, since that is what breaks many laws.
    pub fn phrase(mut self, sort: Sort, size: usize) -> String {
        self.odds = 40 + 4 * size;
        let shared = self.productions.shared.iter().map(|shared| shared.variable);
        self.scope.extend(shared.filter(|x| self.effects.contains(&x.0)).map(|(_, of, x)| (x, of)));
        self.scope.extend(sort.is_context.then_some((HOLE_VARIABLE, CONSTANT)));
        let types = match sort.kind {
            None => self.productions.types,
            Some(Kind::Boolean) => "B",
            Some(Kind::Function) => "F",
            Some(_) => "I",
        };
        self.program(&[], types, size)
    }

    /// One of these types, for which there is a production.
    fn one_of(&mut self, types: &str) -> char {
        let types = Vec::from_iter(types.chars().filter(|&of| !self.allowed(of).is_empty()));
        pick(self.rng, &types)
    }

    fn allowed(&self, of: char) -> Vec<&'static str> {
        let has_variables = |text: &str| {
            text.split("[?")
                .skip(1)
                .all(|rest| !self.variables(|of| rest.starts_with(of)).is_empty())
        };
        let fits = |p: &&Production| p.1 == of && self.effects.contains(&p.0) && has_variables(p.2);
        self.productions.table.iter().filter(fits).map(|p| p.2).collect()
    }

    /// The variables of some types that no others hide.
    fn variables(&self, fits: impl Fn(char) -> bool) -> Vec<&'static str> {
        let mut seen = BTreeSet::new();
        self.scope.iter().rev().filter(|x| seen.insert(x.0) && fits(x.1)).map(|x| x.0).collect()
    }

    fn expression(&mut self, of: char, size: usize) -> String {
        let failure = below(self.rng, self.odds);
        if failure < self.risk as usize {
            return self.productions.failures[failure].into();
        }
        let variables = self.variables(|other| other == of || (of, other) == ('I', CONSTANT));
        if size <= 1 && !variables.is_empty() && below(self.rng, 5) > 0 {
            return pick(self.rng, &variables).into();
        }
        // A small expression has the fewest parts that its type allows, and a large one has some.
        let is_generic = size > 1 && below(self.rng, 5) < 2;
        let mut texts = self.allowed(if is_generic { 'T' } else { of });
        let fewest = texts.iter().map(|text| parts(text)).min().unwrap_or(0);
        texts.retain(|text| if size > 1 { parts(text) > 0 } else { parts(text) == fewest });
        let text = pick(self.rng, &texts);
        deeper(|| self.fill(text, of, size.saturating_sub(1).div_ceil(parts(text).max(1))))
    }

    fn fill(&mut self, text: &str, wanted: char, size: usize) -> String {
        // Few names, so that binders often hide each other.
        let [x, y] = [(); 2].map(|()| pick(self.rng, &["x", "y", "z"]));
        let (other, chosen) = (self.one_of(self.productions.types), below(self.rng, 60));
        let type_of = |word: &str| match word.chars().last() {
            Some('U') => other,
            Some('T') | None => wanted,
            Some(of) => of,
        };
        let fill = |(position, piece): (usize, &str)| match piece {
            _ if position % 2 == 0 => piece.into(),
            "x" | "y" => (if piece == "x" { x } else { y }).into(),
            "#" => self.productions.notation.enclose(&numeral(self.rng).to_string()),
            _ if piece.contains('|') => pick(self.rng, &Vec::from_iter(piece.split('|'))).into(),
            _ if piece.starts_with('?') => {
                let variables = self.variables(|of| piece.ends_with(of));
                variables[chosen % variables.len()].into()
            }
            _ => {
                let (outer, bound) = (self.scope.len(), piece.split(' ').skip(1));
                self.scope
                    .extend(bound.map(|b| (if b.starts_with('x') { x } else { y }, type_of(b))));
                let part = self.expression(type_of(&piece[..1]), size);
                self.scope.truncate(outer);
                self.productions.notation.enclose(&part)
            }
        };
        text.split(['[', ']']).enumerate().map(fill).collect()
    }
}

/// The number of expressions in a production.
fn parts(text: &str) -> usize {
    text.split('[').skip(1).filter(|rest| rest.starts_with(char::is_uppercase)).count()
}

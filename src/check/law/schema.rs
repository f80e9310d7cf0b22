//! Text with metavariables: `$e` for a phrase, and `$b[e]` for a context with `e` in its holes.
//!
//! The language's own parser finds them, so a `$` in a comment or a quotation is none. It is given
//! a text of the same length, in which `$b[e]` is an application.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use super::{Grammar, HOLE, Kind, Notation};
use crate::domain::deeper;
use crate::store::name::{Name, continues_name};
use crate::syntax::{Datum, Node, Sexp, Span, SyntaxError, Tree, subtrees};

/// What a parser finds in a schema.
#[derive(Default)]
pub(crate) struct Outline {
    /// Each use of a variable, with the kind that its position calls for.
    uses: Vec<(Name, Span, Option<Kind>)>,
    pub bound: BTreeSet<Name>,
    /// The expression that gives the answer, where a frame can go around it.
    body: Option<Span>,
}

impl Outline {
    /// The outline of a body and some definitions, around which some names are bound.
    pub fn of<F: Node>(body: &Tree<F>, definitions: &[Tree<F>], bound: BTreeSet<Name>) -> Self {
        let mut outline = Self { uses: Vec::new(), bound, body: body.span() };
        for node in [body].into_iter().chain(definitions).flat_map(subtrees) {
            let used = node.form().mentions().zip(node.span());
            outline.uses.extend(used.map(|(name, span)| (name.clone(), span, None)));
            outline.bound.extend(node.form().binds().0);
        }
        outline
    }

    /// For a language without variables: notes each metavariable, and puts a constant in its place.
    /// `kind` tells what stands in a list with this keyword, at this position.
    pub fn stand_in(&mut self, list: &[Sexp], kind: fn(&str, usize) -> Option<Kind>) -> Vec<Sexp> {
        let keyword = list.first().and_then(Sexp::word).unwrap_or_default();
        let replace = |(position, item): (usize, &Sexp)| {
            let datum = match (item.form(), item.span()) {
                (Datum::List(items), _) => Datum::List(deeper(|| self.stand_in(items, kind))),
                (Datum::Symbol(name), Some(span)) if is_metavariable(name.as_str()) => {
                    self.uses.push((name.clone(), span, kind(&keyword, position)));
                    let is_boolean = kind(&keyword, position) == Some(Kind::Boolean);
                    if is_boolean { Datum::Symbol("true".into()) } else { Datum::Int(0.into()) }
                }
                (other, _) => other.clone(),
            };
            Sexp::new(datum).at(item.span())
        };
        list.iter().enumerate().map(replace).collect()
    }
}

fn is_metavariable(word: &str) -> bool {
    word.len() > 1 && word.starts_with('$')
}

/// One place where a metavariable stands.
#[derive(Clone)]
pub(super) struct Occurrence {
    pub name: Name,
    pub span: Span,
    pub kind: Option<Kind>,
    /// What stands between the brackets of a context.
    pub filling: Option<Range<usize>>,
    /// It is outside the body, so the frame binds nothing for it.
    pub is_in_definition: bool,
}

#[derive(Clone)]
pub(crate) struct Schema {
    pub(super) text: String,
    /// Each by the offset of its `$`.
    pub(super) occurrences: BTreeMap<usize, Occurrence>,
    /// The variables that it mentions or binds, and those that it binds.
    pub(super) names: BTreeSet<Name>,
    pub(super) bound: BTreeSet<Name>,
    body: Range<usize>,
    notation: Notation,
}

impl Schema {
    /// Reads a text. A name that it binds is no metavariable.
    pub fn read(grammar: &(impl Grammar + ?Sized), text: &str) -> Result<Self, SyntaxError> {
        let (notation, outline) = (grammar.notation(), |text: &str| grammar.outline(text));
        // A program that binds `$f` may write `($f[x])` for an application.
        let as_it_is = outline(text).ok().filter(|found| {
            found.uses.iter().all(|(x, ..)| !is_metavariable(x.as_str()) || found.bound.contains(x))
        });
        let contexts = if as_it_is.is_some() { BTreeMap::new() } else { contexts(text, notation) };
        let plain = stand_in(text, notation, &contexts, |_| true);
        let Outline { uses, bound, body } = as_it_is.map_or_else(|| outline(&plain), Ok)?;
        let mut body = body.map_or(0..text.len(), Span::range);
        let (mut occurrences, mut names) = (BTreeMap::new(), bound.clone());
        for (name, span, kind) in uses {
            let at = span.range().start;
            let (start, end, filling) = match at.checked_sub(1).and_then(|at| contexts.get(&at)) {
                Some(filling) => (at - 1, filling.start - 1, Some(filling.clone())),
                None if bound.contains(&name) => continue,
                None if is_metavariable(&text[span.range()]) => (at, span.range().end, None),
                None if is_metavariable(name.as_str()) => {
                    let rule = format!("`{name}` stands for an expression, and cannot be assigned");
                    return Err(SyntaxError::invalid(span, rule));
                }
                None => {
                    names.insert(name);
                    continue;
                }
            };
            let (name, is_in_definition) = (Name::spelt(&text[start..end]), !body.contains(&at));
            if let Some(filling) = &filling {
                notation.check_filling(&plain[filling.clone()], span)?;
                if !is_in_definition {
                    // The span of a body may leave out its outermost brackets.
                    body = body.start.min(start)..body.end.max(filling.end + 1);
                }
            }
            occurrences.insert(start, Occurrence { name, span, kind, filling, is_in_definition });
        }
        if notation == Notation::Infix && occurrences.len() < text.matches('$').count() {
            // The parser refuses each other `$`, unless it is in a comment.
            outline(&stand_in(text, notation, &contexts, |at| occurrences.contains_key(&at)))?;
        }
        Ok(Self { text: text.into(), occurrences, names, bound, body, notation })
    }

    pub fn has_metavariables(&self) -> bool {
        !self.occurrences.is_empty()
    }

    /// The numbers that it spells out, which are worth trying for a metavariable.
    pub(super) fn numerals(&self) -> impl Iterator<Item = i128> {
        self.text.split(|c: char| !c.is_ascii_digit()).filter_map(|digits| digits.parse().ok())
    }

    /// The text with a phrase for each metavariable, and its body in a frame; unless that is longer
    /// than `most`, since contexts in contexts multiply.
    pub(super) fn fill<'a>(
        &self,
        phrase: &dyn Fn(&Name) -> &'a str,
        frame: &str,
        most: usize,
    ) -> Option<String> {
        let part = |range| self.part(range, phrase, most);
        let body = part(self.body.clone())?;
        let body =
            if frame == HOLE { body } else { frame.replace(HOLE, &self.notation.enclose(&body)) };
        Some(part(0..self.body.start)? + &body + &part(self.body.end..self.text.len())?)
    }

    fn part<'a>(
        &self,
        Range { mut start, end }: Range<usize>,
        phrase: &dyn Fn(&Name) -> &'a str,
        most: usize,
    ) -> Option<String> {
        let mut text = String::new();
        while let Some((&at, next)) = self.occurrences.range(start..end).next() {
            text += &self.text[start..at];
            let mut phrase_here = phrase(&next.name).to_owned();
            start = next.span.range().end;
            if let Some(filling) = next.filling.clone() {
                start = filling.end + 1;
                let filling = deeper(|| self.part(filling, phrase, most))?;
                phrase_here = phrase_here.replace(HOLE, &self.notation.enclose(&filling));
            }
            text += &self.notation.enclose(&phrase_here);
            if text.len() > most {
                return None;
            }
        }
        Some(text + self.text.get(start..end)?)
    }
}

/// Where each `$b[e]` starts, and where its `e` is.
fn contexts(text: &str, notation: Notation) -> BTreeMap<usize, Range<usize>> {
    let is_in_name = |c| continues_name(c) || (c == '-' && notation == Notation::Lists);
    let (mut contexts, mut open) = (BTreeMap::new(), Vec::new());
    for (at, bracket) in text.match_indices(['[', ']']) {
        if bracket == "[" {
            let before = text[..at].trim_end_matches(is_in_name);
            let start = before.strip_suffix('$').filter(|_| before.len() < at).map(str::len);
            open.push(start.map(|start| (start, at + 1)));
        } else if let Some(Some((start, inside))) = open.pop() {
            contexts.insert(start, inside..at);
        }
    }
    contexts
}

/// The text for the parser, with a stand-in for each `$` at a chosen offset.
fn stand_in(
    text: &str,
    notation: Notation,
    contexts: &BTreeMap<usize, Range<usize>>,
    is_chosen: impl Fn(usize) -> bool,
) -> String {
    let mut plain = text.to_owned();
    for (at, _) in text.match_indices('$').filter(|&(at, _)| is_chosen(at)) {
        let mut start = notation.stand_in().to_owned();
        if let Some(filling) = contexts.get(&at) {
            start = format!("({start}{}", " ".repeat(filling.start - at - 2));
            plain.replace_range(filling.end..=filling.end, ")");
        }
        plain.replace_range(at..at + start.len(), &start);
    }
    plain
}

//! Moving calls out of expressions, which have no effects in any semantics.
//!
//! `y := f(x) + 1` is `newvar f1 := 0 in (f1 := f(x); y := f1 + 1)`. Calls run from the left, and only
//! where no connective skips them.

use std::collections::BTreeSet;
use std::mem::take;

use rustc_hash::{FxHashMap, FxHashSet};

use super::parser::Parser;
use crate::domain::deeper;
use crate::lang::imp::build::{assign, if_then_else, int, newvar, sequence, var};
use crate::lang::imp::syntax::procedure::Sorted;
use crate::lang::imp::syntax::{Phrase, PhraseMut};
use crate::lang::imp::{Assertion, BoolExp, Call, Comm, Command, Expression, IntExp};
use crate::store::{Name, Operator};
use crate::syntax::{Parsed, Span, SyntaxError, check_nesting};

/// A part of an expression that takes a command to work out.
#[derive(Clone)]
pub(crate) enum Deferred {
    Call(Call),
    /// An assertion that is passed, as 1 or 0.
    Truth(Assertion),
}

/// How the name of the variable that stands for one begins. Its number follows.
const STAND_IN: &str = "\0";

fn number_of(e: &Expression) -> Option<usize> {
    let IntExp::Variable(x) = e.form() else { return None };
    x.as_str().strip_prefix(STAND_IN)?.parse().ok()
}

impl Parser<'_> {
    /// The variable that stands for it meanwhile.
    pub fn defer(&mut self, part: Deferred) -> Name {
        self.deferred.push(part);
        format!("{STAND_IN}{}", self.deferred.len() - 1).into()
    }
}

pub(super) struct Hoister<'a> {
    deferred: &'a [Deferred],
    /// The words of the text, and what a call may assign apart from its results.
    taken: FxHashSet<Name>,
    changed: BTreeSet<Sorted>,
    /// For each stem, the names made from it so far.
    made: FxHashMap<Name, (usize, Vec<Name>)>,
    prelude: Prelude,
}

/// What has to be done before the command in hand.
#[derive(Default)]
struct Prelude {
    temporaries: Vec<Name>,
    counts: FxHashMap<Name, usize>,
    steps: Vec<Command>,
    /// Where each value is. `A(f(x)) += 1` has one call in two places.
    values: FxHashMap<usize, Name>,
}

impl<'a> Hoister<'a> {
    pub fn new(parser: &'a Parser, changed: BTreeSet<Sorted>) -> Self {
        let words =
            parser.source.words().filter(|(word, _)| word.ends_with(|c: char| c.is_ascii_digit()));
        let (taken, (made, prelude)) =
            (words.map(|(word, _)| Name::spelt(word)).collect(), Default::default());
        Self { deferred: &parser.deferred, taken, changed, made, prelude }
    }

    /// Moves the calls out of all the expressions in a body.
    pub fn body(&mut self, c: &mut Command) -> Parsed<()> {
        self.command(c)?;
        let is_left =
            |(part, _): &(Phrase, _)| matches!(part, Phrase::Int(e) if number_of(e).is_some());
        Phrase::Comm(c).walk().find(is_left).map_or(Ok(()), |(call, _)| {
            let rule = "a call cannot stand in an annotation, a condition, a quantifier or a guard";
            Err(SyntaxError::invalid(call.span(), rule)
                .help("assign its value to a variable first"))
        })
    }

    fn command(&mut self, c: &mut Command) -> Parsed<()> {
        let span = c.span();
        if let Comm::Assign(x, e) = c.form()
            && let Some(Deferred::Call(call)) = number_of(e).map(|k| &self.deferred[k])
        {
            *c = Command::new(Comm::Call(Call { target: Some(x.clone()), ..call.clone() }.into()))
                .at(span);
        }
        let is_guarded = matches!(
            c.form(),
            Comm::Alternative(_)
                | Comm::Repetition(_)
                | Comm::Await(..)
                | Comm::Select(_)
                | Comm::Annotation(_)
                | Comm::Annotated(..)
        );
        let mut operands = Vec::new();
        for part in PhraseMut::Comm(c).parts() {
            match part {
                PhraseMut::Comm(inner) => deeper(|| self.command(inner))?,
                operand => operands.extend((!is_guarded).then_some(operand)),
            }
        }
        self.in_order(operands)?;
        let Prelude { temporaries, mut steps, .. } = take(&mut self.prelude);
        if steps.is_empty() {
            return Ok(());
        }
        // A loop works out its test again at the end of each turn.
        if let Comm::While(_, body) | Comm::Repeat(body, _) = c.form_mut() {
            let turn = if let Comm::Annotated(_, turn) = body.form_mut() { turn } else { body };
            *turn = sequence([turn.clone()].into_iter().chain(steps.clone())).at(span);
        }
        if let Comm::Repeat(..) = c.form() {
            steps.clear();
        }
        let whole = sequence(steps.into_iter().chain([c.clone()])).at(span);
        *c = temporaries.into_iter().rfold(whole, |c, t| newvar(t, 0, c).at(span));
        Ok(())
    }

    /// Takes operands from the left. One that a later call could overtake is worked out before it.
    fn in_order(&mut self, mut operands: Vec<PhraseMut>) -> Parsed<()> {
        let mut ends = Vec::new();
        for operand in &mut operands {
            deeper(|| match operand {
                PhraseMut::Int(e) => self.int(e),
                PhraseMut::Bool(p) => self.test(p),
                PhraseMut::Comm(_) => Ok(()),
            })?;
            ends.push(self.prelude.steps.len());
        }
        let last = self.prelude.steps.len();
        for (operand, end) in operands.into_iter().zip(ends).rev() {
            if end < last && !self.can_wait(operand.phrase()) {
                let (span, t) = (operand.phrase().span(), self.temporary(&"operand".into(), None)?);
                let step = match operand {
                    PhraseMut::Int(e) => assign(&t, std::mem::replace(e, var(&t).at(span))),
                    PhraseMut::Bool(p) => flag(&t, std::mem::replace(p, is_set(&t))),
                    PhraseMut::Comm(_) => continue,
                };
                self.prelude.steps.insert(end, step.at(span));
            }
        }
        Ok(())
    }

    /// Whether an operand is small, cannot abort, and reads nothing that a call changes.
    fn can_wait(&self, operand: Phrase) -> bool {
        operand.walk().enumerate().all(|(count, (part, _))| {
            count < 64
                && !matches!(part.operator(), Some(Operator::Divide | Operator::Remainder))
                && !part.names().any(|(x, how)| self.changed.contains(&(x.clone(), how)))
        })
    }

    fn int(&mut self, e: &mut Expression) -> Parsed<()> {
        let (Some(number), span) = (number_of(e), e.span()) else {
            return self.in_order(PhraseMut::Int(e).parts().collect());
        };
        if !self.prelude.values.contains_key(&number) {
            let (t, step) = match self.deferred[number].clone() {
                Deferred::Call(call) if !call.results.is_empty() => {
                    let rule = "a call with variables after `;` cannot be part of an expression";
                    return Err(SyntaxError::invalid(span, rule));
                }
                Deferred::Call(call) => {
                    let t = self.temporary(&call.procedure, span)?;
                    let mut step =
                        Command::new(Comm::Call(Call { target: Some(t.clone()), ..call }.into()));
                    self.in_order(PhraseMut::Comm(&mut step).parts().collect())?;
                    (t, step)
                }
                Deferred::Truth(mut p) => {
                    self.test(&mut p)?;
                    let t = self.temporary(&"truth".into(), span)?;
                    (t.clone(), flag(&t, p))
                }
            };
            self.prelude.steps.push(step.at(span));
            self.prelude.values.insert(number, t);
        }
        *e = var(&self.prelude.values[&number]).at(span);
        Ok(())
    }

    fn test(&mut self, p: &mut Assertion) -> Parsed<()> {
        let span = p.span();
        let (connective, left, right) = match p.form_mut() {
            BoolExp::Quantify(..) => return Ok(()),
            BoolExp::Connect(connective, left, right) => (*connective, left, right),
            _ => return self.in_order(PhraseMut::Bool(p).parts().collect()),
        };
        let Some((settles, value)) =
            [false, true].into_iter().find_map(|left| Some((left, connective.settled_by(left)?)))
        else {
            return self.in_order(vec![PhraseMut::Bool(left), PhraseMut::Bool(right)]);
        };
        deeper(|| self.test(left))?;
        let before = self.prelude.steps.len();
        deeper(|| self.test(right))?;
        let calls = self.prelude.steps.split_off(before);
        if !calls.is_empty() {
            let t = self.temporary(&"truth".into(), span)?;
            let rest = sequence(calls.into_iter().chain([flag(&t, right.clone())]));
            let settled = assign(&t, i32::from(value));
            let (yes, no) = if settles { (settled, rest) } else { (rest, settled) };
            self.prelude.steps.push(if_then_else(left.clone(), yes, no).at(left.span()));
            *p = is_set(&t);
        }
        Ok(())
    }

    /// A new variable for the command in hand: `f1`, `f2`, …, but for those that are taken.
    fn temporary(&mut self, stem: &Name, span: Option<Span>) -> Parsed<Name> {
        check_nesting(self.prelude.temporaries.len(), span)?;
        let count = self.prelude.counts.entry(stem.clone()).or_default();
        let (tried, made) = self.made.entry(stem.clone()).or_default();
        while made.len() <= *count {
            *tried += 1;
            let name = Name::from(format!("{stem}{tried}"));
            made.extend(self.taken.insert(name.clone()).then_some(name));
        }
        self.prelude.temporaries.push(made[*count].clone());
        *count += 1;
        Ok(made[*count - 1].clone())
    }
}

/// `if p then t := 1 else t := 0`
fn flag(t: &Name, p: Assertion) -> Command {
    let span = p.span();
    if_then_else(p, assign(t, 1), assign(t, 0)).at(span)
}

/// `t ≠ 0`. It has no place, since no text shows it.
fn is_set(t: &Name) -> Assertion {
    var(t).not_equal_to(int(0))
}

//! Printing commands, in the open style, on one line or many.

use std::fmt::Result;

use super::print::Printer;
use crate::domain::deeper;
use crate::lang::imp::syntax::Use;
use crate::lang::imp::syntax::clauses::Measure;
use crate::lang::imp::syntax::procedure::{Argument, Sorted};
use crate::lang::imp::{Assertion, BoolExp, Call, Clauses, Comm, Command, IntExp, Procedure};
use crate::store::Relation;

/// Whether a command would take in what follows it, or be cut short, where one command belongs.
fn needs_brackets(c: &Command) -> bool {
    matches!(
        c.without_clauses().form(),
        Comm::Sequence(_) | Comm::Parallel(_) | Comm::Select(_) | Comm::Procedures(..)
    )
}

fn is_annotation(c: &Command) -> bool {
    matches!(c.without_clauses().form(), Comm::Annotation(_))
}

/// The same for a body, which an annotation alone cannot be.
fn is_block(c: &Command) -> bool {
    needs_brackets(c) || is_annotation(c)
}

impl Printer<'_> {
    pub fn command(&mut self, form: &Comm) -> Result {
        deeper(|| self.command_form(form))
    }

    /// Lists that are shorter than text can spell are printed as a command with their meaning.
    fn command_form(&mut self, form: &Comm) -> Result {
        match form {
            Comm::Skip => self.put("skip"),
            Comm::Sequence(all) | Comm::Parallel(all) if all.is_empty() => self.put("skip"),
            Comm::AssignAll(pairs) if pairs.is_empty() => self.put("skip"),
            Comm::Repetition(arms) if arms.is_empty() => self.put("do false -> skip od"),
            Comm::Alternative(arms) if arms.is_empty() => self.put("if false -> skip fi"),
            Comm::Select(arms) if arms.is_empty() => self.put("channel h in h ! 0"),
            Comm::Assign(x, e) => write!(self.f, "{x} := ").and_then(|()| self.int(e)),
            Comm::AssignAll(pairs) => {
                self.each(pairs, |p| p.put(", "), |p, (x, _)| p.put(x))?;
                self.put(" := ")?;
                self.each(pairs, |p| p.put(", "), |p, (_, e)| p.int(e))
            }
            Comm::Update(array, index, e) => {
                write!(self.f, "{array}(")?;
                self.int(index)?;
                self.put(") := ")?;
                self.int(e)
            }
            Comm::AssignArray(array, elements) => {
                write!(self.f, "{array} := [")?;
                self.each(elements, |p| p.put(", "), Self::int)?;
                self.put("]")
            }
            Comm::Sequence(commands) => commands.iter().enumerate().try_for_each(|(index, c)| {
                if let Some(last) = commands[..index].last() {
                    self.put(if is_annotation(last) { "" } else { ";" })?;
                    self.gap(" ")?;
                }
                if needs_brackets(c) { self.block(c) } else { self.command(c.form()) }
            }),
            Comm::If(b, c, d) => {
                self.tested("if ", b, " then")?;
                self.body_before(c, "else")?;
                match d.form() {
                    Comm::If(..) => self.put(" ").and_then(|()| self.command(d.form())),
                    _ => self.body(d),
                }
            }
            Comm::While(b, c) => self.tested("while ", b, "").and_then(|()| self.turns(form, c)),
            Comm::Repeat(c, b) => {
                self.put("repeat")?;
                self.body_before(c, "until ")?;
                self.test(b)?;
                self.clauses(form)
            }
            Comm::For(i, first, last, c) => {
                write!(self.f, "for {i} := ")?;
                self.range(first, last)?;
                self.turns(form, c)
            }
            Comm::NewVar(x, e, c) => {
                write!(self.f, "newvar {x} := ")?;
                self.int(e)?;
                self.put(" in").and_then(|()| self.body(c))
            }
            Comm::NewArray(array, first, last, e, c) => {
                write!(self.f, "newarray {array}(")?;
                self.range(first, last)?;
                self.put(") := ")?;
                self.int(e)?;
                self.put(" in").and_then(|()| self.body(c))
            }
            Comm::Fail(None) => self.put("fail"),
            Comm::Fail(Some(label)) => write!(self.f, "fail {label}"),
            Comm::Catch(label, c, d) => {
                match label {
                    Some(label) => write!(self.f, "catch {label} in")?,
                    None => self.put("catchin")?,
                }
                self.body_before(c, "with").and_then(|()| self.body(d))
            }
            Comm::Write(e) => self.put("!").and_then(|()| self.int(e)),
            Comm::Read(x) => write!(self.f, "?{x}"),
            Comm::Alternative(arms) => self.guarded("if ", arms, "fi"),
            Comm::Repetition(arms) => {
                self.guarded("do ", arms, "od").and_then(|()| self.clauses(form))
            }
            Comm::Parallel(processes) => self.each(
                processes,
                |p| {
                    p.gap(" ").and_then(|()| p.put(p.spell(["par", "∥"]))).and_then(|()| p.gap(" "))
                },
                |p, c| match c.without_clauses().form() {
                    Comm::Parallel(_) => p.block(c),
                    process => p.command(process),
                },
            ),
            Comm::Critical(c) => self.put("crit").and_then(|()| self.body(c)),
            Comm::Await(b, c) => self.tested("await ", b, " then").and_then(|()| self.body(c)),
            Comm::Channel(h, c) => write!(self.f, "channel {h} in").and_then(|()| self.body(c)),
            Comm::Communicate(communication) => self.communication(communication),
            Comm::Select(arms) => self.arms(arms, Self::communication, [" |>", " ▷"]),
            Comm::Assert(p) => self.tested("assert ", p, ""),
            Comm::Assume(p) => self.tested("assume ", p, ""),
            Comm::Annotation(p) => self.annotation(p),
            Comm::Annotated(_, c) => self.command(c.form()),
            Comm::Procedures(procedures, program) => {
                procedures.iter().try_for_each(|procedure| self.procedure(procedure))?;
                self.command(program.form())
            }
            Comm::Call(call) => self.call(call),
            Comm::Return(None) => self.put("return"),
            Comm::Return(Some(e)) => self.put("return ").and_then(|()| self.int(e)),
        }
    }

    fn procedure(&mut self, Procedure { name, parameters, results, body }: &Procedure) -> Result {
        let formal = |p: &mut Self, (x, how): &Sorted| {
            write!(p.f, "{x}{}", if *how == Use::Array { "[]" } else { "" })
        };
        write!(self.f, "proc {name}(")?;
        self.each(parameters, |p| p.put(", "), formal)?;
        self.put(if results.is_empty() { "" } else { "; " })?;
        self.each(results, |p| p.put(", "), formal)?;
        self.put(") {")?;
        self.below(" ", body)?;
        self.gap(" ").and_then(|()| self.put("}")).and_then(|()| self.gap(" "))
    }

    fn call(&mut self, Call { procedure, arguments, results, target }: &Call) -> Result {
        match target {
            Some(x) => write!(self.f, "{x} := {procedure}(")?,
            None => write!(self.f, "call {procedure}(")?,
        }
        self.each(
            arguments,
            |p| p.put(", "),
            |p, argument| match argument {
                Argument::Number(e) => p.int(e),
                Argument::Array(array) => write!(p.f, "{array}"),
            },
        )?;
        self.put(if results.is_empty() { "" } else { "; " })?;
        self.each(results, |p| p.put(", "), |p, (x, _)| p.put(x))?;
        self.put(")")
    }

    /// `{p}`. An equation that could be read as C's assignment gets `==`.
    fn annotation(&mut self, p: &Assertion) -> Result {
        match p.form() {
            BoolExp::Compare(Relation::Equal, e, f)
                if matches!(
                    e.form(),
                    IntExp::Variable(_) | IntExp::Element(..) | IntExp::Bound(..)
                ) =>
            {
                self.put("{").and_then(|()| self.int(e))?;
                self.put(" == ").and_then(|()| self.int(f))?;
                self.put("}")
            }
            _ => self.tested("{", p, "}"),
        }
    }

    /// The clauses of a loop, `do` and its body.
    fn turns(&mut self, form: &Comm, body: &Command) -> Result {
        self.clauses(form)?;
        if form.clauses().is_some() { self.gap(" ") } else { self.put(" ") }?;
        self.put("do").and_then(|()| self.body(body))
    }

    fn clauses(&mut self, form: &Comm) -> Result {
        let Some(Clauses { invariants, variant }) = form.clauses() else { return Ok(()) };
        self.inside(|p| {
            for invariant in invariants {
                p.gap(" ").and_then(|()| p.tested("invariant ", invariant, ""))?;
            }
            if !variant.is_empty() {
                p.gap(" ").and_then(|()| p.put("variant "))?;
            }
            p.each(variant, |p| p.put(", "), Self::measure)
        })
    }

    pub fn measure(&mut self, measure: &Measure) -> Result {
        for (p, e) in &measure.cases {
            self.tested("if ", p, " then ")?;
            self.int(e).and_then(|()| self.put(" else "))?;
        }
        self.int(&measure.otherwise)
    }

    fn each<T>(
        &mut self,
        items: &[T],
        between: impl Fn(&mut Self) -> Result,
        print: impl Fn(&mut Self, &T) -> Result,
    ) -> Result {
        items.iter().enumerate().try_for_each(|(index, item)| {
            if index > 0 {
                between(self)?;
            }
            print(self, item)
        })
    }

    fn tested(&mut self, before: &str, b: &Assertion, after: &str) -> Result {
        self.put(before)?;
        self.test(b)?;
        self.put(after)
    }

    /// The command one level in, after a new line or `otherwise`.
    fn below(&mut self, otherwise: &str, c: &Command) -> Result {
        self.inside(|p| p.gap(otherwise).and_then(|()| p.command(c.form())))
    }

    fn block(&mut self, c: &Command) -> Result {
        self.put("(")?;
        self.below("", c)?;
        self.gap("")?;
        self.put(")")
    }

    fn body(&mut self, c: &Command) -> Result {
        match is_block(c) {
            true => self.put(" ").and_then(|()| self.block(c)),
            false => self.below(" ", c),
        }
    }

    fn body_before(&mut self, c: &Command, word: &str) -> Result {
        self.body(c)?;
        if is_block(c) { self.put(" ") } else { self.gap(" ") }?;
        self.put(word)
    }

    fn guarded(&mut self, opener: &str, arms: &[(Assertion, Command)], closer: &str) -> Result {
        self.put(opener)?;
        self.arms(arms, Self::test, [" ->", " →"])?;
        self.gap(" ")?;
        self.put(closer)
    }

    fn arms<G>(
        &mut self,
        arms: &[(G, Command)],
        guard: fn(&mut Self, &G) -> Result,
        arrow: [&'static str; 2],
    ) -> Result {
        let between = |p: &mut Self| p.gap(" ").and_then(|()| p.put(p.spell(["[] ", "□ "])));
        self.each(arms, between, |p, (g, c)| {
            guard(p, g)?;
            p.put(p.spell(arrow))?;
            if matches!(c.without_clauses().form(), Comm::Sequence(_)) {
                p.below(" ", c)
            } else {
                p.body(c)
            }
        })
    }
}

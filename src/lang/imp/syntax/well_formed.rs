//! The rules that a program must keep beyond the grammar.

use std::collections::BTreeSet;

use indexmap::IndexMap;
use rustc_hash::FxHashMap;

use super::ast::{Comm, Command, Communication};
use super::phrase::{Phrase, Use};
use super::procedure::{Procedure, RESULT, check_calls};
use crate::store::Name;
use crate::syntax::{Parsed, Problem, Span, SyntaxError};

/// Checks phrases that share their variables.
pub(crate) fn well_formed(phrases: &[Phrase]) -> Parsed<()> {
    let mut uses = Uses::default();
    for phrase in phrases {
        phrase.height()?;
        check_regions(*phrase)?;
        uses.check(*phrase, Around::Nothing)?;
    }
    Ok(())
}

/// Whether a phrase is among the declarations of procedures.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Around {
    Nothing,
    Procedures,
}

/// The first use of each name, in the program or in a procedure that has variables of its own.
#[derive(Default)]
struct Uses<'a>(FxHashMap<&'a str, (Use, Option<Span>)>);

impl<'a> Uses<'a> {
    fn note(&mut self, name: &'a str, how: Use, span: Option<Span>) -> Parsed<()> {
        let &mut (first, place) = self.0.entry(name).or_insert((how, span));
        if first == how {
            return Ok(());
        }
        let rule = format!("`{name}` is used as both an array and a number");
        let other = place.map(|place| format!("the other use is at {place}"));
        Err(other.into_iter().fold(SyntaxError::invalid(span, rule), SyntaxError::help))
    }

    fn check(&mut self, phrase: Phrase<'a>, around: Around) -> Parsed<()> {
        let mut pending = vec![phrase];
        while let Some(part) = pending.pop() {
            if let Phrase::Comm(c) = part {
                check_targets(c)?;
                match c.form() {
                    Comm::Procedures(procedures, program) => {
                        self.check_procedures(procedures, program)?;
                        continue;
                    }
                    Comm::Call(_) | Comm::Return(_) if around == Around::Nothing => {
                        let rule = "a call or a `return` stands apart from its procedures";
                        return Err(SyntaxError::invalid(c.span(), rule));
                    }
                    _ => {}
                }
            }
            part.names().try_for_each(|(x, how)| self.note(x.as_str(), how, part.span()))?;
            pending.extend(part.parts().rev());
        }
        Ok(())
    }

    fn check_procedures(
        &mut self,
        procedures: &'a [Procedure],
        program: &'a Command,
    ) -> Parsed<()> {
        check_calls(procedures, program)?;
        for procedure in procedures {
            let own = &mut Self::default();
            let uses = if procedure.is_shared() { &mut *self } else { own };
            procedure.formals().try_for_each(|(x, how)| uses.note(x.as_str(), *how, None))?;
            uses.check(Phrase::Comm(&procedure.body), Around::Procedures)?;
        }
        if program.returns_value() {
            self.note(RESULT, Use::Number, None)?;
        }
        self.check(Phrase::Comm(program), Around::Procedures)
    }
}

/// Checks what the parser does, since a tree may be built in Rust, and that each channel is
/// declared. One that is not would be open to an outside that a run does not have.
pub(crate) fn runnable(program: &Command) -> Parsed<()> {
    well_formed(&[Phrase::Comm(program)])?;
    // The declarations around the phrase in hand, each with the depth of its outermost one.
    let mut channels = IndexMap::<&Name, usize>::new();
    for (phrase, depth) in Phrase::Comm(program).walk() {
        let Phrase::Comm(command) = phrase else { continue };
        channels.truncate(channels.partition_point(|_, &outer| outer < depth));
        let declared = |offer: &Communication| {
            let (Communication::Send(h, _) | Communication::Receive(h, _)) = offer;
            if channels.contains_key(h) {
                return Ok(());
            }
            Err(SyntaxError::invalid(command.span(), format!("the channel {h} is not declared"))
                .help(format!("put `channel {h} in ( … )` around the processes that use it")))
        };
        match command.form() {
            Comm::Communicate(offer) => declared(offer)?,
            Comm::Select(arms) => arms.iter().try_for_each(|(offer, _)| declared(offer))?,
            Comm::Channel(h, _) => _ = channels.entry(h).or_insert(depth),
            _ => {}
        }
    }
    Ok(())
}

/// Checks that a multiple assignment has each variable once.
pub(crate) fn check_targets(c: &Command) -> Parsed<()> {
    let Comm::AssignAll(pairs) = c.form() else { return Ok(()) };
    let mut seen = BTreeSet::new();
    let Some((x, _)) = pairs.iter().find(|(x, _)| !seen.insert(x)) else { return Ok(()) };
    let (first, second) = (format!("that `{x}` gets its first value"), "its last".into());
    Err(SyntaxError::new(c.span(), Problem::Ambiguous { first, second })
        .help("assign each variable once"))
}

/// Checks that the body of each `crit` and `await` can be one step.
fn check_regions(phrase: Phrase) -> Parsed<()> {
    // The depth of the region that the walk is in.
    let mut region = None;
    for (part, depth) in phrase.walk() {
        let Phrase::Comm(c) = part else { continue };
        region = region.filter(|&region| depth > region);
        if let Some(construct) = region.and(not_atomic(c.form())) {
            let rule = format!("`crit` and `await` cannot hold {construct}");
            return Err(SyntaxError::invalid(c.span(), rule)
                .help("their body is one step: assignments, `skip`, `if`, `newvar` and `fail`"));
        }
        if matches!(c.form(), Comm::Critical(_) | Comm::Await(..)) {
            region = Some(depth);
        }
    }
    Ok(())
}

/// What the construct is, unless it may be part of a critical region (Reynolds §8.2).
fn not_atomic(form: &Comm) -> Option<&'static str> {
    Some(match form {
        Comm::Skip | Comm::Assign(..) | Comm::AssignAll(_) | Comm::Sequence(_) => return None,
        Comm::If(..) | Comm::NewVar(..) | Comm::Fail(_) => return None,
        Comm::Assert(_) | Comm::Assume(_) | Comm::Annotation(_) | Comm::Annotated(..) => {
            return None;
        }
        Comm::While(..) | Comm::Repeat(..) | Comm::For(..) | Comm::Repetition(_) => "a loop",
        Comm::Update(..) | Comm::AssignArray(..) => "a write to an array",
        Comm::NewArray(..) => "`newarray`",
        Comm::Catch(..) => "a handler",
        Comm::Procedures(..) | Comm::Call(_) | Comm::Return(_) => "a call or a `return`",
        Comm::Write(_) | Comm::Read(_) => "input or output",
        Comm::Alternative(_) => "a guarded command",
        Comm::Parallel(_) => "parallel processes",
        Comm::Critical(_) | Comm::Await(..) => "another `crit` or `await`",
        Comm::Channel(..) | Comm::Communicate(_) | Comm::Select(_) => "a channel",
    })
}

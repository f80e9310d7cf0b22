//! The rules beyond the grammar that a concurrent program must obey, in every semantics.

use crate::lang::imp::phrase::Phrase;
use crate::lang::imp::{Comm, Command, Communication};
use crate::store::Name;
use crate::syntax::SyntaxError;

/// Checks that each critical region holds only a ⟨critcomm⟩ (Reynolds §8.2), and that each channel
/// is declared. A channel that is not would be open to an outside that a run does not have.
pub(super) fn check(program: &Command) -> Result<(), SyntaxError> {
    // The constructs around the phrase in hand, each with its depth.
    let mut channels: Vec<(&Name, usize)> = Vec::new();
    let mut region: Option<(&str, usize)> = None;
    for (phrase, depth) in Phrase::Comm(program).walk() {
        let Phrase::Comm(command) = phrase else { continue };
        channels.truncate(channels.partition_point(|&(_, outer)| outer < depth));
        region = region.filter(|&(_, outer)| outer < depth);
        if let (Some((keyword, _)), Some(construct)) = (region, not_atomic(command.form())) {
            let rule = format!(
                "the body of `{keyword}` is one atomic step, so it cannot hold {construct}"
            );
            let advice =
                "it may hold assignments to variables, `skip`, `;`, `if`, `fail` and `newvar`";
            return Err(SyntaxError::invalid(command.span(), rule).help(advice));
        }
        let declared =
            |(Communication::Send(h, _) | Communication::Receive(h, _)): &Communication| {
                if channels.iter().any(|&(name, _)| name == h) {
                    return Ok(());
                }
                Err(SyntaxError::invalid(
                    command.span(),
                    format!("the channel {h} is not declared"),
                )
                .help(format!("put `channel {h} in ( … )` around the processes that use it")))
            };
        match command.form() {
            Comm::Communicate(offer) => declared(offer)?,
            Comm::Select(arms) => arms.iter().try_for_each(|(offer, _)| declared(offer))?,
            Comm::Channel(h, _) => channels.push((h, depth)),
            Comm::Critical(_) => region = Some(("crit", depth)),
            Comm::Await(..) => region = Some(("await", depth)),
            _ => {}
        }
    }
    Ok(())
}

/// The name of a construct that a critical region cannot hold.
fn not_atomic(form: &Comm) -> Option<&'static str> {
    Some(match form {
        Comm::Skip | Comm::Assign(..) | Comm::AssignAll(_) | Comm::Sequence(_) => return None,
        Comm::If(..) | Comm::Fail(_) | Comm::NewVar(..) => return None,
        Comm::While(..) | Comm::Repeat(..) | Comm::For(..) | Comm::Repetition(_) => "a loop",
        Comm::Update(..) => "a write to an array, which may be ⊥",
        Comm::NewArray(..) => "`newarray`",
        Comm::Catch(..) => "a handler",
        Comm::Write(_) | Comm::Read(_) => "input or output",
        Comm::Alternative(_) => "a guarded command",
        Comm::Parallel(_) => "concurrency",
        Comm::Critical(_) | Comm::Await(..) => "another critical region",
        Comm::Channel(..) | Comm::Communicate(_) | Comm::Select(_) => "a channel",
    })
}

//! The rules beyond the grammar that a concurrent program must obey, in every semantics.

use super::phrase::Phrase;
use super::well_formed::well_formed;
use crate::lang::imp::{Comm, Command, Communication};
use crate::store::Name;
use crate::syntax::SyntaxError;

/// Checks what the parser does, since a tree may be built in Rust, and that each channel is
/// declared. One that is not would be open to an outside that a run does not have.
pub(crate) fn check(program: &Command) -> Result<(), SyntaxError> {
    well_formed(&[Phrase::Comm(program)])?;
    // The declarations around the phrase in hand, each with its depth.
    let mut channels: Vec<(&Name, usize)> = Vec::new();
    for (phrase, depth) in Phrase::Comm(program).walk() {
        let Phrase::Comm(command) = phrase else { continue };
        channels.truncate(channels.partition_point(|&(_, outer)| outer < depth));
        let declared = |offer: &Communication| {
            let (Communication::Send(h, _) | Communication::Receive(h, _)) = offer;
            if channels.iter().any(|&(name, _)| name == h) {
                return Ok(());
            }
            Err(SyntaxError::invalid(command.span(), format!("the channel {h} is not declared"))
                .help(format!("put `channel {h} in ( … )` around the processes that use it")))
        };
        match command.form() {
            Comm::Communicate(offer) => declared(offer)?,
            Comm::Select(arms) => arms.iter().try_for_each(|(offer, _)| declared(offer))?,
            Comm::Channel(h, _) => channels.push((h, depth)),
            _ => {}
        }
    }
    Ok(())
}

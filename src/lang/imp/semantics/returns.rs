//! `return`, by the other commands.
//!
//! `return e` is `value := e` where nothing follows it. Anywhere else it then fails with a label of
//! its own, which only the end of the body catches.

use crate::domain::deeper;
use crate::lang::imp::build::{assign, if_then_else, newvar, sequence, skip, var};
use crate::lang::imp::syntax::PhraseMut;
use crate::lang::imp::{Comm, Command};
use crate::store::Name;

/// How many levels a body may gain, by moving the rest of a sequence into an arm of an `if`.
const MOST_MOVES: usize = 16;

/// Names that the body does not have.
pub(super) struct Returns<'a> {
    pub value: &'a Name,
    pub label: &'a Name,
    /// A variable that remembers a `return` which is on its way past a `catchin`.
    pub flag: &'a Name,
}

/// Whether anything of the body can follow a command. If not, so many moves are left.
#[derive(Clone, Copy)]
enum Position {
    Last(usize),
    Inner,
}

impl Returns<'_> {
    pub fn remove(&self, mut body: Command) -> Command {
        match self.rewrite(&mut body, Position::Last(MOST_MOVES)) {
            true => Comm::Catch(Some(self.label.clone()), body, skip()).into(),
            false => body,
        }
    }

    /// Says whether the command now fails with the label.
    fn rewrite(&self, c: &mut Command, position: Position) -> bool {
        let span = c.span();
        let leave = || Command::new(Comm::Fail(Some(self.label.clone()))).at(span);
        let within = |c: &mut Command, position| deeper(|| self.rewrite(c, position));
        match c.form_mut() {
            Comm::Return(e) => {
                let set = e.take().map(|e| assign(self.value, e).at(span));
                let is_inner = matches!(position, Position::Inner);
                *c = sequence(set.into_iter().chain(is_inner.then(leave))).at(span);
                is_inner
            }
            Comm::Sequence(all) => {
                let last = match position {
                    Position::Last(moves @ 1..) if move_rest(all) => Position::Last(moves - 1),
                    _ => position,
                };
                let positions = [last].into_iter().chain(std::iter::repeat(Position::Inner));
                all.iter_mut().rev().zip(positions).fold(false, |any, (c, at)| within(c, at) | any)
            }
            Comm::If(_, c, d) | Comm::Catch(Some(_), c, d) => {
                within(c, position) | within(d, position)
            }
            Comm::NewVar(.., c) | Comm::NewArray(.., c) => within(c, position),
            // newvar f := 0 in (catchin (catch l in c with f := 1) with d; if f ≠ 0 then fail l)
            Comm::Catch(None, tried, handler) => {
                let (passes, later) = (within(tried, position), within(handler, position));
                if passes {
                    let note = assign(self.flag, 1);
                    *tried = Comm::Catch(Some(self.label.clone()), tried.clone(), note).into();
                    let again = if_then_else(var(self.flag).not_equal_to(0), leave(), skip());
                    *c = newvar(self.flag, 0, sequence([c.clone(), again]));
                }
                passes | later
            }
            _ => PhraseMut::Comm(c).parts().fold(false, |any, part| match part {
                PhraseMut::Comm(c) => within(c, Position::Inner) | any,
                _ => any,
            }),
        }
    }
}

/// `if b then return else c; d` is `if b then return else (c; d)`. Says whether it found one.
fn move_rest(all: &mut Vec<Command>) -> bool {
    let has_exit =
        |c: &Command| matches!(c.form(), Comm::If(_, c, d) if returns(c, 8) || returns(d, 8));
    let Some(first) = all.iter().position(has_exit).filter(|first| first + 1 < all.len()) else {
        return false;
    };
    let rest = all.split_off(first + 1);
    if let Comm::If(_, c, d) = all[first].form_mut() {
        let other = if returns(c, 8) { d } else { c };
        let start = (*other.form() != Comm::Skip).then(|| other.clone());
        *other = sequence(start.into_iter().chain(rest));
    }
    true
}

/// Whether so many levels of a command show that it ends in `return`.
fn returns(c: &Command, levels: usize) -> bool {
    match c.form() {
        Comm::Return(_) => true,
        _ if levels == 0 => false,
        Comm::Sequence(all) => all.last().is_some_and(|c| returns(c, levels - 1)),
        Comm::If(_, c, d) => returns(c, levels - 1) && returns(d, levels - 1),
        Comm::NewVar(.., c) => returns(c, levels - 1),
        _ => false,
    }
}

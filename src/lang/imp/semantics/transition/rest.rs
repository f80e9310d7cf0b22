//! The command of a configuration: what is left of the program.

use std::fmt;
use std::hash::{Hash, Hasher};

use crate::domain::deeper;
use crate::lang::imp::semantics::metered::array_printing_cost;
use crate::lang::imp::{Comm, Command, Expression, IntExp};
use crate::store::{Array, Int, Name};
use crate::syntax::Tree;

/// What is left to run. It is the book's command, in a form in which a step copies little.
pub(super) type Rest = Tree<Form>;

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Form {
    /// A command that is this far on: at this part, if it is a sequence; after so many turns, if it
    /// is a loop and they are counted; and otherwise at 0.
    At(Part, u64),
    /// The test of a `repeat`, after so many turns.
    Until(Part, u64),
    /// c; d
    Then(Rest, Rest),
    /// A declaration, whose initialiser stores the value of the local (Reynolds §6.2).
    Local(Name, Local, Rest),
    /// `catch label in c with d`
    Catch(Option<Name>, Rest, Part),
    /// The processes that have not ended.
    Parallel(Vec<Rest>),
    /// `channel h in c`
    Channel(Name, Rest),
    /// What is left of the program that follows these declarations.
    Among(Part, Rest),
    /// What is left of a pending call.
    Pending(Rest),
    /// The step that copies arrays back: each of the caller's, and the local that it becomes.
    CopyBack(Vec<(Name, Name)>),
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Local {
    Number(Int),
    /// With the bytes that are held for it.
    Array(Array, u64),
}

/// A part of the program, which equals only itself.
#[derive(Clone)]
pub(super) struct Part(pub Command);

impl PartialEq for Part {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self.0.form(), other.0.form())
    }
}

impl Eq for Part {}

impl Hash for Part {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        std::ptr::hash(self.0.form(), hasher);
    }
}

impl Rest {
    pub(super) fn of(command: &Command) -> Self {
        Self::at_stage(command, 0)
    }

    pub(super) fn at_stage(command: &Command, stage: u64) -> Self {
        Form::At(Part(command.clone()), stage).into()
    }
}

impl Form {
    /// The fuel to print its numbers, where those of the whole program take `numerals`.
    pub(super) fn printing_cost(&self, numerals: u64) -> u64 {
        let of = |rest: &Rest| deeper(|| rest.form().printing_cost(numerals));
        match self {
            Self::At(..) | Self::Until(..) => numerals,
            Self::Then(c, d) => of(c).saturating_add(of(d)),
            Self::Local(_, Local::Number(n), c) => of(c).saturating_add(n.printing_cost()),
            Self::Local(_, Local::Array(array, _), c) => {
                of(c).saturating_add(array_printing_cost(array))
            }
            Self::Catch(_, c, _) | Self::Channel(_, c) | Self::Among(_, c) | Self::Pending(c) => {
                of(c)
            }
            Self::CopyBack(_) => 0,
            Self::Parallel(all) => all.iter().map(of).fold(0, u64::saturating_add),
        }
    }

    /// Adds its commands to a sequence.
    fn append(&self, all: &mut Vec<Command>) {
        if let Self::Then(c, d) = self {
            return deeper(|| [c, d].iter().for_each(|part| part.form().append(all)));
        }
        let command = self.command();
        if let Comm::Sequence(parts) = command.form() {
            all.extend_from_slice(parts)
        } else {
            all.push(command)
        }
    }

    /// The command that the book would have here. A local array shows its elements.
    fn command(&self) -> Command {
        let number = |n: Int| Expression::new(IntExp::Constant(n));
        deeper(|| {
            Command::new(match self {
                Self::At(Part(command), stage) => match command.form() {
                    Comm::Sequence(all) => Comm::Sequence(all[*stage as usize..].to_vec()),
                    _ => return command.clone(),
                },
                Self::Until(Part(command), _) => match command.form() {
                    Comm::Repeat(_, b) => Comm::If(b.clone(), Comm::Skip.into(), command.clone()),
                    _ => return command.clone(),
                },
                Self::Then(c, d) => {
                    let mut all = Vec::new();
                    c.form().append(&mut all);
                    d.form().append(&mut all);
                    Comm::Sequence(all)
                }
                Self::Local(x, Local::Number(n), c) => {
                    Comm::NewVar(x.clone(), number(n.clone()), c.form().command())
                }
                Self::Local(name, Local::Array(array, _), c) => {
                    let elements = format!("{:?}", array.iter().collect::<Vec<_>>());
                    let [a, b] = [array.lower(), array.upper()].map(number);
                    let e = IntExp::Variable(elements.into()).into();
                    Comm::NewArray(name.clone(), a, b, e, c.form().command())
                }
                Self::Catch(label, c, Part(d)) => {
                    Comm::Catch(label.clone(), c.form().command(), d.clone())
                }
                Self::Parallel(all) => {
                    Comm::Parallel(all.iter().map(|c| c.form().command()).collect())
                }
                Self::Channel(h, c) => Comm::Channel(h.clone(), c.form().command()),
                Self::Among(_, c) | Self::Pending(c) => return c.form().command(),
                Self::CopyBack(arrays) => Comm::AssignAll(
                    arrays
                        .iter()
                        .map(|(a, b)| (a.clone(), IntExp::Variable(b.clone()).into()))
                        .collect(),
                ),
            })
        })
    }
}

impl fmt::Display for Form {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.command())
    }
}

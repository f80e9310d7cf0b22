//! Free and assigned variables (Reynolds §1.4 and §2.5), and what a check needs to sample.

use std::collections::BTreeSet;
use std::mem::take;

use super::phrase::{Child, Phrase, Use};
use super::procedure::{Argument, RESULT, Sorted};
use crate::check::input::signature::{Signature, Unread};
use crate::domain::deeper;
use crate::lang::imp::{Arithmetic, Assertion, Comm, Command, Expression, IntExp};
use crate::store::{Name, Range};

type Names = BTreeSet<Name>;

impl Expression {
    /// FV(e): the variables and arrays that occur in the expression.
    pub fn free_variables(&self) -> BTreeSet<Name> {
        Phrase::Int(self).free_variables()
    }
}

impl Assertion {
    /// FV(p): the variables and arrays that occur free in the assertion.
    pub fn free_variables(&self) -> BTreeSet<Name> {
        Phrase::Bool(self).free_variables()
    }
}

impl Command {
    /// FV(c): the variables and arrays that occur free in the command.
    pub fn free_variables(&self) -> BTreeSet<Name> {
        Phrase::Comm(self).free_variables()
    }

    /// FA(c): the free variables and arrays that the command may assign.
    pub fn assigned_variables(&self) -> BTreeSet<Name> {
        Usage::of(Phrase::Comm(self), Arithmetic::new()).assigned
    }

    /// FV(c), each with its sort.
    pub(crate) fn sorted_variables(&self) -> impl Iterator<Item = Sorted> + use<> {
        let Usage { variables, arrays, .. } = Usage::of(Phrase::Comm(self), Arithmetic::new());
        let arrays = arrays.into_iter().map(|x| (x, Use::Array));
        variables.into_iter().map(|x| (x, Use::Number)).chain(arrays)
    }

    /// The free variables whose first values it may read.
    pub(crate) fn read_variables(&self) -> BTreeSet<Name> {
        Usage::of(Phrase::Comm(self), Arithmetic::new()).read
    }
}

impl Phrase<'_> {
    pub(super) fn free_variables(self) -> Names {
        let usage = Usage::of(self, Arithmetic::new());
        union(usage.variables, usage.arrays)
    }
}

/// What the meaning of a phrase depends on.
pub(crate) fn signature(phrase: Phrase, arithmetic: Arithmetic) -> Signature {
    let usage = Usage::of(phrase, arithmetic);
    let mut signature = Signature::new().variables(&usage.variables).arrays(&usage.arrays);
    let fate = |x| if usage.always_set.contains(x) { Unread::Lost } else { Unread::MayRemain };
    signature.unread.extend(usage.variables.difference(&usage.read).map(|x| (x.clone(), fate(x))));
    signature.range = arithmetic.integers.range();
    if let Range::Between(least, most) = &signature.range {
        signature
            .constants
            .extend([least.clone(), most.clone()].into_iter().filter(|n| !n.is_zero()));
    }
    for (part, _) in phrase.walk() {
        match part {
            Phrase::Comm(c) => signature.reads_input |= matches!(c.form(), Comm::Read(_)),
            Phrase::Int(e) => {
                if let IntExp::Constant(n) = e.form() {
                    signature.constants.insert(arithmetic.integers.fit(n.clone()));
                }
            }
            Phrase::Bool(_) => {}
        }
    }
    signature
}

/// How a phrase uses its free names.
#[derive(Default)]
struct Usage {
    variables: Names,
    arrays: Names,
    assigned: Names,
    /// The variables whose first values may be read.
    read: Names,
    /// Variables that are assigned before every normal ending, beside those of `always_set`.
    set: Names,
    /// The variables that are assigned before every ending, an abort too.
    always_set: Names,
    may_abort: bool,
}

fn union(a: Names, b: Names) -> Names {
    let (mut larger, smaller) = if a.len() < b.len() { (b, a) } else { (a, b) };
    larger.extend(smaller);
    larger
}

fn intersection(a: &Names, b: &Names) -> Names {
    if a.is_empty() || b.is_empty() { Names::new() } else { a & b }
}

impl Usage {
    fn of(phrase: Phrase, arithmetic: Arithmetic) -> Self {
        if let Phrase::Comm(c) = phrase
            && let Some(usage) = Self::with_procedures(c, arithmetic)
        {
            return usage;
        }
        // A command assigns its names once it has evaluated its parts.
        let children = phrase.children();
        let parts = children.iter().enumerate().filter_map(|(k, child)| {
            let Child::Part(part) = child else { return None };
            let mut usage = deeper(|| Self::of(*part, arithmetic));
            if let (Child::Binder(x, how), true) = (&children[0], k + 1 == children.len()) {
                usage.bind(x, *how);
            }
            Some(usage)
        });
        let mut all = parts.chain(children.iter().filter_map(|child| match child {
            Child::Name(x, how) => Some(Self::naming(x, *how, phrase)),
            _ => None,
        }));
        let mut next = || all.next().unwrap_or_default();
        let Phrase::Comm(c) = phrase else {
            let may_abort =
                phrase.operator().is_some_and(|operator| arithmetic.may_abort(operator));
            return all.fold(Self { may_abort, ..Self::default() }, Self::or);
        };
        match c.form() {
            Comm::Skip
            | Comm::Sequence(_)
            | Comm::Repeat(..)
            | Comm::Channel(..)
            | Comm::Assign(..)
            | Comm::AssignAll(_)
            | Comm::Update(..)
            | Comm::AssignArray(..)
            | Comm::Read(_)
            | Comm::Write(_)
            | Comm::Annotation(_)
            | Comm::Annotated(..)
            | Comm::NewVar(..)
            | Comm::NewArray(..) => all.fold(Self::default(), Self::then),
            Comm::If(..) => next().then(next().or(next())),
            Comm::While(..) | Comm::For(..) => all.fold(Self::default(), Self::or),
            Comm::Catch(..) => {
                let (c, d) = (next(), next());
                Self { set: Names::new(), ..c }.then(d.or(Self::default()))
            }
            // Any of the parts, in any order, or an abort. That is safe for every construct.
            _ => all.fold(Self { may_abort: true, ..Self::default() }, Self::or),
        }
    }

    /// The usage of declarations or of a call. A call may do whatever the procedures that share the
    /// program's variables do, and that is counted once, before the program.
    fn with_procedures(c: &Command, arithmetic: Arithmetic) -> Option<Self> {
        let of = |phrase| deeper(|| Self::of(phrase, arithmetic));
        let (assigning, unknown) = (Phrase::Comm(c), Self { may_abort: true, ..Self::default() });
        Some(match c.form() {
            Comm::Procedures(procedures, program) => {
                let result = program.returns_value().then(|| RESULT.into());
                let result = result.map(|x| Self::naming(&x, Use::Number, assigning));
                let sharing = procedures.iter().filter(|procedure| procedure.is_shared());
                let anywhere = sharing.map(|procedure| of(Phrase::Comm(&procedure.body)));
                let before = anywhere.chain(result).fold(Self::default(), Self::or);
                // After a `return`, the program ends normally without the rest of its assignments.
                before.then(Self { set: Names::new(), ..of(Phrase::Comm(program)) })
            }
            Comm::Call(call) => {
                let inputs = call.inputs().map(|input| match input {
                    Argument::Number(e) => Self::of(Phrase::Int(&e), arithmetic),
                    Argument::Array(array) => Self { arrays: [array].into(), ..Self::default() },
                });
                let outputs = call.outputs().map(|(x, how)| Self::naming(&x, how, assigning));
                inputs.chain(outputs).fold(unknown, Self::then)
            }
            _ => return None,
        })
    }

    /// A command assigns the name at its root, and an expression reads it.
    fn naming(x: &Name, how: Use, root: Phrase) -> Self {
        let (x, none) = (|| Names::from([x.clone()]), Self::default());
        match (how, root) {
            (Use::Number, Phrase::Comm(_)) => {
                Self { variables: x(), assigned: x(), always_set: x(), ..none }
            }
            (Use::Number, _) => Self { variables: x(), read: x(), ..none },
            (Use::Array, Phrase::Comm(_)) => Self { arrays: x(), assigned: x(), ..none },
            (Use::Array, _) => Self { arrays: x(), ..none },
        }
    }

    /// One or the other.
    fn or(self, other: Self) -> Self {
        let pairs = [
            (&self.set, &other.set),
            (&self.set, &other.always_set),
            (&self.always_set, &other.set),
        ];
        let set = pairs.into_iter().map(|(a, b)| intersection(a, b)).fold(Names::new(), union);
        Self {
            variables: union(self.variables, other.variables),
            arrays: union(self.arrays, other.arrays),
            assigned: union(self.assigned, other.assigned),
            read: union(self.read, other.read),
            set,
            always_set: intersection(&self.always_set, &other.always_set),
            may_abort: self.may_abort || other.may_abort,
        }
    }

    /// One and then the other.
    fn then(mut self, mut next: Self) -> Self {
        for set in [&self.set, &self.always_set] {
            intersection(&next.read, set).iter().for_each(|x| _ = next.read.remove(x));
        }
        let mut set = union(take(&mut self.set), take(&mut next.set));
        let mut always_set = take(&mut self.always_set);
        let later = if self.may_abort { &mut set } else { &mut always_set };
        *later = union(take(later), take(&mut next.always_set));
        Self { set, always_set, ..self.or(next) }
    }

    /// Makes it the usage outside a binder of `x`.
    fn bind(&mut self, x: &Name, how: Use) {
        let Self { variables, arrays, assigned, read, set, always_set, .. } = self;
        let sets: &mut [_] = match how {
            Use::Number => &mut [variables, assigned, read, set, always_set],
            Use::Array => &mut [arrays, assigned],
        };
        sets.iter_mut().for_each(|names| _ = names.remove(x));
    }
}

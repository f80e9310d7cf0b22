//! Free and assigned variables (Reynolds §1.4 and §2.5), and what a check needs to sample.

use std::collections::BTreeSet;

use super::phrase::Phrase;
use crate::check::input::signature::{Signature, Unread};
use crate::lang::imp::semantics::arithmetic::ZeroDivisor;
use crate::lang::imp::{
    Algebra, Arithmetic, Assertion, Bound, Comm, Command, Communication, Connective, Expression,
    ExpressionAlgebra, IntExp, Quantifier,
};
use crate::store::{Int, Name, Operator, Relation};

type Names = BTreeSet<Name>;

impl Expression {
    /// FV(e): the variables and arrays that occur in the expression.
    pub fn free_variables(&self) -> BTreeSet<Name> {
        Usage::of(Phrase::Int(self), Arithmetic::new()).free()
    }
}

impl Assertion {
    /// FV(p): the variables and arrays that occur free in the assertion.
    pub fn free_variables(&self) -> BTreeSet<Name> {
        Usage::of(Phrase::Bool(self), Arithmetic::new()).free()
    }
}

impl Command {
    /// FV(c): the variables and arrays that occur free in the command.
    pub fn free_variables(&self) -> BTreeSet<Name> {
        Usage::of(Phrase::Comm(self), Arithmetic::new()).free()
    }

    /// FA(c): the free variables and arrays that the command may assign.
    pub fn assigned_variables(&self) -> BTreeSet<Name> {
        Usage::of(Phrase::Comm(self), Arithmetic::new()).assigned
    }
}

/// What the meaning of a phrase depends on.
pub(crate) fn signature(phrase: Phrase, arithmetic: Arithmetic) -> Signature {
    let usage = Usage::of(phrase, arithmetic);
    let mut signature = Signature::new().variables(&usage.variables).arrays(&usage.arrays);
    let fate = |x| if usage.always_set.contains(x) { Unread::Lost } else { Unread::MayRemain };
    signature.unread.extend(usage.variables.difference(&usage.read).map(|x| (x.clone(), fate(x))));
    for (part, _) in phrase.walk() {
        match part {
            Phrase::Comm(c) => signature.reads_input |= matches!(c.form(), Comm::Read(_)),
            Phrase::Int(e) => {
                if let IntExp::Constant(n) = e.form() {
                    signature.constants.insert(n.clone());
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
    /// The variables that are assigned before every normal ending.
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

impl Usage {
    fn of(phrase: Phrase, arithmetic: Arithmetic) -> Self {
        let algebra = &mut Uses(arithmetic);
        match phrase {
            Phrase::Int(e) => e.fold(algebra),
            Phrase::Bool(p) => p.fold(algebra),
            Phrase::Comm(c) => {
                c.fold(algebra).unwrap_or_else(|_| unreachable!("every construct has a usage"))
            }
        }
    }

    fn free(self) -> Names {
        union(self.variables, self.arrays)
    }

    fn assigning(x: &Name) -> Self {
        let x = || Names::from([x.clone()]);
        Self { variables: x(), assigned: x(), set: x(), always_set: x(), ..Self::default() }
    }

    fn aborting() -> Self {
        Self { may_abort: true, ..Self::default() }
    }

    /// One or the other.
    fn or(self, other: Self) -> Self {
        Self {
            variables: union(self.variables, other.variables),
            arrays: union(self.arrays, other.arrays),
            assigned: union(self.assigned, other.assigned),
            read: union(self.read, other.read),
            set: &self.set & &other.set,
            always_set: &self.always_set & &other.always_set,
            may_abort: self.may_abort || other.may_abort,
        }
    }

    /// One and then the other.
    fn then(mut self, mut next: Self) -> Self {
        next.read.retain(|x| !self.set.contains(x));
        let set = union(std::mem::take(&mut self.set), std::mem::take(&mut next.set));
        let (early, late) =
            (std::mem::take(&mut self.always_set), std::mem::take(&mut next.always_set));
        let always_set = if self.may_abort { early } else { union(early, late) };
        Self { set, always_set, ..self.or(next) }
    }

    /// The usage outside a binder of the variable `x`.
    fn binding(mut self, x: &Name) -> Self {
        for names in [
            &mut self.variables,
            &mut self.assigned,
            &mut self.read,
            &mut self.set,
            &mut self.always_set,
        ] {
            names.remove(x);
        }
        self
    }

    /// Any of the parts, in any order, or an abort: nothing is sure to be assigned.
    fn any(parts: impl IntoIterator<Item = Self>) -> Option<Self> {
        Some(parts.into_iter().fold(Self::aborting(), Self::or))
    }
}

struct Uses(Arithmetic);

impl ExpressionAlgebra for Uses {
    type Int = Usage;
    type Bool = Usage;

    fn constant(&mut self, _: &Int) -> Usage {
        Usage::default()
    }

    fn variable(&mut self, x: &Name) -> Usage {
        Usage { variables: [x.clone()].into(), read: [x.clone()].into(), ..Usage::default() }
    }

    fn binary(&mut self, operator: Operator, e: Usage, f: Usage) -> Usage {
        let divides = matches!(operator, Operator::Divide | Operator::Remainder);
        let may_abort = divides && self.0.zero_divisor == ZeroDivisor::Aborts;
        e.or(f).or(Usage { may_abort, ..Usage::default() })
    }

    fn element(&mut self, array: &Name, index: Usage) -> Usage {
        index.or(self.bound(Bound::Lower, array))
    }

    fn bound(&mut self, _: Bound, array: &Name) -> Usage {
        Usage { arrays: [array.clone()].into(), ..Usage::default() }
    }

    fn truth(&mut self, _: bool) -> Usage {
        Usage::default()
    }

    fn compare(&mut self, _: Relation, e: Usage, f: Usage) -> Usage {
        e.or(f)
    }

    fn not(&mut self, p: Usage) -> Usage {
        p
    }

    fn connect(&mut self, _: Connective, p: Usage, q: Usage) -> Usage {
        p.or(q)
    }

    fn quantify(&mut self, _: Quantifier, i: &Name, [a, b]: [Usage; 2], p: Usage) -> Usage {
        a.or(b).or(p.binding(i))
    }
}

impl Algebra for Uses {
    type Comm = Usage;

    fn skip(&mut self) -> Usage {
        Usage::default()
    }

    fn assign(&mut self, x: &Name, e: Usage) -> Usage {
        e.then(Usage::assigning(x))
    }

    fn assign_all(&mut self, assignments: Vec<(&Name, Usage)>) -> Usage {
        let (names, values): (Vec<_>, Vec<_>) = assignments.into_iter().unzip();
        self.sequence(values.into_iter().chain(names.into_iter().map(Usage::assigning)).collect())
    }

    fn update(&mut self, array: &Name, index: Usage, e: Usage) -> Usage {
        self.element(array, index)
            .or(e)
            .or(Usage { assigned: [array.clone()].into(), ..Usage::default() })
    }

    fn sequence(&mut self, commands: Vec<Usage>) -> Usage {
        commands.into_iter().fold(Usage::default(), Usage::then)
    }

    fn conditional(&mut self, b: Usage, c: Usage, d: Usage) -> Usage {
        b.then(c.or(d))
    }

    fn while_do(&mut self, b: Usage, c: Usage) -> Usage {
        b.or(c)
    }

    fn repeat_until(&mut self, c: Usage, b: Usage) -> Usage {
        c.then(b)
    }

    fn newvar(&mut self, x: &Name, e: Usage, c: Usage) -> Usage {
        e.then(c.binding(x))
    }

    fn newarray(&mut self, array: &Name, [a, b]: [Usage; 2], e: Usage, mut c: Usage) -> Usage {
        c.arrays.remove(array);
        c.assigned.remove(array);
        a.or(b).or(e).then(c)
    }

    fn fail(&mut self, _: Option<&Name>) -> Usage {
        Usage::aborting()
    }

    fn catch(&mut self, _: Option<&Name>, c: Usage, d: Usage) -> Usage {
        Usage { set: c.always_set.clone(), ..c }.then(d.or(Usage::default()))
    }

    fn write(&mut self, e: Usage) -> Option<Usage> {
        Some(e)
    }

    fn read(&mut self, x: &Name) -> Option<Usage> {
        Some(Usage::assigning(x))
    }

    fn alternative(&mut self, guarded: Vec<(Usage, Usage)>) -> Option<Usage> {
        Usage::any(guarded.into_iter().map(|(b, c)| b.or(c)))
    }

    fn repetition(&mut self, guarded: Vec<(Usage, Usage)>) -> Option<Usage> {
        self.alternative(guarded)
    }

    fn parallel(&mut self, processes: Vec<Usage>) -> Option<Usage> {
        Usage::any(processes)
    }

    fn await_then(&mut self, b: Usage, c: Usage) -> Option<Usage> {
        Usage::any([b, c])
    }

    fn channel(&mut self, _: &Name, c: Usage) -> Option<Usage> {
        Some(c)
    }

    fn select(&mut self, guarded: Vec<(Communication<Usage>, Usage)>) -> Option<Usage> {
        Usage::any(guarded.into_iter().map(|(communication, c)| match communication {
            Communication::Send(_, e) => e.then(c),
            Communication::Receive(_, x) => Usage::assigning(&x).then(c),
        }))
    }
}

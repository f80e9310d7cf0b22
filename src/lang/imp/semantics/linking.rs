//! Procedures in the form that every semantics takes: without `return`, and with static scope.
//!
//! A call gives each of the procedure's own variables a new value and restores the old one at the
//! end, as `newvar` does. That alone would be dynamic scope. It is static once no such variable, and
//! no declared one, has the name of a variable that some procedure shares with the program.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxHashSet;

use super::returns::Returns;
use crate::domain::deeper;
use crate::lang::imp::syntax::procedure::{RESULT, Sorted, check_calls};
use crate::lang::imp::syntax::{Child, Phrase, PhraseMut, Use};
use crate::lang::imp::{Comm, Command, Procedure};
use crate::store::{Name, Operator};
use crate::syntax::Parsed;

/// A program and its procedures.
pub struct Linked {
    pub(crate) routines: IndexMap<Name, Routine>,
    pub(crate) program: Command,
    /// The variables and arrays that procedures share with the program.
    pub(crate) shared: BTreeSet<Name>,
    /// The height of the tallest body, the program's too.
    pub(crate) height: usize,
    pub(super) names: Names,
    /// A name that no body has.
    pub(super) spare: Name,
    /// Whether it has `∥`, whether a procedure could abort, and whether one reads or writes.
    pub(super) is_parallel: bool,
    pub(super) may_abort: bool,
    pub(super) has_events: bool,
}

/// A procedure that is ready to be called.
pub(crate) struct Routine {
    /// Its own variables: the parameters, the results, the value if it returns one, and the others.
    pub locals: Vec<Sorted>,
    pub body: Command,
    /// Those that it may assign.
    pub assigned: BTreeSet<Name>,
    /// The nodes of the body, and its height.
    pub size: u64,
    pub height: usize,
    /// The most commands around one of its calls, where a sequence counts as none and a loop as several.
    pub nesting: u64,
}

/// The names that are taken, labels too.
pub(super) struct Names(FxHashSet<Name>);

impl Names {
    /// The first of x′, x_2, x_3, … that is not taken, and that `fits`.
    pub fn unlike(&self, x: &Name, fits: impl Fn(&Name) -> bool) -> Name {
        let (mut name, mut count) = (Name::from(format!("{x}'")), 1);
        while self.0.contains(&name) || !fits(&name) {
            count += 1;
            name = format!("{x}_{count}").into();
        }
        name
    }

    /// Takes `x`, or a name like it.
    fn take(&mut self, x: impl Into<Name>) -> Name {
        let x = x.into();
        let name = if self.0.contains(&x) { self.unlike(&x, |_| true) } else { x };
        self.0.insert(name.clone());
        name
    }
}

impl Linked {
    pub(crate) fn new(procedures: &[Procedure], program: &Command) -> Parsed<Arc<Self>> {
        let bodies = || procedures.iter().map(|procedure| &procedure.body).chain([program]);
        bodies().try_for_each(|body| Phrase::Comm(body).height().map(drop))?;
        check_calls(procedures, program)?;
        let formals = procedures.iter().flat_map(Procedure::formals).map(|(x, _)| x.clone());
        let mut names = Names(formals.chain(procedures.iter().map(|p| p.name.clone())).collect());
        for (phrase, _) in bodies().flat_map(|body| Phrase::Comm(body).walk()) {
            names.0.extend(phrase.names().map(|(x, _)| x.clone()));
            if let Phrase::Comm(c) = phrase
                && let Comm::Fail(label) | Comm::Catch(label, ..) = c.form()
            {
                names.0.extend(label.clone());
            }
        }
        let is_parallel =
            bodies().flat_map(Command::commands).any(|c| matches!(c.form(), Comm::Parallel(_)));
        let sharing = procedures.iter().filter(|procedure| procedure.is_shared());
        let shared: BTreeSet<_> = sharing.flat_map(|p| p.body.free_variables()).collect();
        let result = Name::from(RESULT);
        names.0.insert(result.clone());
        let (value, label, flag) = (names.take("value"), names.take("return"), names.take("left"));
        let mut apart: BTreeMap<_, _> = shared.iter().map(|x| (x.clone(), names.take(x))).collect();
        let mut routines = IndexMap::new();
        for procedure in procedures {
            let returns = Returns { value: &value, label: &label, flag: &flag };
            routines.insert(procedure.name.clone(), Routine::new(procedure, &apart, returns)?);
        }
        let mut program = program.clone();
        if program.returns_value() {
            apart.entry(result.clone()).or_insert_with(|| names.take(RESULT));
        }
        bind_apart(PhraseMut::Comm(&mut program), &apart, &mut BTreeSet::new());
        let program = Returns { value: &result, label: &label, flag: &flag }.remove(program);
        let tallest = routines.values().map(|routine: &Routine| routine.height).max();
        let height = Phrase::Comm(&program).height()?.max(tallest.unwrap_or(0));
        let (spare, mut parts) =
            (names.take("index"), procedures.iter().map(|p| Phrase::Comm(&p.body)));
        let may_abort = parts.any(|body| body.walk().any(|(phrase, _)| may_abort(phrase)));
        let has_events = procedures.iter().any(|procedure| procedure.body.first_event().is_some());
        Ok(Arc::new(Self {
            has_events,
            routines,
            program,
            shared,
            height,
            names,
            spare,
            is_parallel,
            may_abort,
        }))
    }

    /// The body of the procedure with this number, and after the last, the program.
    pub(super) fn body(&self, number: usize) -> &Command {
        self.routines.get_index(number).map_or(&self.program, |(_, routine)| &routine.body)
    }

    /// The bodies of the procedures, and then the program.
    pub(crate) fn bodies(&self) -> impl Iterator<Item = &Command> {
        self.routines.values().map(|routine| &routine.body).chain([&self.program])
    }
}

impl Routine {
    fn new(procedure: &Procedure, apart: &BTreeMap<Name, Name>, returns: Returns) -> Parsed<Self> {
        let (mut body, mut locals) = (procedure.body.clone(), IndexSet::new());
        if procedure.is_shared() {
            bind_apart(PhraseMut::Comm(&mut body), apart, &mut BTreeSet::new());
        } else {
            rename_all(PhraseMut::Comm(&mut body), apart);
            let own = |(x, how): &Sorted| (apart.get(x).unwrap_or(x).clone(), *how);
            locals.extend(procedure.formals().map(own));
            locals.extend(body.returns_value().then(|| (returns.value.clone(), Use::Number)));
            locals.extend(body.sorted_variables());
            body = returns.remove(body);
        }
        let (size, height) = (body.size() as u64, Phrase::Comm(&body).height()?);
        let (locals, assigned) = (Vec::from_iter(locals), body.assigned_variables());
        Ok(Self { locals, assigned, size, height, nesting: nesting(&body).unwrap_or(0), body })
    }
}

fn nesting(c: &Command) -> Option<u64> {
    let inner = Phrase::Comm(c).parts().filter_map(|part| match part {
        Phrase::Comm(c) => deeper(|| nesting(c)),
        _ => None,
    });
    match c.form() {
        Comm::Call(_) => Some(0),
        Comm::Sequence(_) => inner.max(),
        Comm::While(..) | Comm::Repeat(..) => Some(inner.max()? + 2),
        Comm::For(..) => Some(inner.max()? + 4),
        _ => Some(inner.max()? + 1),
    }
}

/// Whether the root of a phrase can abort, under some rules of arithmetic.
fn may_abort(phrase: Phrase) -> bool {
    use Comm::{Alternative, Assert, Assume, Fail};
    match phrase {
        Phrase::Comm(c) => matches!(c.form(), Fail(_) | Assert(_) | Assume(_) | Alternative(_)),
        _ => matches!(phrase.operator(), Some(Operator::Divide | Operator::Remainder)),
    }
}

/// Gives every occurrence of some names, free or bound, a name that the phrase does not have.
pub(super) fn rename_all(phrase: PhraseMut, new: &BTreeMap<Name, Name>) {
    for child in phrase.children() {
        match child {
            Child::Part(part) => deeper(|| rename_all(part, new)),
            Child::Name(x, _) | Child::Binder(x, _) => *x = new.get(x).unwrap_or(x).clone(),
        }
    }
}

/// The same for the bound occurrences alone. `bound` has the names whose scope the phrase is in.
fn bind_apart(phrase: PhraseMut, new: &BTreeMap<Name, Name>, bound: &mut BTreeSet<Name>) {
    let mut children = phrase.children().into_iter();
    while let Some(child) = children.next() {
        match child {
            Child::Part(part) => deeper(|| bind_apart(part, new, bound)),
            Child::Name(x, _) if bound.contains(x) => *x = new[x].clone(),
            Child::Binder(x, _) if new.contains_key(x) => {
                let (old, is_outermost) = (x.clone(), bound.insert(x.clone()));
                if let Some(Child::Part(scope)) = children.next_back() {
                    deeper(|| bind_apart(scope, new, bound));
                }
                if is_outermost {
                    bound.remove(&old);
                }
                *x = new[&old].clone();
            }
            _ => {}
        }
    }
}

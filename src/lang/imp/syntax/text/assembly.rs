//! From a text as it is read to a program and its procedures: which body is the program, which
//! variables are whose, and which of them are arrays.

use std::collections::{BTreeMap, BTreeSet};
use std::mem::take;

use rustc_hash::{FxHashMap, FxHashSet};

use super::hoisting::{Deferred, Hoister};
use super::parser::{Parser, ambiguous};
use crate::domain::deeper;
use crate::lang::imp::build::{assign, newvar, seq, sequence, skip, var};
use crate::lang::imp::semantics::inlining::new_empty_array;
use crate::lang::imp::syntax::procedure::{
    Argument, RESULT, Sorted, check_calls, misplaced_declaration,
};
use crate::lang::imp::syntax::{Phrase, PhraseMut, Use};
use crate::lang::imp::{Comm, Command, IntExp, Procedure};
use crate::store::Name;
use crate::syntax::{Parsed, Span, SyntaxError, Warning, closest};

/// The most warnings about the variables of procedures.
const MOST_WARNINGS: usize = 20;

/// A call in an expression becomes several commands.
const MOST_CALLS: usize = 100_000;

/// A procedure, with its text and the variables that are declared in it.
struct Declared {
    procedure: Procedure,
    span: Span,
    variables: BTreeSet<Name>,
}

impl Parser<'_> {
    /// The program of a text that may declare procedures or `return`.
    pub fn assemble(&mut self, text: Command) -> Parsed<Command> {
        if self.source.procedures.is_empty() && !self.has_return {
            return Ok(text);
        }
        if self.deferred.len() > MOST_CALLS {
            let rule = "the program is too large: it has more than 100,000 calls in expressions";
            return Err(SyntaxError::invalid(text.span(), rule));
        }
        Phrase::Comm(&text).height()?;
        let (mut all, whole) = (Vec::new(), text.span());
        let rest = lift(text, &mut all);
        let bodies = || all.iter().map(|one: &Declared| &one.procedure.body).chain(&rest);
        if let Some(inner) =
            bodies().flat_map(Command::commands).find(|c| matches!(c.form(), Comm::Procedures(..)))
        {
            return Err(misplaced_declaration(inner.span()));
        }
        let mut globals = BTreeMap::new();
        for (x, place) in &self.declarations {
            match owner(&all, *place) {
                Some(k) => _ = all[k].variables.insert(x.clone()),
                None => _ = globals.entry(x.clone()).or_insert(*place),
            }
        }
        let valued: FxHashSet<_> = self
            .deferred
            .iter()
            .filter_map(|part| match part {
                Deferred::Call(call) => Some(call.procedure.clone()),
                Deferred::Truth(_) => None,
            })
            .collect();
        let mut called = valued.clone();
        let bodies = all.iter().map(|one| &one.procedure.body).chain(&rest);
        called.extend(bodies.flat_map(Command::calls).map(|(call, _)| call.procedure.clone()));
        let entry = self.entry(&all, rest.as_ref());
        self.check_conditions(|place| owner(&all, place).is_some_and(|k| Some(k) != entry))?;
        for (k, Declared { procedure, .. }) in all.iter_mut().enumerate() {
            if valued.contains(&procedure.name) || Some(k) == entry {
                return_as_in_pascal(
                    procedure,
                    Some(k) == entry && !valued.contains(&procedure.name),
                );
            }
        }
        let mut program = rest.unwrap_or_else(skip);
        let sharing = all.iter().filter(|one| one.procedure.is_shared());
        let changed = sharing.flat_map(|one| {
            let assigned = one.procedure.body.assigned_variables();
            one.procedure.body.sorted_variables().filter(move |(x, _)| assigned.contains(x))
        });
        let mut hoister = Hoister::new(self, changed.collect());
        all.iter_mut().try_for_each(|one| hoister.body(&mut one.procedure.body))?;
        hoister.body(&mut program)?;
        self.conditions()
            .try_for_each(|p| hoister.body(&mut Comm::Annotation(p.clone()).into()))?;
        find_arrays(&mut all, &mut program, entry);
        if let Some(k) = entry {
            let start = (*program.form() != Comm::Skip).then_some(program);
            program = sequence(start.into_iter().chain(as_program(&all[k], &globals)));
            if !called.contains(&all[k].procedure.name) {
                all.remove(k);
            }
        } else if let Some(main) =
            all.iter().find(|one| one.procedure.name.as_str() == "main" && !called.contains("main"))
        {
            self.warnings.push(Warning::new(
                main.span,
                "`main` is never called, since the text has commands of its own",
            ));
        }
        self.check_variables(&all, &program, &globals)?;
        let procedures = Vec::from_iter(all.into_iter().map(Declared::with_its_variables));
        if procedures.is_empty()
            && !program.commands().any(|c| matches!(c.form(), Comm::Return(_) | Comm::Call(_)))
        {
            return Ok(program);
        }
        check_calls(&procedures, &program)?;
        Ok(Command::new(Comm::Procedures(procedures, program)).at(whole))
    }

    /// The procedure whose body is the program, in a text of declarations alone: `main`, after the
    /// first values of any variables, or else the last.
    fn entry(&self, all: &[Declared], rest: Option<&Command>) -> Option<usize> {
        let main = all.iter().position(|one| one.procedure.name.as_str() == "main");
        let Some(rest) = rest else { return main.or(all.len().checked_sub(1)) };
        let starts: FxHashSet<_> =
            self.declarations.iter().map(|(_, place)| place.range().start).collect();
        let declares =
            |c: &Command| c.span().is_some_and(|span| starts.contains(&span.range().start));
        let steps = if let Comm::Sequence(steps) = rest.form() {
            steps
        } else {
            std::slice::from_ref(rest)
        };
        let calls_main = |part: &Deferred| matches!(part, Deferred::Call(call) if call.procedure.as_str() == "main");
        main.filter(|_| steps.iter().all(declares) && !self.deferred.iter().any(calls_main))
    }

    /// Refuses a variable that could be global or local, and warns of one that is always 0.
    fn check_variables(
        &mut self,
        all: &[Declared],
        program: &Command,
        globals: &BTreeMap<Name, Span>,
    ) -> Parsed<()> {
        let names = Vec::from_iter(all.iter().map(|one| one.procedure.name.as_str()));
        let sharing =
            all.iter().map(|one| &one.procedure).filter(|procedure| procedure.is_shared());
        let outer = Vec::from_iter(sharing.map(|procedure| &procedure.body).chain([program]));
        let assigned: BTreeSet<_> =
            outer.iter().flat_map(|body| body.assigned_variables()).collect();
        for body in outer {
            body.sorted_variables()
                .filter(|(x, _)| !assigned.contains(x))
                .try_for_each(|x| self.refuse_closure(body, &x))?;
        }
        let mut room = MOST_WARNINGS;
        for Declared { procedure, variables, .. } in
            all.iter().filter(|one| !one.procedure.is_shared())
        {
            let Procedure { name, body, .. } = procedure;
            let formals: FxHashSet<_> = procedure.formals().map(|(x, _)| x).collect();
            let set = body.assigned_variables();
            let made: FxHashSet<_> = body
                .commands()
                .filter_map(|c| match c.form() {
                    Comm::AssignArray(array, _) => Some(array),
                    _ => None,
                })
                .chain(body.calls().flat_map(|(call, _)| &call.results).map(|(x, _)| x))
                .collect();
            for sorted @ (x, how) in
                &Vec::from_iter(body.sorted_variables().filter(|(x, _)| !formals.contains(x)))
            {
                if let (Some(global), false) = (globals.get(x), variables.contains(x)) {
                    let (first, second) = (
                        format!("the `{x}` that is declared at {global}"),
                        format!("one of `{name}`'s own"),
                    );
                    return Err(ambiguous(place(body, x).unwrap_or(*global), first, second).help(
                        "a procedure with parameters or `return` has only its own variables: pass it, or declare it there",
                    ));
                } else if !set.contains(x) {
                    self.refuse_closure(body, sorted)?;
                }
                let is_given = if *how == Use::Array {
                    made.contains(x)
                } else {
                    set.contains(x) || variables.contains(x)
                };
                if is_given || room == 0 {
                    continue;
                }
                room -= 1;
                let start = if *how == Use::Array { "an empty array" } else { "0" };
                let advice = match closest(x.as_str(), &names).filter(|_| *how == Use::Array) {
                    _ if assigned.contains(x) => ": to use the program's, pass it".into(),
                    Some(close) => format!(": did you mean `{close}`?"),
                    None => String::new(),
                };
                let doubt =
                    format!("`{x}` is local to `{name}`, where it is always {start}{advice}");
                self.warnings.extend(place(body, x).map(|span| Warning::new(span, doubt)));
            }
        }
        Ok(())
    }

    /// Refuses a variable that nothing assigns, if it is the name of a procedure.
    fn refuse_closure(&self, body: &Command, (x, how): &Sorted) -> Parsed<()> {
        if *how == Use::Array || !self.source.procedures.contains(x) {
            return Ok(());
        }
        let rule =
            format!("`{x}` is a procedure, and not a value: closures are not in the language");
        Err(SyntaxError::invalid(place(body, x), rule).help(format!("to call it, write `{x}(…)`")))
    }
}

impl Declared {
    /// A procedure on the program's variables, with those that it declares made local.
    fn with_its_variables(self) -> Procedure {
        let Self { mut procedure, variables, .. } = self;
        if procedure.is_shared() {
            for (x, how) in procedure.body.sorted_variables().filter(|(x, _)| variables.contains(x))
            {
                let body = procedure.body;
                procedure.body =
                    if how == Use::Array { new_empty_array(x, body) } else { newvar(x, 0, body) };
            }
        }
        procedure
    }
}

/// Takes the declarations out of the lists at the top of a text, and gives what is left.
fn lift(mut c: Command, all: &mut Vec<Declared>) -> Option<Command> {
    let span = c.span();
    match c.form_mut() {
        Comm::Procedures(procedures, _) => {
            let variables = BTreeSet::new();
            all.extend(procedures.pop().zip(span).map(|(procedure, span)| Declared {
                procedure,
                span,
                variables,
            }));
            return None;
        }
        Comm::Sequence(list) | Comm::Parallel(list) => {
            *list = take(list).into_iter().filter_map(|c| deeper(|| lift(c, all))).collect();
            if list.len() < 2 {
                return list.pop();
            }
        }
        _ => {}
    }
    Some(c)
}

/// The procedure whose text has this place.
fn owner(all: &[Declared], place: Span) -> Option<usize> {
    let start = place.range().start;
    let k = all.partition_point(|one| one.span.range().start <= start).checked_sub(1)?;
    all[k].span.range().contains(&start).then_some(k)
}

/// Where a body first has a name.
fn place(body: &Command, x: &Name) -> Option<Span> {
    let mut parts = Phrase::Comm(body).walk().map(|(part, _)| part);
    parts.find(|part| part.span().is_some() && part.names().any(|(y, _)| x == y))?.span()
}

/// A function without `return` gives what it assigns to its own name, or else to `result`.
fn return_as_in_pascal(procedure: &mut Procedure, is_program: bool) {
    if procedure.body.commands().any(|c| matches!(c.form(), Comm::Return(_))) {
        return;
    }
    let (assigned, result) = (procedure.body.assigned_variables(), Name::from(RESULT));
    let mut names = [&procedure.name].into_iter().chain((!is_program).then_some(&result));
    if let Some(x) = names.find(|x| assigned.contains(*x)) {
        procedure.body = seq(procedure.body.clone(), Comm::Return(Some(var(x))).into());
    }
}

/// The body as a program. The variables of its own that it counts on to be 0 are set so.
fn as_program(entry: &Declared, globals: &BTreeMap<Name, Span>) -> impl Iterator<Item = Command> {
    let Declared { procedure, .. } = entry;
    let mut locals = &procedure.body.read_variables() & &procedure.body.assigned_variables();
    procedure.formals().for_each(|(x, _)| _ = locals.remove(x));
    let has_own = !procedure.is_shared();
    locals.retain(|x| has_own && !globals.contains_key(x));
    locals.into_iter().map(|x| assign(x, 0)).chain([procedure.body.clone()])
}

/// Marks as arrays the parameters and arguments that are used so, or that are passed for one another.
fn find_arrays(all: &mut [Declared], program: &mut Command, entry: Option<usize>) {
    // A name, and the procedure whose own it is.
    type Scoped = (Option<usize>, Name);
    let numbers: FxHashMap<_, _> =
        all.iter().enumerate().map(|(k, one)| (one.procedure.name.clone(), k)).collect();
    let has_own = |(k, one): (usize, &Declared)| {
        (!one.procedure.is_shared() && Some(k) != entry).then_some(k)
    };
    let scopes = Vec::from_iter(all.iter().enumerate().map(has_own).chain([None]));
    let (mut links, mut pending) = (FxHashMap::<Scoped, Vec<Scoped>>::default(), Vec::new());
    for (one, &scope) in all.iter().zip(&scopes) {
        let arrays = one.procedure.formals().filter(|(_, how)| *how == Use::Array);
        pending.extend(arrays.map(|(x, _)| (scope, x.clone())));
    }
    for (body, &scope) in all.iter().map(|one| &one.procedure.body).chain([&*program]).zip(&scopes)
    {
        let names = Phrase::Comm(body).walk().flat_map(|(part, _)| part.names());
        pending
            .extend(names.filter(|(_, how)| *how == Use::Array).map(|(x, _)| (scope, x.clone())));
        for (call, _) in body.calls() {
            let Some(&k) = numbers.get(&call.procedure) else { continue };
            for (input, (formal, _)) in call.inputs().zip(all[k].procedure.formals()) {
                let Some(x) = bare(&input) else { continue };
                let (actual, formal) = ((scope, x.clone()), (scopes[k], formal.clone()));
                links.entry(actual.clone()).or_default().push(formal.clone());
                links.entry(formal).or_default().push(actual);
            }
        }
    }
    let mut arrays = FxHashSet::default();
    while let Some(array) = pending.pop() {
        pending.extend(links.remove(&array).unwrap_or_default());
        arrays.insert(array);
    }
    let is_array = |scope, x: &Name| arrays.contains(&(scope, x.clone()));
    for (Declared { procedure, .. }, &scope) in all.iter_mut().zip(&scopes) {
        let formals = procedure.parameters.iter_mut().chain(&mut procedure.results);
        formals.filter(|(x, _)| is_array(scope, x)).for_each(|(_, how)| *how = Use::Array);
        pass_arrays(&mut procedure.body, &|x| is_array(scope, x));
    }
    pass_arrays(program, &|x| is_array(None, x));
}

/// The name that an argument is, if it is no more.
fn bare(argument: &Argument) -> Option<&Name> {
    match argument {
        Argument::Number(e) => {
            if let IntExp::Variable(x) = e.form() {
                Some(x)
            } else {
                None
            }
        }
        Argument::Array(array) => Some(array),
    }
}

fn pass_arrays(c: &mut Command, is_array: &dyn Fn(&Name) -> bool) {
    if let Comm::Call(call) = c.form_mut() {
        for argument in &mut call.arguments {
            if let Some(x) = bare(argument).filter(|x| is_array(x)) {
                *argument = Argument::Array(x.clone());
            }
        }
        call.results.iter_mut().filter(|(x, _)| is_array(x)).for_each(|(_, how)| *how = Use::Array);
    }
    for part in PhraseMut::Comm(c).parts() {
        if let PhraseMut::Comm(c) = part {
            deeper(|| pass_arrays(c, is_array));
        }
    }
}

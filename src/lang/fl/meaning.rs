//! The meaning of a program: the kernel's meaning of its desugaring.

use super::desugar::{Author, Desugared, Desugarer};
use super::library::{hides_formal, standard};
use super::{Dialect, Program};
use crate::check::Meaning;
use crate::lang::kernel::{
    Denoted, Form, Input, Kind, Language, OperatorCheck, Options, Outcome, Passing,
};
use crate::store::Name;
use crate::syntax::{Problem, SyntaxError};

/// The meaning of a program, under the passing mechanism of its dialect and static scope.
///
/// # Errors
/// If it is nested too deeply, names an unknown primitive, or has a form that its dialect has not.
pub fn meaning(program: &Program) -> Result<Meaning<Input, Outcome>, SyntaxError> {
    meaning_with(program, &Options::new())
}

/// The meaning of a program under other options.
///
/// # Errors
/// As [`meaning`]; and HOOPLA has no meaning under dynamic scope, by denotation, or with added
/// primitives.
pub fn meaning_with(
    program: &Program,
    options: &Options,
) -> Result<Meaning<Input, Outcome>, SyntaxError> {
    denote(program, options).map(|denoted| denoted.meaning())
}

program!(Program: Input => Outcome, by meaning);

pub(crate) fn denote(program: &Program, options: &Options) -> Result<Denoted, SyntaxError> {
    let language = language(program.dialect);
    let passing = options.passing_in(&language);
    let mut desugarer = Desugarer::new(program.dialect, Author::User, passing, options);
    desugarer.has_library = program.has_library;
    let is_late = desugarer.is_late();
    let mut body = desugarer.body(program, &[])?;

    // A standard identifier that may come to mean something else is an ordinary variable.
    let may_change = |name: &Name| {
        desugarer.assigned.contains(name) || (is_late && desugarer.binders.contains(name))
    };
    let changing: Vec<_> =
        desugarer.replaced.keys().filter(|name| may_change(name)).cloned().collect();
    if !changing.is_empty() {
        let first_values = changing.iter().filter_map(|name| {
            let span = desugarer.replaced[name];
            let value = desugarer.expansion(standard(name.as_str(), program.dialect)?, span);
            Some(value.map(|value| (name.clone(), value)))
        });
        let first_values = first_values.collect::<Desugared<_>>()?;
        body = Form::LetValue(first_values, desugarer.body(program, &changing)?).into();
    }

    if program.dialect == Dialect::Hoopla {
        let refused = [
            (is_late, "HOOPLA under dynamic scope or by denotation"),
            (!options.primitives.is_empty(), "HOOPLA with added primitives"),
            (!program.formals.is_empty(), "a HOOPLA program with parameters"),
        ];
        if let Some((_, construct)) = refused.into_iter().find(|(holds, _)| *holds) {
            return Err(SyntaxError::new(None, Problem::Unsupported { construct }));
        }
        body = desugarer.among_objects(body)?;
    }
    Denoted::new(Some(&program.formals), &body, &language, options)
}

impl Desugarer<'_> {
    /// (fl (I*) E (define Iᵢ Eᵢ)*) = (flk (I*) (let (the library) (letrec ((Iᵢ Eᵢ)*) E)))
    ///
    /// So the library hides a formal, and a definition hides the library.
    fn body(&mut self, program: &Program, variables: &[Name]) -> Desugared {
        let is_seen = |formal: &&Name| !hides_formal(formal.as_str(), program.dialect);
        self.under(program.formals.iter().filter(is_seen).chain(variables), |d| {
            match &program.definitions[..] {
                [] => d.term(&program.body),
                definitions => d.letrec(definitions, |d| d.term(&program.body)),
            }
        })
    }
}

fn language(dialect: Dialect) -> Language {
    use Kind::*;
    let pure = Language {
        passing: Passing::Name,
        operator_check: OperatorCheck::BeforeOperand,
        type_error: None,
        noun: |kind| match kind {
            Tuple => "a pair",
            Continuation => "a control point",
            _ => kind.noun(),
        },
        kinds: &[Unit, Boolean, Integer, Symbol, Tuple, Record, Procedure],
        resumes: true,
    };
    match dialect {
        Dialect::Fl => pure,
        Dialect::FlBang | Dialect::Flavar => Language {
            passing: Passing::Value,
            kinds: &[Unit, Boolean, Integer, Symbol, Tuple, Record, Procedure, Cell, Continuation],
            ..pure
        },
        Dialect::Hoopla => Language {
            passing: Passing::Value,
            noun: |kind| match kind {
                Record => "an object",
                Procedure => "a method that wants more arguments",
                _ => kind.noun(),
            },
            kinds: &[Boolean, Integer, Symbol, Procedure],
            ..pure
        },
    }
}

//! The names that a program uses and nothing binds. Each is an error where it is reached, and all
//! errors are alike, so two programs with the same slip would agree without a word.

use indexmap::IndexMap;
use rustc_hash::FxHashMap;

use super::options::Rules;
use super::{Form, Operation, Stop, Term};
use crate::domain::deeper;
use crate::store::Name;
use crate::syntax::{Span, Warning};

#[derive(Default)]
struct Search<'a> {
    /// For each name that the program binds, how many of its binders are around the term.
    binders: FxHashMap<&'a Name, usize>,
    /// The first free use of each name.
    free: IndexMap<&'a Name, Span>,
}

pub(super) fn warnings(program: &Term, rules: Rules) -> Vec<Warning> {
    const MOST: usize = 5;
    let mut search = Search::default();
    search.visit(program);
    // Where names are found late, any binder in the program may be the one.
    let is_unbound = |name: &Name| !(rules.is_late() && search.binders.contains_key(name));
    let mut free = Vec::from_iter(search.free.iter().filter(|(name, _)| is_unbound(name)));
    free.sort_unstable_by_key(|&(name, span)| (span, name));
    free.into_iter().take(MOST).map(|(name, &span)| Warning::unbound(span, name)).collect()
}

impl<'a> Search<'a> {
    fn visit(&mut self, term: &'a Term) {
        let names = |named: &'a [(Name, Term)]| named.iter().map(|(name, _)| name).collect();
        deeper(|| match term.form() {
            Form::Lambda(x, body)
            | Form::Refun(x, body)
            | Form::Function(_, x, body)
            | Form::Label(x, body) => {
                self.under(vec![x], [body]);
            }
            Form::Let(named, body) | Form::LetValue(named, body) => {
                named.iter().for_each(|(_, definition)| self.visit(definition));
                self.under(names(named), [body]);
            }
            Form::Letrec(named, _) => self.under(names(named), term.form().parts()),
            Form::Case(subject, branches) => {
                self.visit(subject);
                branches.iter().for_each(|(x, body)| self.under(vec![x], [body]));
            }
            form => {
                let used = match form {
                    Form::Variable(x) | Form::Assign(x, _) => Some(x),
                    // A name of another dialect has an error of its own.
                    Form::Primitive(p, _)
                        if matches!(p.operation, Operation::Fail(Stop::Error(_))) =>
                    {
                        Some(&p.name)
                    }
                    _ => None,
                };
                let used = used.filter(|x| self.binders.get(x).is_none_or(|&around| around == 0));
                if let Some((x, span)) = used.zip(term.span()) {
                    self.free.entry(x).or_insert(span);
                }
                form.parts().into_iter().for_each(|part| self.visit(part));
            }
        });
    }

    fn under(&mut self, names: Vec<&'a Name>, terms: impl IntoIterator<Item = &'a Term>) {
        names.iter().for_each(|name| *self.binders.entry(name).or_default() += 1);
        terms.into_iter().for_each(|term| self.visit(term));
        names.iter().for_each(|name| *self.binders.entry(name).or_default() -= 1);
    }
}

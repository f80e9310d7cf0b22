//! Records and their sugar (Turbak and Gifford §7.2.3).

use std::sync::Arc;

use super::Exp;
use super::desugar::{Author, Desugared, Desugarer};
use crate::lang::kernel::{Fault, Form, Kind, Operation, Term, hidden};
use crate::store::Name;
use crate::syntax::Span;

impl Desugarer<'_> {
    /// The library's own fields start with `%`, and go on with what they hold, as in `%an/integer`.
    fn field(&self, name: &Name) -> Name {
        name.as_str().strip_prefix('%').map_or_else(|| name.clone(), |_| self.name(name))
    }

    /// 𝒟⟦e⟧, for a form that makes or takes apart a record.
    pub fn record(&mut self, form: &Exp, span: Option<Span>) -> Desugared {
        let word = form.keyword().unwrap_or_default();
        let word = if self.author == Author::User { word } else { "send" };
        let select = |field: Name, record| {
            let missing = match field.as_str().strip_prefix(" %") {
                Some(kind) => Fault::new(
                    format!("not-{kind}").replace('/', "-"),
                    format!("expected {}", kind.replace('/', " ")),
                ),
                None => Fault::new(
                    "no-such-record-field",
                    format!("found no field `{field}` in the record"),
                ),
            };
            Operation::Select(field, missing).of(word, [record]).at(span)
        };
        let subject = hidden("record");
        let selections = |names: &mut dyn Iterator<Item = (&Name, &Name)>| -> Vec<_> {
            names
                .map(|(old, new)| (new.clone(), select(old.clone(), Term::variable(&subject))))
                .collect()
        };
        // (let ((fresh E)) body)
        let naming =
            |record, body: Term| Form::LetValue(vec![(subject.clone(), record)], body).into();
        Ok(match form {
            Exp::Record(fields) => {
                let fields = fields.iter().map(|(name, e)| Ok((self.field(name), self.term(e)?)));
                Form::Record(fields.collect::<Desugared<_>>()?).into()
            }
            Exp::Recordrec(fields) => {
                let own =
                    fields.iter().map(|(name, _)| (name.clone(), Term::variable(name).at(span)));
                self.letrec(fields, |_| Ok(Form::Record(own.collect()).into()))?
            }
            Exp::Select(name, record) => select(self.field(name), self.term(record)?),
            Exp::Override(a, b) => {
                let first = Operation::Expect(Kind::Record).of(word, [self.term(a)?]);
                Operation::Override.of(word, [first.at(span), self.term(b)?])
            }
            Exp::Conceal(names, record) => {
                Operation::Conceal(Arc::new(names.iter().cloned().collect()))
                    .of(word, [self.term(record)?])
            }
            Exp::WithFields(names, record, body) => {
                let (record, body) = (self.term(record)?, self.under(names, |d| d.term(body))?);
                naming(record, Form::Let(selections(&mut names.iter().zip(names)), body).into())
            }
            Exp::Restrict(names, record) => naming(
                self.term(record)?,
                Form::Record(selections(&mut names.iter().zip(names))).into(),
            ),
            Exp::Rename(names, record) => {
                let old = names.iter().map(|(old, _)| old.clone()).collect();
                let rest =
                    Operation::Conceal(Arc::new(old)).of(word, [Term::variable(&subject)]).at(span);
                let renamed =
                    Form::Record(selections(&mut names.iter().map(|(old, new)| (old, new))));
                naming(self.term(record)?, Operation::Override.of(word, [rest, renamed.into()]))
            }
            _ => unreachable!("`term` refuses the forms of other dialects"),
        })
    }
}

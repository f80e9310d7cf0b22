//! 𝒯: from HOOPLA to the kernel (Turbak and Gifford §7.3). An object is a record of methods.

use std::sync::LazyLock;

use super::desugar::{Desugared, Desugarer};
use super::library::{RELATIONS, Standard, source};
use super::{Exp, Expression};
use crate::lang::kernel::{Fault, Form, Kind, Operation, Term, hidden};
use crate::store::{Name, Operator};
use crate::syntax::Span;

/// The procedures that make the objects of literals. Each keeps its value in a hidden field.
static LITERALS: LazyLock<[(&str, Expression); 4]> = LazyLock::new(|| {
    let operation = |name: &str| format!("({name} n (select %an/integer other))");
    let operators = Operator::ALL.map(Operator::spellings).map(|[name, _]| {
        format!("({name} (lambda (self other) (override self (integer {}))))", operation(name))
    });
    let relations = RELATIONS
        .map(|(name, _)| format!("({name} (lambda (self other) (boolean {})))", operation(name)));
    let methods = [operators.concat(), relations.concat()].join(" ");
    let integer = format!("(lambda (n) (record (%an/integer n) {methods}))");
    let boolean = "(lambda (b) (record (%a/boolean b)
        (not? (lambda (self) (override self (boolean (not? b)))))
        (and? (lambda (self other) (override self (boolean (and? b (select %a/boolean other))))))
        (or? (lambda (self other) (override self (boolean (or? b (select %a/boolean other))))))
        (if-true (lambda (self yes no) (let ((chosen (if b yes no))) ((select call chosen) chosen))))
        (if-false (lambda (self yes no) (let ((chosen (if b no yes))) ((select call chosen) chosen))))))";
    let symbol = "(lambda (s) (record (%a/symbol s)
        (sym=? (lambda (self other) (boolean (sym=? s (select %a/symbol other)))))))";
    let unit = "(lambda (u) (record (%a/unit u)))";
    [("integer", &*integer), ("boolean", boolean), ("symbol-object", symbol), ("unit-object", unit)]
        .map(|(name, text)| (name, source(text)))
});

const FIELDS: [&str; 4] = ["%an/integer", "%a/boolean", "%a/symbol", "%a/unit"];

fn literal(maker: &str, value: Form) -> Term {
    call(maker, value.into())
}

fn call(procedure: &str, operand: Term) -> Term {
    Term::variable(&hidden(procedure)).apply(operand)
}

/// (method M (I*) E) = (record (M (lambda (I*) E)))
fn method(message: impl Into<Name>, procedure: Term) -> Term {
    Form::Record(vec![(message.into(), procedure)]).into()
}

fn select(message: &Name, receiver: Term) -> Term {
    let missing =
        Fault::new("no-such-method", format!("found no method `{message}` in the receiver"));
    Operation::Select(message.clone(), missing).of("send", [receiver])
}

/// (send M E E*) = (let ((receiver E)) ((select M receiver) receiver E*))
fn send(
    message: impl Into<Name>,
    receiver: Term,
    arguments: Vec<Term>,
    span: Option<Span>,
) -> Term {
    let name = hidden("receiver");
    let method = select(&message.into(), Term::variable(&name)).at(span);
    let arguments = [Term::variable(&name)].into_iter().chain(arguments);
    let call = arguments.fold(method, |operator, operand| operator.apply(operand).at(span));
    Form::LetValue(vec![(name, receiver)], call).into()
}

/// (object E₁ E*) = (override (object E*) E₁), so the last object is evaluated first.
fn compose(objects: Vec<Term>, span: Option<Span>) -> Term {
    let over = |rest, first| Operation::Override.of("object", [rest, first]).at(span);
    objects.into_iter().rev().fold(Form::Record(Vec::new()).into(), over)
}

impl Desugarer<'_> {
    /// 𝒯⟦e⟧
    pub fn object(&mut self, form: &Exp, span: Option<Span>) -> Desugared {
        Ok(match form {
            Exp::Unit => literal("unit-object", Form::Unit),
            Exp::Boolean(b) => literal("boolean", Form::Boolean(*b)),
            Exp::Integer(n) => literal("integer", Form::Integer(n.clone())),
            Exp::Symbol(name) => literal("symbol-object", Form::Symbol(name.clone())),
            Exp::Error(name) => Form::Error(name.clone()).into(),
            Exp::Variable(name) => match self.standard(name, span) {
                Some(Standard::Defined(constant)) => self.object(constant.form(), span)?,
                _ => Term::variable(name),
            },
            Exp::Method(message, receiver, formals, body) => {
                self.method(message, receiver.clone(), formals, body)?
            }
            Exp::Object(objects) => compose(self.terms(objects)?, span),
            Exp::Send(message, receiver, arguments) => {
                send(message, self.term(receiver)?, self.terms(arguments)?, span)
            }
            // (class (I*) E*) = (method make (ignored I*) (object E*))
            Exp::Class(formals, objects) => {
                let body = Expression::new(Exp::Object(objects.clone())).at(span);
                self.method(&"make".into(), hidden("ignored"), formals, &body)?
            }
            Exp::Lambda(formals, body) => self.procedure(formals, body)?,
            Exp::Apply(operator, operands) => {
                send("call", self.term(operator)?, self.terms(operands)?, span)
            }
            Exp::Let(bindings, body) => {
                let names = bindings.iter().map(|(name, _)| name);
                Form::Let(self.bindings(bindings)?, self.under(names, |d| d.term(body))?).into()
            }
            Exp::If(test, yes, no) => {
                let (test, branches) =
                    (self.term(test)?, vec![self.procedure(&[], yes)?, self.procedure(&[], no)?]);
                send("if-true", test, branches, span)
            }
            _ => unreachable!("`term` refuses the forms of other dialects"),
        })
    }

    fn method(
        &mut self,
        message: &Name,
        receiver: Name,
        formals: &[Name],
        body: &Expression,
    ) -> Desugared {
        self.messages.insert(message.clone(), ());
        Ok(method(message, self.lambda(&[&[receiver], formals].concat(), body)?))
    }

    /// (lambda (I*) E) = (method call (ignored I*) E)
    fn procedure(&mut self, formals: &[Name], body: &Expression) -> Desugared {
        self.method(&"call".into(), hidden("ignored"), formals, body)
    }

    /// A program's body, among the makers of literals, with its answer as [`shown`](Self::shown).
    pub fn among_objects(&self, body: Term) -> Desugared {
        let makers = LITERALS.iter().map(|(name, e)| Ok((hidden(name), self.library(e, None)?)));
        let mut library = makers.collect::<Desugared<Vec<_>>>()?;
        library.extend([(hidden("show"), self.shown()), (hidden("objectify"), objectified())]);
        let exports = library.iter().map(|(name, _)| Term::variable(name)).collect();
        let part = |(index, (name, _)): (usize, &(Name, Term))| {
            let whole = Term::variable(&hidden("library"));
            (name.clone(), Operation::Component(index).of("library", [whole]))
        };
        let body =
            Form::LetValue(library.iter().enumerate().map(part).collect(), call("show", body));
        let library = Term::new(Form::Letrec(library, Form::Tuple(exports).into())).builtin();
        Ok(Form::LetValue(vec![(hidden("library"), library)], body.into()).into())
    }

    /// An object as the outside sees it: a literal as its value, and another as a record that has a
    /// procedure for each message. That ignores one argument, and then takes the method's.
    fn shown(&self) -> Term {
        let [x, y] = ["x", "y"].map(hidden);
        let (object, other) = (|| Term::variable(&x), || Term::variable(&y));
        let has = |field: &Name| Operation::Has(field.clone()).of("show", [object()]);
        let sender = |message: &Name| {
            let sent = call("show", select(message, object()).apply(object()));
            let (found, none) =
                (method(message, Term::lambda(&y, sent)), compose(Vec::new(), None));
            Form::If(has(message), found, none).into()
        };
        let methods = compose(self.messages.keys().map(sender).collect(), None);
        let value = FIELDS.map(hidden).iter().rev().fold(methods, |otherwise, field| {
            Form::If(has(field), select(field, object()), otherwise).into()
        });
        let waiting = Term::lambda(&y, call("show", object().apply(call("objectify", other()))));
        Term::lambda(&x, Form::If(is(Kind::Procedure, object()), waiting, value).into())
    }
}

/// An argument from outside as an object.
fn objectified() -> Term {
    let [x, y] = ["x", "y"].map(hidden);
    let value = || Term::variable(&x);
    let result = call("objectify", value().apply(call("show", Term::variable(&y))));
    let procedure = Term::lambda(&hidden("ignored"), Term::lambda(&y, result));
    let cases = [
        (Kind::Procedure, method("call", procedure)),
        (Kind::Integer, call("integer", value())),
        (Kind::Boolean, call("boolean", value())),
        (Kind::Symbol, call("symbol-object", value())),
        (Kind::Unit, call("unit-object", value())),
    ];
    let case = |otherwise, (kind, object)| Form::If(is(kind, value()), object, otherwise).into();
    Term::lambda(&x, cases.into_iter().fold(value(), case))
}

fn is(kind: Kind, value: Term) -> Term {
    Operation::Is(kind).of("show", [value])
}

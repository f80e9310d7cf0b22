//! 𝒟: from FL, FL! and FLAVAR! to the kernel (Turbak and Gifford §6.2.2 and §8.2.1).
//!
//! A standard identifier that nothing hides is replaced by what it stands for, where it stands. That
//! puts its errors in the user's text, and keeps it working under dynamic scope.

use indexmap::IndexMap;
use rustc_hash::{FxHashMap, FxHashSet};

use super::keywords::keyword;
use super::library::{Standard, primitives, standard};
use super::{Binding, Dialect, Exp, Expression};
use crate::domain::deeper;
use crate::lang::kernel::{
    Fault, Form, Handling, Operation, Options, Passing, Primitive, Scope, Term, admit, hidden,
};
use crate::store::Name;
use crate::syntax::{Span, SyntaxError, check_nesting, closest};

pub(super) type Desugared<T = Term> = Result<T, SyntaxError>;

/// Whose text is being desugared.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Author {
    User,
    /// The library's, which has no names that a program can see, and is all at one place.
    Library(Option<Span>),
}

pub(super) struct Desugarer<'a> {
    pub dialect: Dialect,
    pub author: Author,
    pub has_library: bool,
    pub passing: Passing,
    pub options: &'a Options,
    /// How many binders around the expression bind each name.
    pub bound: FxHashMap<Name, usize>,
    /// The names that anything binds, and that anything assigns.
    pub binders: FxHashSet<Name>,
    pub assigned: FxHashSet<Name>,
    /// The standard identifiers that have been replaced, with the first place of each.
    pub replaced: IndexMap<Name, Option<Span>>,
    /// The messages for which there are methods.
    pub messages: IndexMap<Name, ()>,
    nesting: usize,
    /// About how many parts have been put in the place of standard identifiers.
    expanded: usize,
}

impl<'a> Desugarer<'a> {
    pub fn new(dialect: Dialect, author: Author, passing: Passing, options: &'a Options) -> Self {
        let (bound, binders, assigned, replaced, messages) = Default::default();
        let has_library = true;
        Self {
            dialect,
            author,
            has_library,
            passing,
            options,
            bound,
            binders,
            assigned,
            replaced,
            messages,
            nesting: 0,
            expanded: 0,
        }
    }

    /// 𝒟⟦e⟧
    pub fn term(&mut self, e: &Expression) -> Desugared {
        check_nesting(self.nesting, e.span())?;
        if let Some(word) = e.form().keyword()
            && keyword(word).is_some_and(|(family, _)| !family.is_in(self.dialect))
        {
            return Err(SyntaxError::invalid(e.span(), format!("this dialect has no `{word}`")));
        }
        let span = if let Author::Library(span) = self.author { span } else { e.span() };
        self.nesting += 1;
        let term = deeper(|| match self.dialect {
            Dialect::Hoopla => self.object(e.form(), span),
            _ => self.form(e.form(), span),
        })?;
        self.nesting -= 1;
        let span = term.span().or(span);
        Ok(term.at(span))
    }

    pub fn terms(&mut self, all: &[Expression]) -> Desugared<Vec<Term>> {
        all.iter().map(|e| self.term(e)).collect()
    }

    pub fn bindings(&mut self, bindings: &[Binding]) -> Desugared<Vec<(Name, Term)>> {
        bindings.iter().map(|(name, e)| Ok((self.name(name), self.term(e)?))).collect()
    }

    pub fn name(&self, name: &Name) -> Name {
        if self.author == Author::User { name.clone() } else { hidden(name.as_str()) }
    }

    /// What `inner` makes in the scope of some names.
    pub fn under<'n, T>(
        &mut self,
        names: impl IntoIterator<Item = &'n Name> + Clone,
        inner: impl FnOnce(&mut Self) -> T,
    ) -> T {
        for name in names.clone() {
            *self.bound.entry(name.clone()).or_default() += 1;
            self.binders.insert(name.clone());
        }
        let made = inner(self);
        for name in names {
            self.bound.entry(name.clone()).and_modify(|count| *count -= 1);
        }
        made
    }

    /// (lambda () E) = (proc fresh E), and (lambda (I₁ I₂ …) E) = (proc I₁ (lambda (I₂ …) E))
    pub fn lambda(&mut self, names: &[Name], body: &Expression) -> Desugared {
        let body = self.under(names, |d| d.term(body))?;
        if names.is_empty() {
            return Ok(Term::lambda(&hidden("ignored"), body));
        }
        Ok(names.iter().rev().fold(body, |body, name| Term::lambda(&self.name(name), body)))
    }

    pub fn letrec(
        &mut self,
        bindings: &[Binding],
        body: impl FnOnce(&mut Self) -> Desugared,
    ) -> Desugared {
        let names = bindings.iter().map(|(name, _)| name);
        self.under(names, |d| Ok(Form::Letrec(d.bindings(bindings)?, body(d)?).into()))
    }

    pub fn form(&mut self, form: &Exp, span: Option<Span>) -> Desugared {
        let at = |form: Form| Term::new(form).at(span);
        let boolean = |b| Term::new(Form::Boolean(b));
        let unit = || Term::new(Form::Unit);
        Ok(match form {
            Exp::Unit => unit(),
            Exp::Boolean(b) => boolean(*b),
            Exp::Integer(n) => Term::integer(n),
            Exp::Symbol(name) => at(Form::Symbol(name.clone())),
            Exp::Error(name) => at(Form::Error(name.clone())),
            Exp::Variable(name) => match self.standard(name, span) {
                Some(standard) => self.expansion(standard, span)?,
                None => self.stranger(name).unwrap_or_else(|| Term::variable(&self.name(name))),
            },
            Exp::Primop(name, operands) => self.primitive(name, span)?.of(self.terms(operands)?),
            Exp::Proc(name, body) => self.lambda(std::slice::from_ref(name), body)?,
            Exp::Lambda(names, body) => self.lambda(names, body)?,
            Exp::Call(operator, operand) => {
                self.apply(operator, std::slice::from_ref(operand), span)?
            }
            Exp::Apply(operator, operands) => self.apply(operator, operands, span)?,
            Exp::If(a, b, c) => at(Form::If(self.term(a)?, self.term(b)?, self.term(c)?)),
            Exp::Pair(a, b) => at(Form::Tuple(vec![self.term(a)?, self.term(b)?])),
            Exp::Rec(name, body) => self.letrec(&[(name.clone(), body.clone())], |d| {
                Ok(Term::variable(&d.name(name)).at(span))
            })?,
            Exp::List(all) => nest(self.terms(all)?, unit(), |a, rest| Form::Tuple(vec![a, rest])),
            Exp::Scand(all) => {
                nest(self.terms(all)?, boolean(true), |a, rest| Form::If(a, rest, boolean(false)))
            }
            Exp::Scor(all) => {
                nest(self.terms(all)?, boolean(false), |a, rest| Form::If(a, boolean(true), rest))
            }
            Exp::Cond(clauses, last) => {
                let clauses = clauses.iter().map(|(a, b)| Ok((self.term(a)?, self.term(b)?)));
                let clauses = clauses.collect::<Desugared<_>>()?;
                nest(clauses, self.term(last)?, |(test, action), rest| Form::If(test, action, rest))
            }
            Exp::Begin(all) => {
                let mut all = self.terms(all)?;
                let last = all.pop().unwrap_or_else(unit);
                nest(all, last, Form::Sequence)
            }
            Exp::Let(bindings, body) => {
                let bind = if self.author == Author::User { Form::Let } else { Form::LetValue };
                let names = bindings.iter().map(|(name, _)| name);
                at(bind(self.bindings(bindings)?, self.under(names, |d| d.term(body))?))
            }
            Exp::Letrec(bindings, body) => self.letrec(bindings, |d| d.term(body))?,

            Exp::Cell(content) => Operation::NewCell.of("cell", [self.term(content)?]),
            Exp::Set(name, value) => {
                self.assigned.insert(name.clone());
                self.standard(name, span);
                at(Form::Sequence(at(Form::Assign(name.clone(), self.term(value)?)), unit()))
            }
            Exp::Label(name, body) => {
                at(Form::Label(self.name(name), self.under([name], |d| d.term(body))?))
            }
            Exp::Jump(target, value) => at(Form::Jump(self.term(target)?, self.term(value)?)),
            Exp::Raise(name, value) => at(Form::Raise(name.clone(), self.term(value)?)),
            Exp::Trap(name, handler, body) | Exp::Handle(name, handler, body) => {
                let handling =
                    if let Exp::Trap(..) = form { Handling::Resume } else { Handling::Terminate };
                at(Form::Handle(handling, name.clone(), self.term(handler)?, self.term(body)?))
            }
            _ => self.record(form, span)?,
        })
    }

    /// (E) = (call E #u), and (E₁ E₂ E₃ …) = ((call E₁ E₂) E₃ …)
    fn apply(
        &mut self,
        operator: &Expression,
        operands: &[Expression],
        span: Option<Span>,
    ) -> Desugared {
        let standard = match operator.form() {
            Exp::Variable(name) => self.standard(name, span),
            _ => None,
        };
        // By reference a procedure reads its first operand after the second has run, and a
        // primitive before.
        let may_tell = self.passing == Passing::Reference
            && matches!(operands, [first, second, ..] if matches!(first.form(), Exp::Variable(_))
                && !matches!(second.form(), Exp::Variable(_) | Exp::Integer(_)));
        let mut operands = self.terms(operands)?;
        let first = match standard.filter(|_| !may_tell) {
            Some(Standard::Primitive(p) | Standard::Synonym(p)) if p.arity() <= operands.len() => {
                p.of(operands.drain(..p.arity())).at(span)
            }
            Some(Standard::Cons) if 2 <= operands.len() => {
                Form::Tuple(operands.drain(..2).collect()).into()
            }
            _ => {
                operands.extend(operands.is_empty().then(|| Form::Unit.into()));
                match standard {
                    Some(standard) => self.expansion(standard, span)?,
                    None => self.term(operator)?,
                }
            }
        };
        Ok(operands.into_iter().fold(first, |operator, operand| operator.apply(operand).at(span)))
    }

    fn added(&self, name: &Name) -> Option<&'a Primitive> {
        let added = self.options.primitives.iter().rfind(|added| added.name == *name);
        added.filter(|_| self.author == Author::User)
    }

    fn is_bound(&self, name: &Name) -> bool {
        self.bound.get(name).is_some_and(|&count| count > 0) || self.added(name).is_some()
    }

    /// What a variable stands for, if it is a standard identifier that nothing hides.
    pub fn standard(&mut self, name: &Name, span: Option<Span>) -> Option<&'static Standard> {
        let is_seen = self.has_library && !self.is_bound(name);
        let standard = standard(name.as_str(), self.dialect).filter(|_| is_seen)?;
        self.replaced.entry(name.clone()).or_insert(span);
        Some(standard)
    }

    /// The error of a variable that is unbound here, but is a keyword or standard in another dialect.
    fn stranger(&self, name: &Name) -> Option<Term> {
        if self.is_bound(name) || self.is_late() || self.author != Author::User {
            return None;
        }
        let is_known = |dialect| {
            keyword(name.as_str()).is_some_and(|(family, _)| family.is_in(dialect))
                || standard(name.as_str(), dialect).is_some()
        };
        let homes = [
            (Dialect::FlBang, "FL!, whose files end in `.flbang`"),
            (Dialect::Flavar, "FLAVAR!, whose files end in `.flavar`"),
        ];
        let (_, home) =
            homes.into_iter().find(|home| is_known(home.0) && !is_known(self.dialect))?;
        let fault =
            Fault::new("unbound-variable", format!("is not bound here: it belongs to {home}"));
        Some(Operation::Fail(fault.into()).of(name.as_str(), []))
    }

    /// Whether a name may be found in a binding that is not around it in the text.
    pub fn is_late(&self) -> bool {
        self.options.scope == Scope::Dynamic || self.passing == Passing::Denotation
    }

    pub fn expansion(&mut self, standard: &Standard, span: Option<Span>) -> Desugared {
        let term = match standard {
            Standard::Primitive(primitive) | Standard::Synonym(primitive) => {
                primitive.curried(span)
            }
            Standard::Cons => {
                let [a, b] = ["first", "second"].map(hidden);
                let pair = Form::Tuple(vec![Term::variable(&a), Term::variable(&b)]);
                Term::lambda(&a, Term::lambda(&b, pair.into())).builtin()
            }
            Standard::Defined(e) => self.library(e, span)?,
        };
        self.expanded += term.size() / 2;
        admit(self.expanded).map(|()| term)
    }

    pub fn library(&self, e: &Expression, span: Option<Span>) -> Desugared {
        let mut desugarer =
            Desugarer::new(Dialect::FlBang, Author::Library(span), self.passing, self.options);
        Ok(desugarer.term(e)?.builtin())
    }

    fn primitive(&self, name: &Name, span: Option<Span>) -> Desugared<Primitive> {
        match (self.added(name), standard(name.as_str(), self.dialect)) {
            (Some(primitive), _) | (_, Some(Standard::Primitive(primitive))) => {
                Ok(primitive.clone())
            }
            _ if self.author != Author::User => Ok(Operation::Equal.named("equal?")),
            (_, standard) => {
                let refusal =
                    SyntaxError::expected(span, "the name of a primitive", format!("`{name}`"));
                Err(match (standard, closest(name.as_str(), primitives(self.dialect))) {
                    (Some(_), _) => {
                        refusal.help("it is a standard identifier, which needs no `primop`")
                    }
                    (_, Some(near)) => refusal.help(format!("did you mean `{near}`?")),
                    _ => refusal,
                })
            }
        }
    }
}

/// Items, each around the rest, and `last` inside them all.
fn nest<T>(items: Vec<T>, last: Term, around: impl Fn(T, Term) -> Form) -> Term {
    items.into_iter().rev().fold(last, |rest, item| around(item, rest).into())
}

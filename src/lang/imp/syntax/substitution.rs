//! Substitution and renaming that avoid capture (Reynolds §1.4 and §2.5).

use std::collections::{BTreeMap, BTreeSet};

use super::build::var;
use crate::domain::deeper;
use crate::lang::imp::{Assertion, BoolExp, Comm, Command, Communication, Expression, IntExp};
use crate::store::Name;

macro_rules! substitute {
    ($($Tree:ident by $sort:ident),*) => {$(
        impl $Tree {
            /// The phrase with each free variable replaced by its expression, all at once. A bound
            /// variable that would capture one gets primes.
            ///
            /// ```
            /// use kleene::imp::{Assertion, build::var};
            ///
            /// let p: Assertion = "exists i in 0 to n. i * i = x".parse()?;
            /// let q = p.substitute([("x", var("i") + 1)]);
            /// assert_eq!(q.to_string(), "exists i' in 0 to n. i' * i' = i + 1");
            /// # Ok::<(), kleene::syntax::SyntaxError>(())
            /// ```
            #[must_use]
            pub fn substitute(
                &self,
                replacements: impl IntoIterator<Item = (impl Into<Name>, Expression)>,
            ) -> Self {
                Substitution::of(replacements.into_iter().map(|(x, e)| (x.into(), e))).$sort(self)
            }
        }
    )*};
}

substitute!(Expression by expression, Assertion by assertion);

macro_rules! rename {
    ($($Tree:ident by $sort:ident),*) => {$(
        impl $Tree {
            /// The phrase with each free variable or array under its new name, all at once. A bound
            /// name that would capture one gets primes. Two names that become one are aliased, which
            /// can change the meaning.
            #[must_use]
            pub fn rename(
                &self,
                names: impl IntoIterator<Item = (impl Into<Name>, impl Into<Name>)>,
            ) -> Self {
                Substitution::of(names.into_iter().map(|(x, y)| (x.into(), var(y)))).$sort(self)
            }
        }
    )*};
}

rename!(Expression by expression, Assertion by assertion, Command by command);

/// δ, which is the identity on the names that it does not list.
struct Substitution {
    replacements: BTreeMap<Name, Expression>,
    /// At least the names that are free in a replacement.
    introduced: BTreeSet<Name>,
}

impl Substitution {
    fn of(pairs: impl Iterator<Item = (Name, Expression)>) -> Self {
        let replacements: BTreeMap<_, _> = pairs.collect();
        let introduced = replacements.values().flat_map(Expression::free_variables).collect();
        Self { replacements, introduced }
    }

    /// δ x, where only a name can stand.
    fn name(&self, x: &Name) -> Name {
        match self.replacements.get(x).map(Expression::form) {
            Some(IntExp::Variable(y)) => y.clone(),
            _ => x.clone(),
        }
    }

    /// (bind x. p)/δ = bind x′. p/[δ | x: x′], where x′ is free in no δ w for w ∈ FV(p) − {x}
    fn under<T>(
        &mut self,
        x: &Name,
        body: &T,
        free: fn(&T) -> BTreeSet<Name>,
        apply: fn(&mut Self, &T) -> T,
    ) -> (Name, T) {
        let mut taken = BTreeSet::new();
        if self.introduced.contains(x) {
            for w in free(body).into_iter().filter(|w| w != x) {
                taken.extend(self.expression(&var(w)).free_variables());
            }
        }
        let fresh = x.fresh(|name| taken.contains(name));
        if fresh != *x {
            self.introduced.insert(fresh.clone());
        }
        let outer = self.replacements.insert(x.clone(), var(&fresh));
        let body = apply(self, body);
        self.replacements.remove(x);
        self.replacements.extend(outer.map(|e| (x.clone(), e)));
        (fresh, body)
    }

    fn scope(&mut self, x: &Name, c: &Command) -> (Name, Command) {
        self.under(x, c, Command::free_variables, Self::command)
    }

    fn expression(&self, e: &Expression) -> Expression {
        let form = deeper(|| match e.form() {
            IntExp::Variable(x) => self.replacements.get(x).unwrap_or(e).form().clone(),
            IntExp::Constant(n) => IntExp::Constant(n.clone()),
            IntExp::Negate(e) => IntExp::Negate(self.expression(e)),
            IntExp::Binary(operator, e, f) => {
                IntExp::Binary(*operator, self.expression(e), self.expression(f))
            }
            IntExp::Element(array, i) => IntExp::Element(self.name(array), self.expression(i)),
            IntExp::Bound(bound, array) => IntExp::Bound(*bound, self.name(array)),
        });
        Expression::new(form).at(e.span())
    }

    fn assertion(&mut self, p: &Assertion) -> Assertion {
        let form = deeper(|| match p.form() {
            BoolExp::Constant(value) => BoolExp::Constant(*value),
            BoolExp::Compare(relation, e, f) => {
                BoolExp::Compare(*relation, self.expression(e), self.expression(f))
            }
            BoolExp::Not(p) => BoolExp::Not(self.assertion(p)),
            BoolExp::Connect(connective, p, q) => {
                BoolExp::Connect(*connective, self.assertion(p), self.assertion(q))
            }
            BoolExp::Quantify(quantifier, i, a, b, p) => {
                let (i, p) = self.under(i, p, Assertion::free_variables, Self::assertion);
                BoolExp::Quantify(*quantifier, i, self.expression(a), self.expression(b), p)
            }
        });
        Assertion::new(form).at(p.span())
    }

    fn command(&mut self, c: &Command) -> Command {
        Command::new(deeper(|| self.command_form(c.form()))).at(c.span())
    }

    fn command_form(&mut self, form: &Comm) -> Comm {
        match form {
            Comm::Skip | Comm::Fail(_) => form.clone(),
            Comm::Assign(x, e) => Comm::Assign(self.name(x), self.expression(e)),
            Comm::AssignAll(pairs) => Comm::AssignAll(
                pairs.iter().map(|(x, e)| (self.name(x), self.expression(e))).collect(),
            ),
            Comm::Update(array, i, e) => {
                Comm::Update(self.name(array), self.expression(i), self.expression(e))
            }
            Comm::Sequence(all) => Comm::Sequence(all.iter().map(|c| self.command(c)).collect()),
            Comm::If(b, c, d) => Comm::If(self.assertion(b), self.command(c), self.command(d)),
            Comm::While(b, c) => Comm::While(self.assertion(b), self.command(c)),
            Comm::Repeat(c, b) => Comm::Repeat(self.command(c), self.assertion(b)),
            Comm::For(i, a, b, c) => {
                let (i, c) = self.scope(i, c);
                Comm::For(i, self.expression(a), self.expression(b), c)
            }
            Comm::NewVar(x, e, c) => {
                let (x, c) = self.scope(x, c);
                Comm::NewVar(x, self.expression(e), c)
            }
            Comm::NewArray(array, a, b, e, c) => {
                let ((array, c), [a, b, e]) =
                    (self.scope(array, c), [a, b, e].map(|e| self.expression(e)));
                Comm::NewArray(array, a, b, e, c)
            }
            Comm::Catch(label, c, d) => {
                Comm::Catch(label.clone(), self.command(c), self.command(d))
            }
            Comm::Write(e) => Comm::Write(self.expression(e)),
            Comm::Read(x) => Comm::Read(self.name(x)),
            Comm::Alternative(arms) => Comm::Alternative(self.guarded(arms)),
            Comm::Repetition(arms) => Comm::Repetition(self.guarded(arms)),
            Comm::Parallel(all) => Comm::Parallel(all.iter().map(|c| self.command(c)).collect()),
            Comm::Critical(c) => Comm::Critical(self.command(c)),
            Comm::Await(b, c) => Comm::Await(self.assertion(b), self.command(c)),
            Comm::Channel(h, c) => Comm::Channel(h.clone(), self.command(c)),
            Comm::Communicate(offer) => Comm::Communicate(self.communication(offer)),
            Comm::Select(arms) => Comm::Select(
                arms.iter()
                    .map(|(offer, c)| (self.communication(offer), self.command(c)))
                    .collect(),
            ),
        }
    }

    fn guarded(&mut self, arms: &[(Assertion, Command)]) -> Vec<(Assertion, Command)> {
        arms.iter().map(|(b, c)| (self.assertion(b), self.command(c))).collect()
    }

    fn communication(&self, offer: &Communication) -> Communication {
        match offer {
            Communication::Send(h, e) => Communication::Send(h.clone(), self.expression(e)),
            Communication::Receive(h, x) => Communication::Receive(h.clone(), self.name(x)),
        }
    }
}

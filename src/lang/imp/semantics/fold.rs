//! The one fold over syntax trees. A semantics is an algebra for it.

use std::sync::Arc;

use super::inlining::Aim;
use super::linking::Linked;
use crate::domain::deeper;
use crate::lang::imp::domains::{ASSERT, ASSUME};
use crate::lang::imp::syntax::procedure::Argument;
use crate::lang::imp::{
    Assertion, BoolExp, Bound, Call, Comm, Command, Communication, Connective, Expression, IntExp,
    Quantifier,
};
use crate::store::{Int, Integers, Name, Operator, Relation};
use crate::syntax::{Problem, Span, SyntaxError};

/// A semantics of expressions and assertions: one equation for each construct.
///
/// A method receives the meanings of the parts and never their syntax, so the semantics is
/// compositional by construction.
pub trait ExpressionAlgebra {
    /// The meaning of an integer expression.
    type Int;
    /// The meaning of an assertion.
    type Bool;

    /// Hears where a construct stands, just before its own method is called.
    fn locate(&mut self, _span: Option<Span>) {}

    /// The integers that its operators give. The fold fits numerals and the ends of arrays to them.
    #[doc(hidden)]
    fn integers(&self) -> Integers {
        Integers::Unbounded
    }

    /// ⟦n⟧
    fn constant(&mut self, n: &Int) -> Self::Int;
    /// ⟦x⟧
    fn variable(&mut self, x: &Name) -> Self::Int;
    /// ⟦−e⟧, by default ⟦0 − e⟧
    fn negate(&mut self, e: Self::Int) -> Self::Int {
        let zero = self.constant(&Int::ZERO);
        self.binary(Operator::Subtract, zero, e)
    }
    /// ⟦e + f⟧, and the other operators
    fn binary(&mut self, operator: Operator, e: Self::Int, f: Self::Int) -> Self::Int;
    /// ⟦A(e)⟧
    fn element(&mut self, array: &Name, index: Self::Int) -> Self::Int;
    /// ⟦lower(A)⟧ and ⟦upper(A)⟧
    fn bound(&mut self, bound: Bound, array: &Name) -> Self::Int;

    /// ⟦true⟧ and ⟦false⟧
    fn truth(&mut self, value: bool) -> Self::Bool;
    /// ⟦e < f⟧, and the other relations
    fn compare(&mut self, relation: Relation, e: Self::Int, f: Self::Int) -> Self::Bool;
    /// ⟦¬p⟧
    fn not(&mut self, p: Self::Bool) -> Self::Bool;
    /// ⟦p ∧ q⟧, and the other connectives
    fn connect(&mut self, connective: Connective, p: Self::Bool, q: Self::Bool) -> Self::Bool;
    /// ⟦forall i in a to b. p⟧, and `exists`
    fn quantify(
        &mut self,
        quantifier: Quantifier,
        i: &Name,
        range: [Self::Int; 2],
        p: Self::Bool,
    ) -> Self::Bool;
}

/// A semantics of commands.
///
/// The methods for whole arrays, input, output, choice and concurrency give `None` unless they are overridden:
/// the fold then reports that this semantics cannot express the construct. A call of a procedure is
/// folded as a copy of its body, so that is also what it reports of a recursion.
pub trait Algebra: ExpressionAlgebra {
    /// The meaning of a command.
    type Comm;

    /// Hears which node a construct is, just after `locate`. It lets an engine ask for a proof about
    /// a loop, and has no part in any meaning.
    #[doc(hidden)]
    fn identify(&mut self, _node: &Command) {}

    /// ⟦skip⟧
    fn skip(&mut self) -> Self::Comm;
    /// ⟦x := e⟧
    fn assign(&mut self, x: &Name, e: Self::Int) -> Self::Comm;
    /// ⟦x, y := e, f⟧
    fn assign_all(&mut self, assignments: Vec<(&Name, Self::Int)>) -> Self::Comm;
    /// ⟦A(i) := e⟧
    fn update(&mut self, array: &Name, index: Self::Int, e: Self::Int) -> Self::Comm;
    /// ⟦c; d; …⟧
    fn sequence(&mut self, commands: Vec<Self::Comm>) -> Self::Comm;
    /// ⟦if b then c else d⟧
    fn conditional(&mut self, b: Self::Bool, c: Self::Comm, d: Self::Comm) -> Self::Comm;
    /// ⟦while b do c⟧
    fn while_do(&mut self, b: Self::Bool, c: Self::Comm) -> Self::Comm;
    /// ⟦repeat c until b⟧
    fn repeat_until(&mut self, c: Self::Comm, b: Self::Bool) -> Self::Comm;
    /// ⟦for i := a to b do c⟧, by default
    /// ⟦newvar w := b in newvar i := a in while i ≤ w do (c; i := i + 1)⟧,
    /// where w is `i.last`, a name that no text can spell.
    fn for_do(&mut self, i: &Name, [first, last]: [Self::Int; 2], c: Self::Comm) -> Self::Comm {
        let w = last_value(i);
        let (counter, limit) = (self.variable(i), self.variable(&w));
        let test = self.compare(Relation::AtMost, counter, limit);
        let (counter, one) = (self.variable(i), self.constant(&Int::ONE));
        let successor = self.binary(Operator::Add, counter, one);
        let mut step = self.assign(i, successor);
        if self.integers().wraps() {
            // i + 1 may wrap round, so the step is `if i < w then i := i + 1 else i, w := 1, 0`.
            let (counter, limit) = (self.variable(i), self.variable(&w));
            let has_more = self.compare(Relation::Less, counter, limit);
            let (one, zero) = (self.constant(&Int::ONE), self.constant(&Int::ZERO));
            let end = self.assign_all(vec![(i, one), (&w, zero)]);
            step = self.conditional(has_more, step, end);
        }
        let body = self.sequence(vec![c, step]);
        let turns = self.while_do(test, body);
        let counted = self.newvar(i, first, turns);
        self.newvar(&w, last, counted)
    }
    /// ⟦newvar x := e in c⟧
    fn newvar(&mut self, x: &Name, e: Self::Int, c: Self::Comm) -> Self::Comm;
    /// ⟦newarray A(a to b) := e in c⟧
    fn newarray(
        &mut self,
        array: &Name,
        range: [Self::Int; 2],
        e: Self::Int,
        c: Self::Comm,
    ) -> Self::Comm;
    /// ⟦fail⟧ and ⟦fail label⟧
    fn fail(&mut self, label: Option<&Name>) -> Self::Comm;
    /// ⟦catchin c with d⟧ and ⟦catch label in c with d⟧
    fn catch(&mut self, label: Option<&Name>, c: Self::Comm, d: Self::Comm) -> Self::Comm;
    /// ⟦assert p⟧, by default ⟦if p then skip else fail (assert)⟧. No text can spell that label,
    /// and no handler may take a label that starts with a bracket.
    fn assert(&mut self, p: Self::Bool) -> Self::Comm {
        let (nothing, failure) = (self.skip(), self.fail(Some(&ASSERT.into())));
        self.conditional(p, nothing, failure)
    }
    /// ⟦assume p⟧, by default ⟦if p then skip else fail (assume)⟧
    fn assume(&mut self, p: Self::Bool) -> Self::Comm {
        let (nothing, failure) = (self.skip(), self.fail(Some(&ASSUME.into())));
        self.conditional(p, nothing, failure)
    }

    /// ⟦A := [e, f, …]⟧
    fn assign_array(&mut self, _array: &Name, _elements: Vec<Self::Int>) -> Option<Self::Comm> {
        None
    }
    /// ⟦!e⟧
    fn write(&mut self, _e: Self::Int) -> Option<Self::Comm> {
        None
    }
    /// ⟦?x⟧
    fn read(&mut self, _x: &Name) -> Option<Self::Comm> {
        None
    }
    /// ⟦if b → c □ … fi⟧
    fn alternative(&mut self, _guarded: Vec<(Self::Bool, Self::Comm)>) -> Option<Self::Comm> {
        None
    }
    /// ⟦do b → c □ … od⟧
    fn repetition(&mut self, _guarded: Vec<(Self::Bool, Self::Comm)>) -> Option<Self::Comm> {
        None
    }
    /// ⟦c ∥ d ∥ …⟧
    fn parallel(&mut self, _processes: Vec<Self::Comm>) -> Option<Self::Comm> {
        None
    }
    /// ⟦await b then c⟧
    fn await_then(&mut self, _b: Self::Bool, _c: Self::Comm) -> Option<Self::Comm> {
        None
    }
    /// ⟦crit c⟧, by default ⟦await true then c⟧
    fn critical(&mut self, c: Self::Comm) -> Option<Self::Comm> {
        let always = self.truth(true);
        self.await_then(always, c)
    }
    /// ⟦channel h in c⟧
    fn channel(&mut self, _h: &Name, _c: Self::Comm) -> Option<Self::Comm> {
        None
    }
    /// ⟦h ? x ▷ c □ …⟧
    fn select(
        &mut self,
        _guarded: Vec<(Communication<Self::Int>, Self::Comm)>,
    ) -> Option<Self::Comm> {
        None
    }
    /// ⟦h ! e⟧ and ⟦h ? x⟧, by default the same with `▷ skip`
    fn communicate(&mut self, communication: Communication<Self::Int>) -> Option<Self::Comm> {
        let nothing = self.skip();
        self.select(vec![(communication, nothing)])
    }

    /// ⟦declarations; c⟧, for a semantics that has its own equation for them, and so for `call`.
    #[doc(hidden)]
    fn procedures(&mut self, _linked: &Arc<Linked>) -> Option<Result<Self::Comm, SyntaxError>> {
        None
    }
    /// ⟦call p(e; x)⟧, given all that is copied in
    #[doc(hidden)]
    fn call(&mut self, _call: &Call, _inputs: Vec<Argument<Self::Int>>) -> Option<Self::Comm> {
        None
    }
}

/// What sets the name of a `for` loop's last value apart from that of its variable.
pub(crate) const LAST: &str = ".last";

/// The variable in which a `for` loop over `i` keeps its last value.
pub(crate) fn last_value(i: &Name) -> Name {
    format!("{i}{LAST}").into()
}

impl Expression {
    /// The expression's meaning in an algebra.
    pub fn fold<A: ExpressionAlgebra>(&self, algebra: &mut A) -> A::Int {
        deeper(|| match self.form() {
            IntExp::Constant(n) => {
                let n = algebra.integers().fit(n.clone());
                at(algebra, self.span()).constant(&n)
            }
            IntExp::Variable(x) => at(algebra, self.span()).variable(x),
            IntExp::Negate(e) => {
                let e = e.fold(algebra);
                at(algebra, self.span()).negate(e)
            }
            IntExp::Binary(operator, e, f) => {
                let (e, f) = (e.fold(algebra), f.fold(algebra));
                at(algebra, self.span()).binary(*operator, e, f)
            }
            IntExp::Element(array, index) => {
                let index = index.fold(algebra);
                at(algebra, self.span()).element(array, index)
            }
            IntExp::Bound(bound, array) => {
                let end = at(algebra, self.span()).bound(*bound, array);
                if algebra.integers() == Integers::Unbounded {
                    return end;
                }
                // An empty array ends below its first index, which may be the least integer.
                let zero = algebra.constant(&Int::ZERO);
                algebra.binary(Operator::Add, end, zero)
            }
        })
    }
}

impl Assertion {
    /// The assertion's meaning in an algebra.
    pub fn fold<A: ExpressionAlgebra>(&self, algebra: &mut A) -> A::Bool {
        deeper(|| match self.form() {
            BoolExp::Constant(value) => at(algebra, self.span()).truth(*value),
            BoolExp::Compare(relation, e, f) => {
                let (e, f) = (e.fold(algebra), f.fold(algebra));
                at(algebra, self.span()).compare(*relation, e, f)
            }
            BoolExp::Not(p) => {
                let p = p.fold(algebra);
                at(algebra, self.span()).not(p)
            }
            BoolExp::Connect(connective, p, q) => {
                let (p, q) = (p.fold(algebra), q.fold(algebra));
                at(algebra, self.span()).connect(*connective, p, q)
            }
            BoolExp::Quantify(quantifier, i, first, last, p) => {
                let (range, p) = ([first.fold(algebra), last.fold(algebra)], p.fold(algebra));
                at(algebra, self.span()).quantify(*quantifier, i, range, p)
            }
        })
    }
}

impl Command {
    /// The command's meaning in an algebra. Parts are folded from left to right.
    ///
    /// # Errors
    /// At the first construct that the algebra cannot express.
    pub fn fold<A: Algebra>(&self, algebra: &mut A) -> Result<A::Comm, SyntaxError> {
        deeper(|| self.fold_form(algebra))
    }

    fn fold_form<A: Algebra>(&self, a: &mut A) -> Result<A::Comm, SyntaxError> {
        // The parts are folded first, so that `locate` comes just before the construct's method.
        macro_rules! equation {
            ($method:ident($($part:ident $(= $meaning:expr)?),*)) => {{
                $($(let $part = $meaning;)?)*
                at(a, self.span()).identify(self);
                a.$method($($part),*)
            }};
            ($construct:tt: $($equation:tt)*) => {
                equation!($($equation)*).ok_or_else(|| {
                    SyntaxError::new(self.span(), Problem::Unsupported { construct: $construct })
                })?
            };
        }
        let all = |a: &mut A, commands: &[Self]| -> Result<Vec<_>, _> {
            commands.iter().map(|c| c.fold(a)).collect()
        };
        let guarded = |a: &mut A, arms: &[(Assertion, Self)]| -> Result<Vec<_>, SyntaxError> {
            arms.iter().map(|(b, c)| Ok((b.fold(a), c.fold(a)?))).collect()
        };
        let offered = |a: &mut A, arms: &[(Communication, Self)]| -> Result<Vec<_>, SyntaxError> {
            arms.iter().map(|(offer, c)| Ok((offer.fold(a), c.fold(a)?))).collect()
        };
        Ok(match self.form() {
            Comm::Skip | Comm::Annotation(_) => equation!(skip()),
            Comm::Assign(x, e) => equation!(assign(x, e = e.fold(a))),
            Comm::AssignAll(pairs) => {
                equation!(assign_all(pairs = pairs.iter().map(|(x, e)| (x, e.fold(a))).collect()))
            }
            Comm::Update(array, i, e) => {
                equation!(update(array, i = i.fold(a), e = e.fold(a)))
            }
            Comm::AssignArray(array, all) => {
                equation!("a list of elements": assign_array(array, all = all.iter().map(|e| e.fold(a)).collect()))
            }
            Comm::Sequence(commands) => equation!(sequence(commands = all(a, commands)?)),
            Comm::If(b, c, d) => {
                equation!(conditional(b = b.fold(a), c = c.fold(a)?, d = d.fold(a)?))
            }
            Comm::While(b, c) => equation!(while_do(b = b.fold(a), c = c.fold(a)?)),
            Comm::Repeat(c, b) => equation!(repeat_until(c = c.fold(a)?, b = b.fold(a))),
            Comm::For(i, first, last, c) => {
                equation!(for_do(i, range = [first.fold(a), last.fold(a)], c = c.fold(a)?))
            }
            Comm::NewVar(x, e, c) => equation!(newvar(x, e = e.fold(a), c = c.fold(a)?)),
            Comm::NewArray(array, first, last, e, c) => equation!(newarray(
                array,
                range = [first.fold(a), last.fold(a)],
                e = e.fold(a),
                c = c.fold(a)?
            )),
            Comm::Fail(label) => equation!(fail(label = label.as_ref())),
            Comm::Catch(label, c, d) => {
                equation!(catch(label = label.as_ref(), c = c.fold(a)?, d = d.fold(a)?))
            }
            Comm::Write(e) => equation!("output": write(e = e.fold(a))),
            Comm::Read(x) => equation!("input": read(x)),
            Comm::Alternative(arms) => {
                equation!("a guarded command": alternative(arms = guarded(a, arms)?))
            }
            Comm::Repetition(arms) => {
                equation!("a guarded command": repetition(arms = guarded(a, arms)?))
            }
            Comm::Parallel(processes) => {
                equation!("concurrency": parallel(processes = all(a, processes)?))
            }
            Comm::Critical(c) => equation!("a critical region": critical(c = c.fold(a)?)),
            Comm::Await(b, c) => equation!("`await`": await_then(b = b.fold(a), c = c.fold(a)?)),
            Comm::Channel(h, c) => equation!("a channel": channel(h, c = c.fold(a)?)),
            Comm::Communicate(offer) => equation!("a channel": communicate(offer = offer.fold(a))),
            Comm::Select(arms) => equation!("a channel": select(arms = offered(a, arms)?)),
            Comm::Assert(p) => equation!(assert(p = p.fold(a))),
            Comm::Assume(p) => equation!(assume(p = p.fold(a))),
            Comm::Annotated(_, c) => c.fold(a)?,
            Comm::Procedures(procedures, program) => {
                let linked = Linked::new(procedures, program)?;
                match a.procedures(&linked) {
                    Some(meaning) => meaning?,
                    None => linked.inline(&linked.program, Aim::Run)?.fold(a)?,
                }
            }
            Comm::Call(call) => {
                let call = &**call;
                equation!(APART: call(call, inputs = call.inputs().map(|e| e.fold(a)).collect()))
            }
            Comm::Return(_) => {
                return Err(SyntaxError::new(
                    self.span(),
                    Problem::Unsupported { construct: APART },
                ));
            }
        })
    }
}

/// What only a part of a program can have.
const APART: &str = "a call or a `return` apart from its procedures";

impl Argument {
    fn fold<A: ExpressionAlgebra>(self, algebra: &mut A) -> Argument<A::Int> {
        match self {
            Self::Number(e) => Argument::Number(e.fold(algebra)),
            Self::Array(array) => Argument::Array(array),
        }
    }
}

impl Communication {
    fn fold<A: ExpressionAlgebra>(&self, algebra: &mut A) -> Communication<A::Int> {
        match self {
            Self::Send(h, e) => Communication::Send(h.clone(), e.fold(algebra)),
            Self::Receive(h, x) => Communication::Receive(h.clone(), x.clone()),
        }
    }
}

fn at<A: ExpressionAlgebra>(algebra: &mut A, span: Option<Span>) -> &mut A {
    algebra.locate(span);
    algebra
}

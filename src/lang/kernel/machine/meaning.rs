//! The continuation semantics: one equation for each form, on the meanings of its parts.
//!
//! ρ is an environment, κ a continuation, v a value and δ what a name denotes. The store and the
//! handlers w pass through every equation, and are kept in the [`Machine`].

use super::denotation::{Abstraction, Category, Code, Context, Denotation, Next, enter};
use super::environment::{Binder, Lookup, Resolution};
use super::heap::{Entry, NOTHING, Object};
use super::run::{Machine, Step};
use super::word::Word;
use crate::domain::Meter;
use crate::lang::kernel::evaluator::{Address, Evaluator, Kind, Layer};
use crate::lang::kernel::{
    Calling, Fault, Handling, Operation, OperatorCheck, Passing, Primitive, Scope, Stop,
};
use crate::store::{Int, Name, Operator};
use crate::syntax::Span;

/// The parameters of the semantics, and the code that its equations add to.
pub(crate) struct Semantics {
    pub code: Code,
    pub scope: Scope,
    pub resolution: Resolution,
    /// Whether the program has a `Refun`.
    pub has_refun: bool,
    /// Whether the term is inside a `Builtin`.
    pub is_builtin: bool,
    /// The place of the term.
    pub span: Option<Span>,
    /// How many primitives have been given a number to report to the search by.
    pub sites: usize,
}

impl Semantics {
    /// ⟦c⟧ρκ = κ c
    pub fn constant(&self, value: Word) -> Denotation {
        Denotation::constant(value)
    }

    pub fn integer(&self, n: Int) -> Denotation {
        match n.to_i64() {
            Some(n) => self.constant(Word::Small(n)),
            None => Denotation::ready(move |m, _| Ok(m.heap.integer(n.clone())))
                .being(Category::Constant),
        }
    }

    pub fn symbol(&self, name: Name) -> Denotation {
        Denotation::ready(move |m, _| {
            m.work += 8;
            Ok(m.make(Layer::Symbol(&name)))
        })
        .being(Category::Constant)
    }

    /// ⟦error x⟧ρκ = error x
    pub fn error(&self, name: Name) -> Denotation {
        let stop = Stop::from(Fault::new(name, "")).at(self.span);
        Denotation::ready(move |_, _| Err(stop.clone()))
    }

    /// ⟦x⟧ρκ = κ v, where ρ x is the value v, or a location or a thunk that stands for it.
    ///
    /// By denotation, ⟦x⟧ρκ = (ρ x) ρ κ.
    pub fn variable(&self, name: Name, place: Lookup, may_be_delayed: bool) -> Denotation {
        let span = self.span;
        let look = move |m: &mut Machine, env| match place.look(m, env)? {
            Some(Word::Variable(location)) => {
                // An alias may find the thunk of a recursive binding, which has run.
                let content = m.fetch(location);
                Ok(m.value(content).unwrap_or(content))
            }
            Some(word) => Ok(word),
            None => Err(Stop::unbound(&name).at(span)),
        };
        let meaning = if self.code.passing == Passing::Denotation {
            Denotation::general(move |m, Context { env, k, .. }| match look(m, env)? {
                Word::Denotation(entry) => Ok(Step::Enter { entry: entry as Entry, env, k }),
                word => m.force(word, k),
            })
        } else if may_be_delayed || !self.code.passing.is_strict() {
            Denotation::at(place, look).forced()
        } else {
            Denotation::at(place, look)
        };
        meaning.being(Category::Variable(place))
    }

    /// ⟦p(e₁, …, eₙ)⟧ρκ = ⟦e₁⟧ρ (λv₁. … ⟦eₙ⟧ρ (λvₙ. κ (p ⟨v₁, …, vₙ⟩)))
    pub fn primitive(&mut self, primitive: &Primitive, mut parts: Vec<Denotation>) -> Denotation {
        let (primitive, operation, span) =
            (primitive.clone(), primitive.operation.clone(), self.span);
        self.sites += 1;
        let site = self.sites;
        let is_lazy = !self.code.passing.is_strict();
        if is_lazy && matches!(operation, Operation::Host(..)) {
            parts = parts.into_iter().map(|part| self.code.settled(part)).collect();
        }
        let operate = move |m: &mut Machine, values: &[Word]| {
            if m.symbols.is_some() {
                return m.apply_symbolically(&primitive, values);
            }
            primitive.apply(m, site, values).map_err(|stop| stop.at(span))
        };
        if is_lazy && matches!(operation, Operation::Component(_) | Operation::Select(..)) {
            return self.code.bind_all(parts, move |m, cx, values| {
                m.work += 6;
                operate(m, values).and_then(|component| m.force(component, cx.k))
            });
        }
        self.code.lift(
            parts,
            #[inline(always)]
            move |m, values| {
                m.work += 6;
                match (shortcut(&operation, values, m.meter), values) {
                    (Some(value), _) => Ok(value),
                    // A copy, so that the values need a place in memory only on this path.
                    (None, &[v, w]) => operate(m, &[v, w]),
                    (None, _) => operate(m, values),
                }
            },
        )
    }

    /// ⟦if e₀ e₁ e₂⟧ρκ = ⟦e₀⟧ρ (λb. if b then ⟦e₁⟧ρκ else ⟦e₂⟧ρκ)
    pub fn branch(&mut self, test: Denotation, yes: Denotation, no: Denotation) -> Denotation {
        let span = test.span.or(self.span);
        let place = test.span.filter(|_| !self.is_builtin);
        self.code.bind(test, move |m, cx, b| match b {
            Word::True | Word::False => {
                (if m.meter.branch(place, b == Word::True) { &yes } else { &no })
                    .run(m, cx.env, cx.k)
            }
            _ => Err(m.wrong(Kind::Boolean, b).by("the test").at(span)),
        })
    }

    /// ⟦e₀ ; e₁⟧ρκ = ⟦e₀⟧ρ (λv. ⟦e₁⟧ρκ)
    pub fn sequence(&mut self, first: Denotation, second: Denotation) -> Denotation {
        self.code.bind(first, move |m, cx, _| second.run(m, cx.env, cx.k))
    }

    /// ⟦λx. e⟧ρκ = κ (λδρ′κ′. ⟦e⟧ρ[x : δ]κ′), and under dynamic scope the same with ρ′[x : δ].
    pub fn lambda(&mut self, parameter: Binder, body: Denotation, calling: Calling) -> Denotation {
        let (is_builtin, binder) = (self.is_builtin, body.binder);
        let closes = is_builtin || self.scope == Scope::Static;
        let body = move |m: &mut Machine, [own, caller]: [Address; 2], argument, k| {
            let argument = if is_builtin { m.close(argument, caller) } else { argument };
            let env = parameter.bind_one(m, if closes { own } else { caller }, argument);
            body.run(m, env, k)
        };
        let entry = enter(
            &mut self.code.procedures,
            Abstraction { body: Box::new(body), closes, calling, is_builtin, binder },
        );
        Denotation::ready(move |m, env| Ok(m.closure(entry, env))).being(Category::Procedure(entry))
    }

    /// ⟦e₀ e₁⟧ρκ = ⟦e₀⟧ρ (λp. operand ⟦e₁⟧ρ (λδ. p δ ρ κ))
    pub fn apply(&mut self, operator: Denotation, operand: Denotation) -> Denotation {
        let (span, resolution) = (self.span, self.resolution);
        let checked = move |m: &Machine, p| {
            m.address(Kind::Procedure, p).map_err(|stop| stop.by("the application").at(span))
        };
        let call = move |m: &mut Machine, cx: Context, argument| {
            let caller = if resolution == Resolution::Late { cx.env } else { NOTHING };
            if span.is_some() {
                m.site = span;
            }
            Ok(Step::Call { procedure: checked(m, cx.held)?, argument, caller, k: cx.k })
        };
        let aliased = self.has_refun.then(|| self.location(operand.clone()));
        let by_reference = aliased.map(|location| self.code.then(location, call));
        let operand = self.operand(operand);
        let pass = self.code.then(operand, call);
        let check = self.code.language.operator_check;
        self.code.bind(operator, move |m, cx, p| {
            if check == OperatorCheck::BeforeOperand {
                checked(m, p)?;
            }
            match &by_reference {
                Some(pass) if m.aliases(p) => pass(m, cx.holding(p)),
                _ => pass(m, cx.holding(p)),
            }
        })
    }

    /// ⟦let x₁ = e₁, … in e⟧ρκ = ⟦e₁⟧ρ (λδ₁. … ⟦e⟧ρ[x₁ : δ₁ | …]κ)
    pub fn define(
        &mut self,
        names: Binder,
        parts: Vec<Denotation>,
        body: Denotation,
    ) -> Denotation {
        self.code.bind_all(parts, move |m, cx, words| {
            let env = names.bind(m, cx.env, words);
            body.run(m, env, cx.k)
        })
    }

    /// ⟦⟨e₁, …, eₙ⟩⟧ρκ = component ⟦e₁⟧ρ (λδ₁. … κ ⟨δ₁, …, δₙ⟩)
    pub fn tuple(&mut self, parts: Vec<Denotation>) -> Denotation {
        self.construct(parts, |m, words| m.heap.tuple(words))
    }

    /// ⟦@i e⟧ρκ = component ⟦e⟧ρ (λδ. κ ⟨i, δ⟩)
    pub fn alternative(&mut self, tag: usize, part: Denotation) -> Denotation {
        self.construct(vec![part], move |m, words| m.make(Layer::Alternative(tag, &words[0])))
    }

    /// ⟦{x₁ = e₁, …}⟧ρκ = component ⟦e₁⟧ρ (λδ₁. … κ [x₁ : δ₁ | …])
    pub fn record(&mut self, names: Vec<Name>, parts: Vec<Denotation>) -> Denotation {
        self.construct(parts, move |m, words| {
            m.record(names.iter().cloned().zip(words.iter().copied()).collect())
        })
    }

    fn construct(
        &mut self,
        parts: Vec<Denotation>,
        make: impl Fn(&mut Machine, &[Word]) -> Word + Send + Sync + 'static,
    ) -> Denotation {
        let components = parts.into_iter().map(|part| self.component(part)).collect();
        self.code.lift(components, move |m, words| {
            m.work += 6;
            Ok(make(m, words))
        })
    }

    /// ⟦case e of x₀. e₀, …⟧ρκ = ⟦e⟧ρ (λ⟨i, δ⟩. ⟦eᵢ⟧ρ[xᵢ : δ]κ)
    pub fn case(&mut self, subject: Denotation, branches: Vec<(Binder, Denotation)>) -> Denotation {
        let span = self.span;
        self.code.bind(subject, move |m, cx, value| {
            let blame = |stop: Stop| stop.by("the case analysis").at(span);
            let alternative = m.address(Kind::Alternative, value).map_err(blame)?;
            let Object::Alternative(tag, word) = m.heap[alternative] else {
                unreachable!("an alternative has a tag")
            };
            let (name, branch) = branches.get(tag).ok_or_else(|| blame(m.no_branch(tag)))?;
            let env = name.bind_one(m, cx.env, word);
            branch.run(m, env, cx.k)
        })
    }

    /// ⟦x := e⟧ρκσ = ⟦e⟧ρ (λvσ′. κ v σ′[ρ x : v]) σ
    pub fn assign(&mut self, name: Name, place: Lookup, value: Denotation) -> Denotation {
        let span = self.span;
        self.code.bind(value, move |m, cx, value| {
            let Some(Word::Variable(location)) = place.look(m, cx.env)? else {
                return Err(Stop::unbound(&name).at(span));
            };
            m.update(location, value);
            cx.give(value)
        })
    }

    /// ⟦label x e⟧ρwκ = ⟦e⟧ρ[x : ⟨w, κ⟩]wκ
    pub fn label(&mut self, name: Binder, body: Denotation) -> Denotation {
        Denotation::general(move |m, cx| {
            let control = Word::Continuation(m.capture(cx.k));
            let env = name.bind_one(m, cx.env, control);
            body.run(m, env, cx.k)
        })
    }

    /// ⟦jump e₀ e₁⟧ρκ = ⟦e₀⟧ρ (λκ′. ⟦e₁⟧ρκ′)
    pub fn jump(&mut self, target: Denotation, value: Denotation) -> Denotation {
        let span = self.span;
        let throw = self.code.then(value, |m, cx, value| {
            Ok(Step::Throw(m.address(Kind::Continuation, cx.held)?, value))
        });
        self.code.bind(target, move |m, cx, control| {
            m.address(Kind::Continuation, control).map_err(|stop| stop.by("the jump").at(span))?;
            throw(m, Context { held: control, k: NOTHING, ..cx })
        })
    }

    /// ⟦raise x e⟧ρwκ = ⟦e⟧ρw (λv. w x v w κ)
    pub fn raise(&mut self, name: Name, value: Denotation) -> Denotation {
        let number = self.code.exceptions.insert_full(name.clone()).0 as u32;
        let (span, resolution, is_probe) = (self.span, self.resolution, number == 0);
        self.code.bind(value, move |m, cx, argument| -> Next {
            let caller = if resolution == Resolution::Late { cx.env } else { NOTHING };
            let (mut handlers, number) = (m.handlers, m.exception(number));
            m.accesses += 1;
            while let Object::Handler { name: handled, procedure, exit, outer } = m.heap[handlers] {
                m.work += 3;
                if handled == number {
                    let k = exit.map_or(cx.k, |control| m.leave_for(control));
                    return Ok(Step::Call { procedure, argument, caller, k });
                }
                handlers = outer;
            }
            let probed =
                m.probed.as_ref().and_then(|probed| probed.1.as_ref()).filter(|_| is_probe);
            Err(Stop::unhandled(probed.unwrap_or(&name)).at(span))
        })
    }

    /// ⟦trap x e₀ e₁⟧ρwκ = ⟦e₀⟧ρw (λp. ⟦e₁⟧ρw[x : p]κ)
    ///
    /// ⟦handle x e₀ e₁⟧ρwκ = ⟦e₀⟧ρw (λp. ⟦e₁⟧ρw[x : λvw′κ′. p v w κ]κ)
    pub fn handle(
        &mut self,
        handling: Handling,
        name: Name,
        handler: Denotation,
        body: Denotation,
    ) -> Denotation {
        let span = handler.span.or(self.span);
        let number = self.code.exceptions.insert_full(name).0 as u32;
        self.code.bind(handler, move |m, cx, p| {
            let blame = |stop: Stop| stop.by("the handler").at(span);
            let (procedure, outer) = (m.address(Kind::Procedure, p).map_err(blame)?, m.handlers);
            let exit = (handling == Handling::Terminate).then(|| m.capture(cx.k));
            let name = m.exception(number);
            m.handlers = m.heap.add(Object::Handler { name, procedure, exit, outer });
            m.changes += 1;
            m.work += 12;
            let k = m.heap.add(Object::Restore { handlers: outer, next: cx.k });
            body.run(m, cx.env, k)
        })
    }
}

/// The value of an operation in its common case, which needs no call and no report to a search.
#[inline(always)]
fn shortcut(operation: &Operation, values: &[Word], meter: &Meter) -> Option<Word> {
    match (operation, values) {
        (&Operation::Expect(kind), &[value]) if value.kind() == Some(kind) => Some(value),
        (&Operation::Is(kind), &[value]) => value.kind().map(|found| Word::truth(found == kind)),
        (Operation::Relation(relation), &[Word::Small(a), Word::Small(b)]) if !meter.is_heard() => {
            Some(Word::truth(relation.holds(a.cmp(&b))))
        }
        (Operation::Arithmetic(operator), &[Word::Small(a), Word::Small(b)]) => match operator {
            Operator::Add => a.checked_add(b),
            Operator::Subtract => a.checked_sub(b),
            Operator::Multiply => a.checked_mul(b),
            _ if meter.is_heard() => None,
            Operator::Divide => a.checked_div(b),
            Operator::Remainder => a.checked_rem(b),
        }
        .map(Word::Small),
        _ => None,
    }
}

//! The domain of the meanings of terms, and the ways to build a continuation.
//!
//! A meaning is a closure from an environment ρ and a continuation κ to the next [`Step`]. The
//! continuation λv. … of an equation is split in two: a closure, built once and kept in [`Code`],
//! and a frame on the heap that holds the values of its free variables.

use std::sync::Arc;

use indexmap::IndexSet;
use smallvec::SmallVec;

use super::environment::{Lookup, Names, Slot};
use super::heap::{Entry, Object};
use super::recursion::Group;
use super::run::{Machine, Step};
use super::word::Word;
use crate::lang::kernel::evaluator::{Address, Evaluator};
use crate::lang::kernel::observe::operands;
use crate::lang::kernel::{Calling, Language, Passing, Stop};
use crate::store::Name;
use crate::syntax::Span;

pub(crate) type Next = Result<Step, Stop>;

/// The free variables of a continuation: ρ, one value that was computed earlier, and κ.
#[derive(Clone, Copy)]
pub(crate) struct Context {
    pub env: Address,
    pub held: Word,
    pub k: Address,
}

impl Context {
    #[inline(always)]
    pub fn holding(self, held: Word) -> Self {
        Self { held, ..self }
    }

    /// The continuation that goes on at `entry`.
    #[inline(always)]
    pub fn frame(self, m: &mut Machine, entry: Entry) -> Address {
        m.work += 4;
        m.heap.add(Object::Frame { entry, env: self.env, held: self.held, next: self.k })
    }

    /// κ v
    #[inline(always)]
    pub fn give(self, value: Word) -> Next {
        Ok(Step::Return(self.k, value))
    }
}

/// What a closure must be to be part of a meaning.
pub(crate) trait Shared: Send + Sync + 'static {}

impl<T: Send + Sync + 'static> Shared for T {}

type Evaluate = dyn Fn(&mut Machine, Address) -> Result<Word, Stop> + Send + Sync;
type General = Arc<dyn Fn(&mut Machine, Address, Address) -> Next + Send + Sync>;
type Resume = dyn Fn(&mut Machine, Context, Word) -> Next + Send + Sync;
/// From the procedure's environment and its caller's, an argument and a continuation.
type Body = dyn Fn(&mut Machine, [Address; 2], Word, Address) -> Next + Send + Sync;

/// The meaning of a term.
#[derive(Clone)]
pub(crate) struct Denotation {
    pub style: Style,
    pub category: Category,
    pub span: Option<Span>,
    /// The innermost binder around the term.
    pub binder: Option<Entry>,
}

/// A term that calls nothing needs no continuation, and has a direct meaning.
#[derive(Clone)]
pub(crate) enum Style {
    /// λρκ. κ (f ρ)
    Ready(Direct),
    /// λρκ. force (f ρ) κ
    Forced(Direct),
    General(General),
}

/// A function of the environment: a constant, a slot, or a closure.
#[derive(Clone)]
pub(crate) enum Direct {
    Constant(Word),
    /// The closure is for a slot that holds a location.
    Slot(Slot, Arc<Evaluate>),
    Closure(Arc<Evaluate>),
}

impl Direct {
    /// f ρ
    #[inline(always)]
    pub fn at(&self, m: &mut Machine, env: Address) -> Result<Word, Stop> {
        let closure = match self {
            Self::Constant(word) => return Ok(*word),
            Self::Slot(slot, closure) => match slot.look(m, env) {
                Word::Variable(_) => closure,
                word => return Ok(word),
            },
            Self::Closure(closure) => closure,
        };
        // Taken apart here, so that the other two cases stay in registers.
        let word = closure(m, env)?;
        Ok(word)
    }
}

/// What the passing mechanisms and recursion must know of a meaning.
#[derive(Clone, Copy)]
pub(crate) enum Category {
    Constant,
    Procedure(Entry),
    Variable(Lookup),
    Computation,
}

impl Denotation {
    fn new(style: Style) -> Self {
        Self { style, category: Category::Computation, span: None, binder: None }
    }

    pub fn ready(f: impl Fn(&mut Machine, Address) -> Result<Word, Stop> + Shared) -> Self {
        Self::new(Style::Ready(Direct::Closure(Arc::new(f))))
    }

    pub fn constant(word: Word) -> Self {
        Self::new(Style::Ready(Direct::Constant(word))).being(Category::Constant)
    }

    /// [`ready`](Self::ready), for a function that gives what is at `place` unless that is a location.
    pub fn at(
        place: Lookup,
        f: impl Fn(&mut Machine, Address) -> Result<Word, Stop> + Shared,
    ) -> Self {
        match place {
            Lookup::Slot(slot) => Self::new(Style::Ready(Direct::Slot(slot, Arc::new(f)))),
            _ => Self::ready(f),
        }
    }

    pub fn general(f: impl Fn(&mut Machine, Context) -> Next + Shared) -> Self {
        let function = move |m: &mut Machine, env, k| f(m, Context { env, held: Word::Unit, k });
        Self::new(Style::General(Arc::new(function)))
    }

    pub fn being(self, category: Category) -> Self {
        Self { category, ..self }
    }

    /// The same, with the word that it gives forced.
    pub fn forced(self) -> Self {
        match self.style {
            Style::Ready(f) => Self { style: Style::Forced(f), ..self },
            _ => self,
        }
    }

    pub fn if_ready(&self) -> Option<Direct> {
        if let Style::Ready(f) = &self.style { Some(f.clone()) } else { None }
    }

    /// ⟦e⟧ρκ
    #[inline(always)]
    pub fn run(&self, m: &mut Machine, env: Address, k: Address) -> Next {
        match &self.style {
            Style::Ready(f) => Ok(Step::Return(k, f.at(m, env)?)),
            Style::Forced(f) => f.at(m, env).and_then(|word| m.force(word, k)),
            Style::General(f) => f(m, env, k),
        }
    }
}

/// The meaning of an abstraction.
pub(crate) struct Abstraction {
    pub body: Box<Body>,
    /// Whether it keeps the environment in which it is made.
    pub closes: bool,
    pub calling: Calling,
    /// Whether the language supplies it.
    pub is_builtin: bool,
    /// The binder of its parameter.
    pub binder: Option<Entry>,
}

/// The closures of one program, to which the objects of its runs refer.
pub(crate) struct Code {
    pub language: Language,
    pub passing: Passing,
    pub expressions: Vec<Denotation>,
    pub procedures: Vec<Abstraction>,
    pub continuations: Vec<Arc<Resume>>,
    pub groups: Vec<Group>,
    /// The abstractions that apply a procedure to each probe.
    pub appliers: Vec<Entry>,
    /// The names of exceptions, by number. The first stands for that of the probes.
    pub exceptions: IndexSet<Name>,
    pub names: Names,
    /// Whether the flow of its values shows that the program never ends.
    pub never_ends: bool,
}

/// A part of an equation. Only as an argument can a closure be marked for inlining.
fn part<F: Fn(&mut Machine, Context) -> Next>(closure: F) -> F {
    closure
}

/// Adds to a table of [`Code`].
pub(crate) fn enter<T>(table: &mut Vec<T>, item: T) -> Entry {
    table.push(item);
    (table.len() - 1) as Entry
}

impl Code {
    pub fn new(language: Language, passing: Passing) -> Self {
        let (expressions, procedures, continuations, groups, appliers) = Default::default();
        let exceptions = [operands::exception()].into();
        Self {
            language,
            passing,
            expressions,
            procedures,
            continuations,
            groups,
            appliers,
            exceptions,
            names: Names::default(),
            never_ends: false,
        }
    }

    /// λρκ. ⟦first⟧ρ (λv. rest ρ κ v)
    pub fn then<F: Fn(&mut Machine, Context, Word) -> Next + Shared>(
        &mut self,
        first: Denotation,
        rest: F,
    ) -> impl Fn(&mut Machine, Context) -> Next + Shared + use<F> {
        let rest = Arc::new(rest);
        let entry = enter(&mut self.continuations, rest.clone());
        part(
            #[inline(always)]
            move |m, cx| {
                let value = match &first.style {
                    Style::Ready(f) => f.at(m, cx.env)?,
                    Style::Forced(f) => match f.at(m, cx.env).map(|word| m.value(word))? {
                        Ok(value) => value,
                        Err(thunk) => {
                            let k = cx.frame(m, entry);
                            return m.begin(thunk, k);
                        }
                    },
                    Style::General(f) => {
                        let k = cx.frame(m, entry);
                        return f(m, cx.env, k);
                    }
                };
                rest(m, cx, value)
            },
        )
    }

    /// [`then`](Self::then), as the meaning of a term.
    pub fn bind(
        &mut self,
        first: Denotation,
        rest: impl Fn(&mut Machine, Context, Word) -> Next + Shared,
    ) -> Denotation {
        Denotation::general(self.then(first, rest))
    }

    /// λρκ. ⟦e₁⟧ρ (λv₁. … ⟦eₙ⟧ρ (λvₙ. rest ρ κ ⟨v₁, …, vₙ⟩))
    pub fn bind_all(
        &mut self,
        parts: Vec<Denotation>,
        rest: impl Fn(&mut Machine, Context, &mut [Word]) -> Next + Shared,
    ) -> Denotation {
        let parts = match <[_; 1]>::try_from(parts) {
            Ok([only]) => return self.bind(only, move |m, cx, v| rest(m, cx, &mut [v])),
            Err(parts) => parts,
        };
        let parts = match <[_; 2]>::try_from(parts) {
            Ok([first, second]) => {
                let second = self.then(second, move |m, cx, w| rest(m, cx, &mut [cx.held, w]));
                return self.bind(first, move |m, cx, v| second(m, cx.holding(v)));
            }
            Err(parts) => parts,
        };
        let (count, first_entry) = (parts.len(), self.continuations.len());
        // The values so far are held as a list, last first, which a re-entry leaves as it was.
        let from = Arc::new(move |m: &mut Machine, mut cx: Context, start: usize| {
            for (index, meaning) in parts.iter().enumerate().skip(start) {
                m.work += 8;
                m.pay()?;
                m.afford()?;
                let Style::Ready(f) = &meaning.style else {
                    let k = cx.frame(m, (first_entry + index) as Entry);
                    return meaning.run(m, cx.env, k);
                };
                let value = f.at(m, cx.env)?;
                cx.held = m.heap.tuple(&[value, cx.held]);
            }
            let mut values: SmallVec<[Word; 8]> = SmallVec::new();
            while let Some(&[value, earlier]) = cx.held.address().map(|at| m.heap.components(at)) {
                values.push(value);
                cx.held = earlier;
            }
            values.reverse();
            m.work += 4 * count as u64;
            rest(m, cx, &mut values)
        });
        for index in 0..count {
            let from = from.clone();
            self.continuations.push(Arc::new(move |m, cx, value| {
                let held = m.heap.tuple(&[value, cx.held]);
                from(m, cx.holding(held), index + 1)
            }));
        }
        Denotation::general(move |m, cx| from(m, cx, 0))
    }

    /// λρκ. ⟦e₁⟧ρ (λv₁. … κ (f ⟨v₁, …, vₙ⟩)), which is direct if the parts are.
    pub fn lift(
        &mut self,
        parts: Vec<Denotation>,
        f: impl Fn(&mut Machine, &[Word]) -> Result<Word, Stop> + Shared,
    ) -> Denotation {
        let ready: Option<Vec<_>> = parts.iter().map(Denotation::if_ready).collect();
        match ready.as_deref() {
            Some([a]) => {
                let a = a.clone();
                Denotation::ready(move |m, env| a.at(m, env).and_then(|v| f(m, &[v])))
            }
            Some([a, b]) => {
                let (a, b) = (a.clone(), b.clone());
                Denotation::ready(move |m, env| {
                    let (v, w) = (a.at(m, env)?, b.at(m, env)?);
                    f(m, &[v, w])
                })
            }
            _ => self.bind_all(parts, move |m, cx, values| cx.give(f(m, values)?)),
        }
    }

    /// The same meaning, begun by a step of its own, so that it starts on an empty stack.
    pub fn stepped(&mut self, meaning: Denotation) -> Denotation {
        let entry = enter(&mut self.expressions, meaning);
        Denotation::general(move |_, cx| Ok(Step::Enter { entry, env: cx.env, k: cx.k }))
    }
}

//! The transition rules. Each arm is the rule for one construct, or the few that it has.

use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};

use super::calls::Calls;
use super::rest::{Form, Local, Part, Rest};
use crate::domain::{Bottom, Limit, Meter, Turns, deeper};
use crate::lang::imp::domains::{ASSERT, ASSUME, Halt, Input, catches};
use crate::lang::imp::semantics::desugar::desugar_for;
use crate::lang::imp::semantics::metered::{allocate, assign, replace_array, spelling, store};
use crate::lang::imp::semantics::textbook::{Textbook, Valuation};
use crate::lang::imp::semantics::watch::watch;
use crate::lang::imp::{
    Arithmetic, Assertion, BoolExp, Comm, Command, Event, Expression, ExpressionAlgebra, IntExp,
};
use crate::store::{Int, Name, State};

/// ─λ→ γ
pub(super) struct Transition {
    pub label: Label,
    pub after: After,
    pub state: State,
}

#[derive(PartialEq)]
pub(super) enum Label {
    Silent,
    Event(Event),
    /// h ! n
    Send(Name, Int),
    /// h ? n, for the h and the n that are on offer.
    Receive,
}

/// What stands beside the state after a step.
pub(super) enum After {
    Rest(Rest),
    Value,
    Abort(Option<Name>),
    Bottom(Bottom),
    Waiting,
}

pub(super) type Transitions = SmallVec<[Transition; 1]>;

/// There is an h ? n step for every n, so a rule gives only those that match what a partner sends.
pub(super) type Offer<'a> = Option<(&'a Name, &'a Int)>;

/// The fuel for one use of a rule.
pub(super) const RULE: u64 = 60;

pub(super) struct Rules<'a, 'p> {
    textbook: Textbook,
    /// What has been worked out for each phrase, by its address. The program outlives the rules.
    numbers: FxHashMap<*const IntExp, Valuation<Int>>,
    truths: FxHashMap<*const BoolExp, Valuation<bool>>,
    desugared: FxHashMap<*const Comm, Command>,
    /// The latest entry to each loop under so many pending calls, if the run has one execution. A
    /// search finds cycles itself.
    pub loops: Option<FxHashMap<(*const Comm, u64), Turns<State>>>,
    pub calls: Calls,
    pub input: Input<'p>,
    /// How many numbers the configuration in hand has read.
    pub reads: usize,
    pub meter: &'a mut Meter,
}

pub(super) fn step(label: Label, after: After, state: State) -> Transitions {
    smallvec![Transition { label, after, state }]
}

pub(super) fn silent(after: After, state: State) -> Transitions {
    step(Label::Silent, after, state)
}

/// The same steps, each with what follows it changed.
pub(super) fn lift(mut steps: Transitions, change: impl Fn(After) -> After) -> Transitions {
    for step in &mut steps {
        step.after = change(std::mem::replace(&mut step.after, After::Value));
    }
    steps
}

impl After {
    /// Puts what is left back into the construct around it.
    pub fn within(self, construct: impl FnOnce(Rest) -> Form) -> Self {
        if let Self::Rest(rest) = self { Self::Rest(construct(rest).into()) } else { self }
    }

    /// If ⟨c, σ⟩ → σ′ then ⟨c; d, σ⟩ → ⟨d, σ′⟩, and if → ⟨c′, σ′⟩ then → ⟨c′; d, σ′⟩.
    fn then(self, d: &Rest) -> Self {
        match self {
            Self::Value => Self::Rest(d.clone()),
            after => after.within(|c| Form::Then(c, d.clone())),
        }
    }
}

impl Local {
    /// Changes places with the value that `state` has for `x`.
    fn swap(self, x: &Name, state: &mut State) -> Self {
        match self {
            Self::Number(n) => Self::Number(state.set(x, n)),
            Self::Array(array, bytes) => Self::Array(state.set_array(x, array), bytes),
        }
    }
}

impl<'a, 'p> Rules<'a, 'p> {
    pub fn new(arithmetic: Arithmetic, input: Input<'p>, meter: &'a mut Meter) -> Self {
        let (numbers, truths, desugared, calls) = Default::default();
        let textbook = Textbook::new(arithmetic);
        Self { textbook, numbers, truths, desugared, loops: None, calls, input, reads: 0, meter }
    }

    /// The transitions from ⟨rest, state⟩.
    pub fn of(&mut self, rest: &Rest, state: State, offer: Offer) -> Result<Transitions, Limit> {
        deeper(|| match rest.form() {
            Form::At(Part(command), stage) => self.command(command, *stage, state, offer),
            Form::Until(Part(command), turns) => {
                let Comm::Repeat(_, b) = command.form() else { unreachable!("a test of `repeat`") };
                let again = || After::Rest(Rest::at_stage(command, *turns));
                let holds = self.truth(b, &state);
                settle(holds.map(|holds| silent(if holds { After::Value } else { again() }, state)))
            }
            Form::Then(c, d) => {
                self.meter.spend(RULE)?;
                Ok(lift(self.of(c, state, offer)?, |after| after.then(d)))
            }
            Form::Local(x, local, c) => self.local(x, local.clone(), c, state, offer),
            Form::Catch(label, c, Part(d)) => self.catch(label, c, d, state, offer),
            Form::Parallel(all) => self.parallel(all, &state, offer),
            Form::Channel(h, c) => self.channel(h, c, state, offer),
            Form::Among(Part(declarations), c) => self.among(declarations, Some(c), state, offer),
            Form::Pending(c) => self.pending(c, state, offer),
            Form::CopyBack(arrays) => self.copy_back(arrays, state),
        })
    }

    pub fn command(
        &mut self,
        command: &Command,
        stage: u64,
        state: State,
        offer: Offer,
    ) -> Result<Transitions, Limit> {
        self.meter.spend(RULE)?;
        deeper(|| settle(self.rule(command, stage, state, offer)))
    }

    fn rule(
        &mut self,
        command: &Command,
        stage: u64,
        state: State,
        offer: Offer,
    ) -> Result<Transitions, Halt> {
        let depth = self.meter.budget().depth_limit();
        let turns = stage + u64::from(depth.is_some() || self.loops.is_some());
        if let (Some(loops), Comm::While(..) | Comm::Repeat(..), None) =
            (&mut self.loops, command.form(), depth)
        {
            let entry =
                loops.entry((command.form(), self.calls.pending)).or_insert(Turns::after(0));
            if stage == 0 {
                *entry = Turns::after(0);
            }
            watch(command.span(), entry, &state, self.meter)?;
        }
        let go = |c: &_| After::Rest(Rest::of(c));
        let turn = |c| go(c).then(&Rest::at_stage(command, turns));
        Ok(match command.form() {
            Comm::Skip | Comm::Annotation(_) => silent(After::Value, state),
            Comm::Assign(x, e) => {
                let n = self.number(e, &state)?;
                silent(After::Value, assign(state, x, n, self.meter)?)
            }
            Comm::AssignAll(pairs) => {
                let mut next = state.clone();
                for (x, e) in pairs {
                    next = assign(next, x, self.number(e, &state)?, self.meter)?;
                }
                silent(After::Value, next)
            }
            Comm::Update(array, index, e) => {
                let (index, n) = (self.number(index, &state)?, self.number(e, &state)?);
                silent(After::Value, store(state, array, &index, n, command.span(), self.meter)?)
            }
            Comm::AssignArray(array, elements) => {
                let values =
                    elements.iter().map(|e| self.number(e, &state)).collect::<Result<_, _>>()?;
                silent(After::Value, replace_array(state, array, values, self.meter)?)
            }
            Comm::Sequence(all) => {
                let (first, d) = match &all[stage as usize..] {
                    [] => return Ok(silent(After::Value, state)),
                    [only] => return Ok(self.command(only, 0, state, offer)?),
                    [first, last] => (first, Rest::of(last)),
                    [first, ..] => (first, Rest::at_stage(command, stage + 1)),
                };
                lift(self.command(first, 0, state, offer)?, |after| after.then(&d))
            }
            Comm::If(b, c, d) => silent(go(if self.truth(b, &state)? { c } else { d }), state),
            Comm::While(..) | Comm::Repeat(..) | Comm::Repetition(_) if depth == Some(stage) => {
                silent(After::Bottom(Limit::Depth.into()), state)
            }
            Comm::While(b, c) => {
                silent(if self.truth(b, &state)? { turn(c) } else { After::Value }, state)
            }
            Comm::Repeat(c, _) => {
                let until = Form::Until(Part(command.clone()), turns).into();
                lift(self.command(c, 0, state, offer)?, |after| after.then(&until))
            }
            Comm::For(i, a, b, c) => {
                let (known, integers) =
                    (self.desugared.entry(command.form()), self.textbook.integers());
                let plain = known
                    .or_insert_with(|| desugar_for(i, [a, b], c, command.span(), integers))
                    .clone();
                self.command(&plain, 0, state, offer)?
            }
            Comm::NewVar(x, e, c) => {
                let n = self.number(e, &state)?;
                self.meter.hold(n.heap_bytes())?;
                self.local(x, Local::Number(n), &Rest::of(c), state, offer)?
            }
            Comm::NewArray(name, a, b, e, c) => {
                let range = [self.number(a, &state)?, self.number(b, &state)?];
                let (array, bytes) = allocate(range, self.number(e, &state)?, self.meter)?;
                self.local(name, Local::Array(array, bytes), &Rest::of(c), state, offer)?
            }
            Comm::Fail(label) => silent(After::Abort(label.clone()), state),
            Comm::Assert(p) | Comm::Assume(p) if self.truth(p, &state)? => {
                silent(After::Value, state)
            }
            Comm::Assert(_) => silent(go(&Comm::Fail(Some(ASSERT.into())).into()), state),
            Comm::Assume(_) => silent(go(&Comm::Fail(Some(ASSUME.into())).into()), state),
            Comm::Procedures(..) => self.among(command, None, state, offer)?,
            Comm::Call(call) => self.call(call, state)?,
            Comm::Return(_) => unreachable!("linking leaves no `return`"),
            Comm::Annotated(_, c) => self.command(c, 0, state, offer)?,
            Comm::Catch(label, c, d) => self.catch(label, &Rest::of(c), d, state, offer)?,
            Comm::Write(e) => {
                step(Label::Event(Event::Write(self.number(e, &state)?)), After::Value, state)
            }
            Comm::Read(x) => match self.input.get(self.reads, self.meter)? {
                Some(n) => {
                    let state = assign(state, x, n.clone(), self.meter)?;
                    step(Label::Event(Event::Read(n)), After::Value, state)
                }
                None => silent(After::Waiting, state),
            },
            Comm::Alternative(arms) => self.guarded(arms, state, go, After::Abort(None))?,
            Comm::Repetition(arms) => self.guarded(arms, state, turn, After::Value)?,
            Comm::Parallel(all) if all.is_empty() => silent(After::Value, state),
            Comm::Parallel(all) => {
                self.parallel(&all.iter().map(Rest::of).collect::<Vec<_>>(), &state, offer)?
            }
            Comm::Critical(c) => self.atomically(c, state)?,
            Comm::Await(b, c) if self.truth(b, &state)? => self.atomically(c, state)?,
            Comm::Await(..) => silent(go(command), state),
            Comm::Channel(h, c) => self.channel(h, &Rest::of(c), state, offer)?,
            Comm::Communicate(side) => self.communicate(side, After::Value, &state, offer)?,
            Comm::Select(arms) => {
                let mut steps = Transitions::new();
                for (side, c) in arms {
                    steps.extend(self.communicate(side, go(c), &state, offer)?);
                }
                steps
            }
        })
    }

    /// The step of the scope is taken in [σ | x: n]; then x gets σ x back, and the declaration the
    /// local's new value.
    fn local(
        &mut self,
        x: &Name,
        local: Local,
        c: &Rest,
        mut state: State,
        offer: Offer,
    ) -> Result<Transitions, Limit> {
        let outer = local.swap(x, &mut state);
        let mut steps = self.of(c, state, offer)?;
        for Transition { after, state, .. } in &mut steps {
            let rules = if let Local::Array(..) = outer { 12 } else { 3 };
            self.meter.spend(rules * RULE + spelling(x))?;
            let local = outer.clone().swap(x, state);
            match (std::mem::replace(after, After::Value), local) {
                (After::Rest(c), local) => {
                    *after = After::Rest(Form::Local(x.clone(), local, c).into())
                }
                (ending, local) => {
                    *after = ending;
                    self.meter.release(match local {
                        Local::Number(n) => n.heap_bytes(),
                        Local::Array(_, bytes) => bytes,
                    });
                }
            }
        }
        Ok(steps)
    }

    /// If ⟨c, σ⟩ → ⟨abort, σ′⟩ then ⟨catchin c with d, σ⟩ → ⟨d, σ′⟩.
    fn catch(
        &mut self,
        label: &Option<Name>,
        c: &Rest,
        d: &Command,
        state: State,
        offer: Offer,
    ) -> Result<Transitions, Limit> {
        self.meter.spend(RULE + label.as_ref().map_or(0, spelling))?;
        Ok(lift(self.of(c, state, offer)?, |after| match after {
            After::Abort(raised) if catches(label.as_ref(), raised.as_ref()) => {
                After::Rest(Rest::of(d))
            }
            after => after.within(|c| Form::Catch(label.clone(), c, Part(d.clone()))),
        }))
    }

    /// A step for each guard that holds, or else the step to `none`.
    fn guarded<'c>(
        &mut self,
        arms: &'c [(Assertion, Command)],
        state: State,
        go: impl Fn(&'c Command) -> After,
        none: After,
    ) -> Result<Transitions, Halt> {
        let mut steps = Transitions::new();
        for (b, c) in arms {
            if self.truth(b, &state)? {
                self.meter.spend(RULE)?;
                steps.extend(silent(go(c), state.clone()));
            }
        }
        Ok(if steps.is_empty() { silent(none, state) } else { steps })
    }

    /// ⟦e⟧σ
    pub fn number(&mut self, e: &Expression, state: &State) -> Result<Int, Halt> {
        self.numbers.entry(e.form()).or_insert_with(|| e.fold(&mut self.textbook))(
            state, self.meter,
        )
    }

    /// ⟦b⟧σ
    fn truth(&mut self, b: &Assertion, state: &State) -> Result<bool, Halt> {
        self.truths.entry(b.form()).or_insert_with(|| b.fold(&mut self.textbook))(state, self.meter)
    }
}

/// An expression without a value, or a write outside an array, is the only step of its command.
fn settle(steps: Result<Transitions, Halt>) -> Result<Transitions, Limit> {
    steps.or_else(|halt| match halt {
        Halt::Abort(label, state) => Ok(silent(After::Abort(label), state)),
        Halt::Bottom(Bottom::Unknown(limit)) => Err(limit),
        Halt::Bottom(proved) => Ok(silent(After::Bottom(proved), State::new())),
    })
}

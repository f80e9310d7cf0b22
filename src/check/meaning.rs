//! The one type of meaning that every language gives.

use std::any::Any;
use std::fmt;
use std::sync::{Arc, LazyLock};

use super::caught::caught;
use super::input::signature::Signature;
use super::observation::Observation;
use super::proof::Provable;
use super::run::trace::{Guide, Trace};
use crate::domain::{Bottom, Budget, Lifted, Limit, Meter};
use crate::store::{Int, Name};
use crate::syntax::SyntaxError;

type Function<I, O> = dyn Fn(&I, &mut Meter) -> O + Send + Sync;

/// A guide is built only if a search asks for it.
type LazyGuide<I> = LazyLock<Option<Guide<I>>, Box<dyn FnOnce() -> Option<Guide<I>> + Send>>;

/// A meaning on the bare values of some variables, which it updates. It says whether the run ended
/// normally and did nothing else; if not, the values say nothing.
pub(crate) type OnValues = Box<dyn Fn(&mut [Int], &mut Meter) -> bool + Send + Sync>;

type Shortcut = dyn Fn(&[Name]) -> OnValues + Send + Sync;

/// The meaning of a program: a function from inputs `I` to outcomes `O`, computed within a budget.
///
/// It is built once, and is cheap to clone and safe to share between threads.
///
/// ```
/// use kleene::check::{Meaning, Signature};
/// use kleene::{State, domain::Lifted};
///
/// let double = Meaning::new(Signature::new().variables(["x"]), |state: &State, _| {
///     Lifted::Ok(state.get("x") * 2)
/// });
/// assert_eq!(double.at(&State::from([("x", 21)])), Ok(42.into()));
/// ```
pub struct Meaning<I, O> {
    function: Arc<Function<I, O>>,
    guide: Option<Arc<LazyGuide<I>>>,
    pub(super) traits: Traits,
}

/// The part of a meaning that does not depend on its types.
#[derive(Clone)]
pub(super) struct Traits {
    pub signature: Arc<Signature>,
    pub budget: Budget,
    pub shortcut: Option<Arc<Shortcut>>,
    pub subject: Option<Arc<dyn Provable>>,
    /// Whether the signature was worked out from a program, and so leaves out no name.
    pub is_signature_whole: bool,
}

impl<I, O> Meaning<I, O> {
    /// A meaning from a closure, and the names of what it depends on, so that they can be sampled.
    /// A check also samples each other variable that it sees the closure use in a state.
    pub fn new(
        signature: Signature,
        function: impl Fn(&I, &mut Meter) -> O + Send + Sync + 'static,
    ) -> Self {
        let traits = Traits {
            signature: signature.into(),
            budget: Budget::new(),
            shortcut: None,
            subject: None,
            is_signature_whole: false,
        };
        Self { function: Arc::new(function), guide: None, traits }
    }

    /// The outcome at `input`.
    pub fn at(&self, input: &I) -> O {
        self.apply(input, &mut Meter::new(self.traits.budget))
    }

    /// The outcome at `input`, as part of a larger run, whose meter sets the limits and pays.
    pub fn apply(&self, input: &I, meter: &mut Meter) -> O {
        (self.function)(input, meter)
    }

    /// The meaning in which every fixed point is its approximant Fⁿ⊥.
    #[must_use]
    pub fn approximant(&self, n: u64) -> Self {
        self.within(self.traits.budget.depth(n))
    }

    /// The same meaning, computed within another budget. A check keeps to it as well as to its own.
    #[must_use]
    pub fn within(&self, budget: Budget) -> Self {
        Self { traits: Traits { budget, ..self.traits.clone() }, ..self.clone() }
    }

    /// What the meaning depends on.
    pub fn signature(&self) -> &Signature {
        &self.traits.signature
    }

    /// The same meaning, with its outcome passed through `view`.
    pub fn map<P>(&self, view: impl Fn(O) -> P + Send + Sync + 'static) -> Meaning<I, P>
    where
        I: 'static,
        O: 'static,
    {
        let function = self.function.clone();
        Meaning {
            function: Arc::new(move |input, meter| view(function(input, meter))),
            guide: self.guide.clone(),
            traits: Traits { shortcut: None, subject: None, ..self.traits.clone() },
        }
    }

    /// The same meaning, on inputs that are passed through `view`.
    pub(crate) fn through<J: 'static>(self, view: fn(&J) -> I) -> Meaning<J, O>
    where
        I: 'static,
        O: 'static,
    {
        let Self { function, guide, traits } = self;
        let viewed = Meaning {
            function: Arc::new(move |input, meter| function(&view(input), meter)),
            guide: None,
            traits: Traits { shortcut: None, ..traits },
        };
        let Some(guide) = guide else { return viewed };
        viewed.guided_by(move || {
            let tests = (**guide).as_ref()?.tests.clone();
            let run = move |input: &J, meter: &mut Meter, trace: &mut Trace| {
                (**guide).as_ref().map_or(Ok(()), |own| (own.run)(&view(input), meter, trace))
            };
            Some(Guide { tests, run: Box::new(run) })
        })
    }

    /// Adds a run for the search to listen to, in the place of the meaning's own.
    pub(crate) fn guided_by(
        self,
        build: impl FnOnce() -> Option<Guide<I>> + Send + 'static,
    ) -> Self {
        Self { guide: Some(Arc::new(LazyLock::new(Box::new(build)))), ..self }
    }

    /// Adds a form of the same function that builds no states, for the variables that it is given.
    /// The input must draw its variables first, as a state does.
    pub(crate) fn with_shortcut(
        mut self,
        shortcut: impl Fn(&[Name]) -> OnValues + Send + Sync + 'static,
    ) -> Self {
        self.traits.shortcut = Some(Arc::new(shortcut));
        self
    }

    /// Adds the program that it is the meaning of, for a prover.
    pub(crate) fn of_subject(mut self, subject: impl Provable) -> Self {
        self.traits.subject = Some(Arc::new(subject));
        self.with_whole_signature()
    }

    /// Says that its signature was worked out from programs, so that a check need not watch it.
    pub(crate) fn with_whole_signature(mut self) -> Self {
        self.traits.is_signature_whole = true;
        self
    }

    /// The program that it is the meaning of.
    pub(crate) fn subject(&self) -> Option<&dyn Any> {
        Some(&**self.traits.subject.as_ref()?)
    }

    pub(super) fn guide(&self) -> Option<&Guide<I>> {
        self.guide.as_deref()?.as_ref()
    }

    /// Makes a run at `input` that reports to `trace`, and gives its meter.
    pub(super) fn trace(&self, input: &I, outer: Budget, trace: &mut Trace) -> Meter
    where
        O: Observation,
    {
        let (mut meter, mut limit) = (self.meter(outer), None);
        match self.guide() {
            Some(guide) => limit = (guide.run)(input, &mut meter, trace).err(),
            None => meter.heard_by(trace, &mut |meter| {
                // The search's wrong answers may lead where no input does, so a panic proves nothing.
                let run = caught(|| self.apply(input, meter).unfinished().and_then(Bottom::limit));
                limit = run.unwrap_or(Some(Limit::Fuel));
            }),
        }
        (trace.is_cut, trace.turns) = (limit.is_some(), meter.most_turns());
        meter
    }

    /// A meter for a run within both this meaning's own budget and `outer`.
    pub(super) fn meter(&self, outer: Budget) -> Meter {
        Meter::new(outer.narrowed_by(self.traits.budget))
    }
}

impl<I, O> Clone for Meaning<I, O> {
    fn clone(&self) -> Self {
        let Self { function, guide, traits } = self;
        Self { function: function.clone(), guide: guide.clone(), traits: traits.clone() }
    }
}

impl<I, O> fmt::Debug for Meaning<I, O> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Meaning").field("budget", &self.traits.budget).finish_non_exhaustive()
    }
}

/// Something that can be checked, because it has a meaning: a syntax tree, or a [`Meaning`] itself.
pub trait Program {
    /// What it runs on.
    type Input;
    /// What is seen of a run.
    type Output;

    /// The meaning by which it is checked.
    ///
    /// # Errors
    /// If the program breaks a rule of its language.
    fn denotation(&self) -> Result<Meaning<Self::Input, Self::Output>, SyntaxError>;

    /// Whether the two are the same program, if that can be told. The test of a pass spends nothing
    /// on a program that the pass has left as it was.
    fn is_same_as(&self, _other: &Self) -> Option<bool> {
        None
    }

    /// Its text, for the report of a law that fails.
    fn text(&self) -> Option<String> {
        None
    }
}

/// What can stand on the right of a comparison whose left means a function from `I` to `O`.
///
/// Any [`Program`] of those types can. So can a command of `imp`, as a tree or as text, beside what
/// [`imp::meaning`](crate::imp::meaning) gives, and the other way round.
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be compared with a program from `{I}` to `{O}`",
    note = "both sides must take the same input and give the same outcome; `Meaning::map` changes an outcome"
)]
pub trait Comparable<I, O> {
    /// Its meaning, at those types.
    ///
    /// # Errors
    /// If it has none.
    fn compared(&self) -> Result<Meaning<I, O>, SyntaxError>;

    /// As [`Program::text`].
    fn shown(&self) -> Option<String>;
}

impl<I, O, P: Program<Input = I, Output = O> + ?Sized> Comparable<I, O> for P {
    fn compared(&self) -> Result<Meaning<I, O>, SyntaxError> {
        self.denotation()
    }

    fn shown(&self) -> Option<String> {
        self.text()
    }
}

/// A condition on inputs `I`: a [`Program`] that gives a truth value, or an assertion of `imp` as text.
pub trait Assumption<I> {
    /// Its meaning.
    ///
    /// # Errors
    /// If it has none.
    fn predicate(&self) -> Result<Meaning<I, Lifted<bool>>, SyntaxError>;
}

impl<I, P: Program<Input = I, Output = Lifted<bool>>> Assumption<I> for P {
    fn predicate(&self) -> Result<Meaning<I, Lifted<bool>>, SyntaxError> {
        self.denotation()
    }
}

impl<I, O> Program for Meaning<I, O> {
    type Input = I;
    type Output = O;

    fn denotation(&self) -> Result<Self, SyntaxError> {
        Ok(self.clone())
    }
}

impl<P: Program + ?Sized> Program for &P {
    type Input = P::Input;
    type Output = P::Output;

    fn denotation(&self) -> Result<Meaning<P::Input, P::Output>, SyntaxError> {
        (**self).denotation()
    }

    fn text(&self) -> Option<String> {
        (**self).text()
    }
}

//! What of imp may stand in a check beside its commands: expressions, text as an assumption, and the
//! meanings of sequential commands.

use crate::check::{Assumption, Comparable, Meaning, Program};
use crate::domain::Lifted;
use crate::lang::imp::build::assign;
use crate::lang::imp::{
    Assertion, Behaviour, Command, Expression, Outcome, Start, behaviour, meaning, parse,
};
use crate::store::State;
use crate::syntax::{Parsed, SyntaxError};

program! {
    /// An expression is checked as the command `value := e`.
    Expression: Start => Behaviour, by |e: &Expression| behaviour(&assign("value", e.clone()))
}

macro_rules! sequential {
    ($($Type:ty: $read:expr;)*) => {$(
        impl Comparable<State, Outcome> for $Type {
            fn compared(&self) -> Parsed<Meaning<State, Outcome>> {
                meaning(&$read(self)?)
            }

            fn shown(&self) -> Option<String> {
                self.text()
            }
        }
    )*};
}

fn copy(command: &Command) -> Parsed<Command> {
    Ok(command.clone())
}

sequential! { Command: copy; &Command: copy; str: parse; &str: parse; String: parse; &String: parse; }

macro_rules! whole {
    ($($Type:ty),*) => {$(
        impl Comparable<Start, Behaviour> for $Type {
            fn compared(&self) -> Parsed<Meaning<Start, Behaviour>> {
                Ok(self.map(Behaviour::from).through(|start: &Start| start.state().clone()))
            }

            fn shown(&self) -> Option<String> {
                None
            }
        }
    )*};
}

whole!(Meaning<State, Outcome>, &Meaning<State, Outcome>);

macro_rules! assumptions {
    ($($Text:ty),*) => {$(
        impl Assumption<Start> for $Text {
            fn predicate(&self) -> Parsed<Meaning<Start, Lifted<bool>>> {
                self.parse::<Assertion>()?.denotation()
            }
        }

        impl Assumption<State> for $Text {
            fn predicate(&self) -> Parsed<Meaning<State, Lifted<bool>>> {
                let on_starts = Assumption::<Start>::predicate(self)?;
                Ok(on_starts.through(|state: &State| state.clone().into()))
            }
        }
    )*};
}

assumptions!(&str, String, &String);

//! What the commands say, as text and as JSON.

pub(super) mod advice;
pub(super) mod dot;
pub(super) mod evidence;
pub(super) mod exit;
pub(super) mod failure;
pub(super) mod given;
pub(super) mod json;
pub(super) mod judgement;
pub(super) mod layout;
pub(super) mod outcome;
pub(super) mod printing;
pub(super) mod proof;
pub(super) mod terminal;

pub(super) use exit::Exit;
pub(super) use failure::{Diagnostic, Failure, Result, Text, in_flag};
pub(super) use given::{Given, Names, Shown, Takes};
pub(super) use json::Json;
pub(super) use judgement::{Judgement, Strays, Subject, Unit};
pub(super) use outcome::{Ending, Outcome, Reported};

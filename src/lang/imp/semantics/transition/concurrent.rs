//! The transition rules for `∥`, critical regions and channels: Reynolds §8.1, §8.2 and §9.2.

use super::rest::{Form, Rest};
use super::rules::{After, Label, Offer, RULE, Rules, Transition, Transitions, lift, silent, step};
use crate::domain::Limit;
use crate::lang::imp::domains::Halt;
use crate::lang::imp::semantics::metered::{assign, spelling};
use crate::lang::imp::{Command, Communication};
use crate::store::{Name, State};

impl Rules<'_, '_> {
    /// Any process takes a step, or one sends what another receives, and the two make a silent step.
    pub fn parallel(
        &mut self,
        all: &[Rest],
        state: &State,
        offer: Offer,
    ) -> Result<Transitions, Limit> {
        let mut steps = Transitions::new();
        for (k, process) in all.iter().enumerate() {
            for Transition { label, after, state: next } in
                self.of(process, state.clone(), offer)?
            {
                if let (Label::Send(h, n), None) = (&label, offer) {
                    for (j, partner) in all.iter().enumerate().filter(|&(j, _)| j != k) {
                        let answers = self.of(partner, state.clone(), Some((h, n)))?;
                        for answer in
                            answers.into_iter().filter(|step| step.label == Label::Receive)
                        {
                            let after = self.compose(all, &[(k, &after), (j, &answer.after)])?;
                            steps.extend(silent(after, answer.state));
                        }
                    }
                }
                let after = match after {
                    After::Rest(_) | After::Value => self.compose(all, &[(k, &after)])?,
                    ending => ending,
                };
                steps.push(Transition { label, after, state: next });
            }
        }
        Ok(steps)
    }

    /// What is left of the processes once some have moved.
    fn compose(&mut self, all: &[Rest], moved: &[(usize, &After)]) -> Result<After, Limit> {
        self.meter.spend(RULE * all.len() as u64)?;
        let left = all.iter().enumerate().filter_map(|(k, process)| {
            match moved.iter().find(|(j, _)| *j == k) {
                Some((_, After::Rest(rest))) => Some(rest.clone()),
                Some(_) => None,
                None => Some(process.clone()),
            }
        });
        let mut left: Vec<_> = left.collect();
        Ok(match left.len() {
            0 | 1 => left.pop().map_or(After::Value, After::Rest),
            _ => After::Rest(Form::Parallel(left).into()),
        })
    }

    /// If ⟨c, σ⟩ →∗ γ, which is terminal, then ⟨crit c, σ⟩ → γ.
    pub fn atomically(&mut self, c: &Command, state: State) -> Result<Transitions, Limit> {
        let mut steps = self.command(c, 0, state, None)?;
        while let Some(Transition { after: After::Rest(rest), state, .. }) = steps.first_mut() {
            steps = self.of(rest, std::mem::take(state), None)?;
        }
        Ok(steps)
    }

    /// The steps of the scope, but for its unmatched communications on h.
    pub fn channel(
        &mut self,
        h: &Name,
        c: &Rest,
        state: State,
        offer: Offer,
    ) -> Result<Transitions, Limit> {
        self.meter.spend(RULE + spelling(h))?;
        if offer.is_some_and(|(outer, _)| outer == h) {
            return Ok(Transitions::new());
        }
        let mut steps = self.of(c, state, offer)?;
        steps.retain(|step| !matches!(&step.label, Label::Send(on, _) if on == h));
        Ok(lift(steps, |after| after.within(|c| Form::Channel(h.clone(), c))))
    }

    /// ⟨h ! e, σ⟩ ─h!n→ σ, where n = ⟦e⟧σ, and ⟨h ? x, σ⟩ ─h?n→ [σ | x: n].
    pub fn communicate(
        &mut self,
        side: &Communication,
        after: After,
        state: &State,
        offer: Offer,
    ) -> Result<Transitions, Halt> {
        self.meter.spend(RULE)?;
        Ok(match (side, offer) {
            (Communication::Send(h, e), _) => {
                step(Label::Send(h.clone(), self.number(e, state)?), after, state.clone())
            }
            (Communication::Receive(h, x), Some((on, n))) if h == on => {
                step(Label::Receive, after, assign(state.clone(), x, n.clone(), self.meter)?)
            }
            (Communication::Receive(..), _) => Transitions::new(),
        })
    }
}

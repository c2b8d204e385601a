//! The last resort: one goal that runs in place of any raise that no handler takes.
//!
//! The older Prologs of Dulli and Kühn's section 1 have little else.

use std::sync::Arc;

use super::usage::Mechanism;
use crate::engine::{Channel, Control, HandlerPolicy, Kept, Predicate, Raise, Transfer};

#[derive(Clone)]
pub struct Fallback {
    pub channel: Channel,
    /// The values that flags must have.
    pub when: Arc<[(String, String)]>,
    /// The goal, and its variables for the ball and for the goal that raised.
    pub run: Kept<3>,
}

impl HandlerPolicy for Fallback {
    fn predicates(&self) -> Vec<Predicate> {
        Vec::new()
    }

    fn raise<'a>(&mut self, raise: Raise<'a>, control: &mut Control<'_, 'a>) -> Option<Transfer<'a>> {
        let is_on = self.when.iter().all(|(flag, value)| control.flag(flag) == Some(value));
        if raise.channel != self.channel || !raise.resumable || !is_on {
            return None;
        }
        let [run, ball, goal] = control.recall(&self.run);
        (control.unify(ball, raise.ball) && control.unify(goal, raise.goal))
            .then(|| Transfer::resume().calling(run))
    }

    fn has_frames(&self) -> bool {
        false
    }

    fn fork(&self) -> Box<dyn HandlerPolicy> {
        Box::new(self.clone())
    }
}

impl Mechanism for Fallback {}

//! Points of a run that every observer with probes counts alike.

use crate::engine::{Event, View};

/// A call or a raise: its step, and how many came before it in that step.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Instant {
    pub step: u64,
    earlier: u32,
}

impl Instant {
    /// Moves to an event, if that is a call or a raise.
    pub fn advance(&mut self, event: Event, view: &View) {
        if matches!(event, Event::Call { .. } | Event::Raise { .. }) {
            let earlier = if view.steps() == self.step { self.earlier.saturating_add(1) } else { 0 };
            *self = Instant { step: view.steps(), earlier };
        }
    }
}

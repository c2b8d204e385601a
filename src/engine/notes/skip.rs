//! Passing over a part of a run. The program's predicates run without probes meanwhile, and their calls are only counted.

use crate::engine::code::Slot;
use crate::term::{Addr, Functor};

/// What an observer still wants to be told while it skips. Answers always come, and so do the end and a lack
/// of memory.
#[derive(Clone, Copy)]
pub struct Skip {
    /// Control going back to a choice point, a frame or a reset that is older than this stamp.
    pub floor: u64,
    /// From this step, calls of the program's predicates.
    pub calls_from: u64,
    /// From this step, raises, transfers, cleanups, shifts and continuations.
    pub turns_from: u64,
    /// From this step, the probes of code that was entered before the skip.
    pub probes_from: u64,
    /// A poll, once the run has made more steps than this.
    pub poll_after: u64,
}

impl Skip {
    /// Skips all that can be skipped.
    pub const ALL: Skip = Skip {
        floor: 0,
        calls_from: u64::MAX,
        turns_from: u64::MAX,
        probes_from: u64::MAX,
        poll_after: u64::MAX,
    };
}

/// A skip under way.
pub struct Skipping {
    pub skip: Skip,
    /// The counts of steps and of raises when it began.
    pub steps: u64,
    pub raises: u64,
    /// How many constructs have opened a frame since, which takes no step.
    pub constructs: u64,
    /// The variables that had a name and no value then. If it began by going back, they are found once that is done.
    pub unbound: Option<Vec<Addr>>,
}

/// How often each predicate has been called.
#[derive(Default)]
pub struct CallCounts {
    /// By slot.
    counts: Vec<u64>,
    called: Vec<Slot>,
}

impl CallCounts {
    #[inline(always)]
    pub fn count(&mut self, slot: Slot) {
        match self.counts.get_mut(slot.index()) {
            Some(count @ 1..) => *count += 1,
            _ => self.count_first(slot),
        }
    }

    #[cold]
    fn count_first(&mut self, slot: Slot) {
        self.counts.resize(self.counts.len().max(slot.index() + 1), 0);
        self.counts[slot.index()] = 1;
        self.called.push(slot);
    }

    /// In the order of their first calls. One that is called from several modules comes once for each.
    pub fn iter(&self) -> impl Iterator<Item = (Functor, u64)> {
        self.called.iter().map(|slot| (slot.functor(), self.counts[slot.index()]))
    }

    pub fn clear(&mut self) {
        self.called.drain(..).for_each(|slot| self.counts[slot.index()] = 0);
    }
}

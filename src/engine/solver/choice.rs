//! Backtracking and pruning, with what an observer and a cleanup must be told of them.

use smallvec::SmallVec;

use super::call::{OR_ELSE, SUCCESS};
use crate::engine::code::{CodePtr, Instr};
use crate::engine::control::{Attachment, PREFIX, Stamp};
use crate::engine::machine::{Alternative, Machine, NativeContinuation};
use crate::engine::observer::{Event, Pruner};
use crate::term::{Cell, Level};

static SPENT: Alternative = Alternative::own(|_| false.into());

/// A cleanup whose choice point has just been dropped.
pub(super) struct DueCleanup {
    /// The goal, and the pattern for the reason if it has one.
    pub saved: [Cell; 2],
    pub has_raised: bool,
    /// The state in which it was set up.
    pub level: Level,
    pub stamp: Stamp,
}

impl Machine {
    /// Arranges for a native continuation to run when whatever comes next succeeds. The latest runs first.
    #[inline(always)]
    pub(crate) fn then<const N: usize>(
        &mut self,
        continuation: &'static NativeContinuation<N>,
        saved: [Cell; N],
    ) {
        self.control.then(&mut self.heap, continuation.entry(), saved);
    }

    /// Arranges for an alternative to run on backtracking, with these terms as its arguments.
    #[inline(always)]
    pub(crate) fn or_else(&mut self, alternative: &'static Alternative, saved: &[Cell]) -> Stamp {
        self.control.or_else(&mut self.heap, alternative.entry(), saved)
    }

    pub(crate) fn attach(&mut self, attachment: Attachment) {
        self.control.choices.attach(attachment);
    }

    pub(crate) fn detach(&mut self) -> Option<Attachment> {
        self.control.choices.detach()
    }

    pub(crate) fn add_solution(&mut self, stamp: Stamp, term: Cell) {
        let growth = self.control.choices.add_solution(&mut self.heap, stamp, term);
        self.charge(growth);
    }

    /// Where to go on failure. The instruction there restores the state.
    #[inline(always)]
    pub(super) fn backtrack(&mut self) -> CodePtr {
        if let Some(shallow) = &self.control.shallow {
            return shallow.alternative;
        }
        self.notify(|machine| Event::Backtrack { choice: machine.control.choices.youngest().0 });
        self.control.choices.top().alternative
    }

    /// Follows a return to a choice point.
    #[inline(always)]
    pub(super) fn backtracked(&mut self) {
        self.meter.activity.backtracks += 1;
        self.after_undo();
    }

    #[inline(never)]
    pub(super) fn soft_cut(&mut self, stamp: Stamp) {
        self.control.choices.disable(stamp, SPENT.entry());
    }

    /// Cuts back to a stamp, unless a cleanup would have to run. Says whether it did.
    #[inline(always)]
    pub(super) fn cut_unless_cleanup(&mut self, stamp: Stamp) -> bool {
        self.control.choices.cut_plainly(stamp) || self.cut_with_care(stamp)
    }

    #[inline(never)]
    fn cut_with_care(&mut self, stamp: Stamp) -> bool {
        self.control.choices.due_cleanup(stamp, &[]).is_none()
            && self.drop_choices(stamp, &[], Pruner::Cut).is_none()
    }

    /// Drops the choice points from a stamp on, youngest first, except for the `spared` ones,
    /// which are in order. It stops after the first that has a cleanup.
    #[inline(never)]
    pub(super) fn drop_choices(&mut self, from: Stamp, spared: &[Stamp], by: Pruner) -> Option<DueCleanup> {
        let due = self.control.choices.due_cleanup(from, spared);
        let has_raised =
            due.and_then(|stamp| self.control.choices.has_raised(stamp)).is_some_and(|flag| *flag);
        let cleanup = due.and_then(|stamp| self.control.choices.find(stamp)).map(|choice| DueCleanup {
            saved: [0, 1].map(|index| self.heap.get(choice.level.cells + PREFIX + index)),
            has_raised,
            level: choice.level,
            stamp: choice.stamp,
        });
        let mut kept = Vec::new();
        while self.control.choices.top().stamp >= due.unwrap_or(from) {
            let choice = self.control.choices.prune();
            if spared.binary_search(&choice.stamp).is_ok() {
                kept.push(choice);
            } else if self.is_observed()
                && choice.is_alternative()
                && !(by == Pruner::Cut && choice.is_folded())
            {
                let clauses =
                    SmallVec::<[u32; Event::CLAUSES]>::from_iter(choice.clauses().take(Event::CLAUSES));
                let is_branch = matches!(choice.alternative.fetch(), Instr::OrElse { .. })
                    || [&OR_ELSE, &SUCCESS].iter().any(|own| own.entry() == choice.alternative);
                let clauses = (!is_branch).then_some(&clauses[..]);
                self.notify(|_| Event::Prune { choice: choice.stamp.0, by, clauses });
            }
        }
        kept.into_iter().rev().for_each(|choice| self.control.choices.reinstate(choice));
        cleanup
    }
}

//! Cleanups. Each hangs on a choice point of its own, so it runs exactly once: when that choice
//! point goes, whether by backtracking, by a cut or by a transfer.

use super::call::{CUT, FAILURE, SUCCESS};
use crate::engine::control::{Attachment, FrameGroup, Owner, Stamp};
use crate::engine::machine::{Alternative, Flow, Machine, NativeContinuation};
use crate::engine::observer::{Event, Pruner};
use crate::term::{Cell, atoms, functors};

static ON_FAILURE: Alternative = Alternative::own(|machine| {
    let cleanup = machine.cleanup_goal(machine.saved(), atoms::FAIL.into());
    machine.detach();
    machine.then(&FAILURE, []);
    machine.run_cleanup(cleanup)
});

pub(super) static ON_EXIT: NativeContinuation<1> = NativeContinuation::new(|machine| {
    let [stamp] = machine.saved().map(Stamp::from);
    if machine.control.choices.youngest() == stamp {
        machine.cut_because(stamp, || "exit".into())
    } else {
        Flow::Succeed
    }
});

/// Keeps a shift from leaving a cleanup half done.
pub(super) static CLEANED: NativeContinuation<0> = NativeContinuation::new(|_| Flow::Succeed);

impl Machine {
    /// With a `catcher`, the cleanup runs only if that unifies with the reason.
    pub(crate) fn call_with_cleanup(&mut self, goal: Cell, cleanup: Cell, catcher: Option<Cell>) -> Flow {
        self.open_cleanup(cleanup, catcher);
        self.call_goal(goal)
    }

    /// Puts whatever runs next under a cleanup.
    pub(super) fn open_cleanup(&mut self, cleanup: Cell, catcher: Option<Cell>) {
        let catcher = self.heap.list(catcher.as_slice());
        let stamp = self.or_else(&ON_FAILURE, &[cleanup, catcher]).into();
        self.attach(Attachment::Cleanup { has_raised: false });
        self.then(&ON_EXIT, [stamp]);
        self.control.open_frame(&mut self.heap, Owner::Cleanup, FrameGroup::fixed(0), &[stamp]);
    }

    /// What to run for the values that the choice point of a cleanup has saved.
    pub(super) fn cleanup_goal(&mut self, [cleanup, catcher]: [Cell; 2], reason: Cell) -> Cell {
        let Some([catcher]) = self.heap.matching(catcher, functors::CONS) else { return cleanup };
        let test = self.heap.pair(functors::UNIFY, catcher, reason);
        self.heap.pair(functors::AND, test, cleanup)
    }

    pub(super) fn run_cleanup(&mut self, goal: Cell) -> Flow {
        self.notify(|_| Event::Cleanup);
        let stamp = self.or_else(&SUCCESS, &[]);
        self.then(&CUT, [stamp.into()]);
        self.then(&CLEANED, []);
        self.call_goal(goal)
    }

    /// Cuts back to a stamp, and runs the cleanups of the choice points that go, youngest first.
    #[inline]
    pub(crate) fn cut(&mut self, stamp: Stamp) -> Flow {
        self.cut_because(stamp, || atoms::CUT.into())
    }

    #[inline]
    fn cut_because(&mut self, stamp: Stamp, reason: fn() -> Cell) -> Flow {
        if self.cut_unless_cleanup(stamp) {
            return Flow::Succeed;
        }
        let Some(cleanup) = self.drop_choices(stamp, &[], Pruner::Cut) else { return Flow::Succeed };
        let goal = self.cleanup_goal(cleanup.saved, reason());
        self.then(&CUT, [stamp.into()]);
        self.run_cleanup(goal)
    }
}

//! Cleanups. Each hangs on a choice point of its own, so it runs exactly once: when that choice
//! point goes, whether by backtracking, by a cut or by a transfer.

use super::call::{CUT, FAILURE};
use crate::engine::control::{Attachment, Owner, Stamp};
use crate::engine::machine::{Alternative, Flow, Machine, Sequel};
use crate::engine::observer::Pruner;
use crate::term::Cell;

static ON_FAILURE: Alternative = Alternative::own(|machine| {
    let [cleanup] = machine.saved();
    machine.detach();
    machine.then(&FAILURE, []);
    machine.ignore(cleanup)
});

static ON_EXIT: Sequel<1> = Sequel::new(|machine| {
    let [stamp] = machine.saved().map(Stamp::from);
    if machine.control.choices.youngest() == stamp { machine.cut(stamp) } else { Flow::Succeed }
});

impl Machine {
    pub(crate) fn call_with_cleanup(&mut self, goal: Cell, cleanup: Cell) -> Flow {
        let stamp = self.or_else(&ON_FAILURE, &[cleanup]).into();
        self.attach(Attachment::Cleanup);
        self.then(&ON_EXIT, [stamp]);
        self.control.open_frame(&mut self.heap, Owner::Cleanup, &[stamp]);
        self.call_goal(goal)
    }

    /// Cuts back to a stamp, and runs the cleanups of the choice points that go, youngest first.
    #[inline]
    pub(crate) fn cut(&mut self, stamp: Stamp) -> Flow {
        if self.cut_unless_cleanup(stamp) {
            return Flow::Succeed;
        }
        let Some(cleanup) = self.drop_choices(stamp, &[], Pruner::Cut) else { return Flow::Succeed };
        self.then(&CUT, [stamp.into()]);
        self.ignore(cleanup.goal)
    }
}

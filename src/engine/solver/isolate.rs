//! Barriers: the edges of a query and of a goal that runs as if it were one, such as a directive.

use super::call::{CUT, TRUE};
use super::transfer::{Arrival, PendingTransfer};
use crate::engine::control::{AnchorCell, Owner, Root, Stamp, anchors};
use crate::engine::machine::{Alternative, Flow, Machine, NativeContinuation};
use crate::engine::observer::Event;
use crate::engine::policy::Route;
use crate::term::{Cell, Heap, atoms};

/// How an isolated goal ended.
pub enum Isolated {
    Succeeded,
    Failed,
    Raised(Cell),
}

impl Isolated {
    /// Reads the result that [`Machine::isolate`] left.
    pub fn read(heap: &Heap, result: Cell) -> Isolated {
        match heap.resolve(result) {
            TRUE => Isolated::Succeeded,
            raised if raised.is_compound() => Isolated::Raised(heap.arg(raised, 0)),
            _ => Isolated::Failed,
        }
    }
}

static FAILED: Alternative = Alternative::own(|_| Flow::Succeed);

pub(super) static SUCCEEDED: NativeContinuation<1> = NativeContinuation::new(|machine| {
    let [barrier] = machine.saved();
    machine.leave_barrier(AnchorCell(barrier), TRUE)
});

impl Machine {
    /// Runs a goal once, out of reach of the frames, marks and limits around it, and then succeeds with
    /// its bindings undone. The variable `result` tells [how it ended](Isolated::read).
    pub(crate) fn isolate(&mut self, goal: Cell, result: Cell) -> Flow {
        self.isolate_within(Vec::new(), goal, &[result])
    }

    /// The same for a cleanup that a transfer waits for, with some frames still active. Not even an abort gets past it.
    pub(super) fn isolate_cleanup(&mut self, frames: Vec<Cell>, goal: Cell, result: Cell) -> Flow {
        self.isolate_within(frames, goal, &[result, TRUE])
    }

    pub(super) fn is_of_cleanup(&self, barrier: AnchorCell) -> bool {
        barrier.terms(&self.heap).len() > 1
    }

    pub(super) fn nearest_barrier(&self) -> AnchorCell {
        anchors(&self.heap, self.control.scope).last().unwrap_or(self.query_barrier())
    }

    fn isolate_within(&mut self, mut frames: Vec<Cell>, goal: Cell, terms: &[Cell]) -> Flow {
        let barrier = self.control.anchor(&mut self.heap, Owner::Barrier, terms);
        self.or_else(&FAILED, &[]);
        frames.push(barrier.0);
        self.control.scope = self.heap.list(&frames);
        self.heap.assign(Root::Marks.addr(), Cell::NIL);
        self.heap.assign(Root::Timers.addr(), Cell::NIL);
        self.then(&SUCCEEDED, [barrier.0]);
        self.then(&CUT, [self.control.choices.clock().into()]);
        self.call_goal(goal)
    }

    /// Sets up the barrier around the query. Unwinding to it binds `result` as `isolate` does.
    pub(super) fn open_query(&mut self, result: Cell) {
        self.heap.assign(Root::Query.addr(), Cell::structure(self.heap.top()));
        let barrier = self.control.anchor(&mut self.heap, Owner::Barrier, &[result]);
        self.control.scope = self.heap.list(&[barrier.0]);
    }

    pub(super) fn query_barrier(&self) -> AnchorCell {
        AnchorCell(self.heap.get(Root::Query.addr()))
    }

    pub(super) fn cut_query(&mut self) -> Flow {
        let stamp: Stamp = self.query_barrier().stamp(&self.heap);
        self.cut(stamp)
    }

    pub(super) fn end_query(&mut self) -> Flow {
        self.notify(|_| Event::Abort);
        self.leave_barrier(self.query_barrier(), atoms::FALSE.into())
    }

    /// Takes a ball that no policy wants to the nearest barrier.
    pub(super) fn leave_uncaught(&mut self, ball: Cell) -> Flow {
        let barrier = self.nearest_barrier();
        self.notify(|machine| Event::Uncaught { anchor: barrier.stamp(&machine.heap).0 });
        let result = self.heap.compound(atoms::THROW, &[ball]);
        self.leave_barrier(barrier, result)
    }

    fn leave_barrier(&mut self, barrier: AnchorCell, result: Cell) -> Flow {
        let arrival = Arrival { pattern: barrier.terms(&self.heap)[0], value: result, goal: TRUE };
        self.advance(PendingTransfer {
            route: Route::Unwind,
            anchor: barrier,
            undoes: true,
            arrival,
            frames: self.control.scope,
        })
    }
}

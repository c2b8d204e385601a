//! Carrying out a policy's transfer of control.

use super::call::TRUE;
use crate::engine::control::{AnchorCell, Owner, Stamp, anchors};
use crate::engine::machine::{Flow, Machine, Sequel};
use crate::engine::observer::{Event, Pruner};
use crate::engine::policy::{Route, Term, Transfer};
use crate::term::{Cell, Level, atoms};

/// A transfer under way. It waits on the heap whenever a cleanup has to run first.
#[derive(Clone, Copy)]
pub(super) struct Passage {
    pub route: Route,
    pub anchor: AnchorCell,
    pub undoes: bool,
    pub arrival: Arrival,
    /// A list that has the frames that control is leaving, and those around them.
    pub frames: Cell,
}

/// What happens once control is there.
#[derive(Clone, Copy)]
pub(super) struct Arrival {
    pub pattern: Cell,
    pub value: Cell,
    pub goal: Cell,
}

static GO_ON: Sequel<8> = Sequel::new(|machine| {
    let [route, anchor, undoes, pattern, value, goal, result, frames] =
        std::array::from_fn(|reg| machine.control.registers[reg as u8]);
    let (route, anchor) = ([Route::Unwind, Route::Resume, Route::Jump][route.addr()], AnchorCell(anchor));
    let mut arrival = Arrival { pattern, value, goal };
    // An isolated goal that has raised leaves `throw(Ball)`.
    if let Some(&ball) = machine.heap.args(machine.heap.resolve(result)).first() {
        arrival.value = machine.more_urgent(anchor, arrival, ball);
    }
    machine.travel(Passage { route, anchor, undoes: undoes == TRUE, arrival, frames })
});

static ABORT: Sequel<0> = Sequel::new(Machine::abort);

impl Machine {
    pub(super) fn transfer(&mut self, transfer: Transfer<'_>) -> Flow {
        let Transfer { route, drops, undoes, hides, matching, goal, .. } = transfer;
        let anchor = transfer.anchor.map(|anchor| anchor.cell);
        self.notify(|machine| Event::Transfer {
            route,
            anchor: anchor.map(|anchor| anchor.stamp(&machine.heap).0),
            drops,
            undoes,
            hides,
            pattern: matching.map(|(pattern, _)| pattern),
            goal,
        });
        let (pattern, value) =
            matching.map_or((TRUE, TRUE), |(pattern, value)| (pattern.cell(), value.cell()));
        let arrival = Arrival { pattern, value, goal: goal.map_or(TRUE, Term::cell) };
        if route == Route::Resume {
            // Even with no frame to skip, the raise is not a last call: a handler that raises
            // for ever runs out of memory, and does not spin.
            let hidden = anchor.filter(|_| hides);
            let scope =
                hidden.map_or(self.control.scope, |frame| self.control.scope_without(&mut self.heap, frame));
            self.control.enter_scope(&mut self.heap, scope);
        }
        match anchor.filter(|_| drops) {
            Some(anchor) => {
                self.travel(Passage { route, anchor, undoes, arrival, frames: self.control.scope })
            }
            None => self.arrive(route, arrival),
        }
    }

    pub(super) fn travel(&mut self, mut passage: Passage) -> Flow {
        let Passage { route, anchor, undoes, .. } = passage;
        let stamp = anchor.stamp(&self.heap);
        let has_cleanups = self.control.choices.due_cleanup(stamp, &[]).is_some();
        let running =
            if route == Route::Resume && has_cleanups { self.running_cleanups(stamp) } else { Vec::new() };
        if route == Route::Unwind && has_cleanups {
            for stamp in self.running_cleanups(stamp) {
                self.control.choices.has_raised(stamp).into_iter().for_each(|flag| *flag = true);
            }
        }
        let cleanup = self.drop_choices(stamp, &running, Pruner::Transfer(route));
        let seen = cleanup
            .as_ref()
            .map_or(Vec::new(), |cleanup| self.seen_by_cleanup(cleanup.stamp, passage.frames));
        if route != Route::Resume {
            self.control.continue_from(&self.heap, anchor);
        }
        if undoes {
            // A cleanup sees the bindings as they were when it was set up.
            let level = cleanup.as_ref().map_or_else(|| anchor.level(&self.heap), |cleanup| cleanup.level);
            passage.arrival = self.undo_carrying(level, anchor, passage.arrival);
        }
        if self.meter.has_alarms && route != Route::Resume {
            self.leave_timers(stamp);
        }
        let Some(cleanup) = cleanup else {
            if route == Route::Unwind && self.shapes.is_abort(&self.heap, passage.arrival.value) {
                // A handler can only delay an abort.
                self.then(&ABORT, []);
                self.optionally();
            }
            return self.arrive(route, passage.arrival);
        };

        let Arrival { pattern, value, goal } = passage.arrival;
        let undoes = if undoes { TRUE } else { Cell::NIL };
        let ball = self.ball_of(anchor, value).filter(|_| route != Route::Jump);
        let reason = ball.map_or(atoms::CUT.into(), |ball| {
            self.heap.build(if cleanup.has_raised { "exception" } else { "external_exception" }, &[ball])
        });
        let (action, result) = (self.cleanup_goal(cleanup.saved, reason), self.heap.new_var());
        let rival = if cleanup.has_raised { result } else { Cell::NIL };
        let frames = self.heap.list(&seen);
        self.then(
            &GO_ON,
            [Cell::count(route as usize), anchor.0, undoes, pattern, value, goal, rival, frames],
        );
        if route == Route::Jump {
            return self.run_cleanup(action);
        }
        self.notify(|_| Event::Cleanup);
        // While a ball is in flight, one that the cleanup raises is lost, unless it outranks one from the cleanup's own goal.
        self.isolate_within(seen, action, result)
    }

    /// Of some frames, those that are around a cleanup and that it can still reach.
    fn seen_by_cleanup(&self, cleanup: Stamp, frames: Cell) -> Vec<Cell> {
        let is_seen = |frame: &AnchorCell| match frame.owner(&self.heap) {
            Owner::Policy { policy, kind } => self.policies[policy].is_seen_while_unwinding(kind),
            _ => false,
        };
        let older = anchors(&self.heap, frames).skip_while(|frame| frame.stamp(&self.heap) > cleanup);
        older.filter(is_seen).map(|frame| frame.0).collect()
    }

    /// The ball in a value that is on its way to an anchor.
    fn ball_of(&self, anchor: AnchorCell, value: Cell) -> Option<Cell> {
        match anchor.owner(&self.heap) {
            Owner::Barrier => self.heap.args(self.heap.resolve(value)).first().copied(),
            _ => Some(value),
        }
    }

    /// The value to go on with once a cleanup has raised a ball. The handler stays the one that was chosen.
    fn more_urgent(
        &mut self,
        anchor: AnchorCell,
        Arrival { pattern, value, .. }: Arrival,
        ball: Cell,
    ) -> Cell {
        let Some(first) = self.ball_of(anchor, value) else { return value };
        let rival = if first == value { ball } else { self.heap.compound(atoms::THROW, &[ball]) };
        if self.shapes.outranks(&mut self.heap, ball, first) && self.heap.unifiable(pattern, rival) {
            rival
        } else {
            value
        }
    }

    /// The choice points of the cleanups since a stamp whose goals are still running, in order.
    fn running_cleanups(&self, since: Stamp) -> Vec<Stamp> {
        let heap = &self.heap;
        let inner = anchors(heap, self.control.scope).take_while(|anchor| anchor.stamp(heap) > since);
        let cleanups = inner.filter(|anchor| anchor.owner(heap) == Owner::Cleanup);
        let mut stamps: Vec<Stamp> = cleanups.map(|anchor| anchor.terms(heap)[0].into()).collect();
        stamps.reverse();
        stamps
    }

    /// Undoes to a level. The value comes along as a copy, and so do the pattern and the goal if
    /// they are younger than the anchor.
    fn undo_carrying(&mut self, level: Level, anchor: AnchorCell, arrival: Arrival) -> Arrival {
        let young = |term: Cell| term.is_pointer() && term.addr() >= anchor.0.addr();
        let Arrival { pattern, value, goal } = arrival;
        let arrival = if young(pattern) || young(goal) {
            let only_if_young = |term| if young(term) { term } else { TRUE };
            let copies = self.heap.undo_carrying(level, [only_if_young(pattern), value, only_if_young(goal)]);
            let choose = |original, copy| if young(original) { copy } else { original };
            Arrival { pattern: choose(pattern, copies[0]), value: copies[1], goal: choose(goal, copies[2]) }
        } else {
            Arrival { value: self.heap.undo_carrying(level, [value])[0], ..arrival }
        };
        self.after_undo();
        arrival
    }

    fn arrive(&mut self, route: Route, Arrival { pattern, value, goal }: Arrival) -> Flow {
        self.watch_heap();
        if !self.heap.unify(pattern, value) {
            return Flow::Fail;
        } else if !self.heap.is_waking() {
            return self.call_goal(goal);
        } else if route == Route::Unwind && self.shapes.wakes_late {
            return self.wake_within(goal);
        }
        self.then_call(goal);
        Flow::Succeed
    }
}

//! Carrying out a policy's transfer of control: drop choice points, undo bindings, and run the handler.
//!
//! A choice point may have a cleanup, which is a Prolog goal. The transfer then waits on the heap until that has run.

use super::call::TRUE;
use super::choice::DueCleanup;
use crate::engine::control::{AnchorCell, Owner, Stamp, anchors};
use crate::engine::machine::{Flow, Machine, NativeContinuation};
use crate::engine::observer::{Event, Pruner};
use crate::engine::policy::{Route, Term, Transfer};
use crate::term::{Cell, Level, atoms, functors};

/// A transfer that has choice points to drop.
#[derive(Clone, Copy)]
pub(super) struct PendingTransfer {
    pub route: Route,
    pub anchor: AnchorCell,
    pub undoes: bool,
    pub arrival: Arrival,
    /// A list that has the frames that control is leaving, and those around them.
    pub frames: Cell,
}

/// What happens once control is there: the pattern is unified with the value, and the goal runs.
#[derive(Clone, Copy)]
pub(super) struct Arrival {
    pub pattern: Cell,
    pub value: Cell,
    pub goal: Cell,
}

/// Goes on with a transfer. `result` tells how the cleanup ended, if its ball may take the place of the transfer's.
static AFTER_CLEANUP: NativeContinuation<8> = NativeContinuation::new(|machine| {
    let [route, anchor, undoes, pattern, value, goal, frames, result] =
        std::array::from_fn(|reg| machine.control.registers[reg as u8]);
    let (route, anchor) = ([Route::Unwind, Route::Resume, Route::Jump][route.addr()], AnchorCell(anchor));
    let mut arrival = Arrival { pattern, value, goal };
    if let Some(ball) = machine.ball_in_result(result) {
        let Some(next) = machine.after_rival(anchor, arrival, ball) else { return machine.end_query() };
        arrival = next;
    }
    machine.advance(PendingTransfer { route, anchor, undoes: undoes == TRUE, arrival, frames })
});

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
            // Even with no frame to leave out, the raise is not a last call: a handler that raises
            // for ever runs out of memory, and does not spin.
            self.enter_scope_without(anchor.filter(|_| hides));
        }
        match anchor {
            Some(anchor) if drops => {
                self.advance(PendingTransfer { route, anchor, undoes, arrival, frames: self.control.scope })
            }
            Some(frame) if route == Route::Unwind => self.leave_choices_behind(frame, undoes, arrival),
            _ => self.arrive(route, arrival),
        }
    }

    /// Makes a frame inactive until whatever runs next has exited.
    pub(super) fn enter_scope_without(&mut self, frame: Option<AnchorCell>) {
        let scope =
            frame.map_or(self.control.scope, |frame| self.control.scope_without(&mut self.heap, frame));
        self.control.enter_scope(&mut self.heap, scope);
    }

    /// Takes a transfer as far as the next cleanup, or else to its end.
    #[inline(always)]
    pub(super) fn advance(&mut self, transfer: PendingTransfer) -> Flow {
        let PendingTransfer { route, anchor, .. } = transfer;
        let since = anchor.stamp(&self.heap);
        let is_plain = !self.is_observed() && self.control.choices.cut_plainly(since);
        if !is_plain && let Some(cleanup) = self.drop_choices_for(route, since) {
            return self.stop_at_cleanup(transfer, &cleanup);
        }
        let arrival = self.go_back(transfer, anchor.level(&self.heap));
        self.arrive(route, arrival)
    }

    #[inline(never)]
    fn stop_at_cleanup(&mut self, transfer: PendingTransfer, cleanup: &DueCleanup) -> Flow {
        // Undoing may take away the list.
        let active = self.frames_active_in(cleanup, transfer.frames);
        // A cleanup sees the bindings as they were when it was set up.
        let arrival = self.go_back(transfer, cleanup.level);
        self.wait_for_cleanup(PendingTransfer { arrival, ..transfer }, cleanup, active)
    }

    /// Moves to the anchor's continuation and undoes to a level, as far as the transfer does either.
    #[inline(always)]
    fn go_back(&mut self, transfer: PendingTransfer, level: Level) -> Arrival {
        let PendingTransfer { route, anchor, undoes, arrival, .. } = transfer;
        if route != Route::Resume {
            self.control.continue_from(&self.heap, anchor);
        }
        let arrival = if undoes { self.undo_carrying(level, anchor, arrival) } else { arrival };
        if self.meter.has_alarms && route != Route::Resume {
            self.leave_timers(anchor.stamp(&self.heap));
        }
        arrival
    }

    /// Unwinds, and leaves the goal's choice points for backtracking to come back to.
    #[cold]
    fn leave_choices_behind(&mut self, frame: AnchorCell, undoes: bool, mut arrival: Arrival) -> Flow {
        self.control.continue_from(&self.heap, frame);
        if undoes {
            arrival.value = self.heap.copy(arrival.value);
            self.heap.revert_to(frame.level(&self.heap));
        }
        if self.meter.has_alarms {
            self.leave_timers(frame.stamp(&self.heap));
        }
        self.arrive(Route::Unwind, arrival)
    }

    /// Drops the choice points since a stamp, up to the first that has a cleanup.
    #[inline(never)]
    fn drop_choices_for(&mut self, route: Route, since: Stamp) -> Option<DueCleanup> {
        let has_cleanups = route != Route::Jump && self.control.choices.due_cleanup(since, &[]).is_some();
        // A goal that is resumed is still running, and keeps its cleanup. One that is unwound has raised.
        let mut spared = if has_cleanups { self.running_cleanups(since) } else { Vec::new() };
        if route == Route::Unwind {
            for stamp in spared.drain(..) {
                self.control.choices.has_raised(stamp).into_iter().for_each(|flag| *flag = true);
            }
        }
        self.drop_choices(since, &spared, Pruner::Transfer(route))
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

    /// Of some frames, those that are around a cleanup and that it can still reach.
    fn frames_active_in(&self, cleanup: &DueCleanup, frames: Cell) -> Vec<Cell> {
        let is_seen = |frame: &AnchorCell| match frame.owner(&self.heap) {
            Owner::Policy { policy, kind } => self.policies[policy].is_seen_while_unwinding(kind),
            _ => false,
        };
        let older = anchors(&self.heap, frames).skip_while(|frame| frame.stamp(&self.heap) > cleanup.stamp);
        older.filter(is_seen).map(|frame| frame.0).collect()
    }

    /// Runs a cleanup under some frames, and then the rest of the transfer.
    fn wait_for_cleanup(
        &mut self,
        transfer: PendingTransfer,
        cleanup: &DueCleanup,
        active: Vec<Cell>,
    ) -> Flow {
        let PendingTransfer { route, anchor, undoes, arrival: Arrival { pattern, value, goal }, .. } =
            transfer;
        let ball = self.ball_on_its_way(anchor, value).filter(|_| route != Route::Jump);
        let reason = ball.map_or(atoms::CUT.into(), |ball| {
            self.heap.build(if cleanup.has_raised { "exception" } else { "external_exception" }, &[ball])
        });
        let (action, result) = (self.cleanup_goal(cleanup.saved, reason), self.heap.new_var());

        let (undoes, frames) = (if undoes { TRUE } else { Cell::NIL }, self.heap.list(&active));
        // Only a ball that came out of the cleanup's own goal can be outranked.
        let rival = if cleanup.has_raised { result } else { Cell::NIL };
        let saved = [Cell::count(route as usize), anchor.0, undoes, pattern, value, goal, frames, rival];
        self.then(&AFTER_CLEANUP, saved);
        if route == Route::Jump {
            return self.run_cleanup(action);
        }
        // While a ball is in flight, one that the cleanup raises goes no further than the cleanup.
        self.notify(|_| Event::Cleanup);
        self.isolate_cleanup(active, action, result)
    }

    /// The ball in a value that is on its way to an anchor.
    fn ball_on_its_way(&self, anchor: AnchorCell, value: Cell) -> Option<Cell> {
        if anchor.owner(&self.heap) == Owner::Barrier { self.ball_in_result(value) } else { Some(value) }
    }

    /// A barrier is given `throw(Ball)` for a ball that no handler took.
    fn ball_in_result(&self, result: Cell) -> Option<Cell> {
        self.heap.args(self.heap.resolve(result)).first().copied()
    }

    /// How a transfer arrives once a cleanup has raised a ball, unless that aborts the query. The handler stays the one that was chosen.
    fn after_rival(&mut self, anchor: AnchorCell, arrival: Arrival, rival: Cell) -> Option<Arrival> {
        let Arrival { pattern, value, goal } = arrival;
        let Some(ball) = self.ball_on_its_way(anchor, value).filter(|&ball| self.outranks(rival, ball))
        else {
            return Some(arrival);
        };
        if ball != value {
            let ends_query = self.is_abort(rival) && !self.is_of_cleanup(anchor);
            return (!ends_query)
                .then(|| Arrival { value: self.heap.compound(atoms::THROW, &[rival]), ..arrival });
        }
        Some(if self.heap.unifiable(pattern, rival) {
            Arrival { value: rival, ..arrival }
        } else if self.outlasts_handlers(rival) {
            let matching = self.heap.pair(functors::UNIFY, pattern, value);
            Arrival {
                pattern: self.heap.new_var(),
                value: rival,
                goal: self.heap.pair(functors::AND, matching, goal),
            }
        } else {
            arrival
        })
    }

    /// Undoes to a level. The value comes along as a copy, and so do the pattern and the goal if
    /// they are younger than the anchor.
    #[inline(always)]
    fn undo_carrying(&mut self, level: Level, anchor: AnchorCell, arrival: Arrival) -> Arrival {
        let young = |term: Cell| term.is_pointer() && term.addr() >= anchor.0.addr();
        let Arrival { pattern, value, goal } = arrival;
        let arrival = if young(pattern) || young(goal) {
            let only_if_young = |term| if young(term) { term } else { TRUE };
            let copies =
                self.heap.undo_carrying_all(level, [only_if_young(pattern), value, only_if_young(goal)]);
            let choose = |original, copy| if young(original) { copy } else { original };
            Arrival { pattern: choose(pattern, copies[0]), value: copies[1], goal: choose(goal, copies[2]) }
        } else {
            Arrival { value: self.heap.undo_carrying(level, value), ..arrival }
        };
        self.after_undo();
        arrival
    }

    #[inline(always)]
    fn arrive(&mut self, route: Route, Arrival { pattern, value, goal }: Arrival) -> Flow {
        if route == Route::Unwind && self.outlasts_handlers(value) {
            self.raise_again_later(value);
        }
        self.watch_heap();
        if !self.heap.unify(pattern, value) {
            return Flow::Fail;
        } else if !self.heap.is_waking() {
            return self.call_goal(goal);
        } else if route == Route::Unwind && self.policy_roles.wakes_late {
            return self.wake_within(goal);
        }
        self.then_call(goal);
        Flow::Succeed
    }
}

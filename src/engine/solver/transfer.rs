//! Carrying out a policy's transfer of control.

use super::call::TRUE;
use crate::engine::control::{AnchorCell, Owner, Stamp, anchors};
use crate::engine::machine::{Flow, Machine, Sequel};
use crate::engine::observer::{Event, Pruner};
use crate::engine::policy::{Route, Term, Transfer};
use crate::term::{Cell, Level};

/// A transfer under way. It waits on the heap whenever a cleanup has to run first.
#[derive(Clone, Copy)]
pub(super) struct Passage {
    pub route: Route,
    pub anchor: AnchorCell,
    pub undoes: bool,
    pub arrival: Arrival,
}

/// What happens once control is there.
#[derive(Clone, Copy)]
pub(super) struct Arrival {
    pub pattern: Cell,
    pub value: Cell,
    pub goal: Cell,
}

static GO_ON: Sequel<6> = Sequel::new(|machine| {
    let [route, anchor, undoes, pattern, value, goal] =
        std::array::from_fn(|reg| machine.control.registers[reg as u8]);
    let route = [Route::Unwind, Route::Resume, Route::Jump][route.addr()];
    let arrival = Arrival { pattern, value, goal };
    machine.travel(Passage { route, anchor: AnchorCell(anchor), undoes: undoes == TRUE, arrival })
});

impl Machine {
    pub(super) fn transfer(&mut self, transfer: Transfer<'_>) -> Flow {
        let Transfer { route, drops, undoes, matching, goal, .. } = transfer;
        let anchor = transfer.anchor.map(|anchor| anchor.cell);
        self.notify(|machine| Event::Transfer {
            route,
            anchor: anchor.map(|anchor| anchor.stamp(&machine.heap).0),
            drops,
            undoes,
            pattern: matching.map(|(pattern, _)| pattern),
            goal,
        });
        let (pattern, value) =
            matching.map_or((TRUE, TRUE), |(pattern, value)| (pattern.cell(), value.cell()));
        let arrival = Arrival { pattern, value, goal: goal.map_or(TRUE, Term::cell) };
        if route == Route::Resume {
            // Even with no frame to skip, the raise is not a last call: a handler that raises
            // for ever runs out of memory, and does not spin.
            let scope =
                anchor.map_or(self.control.scope, |frame| self.control.scope_without(&mut self.heap, frame));
            self.control.enter_scope(&mut self.heap, scope);
        }
        match anchor.filter(|_| drops) {
            Some(anchor) => self.travel(Passage { route, anchor, undoes, arrival }),
            None => self.arrive(arrival),
        }
    }

    pub(super) fn travel(&mut self, mut passage: Passage) -> Flow {
        let Passage { route, anchor, undoes, .. } = passage;
        let stamp = anchor.stamp(&self.heap);
        let running = if route == Route::Resume { self.running_cleanups(stamp) } else { Vec::new() };
        let cleanup = self.drop_choices(stamp, &running, Pruner::Transfer(route));
        if route != Route::Resume {
            self.control.continue_from(&self.heap, anchor);
        }
        if undoes {
            // A cleanup sees the bindings as they were when it was set up.
            let level = cleanup.as_ref().map_or_else(|| anchor.level(&self.heap), |cleanup| cleanup.level);
            passage.arrival = self.undo_carrying(level, anchor, passage.arrival);
        }
        let Some(cleanup) = cleanup else { return self.arrive(passage.arrival) };

        let Arrival { pattern, value, goal } = passage.arrival;
        let undoes = if undoes { TRUE } else { Cell::NIL };
        self.then(&GO_ON, [Cell::count(route as usize), anchor.0, undoes, pattern, value, goal]);
        if route == Route::Jump {
            return self.ignore(cleanup.goal);
        }
        // A ball is in flight, and it wins over any that the cleanup raises.
        let discarded = self.heap.new_var();
        self.isolate(cleanup.goal, discarded)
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

    fn arrive(&mut self, Arrival { pattern, value, goal }: Arrival) -> Flow {
        self.watch_heap();
        if self.heap.unify(pattern, value) { self.call_goal(goal) } else { Flow::Fail }
    }
}

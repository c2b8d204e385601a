//! The machine's side of a [`Nap`], and the trail that calls leave for an observer with no probes.
//!
//! The predicates that such an observer sees are never linked. So each call of one comes by here, and no other run pays.

use crate::engine::clause::Mode;
use crate::engine::code::Slot;
use crate::engine::control::Frame;
use crate::engine::machine::{Flow, Machine, Sequel};
use crate::engine::module::Callee;
use crate::engine::notes::{Nap, Napping, Notes};
use crate::engine::observer::Event;
use crate::engine::policy::Route;
use crate::engine::store::Target;
use crate::term::{Cell, Functor};

/// It has saved what an [`Ancestor`] has.
pub(super) static TRAIL: Sequel<4> = Sequel::new(|_| Flow::Succeed);

/// The longest cycle of last calls that a trail follows in full.
const CYCLE: usize = 16;

impl Machine {
    /// The first frame of the continuation that the program itself needs.
    pub(super) fn top_frame(&self) -> Option<Frame> {
        Frame(self.control.continuation)
            .chain(&self.heap)
            .find(|frame| frame.return_address(&self.heap) != TRAIL.entry())
    }

    /// Takes note of a call that the observer naps through, and says whether it does.
    #[inline(always)]
    pub(super) fn count_call(&mut self, slot: Slot) -> bool {
        let steps = self.meter.steps();
        let Some(notes) = &mut self.notes else { return false };
        match &notes.napping {
            Some(napping) if steps < napping.nap.calls_from => {}
            _ => return false,
        }
        if notes.mode == Mode::Fast {
            self.leave_trail(slot, steps);
        } else {
            notes.tally.count(slot);
        }
        true
    }

    /// A last call takes the place of an earlier one of its predicate, so that a loop stays in constant memory.
    #[inline(always)]
    fn leave_trail(&mut self, slot: Slot, steps: u64) {
        let (id, now) = (slot.to_cell(), Cell::int(steps as i64));
        let (mut frame, mut earlier) = (Frame(self.control.continuation), [now, now]);
        for depth in 1..=CYCLE {
            if frame.return_address(&self.heap) != TRAIL.entry() {
                break;
            } else if frame.value(&self.heap, 0) == id {
                earlier = [frame.value(&self.heap, 1), frame.value(&self.heap, 3)];
                self.control.continuation = frame.outer(&self.heap).0;
                break;
            } else if depth == CYCLE {
                self.control.continuation = Frame(self.control.continuation).outer(&self.heap).0;
            }
            frame = frame.outer(&self.heap);
        }
        self.then(&TRAIL, [id, earlier[0], earlier[1], now]);
    }

    /// Counts a construct that is about to open its frame during a nap. It leaves a trail if calls do.
    #[cold]
    #[inline(never)]
    pub(super) fn note_construct(&mut self) {
        let Some(Notes { napping: Some(napping), mode, .. }) = self.notes.as_deref_mut() else { return };
        napping.constructs += 1;
        if *mode == Mode::Fast {
            let now = Cell::int(self.steps() as i64);
            self.then(&TRAIL, [Cell::NIL, now, now, now]);
        }
    }

    /// Whether a goal that is called as a term is heard of. It ends a nap if it makes the step that is waited for.
    pub(super) fn hears_terms(&self) -> bool {
        self.current_nap().is_none_or(|nap| self.steps() + 1 >= nap.calls_from)
    }

    /// Counts a call or tells the observer of it, if that takes naps and sees the predicate. Says whether it does.
    pub(super) fn announce(&mut self, slot: Slot) -> bool {
        let Some(notes) = self.notes.as_ref().filter(|notes| notes.takes_naps) else { return false };
        let callee @ Callee { functor, module } = slot.callee();
        let is_seen = match self.database.resolve(callee) {
            Some(Target::Procedure(home, _)) => self.sees(self.database.author(home)),
            Some(Target::Builtin(builtin)) => notes.sees_library && !builtin.is_native(),
            None => false,
        };
        let (is_in_focus, mode, called) = (self.is_in_focus(functor), notes.mode, notes.called);
        if !is_seen && !is_in_focus {
            return false;
        } else if self.count_call(slot) && !is_in_focus {
            return true;
        }
        if mode != Mode::Fast && (self.is_napping() || called != Some(functor)) {
            // No probe has reported the goal, which it would have done before the step was counted.
            let goal = self.current_goal(functor);
            self.meter.fuel += 1;
            self.report_call_anyway(goal, module);
            self.meter.fuel -= 1;
        }
        self.tell(Event::Dispatch { functor }, &[]);
        true
    }

    /// Keeps the latest step out of what a nap has missed.
    pub(super) fn excuse_step(&mut self) {
        self.notes.iter_mut().flat_map(|notes| &mut notes.napping).for_each(|napping| napping.steps += 1);
    }

    /// Whether the code that a call has just been given will do for those that are only counted.
    pub(super) fn may_only_count(&self, functor: Functor) -> bool {
        self.is_napping() && !self.is_in_focus(functor)
    }

    fn is_in_focus(&self, functor: Functor) -> bool {
        self.observer.as_ref().is_some_and(|observer| observer.focus().contains(&functor))
    }

    pub(super) fn is_napping(&self) -> bool {
        self.current_nap().is_some()
    }

    #[inline(always)]
    pub(super) fn current_nap(&self) -> Option<&Nap> {
        Some(&self.notes.as_ref()?.napping.as_ref()?.nap)
    }

    #[inline(always)]
    pub(super) fn naps_through(&self, event: &Event) -> bool {
        let Some(nap) = self.current_nap() else { return false };
        let is_turn_due = || self.steps() >= nap.turns_from;
        !match *event {
            Event::Backtrack { choice } => choice < nap.floor,
            Event::Prune { .. } | Event::Reenter { .. } => false,
            Event::Transfer { route: Route::Resume, .. } | Event::Transfer { anchor: None, .. } => {
                is_turn_due()
            }
            Event::Transfer { anchor: Some(stamp), .. }
            | Event::Uncaught { anchor: stamp }
            | Event::Shift { reset: stamp, .. } => stamp < nap.floor || is_turn_due(),
            Event::Raise { .. } | Event::Cleanup | Event::Continue { .. } => is_turn_due(),
            Event::Call { .. } | Event::Clause { .. } | Event::Exit { .. } | Event::Start => {
                self.steps() >= nap.probes_from
            }
            Event::Dispatch { .. } | Event::Answer | Event::Abort | Event::Poll | Event::End => true,
        }
    }

    /// Begins the nap that the observer wants now, if any.
    pub(super) fn settle_down(&mut self, is_going_back: bool) {
        let Some((notes, observer)) = self.notes.as_mut().zip(self.observer.as_ref()) else { return };
        let (steps, raises) = (self.meter.steps(), self.meter.activity.raises);
        notes.tally.clear();
        notes.napping = observer.nap().map(|nap| Napping {
            nap,
            steps,
            raises,
            constructs: 0,
            unbound: (!is_going_back).then(|| notes.names.borrow().unbound(&self.heap)),
        });
        self.control.choices.show_cuts(notes.napping.is_none());
    }

    /// Keeps the poll that a nap has asked for.
    pub(super) fn poll_for_nap(&mut self) {
        if self.current_nap().is_some_and(|nap| self.steps() > nap.poll_after) {
            self.notify(|_| Event::Poll);
        }
        if let Some(nap) = self.current_nap() {
            self.meter.poll_within(nap.poll_after.saturating_sub(self.steps()));
        }
    }

    /// A lack of memory comes at another step in each mode, so no observer can know to wake for it.
    pub(super) fn hear_the_next_turn(&mut self) {
        self.notes
            .iter_mut()
            .flat_map(|notes| &mut notes.napping)
            .for_each(|napping| napping.nap.turns_from = 0);
    }
}

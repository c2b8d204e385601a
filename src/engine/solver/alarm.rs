//! Limits that a program sets on a goal of its own. Each is a frame, so it holds just while its goal runs.

use crate::engine::control::{AnchorCell, Owner, anchors};
use crate::engine::host::Clock;
use crate::engine::machine::{Alternative, Flow, Machine, Sequel};
use crate::term::{Atom, Cell, atoms, functors};

/// What an alarm measures.
#[derive(Clone, Copy)]
pub enum Alarm {
    Steps,
    Microseconds,
}

/// The position of the deadline among the frame's terms.
const DEADLINE: usize = 0;

/// Each answer gets the whole allowance.
static REARM: Alternative = Alternative::new(|machine| {
    let [frame] = machine.saved();
    machine.arm(AnchorCell(frame));
    Flow::Fail
});

static EXITED: Sequel<2> = Sequel::new(|machine| {
    let [frame, is_last] = machine.saved();
    let has_choices = machine.control.choices.youngest() > AnchorCell(frame).stamp(&machine.heap);
    if has_choices {
        machine.or_else(&REARM, &[frame]);
    }
    machine.heap.unify(is_last, if has_choices { atoms::FALSE } else { atoms::TRUE }.into()).into()
});

impl Machine {
    /// Runs a goal, and raises an atom inside it if an answer takes more than `allowance`. Tells each answer whether it is the last.
    pub(crate) fn call_with_alarm(
        &mut self,
        goal: Cell,
        (alarm, allowance): (Alarm, i64),
        ball: Atom,
        is_last: Cell,
    ) -> Flow {
        let allowance = Cell::int(allowance.clamp(0, Cell::MAX_INT / 2));
        let terms = [Cell::int(0), Cell::count(alarm as usize), allowance, ball.into()];
        let frame = self.control.anchor(&mut self.heap, Owner::Alarm, &terms);
        self.then(&EXITED, [frame.0, is_last]);
        let scope = self.heap.pair(functors::CONS, frame.0, self.control.scope);
        self.control.enter_scope(&mut self.heap, scope);
        self.arm(frame);
        self.call_goal(goal)
    }

    fn reading(&self, frame: AnchorCell) -> (Alarm, i64) {
        match frame.terms(&self.heap)[1].addr() {
            0 => (Alarm::Steps, self.steps() as i64),
            _ => (Alarm::Microseconds, self.time(Clock::Elapsed).as_micros() as i64),
        }
    }

    fn arm(&mut self, frame: AnchorCell) {
        let deadline = self.reading(frame).1 + frame.terms(&self.heap)[2].addr() as i64;
        frame.overwrite(&mut self.heap, DEADLINE, Cell::int(deadline));
        self.meter.has_alarms = true;
        self.meter.poll_within(0);
    }

    /// Raises the ball of an alarm that is due. Each goes off once.
    pub(super) fn check_alarms(&mut self) -> Option<Flow> {
        let heap = &self.heap;
        let frames = Vec::from_iter(
            anchors(heap, self.control.scope).filter(|frame| frame.owner(heap) == Owner::Alarm),
        );
        for frame in frames {
            let ((alarm, now), terms) = (self.reading(frame), frame.terms(&self.heap));
            let (left, ball) = (terms[DEADLINE].addr() as i64 - now, terms[3]);
            if left < 0 {
                frame.overwrite(&mut self.heap, DEADLINE, Cell::int(Cell::MAX_INT));
                return Some(self.interrupt_with(ball));
            } else if let Alarm::Steps = alarm {
                self.meter.poll_within(left as u64);
            }
        }
        None
    }
}

//! Limits that a program sets on a goal of its own.
//!
//! The timers of the running goals form a chain, whose head backtracking restores. Each knows the earliest
//! deadlines of those around it, so a poll looks at the innermost alone.

use std::time::Duration;

use crate::engine::control::{Root, Stamp};
use crate::engine::host::Clock;
use crate::engine::limits::Limit;
use crate::engine::machine::{Alternative, Flow, Machine, NativeContinuation, Stop};
use crate::term::{Atom, Cell, Heap, atoms};

/// What an alarm measures.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Alarm {
    Steps,
    Microseconds,
}

const NEVER: i64 = Cell::MAX_INT;

/// Points at the record of one limit.
#[derive(Clone, Copy)]
struct AlarmRecord(Cell);

// Its fields. The last two have a cell for each measure.
const OUTER: usize = 0;
const STAMP: usize = 1;
const MEASURE: usize = 2;
const ALLOWANCE: usize = 3;
const BALL: usize = 4;
const DEADLINE: usize = 5;
/// The earliest deadline of the timers around it.
const INHERITED: usize = 6;
/// The ball of the timer that has that deadline.
const INHERITED_BALL: usize = 8;

impl AlarmRecord {
    fn at(cell: Cell) -> Option<AlarmRecord> {
        cell.is_compound().then_some(AlarmRecord(cell))
    }

    fn get(self, heap: &Heap, field: usize) -> Cell {
        heap.arg(self.0, field)
    }

    fn number(self, heap: &Heap, field: usize) -> i64 {
        self.get(heap, field).as_int().unwrap_or(NEVER)
    }

    fn set(self, heap: &mut Heap, field: usize, constant: Cell) {
        heap.overwrite(self.0.addr() + 1 + field, constant);
    }

    fn outer(self, heap: &Heap) -> Option<AlarmRecord> {
        AlarmRecord::at(self.get(heap, OUTER))
    }

    fn measure(self, heap: &Heap) -> Alarm {
        [Alarm::Steps, Alarm::Microseconds][self.get(heap, MEASURE).addr()]
    }

    fn own_deadline(self, heap: &Heap, alarm: Alarm) -> i64 {
        if self.measure(heap) == alarm { self.number(heap, DEADLINE) } else { NEVER }
    }

    /// The earliest of its deadline and those around it, with the ball to raise then.
    fn earliest(self, heap: &Heap, alarm: Alarm) -> (i64, Cell) {
        let (own, inherited) =
            (self.own_deadline(heap, alarm), self.number(heap, INHERITED + alarm as usize));
        let ball = if own <= inherited { BALL } else { INHERITED_BALL + alarm as usize };
        (own.min(inherited), self.get(heap, ball))
    }

    fn inherit(self, heap: &mut Heap) {
        let Some(outer) = self.outer(heap) else { return };
        for alarm in [Alarm::Steps, Alarm::Microseconds] {
            let (deadline, ball) = outer.earliest(heap, alarm);
            self.set(heap, INHERITED + alarm as usize, Cell::int(deadline));
            self.set(heap, INHERITED_BALL + alarm as usize, ball);
        }
    }
}

/// Each answer gets the whole allowance.
static REARM: Alternative = Alternative::new(|machine| {
    let [timer] = machine.saved();
    machine.arm(AlarmRecord(timer));
    Flow::Fail
});

static EXITED: NativeContinuation<2> = NativeContinuation::new(|machine| {
    let [timer, is_last] = machine.saved();
    let timer = AlarmRecord(timer);
    machine.meter.fuel -= 1;
    // A few slow steps can use up the time between two polls.
    if timer.measure(&machine.heap) == Alarm::Microseconds
        && let Some(flow) = machine.ring(Alarm::Microseconds)
    {
        return flow;
    }
    let has_choices = machine.control.choices.youngest() > timer.get(&machine.heap, STAMP).into();
    if has_choices {
        machine.or_else(&REARM, &[timer.0]);
    }
    machine.heap.assign(Root::Timers.addr(), timer.get(&machine.heap, OUTER));
    machine.heap.unify(is_last, if has_choices { atoms::FALSE } else { atoms::TRUE }.into()).into()
});

impl Machine {
    /// Runs a goal, and raises an atom inside it if an answer takes more than `allowance`. Tells each answer
    /// whether it is the last.
    pub(crate) fn call_with_alarm(
        &mut self,
        goal: Cell,
        (alarm, allowance): (Alarm, i64),
        ball: Atom,
        is_last: Cell,
    ) -> Flow {
        let mut fields = [Cell::int(NEVER); INHERITED_BALL + 2];
        fields[OUTER] = self.heap.get(Root::Timers.addr());
        fields[STAMP] = self.control.choices.tick().into();
        fields[MEASURE] = Cell::count(alarm as usize);
        fields[ALLOWANCE] = Cell::int(allowance.clamp(0, NEVER / 2));
        fields[BALL] = ball.into();
        let timer = self.heap.compound(ball, &fields);
        self.heap.assign(Root::Timers.addr(), timer);
        self.then(&EXITED, [timer, is_last]);
        self.arm(AlarmRecord(timer));
        self.call_goal(goal)
    }

    fn innermost_timer(&self) -> Option<AlarmRecord> {
        let is_running = self.meter.has_alarms && self.heap.top() >= Root::COUNT;
        is_running.then(|| AlarmRecord::at(self.heap.get(Root::Timers.addr()))).flatten()
    }

    fn reading(&self, alarm: Alarm) -> i64 {
        match alarm {
            Alarm::Steps => self.steps() as i64,
            Alarm::Microseconds => self.time(Clock::Elapsed).as_micros() as i64,
        }
    }

    fn arm(&mut self, timer: AlarmRecord) {
        let deadline = self.reading(timer.measure(&self.heap)) + timer.number(&self.heap, ALLOWANCE);
        timer.set(&mut self.heap, DEADLINE, Cell::int(deadline));
        timer.inherit(&mut self.heap);
        self.meter.has_alarms = true;
        self.meter.poll_within(0);
    }

    /// Drops the timers of the goals that control has left for an anchor with this stamp.
    #[cold]
    pub(super) fn leave_timers(&mut self, stamp: Stamp) {
        while let Some(timer) = self.innermost_timer()
            && Stamp::from(timer.get(&self.heap, STAMP)) > stamp
        {
            self.heap.assign(Root::Timers.addr(), timer.get(&self.heap, OUTER));
        }
        self.meter.poll_within(0);
    }

    /// How far off the next alarm is. It is due once that is below zero.
    fn left_until(&self, alarm: Alarm) -> Option<i64> {
        let (deadline, _) = self.innermost_timer()?.earliest(&self.heap, alarm);
        (deadline != NEVER).then(|| deadline - self.reading(alarm))
    }

    pub(super) fn has_time_limit(&self) -> bool {
        self.innermost_timer().is_some_and(|timer| timer.earliest(&self.heap, Alarm::Microseconds).0 != NEVER)
    }

    /// Whether a goal has used up its time, so that a built-in should give up.
    pub(super) fn is_overdue(&self) -> bool {
        self.left_until(Alarm::Microseconds).is_some_and(|left| left < 0)
    }

    /// Raises the ball of an alarm that is due.
    pub(super) fn check_alarms(&mut self) -> Option<Flow> {
        self.ring(Alarm::Steps).or_else(|| self.ring(Alarm::Microseconds))
    }

    fn ring(&mut self, alarm: Alarm) -> Option<Flow> {
        let (innermost, left) = (self.innermost_timer()?, self.left_until(alarm)?);
        if left >= 0 {
            if alarm == Alarm::Steps {
                self.meter.poll_within(left as u64);
            }
            return None;
        }
        let (deadline, ball) = innermost.earliest(&self.heap, alarm);
        self.disarm(innermost, alarm, deadline - left);
        self.meter.stopped_by.set(None);
        self.meter.poll_within(0);
        Some(self.interrupt_with(ball))
    }

    /// An alarm goes off once. But an inner limit on steps takes the ball of an outer one for its own, so the
    /// outer one stays armed until it is the innermost.
    fn disarm(&mut self, innermost: AlarmRecord, alarm: Alarm, now: i64) {
        let (heap, mut inside, mut next) = (&mut self.heap, Vec::new(), Some(innermost));
        while let Some(timer) = next {
            if timer.own_deadline(heap, alarm) < now {
                timer.set(heap, DEADLINE, Cell::int(NEVER));
                return inside.into_iter().rev().for_each(|timer: AlarmRecord| timer.inherit(heap));
            } else if (alarm, timer.measure(heap)) == (Alarm::Steps, Alarm::Steps) {
                return;
            }
            inside.push(timer);
            next = timer.outer(heap);
        }
    }

    /// What follows when a built-in has given up for a limit: the end of the run, or else a goal's own alarm.
    pub(super) fn give_up(&mut self, limit: Limit) -> Flow {
        if let Some(reached) = self.limit_reached() {
            return Flow::Stop(Stop::Limit(reached));
        }
        // A clock that passes with the steps has stood still while the program waited for input.
        if let Some(left @ 0..) = self.left_until(Alarm::Microseconds) {
            self.host.pause(Duration::from_micros(left as u64 + 1));
        }
        self.ring(Alarm::Microseconds).unwrap_or(Flow::Stop(Stop::Limit(limit)))
    }

    /// Tells the host to wait for input no longer than the run and the running goals may.
    pub(crate) fn limit_waiting(&mut self) {
        if !self.meter.has_alarms {
            return;
        }
        let left = self.left_until(Alarm::Microseconds).map(|left| Duration::from_micros(left.max(0) as u64));
        let own = left.map(|left| self.host.elapsed() + left);
        self.host.set_deadline(own.into_iter().chain(self.meter.deadline).min());
    }
}

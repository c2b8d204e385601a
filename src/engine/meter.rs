//! The meter of a run: its steps, and what it has used of its limits.

use std::cell::Cell;
use std::sync::atomic::Ordering;
use std::time::Duration;

use super::host::Host;
use super::limits::{Limit, Limits};
use crate::term::Atom;

/// How often a machine has done the things that dialects do differently.
#[derive(Clone, Copy, Default)]
pub struct Activity {
    /// The errors of built-ins, and the raises that the dialect answers with a goal of its own.
    pub faults: u64,
    pub raises: u64,
    /// The raises that a handler took.
    pub handled: u64,
    /// The returns to a choice point.
    pub backtracks: u64,
}

/// The steps between two polls.
const POLL_INTERVAL: u64 = 1024;
/// The steps between two looks at the clock, when there is a deadline. Any step may be a slow one.
const CLOCK_INTERVAL: u64 = 16;
/// The units of work, such as comparisons or subterms written, that count as a step.
const WORK_PER_STEP: u64 = 256;
/// Growth outside the heap that brings the next poll forward.
pub const POLL_BYTES: usize = 1 << 18;

/// Counts steps so that the solver has one decrement and one test to make for all the limits.
#[derive(Clone, Default)]
pub struct Meter {
    pub(super) limits: Limits,
    /// The steps left before the next poll, which is due when this goes below zero.
    pub(super) fuel: i64,
    /// What the step count will be when the fuel is down to zero.
    granted: u64,
    /// The step from which a poll must do more than look at the clock.
    full_poll_at: u64,
    work: Cell<u64>,
    /// A step count, and how much more may happen at it for nothing.
    idling: (u64, usize),
    /// The limit that has cut some work short.
    pub(super) stopped_by: Cell<Option<Limit>>,
    step_limit: Option<u64>,
    pub(super) deadline: Option<Duration>,
    unpolled_bytes: usize,
    interrupted: bool,
    /// Whether the query has set an alarm.
    pub(super) has_alarms: bool,
    pub(super) activity: Activity,
    /// The size of the atoms that the machine had made when it last stopped for its caller.
    atom_bytes: usize,
    /// While the machine runs, the size of the atoms that its thread had made before.
    atom_baseline: Option<usize>,
    /// The size of what others keep for the program, such as its answers.
    pub kept_bytes: usize,
    /// What each clock of `statistics/2` last read.
    pub laps: [i64; 3],
}

impl Meter {
    /// Sets the limits, and returns the deadline. Steps and time count from now.
    pub(super) fn set_limits(&mut self, limits: Limits, now: Duration) -> Option<Duration> {
        self.step_limit = limits.steps.map(|steps| steps.saturating_add(self.steps()));
        self.deadline = limits.time_left().map(|time| time.saturating_add(now));
        (self.limits, self.interrupted) = (limits, false);
        self.stopped_by.set(None);
        self.poll_soon();
        self.deadline
    }

    /// Sets the limit on steps alone, which count from now.
    pub fn limit_steps(&mut self, steps: Option<u64>) {
        (self.limits.steps, self.step_limit) = (steps, steps.map(|steps| steps.saturating_add(self.steps())));
        self.poll_soon();
    }

    pub(super) fn limit_reached(&self, host: &dyn Host) -> Option<Limit> {
        if self.step_limit.is_some_and(|limit| self.steps() > limit) {
            Some(Limit::Steps)
        } else if self.deadline.is_some_and(|deadline| host.elapsed() > deadline) {
            Some(Limit::Time)
        } else {
            let is_set = self.limits.interrupt.as_ref().is_some_and(|flag| flag.load(Ordering::Relaxed));
            (is_set || self.interrupted).then_some(Limit::Interrupt)
        }
    }

    /// Grants the steps up to the next poll. Says whether this one must look at the memory too.
    pub(super) fn renew(&mut self) -> bool {
        let steps = self.steps();
        let interval = if self.deadline.is_some() { CLOCK_INTERVAL } else { POLL_INTERVAL };
        self.refuel(self.step_limit.map_or(interval, |limit| interval.min(limit - steps)));
        let is_full = steps >= self.full_poll_at;
        if is_full {
            (self.full_poll_at, self.unpolled_bytes) = (steps + POLL_INTERVAL, 0);
            self.limits.progress.iter().for_each(|progress| progress.0(steps));
        }
        is_full
    }

    /// Counts some work, and says whether that has made another step.
    #[inline]
    pub(super) fn charge_steps(&self, work: u64) -> bool {
        let before = self.work.replace(self.work.get() + work);
        before / WORK_PER_STEP != self.work.get() / WORK_PER_STEP
    }

    /// Notes something that is no step. Once `budget` of them have come with no step between, each counts as
    /// one.
    pub(super) fn idle(&mut self, budget: usize) {
        let left = if self.idling.0 == self.steps() { self.idling.1 } else { budget };
        self.fuel -= i64::from(left == 0);
        self.idling = (self.steps(), left.saturating_sub(1));
    }

    /// Notes growth outside the heap.
    #[inline]
    pub(super) fn charge(&mut self, bytes: usize) {
        self.unpolled_bytes += bytes;
        if self.unpolled_bytes > POLL_BYTES {
            self.poll_soon();
        }
    }

    /// The same for something that no part of the machine holds.
    pub fn keep(&mut self, bytes: usize) {
        self.kept_bytes += bytes;
        self.charge(bytes);
    }

    /// The memory that only the meter knows of.
    pub(super) fn bytes(&self) -> usize {
        self.atom_bytes() + self.kept_bytes
    }

    pub(super) fn steps(&self) -> u64 {
        self.granted.saturating_add_signed(-self.fuel) + self.work.get() / WORK_PER_STEP
    }

    /// Makes the next step poll.
    #[inline]
    pub(crate) fn poll_soon(&mut self) {
        self.full_poll_at = 0;
        self.refuel(0);
    }

    /// Brings the next poll to within so many steps.
    pub(super) fn poll_within(&mut self, steps: u64) {
        self.refuel(steps.min(self.fuel.max(0) as u64));
    }

    #[inline]
    fn refuel(&mut self, steps: u64) {
        (self.granted, self.fuel) = (self.granted.saturating_add_signed(-self.fuel) + steps, steps as i64);
    }

    pub(super) fn interrupt(&mut self) {
        self.interrupted = true;
        self.poll_soon();
    }

    fn atom_bytes(&self) -> usize {
        self.atom_bytes + self.atom_baseline.map_or(0, |before| Atom::bytes_made().saturating_sub(before))
    }

    /// Atoms that appear while the machine is not running belong to someone else.
    pub(super) fn pause(&mut self) {
        (self.atom_bytes, self.atom_baseline) = (self.atom_bytes(), None);
    }

    pub(super) fn unpause(&mut self) {
        self.atom_baseline = Some(Atom::bytes_made());
    }
}

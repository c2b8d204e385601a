//! Limits on steps, time and memory, and the periodic poll that enforces them.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use serde::Serialize;

use super::code::Reg;
use super::collector::Generation;
use super::effort::Effort;
use super::{Clock, Fault, Flow, Formal, Machine, Stop};
use crate::term::{Atom, Cell};

/// How far a run may go.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Limits {
    /// The most inferences. Unification, arithmetic and looking at terms in a clause are free, and a
    /// built-in that works for long counts as several.
    pub steps: Option<u64>,
    /// The most real time.
    pub time: Option<Duration>,
    /// The most bytes. Past it, the program gets a resource error that it can catch.
    pub memory: usize,
    /// Setting this, from any thread, ends the run.
    pub interrupt: Option<Arc<AtomicBool>>,
}

impl Default for Limits {
    fn default() -> Limits {
        Limits { steps: None, time: None, memory: (1 << 31).min(usize::MAX / 2), interrupt: None }
    }
}

/// A limit that ends a run. No program can catch it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Limit {
    /// [`Limits::steps`].
    Steps,
    /// [`Limits::time`].
    Time,
    /// [`Limits::interrupt`].
    Interrupt,
}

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
/// Growth outside the heap that brings the next poll forward.
const POLL_BYTES: usize = 1 << 18;

/// Counts steps so that the solver has one decrement and one test to make for all the limits.
#[derive(Clone, Default)]
pub struct Meter {
    limits: Limits,
    /// The steps left before the next poll, which is due when this goes below zero.
    pub(super) fuel: i64,
    /// What the step count will be when the fuel is down to zero.
    granted: u64,
    /// The step from which a poll must do more than look at the clock.
    full_poll_at: u64,
    pub(super) effort: Effort,
    step_limit: Option<u64>,
    deadline: Option<Duration>,
    unpolled_bytes: usize,
    interrupted: bool,
    pub(super) activity: Activity,
    /// The size of the atoms that the machine had made when it last stopped for its caller.
    atom_bytes: usize,
    /// While the machine runs, the size of the atoms that its thread had made before.
    atom_baseline: Option<usize>,
}

impl Meter {
    fn steps(&self) -> u64 {
        self.granted.saturating_add_signed(-self.fuel) + self.effort.steps()
    }

    /// Makes the next step poll.
    #[inline]
    pub(super) fn poll_soon(&mut self) {
        self.full_poll_at = 0;
        self.refuel(0);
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

impl Machine {
    /// Sets the limits. Steps and time count from now.
    pub fn set_limits(&mut self, limits: Limits) {
        let meter = &mut self.meter;
        meter.step_limit = limits.steps.map(|steps| steps.saturating_add(meter.steps()));
        meter.deadline = limits.time.map(|time| time.saturating_add(self.host.elapsed()));
        (meter.limits, meter.interrupted) = (limits, false);
        meter.effort.forget_interruption();
        self.host.set_deadline(meter.deadline);
        meter.poll_soon();
    }

    pub(crate) fn limits(&self) -> &Limits {
        &self.meter.limits
    }

    /// The number of inferences made so far.
    pub fn steps(&self) -> u64 {
        self.meter.steps()
    }

    /// What a clock says to the program.
    pub(crate) fn time(&self, clock: Clock) -> Duration {
        self.host.time(clock, self.steps())
    }

    pub(crate) fn activity(&self) -> Activity {
        self.meter.activity
    }

    pub(crate) fn memory_used(&self) -> usize {
        let policies: usize = self.policies.iter().map(|policy| policy.bytes()).sum();
        let atoms = self.meter.atom_bytes();
        let held = self.database.bytes()
            + self.syntax.bytes()
            + self.loader.bytes()
            + self.streams.bytes()
            + self.host.bytes()
            + self.kept_bytes;
        self.heap.bytes() + self.choices.bytes() + policies + atoms + held
    }

    pub(crate) fn memory_left(&self) -> usize {
        self.meter.limits.memory.saturating_sub(self.memory_used())
    }

    /// Asks for room before making something large. The solver answers a refusal by collecting
    /// garbage and running the built-in once more, so ask before any side effect.
    #[inline]
    pub(crate) fn reserve(&self, bytes: usize) -> Result<(), Fault> {
        if bytes > POLL_BYTES && bytes > self.memory_left() { Err(Formal::Memory.into()) } else { Ok(()) }
    }

    #[inline]
    pub(crate) fn reserve_cells(&self, cells: usize) -> Result<(), Fault> {
        self.reserve(cells.saturating_mul(size_of::<Cell>()))
    }

    /// Whether the next step will look at the limits.
    pub(crate) fn poll_is_due(&self) -> bool {
        self.meter.fuel <= 0
    }

    /// Notes growth outside the heap.
    #[inline]
    pub(crate) fn charge(&mut self, bytes: usize) {
        self.meter.unpolled_bytes += bytes;
        if self.meter.unpolled_bytes > POLL_BYTES {
            self.meter.poll_soon();
        }
    }

    /// Notes that the heap may have grown by more than a clause's worth.
    #[inline(always)]
    pub(super) fn watch_heap(&mut self) {
        if self.nursery_is_full() {
            self.meter.poll_soon();
        }
    }

    /// Checks the limits and collects garbage. `live` are the registers that hold terms.
    /// Returns where to go if the step that was about to be made must not be.
    #[cold]
    #[inline(never)]
    pub(super) fn poll(&mut self, live: &[Reg]) -> Option<Flow> {
        if let Some(limit) = self.limit_reached() {
            return Some(Flow::Stop(Stop::Limit(limit)));
        }
        let meter = &mut self.meter;
        let steps = meter.steps();
        let interval = if meter.deadline.is_some() { CLOCK_INTERVAL } else { POLL_INTERVAL };
        meter.refuel(meter.step_limit.map_or(interval, |limit| interval.min(limit - steps)));
        if steps < meter.full_poll_at {
            return None;
        }
        (meter.full_poll_at, meter.unpolled_bytes) = (steps + POLL_INTERVAL, 0);

        self.collect_if_due(live);
        let limit = self.meter.limits.memory;
        if self.memory_used() > limit {
            self.collect(Generation::All, live);
            // With less room than this, a program would do little but collect.
            if self.memory_used() > limit - limit / 16 {
                return Some(self.raise_fault(&Formal::Memory.into(), Cell::int(0)));
            }
        }
        None
    }

    pub(crate) fn limit_reached(&self) -> Option<Limit> {
        let meter = &self.meter;
        if meter.step_limit.is_some_and(|limit| meter.steps() > limit) {
            Some(Limit::Steps)
        } else if meter.deadline.is_some_and(|deadline| self.host.elapsed() > deadline) {
            Some(Limit::Time)
        } else {
            let is_set = meter.limits.interrupt.as_ref().is_some_and(|flag| flag.load(Ordering::Relaxed));
            (is_set || meter.interrupted).then_some(Limit::Interrupt)
        }
    }
}

//! The periodic poll that enforces the limits and collects garbage.

use std::time::Duration;

use crate::engine::code::CodePtr;
use crate::engine::collector::{Collector, Generation, Memory};
use crate::engine::fault::{Fault, Formal};
use crate::engine::host::Clock;
use crate::engine::limits::{Limit, Limits};
use crate::engine::machine::{Flow, Machine, Stop};
use crate::engine::meter::{Activity, POLL_BYTES};
use crate::engine::policy::Kept;
use crate::engine::registers::{Arguments, MAX_PROCEDURE_ARITY, Reg, Registers};
use crate::term::Cell;

impl Machine {
    /// Sets the limits. Steps and time count from now.
    pub fn set_limits(&mut self, limits: Limits) {
        self.host.set_interrupt(limits.interrupt.clone());
        let deadline = self.meter.set_limits(limits, self.host.elapsed());
        self.host.set_deadline(deadline);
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
        let held = self.database.bytes()
            + self.syntax.bytes()
            + self.loader.bytes()
            + self.streams.bytes()
            + self.host.bytes()
            + self.written_variables.borrow().bytes()
            + self.globals.bytes();
        self.heap.bytes() + self.control.choices.bytes() + policies + self.meter.bytes() + held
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
        self.meter.charge(bytes);
    }

    /// Notes that the heap may have grown by more than a clause's worth.
    #[inline(always)]
    pub(super) fn watch_heap(&mut self) {
        if self.collector.nursery_is_full(&self.heap) {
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
        let is_full = self.meter.renew();
        self.poll_for_skip();
        let alarm = if self.meter.has_alarms { self.check_alarms() } else { None };
        if alarm.is_some() || !is_full {
            return alarm;
        }
        self.collect_if_due(live);
        let limit = self.meter.limits.memory;
        // A query that has no continuation left is about to fail.
        if self.memory_used() > limit && self.control.continuation != Cell::NIL {
            self.collect_all(live);
            // With less room than this, a program would do little but collect.
            if self.memory_used() > limit - limit / 16 {
                return Some(self.raise_fault(&Formal::Memory.into(), Cell::int(0)));
            }
        }
        None
    }

    /// Polls before an alternative is taken. Its choice point stays meanwhile, so that an unwind finds what is attached to it.
    #[cold]
    #[inline(never)]
    pub(super) fn poll_at_choice(&mut self, alternative: CodePtr, saved: u8) -> Option<Flow> {
        self.control.retry(&mut self.heap, alternative, &Arguments(saved));
        self.after_undo();
        self.poll(Registers::first(saved.into()))
    }

    pub(crate) fn limit_reached(&self) -> Option<Limit> {
        self.meter.limit_reached(self.host.as_ref())
    }

    /// Makes every step collect garbage. It is slow, and serves to test a policy or the collector.
    pub fn collect_at_every_step(&mut self) {
        self.collector.collect_always();
        self.meter.poll_soon();
    }

    pub(crate) fn collect_soon(&mut self) {
        self.collector.collect_soon();
        self.meter.poll_soon();
    }

    fn collect_if_due(&mut self, live: &[Reg]) {
        let (steps, has_many_atoms) = (self.steps(), self.heap.atoms.are_many() && self.observer.is_none());
        let (collector, mut memory) = self.memory(live);
        collector.collect_if_due(&mut memory, steps);
        if collector.collects_always() {
            self.meter.poll_soon();
            self.sweep_atoms(live);
        } else if has_many_atoms {
            // Garbage would keep its atoms alive.
            collector.collect(Generation::Young, &mut memory);
            self.sweep_atoms(live);
        }
    }

    pub(super) fn collect_all(&mut self, live: &[Reg]) {
        let (collector, mut memory) = self.memory(live);
        collector.collect(Generation::All, &mut memory);
        self.sweep_atoms(live);
    }

    /// Frees the transient atoms that no cell has. A stored term has none, so the program need not be looked at.
    fn sweep_atoms(&mut self, live: &[Reg]) {
        if self.heap.atoms.bytes() == 0 || self.observer.is_some() {
            return;
        }
        let mut census = self.heap.atoms.census();
        live.iter().for_each(|&reg| census.add(&[self.control.registers[reg]]));
        census.add(self.heap.cells());
        self.heap.trail().iter().for_each(|entry| census.add(&[entry.old]));
        self.control.choices.solutions().for_each(|solutions| census.add(solutions));
        self.globals.instances_mut().for_each(|&mut instance| census.add(&[instance]));
        self.heap.atoms.sweep(census);
    }

    fn memory<'a>(&'a mut self, live: &'a [Reg]) -> (&'a mut Collector, Memory<'a>) {
        let Machine { collector, heap, control, globals, linker, notes, written_variables, .. } = self;
        let (notes, written_variables) = (notes.as_deref_mut(), written_variables.get_mut());
        (collector, Memory { heap, control, live, globals, linker, notes, written_variables })
    }

    /// Shows every cell that the program may still reach, among others that it cannot.
    pub(crate) fn visit_cells(&self, visit: &mut dyn FnMut(&[Cell])) {
        visit(self.control.registers.arguments(MAX_PROCEDURE_ARITY));
        visit(self.heap.cells());
        self.heap.trail().iter().for_each(|entry| visit(&[entry.old]));
        self.control.choices.visit_cells(visit);

        let shelved = self.loader.shelved.iter().flat_map(|program| program.clauses());
        self.database
            .clauses()
            .chain(shelved)
            .chain(self.linker.pinned())
            .for_each(|clause| visit(clause.term.cells()));
        let goals = self
            .loader
            .stack
            .iter()
            .flat_map(|file| file.initialization.iter().map(|(goal, _)| goal).chain(&file.expanded));
        self.globals
            .iter()
            .map(|(_, value)| value)
            .chain(goals)
            .chain(&self.loader.main)
            .chain(&self.loader.expander)
            .chain(self.flags.created.values())
            .for_each(|term| visit(term.cells()));
        self.global_handlers().for_each(|handler| visit(handler.stored().cells()));
    }

    pub(crate) fn global_handlers(&self) -> impl Iterator<Item = Kept<2>> {
        self.policies.iter().flat_map(|policy| policy.global_handlers())
    }
}

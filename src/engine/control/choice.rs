//! Choice points and cuts.

use crate::engine::code::{BARRIER, CodePtr, Instr};
use crate::engine::registers::Selection;
use crate::engine::store::Cursor;
use crate::engine::{Alternative, Event, Machine, Pruner};
use crate::term::{Addr, Cell, Functor, Heap, Level, ListBuffer, atoms};

/// A moment in the run. Stamps only increase, so a cut barrier stays right even in code that is
/// resumed after the choice points that it knew are gone; a stack height would not.
#[derive(Clone, Copy, Default, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Stamp(pub u64);

impl From<Stamp> for Cell {
    #[inline(always)]
    fn from(stamp: Stamp) -> Cell {
        Cell::int(stamp.0 as i64)
    }
}

impl From<Cell> for Stamp {
    #[inline(always)]
    fn from(cell: Cell) -> Stamp {
        Stamp(cell.bits() >> 3)
    }
}

#[derive(Clone, Copy)]
pub struct Choice {
    pub alternative: CodePtr,
    /// What to undo to. The cells from there hold a header, the continuation, the scope, and the
    /// saved values.
    pub level: Level,
    stamp: Stamp,
}

impl Choice {
    /// Whether it is a branch inside the library, which commits to one all the time.
    fn is_folded(&self) -> bool {
        matches!(self.alternative.fetch(), Instr::OrElse { folded: true, .. })
    }

    /// Whether it is more than the engine's own bookkeeping.
    fn is_alternative(&self) -> bool {
        [&SPENT, &super::cleanup::ON_FAILURE, &super::isolate::FAILED]
            .iter()
            .all(|own| own.entry() != self.alternative)
    }
}

/// The cells of a choice point that come before the saved values.
const PREFIX: usize = 3;

/// State outside the heap that belongs to one choice point, and goes when it goes.
#[derive(Clone)]
pub enum Attachment {
    /// The clauses that remain of a dynamic procedure, as it was when called.
    Clauses(Cursor),
    /// The solutions of a `findall/3`.
    Solutions(ListBuffer),
    /// The first saved value is a goal to run when the choice point goes.
    Cleanup,
}

#[derive(Clone, Default)]
pub struct Choices {
    /// The first is the query's own, which no cut reaches.
    stack: Vec<Choice>,
    attachments: Vec<(Stamp, Attachment)>,
    clock: Stamp,
    /// A cut back to a later stamp than this has nothing to do but pop.
    watermark: Stamp,
    observed: bool,
}

impl Choices {
    /// The next stamp. Cutting to it removes the choice points made from now on.
    #[inline(always)]
    pub fn clock(&self) -> Stamp {
        self.clock
    }

    #[inline(always)]
    pub(super) fn tick(&mut self) -> Stamp {
        self.clock.0 += 1;
        Stamp(self.clock.0 - 1)
    }

    #[inline(always)]
    fn push(&mut self, alternative: CodePtr, level: Level) -> Stamp {
        let stamp = self.tick();
        self.stack.push(Choice { alternative, level, stamp });
        stamp
    }

    pub fn len(&self) -> usize {
        self.stack.len()
    }

    pub fn bytes(&self) -> usize {
        size_of_val(self.stack.as_slice()) + size_of_val(self.attachments.as_slice())
    }

    #[inline(always)]
    fn top(&self) -> &Choice {
        &self.stack[self.stack.len() - 1]
    }

    pub(super) fn youngest(&self) -> Stamp {
        self.top().stamp
    }

    /// The choice points that hold an alternative of the program's, youngest first.
    pub fn alternatives(&self) -> impl Iterator<Item = Stamp> {
        self.stack.iter().skip(1).rev().filter(|choice| choice.is_alternative()).map(|choice| choice.stamp)
    }

    /// Shows the terms that its attachments hold.
    pub fn visit_cells(&self, visit: &mut dyn FnMut(&[Cell])) {
        for (_, attachment) in &self.attachments {
            match attachment {
                Attachment::Clauses(cursor) => cursor.clone().for_each(|clause| visit(clause.term.cells())),
                Attachment::Solutions(solutions) => visit(solutions.cells()),
                Attachment::Cleanup => {}
            }
        }
    }

    /// How many values the youngest choice point has saved.
    #[inline(always)]
    pub fn saved(&self, heap: &Heap) -> usize {
        heap.header(Cell::structure(self.top().level.cells)).arity() + 1 - PREFIX
    }

    /// Those whose cells lie at or above an address.
    pub fn above(&mut self, addr: Addr) -> &mut [Choice] {
        let first = self.stack.partition_point(|choice| choice.level.cells < addr);
        &mut self.stack[first..]
    }

    fn find(&mut self, stamp: Stamp) -> Option<&mut Choice> {
        let index = self.stack.binary_search_by_key(&stamp, |choice| choice.stamp).ok()?;
        Some(&mut self.stack[index])
    }

    /// The soft cut: takes away one choice point's alternative, and leaves the younger ones.
    pub fn disable(&mut self, stamp: Stamp) {
        if self.youngest() == stamp {
            self.stack.pop();
        } else if let Some(choice) = self.find(stamp) {
            choice.alternative = SPENT.entry();
        }
    }

    #[inline(always)]
    pub fn observed(&self) -> bool {
        self.observed
    }

    pub fn set_observed(&mut self, observed: bool) {
        self.observed = observed;
        self.update_watermark();
    }

    fn update_watermark(&mut self) {
        let attached = self.attachments.last().map_or(Stamp(0), |&(stamp, _)| stamp);
        self.watermark = if self.observed { Stamp(u64::MAX) } else { attached };
    }

    /// The youngest cleanup from a stamp on, of those that are not spared.
    fn due_cleanup(&self, from: Stamp, spared: &[Stamp]) -> Option<Stamp> {
        let younger = self.attachments.iter().rev().take_while(|(stamp, _)| *stamp >= from);
        let mut cleanups = younger.filter(|(_, attachment)| matches!(attachment, Attachment::Cleanup));
        cleanups.find(|(stamp, _)| spared.binary_search(stamp).is_err()).map(|&(stamp, _)| stamp)
    }
}

static SPENT: Alternative = Alternative::new(|_| false.into());

/// A cleanup whose choice point has just been dropped.
pub(super) struct DueCleanup {
    pub goal: Cell,
    /// The state in which it was set up.
    pub level: Level,
}

impl Machine {
    /// Makes cuts in the clause that is about to run go back to now.
    #[inline(always)]
    pub(in crate::engine) fn set_barrier(&mut self) {
        self.registers[BARRIER] = self.choices.clock.into();
    }

    #[inline(always)]
    pub(in crate::engine) fn push_choice(
        &mut self,
        alternative: CodePtr,
        saves: &(impl Selection + ?Sized),
    ) -> Stamp {
        let level = self.heap.checkpoint();
        self.heap.record(self.choice_prefix(saves.count()), saves.count(), |index| {
            self.registers[saves.reg(index)]
        });
        self.choices.push(alternative, level)
    }

    #[inline(always)]
    fn choice_prefix(&self, saved: usize) -> [Cell; PREFIX] {
        [Functor::new(atoms::SEMICOLON, PREFIX - 1 + saved).header(), self.continuation, self.scope]
    }

    /// Arranges for an alternative to run on backtracking, with these terms as its arguments.
    #[inline(always)]
    pub(crate) fn or_else(&mut self, alternative: &'static Alternative, saved: &[Cell]) -> Stamp {
        let level = self.heap.checkpoint();
        self.heap.record(self.choice_prefix(saved.len()), saved.len(), |index| saved[index]);
        self.choices.push(alternative.entry(), level)
    }

    /// Gives the youngest choice point an attachment, which its alternative must take.
    pub(crate) fn attach(&mut self, attachment: Attachment) {
        if let Attachment::Solutions(solutions) = &attachment {
            self.kept_bytes += solutions.bytes();
        }
        self.choices.attachments.push((self.choices.youngest(), attachment));
        self.choices.update_watermark();
    }

    /// Takes the attachment of the choice point whose alternative is running.
    pub(crate) fn detach(&mut self) -> Option<Attachment> {
        let (_, attachment) = self.choices.attachments.pop()?;
        self.choices.update_watermark();
        if let Attachment::Solutions(solutions) = &attachment {
            self.kept_bytes -= solutions.bytes();
        }
        Some(attachment)
    }

    /// Adds a copy of a term to the solutions of the choice point with this stamp, if that is
    /// still there: a handler may have dropped it and resumed.
    pub(crate) fn add_solution(&mut self, stamp: Stamp, term: Cell) {
        let attachments = &mut self.choices.attachments;
        if let Ok(index) = attachments.binary_search_by_key(&stamp, |&(stamp, _)| stamp)
            && let (_, Attachment::Solutions(solutions)) = &mut attachments[index]
        {
            let before = solutions.bytes();
            solutions.push_copy(&mut self.heap, term);
            let growth = solutions.bytes() - before;
            self.kept_bytes += growth;
            self.charge(growth);
        }
    }

    /// Where to go on failure. The instruction there restores the state.
    #[inline(always)]
    pub(in crate::engine) fn backtrack(&mut self) -> CodePtr {
        self.notify(|machine| Event::Backtrack { choice: machine.choices.youngest().0 });
        self.choices.top().alternative
    }

    #[inline(always)]
    fn restore(&mut self, level: Level, regs: &(impl Selection + ?Sized), keep_cells: usize) {
        self.meter.activity.backtracks += 1;
        let fields = self.heap.slice(level.cells, PREFIX + regs.count());
        (self.continuation, self.scope) = (fields[1], fields[2]);
        self.registers.fill(regs, &fields[PREFIX..]);
        self.heap.undo_to(Level { cells: level.cells + keep_cells, ..level });
        self.after_undo();
    }

    /// Goes back to the youngest choice point for a clause, and keeps it for the next.
    #[inline(always)]
    pub(in crate::engine) fn retry(&mut self, next: CodePtr, regs: &(impl Selection + ?Sized)) {
        let top = self.choices.stack.len() - 1;
        let choice = &mut self.choices.stack[top];
        choice.alternative = next;
        let (level, stamp) = (choice.level, choice.stamp);
        self.registers[BARRIER] = stamp.into();
        self.restore(level, regs, PREFIX + regs.count());
    }

    /// Goes back to the youngest choice point for the last clause, and removes it.
    #[inline(always)]
    pub(in crate::engine) fn trust(&mut self, regs: &(impl Selection + ?Sized)) {
        self.set_barrier();
        self.trust_within_clause(regs);
    }

    #[inline(always)]
    pub(in crate::engine) fn trust_within_clause(&mut self, regs: &(impl Selection + ?Sized)) {
        let level = self.choices.top().level;
        self.choices.stack.pop();
        self.restore(level, regs, 0);
    }

    /// Cuts back to a stamp, unless a cleanup would have to run. Says whether it did.
    #[inline(always)]
    pub(in crate::engine) fn cut_unless_cleanup(&mut self, stamp: Stamp) -> bool {
        if stamp > self.choices.watermark {
            while self.choices.top().stamp >= stamp {
                self.choices.stack.pop();
            }
            return true;
        }
        self.choices.due_cleanup(stamp, &[]).is_none() && self.drop_choices(stamp, &[], Pruner::Cut).is_none()
    }

    /// Drops the choice points from a stamp on, youngest first, except for the `spared` ones,
    /// which are in order. It stops after the first that has a cleanup.
    #[inline(never)]
    pub(super) fn drop_choices(&mut self, from: Stamp, spared: &[Stamp], by: Pruner) -> Option<DueCleanup> {
        let due = self.choices.due_cleanup(from, spared);
        let cleanup = due.and_then(|stamp| self.choices.find(stamp)).map(|choice| DueCleanup {
            goal: self.heap.get(choice.level.cells + PREFIX),
            level: choice.level,
        });
        let mut kept = Vec::new();
        while self.choices.top().stamp >= due.unwrap_or(from) {
            let choice = *self.choices.top();
            if self.choices.attachments.last().is_some_and(|&(stamp, _)| stamp == choice.stamp) {
                self.detach();
            }
            self.choices.stack.pop();
            if spared.binary_search(&choice.stamp).is_ok() {
                kept.push(choice);
            } else if self.is_observed()
                && choice.is_alternative()
                && !(by == Pruner::Cut && choice.is_folded())
            {
                self.notify(|_| Event::Prune { choice: choice.stamp.0, by });
            }
        }
        for choice in kept.into_iter().rev() {
            self.choices.stack.push(choice);
            self.attach(Attachment::Cleanup);
        }
        cleanup
    }

    pub(in crate::engine) fn discard_choices(&mut self) {
        while self.detach().is_some() {}
        self.choices.stack.clear();
    }
}

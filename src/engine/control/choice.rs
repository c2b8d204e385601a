//! Choice points and cuts.

use crate::engine::code::{CodePtr, Instr};
use crate::engine::store::Cursor;
use crate::term::{Addr, Cell, Heap, Level, ListBuffer};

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
    pub stamp: Stamp,
}

impl Choice {
    /// Whether code with no probe for it made it, so that no observer has seen it made.
    pub fn is_folded(&self) -> bool {
        matches!(self.alternative.fetch(), Instr::OrElse { folded: true, .. })
    }

    /// The numbers of the clauses that it has yet to try, if it is a choice among compiled clauses.
    pub fn clauses(&self) -> impl Iterator<Item = u32> {
        let next = |code: &CodePtr| matches!(code.fetch(), Instr::Retry { .. }).then(|| code.next());
        std::iter::successors(Some(self.alternative), next).map_while(|code| match *code.fetch() {
            Instr::Retry { number, .. } | Instr::Trust { number, .. } => number.map(u32::from),
            _ => None,
        })
    }

    /// Whether it is more than the engine's own bookkeeping.
    pub fn is_alternative(&self) -> bool {
        !matches!(self.alternative.fetch(), Instr::Alternative { is_own: true, .. })
    }
}

/// The cells of a choice point that come before the saved values.
pub const PREFIX: usize = 3;

/// State outside the heap that belongs to one choice point, and goes when it goes.
#[derive(Clone)]
pub enum Attachment {
    /// The clauses that remain of a dynamic procedure, as it was when called.
    Clauses(Cursor),
    /// The solutions of a `findall/3`.
    Solutions(ListBuffer),
    /// The first saved value is a goal to run when the choice point goes.
    Cleanup {
        /// Whether a ball has come out of its own goal.
        has_raised: bool,
    },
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
    /// Whether the observer must be told of each choice point that is cut.
    shows_cuts: bool,
    /// The size of the solutions that have been collected.
    collected: usize,
}

impl Choices {
    /// The next stamp. Cutting to it removes the choice points made from now on.
    #[inline(always)]
    pub fn clock(&self) -> Stamp {
        self.clock
    }

    #[inline(always)]
    pub fn tick(&mut self) -> Stamp {
        self.clock.0 += 1;
        Stamp(self.clock.0 - 1)
    }

    #[inline(always)]
    pub fn push(&mut self, alternative: CodePtr, level: Level) -> Stamp {
        let stamp = self.tick();
        self.stack.push(Choice { alternative, level, stamp });
        stamp
    }

    pub fn len(&self) -> usize {
        self.stack.len()
    }

    pub fn bytes(&self) -> usize {
        size_of_val(self.stack.as_slice()) + size_of_val(self.attachments.as_slice()) + self.collected
    }

    #[inline(always)]
    pub fn top(&self) -> &Choice {
        &self.stack[self.stack.len() - 1]
    }

    pub fn youngest(&self) -> Stamp {
        self.top().stamp
    }

    /// The choice points that hold an alternative of the program's, youngest first.
    pub fn alternatives(&self) -> impl Iterator<Item = Stamp> {
        self.stack.iter().skip(1).rev().filter(|choice| choice.is_alternative()).map(|choice| choice.stamp)
    }

    /// The cells of the solutions that are being collected.
    pub fn solutions(&self) -> impl Iterator<Item = &[Cell]> {
        self.attachments.iter().filter_map(|(_, attachment)| match attachment {
            Attachment::Solutions(solutions) => Some(solutions.cells()),
            _ => None,
        })
    }

    /// Shows the terms that its attachments hold.
    pub fn visit_cells(&self, visit: &mut dyn FnMut(&[Cell])) {
        for (_, attachment) in &self.attachments {
            match attachment {
                Attachment::Clauses(cursor) => cursor.clone().for_each(|clause| visit(clause.term.cells())),
                Attachment::Solutions(solutions) => visit(solutions.cells()),
                Attachment::Cleanup { .. } => {}
            }
        }
    }

    /// How many values the youngest choice point has saved.
    #[inline(always)]
    pub fn saved(&self, heap: &Heap) -> usize {
        heap.header(Cell::structure(self.top().level.cells)).arity() + 1 - PREFIX
    }

    /// Where the youngest choice point has one of those.
    #[inline(always)]
    pub fn saved_at(&self, index: u8) -> Addr {
        self.top().level.cells + PREFIX + usize::from(index)
    }

    /// Those whose cells lie at or above an address.
    pub fn above(&mut self, addr: Addr) -> &mut [Choice] {
        let first = self.stack.partition_point(|choice| choice.level.cells < addr);
        &mut self.stack[first..]
    }

    pub fn find(&mut self, stamp: Stamp) -> Option<&mut Choice> {
        let index = self.stack.binary_search_by_key(&stamp, |choice| choice.stamp).ok()?;
        Some(&mut self.stack[index])
    }

    /// Whether a choice point with no attachment has this stamp, and no `findall/3` has begun since.
    pub fn is_open_branch(&self, stamp: Stamp) -> bool {
        let mut since = self.attachments.iter().rev().take_while(|&&(own, _)| own >= stamp);
        self.stack.binary_search_by_key(&stamp, |choice| choice.stamp).is_ok()
            && !since.any(|(own, attachment)| *own == stamp || matches!(attachment, Attachment::Solutions(_)))
    }

    /// The soft cut: takes away one choice point's alternative, and leaves the younger ones.
    pub fn disable(&mut self, stamp: Stamp, spent: CodePtr) {
        if self.youngest() == stamp {
            self.stack.pop();
        } else if let Some(choice) = self.find(stamp) {
            choice.alternative = spent;
        }
    }

    #[inline(always)]
    pub fn observed(&self) -> bool {
        self.observed
    }

    pub fn set_observed(&mut self, observed: bool) {
        self.observed = observed;
        self.show_cuts(observed);
    }

    pub fn show_cuts(&mut self, shows_cuts: bool) {
        self.shows_cuts = shows_cuts;
        self.update_watermark();
    }

    fn update_watermark(&mut self) {
        let attached = self.attachments.last().map_or(Stamp(0), |&(stamp, _)| stamp);
        self.watermark = if self.shows_cuts { Stamp(u64::MAX) } else { attached };
    }

    /// Gives the youngest choice point an attachment, which its alternative must take.
    pub fn attach(&mut self, attachment: Attachment) {
        if let Attachment::Solutions(solutions) = &attachment {
            self.collected += solutions.bytes();
        }
        self.attachments.push((self.youngest(), attachment));
        self.update_watermark();
    }

    /// Takes the attachment of the choice point whose alternative is running.
    pub fn detach(&mut self) -> Option<Attachment> {
        let (_, attachment) = self.attachments.pop()?;
        self.update_watermark();
        if let Attachment::Solutions(solutions) = &attachment {
            self.collected -= solutions.bytes();
        }
        Some(attachment)
    }

    /// Adds a copy of a term to the solutions of the choice point with this stamp, if that is
    /// still there: a handler may have dropped it and resumed. Returns the bytes that this took.
    pub fn add_solution(&mut self, heap: &mut Heap, stamp: Stamp, term: Cell) -> usize {
        let found = self.attachments.binary_search_by_key(&stamp, |&(stamp, _)| stamp);
        let Ok((_, Attachment::Solutions(solutions))) = found.map(|index| &mut self.attachments[index])
        else {
            return 0;
        };
        let before = solutions.bytes();
        solutions.push_copy(heap, term);
        let growth = solutions.bytes() - before;
        self.collected += growth;
        growth
    }

    /// Gives the youngest choice point its next alternative.
    #[inline(always)]
    pub(super) fn advance(&mut self, next: CodePtr) -> &Choice {
        let top = self.stack.len() - 1;
        self.stack[top].alternative = next;
        &self.stack[top]
    }

    /// Removes the youngest choice point, and leaves its attachment for its alternative.
    #[inline(always)]
    pub(super) fn pop(&mut self) -> Level {
        let level = self.top().level;
        self.stack.pop();
        level
    }

    /// Removes the youngest choice point with its attachment.
    pub fn prune(&mut self) -> Choice {
        let choice = *self.top();
        if self.attachments.last().is_some_and(|&(stamp, _)| stamp == choice.stamp) {
            self.detach();
        }
        self.stack.pop();
        choice
    }

    /// Whether a ball has come out of the goal of the cleanup with this stamp.
    pub fn has_raised(&mut self, stamp: Stamp) -> Option<&mut bool> {
        let index = self.attachments.binary_search_by_key(&stamp, |&(stamp, _)| stamp).ok()?;
        if let Attachment::Cleanup { has_raised } = &mut self.attachments[index].1 {
            Some(has_raised)
        } else {
            None
        }
    }

    /// Puts back the choice point of a cleanup that was pruned.
    pub fn reinstate(&mut self, choice: Choice) {
        self.stack.push(choice);
        self.attach(Attachment::Cleanup { has_raised: false });
    }

    /// Cuts back to a stamp, if that has nothing to do but pop. Says whether it did.
    #[inline(always)]
    pub fn cut_plainly(&mut self, stamp: Stamp) -> bool {
        let is_plain = stamp > self.watermark;
        while is_plain && self.top().stamp >= stamp {
            self.stack.pop();
        }
        is_plain
    }

    pub fn clear(&mut self) {
        while self.detach().is_some() {}
        self.stack.clear();
    }

    /// The youngest cleanup from a stamp on, of those that are not spared.
    pub fn due_cleanup(&self, from: Stamp, spared: &[Stamp]) -> Option<Stamp> {
        let younger = self.attachments.iter().rev().take_while(|(stamp, _)| *stamp >= from);
        let mut cleanups = younger.filter(|(_, attachment)| matches!(attachment, Attachment::Cleanup { .. }));
        cleanups.find(|(stamp, _)| spared.binary_search(stamp).is_err()).map(|&(stamp, _)| stamp)
    }
}

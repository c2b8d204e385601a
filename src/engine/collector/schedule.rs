//! When to collect.

use super::live_cells::LiveCells;
use super::memory::{Generation, Memory};
use crate::term::Heap;

/// How many cells are allocated between collections. Small enough to stay in the cache.
const NURSERY: usize = 1 << 17;
/// The tenured cells below which no full collection is worth its while.
const FIRST_FULL_COLLECTION: usize = 1 << 22;
const MAX_UNTRACED: u32 = 15;

#[derive(Clone)]
pub struct Collector {
    nursery: usize,
    full_collection_at: usize,
    /// Whether the program has asked for a full collection.
    is_requested: bool,
    /// While most of each nursery survives, tracing it is wasted. So the next few are tenured
    /// untraced, and more of them each time, up to [`MAX_UNTRACED`].
    untraced: u32,
    untraced_left: u32,
}

impl Default for Collector {
    fn default() -> Collector {
        Collector {
            nursery: NURSERY,
            full_collection_at: FIRST_FULL_COLLECTION,
            is_requested: false,
            untraced: 0,
            untraced_left: 0,
        }
    }
}

impl Collector {
    pub fn reset(&mut self) {
        *self = Collector { nursery: self.nursery, ..Collector::default() };
    }

    pub fn collect_always(&mut self) {
        self.nursery = 0;
    }

    pub fn collects_always(&self) -> bool {
        self.nursery == 0
    }

    pub fn collect_soon(&mut self) {
        self.is_requested = true;
    }

    #[inline(always)]
    pub fn nursery_is_full(&self, heap: &Heap) -> bool {
        heap.top() - heap.tenured().cells >= self.nursery
    }

    pub fn collect_if_due(&mut self, memory: &mut Memory, steps: u64) {
        if self.collects_always() {
            self.collect(if steps.is_multiple_of(3) { Generation::All } else { Generation::Young }, memory);
        } else if self.is_requested || memory.linker.holds_too_much(memory.heap) {
            self.collect(Generation::All, memory);
        } else if memory.heap.tenured().cells > self.full_collection_at {
            let live_cells = memory.mark(Generation::All);
            self.plan_full_collection(&live_cells);
            memory.compact_if_worthwhile(live_cells);
        } else if self.nursery_is_full(memory.heap) {
            self.empty_nursery(memory);
        }
    }

    /// Frees all the garbage in a generation, however little there is.
    pub fn collect(&mut self, generation: Generation, memory: &mut Memory) {
        let live_cells = memory.mark(generation);
        if generation == Generation::All {
            self.plan_full_collection(&live_cells);
        }
        memory.compact(live_cells);
    }

    fn plan_full_collection(&mut self, live_cells: &LiveCells) {
        // A collection that frees little was not worth making, and the next one waits longer.
        let growth = if live_cells.are_nearly_all() { 6 } else { 3 };
        self.full_collection_at = FIRST_FULL_COLLECTION.max(growth * live_cells.len());
        self.is_requested = false;
    }

    fn empty_nursery(&mut self, memory: &mut Memory) {
        if let Some(left) = self.untraced_left.checked_sub(1) {
            self.untraced_left = left;
            return memory.heap.tenure();
        }
        let live_cells = memory.mark(Generation::Young);
        let untraced = if live_cells.are_most() { MAX_UNTRACED.min(2 * self.untraced + 1) } else { 0 };
        (self.untraced, self.untraced_left) = (untraced, untraced);
        memory.compact_if_worthwhile(live_cells);
    }
}

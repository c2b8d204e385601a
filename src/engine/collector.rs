//! A generational, sliding garbage collector.
//!
//! Sliding keeps cells in order, so levels stay meaningful and variables keep their standard
//! order. The trail is the remembered set: every change to a tenured cell is on it.

use super::code::CodePtr;
use super::control::{AnchorCell, ControlState, Root};
use super::globals::Globals;
use super::notes::Notes;
use super::registers::Reg;
use super::store::Linker;
use super::term_writer::WrittenVariables;
use crate::term::{Addr, Cell, Functor, Heap, Level, Tag, TrailEntry, atoms, has_attributes_in};

/// How many cells are allocated between collections. Small enough to stay in the cache.
const NURSERY: usize = 1 << 17;
/// The tenured cells below which no full collection is worth its while.
const FIRST_FULL_COLLECTION: usize = 1 << 22;
const MAX_UNTRACED: u32 = 15;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Generation {
    Young,
    All,
}

/// The heap, and all that points into it or is pointed at from it.
pub struct Memory<'a> {
    pub heap: &'a mut Heap,
    pub control: &'a mut ControlState,
    /// The registers that hold terms.
    pub live: &'a [Reg],
    pub globals: &'a mut Globals,
    pub linker: &'a mut Linker,
    pub notes: Option<&'a mut Notes>,
    pub written_variables: &'a mut WrittenVariables,
}

/// When to collect.
#[derive(Clone)]
pub struct Collector {
    nursery: usize,
    full_collection_at: usize,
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
        self.full_collection_at = 0;
    }

    #[inline(always)]
    pub fn nursery_is_full(&self, heap: &Heap) -> bool {
        heap.top() - heap.tenured().cells >= self.nursery
    }

    pub fn collect_if_due(&mut self, memory: &mut Memory, steps: u64) {
        if self.collects_always() {
            self.collect(if steps.is_multiple_of(3) { Generation::All } else { Generation::Young }, memory);
        } else if memory.heap.tenured().cells > self.full_collection_at
            || memory.linker.holds_too_much(memory.heap)
        {
            self.collect(Generation::All, memory);
        } else if self.nursery_is_full(memory.heap) {
            self.empty_nursery(memory);
        }
    }

    fn empty_nursery(&mut self, memory: &mut Memory) {
        if let Some(left) = self.untraced_left.checked_sub(1) {
            self.untraced_left = left;
            return memory.heap.tenure();
        }
        let (floor, top) = (memory.heap.tenured().cells, memory.heap.top());
        self.collect(Generation::Young, memory);
        let mostly_live = memory.heap.top() - floor > (top - floor) / 2;
        let untraced = if mostly_live { MAX_UNTRACED.min(2 * self.untraced + 1) } else { 0 };
        (self.untraced, self.untraced_left) = (untraced, untraced);
    }

    pub fn collect(&mut self, generation: Generation, memory: &mut Memory) {
        let Memory { heap, control, live, globals, linker, notes, written_variables } = memory;
        written_variables.refresh(heap);
        let floor = if generation == Generation::Young { heap.tenured() } else { Level::default() };
        let top = heap.top();
        // The same register may be named twice, and must move only once.
        let mut roots: Vec<Cell> = live.iter().map(|&reg| control.registers[reg]).collect();
        roots.extend([control.continuation, control.scope]);
        roots.extend(globals.instances_mut().map(|instance| *instance));
        roots.extend(notes.as_ref().and_then(|notes| notes.last_goal));
        let choices = control.choices.above(floor.cells);
        let mut return_addresses = Vec::new();

        heap.rearrange(|cells, trail, frozen| {
            let mut live_cells = LiveCells::new(cells, floor.cells, generation);
            let frames = choices.iter().map(|choice| Cell::structure(choice.level.cells));
            for root in roots.iter().copied().chain(frames).chain((0..Root::COUNT).map(Cell::var)) {
                live_cells.trace(cells, root);
            }
            let mut remembered = live_cells.trace_trail(cells, &trail[floor.trail..]);
            live_cells.count();

            let mut levels: Vec<Level> = choices.iter().map(|choice| choice.level).collect();
            levels.extend(live_cells.anchors.iter().map(|anchor| anchor.level_in(cells)));
            let kept_before = live_cells.tidy_trail(trail, floor, levels, *frozen);
            *frozen = live_cells.address(*frozen);
            let moved_trail = |old: usize| floor.trail + kept_before[old - floor.trail] as usize;
            for anchor in &live_cells.anchors {
                anchor.move_trail(cells, moved_trail);
            }
            for choice in choices.iter_mut() {
                choice.level = Level {
                    cells: live_cells.address(choice.level.cells),
                    trail: moved_trail(choice.level.trail),
                };
            }

            remembered.sort_unstable();
            remembered.dedup();
            for addr in remembered {
                cells[addr] = live_cells.relocated(cells[addr]);
            }
            for root in &mut roots {
                *root = live_cells.relocated(*root);
            }
            live_cells.slide(cells);
            let address = |addr| live_cells.survives(addr).then(|| live_cells.address(addr));
            written_variables.relocate(floor.cells, address);
            if let Some(notes) = notes {
                notes.relocate(trail.len(), floor.cells, address);
            }
            return_addresses = live_cells.return_addresses.unwrap_or_default();
        });

        for (&reg, &root) in live.iter().zip(&roots) {
            control.registers[reg] = root;
        }
        (control.continuation, control.scope) = (roots[live.len()], roots[live.len() + 1]);
        globals.instances_mut().zip(&roots[live.len() + 2..]).for_each(|(instance, &root)| *instance = root);
        if let Some(notes) = notes {
            notes.last_goal = notes.last_goal.and(roots.last().copied());
        }
        if generation == Generation::All {
            // A collection that freed little was not worth making, and the next one waits longer.
            let growth = if heap.top() > top - top / 4 { 6 } else { 3 };
            self.full_collection_at = FIRST_FULL_COLLECTION.max(growth * heap.top());
            return_addresses
                .extend(control.choices.above(0).iter().map(|choice| choice.alternative.to_cell().bits()));
            linker.keep_only(return_addresses);
        }
    }
}

/// Which cells from `floor` up are live, and then where each one goes.
struct LiveCells {
    floor: Addr,
    bits: Vec<u64>,
    /// For each word of `bits`, the live cells before it.
    live_before: Vec<usize>,
    pending: Vec<Cell>,
    anchors: Vec<AnchorCell>,
    /// Of the live frames. Only a full collection sees them all.
    return_addresses: Option<Vec<u64>>,
}

impl LiveCells {
    fn new(cells: &[Cell], floor: Addr, generation: Generation) -> LiveCells {
        LiveCells {
            floor,
            bits: vec![0; (cells.len() - floor) / 64 + 1],
            live_before: Vec::new(),
            pending: Vec::new(),
            anchors: Vec::new(),
            return_addresses: (generation == Generation::All).then(Vec::new),
        }
    }

    #[inline(always)]
    fn survives(&self, addr: Addr) -> bool {
        addr.checked_sub(self.floor).is_none_or(|index| self.bits[index / 64] >> (index % 64) & 1 == 1)
    }

    #[inline(always)]
    fn mark(&mut self, addr: Addr) {
        let index = addr - self.floor;
        self.bits[index / 64] |= 1 << (index % 64);
    }

    #[inline(always)]
    fn reach(&mut self, cell: Cell) {
        if cell.is_pointer() && !self.survives(cell.addr()) {
            self.pending.push(cell);
        }
    }

    /// Marks all that a root reaches. A variable keeps only its own cell, and its attributes, and not the term around it.
    fn trace(&mut self, cells: &[Cell], root: Cell) {
        self.reach(root);
        while let Some(pointer) = self.pending.pop() {
            let addr = pointer.addr();
            if self.survives(addr) {
                continue;
            }
            self.mark(addr);
            let first = cells[addr];
            let length = match first.tag() {
                _ if pointer.is_var() => {
                    if has_attributes_in(cells, addr) {
                        self.reach(Cell::structure(addr + 1));
                    }
                    self.reach(first);
                    continue;
                }
                Tag::Blob => {
                    (addr + 1..=addr + first.blob_len()).for_each(|word| self.mark(word));
                    continue;
                }
                Tag::Code => {
                    if let Some(found) =
                        self.return_addresses.as_mut().filter(|found| found.last() != Some(&first.bits()))
                    {
                        found.push(first.bits());
                    }
                    1 + CodePtr::from_cell(first).saved()
                }
                _ => {
                    let functor = Functor::from_header(first);
                    if functor.name() == atoms::ANCHOR {
                        self.anchors.push(AnchorCell(pointer));
                    }
                    functor.arity()
                }
            };
            // The link of a long chain goes first onto the stack, to keep that short. It is the
            // first field of a frame, and most often the last argument of a term.
            for index in 0..length {
                let field = if first.is(Tag::Code) { addr + 1 + index } else { addr + length - index };
                self.mark(field);
                self.reach(cells[field]);
            }
        }
    }

    /// Marks what undoing would bring back, and what tenured cells point at. Returns those cells.
    fn trace_trail(&mut self, cells: &[Cell], trail: &[TrailEntry]) -> Vec<Addr> {
        let mut remembered = Vec::new();
        for &TrailEntry { addr, old } in trail {
            if old != Cell::var(addr) {
                self.trace(cells, old);
            }
            if addr < self.floor {
                self.trace(cells, cells[addr]);
                remembered.push(addr);
            }
        }
        remembered
    }

    fn count(&mut self) {
        let before = |total: &mut usize, word: &u64| {
            Some(std::mem::replace(total, *total + word.count_ones() as usize))
        };
        self.live_before = self.bits.iter().scan(0, before).collect();
    }

    /// Where a live cell goes.
    #[inline(always)]
    fn address(&self, addr: Addr) -> Addr {
        let Some(index) = addr.checked_sub(self.floor) else { return addr };
        let earlier = self.bits[index / 64] & ((1 << (index % 64)) - 1);
        self.floor + self.live_before[index / 64] + earlier.count_ones() as usize
    }

    #[inline(always)]
    fn relocated(&self, cell: Cell) -> Cell {
        if cell.is_pointer() { cell.moved_to(self.address(cell.addr())) } else { cell }
    }

    /// Drops the entries that no live level would undo: those for a dead cell, or for one younger
    /// than the last level taken before them and not frozen. Returns, for each old position from the floor up,
    /// how many entries before it were kept.
    fn tidy_trail(
        &self,
        trail: &mut Vec<TrailEntry>,
        floor: Level,
        mut levels: Vec<Level>,
        frozen: Addr,
    ) -> Vec<u32> {
        // Most are those of choice points, which are in order.
        levels.sort_by_key(|level| level.cells);
        let mut levels = levels.into_iter().peekable();
        // Levels below the floor were not traced, so assume one right at it.
        let mut boundary = floor.cells;
        let mut kept_before = Vec::with_capacity(trail.len() - floor.trail + 1);
        let mut kept = floor.trail;
        // Of the changes to a root between two levels, undoing needs only the first.
        let mut is_changed = [false; Root::COUNT];
        for position in floor.trail..trail.len() {
            kept_before.push((kept - floor.trail) as u32);
            while let Some(level) = levels.next_if(|level| level.trail <= position) {
                (boundary, is_changed) = (level.cells, [false; Root::COUNT]);
            }
            let TrailEntry { addr, old } = trail[position];
            let is_repeated = is_changed.get_mut(addr).is_some_and(|flag| std::mem::replace(flag, true));
            if addr < boundary.max(frozen) && self.survives(addr) && !is_repeated {
                trail[kept] = TrailEntry { addr: self.address(addr), old: self.relocated(old) };
                kept += 1;
            }
        }
        kept_before.push((kept - floor.trail) as u32);
        trail.truncate(kept);
        kept_before
    }

    fn slide(&self, cells: &mut Vec<Cell>) {
        let (mut to, mut raw_words) = (self.floor, 0);
        for (index, &word) in self.bits.iter().enumerate() {
            let mut word = word;
            while word != 0 {
                let cell = cells[self.floor + index * 64 + word.trailing_zeros() as usize];
                word &= word - 1;
                cells[to] = if raw_words > 0 { cell } else { self.relocated(cell) };
                raw_words = match raw_words {
                    0 if cell.is(Tag::Blob) => cell.blob_len(),
                    _ => raw_words.saturating_sub(1),
                };
                to += 1;
            }
        }
        cells.truncate(to);
    }
}

//! Which cells are live, and where each one goes.

use crate::engine::code::CodePtr;
use crate::engine::control::{AnchorCell, Root};
use crate::term::{Addr, Cell, Functor, Heap, Level, Tag, TrailEntry, atoms, has_attributes_in};

pub struct LiveCells {
    /// What lies below this is taken to be live.
    pub floor: Level,
    /// How many cells there are from the floor up.
    examined: usize,
    /// One for each of those.
    bits: Vec<u64>,
    /// For each word of `bits`, the live cells before it; and last, all of them.
    live_before: Vec<usize>,
    pending: Vec<Cell>,
    /// The cells below the floor that may point above it.
    remembered: Vec<Addr>,
    pub anchors: Vec<AnchorCell>,
    /// Of the live frames. Only a full collection sees them all.
    pub return_addresses: Option<Vec<u64>>,
}

impl LiveCells {
    pub fn reached_from(
        roots: impl Iterator<Item = Cell>,
        heap: &Heap,
        floor: Level,
        is_full: bool,
    ) -> LiveCells {
        let examined = heap.top() - floor.cells;
        let mut live_cells = LiveCells {
            floor,
            examined,
            bits: vec![0; examined / 64 + 1],
            live_before: vec![0],
            pending: Vec::new(),
            remembered: Vec::new(),
            anchors: Vec::new(),
            return_addresses: is_full.then(Vec::new),
        };
        roots.for_each(|root| live_cells.trace(heap.cells(), root));
        live_cells.trace_trail(heap.cells(), &heap.trail()[floor.trail..]);
        live_cells.count();
        live_cells
    }

    pub fn len(&self) -> usize {
        self.live_before[self.bits.len()]
    }

    pub fn are_most(&self) -> bool {
        self.len() > self.examined / 2
    }

    pub fn are_nearly_all(&self) -> bool {
        self.len() > self.examined - self.examined / 4
    }

    #[inline(always)]
    pub fn survives(&self, addr: Addr) -> bool {
        addr.checked_sub(self.floor.cells).is_none_or(|index| self.bits[index / 64] >> (index % 64) & 1 == 1)
    }

    /// Marks a cell, and so many after it.
    #[inline(always)]
    fn mark(&mut self, addr: Addr, following: usize) {
        let (mut first, last) = (addr - self.floor.cells, addr - self.floor.cells + following);
        while first / 64 < last / 64 {
            self.bits[first / 64] |= u64::MAX << (first % 64);
            first = (first | 63) + 1;
        }
        self.bits[last / 64] |= u64::MAX << (first % 64) & u64::MAX >> (63 - last % 64);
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
            let first = cells[addr];
            let length = match first.tag() {
                _ if pointer.is_var() => {
                    self.mark(addr, 0);
                    if has_attributes_in(cells, addr) {
                        self.reach(Cell::structure(addr + 1));
                    }
                    self.reach(first);
                    continue;
                }
                Tag::Blob => {
                    self.mark(addr, first.blob_len());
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
            self.mark(addr, length);
            // The link of a long chain goes first onto the stack, to keep that short. It is the
            // first field of a frame, and most often the last argument of a term.
            let fields = cells[addr + 1..=addr + length].iter();
            if first.is(Tag::Code) {
                fields.for_each(|&field| self.reach(field));
            } else {
                fields.rev().for_each(|&field| self.reach(field));
            }
        }
    }

    /// Marks what undoing would bring back, and what tenured cells point at.
    fn trace_trail(&mut self, cells: &[Cell], trail: &[TrailEntry]) {
        for &TrailEntry { addr, old } in trail {
            if old != Cell::var(addr) {
                self.trace(cells, old);
            }
            if addr < self.floor.cells {
                self.trace(cells, cells[addr]);
                self.remembered.push(addr);
            }
        }
    }

    fn count(&mut self) {
        let mut total = 0;
        self.live_before.extend(self.bits.iter().map(|word| {
            total += word.count_ones() as usize;
            total
        }));
    }

    /// Where a live cell goes.
    #[inline(always)]
    pub fn address(&self, addr: Addr) -> Addr {
        let Some(index) = addr.checked_sub(self.floor.cells) else { return addr };
        let earlier = self.bits[index / 64] & ((1 << (index % 64)) - 1);
        self.floor.cells + self.live_before[index / 64] + earlier.count_ones() as usize
    }

    #[inline(always)]
    pub fn relocated(&self, cell: Cell) -> Cell {
        if cell.is_pointer() { cell.moved_to(self.address(cell.addr())) } else { cell }
    }

    /// Drops the entries that no live level would undo: those for a dead cell, or for one younger
    /// than the last level taken before them and not frozen. Returns, for each old position from the floor up,
    /// how many entries before it were kept.
    pub fn tidy_trail(&self, trail: &mut Vec<TrailEntry>, mut levels: Vec<Level>, frozen: Addr) -> Vec<u32> {
        let floor = self.floor;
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

    pub fn slide(&mut self, cells: &mut Vec<Cell>) {
        self.remembered.sort_unstable();
        self.remembered.dedup();
        for &addr in &self.remembered {
            cells[addr] = self.relocated(cells[addr]);
        }
        let (mut to, mut raw_words) = (self.floor.cells, 0);
        for (index, &word) in self.bits.iter().enumerate() {
            let mut word = word;
            while word != 0 {
                let cell = cells[self.floor.cells + index * 64 + word.trailing_zeros() as usize];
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

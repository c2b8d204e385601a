//! Copying terms out of the heap and back in.

use std::sync::Arc;

use super::heap::ATTRIBUTES;
use super::{Addr, Cell, Functor, Heap, Level, Tag};

/// Terms that outlive backtracking: a block of cells whose addresses count from its own start.
/// The roots come first. Sharing and cycles are kept.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct StoredTerm(Arc<[Cell]>);

impl StoredTerm {
    pub fn cells(&self) -> &[Cell] {
        &self.0
    }

    pub fn bytes(&self) -> usize {
        size_of_val(self.cells()) + 2 * size_of::<usize>()
    }

    /// How many terms it has.
    fn roots(&self) -> usize {
        let is_header = |cell: &Cell| cell.is(Tag::Functor) || cell.is(Tag::Blob);
        self.0.iter().position(is_header).unwrap_or(self.0.len())
    }

    /// How many cells its compounds, boxed numbers and strings take.
    pub fn inner_cells(&self) -> usize {
        self.0.len() - self.roots()
    }

    /// Whether the terms are equal up to the names of their variables, whatever parts they share.
    pub fn is_variant_of(&self, other: &StoredTerm) -> bool {
        self == other || {
            let mut heap = Heap::default();
            let [left, right] = [self, other].map(|stored| {
                let base = heap.load_block(stored.cells());
                heap.list_with_tail((base..base + stored.roots()).map(Cell::var), Cell::NIL)
            });
            heap.are_variants(left, right)
        }
    }
}

/// While a copy is under way, each original variable and header is replaced by the address of its
/// copy, under a tag that no term has.
const FORWARD: Tag = Tag::Code;

/// How many entries the heap's buffers keep room for between copies.
const SPARE: usize = 1 << 14;

/// So many cells are left to the collector, if that saves copying a term that lies among them.
const LITTLE_GARBAGE: usize = 256;

/// The most cells of a term that is copied with no buffer.
const FLAT: usize = 4;

/// Finds the copy of a cell.
pub struct Forwarding<'a>(&'a Heap);

impl Forwarding<'_> {
    /// Where the variable or header that was at `addr` went, if it was copied.
    pub fn find(&self, addr: Addr) -> Option<Addr> {
        let cell = self.0.resolve(self.0.get(addr));
        cell.is(FORWARD).then(|| cell.addr())
    }
}

impl Heap {
    pub fn store(&mut self, roots: &[Cell]) -> StoredTerm {
        self.with_block(roots, |heap, block| {
            heap.copy_into(block, 0);
            heap.seal(block)
        })
    }

    /// Stores the terms without the attributes of their variables, and lets `locate` ask where their parts went.
    pub fn store_plain<T>(
        &mut self,
        roots: &[Cell],
        locate: impl FnOnce(&Forwarding) -> T,
    ) -> (StoredTerm, T) {
        self.with_block(roots, |heap, block| {
            heap.evacuate(block, 0, false);
            let located = locate(&Forwarding(heap));
            heap.restore();
            (heap.seal(block), located)
        })
    }

    fn seal(&self, block: &[Cell]) -> StoredTerm {
        self.atoms.pin_among(block);
        StoredTerm(block.into())
    }

    /// Lends a block that starts with these cells.
    #[inline(always)]
    fn with_block<T>(&mut self, roots: &[Cell], work: impl FnOnce(&mut Heap, &mut Vec<Cell>) -> T) -> T {
        let mut block = std::mem::take(&mut self.scratch);
        block.extend_from_slice(roots);
        let result = work(self, &mut block);
        block.clear();
        block.shrink_to(SPARE);
        self.scratch = block;
        result
    }

    /// Replaces the heap terms in `block[from..]` by copies that it appends to the block.
    pub(super) fn copy_into(&mut self, block: &mut Vec<Cell>, from: usize) {
        self.evacuate(block, from, self.uses_attributes);
        self.restore();
    }

    /// Cheney's scan: the block itself is the queue of cells that still point into the heap.
    fn evacuate(&mut self, block: &mut Vec<Cell>, mut scan: usize, with_attributes: bool) {
        while scan < block.len() {
            let cell = self.resolve(block[scan]);
            block[scan] = match cell.tag() {
                Tag::Int | Tag::Atom | Tag::Functor => cell,
                Tag::Blob => {
                    scan += 1 + cell.blob_len();
                    continue;
                }
                FORWARD => Cell::var(cell.addr()),
                Tag::Ref => {
                    let mut copy = scan;
                    if let Some(chain) = with_attributes.then(|| self.attributes(cell)).flatten() {
                        // The empty blob ends the roots, if nothing else has.
                        copy = block.len() + 1;
                        block.extend([Cell::new(Tag::Blob, 0), Cell::new(FORWARD, copy), ATTRIBUTES, chain]);
                    }
                    self.originals.push((cell.addr(), cell));
                    self.cells[cell.addr()] = Cell::new(FORWARD, copy);
                    Cell::var(copy)
                }
                Tag::Struct | Tag::Boxed => {
                    let header = self.get(cell.addr());
                    let len = match header.tag() {
                        FORWARD => {
                            block[scan] = cell.moved_to(header.addr());
                            scan += 1;
                            continue;
                        }
                        Tag::Blob => header.blob_len(),
                        _ => Functor::from_header(header).arity(),
                    };
                    let copy = block.len();
                    let fields = self.slice(cell.addr() + 1, len);
                    super::short::append(block, [header], len, |index| fields[index]);
                    self.originals.push((cell.addr(), header));
                    self.cells[cell.addr()] = Cell::new(FORWARD, copy);
                    cell.moved_to(copy)
                }
            };
            scan += 1;
        }
    }

    #[inline]
    fn restore(&mut self) {
        while let Some((addr, original)) = self.originals.pop() {
            self.cells[addr] = original;
        }
        self.originals.shrink_to(SPARE);
    }

    /// Puts a fresh instance of the stored terms on the heap, and returns the first `N` roots.
    #[inline]
    pub fn instantiate<const N: usize>(&mut self, stored: &StoredTerm) -> [Cell; N] {
        let base = self.load_block(stored.cells());
        std::array::from_fn(|root| self.resolve(self.get(base + root)))
    }

    /// Appends a block of cells, and returns where it starts.
    pub fn load_block(&mut self, block: &[Cell]) -> Addr {
        let base = self.top();
        // Most blocks have no raw words, and this loop then takes several cells at a time.
        let mut has_blobs = false;
        self.extend(block.iter().map(|&cell| {
            has_blobs |= cell.is(Tag::Blob);
            cell.shifted(base)
        }));
        let mut next = if has_blobs { 0 } else { block.len() };
        while let Some(&cell) = block.get(next) {
            let raw = next + 1..next + 1 + if cell.is(Tag::Blob) { cell.blob_len() } else { 0 };
            next = raw.end;
            raw.for_each(|index| self.cells[base + index] = block[index]);
        }
        if self.uses_attributes {
            self.checkpoint();
        }
        base
    }

    /// A copy with fresh variables.
    #[inline]
    pub fn copy(&mut self, term: Cell) -> Cell {
        match self.resolve(term) {
            var if var.is_var() && !self.uses_attributes => self.new_var(),
            term if term.is_atomic() => term,
            term => self.copy_together([term])[0],
        }
    }

    /// The cells of a term, with its variables counted from 0, if it is as small and flat as most balls and patterns are.
    #[inline(always)]
    fn flat(&self, term: Cell) -> Option<([Cell; FLAT], usize)> {
        let args = self.args(term);
        if !(1..FLAT).contains(&args.len()) || self.uses_attributes {
            return None;
        }
        let (mut copy, mut originals) = ([self.get(term.addr()); FLAT], [Cell::NIL; FLAT]);
        for (index, &arg) in (1..FLAT).zip(args) {
            let arg = self.resolve(arg);
            originals[index] = arg;
            copy[index] = match arg.tag() {
                Tag::Ref => Cell::var(originals.iter().position(|&own| own == arg)?),
                Tag::Int | Tag::Atom => arg,
                _ => return None,
            };
        }
        Some((copy, 1 + args.len()))
    }

    /// Copies that share variables as the originals do.
    pub fn copy_together<const N: usize>(&mut self, terms: [Cell; N]) -> [Cell; N] {
        self.copy_across(terms, |_| ())
    }

    /// Returns to a level, and brings along copies of the terms as they are now.
    #[inline(never)]
    pub fn undo_carrying_all<const N: usize>(&mut self, level: Level, terms: [Cell; N]) -> [Cell; N] {
        self.copy_across(terms, |heap| heap.undo_to(level))
    }

    /// The same for one term. If it is ground, and the undoing leaves it as it is, it can stand for its own copy.
    #[inline(always)]
    pub fn undo_carrying(&mut self, level: Level, term: Cell) -> Cell {
        let (term, untouched) = (self.resolve(term), self.trail().len() == level.trail);
        let is_ground_from = |oldest, budget| self.is_surely_ground_from(term, oldest, budget);
        if !term.is_pointer()
            || (untouched && term.addr() < level.cells && is_ground_from(0, level.cells.min(1 << 20)))
        {
            self.undo_to(level);
            return term;
        }
        // If all of it is young, nothing else will have a part of it.
        let may_stay = level.cells >= self.tenured().cells && self.top() - level.cells <= LITTLE_GARBAGE;
        if may_stay && is_ground_from(level.cells, LITTLE_GARBAGE) {
            self.undo_older_cells(level);
            return term;
        }
        self.undo_carrying_all(level, [term])[0]
    }

    fn copy_across<const N: usize>(
        &mut self,
        terms: [Cell; N],
        between: impl FnOnce(&mut Heap),
    ) -> [Cell; N] {
        if let [term] = terms[..]
            && let Some((copy, length)) = self.flat(self.resolve(term))
        {
            between(self);
            let base = self.top();
            return [Cell::structure(self.record([], length, |index| copy[index].shifted(base))); N];
        }
        self.with_block(&terms, |heap, block| {
            heap.copy_into(block, 0);
            between(heap);
            let base = heap.load_block(block);
            std::array::from_fn(|root| heap.get(base + root))
        })
    }
}

//! The keys by which clauses are indexed.

use std::hash::BuildHasher;

use rustc_hash::FxBuildHasher;

use crate::term::{Cell, Heap, Tag};

/// The index key of a term on the heap. Terms with different keys do not unify.
#[inline(always)]
pub fn key_of(heap: &Heap, term: Cell) -> Option<Cell> {
    key_in(heap.cells(), heap.resolve(term))
}

#[inline(always)]
pub fn key_in(cells: &[Cell], term: Cell) -> Option<Cell> {
    if term.is_compound() {
        Some(cells[term.addr()])
    } else if term.is_var() {
        None
    } else if term.is(Tag::Boxed) {
        Some(hash_of_blob(&cells[term.addr()..]))
    } else {
        Some(term)
    }
}

#[cold]
fn hash_of_blob(blob: &[Cell]) -> Cell {
    Cell::new(Tag::Blob, FxBuildHasher.hash_one(&blob[..=blob[0].blob_len()]) as usize)
}

/// Integers that are neighbours are often used together, and so they lie together in a table.
#[inline]
pub fn hash_key(key: Cell) -> u64 {
    const NEIGHBOURS: u64 = 8;
    let (run, place) = (key.bits() & !((NEIGHBOURS - 1) << 3), (key.bits() >> 3) % NEIGHBOURS);
    // A table finds a slot by the low bits, and tells entries apart by the high ones.
    FxBuildHasher.hash_one(run).wrapping_add(place | place << 61)
}

//! Where a cyclic term must be cut to be written as equations.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::term::{Cell, Heap};

pub type CycleNodes = IndexSet<Cell, FxBuildHasher>;

/// The compounds that a walk from left to right comes back to while it is still inside them.
pub fn knots(heap: &Heap, term: Cell) -> CycleNodes {
    let (mut knots, mut is_finished) = (CycleNodes::default(), FxHashMap::default());
    let mut pending = vec![(heap.resolve(term), false)];
    while let Some((cell, is_leaving)) = pending.pop() {
        match is_finished.get(&cell) {
            _ if !cell.is_compound() => {}
            _ if is_leaving => drop(is_finished.insert(cell, true)),
            Some(true) => {}
            Some(false) => drop(knots.insert(cell)),
            None => {
                is_finished.insert(cell, false);
                pending.push((cell, true));
                pending.extend(heap.args(cell).iter().rev().map(|&arg| (heap.resolve(arg), false)));
            }
        }
    }
    knots
}

//! Loops over the handful of cells in a frame, a choice point or a structure.
//!
//! The compiler prepares an ordinary loop for long runs, which costs these more than their work.

use super::Cell;

/// Runs `step` on each index below `count`. The first few get a branch each, which predicts well.
#[inline(always)]
pub fn for_each_index(count: usize, mut step: impl FnMut(usize)) {
    const WRITTEN_OUT: usize = 6;
    for index in 0..WRITTEN_OUT {
        if index >= count {
            return;
        }
        step(index);
    }
    (WRITTEN_OUT..count).for_each(step);
}

/// Appends some fixed cells and `count` more, with one test for room.
#[inline(always)]
pub(super) fn append<const N: usize>(
    cells: &mut Vec<Cell>,
    fixed: [Cell; N],
    count: usize,
    mut more: impl FnMut(usize) -> Cell,
) {
    let length = N.checked_add(count).expect("a record fits in memory");
    cells.reserve(length);
    let (top, start) = (cells.len(), cells.as_mut_ptr());
    // SAFETY: there is room for `length` cells from `top`, and each is written before the length takes it in.
    unsafe {
        start.add(top).cast::<[Cell; N]>().write(fixed);
        for_each_index(count, |index| start.add(top + N + index).write(more(index)));
        cells.set_len(top + length);
    }
}

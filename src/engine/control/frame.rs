//! Reading the frames of a continuation.

use crate::engine::code::CodePtr;
use crate::term::{Cell, Heap};

/// Points at a frame: a return address, the frame before, and the saved values.
#[derive(Clone, Copy)]
pub struct Frame(pub Cell);

impl Frame {
    #[inline(always)]
    pub fn return_address(self, heap: &Heap) -> CodePtr {
        CodePtr::from_cell(heap.get(self.0.addr()))
    }

    /// The last frame of all has `[]` here.
    pub fn outer(self, heap: &Heap) -> Frame {
        Frame(heap.get(self.0.addr() + 1))
    }

    /// It and those around it.
    pub fn chain(self, heap: &Heap) -> impl Iterator<Item = Frame> {
        let outer = |frame: &Frame| Some(frame.outer(heap)).filter(|outer| outer.0.is_compound());
        std::iter::successors(self.0.is_compound().then_some(self), outer)
    }

    /// The first so many of its values.
    pub fn values(self, heap: &Heap, count: usize) -> &[Cell] {
        heap.slice(self.0.addr() + 2, count)
    }

    pub fn value(self, heap: &Heap, index: usize) -> Cell {
        heap.get(self.0.addr() + 2 + index)
    }
}

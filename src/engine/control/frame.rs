//! Continuation frames: a return address, the frame before, and the saved values.

use crate::engine::code::{CodePtr, Reg};
use crate::engine::registers::Selection;
use crate::engine::{Machine, Sequel};
use crate::term::Cell;

impl Machine {
    #[inline(always)]
    pub(in crate::engine) fn push_frame(&mut self, resume: CodePtr, saves: &[Reg]) {
        let fixed = [resume.to_cell(), self.continuation];
        self.continuation =
            Cell::structure(self.heap.record(fixed, saves.len(), |index| self.registers[saves[index]]));
    }

    #[inline(always)]
    pub(in crate::engine) fn return_address(&self) -> CodePtr {
        CodePtr::from_cell(self.heap.get(self.continuation.addr()))
    }

    #[inline(always)]
    pub(in crate::engine) fn pop_frame(&mut self, regs: &(impl Selection + ?Sized)) {
        let fields = self.heap.slice(self.continuation.addr() + 1, 1 + regs.count());
        self.continuation = fields[0];
        self.registers.fill(regs, &fields[1..]);
    }

    /// Arranges for a sequel to run when whatever comes next succeeds. The latest runs first.
    #[inline(always)]
    pub(crate) fn then<const N: usize>(&mut self, sequel: &'static Sequel<N>, saved: [Cell; N]) {
        let frame = self.heap.record([sequel.entry().to_cell(), self.continuation], N, |index| saved[index]);
        self.continuation = Cell::structure(frame);
    }
}

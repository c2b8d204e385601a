//! Continuation frames: a return address, the frame before, and the saved values.

use crate::engine::code::{CodePtr, Reg};
use crate::engine::{Machine, Sequel};
use crate::term::Cell;

impl Machine {
    #[inline(always)]
    pub(in crate::engine) fn push_frame(&mut self, resume: CodePtr, saves: &[Reg]) {
        let values = saves.iter().map(|&reg| self.registers[reg]);
        self.continuation = Cell::structure(self.heap.record([resume.to_cell(), self.continuation], values));
    }

    #[inline(always)]
    pub(in crate::engine) fn return_address(&self) -> CodePtr {
        CodePtr::from_cell(self.heap.get(self.continuation.addr()))
    }

    #[inline(always)]
    pub(in crate::engine) fn pop_frame(&mut self, regs: &[Reg]) {
        let frame = self.continuation.addr();
        self.continuation = self.heap.get(frame + 1);
        for (index, &reg) in regs.iter().enumerate() {
            self.registers[reg] = self.heap.get(frame + 2 + index);
        }
    }

    /// Arranges for a sequel to run when whatever comes next succeeds. The latest runs first.
    #[inline]
    pub(crate) fn then<const N: usize>(&mut self, sequel: &'static Sequel<N>, saved: [Cell; N]) {
        let frame = self.heap.append([sequel.entry().to_cell(), self.continuation]);
        self.heap.append(saved);
        self.continuation = Cell::structure(frame);
    }
}

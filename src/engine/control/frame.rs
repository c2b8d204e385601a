//! Continuation frames: a return address, the frame before, and the saved values.

use smallvec::SmallVec;

use crate::engine::code::{CodePtr, Reg};
use crate::engine::registers::Selection;
use crate::engine::{Clause, Machine, Sequel};
use crate::syntax::Location;
use crate::term::Cell;

pub type Callers = SmallVec<[u64; 8]>;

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

    /// Where the innermost few frames return to.
    pub(super) fn return_addresses(&self) -> Callers {
        let outer = |frame: &Cell| Some(self.heap.get(frame.addr() + 1)).filter(|outer| outer.is_compound());
        let frames = std::iter::successors(Some(self.continuation), outer);
        frames.take(Callers::new().capacity()).map(|frame| self.heap.get(frame.addr()).bits()).collect()
    }

    /// The place of the innermost clause of the program that had goals left when a ball last went uncaught.
    pub(crate) fn place_of_uncaught(&self) -> Option<Location> {
        let depth = |clause: &Clause| self.callers.iter().position(|&address| clause.has_code_at(address));
        let running =
            self.database.clauses().filter_map(|clause| Some((depth(clause)?, clause.source.as_ref()?)));
        running.min_by_key(|&(depth, _)| depth).map(|(_, source)| source.location.clone())
    }

    /// Arranges for a sequel to run when whatever comes next succeeds. The latest runs first.
    #[inline(always)]
    pub(crate) fn then<const N: usize>(&mut self, sequel: &'static Sequel<N>, saved: [Cell; N]) {
        let frame = self.heap.record([sequel.entry().to_cell(), self.continuation], N, |index| saved[index]);
        self.continuation = Cell::structure(frame);
    }
}

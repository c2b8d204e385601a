//! Where a run is, and where it can go back to.

use super::anchor::{AnchorCell, CONTINUATION, FrameGroup, OWNER, Owner, Position, Root, SCOPE};
use super::choice::{Choice, Choices, PREFIX, Stamp};
use super::frame::Frame;
use crate::engine::code::{CodePtr, Instr};
use crate::engine::registers::{BARRIER, Reg, Registers, Selection};
use crate::term::{Addr, Cell, Functor, Heap, Level, Trial, atoms, functors};

/// A choice that has no choice point, because a cut will decide it before anything is called.
#[derive(Clone, Copy)]
pub struct ShallowChoice {
    /// The instruction that made it.
    pub start: CodePtr,
    pub alternative: CodePtr,
    pub trial: Trial,
}

// Side by side, the continuation and the scope would be read as one wide word, which stalls after a store to either.
#[derive(Clone)]
#[repr(C)]
pub struct ControlState {
    pub registers: Registers,
    /// The frame to return to.
    pub continuation: Cell,
    pub choices: Choices,
    /// The active handler frames, as a list of anchors, innermost first. It goes with the
    /// continuation: whatever captures one captures both.
    pub scope: Cell,
    /// It is younger than all the choice points.
    pub shallow: Option<ShallowChoice>,
}

static LEAVE: Instr = Instr::Leave;

impl ControlState {
    pub fn new() -> ControlState {
        let (registers, choices) = Default::default();
        ControlState { registers, continuation: Cell::NIL, scope: Cell::NIL, choices, shallow: None }
    }

    pub fn clear(&mut self) {
        self.choices.clear();
        (self.continuation, self.scope) = (Cell::NIL, Cell::NIL);
    }

    #[inline(always)]
    pub fn push_frame(&mut self, heap: &mut Heap, resume: CodePtr, saves: &[Reg]) {
        let fixed = [resume.to_cell(), self.continuation];
        self.continuation =
            Cell::structure(heap.record(fixed, saves.len(), |index| self.registers[saves[index]]));
    }

    /// The same with terms that are in no register.
    #[inline(always)]
    pub fn then<const N: usize>(&mut self, heap: &mut Heap, resume: CodePtr, saved: [Cell; N]) {
        self.continuation =
            Cell::structure(heap.record([resume.to_cell(), self.continuation], N, |index| saved[index]));
    }

    #[inline(always)]
    pub fn return_address(&self, heap: &Heap) -> CodePtr {
        Frame(self.continuation).return_address(heap)
    }

    #[inline(always)]
    pub fn pop_frame(&mut self, heap: &Heap, regs: &(impl Selection + ?Sized)) {
        let fields = heap.slice(self.continuation.addr() + 1, 1 + regs.count());
        self.continuation = fields[0];
        self.registers.fill(regs, &fields[1..]);
    }

    /// Makes cuts in the clause that is about to run go back to now.
    #[inline(always)]
    pub fn set_barrier(&mut self) {
        self.registers[BARRIER] = self.choices.clock().into();
    }

    #[inline(always)]
    pub fn push_choice(
        &mut self,
        heap: &mut Heap,
        alternative: CodePtr,
        saves: &(impl Selection + ?Sized),
    ) -> Stamp {
        let level = heap.checkpoint();
        heap.record(self.choice_prefix(saves.count()), saves.count(), |index| {
            self.registers[saves.reg(index)]
        });
        self.choices.push(alternative, level)
    }

    /// The same with terms that are in no register.
    #[inline(always)]
    pub fn or_else(&mut self, heap: &mut Heap, alternative: CodePtr, saved: &[Cell]) -> Stamp {
        let level = heap.checkpoint();
        heap.record(self.choice_prefix(saved.len()), saved.len(), |index| saved[index]);
        self.choices.push(alternative, level)
    }

    #[inline(always)]
    fn choice_prefix(&self, saved: usize) -> [Cell; PREFIX] {
        [Functor::new(atoms::SEMICOLON, PREFIX - 1 + saved).header(), self.continuation, self.scope]
    }

    #[inline(always)]
    fn restore(
        &mut self,
        heap: &mut Heap,
        level: Level,
        regs: &(impl Selection + ?Sized),
        keep_cells: usize,
    ) {
        let fields = heap.slice(level.cells, PREFIX + regs.count());
        (self.continuation, self.scope) = (fields[1], fields[2]);
        self.registers.fill(regs, &fields[PREFIX..]);
        heap.undo_to(Level { cells: level.cells + keep_cells, ..level });
    }

    /// Goes back to the youngest choice point for a clause, and keeps it for the next.
    #[inline(always)]
    pub fn retry(&mut self, heap: &mut Heap, next: CodePtr, regs: &(impl Selection + ?Sized)) {
        let &Choice { level, stamp, .. } = self.choices.advance(next);
        self.registers[BARRIER] = stamp.into();
        self.restore(heap, level, regs, PREFIX + regs.count());
    }

    /// Goes back to the youngest choice point, and removes it.
    #[inline(always)]
    pub fn trust(&mut self, heap: &mut Heap, regs: &(impl Selection + ?Sized)) {
        let level = self.choices.pop();
        self.restore(heap, level, regs, 0);
    }

    /// Captures the present: the continuation, the scope, the clock and the bindings.
    #[inline(always)]
    pub fn anchor(&mut self, heap: &mut Heap, owner: Owner, terms: &[impl Copy + Into<Cell>]) -> AnchorCell {
        self.anchor_in(heap, owner, FrameGroup::ALONE, terms)
    }

    #[inline(always)]
    fn anchor_in(
        &mut self,
        heap: &mut Heap,
        owner: Owner,
        group: FrameGroup,
        terms: &[impl Copy + Into<Cell>],
    ) -> AnchorCell {
        let header = Functor::new(atoms::ANCHOR, OWNER + terms.len()).header();
        let (stamp, trail) = (self.choices.tick().into(), Cell::count(heap.trail().len()));
        let fixed = [header, self.continuation, self.scope, stamp, trail, owner.to_cell(group)];
        let addr = heap.record(fixed, terms.len(), |index| terms[index].into());
        heap.checkpoint();
        AnchorCell(Cell::structure(addr))
    }

    pub fn continue_from(&mut self, heap: &Heap, anchor: AnchorCell) {
        (self.continuation, self.scope) = (anchor.field(heap, CONTINUATION), anchor.field(heap, SCOPE));
    }

    pub fn leaves_scope(&self, return_address: CodePtr) -> bool {
        return_address == CodePtr::to(&LEAVE)
    }

    /// Gives whatever runs next this scope, until it exits.
    #[inline(always)]
    pub fn enter_scope(&mut self, heap: &mut Heap, scope: Cell) {
        self.then(heap, CodePtr::to(&LEAVE), [self.scope]);
        self.scope = scope;
    }

    /// Returns through the frame that [`ControlState::enter_scope`] made.
    #[inline(always)]
    pub fn leave_scope(&mut self, heap: &Heap) {
        [self.continuation, self.scope] = heap.array(self.continuation.addr() + 1);
    }

    #[inline(always)]
    pub fn open_frame(
        &mut self,
        heap: &mut Heap,
        owner: Owner,
        group: FrameGroup,
        terms: &[impl Copy + Into<Cell>],
    ) {
        let outer = Position::first(heap, self.scope);
        let joined = outer.and_then(|outer| Some((group.joining(outer.anchor.group(heap))?, outer.rest)));
        let (group, rest) = joined.unwrap_or((group, self.scope));
        let frame = self.anchor_in(heap, owner, group, terms);
        // The new scope, and the frame that leaves it, with one test for room.
        let leave = CodePtr::to(&LEAVE).to_cell();
        let addr =
            heap.append([functors::CONS.header(), frame.0, rest, leave, self.continuation, self.scope]);
        (self.scope, self.continuation) = (Cell::structure(addr), Cell::structure(addr + 3));
    }

    pub fn set_mark(&mut self, heap: &mut Heap, owner: Owner, terms: &[impl Copy + Into<Cell>]) {
        // The mark is linked in before it is made, so that returning to it leaves it there.
        let addr: Addr = heap.top() + 3;
        let marks = heap.pair(functors::CONS, Cell::structure(addr), heap.get(Root::Marks.addr()));
        heap.assign(Root::Marks.addr(), marks);
        self.anchor(heap, owner, terms);
    }

    /// The current scope without one of its frames, which stands alone.
    pub fn scope_without(&self, heap: &mut Heap, frame: AnchorCell) -> Cell {
        let mut inner = Vec::new();
        let mut list = self.scope;
        while let Some([anchor, rest]) = heap.matching(list, functors::CONS) {
            list = rest;
            if anchor == frame.0 {
                break;
            }
            inner.push(anchor);
        }
        heap.list_with_tail(inner, list)
    }
}

//! Anchors: captured points of the computation, as immutable records on the heap.
//!
//! An anchor is not a choice point. It needs none to keep its bindings undoable, so a
//! deterministic `catch/3` leaves none, and a cut cannot remove a frame or a mark.

use super::Stamp;
use crate::engine::machine::Root;
use crate::engine::{Machine, Sequel, Term};
use crate::term::{Addr, Cell, Functor, Heap, Level, atoms, functors};

/// Whose anchor it is.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Owner {
    /// The edge of a query or of an isolated goal, where uncaught balls stop.
    Barrier,
    /// Shows that the goal of a `setup_call_cleanup/3` is running.
    Cleanup,
    Policy {
        policy: usize,
        kind: usize,
    },
}

const POLICY_BITS: u32 = 16;

impl Owner {
    #[inline(always)]
    fn to_cell(self) -> Cell {
        match self {
            Owner::Barrier => Cell::int(-1),
            Owner::Cleanup => Cell::int(-2),
            Owner::Policy { policy, kind } => Cell::count((kind as u32 as usize) << POLICY_BITS | policy),
        }
    }

    #[inline(always)]
    fn from_cell(cell: Cell) -> Owner {
        match cell.as_int() {
            Some(code @ 0..) => {
                Owner::Policy { policy: code as u16 as usize, kind: (code >> POLICY_BITS) as usize }
            }
            Some(-2) => Owner::Cleanup,
            _ => Owner::Barrier,
        }
    }
}

/// Points at an anchor.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct AnchorCell(pub Cell);

// The fields, which the owner's terms follow.
const CONTINUATION: usize = 1;
const SCOPE: usize = 2;
const STAMP: usize = 3;
const TRAIL: usize = 4;
const OWNER: usize = 5;

impl AnchorCell {
    #[inline(always)]
    fn field(self, heap: &Heap, field: usize) -> Cell {
        heap.get(self.0.addr() + field)
    }

    #[inline(always)]
    pub fn owner(self, heap: &Heap) -> Owner {
        Owner::from_cell(self.field(heap, OWNER))
    }

    pub fn stamp(self, heap: &Heap) -> Stamp {
        self.field(heap, STAMP).into()
    }

    #[inline(always)]
    pub fn terms(self, heap: &Heap) -> &[Cell] {
        &heap.args(self.0)[OWNER..]
    }

    /// The state just after the anchor was made.
    pub fn level(self, heap: &Heap) -> Level {
        self.level_in(heap.cells())
    }

    pub fn level_in(self, cells: &[Cell]) -> Level {
        let addr = self.0.addr();
        let end = addr + 1 + Functor::from_header(cells[addr]).arity();
        Level { cells: end, trail: cells[addr + TRAIL].addr() }
    }

    /// Follows the collector's tidying of the trail.
    pub fn move_trail(self, cells: &mut [Cell], moved: impl Fn(usize) -> usize) {
        let field = &mut cells[self.0.addr() + TRAIL];
        *field = Cell::count(moved(field.addr()));
    }
}

/// The anchors in a list of them.
pub fn anchors(heap: &Heap, mut list: Cell) -> impl Iterator<Item = AnchorCell> {
    std::iter::from_fn(move || {
        let [anchor, rest] = heap.matching(list, functors::CONS)?;
        list = rest;
        Some(AnchorCell(anchor))
    })
}

/// It counts a step, as any return that no call follows does.
static LEAVE: Sequel<1> = Sequel::new(|machine| {
    machine.scope = machine.registers[0];
    machine.meter.fuel -= 1;
    true.into()
});

impl Machine {
    /// Captures the present: the continuation, the scope, the clock and the bindings.
    #[inline(always)]
    pub(super) fn anchor(&mut self, owner: Owner, terms: &[Term]) -> AnchorCell {
        let header = Functor::new(atoms::ANCHOR, OWNER + terms.len()).header();
        let (stamp, trail) = (self.choices.tick().into(), Cell::count(self.heap.trail().len()));
        let fixed = [header, self.continuation, self.scope, stamp, trail, owner.to_cell()];
        let addr = self.heap.record(fixed, terms.len(), |index| terms[index].cell());
        self.heap.checkpoint();
        AnchorCell(Cell::structure(addr))
    }

    pub(super) fn continue_from(&mut self, anchor: AnchorCell) {
        self.continuation = anchor.field(&self.heap, CONTINUATION);
        self.scope = anchor.field(&self.heap, SCOPE);
    }

    /// Gives whatever runs next this scope, until it exits.
    #[inline(always)]
    pub(super) fn enter_scope(&mut self, scope: Cell) {
        self.then(&LEAVE, [self.scope]);
        self.scope = scope;
    }

    #[inline(always)]
    pub(in crate::engine) fn open_frame(&mut self, owner: Owner, terms: &[Term]) {
        let frame = self.anchor(owner, terms);
        let scope = self.heap.pair(functors::CONS, frame.0, self.scope);
        self.enter_scope(scope);
    }

    pub(in crate::engine) fn set_mark(&mut self, owner: Owner, terms: &[Term]) {
        // The mark is linked in before it is made, so that returning to it leaves it there.
        let addr: Addr = self.heap.top() + 3;
        let marks = self.heap.pair(functors::CONS, Cell::structure(addr), self.heap.get(Root::Marks.addr()));
        self.heap.assign(Root::Marks.addr(), marks);
        self.anchor(owner, terms);
    }

    /// The current scope without one of its frames.
    pub(super) fn scope_without(&mut self, frame: AnchorCell) -> Cell {
        let mut inner = Vec::new();
        let mut list = self.scope;
        while let Some([anchor, rest]) = self.heap.matching(list, functors::CONS) {
            list = rest;
            if anchor == frame.0 {
                break;
            }
            inner.push(anchor);
        }
        self.heap.list_with_tail(inner, list)
    }
}

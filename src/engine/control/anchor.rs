//! Anchors: captured points of the computation, as immutable records on the heap.
//!
//! An anchor is not a choice point. It needs none to keep its bindings undoable, so a
//! deterministic `catch/3` leaves none, and a cut cannot remove a frame or a mark.

use super::choice::Stamp;
use crate::term::{Addr, Cell, Functor, Heap, Level, functors};

/// The first cells of the heap, which the collector always keeps. Backtracking restores them.
#[derive(Clone, Copy)]
pub enum Root {
    /// The live marks, as a list of anchors, youngest first.
    Marks,
    /// The global variables that backtracking restores.
    Globals,
    /// The anchor around the whole query.
    Query,
}

impl Root {
    pub const COUNT: usize = 3;

    pub fn addr(self) -> Addr {
        self as Addr
    }
}

/// Whose anchor it is.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Owner {
    /// The edge of a query or of an isolated goal, where uncaught balls stop.
    Barrier,
    /// Shows that the goal of a `setup_call_cleanup/3` is running.
    Cleanup,
    /// Raises a ball once its goal has run for too long.
    Alarm,
    Policy {
        policy: usize,
        kind: usize,
    },
}

const POLICY_BITS: u32 = 16;

impl Owner {
    #[inline(always)]
    pub(super) fn to_cell(self) -> Cell {
        match self {
            Owner::Barrier => Cell::int(-1),
            Owner::Cleanup => Cell::int(-2),
            Owner::Alarm => Cell::int(-3),
            Owner::Policy { policy, kind } => {
                Cell::int(i64::from(kind as u32) << POLICY_BITS | policy as i64)
            }
        }
    }

    #[inline(always)]
    fn from_cell(cell: Cell) -> Owner {
        match cell.as_int() {
            Some(code @ 0..) => {
                Owner::Policy { policy: code as u16 as usize, kind: (code >> POLICY_BITS) as usize }
            }
            Some(-2) => Owner::Cleanup,
            Some(-3) => Owner::Alarm,
            _ => Owner::Barrier,
        }
    }
}

/// Points at an anchor.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct AnchorCell(pub Cell);

// The fields, which the owner's terms follow.
pub(super) const CONTINUATION: usize = 1;
pub(super) const SCOPE: usize = 2;
const STAMP: usize = 3;
const TRAIL: usize = 4;
pub(super) const OWNER: usize = 5;

impl AnchorCell {
    #[inline(always)]
    pub(super) fn field(self, heap: &Heap, field: usize) -> Cell {
        heap.get(self.0.addr() + field)
    }

    #[inline(always)]
    pub fn owner(self, heap: &Heap) -> Owner {
        Owner::from_cell(self.field(heap, OWNER))
    }

    pub fn continuation(self, heap: &Heap) -> Cell {
        self.field(heap, CONTINUATION)
    }

    pub fn stamp(self, heap: &Heap) -> Stamp {
        self.field(heap, STAMP).into()
    }

    #[inline(always)]
    pub fn terms(self, heap: &Heap) -> &[Cell] {
        &heap.args(self.0)[OWNER..]
    }

    /// Replaces one of its terms by a constant, for good.
    pub fn overwrite(self, heap: &mut Heap, index: usize, constant: Cell) {
        heap.overwrite(self.0.addr() + 1 + OWNER + index, constant);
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

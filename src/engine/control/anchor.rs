//! Anchors: captured points of the computation, as immutable records on the heap.
//!
//! An anchor is not a choice point. It needs none to keep its bindings undoable, so a
//! deterministic `catch/3` leaves none, and a cut cannot remove a frame or a mark.
//!
//! A scope is a list of frames. Neighbours that no handler can hide form a [`FrameGroup`], of which the list has
//! only the innermost. So a signal passes them, and its handler's scope copies them, all at once.

use super::choice::Stamp;
use crate::term::{Addr, Cell, Functor, Heap, Level};

/// The first cells of the heap, which the collector always keeps. Backtracking restores them.
#[derive(Clone, Copy)]
pub enum Root {
    /// The live marks, as a list of anchors, youngest first.
    Marks,
    /// The global variables that backtracking restores.
    Globals,
    /// The anchor around the whole query.
    Query,
    /// The innermost limit that a program has set on a running goal.
    Timers,
}

impl Root {
    pub const COUNT: usize = 4;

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
    Policy {
        policy: usize,
        kind: usize,
    },
}

const POLICY_BITS: u32 = 16;

/// What a frame knows of its group. It shares a cell with the owner.
#[derive(Clone, Copy)]
pub struct FrameGroup(i64);

impl FrameGroup {
    const BITS: u32 = u8::BITS + 2;
    const IS_FIXED: i64 = 1 << u8::BITS;
    const GOES_ON: i64 = 2 << u8::BITS;

    /// That of an anchor which stands alone, and may take anything.
    pub const ALONE: FrameGroup = FrameGroup(u8::MAX as i64);

    /// The start of a group, for a frame that is never hidden and takes only some topics.
    #[inline(always)]
    pub fn fixed(topics: u8) -> FrameGroup {
        FrameGroup(FrameGroup::IS_FIXED | i64::from(topics))
    }

    /// The two as one group, if they can be.
    #[inline(always)]
    pub(super) fn joining(self, outer: FrameGroup) -> Option<FrameGroup> {
        (self.0 & outer.0 & FrameGroup::IS_FIXED != 0)
            .then_some(FrameGroup(self.0 | outer.0 | FrameGroup::GOES_ON))
    }

    /// Whether the frame, or one further out in its group, has any of these topics.
    #[inline(always)]
    pub fn has_any(self, topics: u8) -> bool {
        self.0 as u8 & topics != 0
    }
}

impl Owner {
    #[inline(always)]
    pub(super) fn to_cell(self, group: FrameGroup) -> Cell {
        let code = match self {
            Owner::Barrier => -1,
            Owner::Cleanup => -2,
            Owner::Policy { policy, kind } => i64::from(kind as u32) << POLICY_BITS | policy as i64,
        };
        Cell::int(code << FrameGroup::BITS | group.0)
    }

    #[inline(always)]
    fn from_cell(cell: Cell) -> Owner {
        match cell.as_int().map(|bits| bits >> FrameGroup::BITS) {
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

    #[inline(always)]
    pub fn group(self, heap: &Heap) -> FrameGroup {
        FrameGroup(self.field(heap, OWNER).addr() as i64 & ((1 << FrameGroup::BITS) - 1))
    }

    /// The scope in which it was made.
    #[inline(always)]
    pub fn scope(self, heap: &Heap) -> Cell {
        self.field(heap, SCOPE)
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

/// A position in a list of anchors.
#[derive(Clone, Copy)]
pub struct Position {
    pub anchor: AnchorCell,
    /// The list beyond its group.
    pub rest: Cell,
}

impl Position {
    #[inline(always)]
    pub fn first(heap: &Heap, list: Cell) -> Option<Position> {
        // The engine makes these lists whole, so they have no variables to follow.
        let [anchor, rest] = list.is_compound().then(|| heap.array(list.addr() + 1))?;
        Some(Position { anchor: AnchorCell(anchor), rest })
    }

    #[inline(always)]
    pub fn next(self, heap: &Heap) -> Option<Position> {
        if self.anchor.group(heap).0 & FrameGroup::GOES_ON == 0 {
            return Position::first(heap, self.rest);
        }
        Position::first(heap, self.anchor.scope(heap)).map(|outer| Position { rest: self.rest, ..outer })
    }
}

/// The anchors in a list of them.
pub fn anchors(heap: &Heap, list: Cell) -> impl Iterator<Item = AnchorCell> {
    std::iter::successors(Position::first(heap, list), |position| position.next(heap))
        .map(|position| position.anchor)
}

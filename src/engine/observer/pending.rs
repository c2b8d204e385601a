//! What a continuation has yet to do, as far as an observer can tell.

use crate::engine::code::Slot;
use crate::engine::control::Frame;
use crate::term::{Cell, Functor, Heap, functors};

/// What a frame stands for.
#[derive(Clone, Copy)]
pub enum Pending {
    /// So many goals are running, which its values hold from this index on, outermost first.
    Goals { first: usize, count: usize },
    /// A body is to be called.
    Body(Cell),
    /// The record of a call: its slot or `[]` for a construct, and the steps of an [`Ancestor`].
    CallRecord,
    /// Something that is no goal to the program.
    Nothing,
    /// Some work of code without probes.
    Unknown,
    /// The query or an isolated goal has succeeded.
    End,
}

/// A construct that is running, or a predicate that is or was until its last call.
#[derive(Clone, Copy)]
pub struct Ancestor {
    /// A construct has none.
    pub functor: Option<Functor>,
    /// The step of its call. If it has come back to itself by last calls, those of the first and of the last two.
    pub steps: [u64; 3],
}

impl Ancestor {
    pub(super) fn read(heap: &Heap, frame: Frame) -> Ancestor {
        let slot = Some(frame.value(heap, 0)).filter(|&slot| slot != Cell::NIL);
        let functor = slot.map(|slot| Slot::from_cell(slot).functor());
        Ancestor { functor, steps: [1, 2, 3].map(|index| frame.value(heap, index).addr() as u64) }
    }
}

/// A running goal, as observed code keeps it.
#[derive(Clone, Copy)]
pub struct Shown {
    pub goal: Cell,
    /// It is 0 if the goal began before anyone watched.
    pub serial: u64,
    /// The list of the goals that follow it.
    pub rest: Cell,
}

impl Shown {
    pub fn read(heap: &Heap, term: Cell) -> Shown {
        match heap.matching(heap.resolve(term), functors::SHOWN) {
            Some([goal, serial, rest]) => Shown { goal, serial: serial.as_int().unwrap_or(0) as u64, rest },
            None => Shown { goal: term, serial: 0, rest: Cell::NIL },
        }
    }

    pub fn write(self, heap: &mut Heap) -> Cell {
        heap.compound(functors::SHOWN.name(), &[self.goal, Cell::int(self.serial as i64), self.rest])
    }
}

//! The numbers by which code names what it calls.

use std::hash::BuildHasher;
use std::sync::LazyLock;

use parking_lot::RwLock;
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::engine::module::{Callee, Module};
use crate::term::{Atom, Cell, Functor, functors};

/// The number of a callee. Numbers belong to the process, so that machines can share code.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Slot(u32);

struct Slots {
    callees: boxcar::Vec<Callee>,
    numbers: RwLock<FxHashMap<Callee, Slot>>,
}

static SLOTS: LazyLock<Slots> = LazyLock::new(|| {
    let call = Callee::new(functors::CALL, Module::USER);
    Slots { callees: boxcar::vec![call], numbers: RwLock::new([(call, Slot::CALL)].into_iter().collect()) }
});

impl Slot {
    /// `call/1`.
    pub const CALL: Slot = Slot(0);

    pub fn new(functor: Functor, module: Module) -> Slot {
        let callee = Callee::new(functor, module);
        let known = SLOTS.numbers.read().get(&callee).copied();
        known.unwrap_or_else(|| {
            Atom::note_lasting(4 * size_of::<Callee>());
            let mut numbers = SLOTS.numbers.write();
            *numbers.entry(callee).or_insert_with(|| Slot(SLOTS.callees.push(callee) as u32))
        })
    }

    /// The slot of a goal that the program calls as a term. Each thread remembers the latest ones.
    #[inline(always)]
    pub fn of_goal(functor: Functor, module: Module) -> Slot {
        thread_local! {
            static RECENT: [std::cell::Cell<Option<(Callee, Slot)>>; 512] = const { [const { std::cell::Cell::new(None) }; 512] };
        }
        let callee = Callee::new(functor, module);
        let place = FxBuildHasher.hash_one(callee) as usize % 512;
        match RECENT.with(|recent| recent[place].get()) {
            Some((known, slot)) if known == callee => slot,
            _ => {
                let slot = Slot::new(functor, module);
                RECENT.with(|recent| recent[place].set(Some((callee, slot))));
                slot
            }
        }
    }

    #[inline(always)]
    pub fn index(self) -> usize {
        self.0 as usize
    }

    #[inline(always)]
    pub fn to_cell(self) -> Cell {
        Cell::count(self.index())
    }

    /// The cell must be one that [`Slot::to_cell`] made.
    pub fn from_cell(cell: Cell) -> Slot {
        Slot(cell.addr() as u32)
    }

    pub fn functor(self) -> Functor {
        self.callee().functor
    }

    #[inline]
    pub fn callee(self) -> Callee {
        SLOTS.callees[self.0 as usize]
    }
}

//! The numbers by which code names what it calls.

use std::cell::Cell;
use std::hash::BuildHasher;
use std::sync::LazyLock;

use parking_lot::RwLock;
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::engine::module::Namespace;
use crate::term::{Atom, Functor, functors};

/// The number of a callee. Numbers belong to the process, so that machines can share code.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Slot(u32);

type Callee = (Functor, Namespace);

struct Slots {
    callees: boxcar::Vec<Callee>,
    numbers: RwLock<FxHashMap<Callee, Slot>>,
}

static SLOTS: LazyLock<Slots> = LazyLock::new(|| {
    let call = (functors::CALL, Namespace::Library);
    Slots { callees: boxcar::vec![call], numbers: RwLock::new([(call, Slot::CALL)].into_iter().collect()) }
});

impl Slot {
    /// `call/1`.
    pub const CALL: Slot = Slot(0);

    pub fn new(functor: Functor, namespace: Namespace) -> Slot {
        let callee = (functor, namespace);
        let known = SLOTS.numbers.read().get(&callee).copied();
        known.unwrap_or_else(|| {
            Atom::note_lasting(4 * size_of::<Callee>());
            let mut numbers = SLOTS.numbers.write();
            *numbers.entry(callee).or_insert_with(|| Slot(SLOTS.callees.push(callee) as u32))
        })
    }

    /// The slot of a goal that the program calls as a term. Each thread remembers the latest ones.
    #[inline(always)]
    pub fn of_goal(functor: Functor) -> Slot {
        thread_local! {
            static RECENT: [Cell<Option<(Functor, Slot)>>; 512] = const { [const { Cell::new(None) }; 512] };
        }
        let place = FxBuildHasher.hash_one(functor) as usize % 512;
        match RECENT.with(|recent| recent[place].get()) {
            Some((known, slot)) if known == functor => slot,
            _ => {
                let slot = Slot::new(functor, Namespace::Program);
                RECENT.with(|recent| recent[place].set(Some((functor, slot))));
                slot
            }
        }
    }

    #[inline(always)]
    pub fn index(self) -> usize {
        self.0 as usize
    }

    pub fn functor(self) -> Functor {
        self.callee().0
    }

    pub fn callee(self) -> Callee {
        SLOTS.callees[self.0 as usize]
    }
}

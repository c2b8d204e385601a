//! From the slot in a call instruction to code, and keeping that code alive while it runs.

use std::cell::Cell;
use std::hash::BuildHasher;
use std::sync::{Arc, LazyLock};

use parking_lot::RwLock;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::selector::Selector;
use super::{Clause, Namespace};
use crate::engine::code::CodePtr;
use crate::term::{Atom, Functor, Heap, functors};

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

    pub fn functor(self) -> Functor {
        self.callee().0
    }

    pub(super) fn callee(self) -> Callee {
        SLOTS.callees[self.0 as usize]
    }
}

/// One machine's flat view of the persistent database.
#[derive(Clone, Default)]
pub struct Linker {
    /// By slot. Dynamic and unknown procedures are never here.
    entries: Vec<Option<CodePtr>>,
    /// The version of the database that `entries` reflects.
    version: u64,
    /// The code that frames and choice points may refer to, by the address of its owner.
    selectors: FxHashMap<usize, Arc<Selector>>,
    clauses: FxHashMap<usize, Arc<Clause>>,
    /// The code cell of the last instruction that could poll in the middle of its clause.
    pub running: u64,
}

impl Linker {
    #[inline(always)]
    pub fn entry(&self, slot: Slot) -> Option<CodePtr> {
        self.entries.get(slot.0 as usize).copied().flatten()
    }

    pub(super) fn link(&mut self, slot: Slot, code: CodePtr) {
        let index = slot.0 as usize;
        if index >= self.entries.len() {
            self.entries.resize(index + 1, None);
        }
        self.entries[index] = Some(code);
    }

    pub fn unlink(&mut self) {
        self.entries.clear();
    }

    pub(super) fn follow(&mut self, version: u64) {
        if std::mem::replace(&mut self.version, version) != version {
            self.unlink();
        }
    }

    pub(super) fn pin_selector(&mut self, selector: &Arc<Selector>) {
        self.selectors.entry(Arc::as_ptr(selector).addr()).or_insert_with(|| Arc::clone(selector));
    }

    pub(super) fn pin_clause(&mut self, clause: &Arc<Clause>) {
        self.clauses.entry(Arc::as_ptr(clause).addr()).or_insert_with(|| Arc::clone(clause));
    }

    pub fn pinned(&self) -> impl Iterator<Item = &Arc<Clause>> {
        self.clauses.values()
    }

    /// Whether so many clauses are pinned that a full collection to release some is cheap beside them.
    pub fn holds_too_much(&self, heap: &Heap) -> bool {
        self.clauses.len() > 4096 + heap.tenured().cells
    }

    /// Lets go of the clauses that none of these code cells points into.
    pub fn keep_only(&mut self, mut referenced: Vec<u64>) {
        referenced.push(self.running);
        referenced.sort_unstable();
        self.clauses.retain(|_, clause| {
            clause.compiled().map(|code| code.cell_range()).any(|range| {
                let first = referenced.partition_point(|&address| address < range.start);
                referenced.get(first).is_some_and(|address| range.contains(address))
            })
        });
    }

    /// Lets go of everything. No query may be under way.
    pub fn release(&mut self) {
        self.unlink();
        self.selectors.clear();
        self.clauses.clear();
    }
}

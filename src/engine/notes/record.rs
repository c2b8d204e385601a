//! What has happened since the last event, and what the variables are called.

use std::cell::RefCell;

use super::names::Names;
use super::skip::{CallCounts, Skipping};
use crate::engine::clause::Mode;
use crate::term::{Addr, Cell, Functor, Heap};

pub struct Notes {
    /// Whether the observer is told about the goals inside the library too.
    pub sees_library: bool,
    pub mode: Mode,
    /// Whether each call of a predicate that it sees is put to it, so that it may skip.
    pub may_skip: bool,
    pub skipping: Option<Skipping>,
    pub call_counts: CallCounts,
    /// The predicate of the last event, if that was a call.
    pub called: Option<Functor>,
    /// The goal that was called last, for an observer that is told of no exits. It is kept from the collector.
    pub last_goal: Option<Cell>,
    /// How many goals have been given a serial number.
    pub serial: u64,
    pub names: RefCell<Names>,
    pub trail_seen: usize,
    /// What the program has written to standard output since the last event.
    pub output: Vec<u8>,
}

impl Notes {
    pub fn relocate(&mut self, trail: usize, floor: Addr, address: impl Fn(Addr) -> Option<Addr>) {
        if let Some(Skipping { unbound: Some(unbound), .. }) = &mut self.skipping {
            *unbound = unbound.iter().filter_map(|&addr| address(addr)).collect();
        }
        self.names.get_mut().relocate(floor, address);
        self.trail_seen = trail;
    }

    /// Forgets the names of variables that no longer exist.
    #[cold]
    pub fn after_undo(&mut self, heap: &Heap) {
        self.trail_seen = self.trail_seen.min(heap.trail().len());
        self.last_goal.take_if(|goal| goal.is_pointer() && goal.addr() >= heap.top());
        self.names.get_mut().forget_from(heap.top());
        if let Some(Skipping { unbound, .. }) = &mut self.skipping {
            let unbound = unbound.get_or_insert_with(|| self.names.get_mut().unbound(heap));
            while unbound.pop_if(|addr| *addr >= heap.top()).is_some() {}
        }
    }
}

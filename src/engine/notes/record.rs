//! What has happened since the last event, and what the variables are called.

use std::cell::RefCell;

use super::names::Names;
use crate::term::{Addr, Heap};

pub struct Notes {
    /// Whether the observer is told about the goals inside the library too.
    pub sees_library: bool,
    pub names: RefCell<Names>,
    pub trail_seen: usize,
    /// What the program has written to standard output since the last event.
    pub output: Vec<u8>,
}

impl Notes {
    pub fn relocate(&mut self, trail: usize, address: impl Fn(Addr) -> Option<Addr>) {
        self.names.get_mut().relocate(address);
        self.trail_seen = trail;
    }

    /// Forgets the names of variables that no longer exist.
    #[cold]
    pub fn after_undo(&mut self, heap: &Heap) {
        self.trail_seen = self.trail_seen.min(heap.trail().len());
        self.names.get_mut().forget_from(heap.top());
    }
}

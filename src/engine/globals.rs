//! The global variables that survive backtracking.

use crate::term::{Atom, SharedMap, StoredTerm};

#[derive(Clone, Default)]
pub struct Globals {
    values: SharedMap<Atom, StoredTerm>,
    bytes: usize,
}

impl Globals {
    pub fn get(&self, key: Atom) -> Option<&StoredTerm> {
        self.values.get(&key)
    }

    pub fn set(&mut self, key: Atom, value: StoredTerm) {
        self.bytes += value.bytes();
        self.bytes -= self.values.insert(key, value).map_or(0, |old| old.bytes());
    }

    pub fn iter(&self) -> impl Iterator<Item = (&Atom, &StoredTerm)> {
        self.values.iter()
    }

    pub fn bytes(&self) -> usize {
        self.bytes
    }
}

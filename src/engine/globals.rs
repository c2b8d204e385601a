//! The global variables that survive backtracking.

use rustc_hash::FxHashMap;

use crate::term::{Atom, Cell, Heap, Level, SharedMap, StoredTerm};

#[derive(Clone, Default)]
pub struct Globals {
    values: SharedMap<Atom, StoredTerm>,
    /// The values that have been put on the heap, to be changed there. These count over those that are stored.
    instances: FxHashMap<Atom, Cell>,
    bytes: usize,
}

impl Globals {
    /// A copy of a value.
    pub fn copy(&self, key: Atom, heap: &mut Heap) -> Option<Cell> {
        match self.instances.get(&key) {
            Some(&instance) => Some(heap.copy(instance)),
            None => Some(heap.instantiate::<1>(self.values.get(&key)?)[0]),
        }
    }

    /// The value itself, so that a change to it is a change to the variable.
    pub fn share(&mut self, key: Atom, heap: &mut Heap) -> Option<Cell> {
        if let Some(&instance) = self.instances.get(&key) {
            return Some(instance);
        }
        let value = self.copy(key, heap)?;
        if value.is_compound() || value.is_var() {
            heap.freeze();
            self.link(key, value);
        }
        Some(value)
    }

    /// Makes a term in the frozen part of the heap the value of a variable that has been set.
    pub fn link(&mut self, key: Atom, instance: Cell) {
        self.instances.insert(key, instance);
    }

    pub fn instances_mut(&mut self) -> impl Iterator<Item = &mut Cell> {
        self.instances.values_mut()
    }

    /// Stores the values that are on the heap, as they are now, and returns them.
    fn store_instances(&mut self, heap: &mut Heap) -> FxHashMap<Atom, Cell> {
        let instances = std::mem::take(&mut self.instances);
        instances.iter().for_each(|(&key, &instance)| self.set(key, heap.store(&[instance])));
        instances
    }

    /// Brings what is stored up to date.
    pub fn synchronise(&mut self, heap: &mut Heap) {
        self.instances = self.store_instances(heap);
    }

    /// Takes the values out of a heap that is about to be cleared.
    pub fn evacuate(&mut self, heap: &mut Heap) {
        if !self.instances.is_empty() {
            heap.undo_to(Level::default());
            self.store_instances(heap);
        }
    }

    pub fn remove(&mut self, key: Atom) {
        self.instances.remove(&key);
        self.bytes -= self.values.remove(&key).map_or(0, |old| old.bytes());
    }

    pub fn set(&mut self, key: Atom, value: StoredTerm) {
        self.instances.remove(&key);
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

//! The names by which a run knows its Java objects.

use rustc_hash::FxHashSet;

use crate::java::Object;
use crate::term::{Cell, SharedMap};

/// About what a name costs, with the reference behind it.
const NAME_BYTES: usize = 256;
/// Below this many names, none is worth collecting.
const FIRST_SWEEP: usize = 1024;

#[derive(Clone)]
struct NamedObject {
    object: Object,
    /// Whether we made the name up, and so may take it back.
    is_generated: bool,
    /// Its key among those that backtracking destroys.
    depth: Option<usize>,
}

#[derive(Clone, Default)]
pub struct ObjectNames {
    entries: SharedMap<Cell, NamedObject>,
    /// A name of each object, by its identity.
    by_object: SharedMap<usize, Cell>,
    /// The names that backtracking destroys, by the depth that the run had reached with each.
    undoable: im::OrdMap<usize, Cell>,
    /// Generated names that name nothing any more.
    destroyed: im::Vector<Cell>,
    /// Generated names that were collected. Their atoms last, so they are used again.
    spare: im::Vector<Cell>,
    generated: usize,
    after_last_sweep: usize,
}

impl ObjectNames {
    pub fn object(&self, name: Cell) -> Option<&Object> {
        self.entries.get(&name).map(|entry| &entry.object)
    }

    pub fn bytes(&self) -> usize {
        self.entries.len() * NAME_BYTES
    }

    /// Gives an object a name that is free, or else one of our own making, unless it has one.
    pub fn give(&mut self, name: Option<Cell>, object: Object, depth: Option<usize>) -> Cell {
        if let (None, Some(&known)) = (name, self.by_object.get(&object.identity())) {
            return known;
        }
        let (is_generated, name) = (name.is_none(), name.unwrap_or_else(|| self.generate()));
        self.by_object.entry(object.identity()).or_insert(name);
        self.undoable.extend(depth.map(|depth| (depth, name)));
        self.entries.insert(name, NamedObject { object, is_generated, depth });
        name
    }

    fn generate(&mut self) -> Cell {
        loop {
            let name = self.spare.pop_back().unwrap_or_else(|| {
                self.generated += 1;
                format!("$obj_{}", self.generated - 1).as_str().into()
            });
            if !self.entries.contains_key(&name) {
                return name;
            }
        }
    }

    pub fn destroy(&mut self, name: Cell) {
        let Some(NamedObject { object, is_generated, depth }) = self.entries.remove(&name) else { return };
        if self.by_object.get(&object.identity()) == Some(&name) {
            self.by_object.remove(&object.identity());
        }
        depth.map(|depth| self.undoable.remove(&depth));
        // The program may still hold the name, so it waits for a sweep before it is used again.
        self.destroyed.extend(is_generated.then_some(name));
    }

    /// Destroys the names that were given beyond a depth, to which the run has backtracked.
    pub fn return_to(&mut self, depth: usize) {
        while let Some(&(_, name)) = self.undoable.get_max().filter(|(own, _)| *own > depth) {
            self.destroy(name);
        }
    }

    /// Whether enough names have been made to pay for a look through so much memory.
    pub fn is_sweep_due(&self, memory: usize) -> bool {
        self.entries.len() + self.destroyed.len()
            > FIRST_SWEEP + 2 * self.after_last_sweep + memory / (4 * NAME_BYTES)
    }

    /// Takes back the generated names that are in none of the cells that `visit_cells` shows.
    pub fn sweep(&mut self, visit_cells: impl FnOnce(&mut dyn FnMut(&[Cell]))) {
        let generated = self.entries.iter().filter(|(_, entry)| entry.is_generated).map(|(&name, _)| name);
        let mut unseen: FxHashSet<Cell> = generated.chain(self.destroyed.iter().copied()).collect();
        visit_cells(&mut |cells| {
            for cell in cells.iter().filter(|cell| cell.is_atom()) {
                unseen.remove(cell);
            }
        });
        // In an order that is the same in every run.
        let mut unseen = Vec::from_iter(unseen);
        unseen.sort_by_key(|name| name.as_atom().map(|name| name.text()));
        unseen.iter().for_each(|&name| self.destroy(name));
        let gone = FxHashSet::from_iter(&unseen);
        self.destroyed.retain(|name| !gone.contains(name));
        self.spare.extend(unseen);
        self.after_last_sweep = self.entries.len() + self.destroyed.len();
    }
}

//! The names by which an observer knows variables.

use std::collections::BTreeMap;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::term::{Addr, Atom, Cell, Heap};

/// For each variable of a term in order, the name that its copy gets.
pub type CopyNames = Arc<[Option<Atom>]>;

/// A variable has its name from the source, as `X`, or `X_1` if an older one has that. Its copy is
/// `X'`. One that the source does not name is numbered when it is first shown, as `_1`.
#[derive(Default)]
pub struct Names {
    /// Each name, and how many older variables have it too.
    given: BTreeMap<Addr, (Option<Atom>, usize)>,
    namesakes: FxHashMap<Option<Atom>, usize>,
    /// Whether a name is numbered if an older variable has it.
    is_exact: bool,
}

fn spell((name, older): (Option<Atom>, usize)) -> String {
    match (name, older) {
        (None, _) => format!("_{}", older + 1),
        (Some(name), 0) => name.text().to_owned(),
        (Some(name), _) => format!("{}_{older}", name.text()),
    }
}

impl Names {
    pub fn new(is_exact: bool) -> Names {
        Names { is_exact, ..Names::default() }
    }

    pub fn get(&self, addr: Addr) -> Option<String> {
        self.given.get(&addr).copied().map(spell)
    }

    pub fn is_from_source(&self, addr: Addr) -> bool {
        self.given.get(&addr).is_some_and(|(name, _)| name.is_some())
    }

    pub fn get_or_invent(&mut self, addr: Addr) -> String {
        spell(self.entry(addr, None))
    }

    pub fn give(&mut self, addr: Addr, name: Atom) {
        self.entry(addr, Some(name));
    }

    fn entry(&mut self, addr: Addr, name: Option<Atom>) -> (Option<Atom>, usize) {
        *self.given.entry(addr).or_insert_with(|| {
            if name.is_some() && !self.is_exact {
                return (name, 0);
            }
            let count = self.namesakes.entry(name).or_default();
            *count += 1;
            (name, *count - 1)
        })
    }

    /// Gives a variable the name of an older one that is now bound to it.
    pub fn lend(&mut self, from: Addr, to: Addr) {
        if let Some(name) = self.get(from) {
            self.given.insert(to, (Some(Atom::new(&name)), 0));
        }
    }

    /// Oldest first.
    pub fn addresses(&self) -> impl Iterator<Item = Addr> {
        self.given.keys().copied()
    }

    /// Those that have no value, oldest first.
    pub fn unbound(&self, heap: &Heap) -> Vec<Addr> {
        self.addresses().filter(|&addr| addr < heap.top() && heap.get(addr) == Cell::var(addr)).collect()
    }

    pub fn for_copies(&self, variables: &[Cell]) -> CopyNames {
        let primed = |var: &Cell| {
            Some(Atom::new(&format!("{}'", self.given.get(&var.addr())?.0?.text().trim_end_matches('\''))))
        };
        variables.iter().map(primed).collect()
    }

    pub fn name_copies(&mut self, variables: &[Cell], names: &CopyNames) {
        let named = variables.iter().zip(names.iter()).filter(|(_, name)| name.is_some());
        self.given.extend(named.map(|(var, &name)| (var.addr(), (name, 0))));
    }

    pub fn forget_from(&mut self, top: Addr) {
        if self.given.last_key_value().is_none_or(|(&last, _)| last < top) {
            return;
        }
        for (name, older) in self.given.split_off(&top).into_values().filter(|(name, _)| name.is_some()) {
            self.namesakes.entry(name).and_modify(|count| *count = older.min(*count));
        }
    }

    /// Follows a collection of the cells from `floor` up.
    pub fn relocate(&mut self, floor: Addr, address: impl Fn(Addr) -> Option<Addr>) {
        let moved = self.given.split_off(&floor);
        self.given.extend(moved.into_iter().filter_map(|(addr, name)| Some((address(addr)?, name))));
    }
}

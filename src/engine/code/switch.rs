//! The table of a switch.

use super::inline::Environment;
use super::instr::{Branch, Code, CodePtr, Shortcut};
use crate::term::{Cell, Tag};

/// No term has a variable for its key.
const VACANT: Cell = Cell::var(0);

/// Picks a branch by a key. It is a hash table of its own, so that a key and its code lie together.
pub struct Switch {
    /// A power of two of them, probed in turn. A vacant one leads to the branch for all other keys.
    slots: Box<[Entry]>,
    unbound: Entry,
    branches: Box<[Branch]>,
    usual: Cell,
}

struct Entry {
    key: Cell,
    code: Shortcut,
    branch: u32,
}

impl Entry {
    fn new(key: Cell, branch: usize) -> Entry {
        Entry { key, code: Shortcut::default(), branch: branch as u32 }
    }
}

impl Switch {
    pub fn new(
        keyed: impl ExactSizeIterator<Item = (Cell, Branch)>,
        other: Branch,
        unbound: Branch,
    ) -> Switch {
        let (count, mut branches, mut usual) = (keyed.len(), Vec::with_capacity(keyed.len() + 2), VACANT);
        let size = (count + count / 2 + 4).next_power_of_two();
        let mut slots: Box<[Entry]> = (0..size).map(|_| Entry::new(VACANT, count)).collect();
        for (key, branch) in keyed {
            slots[position(&slots, key)] = Entry::new(key, branches.len());
            branches.push(branch);
            // Recursion spends its time on structures, and meets the constant that ends it once.
            if usual == VACANT || (key.is(Tag::Functor) && !usual.is(Tag::Functor)) {
                usual = key;
            }
        }
        branches.extend([other, unbound]);
        Switch { slots, unbound: Entry::new(VACANT, count + 1), branches: branches.into(), usual }
    }

    /// The key that is worth testing for first.
    pub fn usual(&self) -> Cell {
        self.usual
    }

    #[inline(always)]
    pub fn select(&self, key: Option<Cell>, environment: &dyn Environment) -> CodePtr {
        let entry = key.map_or(&self.unbound, |key| &self.slots[position(&self.slots, key)]);
        entry.code.get().unwrap_or_else(|| self.follow(entry, environment))
    }

    #[cold]
    #[inline(never)]
    fn follow(&self, entry: &Entry, environment: &dyn Environment) -> CodePtr {
        entry.code.set(self.branches[entry.branch as usize].entry(environment))
    }

    pub fn any_code(&self, test: &dyn Fn(&Code) -> bool) -> bool {
        self.branches.iter().any(|branch| branch.any_code(test))
    }
}

/// Where a key is, or would go.
#[inline(always)]
fn position(slots: &[Entry], key: Cell) -> usize {
    const GOLDEN_RATIO: u64 = 0x9e37_79b9_7f4a_7c15;
    let bits = slots.len().trailing_zeros();
    let mut index = (key.bits().wrapping_mul(GOLDEN_RATIO) >> (u64::BITS - bits)) as usize;
    while slots[index].key != key && slots[index].key != VACANT {
        index = (index + 1) & (slots.len() - 1);
    }
    index
}

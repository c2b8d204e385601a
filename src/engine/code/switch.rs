//! The table of a switch.

use crate::term::{Cell, Tag};

/// No term has a variable for its key.
const VACANT: Cell = Cell::var(0);

/// Picks a branch by a key. It is a hash table of its own, so that a key lies beside a shortcut to its branch's code.
pub struct Switch<B, S> {
    /// A power of two of them, probed in turn. A vacant one leads to the branch for all other keys.
    slots: Box<[SwitchEntry<S>]>,
    /// What leaves as many bits of a hash as the slots need.
    shift: u32,
    unbound: SwitchEntry<S>,
    branches: Box<[B]>,
    usual: Cell,
}

pub struct SwitchEntry<S> {
    key: Cell,
    pub shortcut: S,
    branch: u32,
}

impl<B, S: Default> Switch<B, S> {
    pub fn new(keyed: impl ExactSizeIterator<Item = (Cell, B)>, other: B, unbound: B) -> Self {
        let entry = |key, branch: usize| SwitchEntry { key, shortcut: S::default(), branch: branch as u32 };
        let (count, mut branches, mut usual) = (keyed.len(), Vec::with_capacity(keyed.len() + 2), VACANT);
        let size = (count + count / 2 + 4).next_power_of_two();
        let mut slots: Box<[_]> = (0..size).map(|_| entry(VACANT, count)).collect();
        let shift = u64::BITS - size.trailing_zeros();
        for (key, branch) in keyed {
            slots[position(&slots, shift, key)] = entry(key, branches.len());
            branches.push(branch);
            // Recursion spends its time on structures, and meets the constant that ends it once.
            if usual == VACANT || (key.is(Tag::Functor) && !usual.is(Tag::Functor)) {
                usual = key;
            }
        }
        branches.extend([other, unbound]);
        Switch { slots, shift, unbound: entry(VACANT, count + 1), branches: branches.into(), usual }
    }

    /// The key that is worth testing for first.
    pub fn usual(&self) -> Cell {
        self.usual
    }

    /// The branch for every key but the usual one, if they all have the same.
    pub fn only_other(&self) -> Option<&B> {
        if let [_usual, other, _unbound] = &*self.branches { Some(other) } else { None }
    }

    #[inline(always)]
    pub fn entry(&self, key: Option<Cell>) -> &SwitchEntry<S> {
        key.map_or(&self.unbound, |key| &self.slots[position(&self.slots, self.shift, key)])
    }

    pub fn branch(&self, entry: &SwitchEntry<S>) -> &B {
        &self.branches[entry.branch as usize]
    }

    pub fn branches(&self) -> &[B] {
        &self.branches
    }
}

/// Where a key is, or would go.
#[inline(always)]
fn position<S>(slots: &[SwitchEntry<S>], shift: u32, key: Cell) -> usize {
    const GOLDEN_RATIO: u64 = 0x9e37_79b9_7f4a_7c15;
    let mut index = (key.bits().wrapping_mul(GOLDEN_RATIO) >> shift) as usize;
    while slots[index].key != key && slots[index].key != VACANT {
        index = (index + 1) & (slots.len() - 1);
    }
    index
}

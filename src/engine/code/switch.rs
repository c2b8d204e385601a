//! The table of a switch.

use rustc_hash::FxHashMap;

use crate::term::{Cell, Tag};

/// Up to this many keys, a scan beats hashing.
const FEW: usize = 6;

/// Picks a branch by a key.
pub struct Switch<B> {
    few: Vec<(Cell, B)>,
    many: FxHashMap<Cell, B>,
    other: B,
    unbound: B,
}

impl<B> Switch<B> {
    pub fn new(keyed: impl ExactSizeIterator<Item = (Cell, B)>, other: B, unbound: B) -> Switch<B> {
        let (mut few, mut many) = (Vec::new(), FxHashMap::default());
        if keyed.len() <= FEW {
            few.extend(keyed)
        } else {
            many.extend(keyed)
        }
        // Recursion spends its time on structures, and meets the constant that ends it once.
        few.sort_by_key(|(key, _)| !key.is(Tag::Functor));
        Switch { few, many, other, unbound }
    }

    /// The key that is worth testing for first.
    pub fn usual(&self) -> Cell {
        self.few.first().map_or(Cell::NIL, |&(key, _)| key)
    }

    #[inline(always)]
    pub fn select(&self, key: Option<Cell>) -> &B {
        match key {
            None => &self.unbound,
            Some(key) if self.few.is_empty() => self.among_many(key),
            Some(key) => {
                self.few.iter().find(|(own, _)| *own == key).map_or(&self.other, |(_, branch)| branch)
            }
        }
    }

    #[inline(never)]
    fn among_many(&self, key: Cell) -> &B {
        self.many.get(&key).unwrap_or(&self.other)
    }

    pub fn branches(&self) -> impl Iterator<Item = &B> {
        let keyed = self.few.iter().map(|(_, branch)| branch).chain(self.many.values());
        keyed.chain([&self.other, &self.unbound])
    }
}

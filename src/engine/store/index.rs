//! Hash indexes on the clauses of a dynamic procedure. Terms with different keys do not unify.

use std::hash::{Hash, Hasher};
use std::sync::Arc;

use rustc_hash::FxHasher;
use smallvec::{SmallVec, smallvec};

use super::bucket::Bucket;
use crate::engine::clause::Clause;
use crate::engine::code::key_in;
use crate::term::{Cell, SharedMap, args_in, resolve_in};

/// How many symbols of an argument a joint key takes in.
const SYMBOLS: usize = 128;

/// What an index looks at.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Basis {
    /// The name or the value of one argument.
    Argument(usize),
    /// The arguments with these bits, together and in depth, as a memo table or a set of states needs.
    Joint(u32),
}

impl Basis {
    /// The widest joint basis on which a goal has a key, and that key, unless it says no more than one name.
    pub fn joint(cells: &[Cell], args: &[Cell]) -> Option<(Basis, Cell)> {
        let (mut bits, mut hasher, mut symbols) = (0, FxHasher::default(), 0);
        for (bit, &arg) in (0..u32::BITS).zip(args) {
            if let Some((hash, length)) = hash_in_depth(cells, arg) {
                hasher.write_u64(hash);
                (bits, symbols) = (bits | 1 << bit, symbols + length);
            }
        }
        (symbols > 1).then(|| (Basis::Joint(bits), Cell::from_bits(hasher.finish())))
    }

    fn key(self, clause: &Clause) -> Option<Cell> {
        let bits = match self {
            Basis::Argument(argument) => return clause.key(argument),
            Basis::Joint(bits) => bits,
        };
        let mut hasher = FxHasher::default();
        for bit in (0..u32::BITS).filter(|bit| bits >> bit & 1 == 1) {
            hasher.write_u64(hash_in_depth(clause.term.cells(), clause.argument(bit as usize))?.0);
        }
        Some(Cell::from_bits(hasher.finish()))
    }
}

/// A hash of the first symbols of a term, as it is written, and their number; none if one is a variable.
fn hash_in_depth(cells: &[Cell], term: Cell) -> Option<(u64, usize)> {
    let (mut hasher, mut length) = (FxHasher::default(), 0);
    let mut pending: SmallVec<[Cell; 16]> = smallvec![term];
    while let Some(term) = pending.pop().filter(|_| length < SYMBOLS) {
        let term = resolve_in(cells, term);
        key_in(cells, term)?.hash(&mut hasher);
        length += 1;
        pending.extend(args_in(cells, term).iter().take(SYMBOLS).rev().copied());
    }
    Some((hasher.finish(), length))
}

#[derive(Clone)]
pub struct Index {
    pub basis: Basis,
    keyed: SharedMap<Cell, Bucket>,
    /// The clauses that have a variable where the basis looks.
    unkeyed: Bucket,
}

impl Index {
    pub fn new(basis: Basis) -> Index {
        Index { basis, keyed: SharedMap::default(), unkeyed: Bucket::default() }
    }

    /// The buckets of the clauses that a goal with this key may match.
    #[inline]
    pub fn candidates(&self, key: Cell) -> [Option<&Bucket>; 2] {
        [self.keyed.get(&key), Some(&self.unkeyed)]
    }

    pub fn insert(&mut self, clause: &Arc<Clause>) {
        match self.basis.key(clause) {
            Some(key) => self.keyed.entry(key).or_default().insert(Arc::clone(clause)),
            None => self.unkeyed.insert(Arc::clone(clause)),
        }
    }

    pub fn remove(&mut self, clause: &Clause) {
        let Some(key) = self.basis.key(clause) else {
            self.unkeyed.remove(clause.position);
            return;
        };
        if let Some(mut bucket) = self.keyed.remove(&key)
            && bucket.remove(clause.position)
            && bucket.len() > 0
        {
            self.keyed.insert(key, bucket);
        }
    }
}

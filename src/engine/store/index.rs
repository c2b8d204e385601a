//! Hash indexes on the clauses of a dynamic procedure. Terms with different keys do not unify.

use std::hash::{Hash, Hasher};
use std::sync::Arc;

use hashbrown::HashTable;
use rustc_hash::FxHasher;

use super::bucket::Bucket;
use crate::engine::clause::Clause;
use crate::engine::code::{hash_key, key_in};
use crate::term::{Cell, args_in, resolve_in};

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
#[inline]
fn hash_in_depth(cells: &[Cell], term: Cell) -> Option<(u64, usize)> {
    let (mut hasher, mut length) = (FxHasher::default(), 0);
    hash_symbols(cells, term, &mut hasher, &mut length)?;
    Some((hasher.finish(), length))
}

/// The count of symbols bounds the recursion.
fn hash_symbols(cells: &[Cell], term: Cell, hasher: &mut FxHasher, length: &mut usize) -> Option<()> {
    let term = resolve_in(cells, term);
    key_in(cells, term)?.hash(hasher);
    *length += 1;
    for &arg in args_in(cells, term) {
        if *length == SYMBOLS {
            break;
        }
        hash_symbols(cells, arg, hasher, length)?;
    }
    Some(())
}

#[derive(Clone)]
pub struct Index {
    pub basis: Basis,
    /// A search holds only buckets, so this is copied only at the first change after a fork.
    keyed: Arc<HashTable<(Cell, Bucket)>>,
    /// The clauses that have a variable where the basis looks.
    unkeyed: Bucket,
}

impl Index {
    pub fn new(basis: Basis) -> Index {
        Index { basis, keyed: Arc::default(), unkeyed: Bucket::default() }
    }

    /// The buckets of the clauses that a goal with this key may match.
    #[inline]
    pub fn candidates(&self, key: Cell) -> [Option<&Bucket>; 2] {
        let found = self.keyed.find(hash_key(key), |&(own, _)| own == key);
        [found.map(|(_, bucket)| bucket), Some(&self.unkeyed)]
    }

    pub fn insert(&mut self, clause: &Arc<Clause>) {
        let Some(key) = self.basis.key(clause) else { return self.unkeyed.insert(Arc::clone(clause)) };
        let entry = Arc::make_mut(&mut self.keyed).entry(
            hash_key(key),
            |&(own, _)| own == key,
            |&(own, _)| hash_key(own),
        );
        entry.or_insert((key, Bucket::Empty)).get_mut().1.insert(Arc::clone(clause));
    }

    pub fn remove(&mut self, clause: &Clause) {
        let Some(key) = self.basis.key(clause) else {
            self.unkeyed.remove(clause.position);
            return;
        };
        if let Ok(mut entry) =
            Arc::make_mut(&mut self.keyed).find_entry(hash_key(key), |&(own, _)| own == key)
            && entry.get_mut().1.remove(clause.position)
            && entry.get().1.len() == 0
        {
            entry.remove();
        }
    }
}

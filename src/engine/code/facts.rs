//! A large procedure of facts, packed for looking up.
//!
//! Compiled facts lie all over the memory, and fetching them costs more than matching them. Here those with one key lie
//! side by side.

use std::sync::OnceLock;

use hashbrown::HashTable;
use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;
use smallvec::SmallVec;

use super::key::{hash_key, key_in, key_of};
use crate::term::{Cell, Heap, StoredTerm, args_in};

pub struct FactTable {
    facts: Box<[StoredTerm]>,
    /// For each argument, made when a call first has that bound. There is none if a fact has a variable there.
    indexes: Box<[OnceLock<Option<PackedIndex>>]>,
}

struct PackedIndex {
    /// Where the first fact with each key starts.
    starts: HashTable<(Cell, usize)>,
    /// Each fact is a header, and then its arguments if they are constants, or else its stored term.
    cells: Vec<Cell>,
}

const IS_LAST: usize = 1;
const IS_CONSTANTS: usize = 2;
const FLAGS: u32 = 2;

pub enum Lookup<'a> {
    NoFact,
    First(PackedFact<'a>),
    /// No one key serves, or looking at more might leave fewer facts, and so no choice point.
    Undecided,
}

pub struct PackedFact<'a> {
    pub cells: &'a [Cell],
    pub is_constants: bool,
    /// The place of the next fact with its key.
    pub next: Option<Cell>,
}

impl PackedIndex {
    fn new(facts: &[StoredTerm], argument: usize) -> Option<PackedIndex> {
        let mut groups = IndexMap::<Cell, SmallVec<[&[Cell]; 2]>, FxBuildHasher>::default();
        for fact in facts.iter().map(StoredTerm::cells) {
            groups.entry(key_in(fact, args_in(fact, fact[0])[argument])?).or_default().push(fact);
        }
        let (mut starts, mut cells) = (HashTable::with_capacity(groups.len()), Vec::new());
        for (key, group) in groups {
            starts.insert_unique(hash_key(key), (key, cells.len()), |&(key, _)| hash_key(key));
            for (count, &fact) in (1..).zip(&group) {
                let args = args_in(fact, fact[0]);
                let (packed, kind) =
                    if args.iter().any(|arg| arg.is_pointer()) { (fact, 0) } else { (args, IS_CONSTANTS) };
                cells.push(Cell::count(
                    packed.len() << FLAGS | kind | if count == group.len() { IS_LAST } else { 0 },
                ));
                cells.extend_from_slice(packed);
            }
        }
        Some(PackedIndex { starts, cells })
    }

    #[inline]
    fn fact(&self, argument: usize, start: usize) -> PackedFact<'_> {
        let header = self.cells[start].addr();
        let end = start + 1 + (header >> FLAGS);
        PackedFact {
            cells: &self.cells[start + 1..end],
            is_constants: header & IS_CONSTANTS != 0,
            next: (header & IS_LAST == 0).then(|| place(argument, end)),
        }
    }
}

/// A place is an argument, and an offset into the index for that.
fn place(argument: usize, offset: usize) -> Cell {
    Cell::int((offset as i64) << u8::BITS | argument as i64)
}

impl FactTable {
    pub fn new(facts: Box<[StoredTerm]>, arity: u8) -> FactTable {
        FactTable { facts, indexes: (0..arity).map(|_| OnceLock::new()).collect() }
    }

    pub fn arity(&self) -> u8 {
        self.indexes.len() as u8
    }

    /// Looks a call up by its first bound argument.
    #[inline]
    pub fn look_up(&self, heap: &Heap, args: &[Cell]) -> Lookup<'_> {
        let mut bound = args.iter().enumerate().filter_map(|(index, &arg)| Some((index, key_of(heap, arg)?)));
        let Some((argument, key)) = bound.next() else { return Lookup::Undecided };
        let Some(index) = self.indexes[argument].get_or_init(|| PackedIndex::new(&self.facts, argument))
        else {
            return Lookup::Undecided;
        };
        let Some(&(_, start)) = index.starts.find(hash_key(key), |&(own, _)| own == key) else {
            return Lookup::NoFact;
        };
        let first = index.fact(argument, start);
        let is_all =
            first.next.is_none() || (bound.next().is_none() && heap.resolve(args[argument]).is_atomic());
        if is_all { Lookup::First(first) } else { Lookup::Undecided }
    }

    /// The fact at a place that an earlier fact gave as its next.
    #[inline]
    pub fn at(&self, at: Cell) -> Option<PackedFact<'_>> {
        let at = at.as_int()?;
        let (argument, start) = (usize::from(at as u8), (at >> u8::BITS) as usize);
        Some(self.indexes[argument].get()?.as_ref()?.fact(argument, start))
    }
}

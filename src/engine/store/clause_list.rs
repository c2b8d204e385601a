//! The clauses of one procedure, in persistent collections.
//!
//! A search holds on to the collections as they were when it began, which is all that the logical
//! update view (ISO 7.5.4) needs.

use std::cmp::min_by_key;
use std::sync::Arc;

use smallvec::SmallVec;

use super::bucket::Bucket;
use super::index::{Basis, Index};
use crate::engine::clause::Clause;
use crate::engine::code::key_of;
use crate::term::{Cell, Heap};

/// Up to this many clauses, scanning is as quick as an index.
const SCAN_LIMIT: usize = 8;

/// With this many indexes, each of which slows every change, a procedure gets no more joint ones.
const MANY_INDEXES: usize = 6;

#[derive(Clone, Default)]
pub struct ClauseList {
    all: Bucket,
    /// Each is built when a search first has use for it.
    indexes: Vec<Index>,
}

/// The keys of a goal's bound arguments.
#[derive(Clone)]
struct Filter(SmallVec<[(usize, Cell); 3]>);

impl Filter {
    #[inline]
    fn new(heap: &Heap, args: &[Cell]) -> Filter {
        let mut keys = SmallVec::new();
        for (index, &arg) in args.iter().enumerate() {
            if let Some(key) = key_of(heap, arg) {
                keys.push((index, key));
            }
        }
        Filter(keys)
    }

    #[inline]
    fn admits(&self, clause: &Clause) -> bool {
        self.0.iter().all(|&(argument, key)| clause.key(argument).is_none_or(|own| own == key))
    }

    #[inline(always)]
    fn start_in(&self, bucket: Option<&Bucket>) -> Option<BucketCursor> {
        let bucket = bucket.filter(|bucket| bucket.len() > 0)?;
        let next = Arc::clone(self.first_in(bucket, i64::MIN)?);
        Some(BucketCursor { next, bucket: (bucket.len() > 1).then(|| bucket.clone()) })
    }

    fn first_in<'a>(&self, bucket: &'a Bucket, from: i64) -> Option<&'a Arc<Clause>> {
        bucket.find(from, &|clause| self.admits(clause))
    }
}

impl ClauseList {
    pub fn len(&self) -> usize {
        self.all.len()
    }

    pub fn iter(&self) -> impl Iterator<Item = &Arc<Clause>> {
        self.all.iter_from(i64::MIN)
    }

    /// The clause at a position, if it is still there.
    pub fn at(&self, position: i64) -> Option<&Arc<Clause>> {
        self.all.iter_from(position).next().filter(|clause| clause.position == position)
    }

    pub(super) fn insert(&mut self, clause: Arc<Clause>) {
        self.indexes.iter_mut().for_each(|index| index.insert(&clause));
        self.all.insert(clause);
    }

    /// Removes a clause, and says whether it was still there.
    pub(super) fn remove(&mut self, clause: &Clause) -> bool {
        let found = self.all.remove(clause.position);
        if found {
            self.indexes.iter_mut().for_each(|index| index.remove(clause));
        }
        found
    }

    /// The smallest pair of buckets that holds all the candidates, or else an index that is worth
    /// making first. The first bound argument is asked first, then all together, then each other one.
    #[inline]
    fn narrow(&self, heap: &Heap, args: &[Cell], filter: &Filter) -> Result<[Option<&Bucket>; 2], Basis> {
        let size = |[keyed, unkeyed]: &[Option<&Bucket>; 2]| {
            keyed.map_or(0, Bucket::len) + unkeyed.map_or(0, Bucket::len)
        };
        let index = |basis| self.indexes.iter().find(|index| index.basis == basis).ok_or(basis);
        let mut best = [Some(&self.all), None];
        for (place, &(argument, key)) in filter.0.iter().enumerate() {
            if size(&best) <= SCAN_LIMIT {
                break;
            }
            best = min_by_key(best, index(Basis::Argument(argument))?.candidates(key), size);
            if place == 0
                && size(&best) > SCAN_LIMIT
                && let Some((basis, key)) = Basis::joint(heap.cells(), args)
                && (self.indexes.len() < MANY_INDEXES || index(basis).is_ok())
            {
                best = min_by_key(best, index(basis)?.candidates(key), size);
            }
        }
        Ok(best)
    }

    /// Starts a search for a goal's arguments, unless [an index](ClauseList::add_index) should come first.
    #[inline]
    pub(in crate::engine) fn search(&self, heap: &Heap, args: &[Cell]) -> Result<Cursor, Basis> {
        let filter = Filter::new(heap, args);
        let buckets = self.narrow(heap, args, &filter)?;
        let lanes = [filter.start_in(buckets[0]), filter.start_in(buckets[1])];
        Ok(Cursor { lanes, filter })
    }

    pub(super) fn add_index(&mut self, basis: Basis) {
        let mut index = Index::new(basis);
        self.iter().for_each(|clause| index.insert(clause));
        self.indexes.push(index);
    }
}

/// The candidates that remain of a search. It looks one ahead, so that the last leaves no choice.
#[derive(Clone)]
pub struct Cursor {
    lanes: [Option<BucketCursor>; 2],
    filter: Filter,
}

#[derive(Clone)]
struct BucketCursor {
    next: Arc<Clause>,
    bucket: Option<Bucket>,
}

impl Cursor {
    /// The next clause, if the search holds so many that changing them under it would be slow.
    pub fn first_of_many(&self) -> Option<&Arc<Clause>> {
        let lanes = || self.lanes.iter().flatten();
        let holds_many =
            lanes().filter_map(|lane| lane.bucket.as_ref()).any(|bucket| bucket.len() > SCAN_LIMIT);
        lanes().map(|lane| &lane.next).min_by_key(|clause| clause.position).filter(|_| holds_many)
    }

    pub fn is_finished(&self) -> bool {
        self.lanes.iter().all(Option::is_none)
    }
}

impl Iterator for Cursor {
    type Item = Arc<Clause>;

    #[inline]
    fn next(&mut self) -> Option<Arc<Clause>> {
        let is_second = match &self.lanes {
            [Some(first), Some(second)] => second.next.position < first.next.position,
            [first, _] => first.is_none(),
        };
        let slot = &mut self.lanes[usize::from(is_second)];
        let lane = slot.as_mut()?;
        match lane
            .bucket
            .as_ref()
            .and_then(|bucket| self.filter.first_in(bucket, lane.next.position + 1))
            .cloned()
        {
            Some(following) => Some(std::mem::replace(&mut lane.next, following)),
            None => slot.take().map(|lane| lane.next),
        }
    }
}

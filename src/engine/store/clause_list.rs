//! The clauses of one procedure, in persistent collections.
//!
//! A search holds on to the collections as they were when it began, which is all that the logical
//! update view (ISO 7.5.4) needs.

use std::sync::Arc;

use smallvec::{SmallVec, smallvec};

use super::Clause;
use super::clause::key_of;
use crate::term::{Cell, Heap, SharedMap};

/// Up to this many clauses, scanning is as quick as an index.
const SCAN_LIMIT: usize = 8;

/// The most clauses that a bucket keeps in a row, which it must copy to change while a search holds it.
const FEW: usize = 32;

type Row = SmallVec<[(i64, Arc<Clause>); 4]>;

/// Clauses in order, by their positions. Most keys of an index have one clause or a few, and need no map.
#[derive(Clone, Default)]
enum Bucket {
    #[default]
    Empty,
    One(Arc<Clause>),
    Few(Arc<Row>),
    Many(im::OrdMap<i64, Arc<Clause>>),
}

impl Bucket {
    #[inline]
    fn len(&self) -> usize {
        match self {
            Bucket::Empty => 0,
            Bucket::One(_) => 1,
            Bucket::Few(row) => row.len(),
            Bucket::Many(clauses) => clauses.len(),
        }
    }

    fn insert(&mut self, clause: Arc<Clause>) {
        match self {
            Bucket::Empty => return *self = Bucket::One(clause),
            Bucket::One(only) => *self = Bucket::Few(Arc::new(smallvec![(only.position, Arc::clone(only))])),
            Bucket::Few(row) if row.len() == FEW => *self = Bucket::Many(row.iter().cloned().collect()),
            Bucket::Few(row) => {
                let place = row.partition_point(|&(position, _)| position < clause.position);
                return Arc::make_mut(row).insert(place, (clause.position, clause));
            }
            Bucket::Many(clauses) => return drop(clauses.insert(clause.position, clause)),
        }
        self.insert(clause);
    }

    fn remove(&mut self, position: i64) -> bool {
        let found = match self {
            Bucket::Empty => false,
            Bucket::One(only) => only.position == position,
            Bucket::Few(row) => {
                let place = row.binary_search_by_key(&position, |&(position, _)| position);
                place.map(|place| Arc::make_mut(row).remove(place)).is_ok()
            }
            Bucket::Many(clauses) => clauses.remove(&position).is_some(),
        };
        if found && (matches!(self, Bucket::One(_)) || self.len() == 0) {
            *self = Bucket::Empty;
        }
        found
    }

    /// The first clause from a position on.
    #[inline]
    fn from(&self, position: i64) -> Option<&Arc<Clause>> {
        self.find(position, |_| true)
    }

    /// The first clause from a position on that passes a test.
    #[inline(always)]
    fn find(&self, from: i64, test: impl Fn(&Clause) -> bool) -> Option<&Arc<Clause>> {
        match self {
            Bucket::Empty => None,
            Bucket::One(only) => (only.position >= from && test(only)).then_some(only),
            Bucket::Few(row) => row
                .iter()
                .find(|(position, clause)| *position >= from && test(clause))
                .map(|(_, clause)| clause),
            Bucket::Many(clauses) => {
                let (_, first) = clauses.get_next(&from)?;
                if test(first) {
                    return Some(first);
                }
                clauses.range(first.position + 1..).map(|(_, clause)| clause).find(|clause| test(clause))
            }
        }
    }

    fn iter_from(&self, position: i64) -> impl Iterator<Item = &Arc<Clause>> {
        std::iter::successors(self.from(position), |clause| self.from(clause.position + 1))
    }
}

/// The clauses by the key of one argument.
#[derive(Clone)]
struct Index {
    argument: usize,
    keyed: SharedMap<Cell, Bucket>,
    /// Those with a variable there.
    unkeyed: Bucket,
}

impl Index {
    fn insert(&mut self, clause: &Arc<Clause>) {
        match clause.key(self.argument) {
            Some(key) => self.keyed.entry(key).or_default().insert(Arc::clone(clause)),
            None => self.unkeyed.insert(Arc::clone(clause)),
        }
    }

    fn remove(&mut self, clause: &Clause) {
        let Some(key) = clause.key(self.argument) else {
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

#[derive(Clone, Default)]
pub struct ClauseList {
    all: Bucket,
    /// Each is built when a search first has use for it.
    indexes: Vec<Index>,
}

/// The keys of a goal's bound arguments.
#[derive(Clone)]
pub struct Filter(SmallVec<[(usize, Cell); 3]>);

impl Filter {
    #[inline]
    pub fn new(heap: &Heap, args: &[Cell]) -> Filter {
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

    fn first_in<'a>(&self, bucket: &'a Bucket, from: i64) -> Option<&'a Arc<Clause>> {
        bucket.find(from, |clause| self.admits(clause))
    }
}

impl ClauseList {
    pub fn len(&self) -> usize {
        self.all.len()
    }

    pub fn iter(&self) -> impl Iterator<Item = &Arc<Clause>> {
        self.all.iter_from(i64::MIN)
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

    /// The smallest pair of buckets that holds all the candidates, or else an argument that is
    /// worth indexing first.
    fn narrow(&self, filter: &Filter) -> Result<[Option<&Bucket>; 2], usize> {
        let size = |buckets: &[Option<&Bucket>; 2]| {
            buckets.iter().flatten().map(|bucket| bucket.len()).sum::<usize>()
        };
        let mut best = [Some(&self.all), None];
        for &(argument, key) in &filter.0 {
            if size(&best) <= SCAN_LIMIT {
                break;
            }
            let index = self.indexes.iter().find(|index| index.argument == argument).ok_or(argument)?;
            best = std::cmp::min_by_key(best, [index.keyed.get(&key), Some(&index.unkeyed)], size);
        }
        Ok(best)
    }

    /// Starts a search, unless [an index](ClauseList::add_index) on some argument should come first.
    #[inline]
    pub(super) fn search(&self, filter: Filter) -> Result<Cursor, (usize, Filter)> {
        let buckets = match self.narrow(&filter) {
            Ok(buckets) => buckets,
            Err(argument) => return Err((argument, filter)),
        };
        let lanes = buckets.map(|bucket| {
            let next = filter.first_in(bucket?, i64::MIN)?;
            Some(Lane { next: Arc::clone(next), bucket: bucket.filter(|bucket| bucket.len() > 1).cloned() })
        });
        Ok(Cursor { lanes, filter })
    }

    pub(super) fn add_index(&mut self, argument: usize) {
        let mut index = Index { argument, keyed: SharedMap::default(), unkeyed: Bucket::default() };
        self.iter().for_each(|clause| index.insert(clause));
        self.indexes.push(index);
    }
}

/// The candidates that remain of a search. It looks one ahead, so that the last leaves no choice.
#[derive(Clone)]
pub struct Cursor {
    lanes: [Option<Lane>; 2],
    filter: Filter,
}

#[derive(Clone)]
struct Lane {
    next: Arc<Clause>,
    bucket: Option<Bucket>,
}

impl Cursor {
    pub fn is_finished(&self) -> bool {
        self.lanes.iter().all(Option::is_none)
    }
}

impl Iterator for Cursor {
    type Item = Arc<Clause>;

    #[inline]
    fn next(&mut self) -> Option<Arc<Clause>> {
        let slot = self
            .lanes
            .iter_mut()
            .min_by_key(|lane| lane.as_ref().map_or(i64::MAX, |lane| lane.next.position))?;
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

//! A persistent sequence of clauses, in the form that suits its length.

use std::sync::Arc;

use smallvec::{SmallVec, smallvec};

use crate::engine::clause::Clause;

/// The most clauses that a bucket keeps in a row, which it must copy to change while a search holds it.
const FEW: usize = 32;

type FewClauses = SmallVec<[(i64, Arc<Clause>); 4]>;

/// Clauses in order, by their positions. Most keys of an index have one clause or a few, and need no map.
#[derive(Clone, Default)]
pub enum Bucket {
    #[default]
    Empty,
    One(Arc<Clause>),
    Few(Arc<FewClauses>),
    Many(im::OrdMap<i64, Arc<Clause>>),
}

impl Bucket {
    #[inline]
    pub fn len(&self) -> usize {
        match self {
            Bucket::Empty => 0,
            Bucket::One(_) => 1,
            Bucket::Few(row) => row.len(),
            Bucket::Many(clauses) => clauses.len(),
        }
    }

    pub fn insert(&mut self, clause: Arc<Clause>) {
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

    pub fn remove(&mut self, position: i64) -> bool {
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
    pub fn find(&self, from: i64, test: impl Fn(&Clause) -> bool) -> Option<&Arc<Clause>> {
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

    pub fn iter_from(&self, position: i64) -> impl Iterator<Item = &Arc<Clause>> {
        std::iter::successors(self.from(position), |clause| self.from(clause.position + 1))
    }
}

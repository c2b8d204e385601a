//! A persistent sequence of clauses, in the form that suits its length.
//!
//! A long one is a B-tree. Clauses come only at its ends, so no node is ever split, and nodes fill up whole.

use std::sync::Arc;

use smallvec::{SmallVec, smallvec};

use crate::engine::clause::Clause;

/// The most entries of a node, which must be copied to be changed while a search holds it.
const WIDTH: usize = 32;

type Row = SmallVec<[(i64, Arc<Clause>); 3]>;

/// Clauses in order, by their positions. Most keys of an index have one clause or a few.
#[derive(Clone, Default)]
pub enum Bucket {
    #[default]
    Empty,
    One(Arc<Clause>),
    Row(Arc<Row>),
    Tree(Arc<Tree>),
}

#[derive(Clone)]
pub struct Tree {
    /// More than that of any child.
    height: u8,
    len: usize,
    /// Each beside a position that is above all of the child before, and above none of its own. None is empty.
    children: Vec<(i64, Bucket)>,
}

impl Bucket {
    #[inline]
    pub fn len(&self) -> usize {
        match self {
            Bucket::Empty => 0,
            Bucket::One(_) => 1,
            Bucket::Row(row) => row.len(),
            Bucket::Tree(tree) => tree.len,
        }
    }

    /// Adds a clause that comes before all the others, or after them.
    pub fn insert(&mut self, clause: Arc<Clause>) {
        self.insert_within(u8::MAX, clause);
    }

    /// Gives the clause back if there is no room for it without growing above a height.
    fn insert_within(&mut self, most: u8, clause: Arc<Clause>) -> Option<Arc<Clause>> {
        let (first, height, clause) = match self {
            Bucket::Empty => {
                *self = Bucket::One(clause);
                return None;
            }
            Bucket::One(only) => {
                *self = Bucket::Row(Arc::new(smallvec![(only.position, Arc::clone(only))]));
                return self.insert_within(most, clause);
            }
            Bucket::Row(row) if row.len() < WIDTH => {
                let place = if clause.position < row[0].0 { 0 } else { row.len() };
                Arc::make_mut(row).insert(place, (clause.position, clause));
                return None;
            }
            Bucket::Row(row) => (row[0].0, 0, clause),
            Bucket::Tree(tree) => (tree.children[0].0, tree.height, Arc::make_mut(tree).insert(clause)?),
        };
        if height == most {
            return Some(clause);
        }
        let (len, children) = (self.len(), vec![(first, std::mem::take(self))]);
        let mut tree = Tree { height: height + 1, len, children };
        tree.add_child(clause);
        *self = Bucket::Tree(Arc::new(tree));
        None
    }

    pub fn remove(&mut self, position: i64) -> bool {
        let found = match self {
            Bucket::Empty => false,
            Bucket::One(only) => only.position == position,
            Bucket::Row(row) => {
                let place = row.binary_search_by_key(&position, |&(position, _)| position);
                place.map(|place| Arc::make_mut(row).remove(place)).is_ok()
            }
            Bucket::Tree(tree) => Arc::make_mut(tree).remove(position),
        };
        match self {
            Bucket::One(_) if found => *self = Bucket::Empty,
            Bucket::Row(row) if row.is_empty() => *self = Bucket::Empty,
            Bucket::Tree(tree) if tree.children.len() == 1 => *self = tree.children[0].1.clone(),
            _ => {}
        }
        found
    }

    /// The first clause from a position on that passes a test.
    #[inline]
    pub fn find(&self, from: i64, test: &impl Fn(&Clause) -> bool) -> Option<&Arc<Clause>> {
        match self {
            Bucket::Empty => None,
            Bucket::One(only) => (only.position >= from && test(only)).then_some(only),
            Bucket::Row(row) => {
                let later = row.iter().skip_while(|&&(position, _)| position < from);
                later.map(|(_, clause)| clause).find(|clause| test(clause))
            }
            Bucket::Tree(tree) => tree.find(from, test),
        }
    }

    pub fn iter_from(&self, position: i64) -> impl Iterator<Item = &Arc<Clause>> {
        let from = |position| self.find(position, &|_| true);
        std::iter::successors(from(position), move |clause| from(clause.position + 1))
    }
}

impl Tree {
    /// The child in which a position lies, or would.
    fn child_at(&self, position: i64) -> usize {
        self.children.partition_point(|&(first, _)| first <= position).saturating_sub(1)
    }

    fn insert(&mut self, clause: Arc<Clause>) -> Option<Arc<Clause>> {
        let position = clause.position;
        let end = if position < self.children[0].0 { 0 } else { self.children.len() - 1 };
        let (first, child) = &mut self.children[end];
        match child.insert_within(self.height - 1, clause) {
            None => (*first, self.len) = (position.min(*first), self.len + 1),
            Some(clause) if self.children.len() < WIDTH => self.add_child(clause),
            refused => return refused,
        }
        None
    }

    fn add_child(&mut self, clause: Arc<Clause>) {
        let place = if clause.position < self.children[0].0 { 0 } else { self.children.len() };
        self.children.insert(place, (clause.position, Bucket::One(clause)));
        self.len += 1;
    }

    fn remove(&mut self, position: i64) -> bool {
        let place = self.child_at(position);
        let found = self.children[place].1.remove(position);
        if let Bucket::Empty = self.children[place].1 {
            self.children.remove(place);
        }
        self.len -= usize::from(found);
        found
    }

    fn find(&self, from: i64, test: &impl Fn(&Clause) -> bool) -> Option<&Arc<Clause>> {
        self.children[self.child_at(from)..].iter().find_map(|(_, child)| child.find(from, test))
    }
}

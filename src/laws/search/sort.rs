//! The kinds of piece that generated programs are made of. A law adds sorts of its own after these.

use std::ops::{Index, IndexMut};

/// A kind of piece. A form that costs nothing may use only earlier sorts, or parts that cost something.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Sort(usize);

/// A value for each sort of a grammar.
#[derive(Clone)]
pub struct BySort<T>(Vec<T>);

impl<T: Clone> BySort<T> {
    /// For the sorts that every grammar has.
    pub fn new(value: T) -> BySort<T> {
        BySort(vec![value; PROBE.0 + 1])
    }
}

impl<T> BySort<T> {
    /// Adds a sort.
    pub fn push(&mut self, value: T) -> Sort {
        self.0.push(value);
        self.last()
    }

    pub fn last(&self) -> Sort {
        Sort(self.0.len() - 1)
    }

    pub fn iter(&self) -> impl Iterator<Item = &T> {
        self.0.iter()
    }

    pub fn entries(&self) -> impl Iterator<Item = (Sort, &T)> {
        (0..).map(Sort).zip(&self.0)
    }

    pub fn map<U>(&self, mut value: impl FnMut(Sort, &T) -> U) -> BySort<U> {
        BySort(self.entries().map(|(sort, own)| value(sort, own)).collect())
    }
}

impl<T> Index<Sort> for BySort<T> {
    type Output = T;

    fn index(&self, Sort(index): Sort) -> &T {
        &self.0[index]
    }
}

impl<T> IndexMut<Sort> for BySort<T> {
    fn index_mut(&mut self, Sort(index): Sort) -> &mut T {
        &mut self.0[index]
    }
}

/// `a` and `b`.
pub const ATOM: Sort = Sort(0);
pub const VARIABLE: Sort = Sort(1);
/// Ground terms at the edges of what built-ins compute on.
pub const OPERAND: Sort = Sort(2);
/// Lists of three operands of one type.
pub const TRIO: Sort = Sort(3);
/// Ground terms.
pub const CONSTANT: Sort = Sort(4);
/// Terms to mark with, other than those that the law marks with.
pub const LABEL: Sort = Sort(5);
pub const BALL: Sort = Sort(6);
pub const PATTERN: Sort = Sort(7);
/// Goals that have no variables, and neither raise nor handle.
pub const GROUND: Sort = Sort(8);
/// Goals that neither raise nor handle.
pub const QUIET: Sort = Sort(9);
pub const GOAL: Sort = Sort(10);
pub const CONTEXT: Sort = Sort(11);
/// A context, perhaps with something that shows when each answer is reached.
pub const QUERY: Sort = Sort(12);
/// The experiments that tell the behaviour of a goal, and of a context.
pub const PROBE: Sort = Sort(13);

pub fn is_term(sort: Sort) -> bool {
    sort < GROUND
}

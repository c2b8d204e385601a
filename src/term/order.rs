//! The standard order of terms (ISO 7.2).

use std::cmp::Ordering;

use super::walk::SMALL;
use super::{Cell, Heap, Tag};

impl Heap {
    #[inline(always)]
    pub fn compare(&self, left: Cell, right: Cell) -> Ordering {
        let (left, right) = (self.resolve(left), self.resolve(right));
        left.compare_ints(right).unwrap_or_else(|| self.compare_resolved(left, right))
    }

    /// `==/2`, which is quicker to decide than an order.
    #[inline(always)]
    pub fn identical(&self, left: Cell, right: Cell) -> bool {
        let (left, right) = (self.resolve(left), self.resolve(right));
        left == right || (left.is_pointer() && !left.is_var() && self.compare_resolved(left, right).is_eq())
    }

    #[inline(never)]
    fn compare_resolved(&self, left: Cell, right: Cell) -> Ordering {
        self.compare_small(left, right, &mut { SMALL }).unwrap_or_else(|| self.compare_large(left, right))
    }

    /// Plain recursion, which gives up after so many compounds.
    fn compare_small(&self, left: Cell, right: Cell, compounds: &mut usize) -> Option<Ordering> {
        if left == right {
            return Some(Ordering::Equal);
        } else if !self.same_functor(left, right) {
            return Some(self.compare_leaves(left, right));
        }
        *compounds = compounds.checked_sub(1)?;
        for index in 0..self.header(left).arity() {
            let (left, right) = (self.arg(left, index), self.arg(right, index));
            let order = left.compare_ints(right).or_else(|| self.compare_small(left, right, compounds))?;
            if order.is_ne() {
                return Some(order);
            }
        }
        Some(Ordering::Equal)
    }

    #[inline(never)]
    fn compare_large(&self, left: Cell, right: Cell) -> Ordering {
        let unequal = |left, right| Some(self.compare_leaves(left, right)).filter(|order| order.is_ne());
        self.first_difference(left, right, unequal).unwrap_or(Ordering::Equal)
    }

    #[inline]
    fn compare_leaves(&self, left: Cell, right: Cell) -> Ordering {
        if let Some(order) = left.compare_ints(right) {
            order
        } else if let Some(order) = left.compare_atoms(right) {
            self.is_reserved(right).cmp(&self.is_reserved(left)).then(order)
        } else {
            self.compare_by_rank(left, right)
        }
    }

    #[inline(never)]
    fn compare_by_rank(&self, left: Cell, right: Cell) -> Ordering {
        self.rank(left).cmp(&self.rank(right)).then_with(|| {
            if let (Some(left), Some(right)) = (self.functor(left), self.functor(right)) {
                let by_name = || left.name().compare(right.name());
                return left.arity().cmp(&right.arity()).then_with(by_name);
            }
            if let (Some(left), Some(right)) = (self.string(left), self.string(right)) {
                return left.compare(right);
            }
            let is_nan =
                |float: Option<f64>| self.conventions.numbers_by_value && float.is_some_and(f64::is_nan);
            match (self.float(left), self.float(right)) {
                (x, y) if is_nan(x) || is_nan(y) => is_nan(y).cmp(&is_nan(x)),
                (Some(x), Some(y)) => x.total_cmp(&y),
                (x, y) => match self.compare_numbers(left, right) {
                    Some(by_value) => by_value.then(x.is_none().cmp(&y.is_none())),
                    None => left.addr().cmp(&right.addr()),
                },
            }
        })
    }

    /// Variables come first, then floats, integers, strings, atoms and compound terms.
    fn rank(&self, term: Cell) -> u8 {
        match term.tag() {
            Tag::Ref => 0,
            Tag::Boxed if !self.conventions.numbers_by_value && self.float(term).is_some() => 1,
            Tag::Boxed if self.is_string(term) => 3,
            Tag::Boxed | Tag::Int => 2,
            Tag::Atom => 4,
            _ => 5,
        }
    }
}

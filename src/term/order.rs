//! The standard order of terms (ISO 7.2).

use std::cmp::Ordering;

use super::{Cell, Heap, Tag};

impl Heap {
    #[inline]
    pub fn compare(&self, left: Cell, right: Cell) -> Ordering {
        let (left, right) = (self.resolve(left), self.resolve(right));
        match (left.as_int(), right.as_int()) {
            (Some(left), Some(right)) => left.cmp(&right),
            _ if left == right => Ordering::Equal,
            _ if self.same_functor(left, right) => self.compare_arguments(left, right),
            _ => self.compare_leaves(left, right),
        }
    }

    /// `==/2`, which is quicker to decide than an order.
    #[inline]
    pub fn identical(&self, left: Cell, right: Cell) -> bool {
        let (left, right) = (self.resolve(left), self.resolve(right));
        left == right || (left.is_pointer() && !left.is_var() && self.compare(left, right).is_eq())
    }

    #[inline(never)]
    fn compare_arguments(&self, left: Cell, right: Cell) -> Ordering {
        let unequal = |left, right| Some(self.compare_leaves(left, right)).filter(|order| order.is_ne());
        self.first_difference(left, right, unequal).unwrap_or(Ordering::Equal)
    }

    #[inline]
    fn compare_leaves(&self, left: Cell, right: Cell) -> Ordering {
        if let (Some(left), Some(right)) = (left.as_int(), right.as_int()) {
            left.cmp(&right)
        } else if let (Some(left_name), Some(right_name)) = (left.as_atom(), right.as_atom()) {
            self.is_reserved(right).cmp(&self.is_reserved(left)).then_with(|| left_name.compare(right_name))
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
            let is_nan = |float: Option<f64>| self.keeps_swi_conventions && float.is_some_and(f64::is_nan);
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
            Tag::Boxed if !self.keeps_swi_conventions && self.float(term).is_some() => 1,
            Tag::Boxed if self.is_string(term) => 3,
            Tag::Boxed | Tag::Int => 2,
            Tag::Atom => 4,
            _ => 5,
        }
    }
}

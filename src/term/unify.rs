//! Unification, and the tests that are built on it.

use super::walk::{SMALL, Zip};
use super::{Cell, Heap, Matched, Tag};

impl Heap {
    /// Unifies two terms. On failure some bindings may remain, for backtracking to undo.
    #[inline(always)]
    pub fn unify(&mut self, left: Cell, right: Cell) -> bool {
        let (left, right) = (self.resolve(left), self.resolve(right));
        self.unify_tops(left, right).unwrap_or_else(|| self.unify_arguments(left, right))
    }

    /// Unifies a term with an atom or a small integer.
    #[inline(always)]
    pub fn unify_constant(&mut self, term: Cell, constant: Cell) -> Matched {
        match self.resolve(term) {
            var if var.is_var() => self.bind_noting(var, constant),
            term if term == constant => Matched::Yes,
            _ => Matched::No,
        }
    }

    #[inline(always)]
    fn unify_arguments(&mut self, left: Cell, right: Cell) -> bool {
        self.unify_small(left, right, &mut { SMALL }).unwrap_or_else(|| self.unify_large(left, right))
    }

    /// Plain recursion, which is quickest. It gives up after so many compounds, and what it has bound stands.
    #[inline(never)]
    fn unify_small(&mut self, left: Cell, right: Cell, compounds: &mut usize) -> Option<bool> {
        *compounds = compounds.checked_sub(1)?;
        let (mut left, mut right, mut left_over) = (left.addr(), right.addr(), self.header(left).arity());
        while left_over > 0 {
            (left, right, left_over) = (left + 1, right + 1, left_over - 1);
            let (own, other) = (self.resolve(self.get(left)), self.resolve(self.get(right)));
            match self.unify_tops(own, other) {
                Some(true) => {}
                None if left_over == 0 => {
                    *compounds = compounds.checked_sub(1)?;
                    (left, right, left_over) = (own.addr(), other.addr(), self.header(own).arity());
                }
                None if self.unify_small(own, other, compounds)? => {}
                _ => return Some(false),
            }
        }
        Some(true)
    }

    #[inline(never)]
    fn unify_large(&mut self, left: Cell, right: Cell) -> bool {
        let mut zip = Zip::new(self, left, right);
        while let Some((left, right)) = zip.next_difference(self) {
            if self.unify_tops(left, right) == Some(false) {
                return false;
            }
        }
        true
    }

    /// Unifies two resolved terms, unless they are two compounds with one functor.
    #[inline(always)]
    fn unify_tops(&mut self, left: Cell, right: Cell) -> Option<bool> {
        if left == right {
            return Some(true);
        } else if left.is_var() {
            // The younger of two variables is bound, so the older keeps its place in the standard order.
            let is_older = right.is_var() && right.addr() > left.addr();
            let (var, value) = if is_older { (right, left) } else { (left, right) };
            self.bind(var, value);
        } else if right.is_var() {
            self.bind(right, left);
        } else if self.same_functor(left, right) {
            return None;
        } else {
            return Some(left.is(Tag::Boxed) && right.is(Tag::Boxed) && self.same_blob(left, right));
        }
        Some(true)
    }

    #[inline(never)]
    fn same_blob(&self, left: Cell, right: Cell) -> bool {
        self.blob(left) == self.blob(right)
    }

    pub fn unify_with_occurs_check(&mut self, left: Cell, right: Cell) -> bool {
        // Checking each binding can take quadratic time. Unless there was a cycle before, one check after will do.
        let is_large = |term| !self.is_smaller_than(term, 256);
        if is_large(left) && is_large(right) && self.is_acyclic(left) && self.is_acyclic(right) {
            return self.unify(left, right) && self.is_acyclic(left);
        }
        let [left, right] = [left, right].map(|term| self.compound(super::atoms::CURLY, &[term]));
        let mut zip = Zip::new(self, left, right);
        while let Some((left, right)) = zip.next_difference(self) {
            let cyclic = |var: Cell, term| var.is_var() && self.occurs(var, term);
            if cyclic(left, right) || cyclic(right, left) || self.unify_tops(left, right) == Some(false) {
                return false;
            }
        }
        true
    }

    /// Whether the terms would unify. Nothing is bound.
    #[inline(always)]
    pub fn unifiable(&mut self, left: Cell, right: Cell) -> bool {
        let (left, right) = (self.resolve(left), self.resolve(right));
        if left == right || left.is_var() || right.is_var() {
            return true;
        }
        let could = self.same_functor(left, right) || (left.is(Tag::Boxed) && right.is(Tag::Boxed));
        could && self.would_unify(left, right)
    }

    #[inline(never)]
    fn would_unify(&mut self, left: Cell, right: Cell) -> bool {
        self.is_open_where_it_differs(left, right) || self.try_unifying(left, right)
    }

    /// Whether a compound has a variable of its own wherever it differs from another, as most patterns do.
    #[inline(always)]
    fn is_open_where_it_differs(&self, pattern: Cell, term: Cell) -> bool {
        let mut pairs = self.args(pattern).iter().zip(self.args(term)).zip(pattern.addr() + 1..);
        pattern.is_compound() && pairs.all(|((&own, &other), addr)| own == Cell::var(addr) || own == other)
    }

    #[inline(never)]
    fn try_unifying(&mut self, left: Cell, right: Cell) -> bool {
        let trial = self.begin_trial();
        let unified = self.unify(left, right);
        self.undo_trial(trial);
        unified
    }

    /// Whether two resolved terms that are no variables differ at their tops, or where the first has a constant just below.
    #[inline(always)]
    pub fn clash(&self, left: Cell, right: Cell) -> bool {
        if !self.same_functor(left, right) {
            return left != right && !(left.is(Tag::Boxed) && right.is(Tag::Boxed));
        }
        self.args(left).iter().zip(self.args(right)).any(|(&own, &other)| {
            let own = self.resolve(own);
            !own.is_pointer()
                && Some(self.resolve(other)).is_some_and(|other| !other.is_var() && other != own)
        })
    }

    /// Whether `specific` is an instance of `general`.
    pub fn subsumes(&mut self, general: Cell, specific: Cell) -> bool {
        let before = self.variables(specific);
        self.tentatively(|heap| {
            let list = heap.list(&before);
            heap.unify(general, specific) && heap.variables(list).len() == before.len() && {
                before.iter().all(|&var| heap.resolve(var).is_var())
            }
        })
    }

    /// Whether the terms are equal up to the names of their variables.
    pub fn are_variants(&mut self, left: Cell, right: Cell) -> bool {
        self.tentatively(|heap| {
            let right = heap.copy(right);
            heap.subsumes(left, right) && heap.subsumes(right, left)
        })
    }
}

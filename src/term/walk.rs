//! Depth-first walks over one term, or over two in step.

use std::hash::Hash;
use std::ops::ControlFlow;

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::{Addr, Cell, Heap, functors};

/// The most compounds of a term that is unified or compared by recursion.
pub(super) const SMALL: usize = 24;

/// Keeps a walk out of cycles and shared subterms, without slowing the common case: it starts to
/// remember compounds only once the walk has met more of them than an ordinary term has.
///
/// Where a cycle is cut then depends on the size of the heap. A walk whose order matters must not
/// show that, so it starts again with an `exact` one if this one `ran_out`.
struct Visited<K> {
    budget: usize,
    seen: Option<FxHashSet<K>>,
}

impl<K: Hash + Eq> Visited<K> {
    #[inline]
    fn new(heap: &Heap) -> Self {
        Visited { budget: heap.top().min(1 << 20), seen: None }
    }

    fn exact() -> Self {
        Visited { budget: 0, seen: None }
    }

    #[inline]
    fn ran_out(&self) -> bool {
        self.seen.is_some()
    }

    #[inline]
    fn is_new(&mut self, key: K) -> bool {
        if self.budget > 0 {
            self.budget -= 1;
            return true;
        }
        self.remember(key)
    }

    #[cold]
    fn remember(&mut self, key: K) -> bool {
        self.seen.get_or_insert_default().insert(key)
    }
}

impl Heap {
    /// Shows `visit` each variable of the term, left to right, perhaps more than once.
    fn walk_variables<B>(
        &self,
        term: Cell,
        visited: &mut Visited<Cell>,
        mut visit: impl FnMut(Cell) -> ControlFlow<B>,
    ) -> ControlFlow<B> {
        let mut pending: SmallVec<[&[Cell]; 16]> = SmallVec::new();
        let mut rest = std::slice::from_ref(&term);
        loop {
            while let [first, later @ ..] = rest {
                rest = later;
                if !first.is_pointer() {
                    continue;
                }
                let cell = self.resolve(*first);
                if cell.is_var() {
                    visit(cell)?;
                } else if cell.is_compound() && visited.is_new(cell) {
                    if !rest.is_empty() {
                        pending.push(rest);
                    }
                    rest = self.args(cell);
                }
            }
            let Some(next) = pending.pop() else { return ControlFlow::Continue(()) };
            rest = next;
        }
    }

    fn any_variable(&self, term: Cell, test: impl Fn(Cell) -> bool) -> bool {
        let visit = |var| if test(var) { ControlFlow::Break(()) } else { ControlFlow::Continue(()) };
        self.walk_variables(term, &mut Visited::new(self), visit).is_break()
    }

    pub fn is_ground(&self, term: Cell) -> bool {
        !self.any_variable(term, |_| true)
    }

    /// Whether a term is ground, and has no cell below an address. It gives up after so many compounds.
    #[inline]
    pub(super) fn is_surely_ground_from(&self, term: Cell, oldest: Addr, budget: usize) -> bool {
        self.compounds_left(term, oldest, budget, SMALL).is_some()
    }

    /// What remains of a budget of compounds after such a term. The last argument needs no depth.
    fn compounds_left(&self, mut term: Cell, oldest: Addr, mut budget: usize, depth: usize) -> Option<usize> {
        while term.is_pointer() {
            (term.addr() >= oldest).then_some(())?;
            if term.is_var() {
                term = Some(self.get(term.addr())).filter(|&value| value != term)?;
                continue;
            }
            budget = budget.checked_sub(1)?;
            // The next cell of a list can be fetched without waiting for its header.
            if let Some(&[header, item, rest]) = self.cells().get(term.addr()..term.addr() + 3)
                && header == functors::CONS.header()
                && !item.is_pointer()
            {
                term = rest;
                continue;
            }
            let Some((&last, others)) = self.args(term).split_last() else { break };
            for &arg in others.iter().filter(|arg| arg.is_pointer()) {
                budget = self.compounds_left(arg, oldest, budget, depth.checked_sub(1)?)?;
            }
            term = last;
        }
        Some(budget)
    }

    pub fn occurs(&self, var: Cell, term: Cell) -> bool {
        self.any_variable(term, |found| found == var)
    }

    /// Shows `visit` each occurrence of a variable, in a term that has no cycle.
    pub fn each_occurrence(&self, term: Cell, mut visit: impl FnMut(Cell)) {
        let _ = self.walk_variables::<()>(term, &mut Visited { budget: usize::MAX, seen: None }, |var| {
            visit(var);
            ControlFlow::Continue(())
        });
    }

    /// How often a variable occurs, in a term that has no cycle and little sharing.
    pub fn occurrences(&self, var: Cell, term: Cell) -> usize {
        let mut count = 0;
        let _ = self.walk_variables::<()>(term, &mut Visited::new(self), |found| {
            count += usize::from(found == var);
            ControlFlow::Continue(())
        });
        count
    }

    /// The distinct variables of the term, in order of first appearance.
    pub fn variables(&self, term: Cell) -> Vec<Cell> {
        let collect = |visited: &mut _| {
            let (mut found, mut seen) = (Vec::new(), FxHashSet::default());
            let _ = self.walk_variables::<()>(term, visited, |var| {
                if seen.insert(var) {
                    found.push(var);
                }
                ControlFlow::Continue(())
            });
            found
        };
        let mut visited = Visited::new(self);
        let found = collect(&mut visited);
        if visited.ran_out() { collect(&mut Visited::exact()) } else { found }
    }

    /// The variables that occur just once, in a term that has no cycle and little sharing.
    pub fn singletons(&self, term: Cell) -> FxHashSet<Cell> {
        let (mut once, mut seen) = (FxHashSet::default(), FxHashSet::default());
        let _ = self.walk_variables::<()>(term, &mut Visited::new(self), |var| {
            if seen.insert(var) {
                once.insert(var)
            } else {
                once.remove(&var)
            };
            ControlFlow::Continue(())
        });
        once
    }

    /// Whether the term, written out as a tree, has at most `limit` arguments in all.
    pub fn is_smaller_than(&self, term: Cell, limit: usize) -> bool {
        let mut pending: SmallVec<[Cell; 32]> = SmallVec::new();
        let (mut next, mut size) = (Some(self.resolve(term)), 0);
        while let Some(term) = next {
            let args = self.args(term);
            size += args.len();
            if size > limit {
                return false;
            }
            for inner in args.iter().map(|&arg| self.resolve(arg)).filter(|arg| arg.is_compound()) {
                pending.push(inner);
            }
            next = pending.pop();
        }
        true
    }

    pub fn is_acyclic(&self, term: Cell) -> bool {
        self.is_smaller_than(term, 1 << 16) || self.is_acyclic_through(term, |_| true)
    }

    /// Whether no cycle runs through the compounds that `follow` picks.
    pub fn is_acyclic_through(&self, term: Cell, follow: impl Fn(Cell) -> bool) -> bool {
        let mut finished: FxHashMap<Cell, bool> = FxHashMap::default();
        let mut pending = vec![(self.resolve(term), false)];
        while let Some((cell, leaving)) = pending.pop() {
            if leaving {
                finished.insert(cell, true);
            } else if cell.is_compound() && follow(cell) {
                match finished.get(&cell) {
                    Some(false) => return false,
                    Some(true) => continue,
                    None => finished.insert(cell, false),
                };
                pending.push((cell, true));
                pending.extend(self.args(cell).iter().map(|&arg| (self.resolve(arg), false)));
            }
        }
        true
    }
}

/// A walk over two terms in step. It borrows nothing, so unification can bind as it goes.
pub(super) struct Zip {
    current: ArgumentRange,
    pending: SmallVec<[ArgumentRange; 8]>,
    visited: Visited<(Cell, Cell)>,
}

/// Arguments still to visit.
#[derive(Clone, Copy)]
struct ArgumentRange {
    left: Addr,
    right: Addr,
    len: usize,
}

impl Zip {
    /// Starts on the arguments of two compounds that have the same functor.
    #[inline(always)]
    pub(super) fn new(heap: &Heap, left: Cell, right: Cell) -> Zip {
        Zip {
            current: ArgumentRange::over(heap, left, right),
            pending: SmallVec::new(),
            visited: Visited::new(heap),
        }
    }

    #[inline(always)]
    fn find_map<T>(&mut self, heap: &Heap, judge: impl Fn(Cell, Cell) -> Option<T>) -> Option<T> {
        std::iter::from_fn(|| self.next_difference(heap)).find_map(|(left, right)| judge(left, right))
    }

    /// The next pair of subterms that are neither one cell nor compounds with one functor.
    #[inline(always)]
    pub(super) fn next_difference(&mut self, heap: &Heap) -> Option<(Cell, Cell)> {
        loop {
            if self.current.len == 0 {
                self.current = self.pending.pop()?;
            }
            let ArgumentRange { left, right, len } = self.current;
            self.current = ArgumentRange { left: left + 1, right: right + 1, len: len - 1 };
            let (left, right) = (heap.resolve(heap.get(left)), heap.resolve(heap.get(right)));
            if left == right {
                continue;
            }
            if !heap.same_functor(left, right) {
                return Some((left, right));
            }
            if self.visited.is_new((left, right)) {
                if len > 1 {
                    self.pending.push(self.current);
                }
                self.current = ArgumentRange::over(heap, left, right);
            }
        }
    }
}

impl ArgumentRange {
    #[inline]
    fn over(heap: &Heap, left: Cell, right: Cell) -> ArgumentRange {
        ArgumentRange { left: left.addr() + 1, right: right.addr() + 1, len: heap.header(left).arity() }
    }
}

impl Heap {
    /// What `judge` first finds among the differences of two compounds that have the same functor.
    #[inline(always)]
    pub(super) fn first_difference<T>(
        &self,
        left: Cell,
        right: Cell,
        judge: impl Fn(Cell, Cell) -> Option<T>,
    ) -> Option<T> {
        let mut zip = Zip::new(self, left, right);
        let found = zip.find_map(self, &judge)?;
        if !zip.visited.ran_out() {
            return Some(found);
        }
        Zip { visited: Visited::exact(), ..Zip::new(self, left, right) }.find_map(self, &judge)
    }

    #[inline(always)]
    pub(super) fn same_functor(&self, left: Cell, right: Cell) -> bool {
        left.is_compound() && right.is_compound() && self.header(left) == self.header(right)
    }
}

//! Attributed variables.
//!
//! One is an ordinary variable, followed by a record of its attributes under a header that no term
//! has. It always lies below the trail's boundary, so only a binding that is trailed looks for that.

use rustc_hash::FxHashSet;

use super::heap::ATTRIBUTES;
use super::{Cell, Heap, Matched, TrailEntry, has_attributes_in};

impl Heap {
    /// Whether it has ever had an attributed variable.
    #[inline(always)]
    pub fn uses_attributes(&self) -> bool {
        self.uses_attributes
    }

    /// The chain of `att(Name, Value, Rest)` of a resolved term, if it is a variable that has any.
    #[inline]
    pub fn attributes(&self, var: Cell) -> Option<Cell> {
        let is_marked = var.is_var() && has_attributes_in(&self.cells, var.addr());
        is_marked.then(|| self.resolve(self.get(var.addr() + 2))).filter(|&chain| chain != Cell::NIL)
    }

    /// Replaces the attributes of an unbound variable, until backtracking. Returns the variable that has them.
    pub fn set_attributes(&mut self, var: Cell, chain: Cell) -> Cell {
        if has_attributes_in(&self.cells, var.addr()) {
            self.assign(var.addr() + 2, chain);
            return var;
        }
        let attributed = Cell::var(self.top());
        self.append([attributed, ATTRIBUTES, chain]);
        self.bind(var, attributed);
        self.uses_attributes = true;
        self.checkpoint();
        attributed
    }

    /// Finishes a binding that [`Heap::bind`] has just trailed.
    #[cold]
    pub(super) fn bind_attributed(&mut self, var: Cell, value: Cell) {
        if self.attributes(var).is_none() {
            return;
        }
        if value.is_var() && self.attributes(value).is_none() {
            // The plain variable gives way, and nothing wakes.
            self.cells[var.addr()] = var;
            self.trail.pop();
            return self.bind(value, var);
        }
        let entry = self.trail.len() - 1;
        self.waking_from = Some(self.waking_from.map_or(entry, |first| first.min(entry)));
    }

    /// Whether an attributed variable may have been bound since [`Heap::take_woken`].
    #[inline(always)]
    pub fn is_waking(&self) -> bool {
        self.waking_from.is_some()
    }

    /// How a unification that has just ended went.
    #[inline(always)]
    pub fn matched(&self, succeeded: bool) -> Matched {
        match succeeded {
            false => Matched::No,
            true if self.is_waking() => Matched::Waking,
            true => Matched::Yes,
        }
    }

    fn woken(&self, from: usize) -> impl Iterator<Item = [Cell; 2]> {
        let entries = self.trail.get(from..).unwrap_or_default().iter();
        let bindings = entries.filter(|&&TrailEntry { addr, old }| old == Cell::var(addr));
        bindings.filter_map(|entry| Some([self.attributes(entry.old)?, self.resolve(entry.old)]))
    }

    /// The attributes and the value of each such variable that is still bound, in order.
    pub fn take_woken(&mut self) -> Vec<[Cell; 2]> {
        self.waking_from.take().map(|from| self.woken(from).collect()).unwrap_or_default()
    }

    /// Whether the terms would unify; none if that is up to the goals that it would wake.
    #[inline(never)]
    pub fn surely_unifiable(&mut self, left: Cell, right: Cell) -> Option<bool> {
        if !self.uses_attributes {
            return Some(self.unifiable(left, right));
        }
        let from = self.trail.len();
        self.tentatively(|heap| match heap.unify(left, right) {
            true => heap.woken(from).next().is_none().then_some(true),
            false => Some(false),
        })
    }

    /// The attributed variables of a term, and those of their attributes.
    pub fn attributed_variables(&self, term: Cell) -> Vec<Cell> {
        let (mut found, mut seen) = (Vec::new(), FxHashSet::default());
        let mut pending = if self.uses_attributes { vec![term] } else { Vec::new() };
        while let Some(part) = pending.pop() {
            let part = self.resolve(part);
            if !part.is_pointer() || !seen.insert(part) {
                continue;
            }
            pending.extend(self.attributes(part).inspect(|_| found.push(part)));
            pending.extend(self.args(part).iter().rev());
        }
        found
    }
}

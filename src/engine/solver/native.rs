//! How a built-in gets its arguments, and ends.

use crate::engine::argument::Arg;
use crate::engine::code::Slot;
use crate::engine::machine::{Machine, Step};
use crate::engine::module::Module;
use crate::syntax::{Conventions, LanguageDefinition};
use crate::term::Cell;

impl Machine {
    /// The language that the running built-in must keep to.
    #[inline]
    pub(crate) fn language(&self) -> LanguageDefinition {
        if self.loader.library_path.is_empty() {
            self.database.language
        } else {
            self.database.language_of(self.context())
        }
    }

    #[inline]
    pub(crate) fn conventions(&self) -> &'static Conventions {
        self.language().conventions()
    }

    /// The module from which the running built-in was called.
    #[inline]
    pub(crate) fn context(&self) -> Module {
        if self.slot == Slot::CALL { Module::USER } else { self.slot.callee().module.context() }
    }

    /// The arguments of the running built-in, native continuation or alternative.
    #[inline(always)]
    pub(crate) fn args<const N: usize>(&self) -> [Arg; N] {
        std::array::from_fn(|index| Arg::new(self.value(index as u8), index + 1))
    }

    /// An argument of the running built-in, counted from zero, if it has that many.
    pub(crate) fn optional_arg(&self, index: usize) -> Option<Arg> {
        (index < self.callee.arity()).then(|| Arg::new(self.value(index as u8), index + 1))
    }

    /// The last `N` arguments of the running built-in, and the one before them if there is one.
    pub(crate) fn last_args<const N: usize>(&self) -> (Option<Arg>, [Arg; N]) {
        let first = self.callee.arity() - N;
        let arg = |index: usize| Arg::new(self.value(index as u8), index + 1);
        (first.checked_sub(1).map(arg), std::array::from_fn(|index| arg(first + index)))
    }

    /// The arguments, for code that blames nothing on them.
    #[inline(always)]
    pub(crate) fn saved<const N: usize>(&self) -> [Cell; N] {
        self.args().map(Cell::from)
    }

    /// Ends a built-in by unifying.
    #[inline]
    pub(crate) fn unify(&mut self, left: impl Into<Cell>, right: impl Into<Cell>) -> Step {
        Ok(self.heap.unify(left.into(), right.into()).into())
    }

    /// Ends a built-in by unifying several pairs.
    pub(crate) fn unify_all<const N: usize>(&mut self, pairs: [(Arg, Cell); N]) -> Step {
        Ok(pairs.into_iter().all(|(arg, value)| self.heap.unify(arg.cell, value)).into())
    }

    /// An atom whose text the program made, and which counts against its memory.
    pub(crate) fn new_atom(&mut self, text: &str) -> Cell {
        self.charge(text.len());
        // An observer may keep a cell, or a digest of one.
        if self.observer.is_some() { text.into() } else { self.heap.atoms.make(text) }
    }
}

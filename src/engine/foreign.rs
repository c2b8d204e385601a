//! What a library needs that keeps things outside the machine, and gives the program names for them.

use std::any::Any;
use std::sync::Arc;

use super::Machine;
use crate::term::Cell;

/// State that the engine only carries. A fork shares it until either changes it.
#[derive(Clone, Default)]
pub struct Foreign(Option<Arc<dyn Any + Send + Sync>>);

impl Foreign {
    pub fn take<T: Any + Send + Sync + Clone>(&mut self) -> Option<T> {
        self.0.take()?.downcast().ok().map(Arc::unwrap_or_clone)
    }

    pub fn put(&mut self, state: impl Any + Send + Sync) {
        self.0 = Some(Arc::new(state));
    }
}

impl Machine {
    /// Shows every cell that the program may still reach, among others that it cannot.
    pub(crate) fn visit_cells(&self, visit: &mut dyn FnMut(&[Cell])) {
        visit(self.registers.arguments(super::MAX_PROCEDURE_ARITY));
        visit(self.heap.cells());
        self.heap.trail().iter().for_each(|entry| visit(&[entry.old]));
        self.choices.visit_cells(visit);

        let shelved = self.loader.shelved.iter().flat_map(|program| program.clauses());
        self.database
            .clauses()
            .chain(shelved)
            .chain(self.linker.pinned())
            .for_each(|clause| visit(clause.term.cells()));
        let goals = self
            .loader
            .stack
            .iter()
            .flat_map(|file| file.initialization.iter().map(|(goal, _)| goal).chain(&file.expanded));
        self.globals.values().chain(goals).chain(&self.loader.main).for_each(|term| visit(term.cells()));
        self.policies
            .iter()
            .flat_map(|policy| policy.global_handlers())
            .for_each(|handler| visit(handler.cells()));
    }
}

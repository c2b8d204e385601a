//! Aborting, and the balls that a dialect's [`Urgency`] says are no ordinary ones.

use crate::engine::machine::{Flow, Machine};
use crate::engine::module::Module;
use crate::engine::policy::{Control, Term, Urgency};
use crate::term::Cell;

impl Machine {
    /// None if no policy has one.
    #[inline(always)]
    fn ask_urgency<'a, T>(&mut self, ask: impl FnOnce(&dyn Urgency, &mut Control<'_, 'a>) -> T) -> Option<T> {
        self.ask_policy(self.policy_roles.urgency?, |policy, control| Some(ask(policy.urgency()?, control)))
    }

    fn abort_ball(&mut self) -> Option<Cell> {
        self.ask_urgency(|urgency, control| urgency.abort_ball(control).map(Term::cell)).flatten()
    }

    pub(crate) fn abort(&mut self) -> Flow {
        match self.abort_ball() {
            Some(ball) => self.interrupt_with(ball),
            None => self.end_query(),
        }
    }

    pub(super) fn is_abort(&mut self, ball: Cell) -> bool {
        self.abort_ball().is_some_and(|abort| self.heap.subsumes(abort, ball))
    }

    pub(super) fn outranks(&mut self, ball: Cell, other: Cell) -> bool {
        self.ask_urgency(|urgency, control| urgency.outranks(Term::new(ball), Term::new(other), control))
            == Some(true)
    }

    #[inline(always)]
    pub(super) fn outlasts_handlers(&mut self, ball: Cell) -> bool {
        self.ask_urgency(|urgency, control| urgency.outlasts_handlers(Term::new(ball), control)) == Some(true)
    }

    /// Raises a ball again once the handler that runs next has succeeded, failed or raised its own.
    #[cold]
    pub(super) fn raise_again_later(&mut self, ball: Cell) {
        let again = self.heap.build("raise_again", &[ball]);
        let again = Module::LIBRARY.qualify(&mut self.heap, again);
        self.then_commit();
        self.open_cleanup(again, None);
    }
}

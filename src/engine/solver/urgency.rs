//! Aborting, and the balls that a dialect's [`Urgency`] says are no ordinary ones.

use crate::engine::machine::{Flow, Machine, NativeContinuation};
use crate::engine::policy::{Control, Term, Urgency};
use crate::term::Cell;

static RAISE_AGAIN: NativeContinuation<1> = NativeContinuation::new(|machine| {
    let [ball] = machine.saved();
    machine.interrupt_with(ball)
});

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

    /// If the handler that runs next can only delay a ball, raises that again once the handler has succeeded or failed.
    #[inline(always)]
    pub(super) fn raise_again_if_due(&mut self, ball: Cell) {
        if self.ask_urgency(|urgency, control| urgency.outlasts_handlers(Term::new(ball), control))
            == Some(true)
        {
            self.then(&RAISE_AGAIN, [ball]);
            self.optionally();
        }
    }
}

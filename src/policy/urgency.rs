//! SWI-Prolog's order of urgency among balls, and its `abort/0`, which a handler can only delay.

use std::sync::Arc;

use super::usage::Mechanism;
use crate::engine::{Control, HandlerPolicy, Kept, Predicate, Term, Urgency};
use crate::term::Atom;

#[derive(Clone)]
pub struct UrgentBalls {
    /// Patterns, the most urgent first. A ball that is an instance of none comes last.
    pub order: Arc<[Kept<1>]>,
    pub abort: Option<Atom>,
}

impl UrgentBalls {
    fn rank<'a>(&self, ball: Term<'a>, control: &mut Control<'_, 'a>) -> usize {
        let is_instance = |pattern| {
            let [pattern] = control.recall(pattern);
            control.subsumes(pattern, ball)
        };
        self.order.iter().position(is_instance).unwrap_or(usize::MAX)
    }
}

impl Urgency for UrgentBalls {
    fn outranks<'a>(&self, ball: Term<'a>, in_flight: Term<'a>, control: &mut Control<'_, 'a>) -> bool {
        self.rank(ball, control) < self.rank(in_flight, control)
    }

    fn abort_ball<'a>(&self, control: &mut Control<'_, 'a>) -> Option<Term<'a>> {
        self.abort.map(|name| control.compound(name.text(), &[]))
    }

    fn outlasts_handlers<'a>(&self, ball: Term<'a>, control: &mut Control<'_, 'a>) -> bool {
        self.abort.is_some_and(|abort| control.is_atom(ball, abort))
    }
}

impl HandlerPolicy for UrgentBalls {
    fn predicates(&self) -> Vec<Predicate> {
        Vec::new()
    }

    fn has_frames(&self) -> bool {
        false
    }

    fn urgency(&self) -> Option<&dyn Urgency> {
        Some(self)
    }

    fn fork(&self) -> Box<dyn HandlerPolicy> {
        Box::new(self.clone())
    }
}

impl Mechanism for UrgentBalls {}

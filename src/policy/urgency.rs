//! SWI-Prolog's order of urgency among balls, and its `abort/0`, which a handler can only delay.

use std::sync::Arc;

use super::usage::Mechanism;
use crate::engine::{Control, HandlerPolicy, Kept, Predicate, Term, Urgency};
use crate::term::Functor;

#[derive(Clone)]
pub struct UrgentBalls {
    /// The patterns of each rank, the most urgent first. A ball that is an instance of none comes last.
    pub order: Arc<[Vec<Kept<1>>]>,
    /// The ball of `abort/0`, and its functor. Any ball with that is raised again after its handler.
    pub abort: Option<(Kept<1>, Functor)>,
}

impl UrgentBalls {
    fn rank<'a>(&self, ball: Term<'a>, control: &mut Control<'_, 'a>) -> usize {
        let mut is_instance = |pattern| {
            let [pattern] = control.recall(pattern);
            control.subsumes(pattern, ball)
        };
        self.order.iter().position(|rank| rank.iter().any(&mut is_instance)).unwrap_or(usize::MAX)
    }
}

impl Urgency for UrgentBalls {
    fn outranks<'a>(&self, ball: Term<'a>, in_flight: Term<'a>, control: &mut Control<'_, 'a>) -> bool {
        self.rank(ball, control) < self.rank(in_flight, control)
    }

    fn abort_ball<'a>(&self, control: &mut Control<'_, 'a>) -> Option<Term<'a>> {
        self.abort.as_ref().map(|(ball, _)| control.recall(ball)[0])
    }

    fn outlasts_handlers<'a>(&self, ball: Term<'a>, control: &mut Control<'_, 'a>) -> bool {
        self.abort.as_ref().is_some_and(|&(_, functor)| control.has_functor(ball, functor))
    }
}

impl HandlerPolicy for UrgentBalls {
    fn predicates(&self) -> Vec<Predicate> {
        Vec::new()
    }

    fn takes_raises(&self) -> bool {
        false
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

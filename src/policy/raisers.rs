//! The predicates that raise, such as `throw/1`.

use std::sync::Arc;

use super::usage::{Mechanism, Usage};
use crate::engine::{Channel, Control, HandlerPolicy, Kept, Next, Predicate, Term};
use crate::term::Functor;

/// A predicate that raises its first argument. A second is told whether any handler took it.
pub struct Raiser {
    pub predicate: Predicate,
    pub channel: Channel,
    /// A goal to run if none does, and its variable for the ball.
    pub unhandled: Option<Kept<2>>,
}

#[derive(Clone)]
pub struct Raisers(pub Arc<[Raiser]>);

impl Mechanism for Raisers {
    fn usages(&self) -> Vec<(Functor, Usage)> {
        let usage = |Raiser { predicate, channel, unhandled }: &Raiser| {
            let needs_handler = predicate.functor.arity() == 1;
            (
                predicate.functor,
                Usage::Raise { channel: *channel, needs_handler, unhandled: unhandled.clone() },
            )
        };
        self.0.iter().filter(|raiser| !raiser.predicate.is_hidden()).map(usage).collect()
    }
}

impl HandlerPolicy for Raisers {
    fn predicates(&self) -> Vec<Predicate> {
        self.0.iter().map(|raiser| raiser.predicate.clone()).collect()
    }

    fn call<'a>(&mut self, predicate: usize, args: &[Term<'a>], control: &mut Control<'_, 'a>) -> Next<'a> {
        let (ball, Raiser { channel, unhandled, .. }) = (args[0], &self.0[predicate]);
        if control.is_variable(ball) {
            return Next::Fault(1, control.compound("instantiation_error", &[]));
        }
        let otherwise = match unhandled {
            None if args.len() == 1 => return Next::Raise(*channel, ball),
            None => control.compound("true", &[]),
            Some(template) => {
                let [goal, its_ball] = control.recall(template);
                control.unify(its_ball, ball);
                goal
            }
        };
        let taken = args.get(1).copied().unwrap_or_else(|| control.variable());
        Next::Offer { channel: *channel, ball, taken, otherwise }
    }

    fn vocabulary(&self) -> Vec<String> {
        self.0
            .iter()
            .filter(|raiser| !raiser.predicate.is_hidden())
            .map(|raiser| raiser.predicate.form(&["Ball", "Variable"]))
            .collect()
    }

    fn takes_raises(&self) -> bool {
        false
    }

    fn has_frames(&self) -> bool {
        false
    }

    fn fork(&self) -> Box<dyn HandlerPolicy> {
        Box::new(self.clone())
    }
}

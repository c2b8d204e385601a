//! The predicates that raise, such as `throw/1`.

use std::sync::Arc;

use crate::engine::{Channel, Control, HandlerPolicy, Next, Predicate, Term};

/// Predicates of one argument, each of which raises it on a channel.
#[derive(Clone)]
pub struct Raisers(pub Arc<[(Predicate, Channel)]>);

impl HandlerPolicy for Raisers {
    fn predicates(&self) -> Vec<Predicate> {
        self.0.iter().map(|(predicate, _)| predicate.clone()).collect()
    }

    fn call<'a>(&mut self, predicate: usize, args: &[Term<'a>], control: &mut Control<'_, 'a>) -> Next<'a> {
        let (ball, (_, channel)) = (args[0], &self.0[predicate]);
        if control.is_variable(ball) {
            return Next::Fault(1, control.compound("instantiation_error", &[]));
        }
        Next::Raise(*channel, ball)
    }

    fn fork(&self) -> Box<dyn HandlerPolicy> {
        Box::new(self.clone())
    }
}

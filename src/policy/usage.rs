//! What each construct does, as its policy tells the analyses that do not run a program.

use crate::engine::{Channel, HandlerPolicy, Kept};
use crate::rules::{Properties, Role};
use crate::term::Functor;

#[derive(Clone)]
pub enum Usage {
    /// Handles the raises of its goal.
    Frame {
        roles: Vec<Role>,
        channels: Vec<Channel>,
        properties: Properties,
    },
    /// Handles raises from then on, anywhere. It may have a goal, which it then calls.
    Define {
        roles: Vec<Role>,
        channel: Channel,
    },
    Revoke,
    Raise {
        channel: Channel,
        needs_handler: bool,
        /// The goal that runs if no one takes the ball, and its variable for the ball.
        unhandled: Option<Kept<2>>,
    },
    Mark,
    Resume,
}

/// One of our own policies, which can say what its predicates do.
pub trait Mechanism: HandlerPolicy {
    fn usages(&self) -> Vec<(Functor, Usage)> {
        Vec::new()
    }
}

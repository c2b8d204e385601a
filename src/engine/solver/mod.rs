//! The solver, and the face that built-ins see of it. Only these hold all the parts of a machine.

mod alarm;
mod arithmetic;
mod call;
mod choice;
mod cleanup;
mod determinism;
mod effort;
mod evaluate;
mod facts;
mod frames;
mod isolate;
mod lifecycle;
mod link;
mod native;
mod poll;
mod primitives;
mod query;
mod raise;
mod reinstate;
mod run;
mod selection;
mod shift;
mod skip;
mod structures;
mod transfer;
mod uncaught;
mod urgency;
mod wake;
mod watch;

pub use alarm::Alarm;
pub use determinism::Claim;
pub use effort::wait_unless;
pub use frames::ActiveCall;
pub use isolate::Isolated;
pub use query::{Query, is_shown};

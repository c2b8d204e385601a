//! Where the solver goes next.

use crate::engine::code::{CodePtr, Slot};
use crate::engine::limits::Limit;
use crate::term::Cell;

/// Where the solver goes next.
#[derive(Clone, Copy)]
pub enum Flow {
    Succeed,
    Fail,
    /// Calls a procedure, whose arguments are in the registers.
    Call(Slot),
    Goto(CodePtr),
    Stop(Stop),
}

impl From<bool> for Flow {
    #[inline(always)]
    fn from(succeeded: bool) -> Flow {
        if succeeded { Flow::Succeed } else { Flow::Fail }
    }
}

/// Why the solver returned to its caller. The terms are valid until the machine runs again.
#[derive(Clone, Copy, Debug)]
pub enum Stop {
    /// With the list of the values of the query's variables, and then of the goals that still wait on them.
    Answer(Cell),
    Exhausted,
    Uncaught(Cell),
    Aborted,
    Halted(i32),
    Limit(Limit),
}

#[derive(Clone, Copy)]
pub enum QueryState {
    Idle,
    /// The query goes on from here.
    Ready(Flow),
}

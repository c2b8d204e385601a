//! A machine is its parts, and the Rust functions that its code can run.

mod flow;
mod parts;
mod routine;

pub use flow::{Flow, QueryState, Stop};
pub use parts::{Hooks, Machine, RaiseSite};
pub use routine::{Alternative, Native, NativeContinuation, Step};

//! A generational, sliding garbage collector.
//!
//! Sliding keeps cells in order, so levels stay meaningful and variables keep their standard
//! order. The trail is the remembered set: every change to a tenured cell is on it.

mod live_cells;
mod memory;
mod schedule;

pub use memory::{Generation, Memory};
pub use schedule::Collector;

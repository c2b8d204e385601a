//! What is kept of a run only for the sake of an observer.

mod names;
mod nap;
mod record;

pub use names::{CopyNames, Names};
pub use nap::{Nap, Napping};
pub use record::Notes;

//! What is kept of a run only for the sake of an observer.

mod names;
mod record;
mod skip;

pub use names::{CopyNames, Names};
pub use record::Notes;
pub use skip::{Skip, Skipping};

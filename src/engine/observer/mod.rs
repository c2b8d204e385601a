//! The seam through which a run is watched.
//!
//! An observed machine runs a second compilation of the program's clauses, with probes in it.
//! The solver, the choice points that a goal leaves and the step count are the same.

mod event;
mod future;
mod pending;
mod seam;
mod view;

pub use event::{Event, Pruner};
pub use pending::{Ancestor, Pending, Shown};
pub use seam::Observer;
pub use view::{Missed, Requests, View};

//! Running a program and reporting on it: its outcome, a comparison of dialects, its tree.

mod answers;
mod check;
mod compare;
mod debugger;
mod divergence;
mod drawing;
mod experiment;
mod outcome;
mod program;

pub use answers::Answers;
pub use check::{Audit, Finding, Mention};
pub use compare::Comparison;
pub(crate) use debugger::{Pause, Seek, Snapshot};
pub use divergence::Divergence;
pub use drawing::Drawing;
pub use experiment::Experiment;
pub(crate) use experiment::keep;
pub use outcome::{Answer, End, Outcome};
pub use program::{Program, Rejected};

//! Running a program and reporting on it: its outcome, a comparison of dialects, its tree, the laws that it obeys.

mod answers;
mod check;
mod compare;
mod debugger;
mod discovery;
mod distinguish;
mod divergence;
mod drawing;
mod effects;
mod experiment;
mod laws;
mod outcome;
mod ownership;
mod program;
mod real;
mod reduction;
mod search;
mod transcript;

pub use answers::Answers;
pub use check::{Audit, Finding, Mention, Mistake};
pub use compare::Comparison;
pub(crate) use debugger::{Pause, Seek, Snapshot};
pub use discovery::{DiscoveredLaw, Discovery};
pub use distinguish::{Difference, Distinction, Pair};
pub use divergence::Divergence;
pub use drawing::{Drawing, JointDrawing};
pub use effects::{Aspect, Effects};
pub use experiment::Experiment;
pub(crate) use experiment::keep;
pub use laws::{Counterexample, LawReport, Laws, Ruling, TestedLaw, Verdict};
pub use outcome::{Answer, End, Outcome};
pub use program::{Program, Rejected};
pub(crate) use real::RealSystem;
pub use reduction::Reduction;
pub use search::{Coverage, Feature, Search};
pub(crate) use search::{Stopwatch, Subject};

//! Laws: claims that two goals give equal outcomes in every context. They are tested, discovered, and used to tell dialects apart.

mod discovery;
mod distinguish;
mod file;
mod report;
mod search;
mod set;
mod statement;

pub use discovery::{DiscoveredLaw, Discovery};
pub use distinguish::{Difference, Distinction, Pair};
pub(crate) use report::list_features;
pub use report::{Counterexample, LawReport, Ruling, TestedLaw, Verdict};
pub(crate) use search::Subject;
pub use search::{Coverage, Feature, Search};
pub use set::Laws;

//! Comparing dialects and real systems on one program: whether they agree, where they part, and how that is
//! told.

mod comparison;
mod divergence;
mod excerpt;
pub(crate) mod real;
mod summary;
pub(crate) mod wording;

pub use comparison::Comparison;
pub use divergence::Divergence;
pub(crate) use excerpt::visible;
pub(crate) use real::RealSystem;
pub(crate) use summary::partings;
pub use summary::{Group, Parting, Summary};
pub(crate) use wording::Fields;

//! The mechanisms that dialects are made of. Each acts only through the public [`HandlerPolicy`] seam.
//!
//! [`HandlerPolicy`]: crate::HandlerPolicy

mod definitions;
mod fallback;
mod marks;
mod raisers;
mod refusals;
mod scoped;
mod urgency;
mod usage;

pub use definitions::{Definitions, ERROR_CLASSES};
pub use fallback::Fallback;
pub use marks::Marks;
pub use raisers::{Raiser, Raisers};
pub use scoped::{Construct, Scoped};
pub use urgency::UrgentBalls;
pub use usage::{Mechanism, Usage};

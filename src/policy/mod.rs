//! The mechanisms that dialects are made of. Each acts only through the public [`HandlerPolicy`] seam.
//!
//! [`HandlerPolicy`]: crate::HandlerPolicy

mod definitions;
mod fallback;
mod marks;
mod raisers;
mod refusals;
mod scoped;

pub use definitions::{Definitions, ERROR_CLASSES};
pub use fallback::Fallback;
pub use marks::Marks;
pub use raisers::{Raiser, Raisers};
pub use scoped::{Bindings, Choices, Construct, ControlFlow, Match, OwnFrame, Properties, Role, Scoped};

//! The mechanisms that dialects are made of. Each uses only the public [`HandlerPolicy`] seam.
//!
//! [`HandlerPolicy`]: crate::HandlerPolicy

mod definitions;
mod marks;
mod raisers;
mod scoped;

pub use definitions::Definitions;
pub use marks::Marks;
pub use raisers::Raisers;
pub use scoped::{Bindings, Choices, Construct, ControlFlow, Match, Properties, Role, Scoped};

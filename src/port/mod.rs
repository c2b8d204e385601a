//! Help with porting a program: finding its mistakes without running it, and shrinking a difference.

mod check;
mod goals;
mod reduction;

pub use check::{Audit, Finding, Mention, Mistake};
pub use reduction::Reduction;

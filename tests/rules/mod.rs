//! The rules of shipped dialects and of users' own, and the engine against them.

mod agreement;
mod construct;
mod files;
mod generate;
mod printing;

pub use construct::{Construct, Mix, dialect_file};

//! The Prologs that a program can be written in. Each is a TOML file, with its predicates in Prolog files beside it.

mod definition;
mod file;
mod shipped;

pub use definition::LanguageDefinition;
pub use shipped::Language;

//! The clause store: the persistent database, and how a call finds the clauses to try.

mod bucket;
mod builtin;
mod clause_list;
mod database;
mod index;
mod linker;
mod links;
mod meta;
mod modules;
mod path;
mod procedure;
mod resolution;
mod selector;

pub use builtin::{Builtin, Visibility};
pub use clause_list::Cursor;
pub use database::{ClauseEnd, Database, LanguagePredicates, Shelved};
pub use linker::Linker;
pub use links::{Link, LinkKind, LinkSet, Links};
pub use meta::GoalArgument;
pub use procedure::Procedure;
pub use resolution::{LIBRARY_CONSTRUCTS, Target};

//! The clause store: the persistent database, and how a call finds the clauses to try.

mod bucket;
mod clause_list;
mod database;
mod index;
mod linker;
mod path;
mod selector;

pub use clause_list::Cursor;
pub use database::{Builtin, Database, End, Procedure, Shelved, Visibility};
pub use linker::Linker;

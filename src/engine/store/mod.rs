//! The clause store: the persistent database, and how a call finds the clauses to try.

mod bucket;
mod clause;
mod clause_list;
mod database;
mod dispatch;
mod index;
mod linker;
mod opening;
mod path;
mod selector;

pub use clause::{Clause, Mode, Namespace, Origin, key_of};
pub use clause_list::Cursor;
pub use database::{Builtin, Database, End, Procedure, Shelved, Visibility};
pub use linker::{Linker, Slot};
pub use selector::{DeepSwitch, Guard, Switch};

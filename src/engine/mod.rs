//! The one solver, and the seams around it: [`HandlerPolicy`], [`Observer`] and [`Host`].
//!
//! It is a register machine in the manner of the WAM, with one departure: there is no environment
//! stack. A call saves what the rest of its clause needs in an immutable frame on the heap, so a
//! continuation is one cell. Choice points, handler frames and marks capture it by holding that
//! cell, and nothing that they hold is ever overwritten.

pub mod arith;
mod code;
mod collector;
mod compile;
mod control;
mod effort;
mod fault;
mod flags;
mod foreign;
mod host;
mod limits;
mod loader;
mod machine;
mod native;
mod observer;
mod policy;
mod query;
mod registers;
mod shape;
mod solver;
mod store;
mod stream;

pub use code::{Alternative, MAX_PROCEDURE_ARITY, Sequel};
pub use compile::{Inline, Primitive, Projection, Test, TypeTest};
pub use control::{Attachment, Isolated, to_body};
pub use effort::wait_unless;
pub use fault::{Action, Domain, Evaluation, Fault, Formal, Object, Representation, Type};
pub use flags::{DialectFlag, Flags, Unknown};
pub use host::{Changes, Clock, Handle, Host, OpenMode};
pub use limits::{Limit, Limits};
pub use loader::{LoadMode, Loader, Loading, Section};
pub use machine::Machine;
pub(crate) use machine::Root;
pub use native::{Arg, Flow, Native, Step};
pub use observer::{Event, Observer, Pruner, Route, View};
pub use policy::{Anchor, Channel, Control, HandlerPolicy, Kept, Next, Predicate, Raise, Term, Transfer};
pub use query::{Query, Stop, is_shown};
pub use shape::{Response, Shapes};
pub use store::{Builtin, Clause, Cursor, Database, End, Namespace, Origin, Procedure, Shelved, Visibility};
pub use stream::{Device, EofAction, Reader, Stream, StreamId, Streams};

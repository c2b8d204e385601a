//! The one solver, and the seams around it: [`HandlerPolicy`], [`Observer`] and [`Host`].
//!
//! It is a register machine in the manner of the WAM, with one departure: there is no environment
//! stack. A call saves what the rest of its clause needs in an immutable frame on the heap, so a
//! continuation is one cell. Choice points, handler frames and marks capture it by holding that
//! cell, and nothing that they hold is ever overwritten.

mod argument;
pub mod arith;
mod backtrace;
mod channel;
mod clause;
mod code;
mod collector;
mod compile;
mod control;
mod error_templates;
mod fault;
mod flags;
mod foreign;
mod globals;
mod host;
mod limits;
mod loader;
mod machine;
mod meter;
mod module;
mod notes;
mod observer;
mod policy;
mod registers;
mod solver;
mod store;
mod stream;
mod term_writer;

pub use argument::Arg;
pub use backtrace::{Caller, Declined};
pub use channel::Channel;
pub use clause::{Clause, Mode, Origin};
pub use code::{Inline, Layout, PlainFrame, Primitive, Projection, Test, TypeTest};
pub use control::{Attachment, Root, to_body};
pub use error_templates::{ErrorTemplates, Response};
pub use fault::{Action, Domain, Evaluation, Fault, FaultLog, Formal, Object, Representation, Type};
pub use flags::{DialectFlag, Unknown};
pub use host::{Captured, Changes, Clock, Handle, Host, OpenMode, Writes};
pub use limits::{Limit, Limits};
pub use loader::{Autoload, Conditional, Excerpt, Import, LoadMode, Loading, Wanted};
pub use machine::{Alternative, Flow, Hooks, Machine, Native, NativeContinuation, RaiseSite, Step, Stop};
pub use module::{Callee, MetaArguments, Module};
pub use notes::Skip;
pub use observer::{Ancestor, Event, Observer, Pruner, View};
pub use policy::{
    Anchor, Control, HandlerPolicy, Kept, Next, Place, Predicate, Raise, Refusal, Route, Term, Transfer,
    Urgency,
};
pub use registers::MAX_PROCEDURE_ARITY;
pub use solver::{ActiveCall, Alarm, Claim, Isolated, Query, is_shown, wait_unless};
pub use store::{
    Builtin, ClauseEnd, Cursor, Database, GoalArgument, LIBRARY_CONSTRUCTS, LanguagePredicates, Procedure,
    Target, Visibility,
};
pub use stream::{Device, EofAction, Reader, Stream, StreamId, Streams};

//! The state of a running program.

use std::cell::RefCell;
use std::sync::Arc;

use super::flow::{Flow, QueryState};
use crate::engine::backtrace::Backtrace;
use crate::engine::code::{Culprit, Slot};
use crate::engine::collector::Collector;
use crate::engine::control::ControlState;
use crate::engine::error_templates::ErrorTemplates;
use crate::engine::fault::FaultLog;
use crate::engine::flags::Flags;
use crate::engine::foreign::ForeignState;
use crate::engine::globals::Globals;
use crate::engine::host::Host;
use crate::engine::loader::Loader;
use crate::engine::meter::Meter;
use crate::engine::module::{Callee, Module};
use crate::engine::notes::Notes;
use crate::engine::observer::Observer;
use crate::engine::policy::{HandlerPolicy, PolicyRoles};
use crate::engine::store::{Database, Linker};
use crate::engine::stream::Streams;
use crate::engine::term_writer::WrittenVariables;
use crate::syntax::Syntax;
use crate::term::{Atom, Cell, Functor, Heap};

/// A program under a dialect, and the query that it is running.
// With the registers at its very start, reaching one takes no addition.
#[repr(C)]
pub struct Machine {
    pub(in crate::engine) control: ControlState,
    pub(crate) heap: Heap,
    /// That of the last uncaught ball. There is none if no one will ask for it.
    pub(in crate::engine) backtrace: Option<Box<Backtrace>>,
    /// The latest last call that may have been of an unknown procedure.
    pub(in crate::engine) culprit: Option<Culprit>,
    pub(crate) fault_log: FaultLog,
    /// The built-in that is running.
    pub(crate) callee: Functor,
    /// The latest call, by which a built-in or a meta-predicate knows the module of its caller.
    pub(in crate::engine) slot: Slot,
    pub(in crate::engine) linker: Linker,
    pub(crate) meter: Meter,
    pub(in crate::engine) collector: Collector,
    pub(in crate::engine) query_state: QueryState,
    /// The names of the query's variables. Each answer has the values of those that are shown.
    pub(crate) query_variables: Arc<[Atom]>,
    pub(in crate::engine) observer: Option<Box<dyn Observer>>,
    /// There are none once the observer has had enough.
    pub(in crate::engine) notes: Option<Box<Notes>>,

    pub(crate) dialect: Atom,
    pub(in crate::engine) policies: Vec<Box<dyn HandlerPolicy>>,
    pub(in crate::engine) policy_roles: PolicyRoles,
    pub(in crate::engine) error_templates: ErrorTemplates,
    pub(crate) hooks: Hooks,

    pub(crate) database: Database,
    pub(crate) syntax: Syntax,
    pub(crate) flags: Flags,
    pub(crate) streams: Streams,
    pub(crate) loader: Loader,
    pub(crate) globals: Globals,
    /// The addresses by which variables have been written, to tell their names from other text.
    pub(crate) written_variables: RefCell<WrittenVariables>,
    pub(crate) foreign: ForeignState,
    pub(crate) random: fastrand::Rng,
    pub(crate) host: Box<dyn Host>,
}

/// What the engine asks of the layers above it.
#[derive(Clone, Copy)]
pub struct Hooks {
    /// What to tell someone who calls a procedure that only other dialects have.
    pub advice: fn(Functor) -> Option<String>,
    /// The same, for the name of an operator.
    pub operator_advice: fn(&str) -> Option<String>,
    /// Gets a goal whose procedure is unknown, and may load that or refuse it.
    pub on_unknown_procedure: fn(&mut Machine, Callee, Cell) -> Option<Flow>,
    /// The module whose handlers want a backtrace in their ball.
    pub backtrace_module: Module,
    /// Gets such a handler and its ball, and may give another ball.
    pub add_backtrace: fn(&mut Machine, Cell, Cell, RaiseSite) -> Option<Cell>,
}

/// Where a raise that has found its handler came from.
#[derive(Clone, Copy)]
pub struct RaiseSite {
    pub(in crate::engine) goal: Cell,
    /// The continuation of the construct that handles it.
    pub(in crate::engine) outside: Option<Cell>,
}

//! Making a machine, forking it, and taking what it has written.

use std::cell::RefCell;
use std::sync::Arc;

use crate::engine::code::Slot;
use crate::engine::collector::Collector;
use crate::engine::control::ControlState;
use crate::engine::error_templates::ErrorTemplates;
use crate::engine::fault::FaultLog;
use crate::engine::flags::Flags;
use crate::engine::foreign::ForeignState;
use crate::engine::globals::Globals;
use crate::engine::host::Host;
use crate::engine::loader::Loader;
use crate::engine::machine::{Hooks, Machine, QueryState};
use crate::engine::meter::Meter;
use crate::engine::policy::{HandlerPolicy, PolicyRoles};
use crate::engine::store::{Database, LinkSet, Linker, Links};
use crate::engine::stream::Streams;
use crate::engine::term_writer::TermWriter;
use crate::syntax::{Diagnostic, Syntax, WriteOptions, names_in_order};
use crate::term::{Atom, Cell, Heap, atoms, functors};

impl Machine {
    /// A machine with no dialect yet, and so no library.
    pub(crate) fn bare(host: Box<dyn Host>, hooks: Hooks) -> Machine {
        Machine {
            heap: Heap::default(),
            control: ControlState::new(),
            backtrace: None,
            culprit: None,
            fault_log: FaultLog::default(),
            callee: functors::TRUE,
            slot: Slot::CALL,
            linker: Linker::default(),
            meter: Meter::default(),
            collector: Collector::default(),
            query_state: QueryState::Idle,
            query_variables: Arc::default(),
            observer: None,
            notes: None,
            dialect: atoms::NIL,
            policies: Vec::new(),
            policy_roles: PolicyRoles::default(),
            error_templates: ErrorTemplates::default(),
            hooks,
            database: Database::default(),
            syntax: Syntax::default(),
            flags: Flags::default(),
            streams: Streams::default(),
            loader: Loader::default(),
            globals: Globals::default(),
            written_variables: RefCell::default(),
            foreign: ForeignState::default(),
            // A fixed seed, so that dialects that are compared draw the same numbers.
            random: fastrand::Rng::with_seed(0),
            host,
        }
    }

    /// Gives the machine a dialect's parts, and keeps its program.
    pub(crate) fn refit(
        &mut self,
        dialect: &str,
        library: Database,
        policies: Vec<Box<dyn HandlerPolicy>>,
        error_templates: ErrorTemplates,
    ) {
        // No query may be left running in the old library's code, and no continuation may return to it.
        self.linker.links.keep_only(LinkSet::default());
        self.reset();
        self.update(|database| database.replace_library(library));
        self.policy_roles = PolicyRoles::of(&policies);
        (self.dialect, self.policies, self.error_templates) = (Atom::new(dialect), policies, error_templates);
    }

    /// An independent machine in the same state, even in the middle of a query.
    ///
    /// It copies the heap and the choice points, and shares the program.
    pub fn fork(&self) -> Machine {
        self.fork_onto(self.host.fork())
    }

    pub(crate) fn fork_onto(&self, host: Box<dyn Host>) -> Machine {
        let mut fork = Machine {
            control: self.control.clone(),
            heap: self.heap.clone(),
            backtrace: self.backtrace.clone(),
            culprit: self.culprit.clone(),
            fault_log: self.fault_log.clone(),
            linker: self.linker.clone(),
            meter: self.meter.clone(),
            collector: self.collector.clone(),
            query_variables: Arc::clone(&self.query_variables),
            observer: None,
            notes: None,
            policies: self.policies.iter().map(|policy| policy.fork()).collect(),
            policy_roles: self.policy_roles,
            error_templates: self.error_templates.clone(),
            database: self.database.clone(),
            syntax: self.syntax.clone(),
            flags: self.flags.clone(),
            streams: self.streams.clone(),
            loader: self.loader.clone(),
            globals: self.globals.clone(),
            written_variables: self.written_variables.clone(),
            foreign: self.foreign.clone(),
            random: self.random.clone(),
            host,
            ..*self
        };
        if self.is_observed() {
            fork.set_observed(false);
        }
        fork
    }

    /// Takes over the room that a finished machine has grown. Neither may have a query under way.
    pub(crate) fn reuse(&mut self, spent: &mut Machine) {
        spent.linker.links = Links::default();
        spent.reset();
        spent.heap.conventions = self.heap.conventions;
        std::mem::swap(&mut self.heap, &mut spent.heap);
        // A continuation that the program has stored needs this machine's own code and clock.
        if self.linker.links.len() == 0 {
            std::mem::swap(&mut self.control.choices, &mut spent.control.choices);
            std::mem::swap(&mut self.linker, &mut spent.linker);
            self.linker.follow(self.database.version);
        }
    }

    /// The standard output that the host has captured since this was last called.
    pub fn take_output(&mut self) -> String {
        let output = String::from_utf8(self.host.take_output());
        output.unwrap_or_else(|error| String::from_utf8_lossy(error.as_bytes()).into_owned())
    }

    /// The warnings that the host has kept since this was last called.
    pub fn take_warnings(&mut self) -> Vec<Diagnostic> {
        self.host.take_reports()
    }

    pub(crate) fn write(&self, term: Cell, options: &WriteOptions) -> String {
        TermWriter { heap: &self.heap, syntax: &self.syntax, written_variables: &self.written_variables }
            .write(term, options)
    }

    /// A term as messages show it: quoted, and cut short if it is long.
    pub(crate) fn show(&self, term: Cell) -> String {
        let names = names_in_order(&self.heap, term);
        self.write(term, &WriteOptions { names: Some(&names), ..WriteOptions::ABRIDGED })
    }
}

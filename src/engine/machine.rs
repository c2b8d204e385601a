//! The state of a running program.

use std::cell::RefCell;
use std::sync::Arc;

use fixedbitset::FixedBitSet;

use super::collector::Collector;
use super::control::{Callers, Choices};
use super::foreign::Foreign;
use super::limits::Meter;
use super::observer::Watch;
use super::query::Progress;
use super::registers::Registers;
use super::store::Linker;
use super::{Database, Flags, HandlerPolicy, Host, Loader, Shapes, Streams};
use crate::syntax::{Diagnostic, Syntax, WriteOptions, write_term};
use crate::term::{Addr, Atom, Cell, Functor, Heap, SharedMap, StoredTerm, atoms, functors};

/// A program under a dialect, and the query that it is running.
pub struct Machine {
    pub(super) registers: Registers,
    pub(crate) heap: Heap,
    /// The frame to return to.
    pub(super) continuation: Cell,
    /// The active handler frames, as a list of anchors, innermost first. It goes with the
    /// continuation: whatever captures one captures both.
    pub(super) scope: Cell,
    /// Where the last uncaught ball came from. The code there may be gone.
    pub(super) callers: Callers,
    /// The built-in that is running.
    pub(crate) callee: Functor,
    pub(super) choices: Choices,
    pub(super) linker: Linker,
    pub(super) meter: Meter,
    pub(super) collector: Collector,
    pub(super) progress: Progress,
    /// The names of the query's variables. Each answer has the values of those that are shown.
    pub(crate) query_variables: Arc<[Atom]>,
    pub(super) watch: Option<Box<Watch>>,

    pub(crate) dialect: Atom,
    pub(super) policies: Vec<Box<dyn HandlerPolicy>>,
    pub(super) shapes: Shapes,
    /// What to tell someone who calls a procedure that only other dialects have.
    pub(crate) advice: fn(Functor) -> Option<String>,
    /// The same, for the name of an operator.
    pub(crate) operator_advice: fn(&str) -> Option<String>,

    pub(crate) database: Database,
    pub(crate) syntax: Syntax,
    pub(crate) flags: Flags,
    pub(crate) streams: Streams,
    pub(crate) loader: Loader,
    /// The global variables that survive backtracking.
    pub(crate) globals: SharedMap<Atom, StoredTerm>,
    /// The size of those, and of the solutions that `findall/3` has collected.
    pub(crate) kept_bytes: usize,
    /// What each clock of `statistics/2` last read.
    pub(crate) laps: [i64; 3],
    /// The addresses by which variables have been written, to tell their names from other text.
    pub(crate) written_variables: RefCell<FixedBitSet>,
    pub(crate) foreign: Foreign,
    pub(crate) random: fastrand::Rng,
    pub(crate) host: Box<dyn Host>,
}

/// The first cells of the heap, which the collector always keeps. Backtracking restores them.
#[derive(Clone, Copy)]
pub(crate) enum Root {
    /// The live marks, as a list of anchors, youngest first.
    Marks,
    /// The global variables that backtracking restores.
    Globals,
    /// The anchor around the whole query.
    Query,
}

impl Root {
    pub const COUNT: usize = 3;

    pub fn addr(self) -> Addr {
        self as Addr
    }
}

impl Machine {
    /// A machine with no dialect yet, and so no library.
    pub(crate) fn bare(host: Box<dyn Host>) -> Machine {
        Machine {
            registers: Registers::default(),
            heap: Heap::default(),
            continuation: Cell::NIL,
            scope: Cell::NIL,
            callers: Callers::new(),
            callee: functors::TRUE,
            choices: Choices::default(),
            linker: Linker::default(),
            meter: Meter::default(),
            collector: Collector::default(),
            progress: Progress::Idle,
            query_variables: Arc::default(),
            watch: None,
            dialect: atoms::NIL,
            policies: Vec::new(),
            shapes: Shapes::default(),
            advice: |_| None,
            operator_advice: |_| None,
            database: Database::default(),
            syntax: Syntax::default(),
            flags: Flags::default(),
            streams: Streams::default(),
            loader: Loader::default(),
            globals: SharedMap::default(),
            kept_bytes: 0,
            laps: [0; 3],
            written_variables: RefCell::default(),
            foreign: Foreign::default(),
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
        shapes: Shapes,
    ) {
        // No query may be left running in the old library's code.
        self.reset();
        self.update(|database| database.replace_library(library));
        (self.dialect, self.policies, self.shapes) = (Atom::new(dialect), policies, shapes);
    }

    /// An independent machine in the same state, even in the middle of a query.
    ///
    /// It copies the heap and the choice points, and shares the program.
    pub fn fork(&self) -> Machine {
        self.fork_onto(self.host.fork())
    }

    pub(crate) fn fork_onto(&self, host: Box<dyn Host>) -> Machine {
        let mut fork = Machine {
            registers: self.registers.clone(),
            heap: self.heap.clone(),
            callers: self.callers.clone(),
            choices: self.choices.clone(),
            linker: self.linker.clone(),
            meter: self.meter.clone(),
            collector: self.collector.clone(),
            query_variables: Arc::clone(&self.query_variables),
            watch: None,
            policies: self.policies.iter().map(|policy| policy.fork()).collect(),
            shapes: self.shapes.clone(),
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
    pub(crate) fn reuse(&mut self, mut spent: Machine) {
        spent.reset();
        (self.heap, self.choices, self.linker) = (spent.heap, spent.choices, spent.linker);
        self.linker.follow(self.database.version());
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
        let names = |var: Cell| {
            let name = options.names.and_then(|names| names(var));
            if name.is_none() {
                self.written_variables.borrow_mut().grow_and_insert(var.addr());
            }
            name
        };
        write_term(
            &self.heap,
            &self.syntax.operators,
            term,
            &WriteOptions { names: Some(&names), ..*options },
        )
    }

    /// A term as messages show it: quoted, and cut short if it is long.
    pub(crate) fn show(&self, term: Cell) -> String {
        let variables = self.heap.variables(term);
        let names = |var| variables.iter().position(|&known| known == var).map(crate::syntax::variable_name);
        self.write(term, &WriteOptions { names: Some(&names), ..WriteOptions::ABRIDGED })
    }
}

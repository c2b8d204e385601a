//! The seam through which a run is watched.
//!
//! An observed machine runs a second compilation of the program's clauses, with probes in it.
//! The solver, the clause selection and the step count are the same.

use std::any::Any;
use std::collections::BTreeMap;
use std::ops::ControlFlow;

use rustc_hash::FxHashMap;

use super::code::Reg;
use super::{Channel, Machine, Sequel, Term};
use crate::syntax::{Location, WriteOptions};
use crate::term::{Addr, Atom, Cell};

/// Something that happened in a run.
///
/// Choice points, handler frames and marks are known by their *stamps*. Each was made after the
/// last event whose [`View::clock`] was at most its stamp.
#[derive(Clone, Copy)]
#[non_exhaustive]
pub enum Event<'a> {
    /// A goal is called. Goals inside the library's own clauses are not reported.
    #[non_exhaustive]
    Call {
        /// The goal.
        goal: Term<'a>,
        /// Where it stands, if it was written in a clause or in the query.
        location: Option<&'a Location>,
    },
    /// The head of a clause has matched the latest goal.
    #[non_exhaustive]
    Clause {
        /// Its place in its procedure, from 1, unless it was asserted.
        number: Option<usize>,
    },
    /// The innermost running goal has succeeded.
    #[non_exhaustive]
    Exit {
        /// The goal.
        goal: Term<'a>,
    },
    /// Something has failed, and a choice point is about to be retried.
    #[non_exhaustive]
    Backtrack {
        /// The stamp of the choice point.
        choice: u64,
    },
    /// A choice point is thrown away.
    #[non_exhaustive]
    Prune {
        /// The stamp of the choice point.
        choice: u64,
        /// What threw it away.
        by: Pruner,
    },
    /// A ball is raised, by the program or by a built-in.
    #[non_exhaustive]
    Raise {
        /// The ball.
        ball: Term<'a>,
        /// The channel that it travels on.
        channel: Channel,
    },
    /// No policy took the raise.
    Uncaught,
    /// A policy sends control somewhere.
    #[non_exhaustive]
    Transfer {
        /// How.
        route: Route,
        /// The stamp of the handler frame or mark, if there is one.
        anchor: Option<u64>,
        /// The pattern or label that was matched.
        pattern: Option<Term<'a>>,
        /// The goal that runs on arrival.
        goal: Option<Term<'a>>,
    },
    /// The query has an answer.
    Answer,
}

/// Where a [`Transfer`](super::Transfer) sends control.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Route {
    /// Out of a handler frame, to what follows its construct.
    Unwind,
    /// Nowhere: the handler runs in place of the raise.
    Resume,
    /// Back to a mark.
    Jump,
}

/// What throws a choice point away.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Pruner {
    /// A cut, or the commit of `->`, `\+` or `once/1`.
    Cut,
    /// A policy's transfer.
    Transfer(Route),
}

/// Receives the events of a run.
pub trait Observer: Any + Send {
    /// Takes an event. After a `Break` there are no more, and the run goes on at full speed.
    fn observe(&mut self, event: Event<'_>, view: &View<'_>) -> ControlFlow<()>;
}

/// The machine as it is at an event.
pub struct View<'a> {
    machine: &'a Machine,
    watch: &'a Watch,
}

impl View<'_> {
    /// The stamp that the next choice point, handler frame or mark will get.
    pub fn clock(&self) -> u64 {
        self.machine.choices.clock().0
    }

    /// A term as `writeq/1` would show it, with the program's names for its variables, and cut
    /// short if it is long.
    pub fn write(&self, term: Term<'_>) -> String {
        let names = |var: Cell| Some(self.watch.name(var.addr()).unwrap_or_else(|| "_".to_owned()));
        self.machine.write(term.cell(), &WriteOptions { names: Some(&names), ..WriteOptions::ABRIDGED })
    }

    /// The named variables that were bound since the event before, with their values.
    pub fn bindings(&self) -> impl Iterator<Item = (String, Term<'_>)> {
        let recent = self.machine.heap.trail().get(self.watch.trail_seen..).unwrap_or_default();
        recent
            .iter()
            .filter_map(|entry| Some((self.watch.name(entry.addr)?, Term::new(Cell::var(entry.addr)))))
    }
}

/// An observer, and what the machine keeps only for its sake.
pub(super) struct Watch {
    observer: Option<Box<dyn Observer>>,
    active: bool,
    /// Each variable's name in the source, and how many older variables have that name too.
    names: BTreeMap<Addr, (Atom, usize)>,
    namesakes: FxHashMap<Atom, usize>,
    trail_seen: usize,
}

impl Watch {
    fn name(&self, addr: Addr) -> Option<String> {
        self.names.get(&addr).map(|&(name, older)| match older {
            0 => name.text().to_owned(),
            _ => format!("{}_{older}", name.text()),
        })
    }

    fn give_name(&mut self, addr: Addr, name: Atom) {
        self.names.entry(addr).or_insert_with(|| {
            let count = self.namesakes.entry(name).or_default();
            *count += 1;
            (name, *count - 1)
        });
    }

    pub(super) fn relocate(&mut self, trail: usize, address: impl Fn(Addr) -> Option<Addr>) {
        self.names = self.names.iter().filter_map(|(&addr, &name)| Some((address(addr)?, name))).collect();
        self.trail_seen = trail;
    }
}

/// What an `Observe` instruction reports.
pub struct Probe {
    pub point: Point,
    /// The variables that have just come into being.
    pub names: Vec<(Reg, Atom)>,
}

pub enum Point {
    /// The head of the query, which only names variables.
    Query,
    Clause {
        number: Option<usize>,
    },
    Call {
        goal: Reg,
        location: Option<Location>,
    },
    Exit {
        goal: Reg,
    },
}

static EXIT: Sequel<1> = Sequel::new(|machine| {
    let [goal] = machine.saved();
    machine.notify(|_| Event::Exit { goal: Term::new(goal) });
    true.into()
});

impl Machine {
    /// Reports to the observer from now on.
    pub fn observe(&mut self, observer: Box<dyn Observer>) {
        let (names, namesakes) = Default::default();
        self.watch =
            Some(Box::new(Watch { observer: Some(observer), active: true, names, namesakes, trail_seen: 0 }));
        self.set_observed(true);
    }

    /// Stops reporting, and returns the observer if it has this type.
    pub fn take_observer<O: Observer>(&mut self) -> Option<O> {
        self.set_observed(false);
        let observer: Box<dyn Any> = self.watch.take()?.observer?;
        observer.downcast().ok().map(|observer| *observer)
    }

    #[inline(always)]
    pub(super) fn is_observed(&self) -> bool {
        self.choices.observed()
    }

    pub(super) fn set_observed(&mut self, observed: bool) {
        self.choices.set_observed(observed);
        self.linker.unlink();
    }

    #[inline(always)]
    pub(super) fn notify<'a>(&mut self, event: impl FnOnce(&Machine) -> Event<'a>) {
        if self.is_observed() {
            self.deliver(event(self));
        }
    }

    #[cold]
    fn deliver(&mut self, event: Event<'_>) {
        let Some(mut watch) = self.watch.take() else { return };
        if let Some(mut observer) = watch.observer.take() {
            watch.active = observer.observe(event, &View { machine: self, watch: &watch }).is_continue();
            watch.observer = Some(observer);
        }
        // Taking a level puts every later binding on the trail, for the next event to show.
        watch.trail_seen = self.heap.checkpoint().trail;
        if !watch.active {
            watch.names.clear();
            self.set_observed(false);
        }
        self.watch = Some(watch);
    }

    /// Forgets the names of variables that no longer exist.
    #[inline(always)]
    pub(super) fn after_undo(&mut self) {
        if self.is_observed() {
            self.forget_names();
        }
    }

    #[cold]
    fn forget_names(&mut self) {
        let Some(watch) = &mut self.watch else { return };
        watch.trail_seen = watch.trail_seen.min(self.heap.trail().len());
        for (name, older) in watch.names.split_off(&self.heap.top()).into_values() {
            watch.namesakes.entry(name).and_modify(|count| *count = older.min(*count));
        }
    }

    /// Reports a goal that no probe surrounds, because it is called as a term.
    #[inline(always)]
    pub(super) fn report_call(&mut self, goal: Cell) {
        if self.is_observed() {
            self.deliver(Event::Call { goal: Term::new(goal), location: None });
            self.then(&EXIT, [goal]);
        }
    }

    #[inline(never)]
    pub(super) fn probe(&mut self, probe: &Probe) {
        let Some(watch) = self.watch.as_mut().filter(|watch| watch.active) else { return };
        for &(reg, name) in &probe.names {
            let value = self.heap.resolve(self.registers[reg]);
            if value.is_var() {
                watch.give_name(value.addr(), name);
            }
        }
        let term = |reg: Reg| Term::new(self.registers[reg]);
        let event = match probe.point {
            Point::Query => return,
            Point::Clause { number } => Event::Clause { number },
            Point::Call { goal, ref location } => {
                Event::Call { goal: term(goal), location: location.as_ref() }
            }
            Point::Exit { goal } => Event::Exit { goal: term(goal) },
        };
        self.deliver(event);
    }
}

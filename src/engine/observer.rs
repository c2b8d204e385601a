//! The seam through which a run is watched.
//!
//! An observed machine runs a second compilation of the program's clauses, with probes in it.
//! The solver, the clause selection and the step count are the same.

mod event;
mod names;
mod view;

use std::any::Any;
use std::cell::RefCell;
use std::ops::ControlFlow;

pub use event::{Event, Pruner, Route};
pub(super) use names::CopyNames;
pub use view::View;

use super::code::Reg;
use super::store::Mode;
use super::{Machine, Namespace, Sequel, Streams, Term};
use crate::syntax::Location;
use crate::term::{Addr, Atom, Cell};
use names::Names;
use view::Requests;

/// Receives the events of a run.
pub trait Observer: Any + Send {
    /// Takes an event. After a `Break` there are no more, and the run goes on at full speed.
    fn observe(&mut self, event: Event<'_>, view: &View<'_>) -> ControlFlow<()>;

    /// Whether it is told about the goals inside the clauses of the library too.
    fn sees_library(&self) -> bool {
        false
    }

    /// Whether it is told when a goal exits, and what was bound since the event before. Without that,
    /// last calls stay last calls, so a run of any length can be watched. Variables then have bare names.
    fn sees_exits(&self) -> bool {
        true
    }
}

/// What an `Observe` instruction reports.
pub struct Probe {
    pub point: Point,
    /// The variables that have just come into being.
    pub names: Vec<(Reg, Atom)>,
}

pub enum Point {
    /// The head of the query.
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

/// An observer, and what the machine keeps only for its sake.
pub(super) struct Watch {
    observer: Option<Box<dyn Observer>>,
    active: bool,
    sees_library: bool,
    pub(super) names: RefCell<Names>,
    trail_seen: usize,
    /// What the program has written to standard output since the last event.
    output: Vec<u8>,
}

impl Watch {
    pub(super) fn relocate(&mut self, trail: usize, address: impl Fn(Addr) -> Option<Addr>) {
        self.names.get_mut().relocate(address);
        self.trail_seen = trail;
    }
}

impl Machine {
    /// Reports to the observer from now on.
    pub(crate) fn observe(&mut self, observer: Box<dyn Observer>) {
        let sees_exits = observer.sees_exits();
        self.update(|database| database.set_skips_exits(!sees_exits));
        self.watch = Some(Box::new(Watch {
            sees_library: observer.sees_library(),
            observer: Some(observer),
            active: true,
            names: RefCell::new(Names::new(sees_exits)),
            trail_seen: self.heap.trail().len(),
            output: Vec::new(),
        }));
        self.set_observed(true);
    }

    /// What the program has written since the last event.
    pub(crate) fn unobserved_output(&self) -> String {
        self.watch
            .as_ref()
            .map(|watch| String::from_utf8_lossy(&watch.output).into_owned())
            .unwrap_or_default()
    }

    pub(crate) fn has_observer(&self) -> bool {
        self.watch.is_some()
    }

    /// The observer, if it has this type.
    pub(crate) fn observer<O: Observer>(&mut self) -> Option<&mut O> {
        let observer: &mut dyn Any = self.watch.as_mut()?.observer.as_deref_mut()?;
        observer.downcast_mut()
    }

    /// Stops reporting, and returns the observer if it has this type.
    pub(crate) fn take_observer<O: Observer>(&mut self) -> Option<O> {
        self.set_observed(false);
        let observer: Box<dyn Any> = self.watch.take()?.observer?;
        observer.downcast().ok().map(|observer| *observer)
    }

    #[inline(always)]
    pub(super) fn is_observed(&self) -> bool {
        self.choices.observed()
    }

    /// What the code of a namespace is compiled for.
    pub(super) fn mode(&self, namespace: Namespace) -> Mode {
        let is_seen =
            namespace == Namespace::Program || self.watch.as_ref().is_some_and(|watch| watch.sees_library);
        if self.is_observed() && is_seen { Mode::Observed } else { Mode::Fast }
    }

    pub(super) fn set_observed(&mut self, observed: bool) {
        self.choices.set_observed(observed);
        self.linker.unlink();
    }

    fn active_watch(&mut self) -> Option<&mut Watch> {
        self.watch.as_deref_mut().filter(|watch| watch.active)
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
        let mut requests = Requests::default();
        if let Some(mut observer) = watch.observer.take() {
            let view = View { machine: self, watch: &watch, requests: RefCell::default() };
            let goes_on = observer.observe(event, &view).is_continue();
            requests = view.requests.into_inner();
            (watch.active, watch.observer) = (goes_on, Some(observer));
        }
        // Taking a level puts every later binding on the trail, for the next event to show.
        if !self.database.skips_exits() {
            watch.trail_seen = self.heap.checkpoint().trail;
        }
        watch.output.clear();
        if !watch.active {
            watch.names.take();
            self.set_observed(false);
        }
        self.watch = Some(watch);
        if requests.stops || !requests.lines.is_empty() {
            self.grant(requests);
        }
    }

    fn grant(&mut self, Requests { lines, stops }: Requests) {
        let output = self.streams.get_mut(Streams::OUTPUT);
        let text = if output.column > 0 && !lines.is_empty() { format!("\n{lines}") } else { lines };
        if (!text.is_empty() && output.write(self.host.as_mut(), text.as_bytes()).is_err()) || stops {
            self.meter.interrupt();
        }
        self.charge(text.len());
    }

    pub(crate) fn note_output(&mut self, bytes: &[u8]) {
        if let Some(watch) = self.active_watch() {
            watch.output.extend_from_slice(bytes);
        }
    }

    /// The names that copies of some terms should give their variables, if anyone is watching.
    pub(super) fn names_for_copies(&mut self, terms: &[Cell]) -> Option<CopyNames> {
        self.active_watch()?;
        let list = self.heap.list(terms);
        Some(self.watch.as_ref()?.names.borrow().for_copies(&self.heap.variables(list)))
    }

    /// The same for terms that are kept, which an observer may see long after a directive has made them.
    pub(super) fn names_for_kept(&mut self, terms: &[Cell]) -> Option<CopyNames> {
        let Some(loading) = self.loader.stack.last() else { return self.names_for_copies(terms) };
        let (list, mut names) = (self.heap.list(terms), Names::default());
        loading.variables.iter().for_each(|&(addr, name)| names.give(addr, name));
        Some(names.for_copies(&self.heap.variables(list)))
    }

    pub(super) fn name_copies(&mut self, copies: &[Cell], names: Option<&CopyNames>) {
        if let Some(names) = names.filter(|_| self.is_observed()) {
            let list = self.heap.list(copies);
            let variables = self.heap.variables(list);
            self.active_watch()
                .into_iter()
                .for_each(|watch| watch.names.get_mut().name_copies(&variables, names));
        }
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
        watch.names.get_mut().forget_from(self.heap.top());
    }

    /// Reports a goal that no probe surrounds, because it is called as a term.
    #[inline(always)]
    pub(super) fn report_call(&mut self, goal: Cell) {
        if self.is_observed() {
            self.deliver(Event::Call { goal: Term::new(goal), location: None });
            if !self.database.skips_exits() {
                self.then(&EXIT, [goal]);
            }
        }
    }

    #[inline(never)]
    pub(super) fn probe(&mut self, probe: &Probe) {
        let Some(watch) = self.watch.as_mut().filter(|watch| watch.active) else { return };
        for &(reg, name) in &probe.names {
            let value = self.heap.resolve(self.registers[reg]);
            if value.is_var() {
                watch.names.get_mut().give(value.addr(), name);
            }
        }
        let term = |reg: Reg| Term::new(self.registers[reg]);
        let event = match probe.point {
            Point::Query => Event::Start,
            Point::Clause { number } => Event::Clause { number },
            Point::Call { goal, ref location } => {
                Event::Call { goal: term(goal), location: location.as_ref() }
            }
            Point::Exit { goal } => Event::Exit { goal: term(goal) },
        };
        self.deliver(event);
    }
}

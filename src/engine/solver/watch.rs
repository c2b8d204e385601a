//! Telling the observer what happens.

use std::any::Any;
use std::cell::RefCell;

use crate::engine::clause::Mode;
use crate::engine::code::{Layout, Point, Probe};
use crate::engine::machine::{Machine, Sequel};
use crate::engine::module::{Callee, Module};
use crate::engine::notes::{Names, Notes};
use crate::engine::observer::{Event, Observer, Requests, View};
use crate::engine::policy::Term;
use crate::engine::registers::Reg;
use crate::engine::scribe::Scribe;
use crate::engine::stream::Streams;
use crate::term::Cell;

static EXIT: Sequel<1> = Sequel::capturable(Layout::SHOWN, |machine| {
    let [goal] = machine.saved();
    machine.notify(|_| Event::Exit { goal: Term::new(goal) });
    true.into()
});

impl Machine {
    /// Reports to the observer from now on.
    pub(crate) fn observe(&mut self, observer: Box<dyn Observer>) {
        let sees_exits = observer.sees_exits();
        self.update(|database| database.set_skips_exits(!sees_exits));
        self.notes = Some(Box::new(Notes {
            sees_library: observer.sees_library(),
            names: RefCell::new(Names::new(sees_exits)),
            trail_seen: self.heap.trail().len(),
            output: Vec::new(),
        }));
        self.observer = Some(observer);
        self.set_observed(true);
    }

    /// What the program has written since the last event.
    pub(crate) fn unobserved_output(&self) -> String {
        self.notes
            .as_ref()
            .map(|notes| String::from_utf8_lossy(&notes.output).into_owned())
            .unwrap_or_default()
    }

    pub(crate) fn has_observer(&self) -> bool {
        self.observer.is_some()
    }

    /// The observer, if it has this type.
    pub(crate) fn observer<O: Observer>(&mut self) -> Option<&mut O> {
        let observer: &mut dyn Any = self.observer.as_deref_mut()?;
        observer.downcast_mut()
    }

    /// Stops reporting, and returns the observer if it has this type.
    pub(crate) fn take_observer<O: Observer>(&mut self) -> Option<O> {
        self.set_observed(false);
        self.notes = None;
        let observer: Box<dyn Any> = self.observer.take()?;
        observer.downcast().ok().map(|observer| *observer)
    }

    #[inline(always)]
    pub(super) fn is_observed(&self) -> bool {
        self.control.choices.observed()
    }

    /// What the code of a module is compiled for.
    pub(super) fn mode(&self, module: Module) -> Mode {
        let is_seen = |notes: &Notes| notes.sees_library || self.database.modules().is_own(module);
        if self.notes.as_deref().is_some_and(is_seen) { Mode::Observed } else { Mode::Fast }
    }

    fn is_seen(&self, goal: Cell, module: Module) -> bool {
        let home =
            self.heap.functor(goal).and_then(|functor| self.database.visible(Callee::new(functor, module)));
        let hook =
            home.filter(|&(home, _)| home.module == module).map(|(home, _)| self.database.author(home));
        self.mode(hook.unwrap_or(module)) == Mode::Observed
    }

    /// A goal as it is shown: with its module, if the program has its name in several.
    fn as_shown(&mut self, goal: Cell, module: Module) -> Cell {
        let database = &self.database;
        let functor = self.heap.functor(goal).filter(|_| !database.modules().is_empty());
        let Some((home, _)) = functor.and_then(|functor| database.visible(Callee::new(functor, module)))
        else {
            return goal;
        };
        let in_user = database.procedure(Callee { module: Module::USER, ..home });
        let has_namesake = in_user.is_some() || database.definitions(home.functor).nth(1).is_some();
        if has_namesake { home.module.export(&mut self.heap, goal) } else { goal }
    }

    pub(super) fn set_observed(&mut self, observed: bool) {
        self.control.choices.set_observed(observed);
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
        let Machine { heap, control, syntax, written_variables, policies, loader, meter, .. } = self;
        let Some((notes, observer)) = self.notes.as_mut().zip(self.observer.as_mut()) else { return };
        let scribe = Scribe { heap, syntax, written_variables };
        let view = View {
            scribe,
            control,
            policies,
            loader,
            steps: meter.steps(),
            notes,
            requests: RefCell::default(),
        };
        let goes_on = observer.observe(event, &view).is_continue();
        let requests = view.requests.into_inner();
        // Taking a level puts every later binding on the trail, for the next event to show.
        if !self.database.skips_exits() {
            notes.trail_seen = heap.checkpoint().trail;
        }
        notes.output.clear();
        if !goes_on {
            self.notes = None;
            self.set_observed(false);
        }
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
        if let Some(notes) = &mut self.notes {
            notes.output.extend_from_slice(bytes);
        }
    }

    /// Forgets the names of variables that no longer exist.
    #[inline(always)]
    pub(super) fn after_undo(&mut self) {
        if let Some(notes) = &mut self.notes {
            notes.after_undo(&self.heap);
        }
    }

    /// Reports a goal that no probe surrounds, because it is called as a term.
    #[inline(always)]
    pub(super) fn report_call(&mut self, goal: Cell, module: Module) {
        if self.is_observed() && self.is_seen(goal, module) {
            let goal = self.as_shown(goal, module);
            self.deliver(Event::Call { goal: Term::new(goal), location: None });
            if !self.database.skips_exits() {
                self.then(&EXIT, [goal]);
            }
        }
    }

    #[inline(never)]
    pub(super) fn probe(&mut self, probe: &Probe) {
        let Some(notes) = &mut self.notes else { return };
        for &(reg, name) in &probe.names {
            let value = self.heap.resolve(self.control.registers[reg]);
            if value.is_var() {
                notes.names.get_mut().give(value.addr(), name);
            }
        }
        if let Point::Call { goal, module, .. } = probe.point {
            self.control.registers[goal] = self.as_shown(self.control.registers[goal], module);
        }
        let term = |reg: Reg| Term::new(self.control.registers[reg]);
        let event = match probe.point {
            Point::Query => Event::Start,
            Point::Clause { number } => Event::Clause { number },
            Point::Call { goal, ref location, .. } => {
                Event::Call { goal: term(goal), location: location.as_ref() }
            }
            Point::Exit { goal } => Event::Exit { goal: term(goal) },
        };
        self.deliver(event);
    }
}

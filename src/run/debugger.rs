//! Stopping a run at any port, and looking at it.
//!
//! A run in an overlay is the same each time. So every stop is a new run from the start, and going
//! back is no different from going on.

use std::ops::ControlFlow;

use super::experiment::{Experiment, keep};
use super::outcome::Outcome;
use super::program::Rejected;
use crate::dialect::Dialect;
use crate::engine::{Event, Machine, Observer, View};
use crate::host::Overlay;
use crate::trace::{Boxes, Call, Port};

/// The most lines in each list of a snapshot.
const MAX_LINES: usize = 40;

/// Says whether to stop at a port, given how many came before it.
pub type Seek = Box<dyn FnMut(usize, &Port) -> bool + Send>;

/// A run as it stands at a port.
pub struct Snapshot {
    pub port: Port,
    /// How many answers have been found.
    pub answers: usize,
    pub bindings: Vec<String>,
    pub stack: Vec<String>,
    pub choices: Vec<String>,
    pub handlers: Vec<String>,
    pub marks: Vec<String>,
}

pub struct Pause {
    /// None if the run ended first.
    pub snapshot: Option<Snapshot>,
    /// How many ports it passed, and what the query wrote meanwhile.
    pub ports: usize,
    pub output: String,
    /// Of the run up to the stop, or a little beyond.
    pub outcome: Outcome,
}

struct Seeker {
    seek: Seek,
    boxes: Boxes,
    memory: usize,
    ports: usize,
    output: String,
    answers: usize,
    snapshot: Option<Snapshot>,
}

fn lines(all: impl Iterator<Item = String>) -> Vec<String> {
    let mut lines: Vec<String> = all.take(MAX_LINES + 1).collect();
    lines.get_mut(MAX_LINES).into_iter().for_each(|last| "...".clone_into(last));
    lines
}

fn describe(call: Option<&Call>) -> String {
    let Some(Call { number, goal, at, .. }) = call else { return "   0  the query".to_owned() };
    format!("{number:>4}  {goal}{}", at.as_ref().map(|at| format!("   at {at}")).unwrap_or_default())
}

impl Seeker {
    fn snapshot(&self, port: Port, view: &View) -> Snapshot {
        let maker = |stamp| describe(self.boxes.maker(stamp));
        let global = view.global_handlers().into_iter().map(|handler| format!("      {handler}, everywhere"));
        Snapshot {
            port,
            answers: self.answers,
            bindings: lines(view.all_bindings()),
            stack: lines(self.boxes.stack().map(Some).map(describe)),
            choices: lines(view.choices().map(maker)),
            handlers: lines(global.chain(view.frames().map(maker))),
            marks: lines(view.marks().map(maker)),
        }
    }
}

impl Observer for Seeker {
    fn observe(&mut self, event: Event<'_>, view: &View<'_>) -> ControlFlow<()> {
        self.output += &view.output();
        self.answers += usize::from(matches!(event, Event::Answer));
        for port in self.boxes.take(event, view) {
            if (self.seek)(self.ports, &port) || self.boxes.bytes() > self.memory {
                self.snapshot = Some(self.snapshot(port, view));
                view.stop();
                return ControlFlow::Break(());
            }
            self.ports += 1;
        }
        ControlFlow::Continue(())
    }
}

impl Experiment {
    /// Runs it up to the first port that `seek` stops at.
    pub(crate) fn pause(&self, dialect: &Dialect, world: &Overlay, seek: Seek) -> Result<Pause, Rejected> {
        let (boxes, memory, output) = (Boxes::default(), self.limits.memory, String::new());
        let seeker = Seeker { seek, boxes, memory, ports: 0, output, answers: 0, snapshot: None };
        let mut machine = Machine::new(dialect, world.for_run());
        let outcome = self.run_on(&mut machine, |machine| machine.observe(Box::new(seeker)), keep)?;
        Ok(match machine.take_observer() {
            Some(Seeker { snapshot, ports, output, .. }) => Pause { snapshot, ports, output, outcome },
            None => Pause { snapshot: None, ports: 0, output: String::new(), outcome },
        })
    }
}

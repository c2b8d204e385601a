//! A run, as moments that can be set beside those of another dialect.

use std::ops::ControlFlow;
use std::sync::Arc;

use crate::engine::{Channel, Event, Observer, View};
use crate::study::outcome::between_variables;
use crate::syntax::Location;
use crate::term::Functor;
use crate::trace::{Boxes, Handling, Port, PortKind};

/// Each takes about 200 bytes.
const MAX_MOMENTS: usize = 300_000;

pub struct Moment {
    pub deed: Deed,
    /// The goal that is running.
    pub goal: Arc<str>,
    pub functor: Option<Functor>,
    pub at: Option<Location>,
    /// Whether `at` is the goal's own place, and not that of one around it.
    pub is_exact: bool,
    /// How many goals and raises of the query have come so far; none while loading.
    pub ordinal: Option<usize>,
}

/// Texts that are compared have `_` for every variable.
pub enum Deed {
    Calls,
    Exits,
    Fails,
    Writes(String),
    Answers,
    Raises(Box<Raised>),
    Handles(Box<Handled>),
    LeavesUncaught,
    Aborts,
    /// The record is full.
    GoesOn,
}

pub struct Raised {
    pub ball: Arc<str>,
    pub anonymous: String,
    pub channel: Channel,
}

pub struct Handled {
    pub handling: Arc<Handling>,
    /// The handler's goal, to compare.
    pub anonymous: String,
    /// How many active frames lie inside the one that took the ball, if a frame did.
    pub passed: Option<usize>,
    /// The construct of that frame, and its place.
    pub construct: Option<(Functor, Option<Location>)>,
    /// How many choice points have been made since.
    pub choices: usize,
}

#[derive(Default)]
pub struct Recorder {
    pub moments: Vec<Moment>,
    boxes: Boxes,
    ordinal: Option<usize>,
    /// For each depth, whether the box there has a place of its own.
    exact: Vec<bool>,
}

impl Recorder {
    /// Adds a moment in the box of a port, or else in that of the last moment.
    fn push(&mut self, deed: Deed, port: Option<&Port>) {
        let (goal, functor, at, is_exact) = match (port, self.moments.last()) {
            (Some(port), _) => (
                Arc::clone(&port.goal),
                port.functor,
                port.at.clone(),
                self.exact.get(port.depth) == Some(&true),
            ),
            (None, Some(last)) => (Arc::clone(&last.goal), last.functor, last.at.clone(), last.is_exact),
            (None, None) => ("true".into(), None, None, false),
        };
        self.moments.push(Moment { deed, goal, functor, at, is_exact, ordinal: self.ordinal });
    }

    fn record(&mut self, event: Event, view: &View) {
        let output = view.output();
        if !output.is_empty() {
            self.push(Deed::Writes(between_variables(&output).collect::<Vec<_>>().join("_")), None);
        }
        let ports = self.boxes.take(event, view);
        if matches!(event, Event::Call { .. } | Event::Raise { .. }) {
            self.ordinal = self.ordinal.map(|count| count + 1);
        }
        match (event, ports.last()) {
            (Event::Start, _) => self.ordinal = Some(0),
            (Event::Call { location, .. }, Some(port)) => {
                self.exact.resize(port.depth, false);
                self.exact.push(location.is_some());
                self.push(Deed::Calls, Some(port));
            }
            (Event::Exit { .. }, Some(port)) => self.push(Deed::Exits, Some(port)),
            // The ports that follow the first depend on which boxes a cut has closed, and no more.
            (Event::Backtrack { .. }, _) => ports
                .first()
                .filter(|port| port.port == PortKind::Fail)
                .into_iter()
                .for_each(|port| self.push(Deed::Fails, Some(port))),
            (Event::Raise { ball, channel }, Some(port)) => {
                let (anonymous, ball) = (view.write_anonymously(ball), view.write(ball).into());
                self.push(Deed::Raises(Box::new(Raised { ball, anonymous, channel })), Some(port));
            }
            (Event::Transfer { anchor, goal, .. }, Some(Port { handling: Some(handling), .. })) => {
                let maker = anchor.and_then(|stamp| self.boxes.maker(stamp));
                let handled = Handled {
                    handling: Arc::clone(handling),
                    anonymous: goal.map(|goal| view.write_anonymously(goal)).unwrap_or_default(),
                    passed: view.frames().position(|frame| Some(frame) == anchor),
                    construct: maker.and_then(|call| Some((call.functor?, call.at.clone()))),
                    choices: view
                        .choices()
                        .take_while(|&choice| anchor.is_some_and(|stamp| choice > stamp))
                        .count(),
                };
                self.push(Deed::Handles(Box::new(handled)), None);
            }
            (Event::Uncaught { .. }, _) => self.push(Deed::LeavesUncaught, None),
            (Event::Abort, _) => self.push(Deed::Aborts, None),
            (Event::Answer, _) if self.ordinal.is_some() => self.push(Deed::Answers, None),
            _ => {}
        }
    }
}

impl Observer for Recorder {
    fn observe(&mut self, event: Event<'_>, view: &View<'_>) -> ControlFlow<()> {
        self.record(event, view);
        if self.moments.len() < MAX_MOMENTS {
            return ControlFlow::Continue(());
        }
        self.push(Deed::GoesOn, None);
        view.stop();
        ControlFlow::Break(())
    }
}

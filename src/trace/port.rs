//! One line of a trace.

use std::fmt;
use std::sync::Arc;

use serde::Serialize;

use crate::engine::{Event, Route, View};
use crate::syntax::Location;
use crate::term::Functor;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum PortKind {
    Call,
    Exit,
    Redo,
    Fail,
    /// The box is left for a handler or a mark outside it.
    Exception,
    /// A shift leaves the box, and may come back to it.
    Suspend,
    /// A continuation enters the rest of a suspended box, under a new number.
    Continue,
    // These happen inside a box.
    Shift,
    Raise,
    Handle,
    Resume,
    Cut,
}

#[derive(Clone, Debug, Serialize)]
pub struct Port {
    pub port: PortKind,
    /// Boxes are numbered from 1, in the order of their calls. The query's own is 0.
    #[serde(rename = "box")]
    pub number: usize,
    pub depth: usize,
    pub goal: Arc<str>,
    #[serde(skip)]
    pub functor: Option<Functor>,
    /// Where the goal stands, or else the nearest goal around it that has a place.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub at: Option<Location>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub ball: Option<Arc<str>>,
    #[serde(flatten)]
    pub handling: Option<Arc<Handling>>,
}

/// What a transfer of control does.
#[derive(Debug, Serialize)]
pub struct Handling {
    pub route: Route,
    /// The pattern or the label that matched; none for a dialect's fallback.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub pattern: Option<String>,
    pub handler: String,
    /// Whether it belongs to a frame or a mark, and not to the whole program.
    #[serde(skip)]
    pub is_anchored: bool,
    #[serde(skip)]
    pub drops: bool,
    pub undoes: bool,
    /// The first few that were made since the frame or the mark.
    pub bindings: Vec<String>,
}

impl Handling {
    const MAX_BINDINGS: usize = 4;

    /// What a [`Transfer`](Event::Transfer) does; none for any other event.
    pub fn of(event: Event, view: &View) -> Option<Handling> {
        let Event::Transfer { route, anchor, drops, undoes, pattern, goal, .. } = event else { return None };
        let all = anchor.into_iter().flat_map(|stamp| view.bindings_since(stamp));
        let mut bindings: Vec<String> = all.take(Handling::MAX_BINDINGS + 1).collect();
        bindings.get_mut(Handling::MAX_BINDINGS).into_iter().for_each(|last| "...".clone_into(last));
        let pattern = pattern.map(|pattern| view.write(pattern));
        let handler = goal.map_or_else(|| "true".to_owned(), |goal| view.write(goal));
        Some(Handling { route, pattern, handler, is_anchored: anchor.is_some(), drops, undoes, bindings })
    }

    /// Such as `undone: X = 1`, if there are any bindings to speak of.
    pub fn fate_of_bindings(&self) -> Option<String> {
        let fate = if self.undoes { "undone" } else { "kept" };
        (!self.bindings.is_empty()).then(|| format!("{fate}: {}", self.bindings.join(", ")))
    }

    pub fn title(&self) -> String {
        match (&self.pattern, self.is_anchored) {
            (Some(pattern), true) => format!("handler for {pattern}"),
            (Some(pattern), false) => format!("global handler for {pattern}"),
            (None, _) => "fallback".to_owned(),
        }
    }
}

/// Deeper goals are not indented any further.
const MAX_INDENT: usize = 20;

impl fmt::Display for Port {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Port { port, number, depth, goal, .. } = self;
        let indent = 2 * depth.saturating_sub(1).min(MAX_INDENT);
        write!(f, "{number:>4} {depth:>3}  {:indent$}{port:?}: ", "")?;
        match (&self.ball, &self.handling) {
            (_, Some(handling)) if handling.route == Route::Jump => write!(f, "{goal}, by a jump")?,
            (Some(ball), Some(handling)) => {
                let place = if handling.route == Route::Unwind { "after unwinding" } else { "in place" };
                write!(f, "{ball}, by {} {place}", handling.handler)?;
            }
            (Some(ball), None) if matches!(port, PortKind::Raise | PortKind::Shift) => f.write_str(ball)?,
            _ => f.write_str(goal)?,
        }
        let bindings = self.handling.as_ref().and_then(|handling| handling.fate_of_bindings());
        bindings.map_or(Ok(()), |bindings| write!(f, " ({bindings})"))
    }
}

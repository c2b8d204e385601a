//! What watches a run.

use std::any::Any;
use std::ops::ControlFlow;

use super::event::Event;
use super::view::View;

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

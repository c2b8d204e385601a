//! What watches a run.

use std::any::Any;
use std::ops::ControlFlow;

use super::event::Event;
use super::view::View;
use crate::engine::clause::Mode;
use crate::engine::notes::Skip;
use crate::term::Functor;

/// Receives the events of a run.
pub trait Observer: Any + Send {
    /// Takes an event. After a `Break` there are no more, and the run goes on at full speed.
    fn observe(&mut self, event: Event<'_>, view: &View<'_>) -> ControlFlow<()>;

    /// Whether it is told about the goals inside the clauses of the library too.
    fn sees_library(&self) -> bool {
        false
    }

    /// How much it is told about each goal. With [`Mode::Fast`] there are no probes, and each call leaves a
    /// record instead, which [`View::ancestors`] reads.
    fn mode(&self) -> Mode {
        Mode::Boxes
    }

    /// Whether it is told of each [dispatch](Event::Dispatch), where a skip can begin.
    fn may_skip(&self) -> bool {
        false
    }

    /// What it wants to skip, until the next event that it is given.
    fn skip(&self) -> Option<Skip> {
        None
    }

    /// The predicates whose dispatch ends any skip.
    fn focus(&self) -> &[Functor] {
        &[]
    }
}

//! What turns events into a tree, and the observer that gives it all of them.

use std::ops::ControlFlow;

use super::graph::Tree;
use super::node::{Fold, Node, NodeKind};
use super::options::TreeOptions;
use crate::engine::{Event, Mode, Observer, View};

/// How many events there may be for each node. A library predicate can backtrack for ever without adding one.
const EVENTS_PER_NODE: usize = 64;

/// Why a tree ends before its search has.
#[derive(Clone, Copy)]
pub enum Cutoff {
    Limit,
    Answers,
    /// The run went further than there was time to draw.
    Drawing,
}

impl Cutoff {
    pub(super) fn node(self) -> Node {
        let label = match self {
            Cutoff::Limit => "a limit ends the run",
            Cutoff::Answers => "the limit on answers ends the run",
            Cutoff::Drawing => "a limit ends the picture, before the run",
        };
        Node::new(NodeKind::Truncated, label)
    }
}

pub trait Recorder: Send + 'static {
    fn options(&self) -> &TreeOptions;

    fn take(&mut self, event: Event, view: &View);

    /// Takes a part of the run that was passed over, after which only so many of its goals are still running.
    fn fold(&mut self, fold: &Fold, running: usize, view: &View);

    /// How many nodes it would have now.
    fn size(&self) -> usize;

    /// Whether the rest of the run is nothing to it.
    fn is_done(&self) -> bool {
        false
    }

    /// Whether a whole run that has had so many events is too much for it.
    fn is_overfull(&self, events: usize) -> bool {
        self.size() > self.options().max_nodes || events / EVENTS_PER_NODE > self.options().max_nodes
    }

    fn finish(self, cutoff: Option<Cutoff>) -> Tree;
}

/// Draws all of a run, or ends it once that proves too much.
pub struct UnfoldedObserver<R> {
    pub recorder: R,
    events: usize,
}

impl<R: Recorder> UnfoldedObserver<R> {
    pub fn new(recorder: R) -> UnfoldedObserver<R> {
        UnfoldedObserver { recorder, events: 0 }
    }

    pub fn has_given_up(&self) -> bool {
        self.recorder.is_overfull(self.events)
    }
}

impl<R: Recorder> Observer for UnfoldedObserver<R> {
    fn observe(&mut self, event: Event<'_>, view: &View<'_>) -> ControlFlow<()> {
        self.events += 1;
        self.recorder.take(event, view);
        if self.has_given_up() || self.recorder.is_done() {
            view.stop();
            return ControlFlow::Break(());
        }
        ControlFlow::Continue(())
    }

    fn sees_library(&self) -> bool {
        self.recorder.options().library
    }

    fn mode(&self) -> Mode {
        self.recorder.options().view.mode()
    }
}

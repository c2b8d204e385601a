//! The observer that grows a tree from the events of a run.

use std::ops::ControlFlow;

use petgraph::graph::NodeIndex;

use super::{Edge, EdgeKind, Node, NodeKind, Tree};
use crate::engine::{Event, Observer, Pruner, Route, Term, View};

/// The most lines on one edge.
const MAX_NOTES: usize = 6;

/// A place in the tree from which the run can go on.
#[derive(Clone)]
struct Position {
    node: NodeIndex,
    /// What has happened since that node, for the label of the next edge.
    notes: im::Vector<String>,
    /// How many goals are running.
    depth: usize,
    /// The depths of the raises whose handlers are running in their place.
    resumptions: im::Vector<usize>,
    next_edge: EdgeKind,
}

pub struct Recorder {
    tree: Tree,
    max_nodes: usize,
    here: Position,
    /// For each reading of the clock, the last position at that time. That is where a choice
    /// point, a frame or a mark was made.
    history: Vec<(u64, Position)>,
    /// Whether anything has happened since the last goal was called or retried.
    advanced: bool,
}

impl Recorder {
    /// The root shows the query.
    pub fn new(query: &str, max_nodes: usize) -> Recorder {
        let mut tree = Tree::default();
        let query: String =
            query.split_whitespace().collect::<Vec<_>>().join(" ").chars().take(240).collect();
        let node = tree.graph.add_node(Node {
            kind: NodeKind::Goal,
            label: format!("?- {query}"),
            at: None,
            frame: None,
        });
        let here = Position {
            node,
            notes: im::Vector::new(),
            depth: 0,
            resumptions: im::Vector::new(),
            next_edge: EdgeKind::Step,
        };
        Recorder { tree, max_nodes, history: vec![(0, here.clone())], here, advanced: false }
    }

    pub fn into_tree(self) -> Tree {
        self.tree
    }

    fn position_at(&self, stamp: u64) -> Position {
        self.history[self.history.partition_point(|&(clock, _)| clock <= stamp) - 1].1.clone()
    }

    fn add_below(&mut self, parent: &Position, kind: NodeKind, label: String) -> NodeIndex {
        let node = self.tree.graph.add_node(Node { kind, label, at: None, frame: None });
        let label = parent.notes.iter().map(String::as_str).collect::<Vec<_>>().join("\n");
        self.tree.graph.add_edge(parent.node, node, Edge { kind: parent.next_edge, label });
        node
    }

    /// Adds a node below the current one, and moves to it.
    fn descend(&mut self, kind: NodeKind, label: String) -> &mut Node {
        self.here.node = self.add_below(&self.here.clone(), kind, label);
        (self.here.notes, self.here.next_edge) = (im::Vector::new(), EdgeKind::Step);
        &mut self.tree.graph[self.here.node]
    }

    fn note(&mut self, note: impl FnOnce() -> String) {
        match self.here.notes.len() {
            ..MAX_NOTES => self.here.notes.push_back(note()),
            MAX_NOTES => self.here.notes.push_back("...".to_owned()),
            _ => {}
        }
    }

    fn note_bindings(&mut self, view: &View) {
        for (name, value) in view.bindings() {
            self.note(|| format!("{name} = {}", view.write(value)));
        }
    }

    fn backtrack(&mut self, choice: u64) {
        let retried = self.position_at(choice);
        let is_answer = self.tree.graph[self.here.node].kind == NodeKind::Success;
        // A head that does not match is no branch of the tree.
        let is_mismatch = retried.node == self.here.node && !self.advanced;
        if !is_answer && !is_mismatch {
            self.descend(NodeKind::Failure, "fails".to_owned());
        }
        (self.here, self.advanced) = (retried, false);
    }

    fn prune(&mut self, choice: u64, by: Pruner) {
        let label = match by {
            Pruner::Cut => "cut away",
            Pruner::Transfer(Route::Unwind) => "dropped by the unwind",
            Pruner::Transfer(Route::Resume) => "dropped before resuming",
            Pruner::Transfer(Route::Jump) => "dropped by the jump",
        };
        let origin =
            Position { notes: im::Vector::new(), next_edge: EdgeKind::Step, ..self.position_at(choice) };
        self.add_below(&origin, NodeKind::Pruned, label.to_owned());
    }

    fn transfer(&mut self, route: Route, anchor: Option<u64>, pattern: Option<Term>, view: &View) {
        let (raise, origin) = (self.here.node, anchor.map(|stamp| self.position_at(stamp)));
        let frame = origin.as_ref().map(|origin| origin.node);
        let label = pattern
            .map_or_else(|| "handler".to_owned(), |pattern| format!("handler for {}", view.write(pattern)));
        let kind = match (route, origin) {
            (Route::Unwind, Some(origin)) => {
                self.here = origin;
                self.descend(NodeKind::Handler, label).frame = frame;
                EdgeKind::Unwind
            }
            (Route::Jump, Some(origin)) => {
                self.here = origin;
                EdgeKind::Jump
            }
            _ => {
                self.here.next_edge = EdgeKind::Resume;
                self.here.resumptions.push_back(self.here.depth);
                return self.descend(NodeKind::Handler, label).frame = frame;
            }
        };
        self.tree.graph.add_edge(raise, self.here.node, Edge { kind, label: String::new() });
    }

    fn record(&mut self, event: Event, view: &View) {
        match event {
            Event::Backtrack { choice } => return self.backtrack(choice),
            Event::Clause { number } => {
                self.note(|| number.map_or("asserted clause".to_owned(), |number| format!("clause {number}")))
            }
            _ => {}
        }
        self.note_bindings(view);
        self.advanced = !matches!(event, Event::Call { .. });
        match event {
            Event::Call { goal, location } => {
                self.descend(NodeKind::Goal, view.write(goal)).at = location.map(ToString::to_string);
                self.here.depth += 1;
            }
            Event::Exit { .. } => {
                while self.here.resumptions.back().is_some_and(|&depth| depth >= self.here.depth) {
                    self.here.resumptions.pop_back();
                    self.here.next_edge = EdgeKind::Resume;
                }
                self.here.depth = self.here.depth.saturating_sub(1);
            }
            Event::Prune { choice, by } => self.prune(choice, by),
            Event::Raise { ball, .. } => {
                self.descend(NodeKind::Raise, format!("raise {}", view.write(ball)));
            }
            Event::Uncaught => self.tree.graph[self.here.node].label += "\nuncaught",
            Event::Transfer { route, anchor, pattern, .. } => self.transfer(route, anchor, pattern, view),
            Event::Answer => {
                self.descend(NodeKind::Success, "answer".to_owned());
            }
            Event::Backtrack { .. } | Event::Clause { .. } => {}
        }
    }
}

impl Observer for Recorder {
    fn observe(&mut self, event: Event<'_>, view: &View<'_>) -> ControlFlow<()> {
        let may_add_node = !matches!(event, Event::Exit { .. } | Event::Clause { .. } | Event::Uncaught);
        // A library predicate can backtrack for ever without adding a node.
        let is_full =
            self.tree.graph.node_count() >= self.max_nodes || self.history.len() / 64 > self.max_nodes;
        if is_full && may_add_node {
            self.descend(NodeKind::Truncated, "the rest of the run is not drawn".to_owned());
            return ControlFlow::Break(());
        }
        self.record(event, view);
        self.history.pop_if(|(clock, _)| *clock == view.clock());
        self.history.push((view.clock(), self.here.clone()));
        ControlFlow::Continue(())
    }
}

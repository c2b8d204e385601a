//! The recorder that grows the tree of a search, with goals or with whole resolvents.

use petgraph::graph::NodeIndex;
use rustc_hash::FxHashMap;

use super::graph::{EdgeKind, Tree, root};
use super::label::{CLEANUP, GAP, MAX_TEXT, UNCAUGHT, abridge, untried};
use super::node::{Fold, Node, NodeKind};
use super::options::{TreeOptions, TreeView};
use super::recorder::{Cutoff, Recorder};
use super::resolvent::Constructs;
use crate::engine::{Event, Pruner, Route, Term, View};
use crate::syntax::{Location, Source};
use crate::trace::{Handling, History, Instant};

/// The most lines on one edge.
const MAX_NOTES: usize = 6;

/// The goals that backtrack into their own goals after each solution.
const ITERATORS: [&str; 5] = ["findall", "bagof", "setof", "forall", "aggregate_all"];

/// A place in the tree from which the run can go on.
#[derive(Clone)]
struct SearchPosition {
    node: NodeIndex,
    /// What has happened since that node, for the label of the next edge.
    notes: im::Vector<String>,
    next_edge: EdgeKind,
    /// The goal that opened the innermost active frame.
    scope: Option<NodeIndex>,
    /// Whether the node's goal has only just been called.
    is_fresh: bool,
    /// The running goals, innermost last.
    running: im::Vector<RunningGoal>,
    /// The answer that this branch has reached. Only residual goals and cleanups are run after that.
    answer: Option<NodeIndex>,
}

#[derive(Clone, Copy)]
struct RunningGoal {
    node: NodeIndex,
    /// Whether a handler is running in its place.
    is_resumed: bool,
}

impl SearchPosition {
    fn innermost_goal(&self) -> Option<NodeIndex> {
        self.running.back().map(|goal| goal.node)
    }

    fn enter_goal(&mut self) {
        self.running.push_back(RunningGoal { node: self.node, is_resumed: false });
    }

    /// Whether the engine is working on an answer that it has found. Its own choices are no part of the
    /// search.
    fn is_reporting(&self) -> bool {
        self.answer.is_some() && self.running.is_empty()
    }
}

pub struct SearchRecorder {
    tree: Tree,
    here: SearchPosition,
    history: History<SearchPosition>,
    /// Whether anything has happened since the last goal was called or retried.
    advanced: bool,
    /// The last raise, or the last goal that jumped or aborted.
    mover: NodeIndex,
    /// The goal of each shift, by its stamp.
    shifts: FxHashMap<u64, NodeIndex>,
    constructs: Constructs,
    answers: usize,
    instant: Instant,
    /// The steps that the nodes so far account for, once the first event has come.
    steps: Option<u64>,
    latest_fold: Option<NodeIndex>,
    /// The clock at the last event.
    clock: u64,
    /// Whether the next event ends a skip, whose output a fold has.
    has_folded_output: bool,
}

impl SearchRecorder {
    pub fn new(query: &str, options: &TreeOptions) -> SearchRecorder {
        let (notes, running, shifts) = Default::default();
        let here = SearchPosition {
            node: root(),
            notes,
            next_edge: EdgeKind::Step,
            scope: None,
            is_fresh: false,
            running,
            answer: None,
        };
        let (tree, history) = (Tree::new(query, options), History::new(here.clone()));
        SearchRecorder {
            tree,
            here,
            history,
            advanced: false,
            mover: root(),
            shifts,
            constructs: Constructs::default(),
            answers: 0,
            instant: Instant::default(),
            steps: None,
            latest_fold: None,
            clock: 0,
            has_folded_output: false,
        }
    }

    fn place(&self, position: &SearchPosition) -> Option<Location> {
        self.tree.graph[position.innermost_goal().unwrap_or(position.node)].at.clone()
    }

    fn scope(&self, view: &View) -> Option<NodeIndex> {
        view.frames().next().map(|frame| self.history.at(frame).node)
    }

    /// The node that opened the innermost of the active frames that are older than a stamp.
    fn scope_before(&self, stamp: u64, view: &View) -> Option<NodeIndex> {
        view.frames().find(|&frame| frame < stamp).map(|frame| self.history.at(frame).node)
    }

    fn is_fold(&self, node: NodeIndex) -> bool {
        self.tree.graph[node].fold.is_some()
    }

    /// Adds a node below the current one, and moves to it.
    fn descend(&mut self, node: Node) {
        self.here.scope = node.scope;
        let caller = self.here.innermost_goal();
        let node = Node { at: node.at.or_else(|| self.place(&self.here)), caller, ..node };
        let label = Vec::from_iter(std::mem::take(&mut self.here.notes)).join("\n");
        let kind = std::mem::replace(&mut self.here.next_edge, EdgeKind::Step);
        self.here.node = self.tree.add_child(self.here.node, kind, label, node);
    }

    /// Adds a node for the alternative that a choice point held.
    fn add_pruned(&mut self, choice: u64, clauses: Option<&[u32]>, fate: &str, by: NodeIndex) {
        let origin = self.history.at(choice);
        let predicate = self.tree.graph[origin.node].functor.filter(|_| origin.is_fresh);
        let untried = predicate.zip(clauses).map(|(predicate, clauses)| untried(predicate, clauses));
        let label = format!("{}:\n{fate}", untried.as_deref().unwrap_or("other branch"));
        let node = Node {
            at: self.place(origin),
            scope: origin.scope,
            by: Some(by),
            ..Node::new(NodeKind::Pruned, label)
        };
        self.tree.add_child(origin.node, EdgeKind::Step, String::new(), node);
    }

    fn note(&mut self, notes: impl IntoIterator<Item = String>) {
        let room = (MAX_NOTES + 1).saturating_sub(self.here.notes.len());
        for note in notes.into_iter().take(room) {
            self.here.notes.push_back(if self.here.notes.len() < MAX_NOTES { note } else { GAP.to_owned() });
        }
    }

    /// Whether the innermost running goal has one of these names.
    fn is_in(&self, position: &SearchPosition, names: &[&str]) -> bool {
        let functor = position.innermost_goal().and_then(|goal| self.tree.graph[goal].functor);
        functor.is_some_and(|functor| names.contains(&functor.name().text()))
    }

    fn call(&mut self, goal: Term, location: Option<&Location>, view: &View) {
        let node = match self.tree.options.view {
            TreeView::Sld => {
                self.tree.resolvent(goal, view, &mut self.constructs, |frame| self.history.at(frame).node)
            }
            _ => Node::new(NodeKind::Goal, view.write(goal)),
        };
        let (at, scope, functor) = (location.cloned(), self.scope(view), view.functor(goal));
        self.descend(Node { at, scope, functor, instant: Some(self.instant), ..node });
        self.here.enter_goal();
    }

    fn backtrack(&mut self, choice: u64, view: &View) {
        let retried = self.history.at(choice).clone();
        let is_answer = self.tree.graph[self.here.node].answer.is_some() || self.here.is_reporting();
        // A head that does not match is no branch of the tree.
        let is_mismatch = retried.node == self.here.node && !self.advanced && view.choices().next().is_some();
        if !is_answer && !is_mismatch {
            let label = match self.here.is_fresh {
                // The goal that is going back may have been called unseen.
                false if self.latest_fold > self.here.innermost_goal() => "backtracks",
                false if self.is_in(&self.here, &ITERATORS) => "next solution",
                _ => "fails",
            };
            self.descend(Node { scope: self.scope(view), ..Node::new(NodeKind::Failure, label) });
        }
        self.history.backtrack(choice);
        (self.here, self.advanced) = (retried, false);
    }

    fn prune(&mut self, choice: u64, by: Pruner, clauses: Option<&[u32]>, view: &View) {
        self.note(view.bindings());
        // A library predicate has cut its own clauses.
        if by == Pruner::Cut && self.here.is_fresh && self.history.at(choice).node == self.here.node {
            return;
        }
        // The negations inside `forall/2` are not the program's, and nor is the way round a cleanup that
        // fails.
        let origin = self.history.at(choice);
        if by == Pruner::Cut
            && (self.is_in(origin, &["forall"]) || origin.notes.back().is_some_and(|note| note == CLEANUP))
        {
            return;
        }
        if origin.is_reporting() {
            return;
        }
        let answer = self.here.answer.filter(|_| origin.answer.is_none());
        let running = self.here.innermost_goal().unwrap_or(self.here.node);
        let (fate, by) = match (by, answer) {
            (Pruner::Cut, Some(answer)) => ("not asked for".to_owned(), answer),
            (Pruner::Cut, _) if self.is_in(&self.here, &["!"]) => {
                let line = self.tree.graph[running].at.as_ref().map(|at| match at.file() {
                    Source::GOAL => " in the goal".to_owned(),
                    _ => format!(" on line {}", at.line()),
                });
                (format!("cut by !{}", line.unwrap_or_default()), running)
            }
            (Pruner::Cut, _) => ("cut by a commit".to_owned(), self.here.node),
            (Pruner::Transfer(Route::Unwind), _) => ("dropped by the unwind".to_owned(), self.mover),
            (Pruner::Transfer(Route::Resume), _) => ("dropped before resuming".to_owned(), self.mover),
            (Pruner::Transfer(Route::Jump), _) => ("dropped by the jump".to_owned(), self.mover),
        };
        self.add_pruned(choice, clauses, &fate, by);
    }

    fn transfer(&mut self, handling: &Handling, anchor: Option<u64>, hides: bool, view: &View) {
        let origin = anchor.map(|stamp| self.history.at(stamp).clone());
        let frame = origin.as_ref().map(|origin| origin.node);
        let label: Vec<String> = [handling.title()].into_iter().chain(handling.fate_of_bindings()).collect();
        let at = frame.and_then(|frame| self.tree.graph[frame].at.clone());
        let handler = Node { frame, at, ..Node::new(NodeKind::Handler, label.join("\n")) };
        self.mover = self.here.node;
        match (handling.route, origin) {
            (Route::Unwind, Some(origin)) => {
                // What was noted there is on the edge to the goal.
                self.here = SearchPosition { notes: im::Vector::new(), ..origin };
                let scope = match anchor.filter(|_| self.is_fold(self.here.node)) {
                    Some(anchor) => self.scope_before(anchor, view),
                    None => self.tree.graph[self.here.node].scope,
                };
                self.descend(Node { scope, ..handler });
                self.tree.add_crossing(self.mover, self.here.node, EdgeKind::Unwind);
            }
            (Route::Jump, Some(origin)) => {
                self.here = origin;
                self.tree.add_crossing(self.mover, self.here.node, EdgeKind::Jump);
                self.note(["after the jump".to_owned()].into_iter().chain(handling.fate_of_bindings()));
            }
            _ => {
                self.here.next_edge = EdgeKind::Resume;
                self.here.running.back_mut().into_iter().for_each(|goal| goal.is_resumed = true);
                let scope = view
                    .frames()
                    .find(|&active| !hides || Some(active) != anchor)
                    .map(|stamp| self.history.at(stamp).node);
                self.descend(Node { scope, ..handler });
            }
        }
    }

    fn record(&mut self, event: Event, view: &View) {
        let written = &mut self.tree.graph[self.here.node].output;
        if !std::mem::take(&mut self.has_folded_output) && written.len() < MAX_TEXT {
            *written += &abridge(&view.output());
        }
        match event {
            Event::Dispatch { .. } => return self.tree.graph[self.here.node].is_own = true,
            Event::Backtrack { choice } => return self.backtrack(choice, view),
            Event::Prune { choice, by, clauses } => return self.prune(choice, by, clauses, view),
            Event::Reopen { frame } => return self.constructs.reopen(frame, view),
            Event::Clause { number } => {
                self.note([number.map_or("asserted clause".to_owned(), |number| format!("clause {number}"))])
            }
            _ => {}
        }
        self.note(view.bindings());
        self.here.is_fresh = matches!(event, Event::Call { .. });
        self.advanced = !self.here.is_fresh;
        match event {
            Event::Call { goal, location } => self.call(goal, location, view),
            Event::Exit { .. } => {
                if self.here.running.pop_back().is_some_and(|goal| goal.is_resumed) {
                    self.here.next_edge = EdgeKind::Resume;
                }
                self.here.scope = self.scope(view);
            }
            Event::Raise { ball, .. } => {
                let node = Node::new(NodeKind::Raise, format!("raise {}", view.write(ball)));
                self.descend(Node { scope: self.scope(view), instant: Some(self.instant), ..node })
            }
            Event::Uncaught { anchor } => {
                self.mover = self.here.node;
                self.tree.graph[self.mover].label += UNCAUGHT;
                self.here.running = self.history.at(anchor).running.clone();
            }
            Event::Abort => self.mover = self.here.node,
            Event::Transfer { anchor, hides, .. } => Handling::of(event, view)
                .into_iter()
                .for_each(|handling| self.transfer(&handling, anchor, hides, view)),
            Event::Shift { reset, moment, .. } => {
                let reset = self.history.at(reset);
                self.tree.add_crossing(self.here.node, reset.node, EdgeKind::Shift);
                (self.here.running, self.here.scope) = (reset.running.clone(), self.scope(view));
                self.shifts.insert(moment, self.here.node);
                self.note(["after the reset".to_owned()]);
            }
            Event::Continue { moment } => {
                if let Some(&shift) = self.shifts.get(&moment) {
                    self.tree.add_crossing(self.here.node, shift, EdgeKind::Continue);
                }
                self.note(["after the shift".to_owned()]);
            }
            Event::Reenter { .. } => self.here.enter_goal(),
            Event::Cleanup => self.note([CLEANUP.to_owned()]),
            Event::Answer => {
                self.descend(Node { answer: Some(self.answers), ..Node::new(NodeKind::Success, "true") });
                self.here.answer = Some(self.here.node);
                self.answers += 1;
            }
            _ => {}
        }
    }
}

impl Recorder for SearchRecorder {
    fn options(&self) -> &TreeOptions {
        &self.tree.options
    }

    fn take(&mut self, event: Event, view: &View) {
        let before = self.steps.replace(view.steps()).unwrap_or(view.steps());
        self.tree.graph[self.here.node].cost += view.steps().saturating_sub(before);
        self.instant.advance(event, view);
        self.record(event, view);
        self.clock = view.clock();
        self.history.note(self.clock, self.here.clone());
    }

    fn fold(&mut self, fold: &Fold, running: usize, view: &View) {
        self.here.running.truncate(running);
        self.answers += fold.answers;
        self.steps = self.steps.map(|steps| steps + fold.steps);
        if let Some(node) = fold.node() {
            let answer = self.answers.checked_sub(1).filter(|_| fold.answers > 0);
            self.descend(Node { scope: self.scope_before(self.clock, view), answer, ..node });
            (self.latest_fold, self.here.answer) = (Some(self.here.node), None);
            (self.here.is_fresh, self.advanced, self.has_folded_output) = (false, true, true);
        } else if fold.has_skip && !self.is_fold(self.here.node) && !self.here.notes.contains(&GAP.to_owned())
        {
            self.note([GAP.to_owned()]);
        }
        if fold.has_skip {
            // The choice points, frames and marks that were made unseen belong to the fold.
            for position in self.history.since(self.clock) {
                *position =
                    SearchPosition { running: std::mem::take(&mut position.running), ..self.here.clone() };
            }
        }
        self.history.note(view.clock(), self.here.clone());
    }

    fn size(&self) -> usize {
        self.tree.graph.node_count()
    }

    fn finish(mut self, cutoff: Option<Cutoff>) -> Tree {
        if let Some(cutoff) = cutoff {
            self.descend(Node { scope: self.here.scope, ..cutoff.node() });
        }
        self.tree
    }
}

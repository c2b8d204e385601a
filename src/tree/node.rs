//! A node of a tree, and the folded part of a run that it may stand for.

use indexmap::IndexMap;
use petgraph::graph::NodeIndex;
use serde::Serialize;

use super::label::{MAX_TEXT, abridge};
use crate::engine::View;
use crate::syntax::Location;
use crate::term::Functor;
use crate::trace::Instant;

#[derive(Clone, Debug, Serialize)]
pub struct Node {
    pub kind: NodeKind,
    pub label: String,
    /// Where the goal stands in the source, or else the nearest goal around it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub at: Option<Location>,
    /// For a handler, the goal that opened its frame.
    #[serde(skip_serializing_if = "Option::is_none", serialize_with = "as_id")]
    pub frame: Option<NodeIndex>,
    /// The goal that opened the innermost active frame.
    #[serde(skip_serializing_if = "Option::is_none", serialize_with = "as_id")]
    pub scope: Option<NodeIndex>,
    /// For what is pruned, the node that removed it.
    #[serde(skip_serializing_if = "Option::is_none", serialize_with = "as_id")]
    pub by: Option<NodeIndex>,
    /// What the program wrote here.
    #[serde(skip_serializing_if = "String::is_empty")]
    pub output: String,
    /// In a proof, whether an unwind or a jump gave the goal up.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub abandoned: bool,
    /// In a tree of several runs, the dialects that reached it.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub dialects: Vec<String>,
    /// The work that is folded here. JSON has its steps.
    #[serde(rename = "steps", skip_serializing_if = "Option::is_none", serialize_with = "as_steps")]
    pub fold: Option<Box<Fold>>,
    /// In the SLD view, the resolvent, and for each of its goals the node that opened the innermost frame
    /// around it.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub goals: Vec<String>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub scopes: Vec<Option<usize>>,
    /// The predicate of the goal that is called.
    #[serde(skip)]
    pub functor: Option<Functor>,
    /// Whether that is known to be one whose calls a fold counts.
    #[serde(skip)]
    pub is_own: bool,
    /// The innermost goal that was running.
    #[serde(skip)]
    pub caller: Option<NodeIndex>,
    /// The steps from here to the next node.
    #[serde(skip)]
    pub cost: u64,
    #[serde(skip)]
    pub instant: Option<Instant>,
    /// For an answer, or the last of those in a fold, its place among all those of the run, from 0.
    #[serde(skip)]
    pub answer: Option<usize>,
}

impl Node {
    pub fn new(kind: NodeKind, label: impl Into<String>) -> Node {
        let (label, output) = (label.into(), String::new());
        Node {
            kind,
            label,
            at: None,
            frame: None,
            scope: None,
            by: None,
            output,
            abandoned: false,
            dialects: Vec::new(),
            fold: None,
            goals: Vec::new(),
            scopes: Vec::new(),
            functor: None,
            is_own: false,
            caller: None,
            cost: 0,
            instant: None,
            answer: None,
        }
    }

    /// Gives new numbers to the nodes that it refers to.
    pub fn renumber(&mut self, home: impl Fn(NodeIndex) -> NodeIndex) {
        [&mut self.frame, &mut self.scope, &mut self.by, &mut self.caller]
            .into_iter()
            .flatten()
            .for_each(|node| *node = home(*node));
        self.scopes.iter_mut().flatten().for_each(|index| *index = home(NodeIndex::new(*index)).index());
    }
}

fn as_steps<S: serde::Serializer>(fold: &Option<Box<Fold>>, serializer: S) -> Result<S::Ok, S::Error> {
    fold.as_ref().map(|fold| fold.steps).serialize(serializer)
}

fn as_id<S: serde::Serializer>(node: &Option<NodeIndex>, serializer: S) -> Result<S::Ok, S::Error> {
    node.map(NodeIndex::index).serialize(serializer)
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum NodeKind {
    Goal,
    Success,
    Failure,
    Raise,
    Handler,
    Pruned,
    Truncated,
}

/// The most predicates that a label names.
const MAX_NAMED: usize = 3;

/// What a part of the run did that is not drawn.
#[derive(Clone, Debug, Default)]
pub struct Fold {
    pub steps: u64,
    pub raises: u64,
    pub constructs: u64,
    pub answers: usize,
    pub calls: IndexMap<Functor, u64>,
    pub output: String,
    /// Whether any of the run went unseen, if only goals that take no step.
    pub has_skip: bool,
    /// Whether it all happened inside the innermost running goal, with none of that drawn.
    pub is_inside: bool,
}

impl Fold {
    /// Adds the skip that an event has ended.
    pub fn add(&mut self, view: &View) {
        let Some(missed) = view.missed() else { return };
        self.has_skip = true;
        self.steps += missed.steps;
        self.raises += missed.raises;
        self.constructs += missed.constructs;
        view.missed_calls().for_each(|(functor, calls)| *self.calls.entry(functor).or_default() += calls);
        if self.output.len() < MAX_TEXT {
            self.output += &view.output();
        }
    }

    /// Adds what a node stood for.
    pub fn absorb(&mut self, node: &Node) {
        if let Some(other) = &node.fold {
            (self.steps, self.raises, self.answers) =
                (self.steps + other.steps, self.raises + other.raises, self.answers + other.answers);
            other.calls.iter().for_each(|(&functor, calls)| *self.calls.entry(functor).or_default() += calls);
        }
        self.steps += node.cost;
        self.raises += u64::from(node.kind == NodeKind::Raise);
        self.answers += usize::from(node.kind == NodeKind::Success);
        node.functor
            .filter(|_| node.is_own)
            .into_iter()
            .for_each(|functor| *self.calls.entry(functor).or_default() += 1);
        if self.output.len() < MAX_TEXT {
            self.output += &node.output;
        }
    }

    /// There is none if it has nothing to count, and no handler can belong to it.
    pub fn node(&self) -> Option<Node> {
        (self.constructs > 0 || !self.lines().is_empty()).then(|| self.to_node())
    }

    pub fn to_node(&self) -> Node {
        let lines = self.lines();
        let label = if lines.is_empty() { "goals that take no step".to_owned() } else { lines.join("\n") };
        let node = Node::new(NodeKind::Truncated, label);
        Node { fold: Some(Box::new(self.clone())), output: abridge(&self.output), ..node }
    }

    fn lines(&self) -> Vec<String> {
        let mut calls = Vec::from_iter(&self.calls);
        calls.sort_by_key(|&(_, calls)| std::cmp::Reverse(calls));
        let (named, others) =
            calls.split_at(if calls.len() > MAX_NAMED { MAX_NAMED - 1 } else { calls.len() });
        let line = |&(functor, &calls): &(&Functor, &u64)| format!("{functor:?}, {}", counted(calls, "call"));
        let mut lines = Vec::from_iter(named.iter().map(line));
        if !others.is_empty() {
            let calls = others.iter().map(|(_, calls)| **calls).sum();
            lines.push(format!("{}, {}", counted(others.len() as u64, "other"), counted(calls, "call")));
        }
        let steps = if lines.is_empty() && self.raises == 0 && self.answers == 0 { self.steps } else { 0 };
        let counts = [(steps, "step"), (self.raises, "raise"), (self.answers as u64, "more answer")];
        lines.extend(
            counts.into_iter().filter(|&(count, _)| count > 0).map(|(count, noun)| counted(count, noun)),
        );
        lines
    }
}

/// Such as `50,001 calls`.
fn counted(count: u64, noun: &str) -> String {
    let digits = count.to_string();
    let thousands = Vec::from_iter(digits.as_bytes().rchunks(3).rev().map(String::from_utf8_lossy));
    format!("{} {noun}{}", thousands.join(","), if count == 1 { "" } else { "s" })
}

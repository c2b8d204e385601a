//! Drawing a run that is too large to draw whole.
//!
//! It takes two runs, both at nearly full speed. In the first, a [`FoldPlanner`] makes a [`Plan`]: the steps at which
//! something happens that matters, and those of the calls that lead there. In the second, a [`Folder`] shows a recorder
//! those, and skips through the rest. If the tree is still large, it is then [condensed](super::Tree::condense).

mod census;
mod condense;
mod folder;
mod plan;
mod planner;

use indexmap::IndexMap;

pub use folder::Folder;
pub use plan::Plan;
pub use planner::FoldPlanner;

use super::{MAX_TEXT, Node, NodeKind, abridge};
use crate::engine::View;
use crate::term::Functor;

/// The most predicates that a label names.
const NAMED: usize = 3;

/// What a part of the run did that is not drawn.
#[derive(Clone, Debug, Default)]
pub struct Fold {
    pub steps: u64,
    raises: u64,
    constructs: u64,
    pub answers: usize,
    calls: IndexMap<Functor, u64>,
    output: String,
    /// Whether any of the run went unseen, if only goals that take no step.
    pub has_nap: bool,
    /// Whether it all happened inside the innermost running goal, with none of that drawn.
    pub is_inside: bool,
}

impl Fold {
    /// Adds the skip that an event has ended.
    fn add(&mut self, view: &View) {
        let Some(missed) = view.missed() else { return };
        self.has_nap = true;
        self.steps += missed.steps;
        self.raises += missed.raises;
        self.constructs += missed.constructs;
        view.missed_calls().for_each(|(functor, calls)| *self.calls.entry(functor).or_default() += calls);
        if self.output.len() < MAX_TEXT {
            self.output += &view.output();
        }
    }

    /// Adds what a node stood for.
    fn absorb(&mut self, node: &Node) {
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
    pub(super) fn node(&self) -> Option<Node> {
        (self.constructs > 0 || !self.lines().is_empty()).then(|| self.to_node())
    }

    fn to_node(&self) -> Node {
        let lines = self.lines();
        let label = if lines.is_empty() { "goals that take no step".to_owned() } else { lines.join("\n") };
        let node = Node::new(NodeKind::Truncated, label);
        Node { fold: Some(Box::new(self.clone())), output: abridge(&self.output), ..node }
    }

    fn lines(&self) -> Vec<String> {
        let mut calls = Vec::from_iter(&self.calls);
        calls.sort_by_key(|&(_, calls)| std::cmp::Reverse(calls));
        let (named, others) = calls.split_at(if calls.len() > NAMED { NAMED - 1 } else { calls.len() });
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

//! The goals that are still to be proved, for a node of the SLD view.

use petgraph::graph::NodeIndex;
use unicode_width::UnicodeWidthStr;

use super::graph::Tree;
use super::label::clip;
use super::node::{Node, NodeKind};
use super::style::WIDTH;
use crate::engine::{Term, View};

/// The most goals that a node lists, and that its label has.
const MAX_LISTED: usize = 100;
const MAX_IN_LABEL: usize = 8;
/// A label cuts short the goals after the first at this many characters.
const LATER_LENGTH: usize = 72;
/// What stands for goals that are not known or not shown.
const MORE: &str = "...";

impl Tree {
    /// The node for a goal that is being called. `opener` gives the node that opened a frame.
    pub(super) fn resolvent(&self, goal: Term, view: &View, opener: impl Fn(u64) -> NodeIndex) -> Node {
        let all = [(Some(goal), view.nesting())].into_iter().chain(view.resolvent(MAX_LISTED - 1));
        let (goals, nestings): (Vec<String>, Vec<Vec<NodeIndex>>) = all
            .map(|(goal, frames)| {
                let text = goal.map_or_else(|| MORE.to_owned(), |goal| view.write_argument(goal));
                (text, frames.into_iter().map(&opener).collect())
            })
            .unzip();
        let label = self.conjunction(&goals, &nestings);
        let scopes = nestings.iter().map(|frames| frames.last().map(|opener| opener.index())).collect();
        Node { goals, scopes, ..Node::new(NodeKind::Goal, label) }
    }

    /// Such as `catch{ p(X), q }, r`, in lines. The braces hold the goals that a handler guards.
    fn conjunction(&self, goals: &[String], nestings: &[Vec<NodeIndex>]) -> String {
        let shared = |left: &[NodeIndex], right: &[NodeIndex]| {
            left.iter().zip(right).take_while(|(a, b)| a == b).count()
        };
        let (mut label, mut column, count) = (String::new(), 0, goals.len().min(MAX_IN_LABEL + 1));
        for (index, (goal, own)) in goals.iter().zip(nestings).take(count).enumerate() {
            let before = index.checked_sub(1).map_or(0, |previous| shared(&nestings[previous], own));
            let after = if index + 1 < count { shared(own, &nestings[index + 1]) } else { 0 };
            let name = |&opener: &NodeIndex| {
                // A frame that was opened inside a fold has no goal of its own.
                let construct = self.graph[opener].functor.filter(|_| !self.graph[opener].is_own);
                format!("{}{{ ", construct.map_or("", |functor| functor.name().text()))
            };
            let text = match index {
                MAX_IN_LABEL if count < goals.len() => MORE.to_owned(),
                0 => goal.clone(),
                _ => clip(goal, LATER_LENGTH),
            };
            let item =
                String::from_iter(own[before..].iter().map(name)) + &text + &" }".repeat(own.len() - after);
            if index > 0 {
                let fits = column + 2 + item.width() <= WIDTH;
                label += if fits { ", " } else { ",\n" };
                column = if fits { column + 2 } else { 0 };
            }
            column += item.width();
            label += &item;
        }
        label
    }
}

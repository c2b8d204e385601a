//! The tree of a run: its events become a graph, and that becomes a picture.

mod dot;
mod html;
pub mod latex;
mod layout;
mod merge;
mod proof;
mod scene;
mod search;
mod style;
mod svg;
mod text;
mod tikz;

use petgraph::graph::{DiGraph, EdgeReference, NodeIndex};
use petgraph::visit::EdgeRef;
use serde::Serialize;
use serde::ser::SerializeMap;

pub use html::{escape, page};
pub use proof::ProofRecorder;
pub use search::SearchRecorder;

use crate::syntax::Location;

/// What a tree shows.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum TreeView {
    /// Every goal that was called, each below the one before it, and branching where the run backtracked.
    #[default]
    Search,
    /// The proof of one answer: each goal above the goals that proved it.
    Proof,
}

/// How to draw a run.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct TreeOptions {
    /// What to show.
    pub view: TreeView,
    /// Which answer a proof is of, from 1.
    pub answer: usize,
    /// Past this many nodes, a few `truncated` ones stand for the rest.
    pub max_nodes: usize,
    /// Whether the insides of library predicates are drawn.
    pub library: bool,
    /// Whether a picture has a legend.
    pub legend: bool,
}

impl Default for TreeOptions {
    fn default() -> TreeOptions {
        TreeOptions { view: TreeView::Search, answer: 1, max_nodes: 2000, library: false, legend: true }
    }
}

/// The graph of a run. It serializes as `nodes` and `edges`.
///
/// Nodes are numbered in the order in which they came about, so each comes after its parent.
#[derive(Clone, Debug)]
pub struct Tree {
    graph: DiGraph<Node, Edge>,
    options: TreeOptions,
    pub(crate) title: String,
    /// The nodes that stand out, where other runs part from this one.
    marked: Vec<NodeIndex>,
}

#[derive(Clone, Debug, Serialize)]
struct Node {
    kind: NodeKind,
    label: String,
    /// Where the goal stands in the source, or else the nearest goal around it.
    #[serde(skip_serializing_if = "Option::is_none")]
    at: Option<Location>,
    /// For a handler, the goal that opened its frame.
    #[serde(skip_serializing_if = "Option::is_none", serialize_with = "as_id")]
    frame: Option<NodeIndex>,
    /// The goal that opened the innermost active frame.
    #[serde(skip_serializing_if = "Option::is_none", serialize_with = "as_id")]
    scope: Option<NodeIndex>,
    /// For what is pruned, the node that removed it.
    #[serde(skip_serializing_if = "Option::is_none", serialize_with = "as_id")]
    by: Option<NodeIndex>,
    /// What the program wrote here.
    #[serde(skip_serializing_if = "String::is_empty")]
    output: String,
    /// In a proof, whether an unwind or a jump gave the goal up.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    abandoned: bool,
    /// In a tree of several runs, the dialects that reached it.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    dialects: Vec<String>,
}

impl Node {
    fn new(kind: NodeKind, label: impl Into<String>) -> Node {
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
        }
    }
}

fn as_id<S: serde::Serializer>(node: &Option<NodeIndex>, serializer: S) -> Result<S::Ok, S::Error> {
    node.map(NodeIndex::index).serialize(serializer)
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "lowercase")]
enum NodeKind {
    Goal,
    Success,
    Failure,
    Raise,
    Handler,
    Pruned,
    Truncated,
}

#[derive(Clone, Debug, PartialEq, Serialize)]
struct Edge {
    kind: EdgeKind,
    /// The clause that was chosen and the bindings that were made, a line each.
    #[serde(skip_serializing_if = "String::is_empty")]
    label: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "lowercase")]
enum EdgeKind {
    Step,
    Unwind,
    Resume,
    Jump,
    /// From a shift to the reset that takes it.
    Shift,
    /// From a goal that calls a continuation to the shift where that goes on.
    Continue,
}

impl EdgeKind {
    /// Whether it goes across the tree, and not from a parent to its child.
    fn crosses(self) -> bool {
        !matches!(self, EdgeKind::Step | EdgeKind::Resume)
    }
}

fn root() -> NodeIndex {
    NodeIndex::new(0)
}

/// The most characters of the query, an answer or a goal's output that a tree keeps.
const MAX_TEXT: usize = 240;

fn abridge(text: &str) -> String {
    let kept: String = text.chars().take(MAX_TEXT).collect();
    if kept.len() < text.len() { kept + "..." } else { kept }
}

impl Tree {
    /// A tree whose root shows the query.
    fn new(query: &str, options: &TreeOptions) -> Tree {
        let mut graph = DiGraph::new();
        let query = abridge(&query.lines().map(str::trim).collect::<Vec<_>>().join(" "));
        graph.add_node(Node::new(NodeKind::Goal, format!("?- {query}")));
        Tree { graph, options: options.clone(), title: String::new(), marked: Vec::new() }
    }

    fn add_child(&mut self, parent: NodeIndex, kind: EdgeKind, label: String, node: Node) -> NodeIndex {
        let child = self.graph.add_node(node);
        self.graph.add_edge(parent, child, Edge { kind, label });
        child
    }

    fn add_crossing(&mut self, from: NodeIndex, to: NodeIndex, kind: EdgeKind) {
        self.graph.add_edge(from, to, Edge { kind, label: String::new() });
    }

    /// The edges to a node's children, in order.
    fn branches(&self, parent: NodeIndex) -> Vec<EdgeReference<'_, Edge>> {
        let mut edges: Vec<_> =
            self.graph.edges(parent).filter(|edge| !edge.weight().kind.crosses()).collect();
        edges.reverse();
        edges
    }

    /// Puts the text of each answer on its node, and says on the first truncated one what else the run did.
    pub(crate) fn complete(&mut self, answers: &[String], steps_left_out: u64) {
        let first =
            if self.options.view == TreeView::Proof { self.options.answer.saturating_sub(1) } else { 0 };
        let mut answers = answers.iter().skip(first);
        for (node, answer) in
            self.graph.node_weights_mut().filter(|node| node.kind == NodeKind::Success).zip(&mut answers)
        {
            node.label = abridge(answer);
        }
        let truncated = self.graph.node_weights_mut().find(|node| node.kind == NodeKind::Truncated);
        if let Some(node) = truncated.filter(|_| self.options.view == TreeView::Search) {
            node.label = format!("not drawn:\n{steps_left_out} more steps,\n{} more answers", answers.len());
        }
    }

    /// Makes a goal or a raise of a search stand out. They count together, from 1, in the order of the run.
    pub(crate) fn mark(&mut self, ordinal: usize) {
        let counted = |&node: &NodeIndex| matches!(self.graph[node].kind, NodeKind::Goal | NodeKind::Raise);
        let found = self.graph.node_indices().filter(counted).nth(ordinal);
        self.marked.extend(found);
    }

    /// The tree in Graphviz's language.
    pub fn dot(&self) -> impl std::fmt::Display {
        dot::Dot(self)
    }

    /// The tree as a picture.
    pub fn svg(&self) -> impl std::fmt::Display {
        svg::Svg(self)
    }

    /// A document for pdflatex, whose picture can be lifted into a paper.
    pub fn tikz(&self) -> impl std::fmt::Display {
        tikz::Tikz(self)
    }

    /// A page that needs nothing else, on which to explore the tree and replay the run.
    pub fn html(&self) -> String {
        page(&self.title, "", self)
    }

    /// The tree for a terminal.
    pub fn text(&self) -> impl std::fmt::Display {
        text::Text(self)
    }
}

impl Serialize for Tree {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        #[derive(Serialize)]
        struct Numbered<'a> {
            id: usize,
            #[serde(flatten)]
            node: &'a Node,
        }
        #[derive(Serialize)]
        struct Joining<'a> {
            from: usize,
            to: usize,
            #[serde(flatten)]
            edge: &'a Edge,
        }
        let nodes = self.graph.node_weights().enumerate().map(|(id, node)| Numbered { id, node });
        let edges = self.graph.edge_references();
        let edges = edges.map(|edge| Joining {
            from: edge.source().index(),
            to: edge.target().index(),
            edge: edge.weight(),
        });
        let mut map = serializer.serialize_map(Some(2))?;
        map.serialize_entry("nodes", &nodes.collect::<Vec<_>>())?;
        map.serialize_entry("edges", &edges.collect::<Vec<_>>())?;
        map.end()
    }
}

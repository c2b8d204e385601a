//! The tree of a run: its events become a graph, and that becomes a picture.

mod dot;
mod drawing;
mod fold;
mod html;
pub mod latex;
mod layout;
mod merge;
mod proof;
mod recorder;
mod resolvent;
mod scene;
mod search;
mod style;
mod svg;
mod text;
mod tidy;
mod tikz;

use petgraph::graph::{DiGraph, EdgeReference, NodeIndex};
use petgraph::visit::EdgeRef;
use serde::Serialize;
use serde::ser::SerializeMap;

pub use drawing::{Drawing, JointDrawing};
pub use fold::{FoldPlanner, Folder};
pub use html::{escape, page};
pub use proof::ProofRecorder;
pub use recorder::{Cutoff, Recorder, Whole};
pub use search::SearchRecorder;

use self::fold::Fold;
use crate::engine::Mode;
use crate::syntax::Location;
use crate::term::Functor;
use crate::trace::Instant;

/// What a tree shows.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum TreeView {
    /// Every goal that was called, each below the one before it, and branching where the run backtracked.
    #[default]
    Search,
    /// The proof of one answer: each goal above the goals that proved it.
    Proof,
    /// The same as a search, with the whole resolvent in each node, as textbooks draw it.
    Sld,
}

impl TreeView {
    fn mode(self) -> Mode {
        if self == TreeView::Sld { Mode::Resolvents } else { Mode::Boxes }
    }
}

/// How to draw a run.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct TreeOptions {
    /// What to show.
    pub view: TreeView,
    /// Which answer a proof is of, from 1.
    pub answer: usize,
    /// A run that needs more nodes is folded: `truncated` ones stand for what does not matter.
    pub max_nodes: usize,
    /// The predicates whose calls stay in view when it is, each as `name/arity`.
    pub focus: Vec<String>,
    /// Whether the insides of library predicates are drawn.
    pub library: bool,
    /// Whether a picture has a legend.
    pub legend: bool,
    /// The calls and raises that stand out.
    pub(crate) marks: Vec<Instant>,
}

impl Default for TreeOptions {
    fn default() -> TreeOptions {
        let (view, focus, marks) = Default::default();
        TreeOptions { view, answer: 1, max_nodes: 2000, focus, library: false, legend: true, marks }
    }
}

impl TreeOptions {
    /// The same, with no more nodes than fit in so many bytes.
    pub(crate) fn within(&self, memory: usize) -> TreeOptions {
        // A node that is kept stands for several of a draft, and a resolvent has many goals.
        let bytes_per_node = if self.view == TreeView::Sld { 16 << 10 } else { 4 << 10 };
        TreeOptions { max_nodes: self.max_nodes.min((memory / bytes_per_node).max(1)), ..self.clone() }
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
    /// The work that is folded here. JSON has its steps.
    #[serde(rename = "steps", skip_serializing_if = "Option::is_none", serialize_with = "as_steps")]
    fold: Option<Box<Fold>>,
    /// In the SLD view, the resolvent, and for each of its goals the node that opened the innermost frame around it.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    goals: Vec<String>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    scopes: Vec<Option<usize>>,
    /// The predicate of the goal that is called.
    #[serde(skip)]
    functor: Option<Functor>,
    /// Whether that is known to be one whose calls a fold counts.
    #[serde(skip)]
    is_own: bool,
    /// The innermost goal that was running.
    #[serde(skip)]
    caller: Option<NodeIndex>,
    /// The steps from here to the next node.
    #[serde(skip)]
    cost: u64,
    #[serde(skip)]
    instant: Option<Instant>,
    /// For an answer, or the last of those in a fold, its place among all those of the run, from 0.
    #[serde(skip)]
    answer: Option<usize>,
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
    fn renumber(&mut self, home: impl Fn(NodeIndex) -> NodeIndex) {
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

/// What follows the label of a raise that nothing takes.
const UNCAUGHT: &str = "\nuncaught";
/// The note on the edge to the first goal of a cleanup.
const CLEANUP: &str = "cleanup";

/// The note on an edge that may pass over goals.
const GAP: &str = "...";

/// At most so many characters, and a sign of any more.
pub(crate) fn clip(text: &str, length: usize) -> String {
    text.char_indices().nth(length).map_or_else(|| text.to_owned(), |(end, _)| format!("{}...", &text[..end]))
}

fn abridge(text: &str) -> String {
    clip(text, MAX_TEXT)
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

    /// A node's parent, and the edge from there.
    fn edge_to(&self, node: NodeIndex) -> Option<(NodeIndex, &Edge)> {
        let mut edges = self.graph.edges_directed(node, petgraph::Incoming);
        edges.find(|edge| !edge.weight().kind.crosses()).map(|edge| (edge.source(), edge.weight()))
    }

    /// The edges to a node's children, in order.
    fn branches(&self, parent: NodeIndex) -> Vec<EdgeReference<'_, Edge>> {
        let mut edges: Vec<_> =
            self.graph.edges(parent).filter(|edge| !edge.weight().kind.crosses()).collect();
        edges.reverse();
        edges
    }

    /// How many scopes are around each node.
    fn scope_depths(&self) -> Vec<usize> {
        let mut depths = Vec::new();
        for node in self.graph.node_weights() {
            depths.push(node.scope.map_or(0, |opener| depths[opener.index()] + 1));
        }
        depths
    }

    /// Puts the text of each answer on its node, drops what is said twice, and finds the marks.
    pub(crate) fn complete(&mut self, answers: &[String]) {
        for node in self.graph.node_weights_mut().filter(|node| node.kind == NodeKind::Success) {
            node.answer
                .and_then(|index| answers.get(index))
                .into_iter()
                .for_each(|answer| node.label = abridge(answer));
        }
        self.tidy();
        self.marked = self.marks().collect();
    }

    /// For each point that is to stand out, the last goal or raise up to it.
    fn marks(&self) -> impl Iterator<Item = NodeIndex> {
        let is_by = |node: NodeIndex, mark| self.graph[node].instant.is_some_and(|instant| instant <= mark);
        self.options
            .marks
            .iter()
            .filter_map(move |&mark| self.graph.node_indices().rfind(|&node| is_by(node, mark)))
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

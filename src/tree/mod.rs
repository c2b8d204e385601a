//! The search tree of a run: its events become a graph, and that becomes DOT or JSON.

mod dot;
mod recorder;

use petgraph::graph::{DiGraph, NodeIndex};
use petgraph::visit::EdgeRef;
use serde::Serialize;
use serde::ser::SerializeMap;

pub use recorder::Recorder;

/// Every goal that a run called, in order along each branch, and where control went.
///
/// It serializes as `nodes` and `edges`.
#[derive(Clone, Debug, Default)]
pub struct Tree {
    graph: DiGraph<Node, Edge>,
}

#[derive(Clone, Debug, Serialize)]
struct Node {
    kind: NodeKind,
    label: String,
    /// Where the goal stands in the source.
    #[serde(skip_serializing_if = "Option::is_none")]
    at: Option<String>,
    /// For a handler, the goal that opened its frame.
    #[serde(skip_serializing_if = "Option::is_none", serialize_with = "as_id")]
    frame: Option<NodeIndex>,
}

fn as_id<S: serde::Serializer>(node: &Option<NodeIndex>, serializer: S) -> Result<S::Ok, S::Error> {
    node.map(NodeIndex::index).serialize(serializer)
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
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

#[derive(Clone, Debug, Serialize)]
struct Edge {
    kind: EdgeKind,
    /// The clause that was chosen and the bindings that were made, a line each.
    #[serde(skip_serializing_if = "String::is_empty")]
    label: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
enum EdgeKind {
    Step,
    Unwind,
    Resume,
    Jump,
}

impl Tree {
    /// The tree in Graphviz's language, under a title.
    pub fn dot<'a>(&'a self, title: &'a str) -> impl std::fmt::Display + 'a {
        dot::Dot { tree: self, title }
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

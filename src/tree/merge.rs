//! Several runs in one tree. They share nodes for as long as they go alike, and never join again.

use petgraph::graph::{DiGraph, NodeIndex};
use petgraph::visit::EdgeRef;
use rustc_hash::FxHashMap;

use super::graph::{Edge, EdgeKind, Tree, root};
use super::node::{Node, NodeKind};

impl Tree {
    /// Each tree comes with the name of its dialect. There is at least one.
    pub(crate) fn merge(runs: &[(String, Tree)]) -> Tree {
        let title = Vec::from_iter(runs.iter().map(|(_, tree)| tree.title.as_str())).join("; ");
        let mut merged =
            Tree { graph: DiGraph::new(), title, marked: Vec::new(), options: runs[0].1.options.clone() };
        // Runs may differ from the start, as in what their directives wrote. Each root then hangs under a
        // bare one.
        let (first, step) = (&runs[0].1, Edge { kind: EdgeKind::Step, label: String::new() });
        let top = runs.iter().any(|(_, tree)| !first.has_at(root(), &tree.graph[root()], None)).then(|| {
            let dialects = Vec::from_iter(runs.iter().map(|(name, _)| name.clone()));
            merged.graph.add_node(Node { dialects, ..Node::new(NodeKind::Goal, &first.graph[root()].label) })
        });
        // The nodes that have come next after each, in any run.
        let mut successors: FxHashMap<Option<NodeIndex>, Vec<NodeIndex>> = FxHashMap::default();
        for (name, tree) in runs {
            let mut homes: Vec<NodeIndex> = Vec::new();
            for id in tree.graph.node_indices() {
                let mut node = tree.graph[id].clone();
                node.renumber(|old| homes[old.index()]);
                let edge = tree
                    .edge_to(id)
                    .map(|(parent, edge)| (homes[parent.index()], edge))
                    .or(top.map(|top| (top, &step)));
                let known = successors.entry(homes.last().copied()).or_default();
                let twin = known.iter().copied().find(|&other| merged.has_at(other, &node, edge));
                let here = twin.unwrap_or_else(|| match edge {
                    Some((parent, edge)) => {
                        merged.add_child(parent, edge.kind, edge.label.clone(), node.clone())
                    }
                    None => merged.graph.add_node(node.clone()),
                });
                known.extend(twin.is_none().then_some(here));
                merged.graph[here].scope.take_if(|scope| Some(*scope) != node.scope);
                merged.graph[here].dialects.push(name.clone());
                homes.push(here);
            }
            for edge in tree.graph.edge_references().filter(|edge| edge.weight().kind.crosses()) {
                let ([from, to], kind) =
                    ([edge.source(), edge.target()].map(|end| homes[end.index()]), edge.weight().kind);
                if !merged.graph.edges_connecting(from, to).any(|known| known.weight().kind == kind) {
                    merged.add_crossing(from, to, kind);
                }
            }
            merged.marked.extend(tree.marked.iter().map(|marked| homes[marked.index()]));
        }
        merged.name_the_branches();
        merged
    }

    fn has_at(&self, id: NodeIndex, node: &Node, edge: Option<(NodeIndex, &Edge)>) -> bool {
        let Node { kind, label, output, abandoned, goals, .. } = &self.graph[id];
        (kind, label, output, abandoned, goals)
            == (&node.kind, &node.label, &node.output, &node.abandoned, &node.goals)
            && self.edge_to(id) == edge
    }

    /// Says on an edge who takes it, where those are not all who came to its start.
    fn name_the_branches(&mut self) {
        for edge in self.graph.edge_indices() {
            let Some((from, to)) =
                self.graph.edge_endpoints(edge).filter(|_| !self.graph[edge].kind.crosses())
            else {
                continue;
            };
            if self.graph[to].dialects != self.graph[from].dialects {
                let names = format!("only {}\n", self.graph[to].dialects.join(", "));
                let label = &mut self.graph[edge].label;
                *label = (names + label).trim_end().to_owned();
            }
        }
    }
}

//! Dropping what a tree says twice.

use petgraph::graph::{DiGraph, NodeIndex};
use petgraph::visit::EdgeRef;

use super::graph::{EdgeKind, Tree, root};
use super::node::{Node, NodeKind};
use super::options::TreeView;

/// Spaces do not count, and nor do the numbers of variables that have no name.
fn is_same_goal(left: &str, right: &str) -> bool {
    fn letters(text: &str) -> impl Iterator<Item = char> {
        let mut is_in_number = false;
        text.chars().filter(move |&c| {
            let is_kept = c != ' ' && !(is_in_number && c.is_ascii_digit());
            is_in_number = c == '_' || (is_in_number && c.is_ascii_digit());
            is_kept
        })
    }
    letters(left).eq(letters(right))
}

impl Tree {
    pub(super) fn tidy(&mut self) {
        self.drop_repeated_bindings();
        self.join_repeated_nodes();
    }

    /// The goal `X=a` needs no note that `X = a`, and nor does the answer `X = a`, except in an SLD tree,
    /// which has every substitution. No tree needs one for the parts of a ball that a pattern has no name
    /// for.
    fn drop_repeated_bindings(&mut self) {
        for edge in self.graph.edge_indices() {
            let Some((from, to)) = self.graph.edge_endpoints(edge) else { continue };
            let (from, to) = (&self.graph[from], &self.graph[to]);
            let answer =
                if to.kind == NodeKind::Success { format!(", {}, ", to.label) } else { String::new() };
            let is_repeated = |note: &str| {
                note.replacen(" = ", "=", 1) == from.label || answer.contains(&format!(", {note}, "))
            };
            let is_nameless = |note: &str| {
                note.strip_prefix('_').is_some_and(|rest| rest.starts_with(|c: char| c.is_ascii_digit()))
            };
            let is_dropped = |note: &str| {
                (self.options.view == TreeView::Search && is_repeated(note))
                    || (from.kind == NodeKind::Handler && is_nameless(note))
            };
            let notes = self.graph[edge].label.lines().filter(|note| !is_dropped(note));
            self.graph[edge].label = Vec::from_iter(notes).join("\n");
        }
    }

    /// One node for a goal and its only child, if one of them says it all.
    fn joined(&self, parent: NodeIndex, child: NodeIndex) -> Option<Node> {
        let (upper, lower) = (&self.graph[parent], &self.graph[child]);
        let (view, name) = (self.options.view, upper.functor.map(|functor| functor.name().text()));
        let label = match lower.kind {
            NodeKind::Goal if parent == root() && view == TreeView::Sld => format!("?- {}", lower.label),
            NodeKind::Goal if parent == root() && view == TreeView::Search => {
                let query = upper.label.trim_end_matches('.');
                Some(format!("?- {}", lower.label)).filter(|goal| is_same_goal(query, goal))?
            }
            NodeKind::Raise if view != TreeView::Sld => {
                let ball = lower.label.lines().next()?.strip_prefix("raise ")?;
                (upper.label == format!("{}({ball})", name?)).then(|| lower.label.clone())?
            }
            NodeKind::Failure if view == TreeView::Search && matches!(&*upper.label, "fail" | "false") => {
                lower.label.clone()
            }
            _ => return None,
        };
        let (instant, abandoned) =
            (upper.instant.or(lower.instant), upper.abandoned && lower.kind == NodeKind::Goal);
        Some(Node {
            label,
            caller: upper.caller,
            instant,
            abandoned,
            output: upper.output.clone() + &lower.output,
            ..lower.clone()
        })
    }

    fn join_repeated_nodes(&mut self) {
        let (mut graph, mut homes) = (DiGraph::new(), Vec::<NodeIndex>::new());
        // A goal may have been joined to the root already.
        for id in self.graph.node_indices() {
            let edge =
                self.edge_to(id).filter(|(_, edge)| edge.kind == EdgeKind::Step && edge.label.is_empty());
            let is_alone = |parent: NodeIndex| {
                let is_first = parent == root() || homes[parent.index()] != root();
                let mut branches = self.graph.edges(parent).filter(|edge| !edge.weight().kind.crosses());
                is_first && self.graph[parent].kind == NodeKind::Goal && branches.nth(1).is_none()
            };
            match edge
                .filter(|&(parent, _)| is_alone(parent))
                .and_then(|(parent, _)| Some((parent, self.joined(parent, id)?)))
            {
                Some((parent, node)) => {
                    graph[homes[parent.index()]] = node;
                    homes.push(homes[parent.index()]);
                }
                None => homes.push(graph.add_node(self.graph[id].clone())),
            }
        }
        graph.node_weights_mut().for_each(|node: &mut Node| node.renumber(|old| homes[old.index()]));
        for edge in self.graph.edge_references() {
            let [from, to] = [edge.source(), edge.target()].map(|end| homes[end.index()]);
            if from != to || edge.weight().kind.crosses() {
                graph.add_edge(from, to, edge.weight().clone());
            }
        }
        self.graph = graph;
    }
}

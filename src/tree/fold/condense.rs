//! Folding a tree further, once it is drawn, until a reader can take it in.
//!
//! The milestones of the run are kept, with less and less of the way to them. Each stretch of other nodes, in
//! the order of the run, becomes one fold.

use petgraph::graph::{DiGraph, NodeIndex};
use petgraph::visit::EdgeRef;
use rustc_hash::FxHashMap;

use crate::term::Functor;
use crate::tree::graph::{Edge, EdgeKind, Tree, root};
use crate::tree::label::{CLEANUP, UNCAUGHT, clip};
use crate::tree::node::{Fold, Node, NodeKind};

/// How many nodes a reader can take in.
const LEGIBLE_NODES: usize = 120;
/// A large `--max-nodes` asks for more detail: one node is aimed at for every so many that it allows.
const ALLOWED_PER_WANTED_NODE: usize = 16;
/// The most characters of a label.
const MAX_LABEL: usize = 100;
/// A resolvent has several goals, so it gets more.
const MAX_RESOLVENT_LABEL: usize = 2 * MAX_LABEL;
/// A longer note on an edge is left out, so that bindings do not crowd out the goals.
const MAX_EDGE_NOTE: usize = MAX_LABEL / 2;
/// A ball's outermost names, as in `error(type_error(`, are enough to tell its kind.
const NAMES_OF_BALL: usize = 2;
/// The root and the first goal are always kept, since either may stand for the query.
const QUERY_NODES: usize = 2;

#[derive(Clone, Copy)]
struct Detail {
    /// How many like milestones are kept.
    alike: usize,
    /// How many of the goals around a milestone are kept, of the innermost and of the outermost.
    inner: usize,
    outer: usize,
    /// Whether the goals around a milestone are kept if it is only there as the last or as a rare one of its
    /// kind.
    has_later_ways: bool,
    /// How many milestones are kept, beside the last and the last raise.
    milestones: usize,
    /// How many of the goals nearest the query are kept, wherever they lead.
    outline: usize,
}

/// From the most detail to the least. The first that makes the tree small enough is used.
const DETAILS: [Detail; 7] = {
    let all = Detail {
        alike: usize::MAX,
        inner: usize::MAX,
        outer: 0,
        has_later_ways: true,
        milestones: usize::MAX,
        outline: 40,
    };
    [
        all,
        Detail { alike: 3, inner: 4, outer: 3, ..all },
        Detail { alike: 2, inner: 2, outer: 3, outline: 20, ..all },
        Detail { alike: 1, inner: 3, outer: 3, outline: 20, ..all },
        Detail { alike: 1, inner: 2, outer: 2, outline: 0, ..all },
        Detail { alike: 1, inner: 2, outer: 2, outline: 0, has_later_ways: false, ..all },
        Detail { alike: 1, inner: 1, outer: 1, outline: 0, has_later_ways: false, ..all },
    ]
};

#[derive(Clone, Copy)]
struct MilestoneNode {
    node: NodeIndex,
    /// How many like milestones came before it.
    earlier: usize,
    /// Its place among the notable raises.
    rank: Option<usize>,
}

impl Tree {
    /// Keeps the calls of the predicates in focus too, and the raises at the `notable` steps, of which the
    /// best is first.
    pub(crate) fn condense(&mut self, focus: &[Functor], notable: &[u64]) {
        let most = self.options.max_nodes;
        let wanted = (most / ALLOWED_PER_WANTED_NODE).max(LEGIBLE_NODES).min(most);
        if self.graph.node_count() <= wanted {
            return;
        }
        // Only the limit itself is a reason to give up the first milestone of some kind.
        let least = DETAILS[DETAILS.len() - 1];
        let halved = |milestones: &usize| (*milestones > 0).then_some(milestones / 2);
        let fewer =
            std::iter::successors(Some(most / 2), halved).map(|milestones| Detail { milestones, ..least });
        let bare = Detail { inner: 0, outer: 0, milestones: 0, ..least };
        let mut attempts =
            DETAILS.into_iter().map(|detail| (detail, wanted)).chain(fewer.map(|detail| (detail, most)));
        let milestones = self.milestones(focus, notable);
        let attempt = |detail| self.keeping(&self.kept(detail, &milestones));
        let fitting = attempts
            .find_map(|(detail, room)| Some(attempt(detail)).filter(|graph| graph.node_count() <= room));
        self.graph = fitting.unwrap_or_else(|| attempt(bare));
    }

    /// What like milestones have in common, if a node is a milestone. Some are like no other.
    fn likeness(&self, id: NodeIndex, focus: &[Functor], marks: &[NodeIndex]) -> Option<String> {
        let node = &self.graph[id];
        let crossing = self.graph.edges(id).find(|edge| edge.weight().kind.crosses());
        let handler = self
            .graph
            .neighbors(id)
            .find(|&next| self.graph[next].kind == NodeKind::Handler && node.kind != NodeKind::Goal);
        let place = |id: NodeIndex| self.graph[id].at.as_ref().map(ToString::to_string);
        let is_cleanup =
            self.edge_to(id).is_some_and(|(_, edge)| edge.label.lines().any(|note| note == CLEANUP));
        let is_unique = node.kind == NodeKind::Success
            || node.functor.is_some_and(|functor| focus.contains(&functor))
            || marks.contains(&id)
            || id.index() + 1 == self.graph.node_count();
        if is_unique {
            Some(id.index().to_string())
        } else if node.kind == NodeKind::Raise {
            // The names with which its ball opens.
            let names = node
                .label
                .split_inclusive('(')
                .take(NAMES_OF_BALL)
                .filter(|part| part.ends_with('(') || !node.label.contains('('));
            Some(format!("{} {:?} {:?}", String::from_iter(names), place(id), handler.map(place)))
        } else {
            let is_turn = node.kind == NodeKind::Goal && (is_cleanup || crossing.is_some());
            is_turn.then(|| format!("{:?} {:?}", node.functor, place(id)))
        }
    }

    /// In the order in which they deserve a place.
    fn milestones(&self, focus: &[Functor], notable: &[u64]) -> Vec<MilestoneNode> {
        let ranks = FxHashMap::from_iter(notable.iter().enumerate().rev().map(|(rank, &step)| (step, rank)));
        let (marks, mut counts) = (Vec::from_iter(self.marks()), FxHashMap::<String, usize>::default());
        let mut milestones = Vec::from_iter(self.graph.node_indices().filter_map(|node| {
            let count = counts.entry(self.likeness(node, focus, &marks)?).or_default();
            *count += 1;
            let raised = self.graph[node].instant.filter(|_| self.graph[node].kind == NodeKind::Raise);
            let rank = raised.and_then(|instant| ranks.get(&instant.step).copied());
            Some(MilestoneNode { node, earlier: *count - 1, rank })
        }));
        milestones.sort_by_key(|milestone| milestone.rank.unwrap_or(usize::MAX));
        milestones
    }

    fn kept(&self, detail: Detail, milestones: &[MilestoneNode]) -> Vec<bool> {
        let graph = &self.graph;
        let last_raise = graph.node_indices().rfind(|&id| graph[id].kind == NodeKind::Raise);
        let ends = graph.node_indices().next_back().into_iter().chain(last_raise).map(|end| (end, true));
        let chosen = milestones
            .iter()
            .filter(|milestone| milestone.earlier < detail.alike || milestone.rank.is_some());
        let chosen = chosen
            .map(|milestone| (milestone.node, milestone.earlier < detail.alike || detail.has_later_ways));

        let mut depths = Vec::<usize>::new();
        graph.node_weights().for_each(|node| depths.push(node.caller.map_or(0, |up| depths[up.index()] + 1)));
        let (mut kept, mut is_passed) = (vec![false; graph.node_count()], vec![false; graph.node_count()]);
        for (milestone, has_way) in chosen.take(detail.milestones).chain(ends) {
            let way = || {
                std::iter::successors(graph[milestone].caller.filter(|_| has_way), |&goal| graph[goal].caller)
            };
            // Ways share their outer parts, and each of those is walked once.
            let unseen = way().take_while(|goal| !std::mem::replace(&mut is_passed[goal.index()], true));
            let outer =
                unseen.filter(|goal| depths[goal.index()] < detail.outer || detail.inner == usize::MAX);
            let inner = way().take(if detail.inner == usize::MAX { 0 } else { detail.inner });
            let is_target = |edge: &petgraph::graph::EdgeReference<Edge>| {
                edge.weight().kind.crosses()
                    || (graph[milestone].kind == NodeKind::Raise && edge.weight().kind == EdgeKind::Resume)
            };
            let targets = graph
                .edges(milestone)
                .filter(is_target)
                .flat_map(|edge| [Some(edge.target()), graph[edge.target()].frame.filter(|_| has_way)]);
            outer
                .chain(inner)
                .chain(targets.flatten().filter(|_| detail.inner > 0))
                .chain([milestone])
                .for_each(|id| kept[id.index()] = true);
        }
        self.outline(detail.outline, &depths).for_each(|id| kept[id.index()] = true);
        kept.iter_mut().take(QUERY_NODES).for_each(|is_kept| *is_kept = true);
        for id in graph.node_indices().filter(|&id| graph[id].kind == NodeKind::Failure) {
            kept[id.index()] |= self
                .edge_to(id)
                .is_some_and(|(goal, _)| goal.index() + 1 == id.index() && kept[goal.index()]);
        }
        // One goal is no more than its fold would be.
        let shown = Vec::from_iter(graph.node_indices().filter(|&id| graph[id].kind != NodeKind::Pruned));
        for three in shown.windows(3).filter(|three| graph[three[1]].kind == NodeKind::Goal) {
            kept[three[1].index()] |= kept[three[0].index()] && kept[three[2].index()];
        }
        kept
    }

    /// As many whole levels of goals below the query as have at most so many together.
    fn outline(&self, most: usize, depths: &[usize]) -> impl Iterator<Item = NodeIndex> {
        let goals = self.graph.node_indices().filter(|&id| self.graph[id].kind == NodeKind::Goal);
        let mut goals = Vec::from_iter(goals.map(|id| (depths[id.index()], id)));
        goals.sort_unstable();
        let beyond = goals.get(most).map_or(usize::MAX, |&(depth, _)| depth);
        goals.into_iter().take_while(move |&(depth, _)| depth < beyond).map(|(_, id)| id)
    }

    /// The graph with a fold for each stretch of nodes that are not kept.
    fn keeping(&self, kept: &[bool]) -> DiGraph<Node, Edge> {
        let mut small = Tree {
            graph: DiGraph::new(),
            options: self.options.clone(),
            title: String::new(),
            marked: Vec::new(),
        };
        // Where the children of each node go.
        let (mut homes, mut stretch) = (Vec::<NodeIndex>::new(), Vec::<NodeIndex>::new());
        let parent = |id: NodeIndex| self.edge_to(id).map_or(root(), |(parent, _)| parent);
        for id in self.graph.node_indices() {
            if !kept[id.index()] {
                homes.push(homes[parent(id).index()]);
                stretch.push(id);
                continue;
            }
            if let Some(&first) = stretch.first() {
                // The fold lies on the way to this node, if any of the stretch does.
                let way = Vec::from_iter(
                    std::iter::successors(Some(parent(id)), |&up| Some(parent(up)))
                        .take_while(|&up| up >= first),
                );
                let start =
                    stretch.iter().copied().find(|&hidden| self.graph[hidden].kind != NodeKind::Pruned);
                let mut fold = Fold::default();
                stretch.drain(..).for_each(|hidden| fold.absorb(&self.graph[hidden]));
                let top = way.last().copied().or(start).unwrap_or(first);
                // Without a fold, what hangs below the way would seem to belong to the node above it.
                let stand_in = || (!way.is_empty()).then(|| fold.to_node());
                if let Some(node) = fold.node().or_else(stand_in) {
                    let scope = self.graph[top].scope.map(|opener| homes[opener.index()]);
                    let node = Node { at: self.graph[top].at.clone(), scope, ..node };
                    let node = small.add_child(homes[top.index()], EdgeKind::Step, String::new(), node);
                    way.iter().for_each(|hidden| homes[hidden.index()] = node);
                }
            }
            let mut node = self.graph[id].clone();
            node.renumber(|old| homes[old.index()]);
            if node.kind != NodeKind::Success {
                node.label =
                    shorten(&node.label, if node.goals.is_empty() { MAX_LABEL } else { MAX_RESOLVENT_LABEL });
            }
            homes.push(match self.edge_to(id) {
                None => small.graph.add_node(node),
                Some((parent, edge)) => {
                    let label = brief(&edge.label, kept[parent.index()]);
                    small.add_child(homes[parent.index()], edge.kind, label, node)
                }
            });
        }
        for edge in self.graph.edge_references().filter(|edge| edge.weight().kind.crosses()) {
            let ends = [edge.source(), edge.target()].map(NodeIndex::index);
            if ends.iter().all(|&end| kept[end]) {
                small.add_crossing(homes[ends[0]], homes[ends[1]], edge.weight().kind);
            }
        }
        small.graph
    }
}

fn shorten(label: &str, most: usize) -> String {
    let (text, ending) = label.strip_suffix(UNCAUGHT).map_or((label, ""), |text| (text, UNCAUGHT));
    clip(text, most) + ending
}

/// The notes of an edge, without long bindings. Those that tell of its start go if that does.
fn brief(label: &str, has_start: bool) -> String {
    let is_kept = |note: &&str| *note == CLEANUP || (has_start && note.chars().count() <= MAX_EDGE_NOTE);
    Vec::from_iter(label.lines().filter(is_kept)).join("\n")
}

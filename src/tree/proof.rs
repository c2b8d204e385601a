//! The observer that waits for an answer, and draws the branch that led to it as a proof.

use std::collections::VecDeque;
use std::ops::ControlFlow;

use petgraph::graph::NodeIndex;
use petgraph::visit::EdgeRef;
use rustc_hash::FxHashMap;

use super::{EdgeKind, Node, NodeKind, Tree, TreeOptions, root};
use crate::engine::{Event, Observer, Route, View};
use crate::trace::{Boxes, Entry};

/// How many entries a branch may have, for each node that may be drawn, before it is given up.
const BRANCH_PER_NODE: usize = 100;
/// How many events are looked at in a run that is known never to reach the answer.
const EVENTS_WITHOUT_ANSWER: usize = 200_000;

pub struct ProofRecorder {
    query: String,
    options: TreeOptions,
    boxes: Boxes,
    answers_left: usize,
    events_left: usize,
    tree: Option<Tree>,
}

impl ProofRecorder {
    pub fn new(query: &str, options: &TreeOptions, has_answer: bool) -> ProofRecorder {
        ProofRecorder {
            query: query.to_owned(),
            options: options.clone(),
            boxes: Boxes::default(),
            answers_left: options.answer,
            events_left: if has_answer { usize::MAX } else { EVENTS_WITHOUT_ANSWER },
            tree: None,
        }
    }

    /// The proof, or else how far the run had come when it ended.
    pub fn finish(self) -> Tree {
        self.tree.clone().unwrap_or_else(|| self.draw(Node::new(NodeKind::Failure, "no proof")))
    }

    fn draw(&self, verdict: Node) -> Tree {
        let mut tree = Tree::new(&self.query, &self.options);
        // By position in the log: each box's node, and the node below which its next goals go.
        let mut nodes: FxHashMap<Option<usize>, [NodeIndex; 2]> = [(None, [root(); 2])].into_iter().collect();
        let (mut standing, mut mover, mut before) = (Vec::new(), root(), None);
        let mut shifts = FxHashMap::default();
        for (position, (entry, running)) in self.boxes.log().enumerate() {
            let [goal, below] = nodes[&std::mem::replace(&mut before, running)];
            let at = tree.graph[goal].at.clone();
            match entry {
                Entry::Entered(call) => {
                    let clause = call.clause.map(|number| format!("by clause {number}"));
                    let clause =
                        clause.or(call.is_continued.then(|| "the rest of".to_owned())).unwrap_or_default();
                    let node = Node { at: call.at.clone(), ..Node::new(NodeKind::Goal, &*call.goal) };
                    let node = tree.add_child(below, EdgeKind::Step, clause, node);
                    nodes.insert(running, [node; 2]);
                    standing.push((position, node));
                }
                Entry::Exited { goal: proved, .. } => tree.graph[goal].label = proved.to_string(),
                Entry::Raised(ball) => {
                    let node = Node { at, ..Node::new(NodeKind::Raise, format!("raise {ball}")) };
                    mover = tree.add_child(below, EdgeKind::Step, String::new(), node);
                }
                Entry::Shifted { reset, moment } => {
                    tree.add_crossing(goal, nodes[reset][0], EdgeKind::Shift);
                    shifts.insert(moment, goal);
                }
                Entry::Continued(moment) => shifts
                    .get(moment)
                    .into_iter()
                    .for_each(|&shift| tree.add_crossing(goal, shift, EdgeKind::Continue)),
                Entry::Left(length) => {
                    while let Some((_, node)) = standing.pop_if(|(entered, _)| *entered >= *length) {
                        tree.graph[node].abandoned = true;
                    }
                    // A jump leaves from the goal itself, and an unwind from the raise below it.
                    mover = mover.max(goal);
                }
                Entry::Handled { handling, .. } if handling.route == Route::Jump => {
                    tree.add_crossing(mover, goal, EdgeKind::Jump)
                }
                Entry::Handled { handling, frame } => {
                    let label: Vec<String> =
                        [handling.title()].into_iter().chain(handling.fate_of_bindings()).collect();
                    let node = Node {
                        at,
                        frame: frame.map(|_| nodes[frame][0]),
                        ..Node::new(NodeKind::Handler, label.join("\n"))
                    };
                    let unwinds = handling.route == Route::Unwind;
                    let (parent, kind) =
                        if unwinds { (goal, EdgeKind::Step) } else { (mover, EdgeKind::Resume) };
                    let handler = tree.add_child(parent, kind, String::new(), node);
                    if unwinds {
                        tree.add_crossing(mover, handler, EdgeKind::Unwind);
                    }
                    nodes.insert(running, [goal, handler]);
                }
            }
        }
        let mut tree = top_of(tree);
        tree.add_child(root(), EdgeKind::Step, String::new(), verdict);
        tree
    }
}

/// The nodes nearest the root, with a truncated one wherever children are left out.
fn top_of(whole: Tree) -> Tree {
    let max_nodes = whole.options.max_nodes;
    if whole.graph.node_count() < max_nodes {
        return whole;
    }
    let (mut kept, mut waiting) = (vec![root()], VecDeque::from([root()]));
    // Each node that waits may need a truncated one below it.
    while let Some(parent) = waiting.pop_front() {
        let room = max_nodes.saturating_sub(kept.len() + waiting.len() + 1) / 2;
        let children: Vec<NodeIndex> =
            whole.branches(parent).iter().take(room).map(EdgeRef::target).collect();
        kept.extend(&children);
        waiting.extend(children);
    }
    kept.sort_unstable();
    let renumber = |node: NodeIndex| kept.binary_search(&node).ok().map(NodeIndex::new);
    let graph = whole.graph.filter_map(
        |id, node| renumber(id).map(|_| Node { frame: node.frame.and_then(renumber), ..node.clone() }),
        |_, edge| Some(edge.clone()),
    );
    let mut tree = Tree { graph, ..whole.clone() };
    for (index, &parent) in kept.iter().enumerate() {
        let missing = whole.branches(parent).iter().filter(|edge| renumber(edge.target()).is_none()).count();
        if missing > 0 {
            let label = format!("not drawn:\n{missing} subproof{}", if missing == 1 { "" } else { "s" });
            tree.add_child(
                NodeIndex::new(index),
                EdgeKind::Step,
                String::new(),
                Node::new(NodeKind::Truncated, label),
            );
        }
    }
    tree
}

impl Observer for ProofRecorder {
    fn observe(&mut self, event: Event<'_>, view: &View<'_>) -> ControlFlow<()> {
        self.boxes.take(event, view);
        self.events_left -= 1;
        self.answers_left = self.answers_left.saturating_sub(matches!(event, Event::Answer).into());
        let verdict = if self.answers_left == 0 && matches!(event, Event::Answer) {
            Node::new(NodeKind::Success, "true")
        } else if self.events_left == 0
            || self.boxes.log().len() / BRANCH_PER_NODE > self.options.max_nodes.max(2000)
        {
            Node::new(NodeKind::Truncated, "not drawn:\nthe rest of the run")
        } else {
            return ControlFlow::Continue(());
        };
        self.tree = Some(self.draw(verdict));
        view.stop();
        ControlFlow::Break(())
    }

    fn sees_library(&self) -> bool {
        self.options.library
    }
}

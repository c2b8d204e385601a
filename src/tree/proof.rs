//! The recorder that waits for an answer, and draws the branch that led to it as a proof.

use petgraph::graph::NodeIndex;
use rustc_hash::FxHashMap;

use super::graph::{EdgeKind, Tree, root};
use super::node::{Fold, Node, NodeKind};
use super::options::TreeOptions;
use super::recorder::{Cutoff, Recorder};
use crate::engine::{Event, Route, View};
use crate::trace::{BoxEntry, Boxes, Instant};

/// A failed branch may be this many times as long as a proof that is drawn whole.
const FAILED_BRANCH_FACTOR: usize = 100;

pub struct ProofRecorder {
    query: String,
    options: TreeOptions,
    boxes: Boxes,
    /// Each with whether it is all that is drawn of its goal.
    folds: Vec<(Node, bool)>,
    /// When each raise came, by its position in the log.
    raises: FxHashMap<usize, Instant>,
    instant: Instant,
    answers: usize,
    is_proved: bool,
}

impl ProofRecorder {
    pub fn new(query: &str, options: &TreeOptions) -> ProofRecorder {
        let (boxes, folds, raises, instant) = Default::default();
        ProofRecorder {
            query: query.to_owned(),
            options: options.clone(),
            boxes,
            folds,
            raises,
            instant,
            answers: 0,
            is_proved: false,
        }
    }

    fn draw(&self, verdict: Node) -> Tree {
        let mut tree = Tree::new(&self.query, &self.options);
        // By position in the log: each box's node, and the node below which its next goals go.
        let mut nodes: FxHashMap<Option<usize>, [NodeIndex; 2]> = [(None, [root(); 2])].into_iter().collect();
        let (mut standing, mut mover, mut before) = (Vec::new(), root(), None);
        // Whether control is in a fold, and not in the innermost running goal itself.
        let (mut shifts, mut is_in_fold) = (FxHashMap::default(), false);
        for (position, (entry, running)) in self.boxes.log().enumerate() {
            let [goal, below] = nodes[&std::mem::replace(&mut before, running)];
            let (at, actor) = (tree.graph[goal].at.clone(), if is_in_fold { mover } else { goal });
            match entry {
                BoxEntry::Entered(call) => {
                    let clause = call.clause.map(|number| format!("by clause {number}"));
                    let clause =
                        clause.or(call.is_continued.then(|| "the rest of".to_owned())).unwrap_or_default();
                    let node = Node {
                        at: call.at.clone(),
                        functor: call.functor,
                        is_own: call.clause.is_some(),
                        cost: 1,
                        ..Node::new(NodeKind::Goal, &*call.goal)
                    };
                    let node = tree.add_child(below, EdgeKind::Step, clause, node);
                    nodes.insert(running, [node; 2]);
                    standing.push((position, node));
                    is_in_fold = false;
                }
                BoxEntry::Exited { goal: proved, .. } => tree.graph[goal].label = proved.to_string(),
                BoxEntry::Raised(ball) => {
                    let instant = self.raises.get(&position).copied();
                    let node = Node { at, instant, ..Node::new(NodeKind::Raise, format!("raise {ball}")) };
                    mover = tree.add_child(below, EdgeKind::Step, String::new(), node);
                }
                BoxEntry::Shifted { reset, moment } => {
                    tree.add_crossing(actor, nodes[reset][0], EdgeKind::Shift);
                    shifts.insert(moment, actor);
                }
                BoxEntry::Continued(moment) => shifts
                    .get(moment)
                    .into_iter()
                    .for_each(|&shift| tree.add_crossing(actor, shift, EdgeKind::Continue)),
                BoxEntry::Missed { number, .. } => {
                    let ((node, is_inside), [goal, below]) = (&self.folds[*number], nodes[&running]);
                    let node = Node { at: tree.graph[goal].at.clone(), ..node.clone() };
                    let node = tree.add_child(
                        if *is_inside { goal } else { below },
                        EdgeKind::Step,
                        String::new(),
                        node,
                    );
                    // The calls that are drawn next were made somewhere inside it.
                    nodes.extend(is_inside.then_some((running, [goal, node])));
                    nodes.insert(Some(position), [node; 2]);
                    (mover, is_in_fold) = (node, true);
                }
                BoxEntry::Left(length) => {
                    while let Some((_, node)) = standing.pop_if(|(entered, _)| *entered >= *length) {
                        tree.graph[node].abandoned = true;
                    }
                    // A jump leaves from the goal itself, and an unwind from the raise below it.
                    mover = mover.max(goal);
                }
                BoxEntry::Handled { handling, frame } if handling.route == Route::Jump => {
                    tree.add_crossing(mover, nodes[frame][0], EdgeKind::Jump)
                }
                BoxEntry::Handled { handling, frame } => {
                    let label: Vec<String> =
                        [handling.title()].into_iter().chain(handling.fate_of_bindings()).collect();
                    let node = Node {
                        at,
                        frame: frame.map(|_| nodes[frame][0]),
                        ..Node::new(NodeKind::Handler, label.join("\n"))
                    };
                    let unwinds = handling.route == Route::Unwind;
                    let (parent, kind) =
                        if unwinds { (nodes[frame][0], EdgeKind::Step) } else { (mover, EdgeKind::Resume) };
                    let handler = tree.add_child(parent, kind, String::new(), node);
                    if unwinds {
                        tree.add_crossing(mover, handler, EdgeKind::Unwind);
                    }
                    // If the goal that it stands in for is folded, nothing tells where the handler's own
                    // goals end.
                    let is_drawn = if unwinds { parent == goal } else { !is_in_fold };
                    if is_drawn {
                        nodes.insert(running, [goal, handler]);
                    }
                }
            }
        }
        tree.add_child(root(), EdgeKind::Step, String::new(), verdict);
        for id in tree.graph.node_indices() {
            tree.graph[id].caller = tree.edge_to(id).map(|(parent, _)| parent);
        }
        tree
    }
}

impl Recorder for ProofRecorder {
    fn options(&self) -> &TreeOptions {
        &self.options
    }

    fn take(&mut self, event: Event, view: &View) {
        self.instant.advance(event, view);
        if let Event::Raise { .. } = event {
            self.raises.insert(self.boxes.log().len(), self.instant);
        }
        self.boxes.take(event, view);
        if let Event::Answer = event {
            self.answers += 1;
            self.is_proved = self.answers >= self.options.answer;
        }
    }

    fn fold(&mut self, fold: &Fold, running: usize, view: &View) {
        self.answers += fold.answers;
        let number = self.folds.len();
        self.folds.extend(fold.node().map(|node| (node, fold.is_inside)));
        self.boxes.miss((self.folds.len() > number).then_some(number), running, view);
    }

    fn size(&self) -> usize {
        self.boxes.happenings() + 2
    }

    fn is_done(&self) -> bool {
        self.is_proved
    }

    fn is_overfull(&self, _: usize) -> bool {
        self.size() / if self.is_proved { 1 } else { FAILED_BRANCH_FACTOR } > self.options.max_nodes
    }

    /// The proof, or else how far the run had come when it ended.
    fn finish(self, cutoff: Option<Cutoff>) -> Tree {
        self.draw(if self.is_proved {
            Node { answer: Some(self.answers - 1), ..Node::new(NodeKind::Success, "true") }
        } else {
            cutoff.map_or_else(|| Node::new(NodeKind::Failure, "no proof"), Cutoff::node)
        })
    }
}

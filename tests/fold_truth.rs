//! Each node and edge of a folded tree is true of the unfolded one.

use catchpole::{Limits, Overlay, TreeOptions, TreeView};
use proptest::prelude::*;
use proptest::sample::select;
use serde_json::Value;

use crate::common::generate::{fill, runner};
use crate::common::{dialect, experiment};

const VIEWS: [TreeView; 3] = [TreeView::Search, TreeView::Proof, TreeView::Sld];

const HELPERS: &str = "count(0) :- !.
count(N) :- M is N - 1, count(M).
pick(X) :- ( X = 1 ; X = 2 ).
nest(0, G) :- !, G.
nest(N, G) :- M is N - 1, handle(nest(M, G), other(N), true), M < N.
";

struct Picture {
    nodes: Vec<Value>,
    /// The edge to each node from its parent.
    branches: Vec<Option<Value>>,
    /// The kind and the target of each edge that leaves a node across the tree.
    crossings: Vec<Vec<(String, usize)>>,
    view: TreeView,
}

fn id(value: &Value) -> Option<usize> {
    value.as_u64().map(|id| id as usize)
}

/// The start of a goal, without its variables, which a folded run may number differently.
fn outline(text: &str) -> String {
    let words = text.split_inclusive(|c: char| !c.is_alphanumeric() && c != '_' && c != '\'');
    let is_variable = |word: &&str| word.starts_with(|c: char| c.is_uppercase() || c == '_');
    String::from_iter(words.filter(|word| !is_variable(word))).chars().take(30).collect()
}

impl Picture {
    fn new(program: &str, dialect_name: &str, view: TreeView, max_nodes: usize) -> Picture {
        let (mut limits, mut options) = (Limits::default(), TreeOptions::default());
        (limits.steps, options.view, options.max_nodes) = (Some(1500), view, max_nodes);
        let experiment = experiment(&format!("{HELPERS}{program}"), "main").with_limits(limits);
        let drawing = experiment.draw(&dialect(dialect_name), Overlay::new(), &options).unwrap();
        let graph = serde_json::to_value(drawing.tree).unwrap();
        let nodes = graph["nodes"].as_array().unwrap().clone();
        let (mut branches, mut crossings) = (vec![None; nodes.len()], vec![Vec::new(); nodes.len()]);
        for edge in graph["edges"].as_array().unwrap() {
            let [from, to] = ["from", "to"].map(|end| id(&edge[end]).unwrap());
            match edge["kind"].as_str().unwrap() {
                "step" | "resume" => branches[to] = Some(edge.clone()),
                kind => crossings[from].push((kind.to_owned(), to)),
            }
        }
        Picture { nodes, branches, crossings, view }
    }

    fn parent(&self, node: usize) -> Option<usize> {
        id(&self.branches[node].as_ref()?["from"])
    }

    fn label(&self, node: usize) -> &str {
        self.nodes[node]["label"].as_str().unwrap()
    }

    /// A fold, or a goal that a whole tree would have joined to the node after it.
    fn is_wild(&self, node: usize) -> bool {
        let (kind, label) = (&self.nodes[node]["kind"], self.label(node));
        let is_joined = self.view != TreeView::Sld && (label.starts_with("raise(") || label == "fail");
        kind == "truncated" || (kind == "goal" && is_joined)
    }

    /// What a node says happened.
    fn claim(&self, node: usize) -> String {
        let (kind, label) = (self.nodes[node]["kind"].as_str().unwrap(), self.label(node));
        let text = match kind {
            "failure" => "",
            "pruned" => label.lines().last().unwrap(),
            // A goal whose exit was not seen is shown as it was called.
            "goal" if self.view == TreeView::Proof => label
                .split_once('(')
                .map(|(name, _)| name)
                .filter(|name| name.chars().all(char::is_lowercase))
                .unwrap_or(""),
            "goal" => self.nodes[node]["goals"][0].as_str().unwrap_or(label),
            _ => label.lines().next().unwrap(),
        };
        format!("{kind} {}", outline(text))
    }

    /// Whether all that a node says of itself, and of the nodes that it names, is said by one of the whole tree.
    fn says_no_more(&self, node: usize, whole: &Picture, twin: usize) -> bool {
        let agree = |own: Option<usize>, others: Option<usize>| match own.zip(others) {
            Some((own, others)) => self.is_wild(own) || self.claim(own) == whole.claim(others),
            None => own == others,
        };
        let (own, others) = (&self.nodes[node], &whole.nodes[twin]);
        let has_crossing = |(kind, to): &(String, usize)| {
            whole.crossings[twin].iter().any(|(other, end)| kind == other && agree(Some(*to), Some(*end)))
        };
        ["frame", "scope"].iter().all(|field| agree(id(&own[field]), id(&others[field])))
            && self.crossings[node].iter().all(has_crossing)
    }

    /// Whether the edge to a node says that it comes straight after its parent.
    fn is_direct(&self, node: usize) -> bool {
        let label = self.branches[node].as_ref().and_then(|edge| edge["label"].as_str()).unwrap_or_default();
        let may_skip = self.view == TreeView::Proof && self.nodes[node]["frame"].is_null();
        !may_skip && !label.lines().any(|note| note == "...")
    }

    /// The last node that has no place in the whole tree, with all that is below it.
    fn falsehood(&self, whole: &Picture) -> Option<usize> {
        let claims = Vec::from_iter((0..whole.nodes.len()).map(|twin| whole.claim(twin)));
        let parents = Vec::from_iter((0..whole.nodes.len()).map(|twin| whole.parent(twin)));
        // The nodes of the whole tree that each may stand for, as far as its children tell.
        let mut twins = vec![vec![true; whole.nodes.len()]; self.nodes.len()];
        for node in (0..self.nodes.len()).rev() {
            let (mut own, claim, is_wild) = (twins.pop()?, self.claim(node), self.is_wild(node));
            for (twin, fits) in own.iter_mut().enumerate().filter(|_| !is_wild) {
                *fits = *fits && claims[twin] == claim && self.says_no_more(node, whole, twin);
            }
            if !own.contains(&true) {
                return Some(node);
            }
            let parent = self.parent(node)?;
            let is_direct = !is_wild && !self.is_wild(parent) && self.is_direct(node);
            let mut above = if is_wild { own.clone() } else { vec![false; own.len()] };
            for twin in (1..own.len()).rev() {
                above[parents[twin]?] |= own[twin] || (above[twin] && !is_direct);
            }
            twins[parent].iter_mut().zip(above).for_each(|(fits, is_above)| *fits &= is_above);
        }
        None
    }

    fn last_raise(&self) -> Option<String> {
        (0..self.nodes.len()).rfind(|&node| self.nodes[node]["kind"] == "raise").map(|node| self.claim(node))
    }

    fn listing(&self) -> String {
        let line =
            |node| format!("{:?} {} {:?}\n", self.parent(node), self.nodes[node], self.crossings[node]);
        (0..self.nodes.len()).map(line).collect()
    }
}

/// Says whether anything was folded.
fn check(program: &str, dialect: &str, view: TreeView, most: usize) -> Result<bool, TestCaseError> {
    let [whole, folded] = [100_000, most].map(|most| Picture::new(program, dialect, view, most));
    let falsehood = folded.falsehood(&whole);
    prop_assert!(falsehood.is_none(), "node {falsehood:?} is false in\n{}", folded.listing());
    if view != TreeView::Proof {
        prop_assert_eq!(folded.last_raise(), whole.last_raise(), "{}", folded.listing());
    }
    Ok(folded.nodes.iter().any(|node| node["steps"].is_u64()))
}

#[test]
fn a_handler_after_a_folded_loop_hangs_below_its_own_construct() {
    let construct = "handle((count(10), raise(late)), late, true)";
    for body in [
        "forall(between(1, 200, X), X > 0), @",
        "\\+ (between(1, 200, X), X < 0), @",
        "findall(X, between(1, 200, X), _), handle(@, other, true)",
        "( between(1, 200, X), X < 0 ; @ )",
        "G = (forall(between(1, 200, X), X > 0), @), G",
    ] {
        let program = format!("main :- {}.", fill(body, &[('@', construct)]));
        for (view, dialect) in VIEWS.into_iter().flat_map(|view| [(view, "iso"), (view, "ciao")]) {
            check(&program, dialect, view, 100).unwrap();
            let folded = Picture::new(&program, dialect, view, 100);
            let frame = folded.nodes.iter().find_map(|node| id(&node["frame"])).unwrap();
            assert!(folded.label(frame).contains("handle((count(10)"), "{body}\n{}", folded.listing());
        }
    }
}

/// A body with loops worth folding, which may call these predicates.
fn body(callees: &[&'static str], has_marks: bool) -> impl Strategy<Value = String> + use<> {
    let mut leaves =
        vec!["true", "fail", "!", "X = 1", "pick(_)", "member(_, [a, b])", "count(3)", "count(30)"];
    leaves.extend(["raise(a)", "raise(a)", "raise(b)", "(count(9), raise(c(1)))", "between(1, 9, _)"]);
    leaves.extend(["forall(between(1, 30, I), I > 0)", "\\+ (between(1, 30, J), J < 0)"]);
    leaves.extend(["findall(K, between(1, 30, K), _)", "(between(1, 30, L), L > 28)"]);
    leaves.extend(callees.iter().flat_map(|&callee| [callee; 3]));
    leaves.extend(["mark(k)", "resume(k, fail)"].into_iter().filter(|_| has_marks));
    let mut forms = vec!["(A, B)", "(A, B)", "(A, B, C)", "(A ; B)", "(A -> B ; C)", "\\+ (A)", "once(A)"];
    forms.extend(["handle(A, a, B)", "handle((A, B), _, true)", "handle((A, B), _, C)", "nest(4, A)"]);
    forms.extend(["forall(between(1, 6, _), A)", "setup_call_cleanup(true, A, count(2))"]);
    forms.extend(["(reset((A, shift(s), B), _, R), C, R)"]);
    select(leaves).prop_map(str::to_owned).prop_recursive(4, 16, 3, move |inner| {
        (select(forms.clone()), [inner.clone(), inner.clone(), inner])
            .prop_map(|(form, [a, b, c])| fill(form, &[('A', &a), ('B', &b), ('C', &c)]))
    })
}

#[test]
fn generated_folded_trees_are_true_and_have_the_last_raise() {
    let folds = std::cell::Cell::new(0);
    for dialect in ["iso", "ciao", "ciao-classic", "vip"] {
        let body = |callees| body(callees, dialect == "vip");
        let clauses = [body(&["p", "q"]), body(&["p", "q"]), body(&["q"]), body(&["q"]), body(&[])];
        let result = runner(150).run(&(clauses, select(&VIEWS[..]), 5..150usize), |(bodies, view, most)| {
            let [a, b, c, d, e] = bodies;
            let program = format!("main :- handle({a}, _, true), {b}.\np :- {c}.\np :- {d}.\nq :- {e}.");
            folds.set(folds.get() + usize::from(check(&program, dialect, view, most)?));
            Ok(())
        });
        result.unwrap();
    }
    assert!(folds.get() > 150, "{}", folds.get());
}

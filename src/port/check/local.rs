//! Mistakes that one clause shows: in the variables of a construct, and in the goals around a raise.

use rustc_hash::{FxHashMap, FxHashSet};

use super::checker::Checker;
use super::finding::Mistake;
use super::graph::{HandlerSite, RaiseSite, is_harmless};
use super::text::ClauseText;
use crate::engine::{Inline, Module};
use crate::policy::Usage;
use crate::port::goals::{conjuncts, simple_goals};
use crate::term::{Addr, Cell, Functor, Heap, atoms};

/// The goals inside control constructs, in the order of the text.
fn goals(heap: &Heap, body: Addr) -> impl Iterator<Item = Cell> {
    simple_goals(heap, body).map(|cell| heap.resolve(heap.get(cell)))
}

/// Whether a goal that has a variable only looks at it, or nothing if that is not known.
fn only_reads(heap: &Heap, clause: &ClauseText, goal: Cell, var: Cell) -> Option<bool> {
    let is_in = |index| clause.occurs(heap, var, heap.arg(goal, index));
    Some(match heap.functor(goal)?.spelling() {
        ("=", 2) => {
            (0..2).any(|side| heap.arg(goal, side).is_var() && !is_in(side))
                && (0..2).all(|side| heap.arg(goal, side) != var)
        }
        ("is", 2) => is_in(1),
        ("format", 3) => !is_in(0) || heap.arg(goal, 0) == var,
        (
            "write" | "writeq" | "writeln" | "print" | "write_canonical" | "write_term" | "print_message"
            | "format" | "close",
            _,
        )
        | ("<" | ">" | "=<" | ">=" | "=:=" | "=\\=" | "==" | "\\==", 2)
        | ("var" | "nonvar" | "ground" | "assertz" | "asserta" | "assert" | "throw" | "raise", 1) => true,
        _ => return None,
    })
}

impl Checker<'_> {
    pub fn shared_variables(&mut self) {
        let (usages, heap) = (self.dialect.usages(), &self.m.heap);
        // The balls with which a predicate hands back an argument of its own, as an early exit does.
        let mut carriers = FxHashSet::default();
        for RaiseSite { site, ball, .. } in &self.graph.raises {
            if heap.variables(*ball).into_iter().any(|var| site.clause.occurs(heap, var, site.clause.head)) {
                carriers.extend(heap.functor(*ball));
            }
        }
        for handler @ HandlerSite { site, pattern, action, .. } in self.handlers() {
            let (heap, Some(cell)) = (&self.m.heap, handler.goal_cell) else { continue };
            let goal = heap.resolve(heap.get(cell));
            let is_raise = |own: Cell| {
                matches!(
                    heap.functor(own).and_then(|functor| usages.get(&functor)),
                    Some(Usage::Raise { .. })
                )
            };
            let (clause, others) = (&site.clause, [*pattern, *action]);
            let mut bound =
                clause.first_shared(heap, site.goal, goal, &others[..1 + usize::from(handler.undoes)]);
            if bound.is_empty() {
                continue;
            }
            let [in_goal, in_action] =
                [cell, handler.action_cell].map(|body| clause.holders(heap, goals(heap, body), &bound));
            bound.retain(|var| {
                in_goal[var]
                    .iter()
                    .any(|&own| !is_raise(own) && only_reads(heap, clause, own, *var) != Some(true))
            });
            // A goal of unknown modes reads a variable that it is the last to have.
            let is_read = |&&var: &&Cell| {
                let is_last = || clause.count(heap, var, clause.body) == clause.count(heap, var, goal) + 1;
                !clause.occurs(heap, var, *pattern)
                    && in_action[&var]
                        .first()
                        .is_some_and(|&own| only_reads(heap, clause, own, var).unwrap_or_else(is_last))
            };
            // A ball that is written like the pattern takes the binding along, in every dialect.
            let is_twin = |own: Cell| match is_raise(own) {
                true => heap.functor(heap.arg(own, 0)) == heap.functor(*pattern),
                false => {
                    heap.functor(*pattern).is_some_and(|name| carriers.contains(&name))
                        && heap.functor(own).is_some_and(|callee| self.graph.procedure(callee).is_some())
                }
            };
            let is_tested = |&&var: &&Cell| {
                clause.occurs(heap, var, *pattern) && !in_goal[&var].iter().any(|&own| is_twin(own))
            };
            let name = |&var: &Cell| site.clause.name_of(var);
            let (shared, undone) =
                (bound.iter().find(is_tested).and_then(name), bound.iter().find(is_read).and_then(name));
            if let Some(name) = shared {
                let message = format!(
                    "the goal may bind {name}, which is in the pattern, and dialects disagree about what that then matches"
                );
                self.report(
                    Mistake::PatternSharesVariable,
                    &site.location,
                    message,
                    format!("give the pattern a variable of its own, in place of {name}"),
                );
            }
            if let Some(name) = undone {
                let message = format!(
                    "the handler reads {name}, which only the goal binds, and {} undoes that",
                    site.construct()
                );
                self.report(
                    Mistake::UndoneBinding,
                    &site.location,
                    message,
                    format!("put {name} in the ball, or bind it before {}", site.construct()),
                );
            }
        }
    }

    fn goal_in(&self, cell: Addr) -> Cell {
        self.m.heap.resolve(self.m.heap.get(cell))
    }

    pub fn dead_goals(&mut self) {
        let mut returns = FxHashMap::default();
        for raise in self
            .graph
            .raises
            .iter()
            .filter(|raise| raise.site.is_called && raise.needs_handler && raise.instead.is_none())
        {
            let (heap, site) = (&self.m.heap, &raise.site);
            // A grammar rule's braces are followed by a unification that no one wrote.
            let is_idle = |goal: Cell| match heap.functor(goal).map(Functor::spelling) {
                Some(("!" | "true" | "fail" | "false", 0)) => true,
                Some(("=", 2)) => (0..2).all(|side| {
                    heap.arg(goal, side).is_var() && site.clause.name_of(heap.arg(goal, side)).is_none()
                }),
                _ => false,
            };
            let dead = self.graph.after(heap, site).find(|&cell| !is_idle(self.goal_in(cell)));
            let Some((cell, at)) = dead.and_then(|cell| Some((cell, site.clause.place(heap, cell)?))) else {
                continue;
            };
            if !*returns.entry(raise.channel.name()).or_insert_with(|| self.dialect.may_resume(raise.channel))
            {
                let (goal, dialect) = (self.show(site, self.goal_in(cell)), self.dialect.name());
                let message = format!(
                    "{goal} never runs: it follows {}, which cannot return in {dialect}",
                    site.construct()
                );
                self.report(
                    Mistake::DeadGoal,
                    &at,
                    message,
                    "move it before the raise or into the handler, or remove it".to_owned(),
                );
            }
        }
    }

    /// Whether a goal is sure to leave no choice.
    fn is_determinate(&self, goal: Cell) -> bool {
        let Some(functor) =
            self.m.heap.functor(goal).filter(|&functor| self.graph.procedure(functor).is_none())
        else {
            return false;
        };
        let inline = self.m.database.builtin(functor, Module::USER).and_then(|builtin| builtin.inline);
        match functor.spelling() {
            ("arg", 3) => false,
            ("format" | "print" | "print_message" | "assertz" | "asserta" | "assert" | "retractall", _) => {
                true
            }
            _ if matches!(
                inline,
                Some(Inline::Primitive(_) | Inline::Not | Inline::Once | Inline::Ignore | Inline::Forall)
            ) =>
            {
                true
            }
            _ => is_harmless(functor) && self.m.database.goal_arguments(functor).is_empty(),
        }
    }

    pub fn opaque_cuts(&mut self) {
        for HandlerSite { site, goal_cell, action_cell, follows, .. } in self.handlers() {
            // The catchers of one construct share its goal.
            for (cell, part) in goal_cell
                .filter(|_| follows.is_none())
                .map(|goal| (goal, "goal"))
                .into_iter()
                .chain([(*action_cell, "handler")])
            {
                let mut opening =
                    conjuncts(&self.m.heap, cell).take_while(|&own| self.is_determinate(self.goal_in(own)));
                let cut = opening.find(|&own| self.goal_in(own) == atoms::CUT.into());
                drop(opening);
                let Some(at) = cut.and_then(|cut| site.clause.place(&self.m.heap, cut)) else { continue };
                let message = format!(
                    "this cut has nothing to cut in the {part} of {}, and cannot cut the clause",
                    site.construct()
                );
                self.report(
                    Mistake::OpaqueCut,
                    &at,
                    message,
                    format!("to cut the clause, write it before or after {}", site.construct()),
                );
            }
        }
    }

    pub fn swallowed_balls(&mut self) {
        for HandlerSite { site, pattern, .. } in self.handlers().filter(|handler| handler.pattern.is_var()) {
            if site.clause.total(&self.m.heap, *pattern) == 1 {
                let message =
                    "this handler takes every ball, a misspelt predicate's error too, and never looks at it"
                        .to_owned();
                self.report(
                    Mistake::SwallowedBall,
                    &site.location,
                    message,
                    "write a pattern for the balls that are expected".to_owned(),
                );
            }
        }
    }

    pub fn unprotected_resources(&mut self) {
        let graph = self.graph;
        let risky = graph
            .regions
            .node_indices()
            .filter(|&region| graph.regions[region].may_fault || graph.regions[region].is_open);
        let risky = self
            .reach
            .from(risky.chain(graph.raises.iter().map(|raise| raise.site.region)), petgraph::Incoming);
        let usages = self.dialect.usages();
        for site in &graph.openings {
            let heap = &mut self.m.heap;
            let closing = match site.functor.name().text() {
                "open" => heap.build("close", &[heap.arg(site.goal, 2)]),
                opening => if opening == "see" { "seen" } else { "told" }.into(),
            };
            let heap = &self.m.heap;
            let closes = |goal: Cell| {
                heap.functor(goal).map(Functor::name) == heap.functor(closing).map(Functor::name)
                    && heap.args(goal).first().map(|&arg| heap.resolve(arg))
                        == heap.args(closing).first().copied()
            };
            let may_raise = |&goal: &Cell| match heap.functor(goal) {
                Some(functor) if matches!(usages.get(&functor), Some(Usage::Frame { .. })) => false,
                Some(functor) => graph
                    .procedure(functor)
                    .map_or(!is_harmless(functor), |region| risky.contains(region.index())),
                None => true,
            };
            let mut later = graph.after(heap, site).flat_map(|cell| goals(heap, cell));
            let risk = later.find(|goal| closes(*goal) || may_raise(goal));
            let risk = risk.filter(|&goal| !closes(goal) && later.any(closes));
            drop(later);
            let Some(goal) = risk else { continue };
            let [opening, goal, closing] = [site.goal, goal, closing].map(|term| self.show(site, term));
            let help = format!("write setup_call_cleanup({opening}, ..., {closing})");
            self.report(
                Mistake::UnprotectedResource,
                &site.location,
                format!("if {goal} raises, {closing} never runs and the file stays open"),
                help,
            );
        }
    }
}

//! The observer that finds out what matters in a run, without probes.

use std::ops::ControlFlow;

use rustc_hash::FxHashMap;

use super::Plan;
use crate::engine::{Event, Mode, Nap, Observer, Route, Term, View};
use crate::term::{Functor, functors};
use crate::tree::{TreeOptions, TreeView};

/// How many like turns are drawn.
const ALIKE: usize = 3;
/// The nodes that a turn is reckoned to need.
const NODES_PER_TURN: usize = 20;

/// Turns are alike if they have this in common, and happen in the same predicate.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Likeness {
    Raise(Shape),
    /// With the predicate that has the handler.
    Transfer(Shape, u8, Option<Functor>),
    Uncaught(Shape),
    Shift(Shape),
    Continue,
    Cleanup,
}

/// The name of a ball, and that of its first argument if that is a compound term or an error's formal.
type Shape = [Option<Functor>; 2];

pub struct Scout {
    options: TreeOptions,
    plan: Plan,
    seen: FxHashMap<(Likeness, Option<Functor>), usize>,
    /// The predicates in focus that may have more calls drawn, and how many each has had.
    focus: Vec<Functor>,
    focused: FxHashMap<Functor, usize>,
    /// The steps of the marks that are yet to come, the next one last.
    marks: Vec<u64>,
    /// The last ball, and whether its raise has a turn.
    ball: (Shape, bool),
    answers: usize,
    /// The step of the answer whose proof is wanted.
    pub proved_at: Option<u64>,
}

impl Scout {
    pub fn new(options: &TreeOptions, focus: Vec<Functor>) -> Scout {
        let (plan, seen, focused, ball) = Default::default();
        let mut marks = Vec::from_iter(options.marks.iter().map(|mark| mark.step));
        marks.sort_unstable_by_key(|&step| std::cmp::Reverse(step));
        Scout {
            options: options.clone(),
            plan,
            seen,
            focus,
            focused,
            marks,
            ball,
            answers: 0,
            proved_at: None,
        }
    }

    pub fn into_plan(self) -> Plan {
        self.plan
    }

    pub fn has_seen(&self, functor: Functor) -> bool {
        self.focused.contains_key(&functor)
    }

    fn most_turns(&self) -> usize {
        (self.options.max_nodes / NODES_PER_TURN).max(1)
    }

    fn way_length(&self) -> usize {
        (self.options.max_nodes / 100).clamp(2, 20)
    }

    fn keep_way(&mut self, anchor: Option<u64>, view: &View) {
        self.plan.keep_way(view.ancestors(anchor), self.way_length());
    }

    /// Whether this turn is among the first of its like. As the room runs out, only the very first is.
    fn is_news(&mut self, likeness: Likeness, view: &View) -> bool {
        let (kept, most) = (self.plan.turns.len(), self.most_turns());
        if kept >= most {
            return false;
        }
        let count = self.seen.entry((likeness, innermost(None, view))).or_default();
        *count += 1;
        *count <= if kept < most / 2 { ALIKE } else { 1 }
    }

    fn keep_turn(&mut self, view: &View) {
        self.plan.turns.push_back(view.steps());
        self.keep_way(None, view);
    }

    /// Keeps the raise that a transfer or an uncaught ball comes from.
    fn keep_raise(&mut self, view: &View) {
        if !std::mem::replace(&mut self.ball.1, true) || self.plan.turns.back() != Some(&view.steps()) {
            self.keep_turn(view);
        }
    }

    fn keep_finale(&mut self, view: &View) {
        let mut finale = Plan { turns: [view.steps()].into(), ..Plan::default() };
        finale.keep_way(view.ancestors(None), self.way_length());
        self.plan.finale = Some(Box::new(finale));
    }

    fn answer(&mut self, view: &View) {
        self.answers += 1;
        let is_proof = self.options.view == TreeView::Proof;
        if is_proof && self.answers == self.options.answer {
            self.proved_at = Some(view.steps());
            self.keep_turn(view);
            self.keep_finale(view);
        } else if !is_proof && self.answers <= self.most_turns().div_ceil(2) {
            self.keep_turn(view);
        }
    }

    fn dispatch(&mut self, functor: Functor, view: &View) {
        let most = self.most_turns().div_ceil(2);
        let count = self.focused.entry(functor).or_default();
        *count += 1;
        if *count >= most {
            self.focus.retain(|&other| other != functor);
        }
        self.keep_way(None, view);
    }
}

fn innermost(anchor: Option<u64>, view: &View) -> Option<Functor> {
    view.ancestors(anchor).next().map(|ancestor| ancestor.functor)
}

fn shape(ball: Term, view: &View) -> Shape {
    let (own, first) = (view.functor(ball), view.subterm(ball, &[0]).and_then(|first| view.functor(first)));
    [own, first.filter(|first| first.arity() > 0 || own == Some(functors::ERROR))]
}

impl Observer for Scout {
    fn observe(&mut self, event: Event<'_>, view: &View<'_>) -> ControlFlow<()> {
        match event {
            Event::Raise { ball, .. } => {
                self.ball = (shape(ball, view), false);
                if self.is_news(Likeness::Raise(self.ball.0), view) {
                    self.keep_raise(view);
                }
            }
            Event::Transfer { route, anchor, .. } => {
                let ball = if route == Route::Jump { Shape::default() } else { self.ball.0 };
                if self.is_news(Likeness::Transfer(ball, route as u8, innermost(anchor, view)), view) {
                    self.keep_raise(view);
                    self.keep_way(anchor, view);
                }
            }
            Event::Uncaught { anchor } if view.is_query(anchor) => {
                self.keep_raise(view);
                self.keep_finale(view);
            }
            Event::Uncaught { .. } if self.is_news(Likeness::Uncaught(self.ball.0), view) => {
                self.keep_raise(view)
            }
            Event::Shift { ball, .. } if self.is_news(Likeness::Shift(shape(ball, view)), view) => {
                self.keep_turn(view)
            }
            Event::Continue { .. } if self.is_news(Likeness::Continue, view) => self.keep_turn(view),
            Event::Cleanup if self.is_news(Likeness::Cleanup, view) => self.keep_turn(view),
            Event::Answer => self.answer(view),
            Event::Dispatch { functor } => self.dispatch(functor, view),
            Event::Poll => {
                self.marks.retain(|&step| step >= view.steps());
                self.keep_turn(view);
            }
            // Only a halt or a limit leaves calls running at the end.
            Event::Abort | Event::End if innermost(None, view).is_some() => {
                self.keep_turn(view);
                self.keep_finale(view);
            }
            _ => {}
        }
        if self.proved_at.is_some() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }

    fn sees_library(&self) -> bool {
        self.options.library
    }

    fn mode(&self) -> Mode {
        Mode::Fast
    }

    fn takes_naps(&self) -> bool {
        true
    }

    fn nap(&self) -> Option<Nap> {
        Some(Nap { turns_from: 0, poll_after: self.marks.last().copied().unwrap_or(u64::MAX), ..Nap::SOUND })
    }

    fn focus(&self) -> &[Functor] {
        &self.focus
    }
}

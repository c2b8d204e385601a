//! The observer that finds out what matters in a run, without probes.

use std::ops::ControlFlow;

use indexmap::IndexSet;
use rustc_hash::FxHashMap;

use super::census::{BallShape, Census, Chosen, MilestoneKind};
use super::plan::{FoldPlan, Milestone, thin};
use crate::engine::{Ancestor, Event, Mode, Observer, Route, Skip, Term, View};
use crate::term::{Functor, functors};
use crate::tree::options::{TreeOptions, TreeView};

/// The nodes that a milestone is reckoned to need.
const NODES_PER_MILESTONE: usize = 20;
/// How many of the innermost calls are noted at every raise, since any may prove to be the last.
const INNERMOST_CALLS: usize = 16;
/// Whole ways are read for as long as that has taken no more calls than this for each step of the run.
const READS_PER_STEP: u64 = 16;

pub struct FoldPlanner {
    options: TreeOptions,
    /// What is drawn whatever comes later: the first answers, and the calls in focus.
    plan: FoldPlan,
    /// The marks, and the end of the run or of the proof.
    finale: Vec<Milestone>,
    census: Census,
    /// How many milestones there have been, and how many calls have been read for their ways.
    milestones: u64,
    reads: u64,
    /// The predicates in focus that may have more calls drawn, and how many each has had.
    focus: Vec<Functor>,
    focused: FxHashMap<Functor, usize>,
    /// The steps of the marks that are yet to come, the next one last.
    marks: Vec<u64>,
    /// The latest raise, and the shape of its ball.
    raise: Option<(Milestone, BallShape)>,
    answers: usize,
    /// The step of the answer whose proof is wanted.
    pub proved_at: Option<u64>,
}

impl FoldPlanner {
    pub fn new(options: &TreeOptions, focus: Vec<Functor>) -> FoldPlanner {
        let mut marks = Vec::from_iter(options.marks.iter().map(|mark| mark.step));
        marks.sort_unstable_by_key(|&step| std::cmp::Reverse(step));
        FoldPlanner {
            options: options.clone(),
            plan: FoldPlan::default(),
            finale: Vec::new(),
            census: Census::new(most_turns(options)),
            milestones: 0,
            reads: 0,
            focus,
            focused: FxHashMap::default(),
            marks,
            raise: None,
            answers: 0,
            proved_at: None,
        }
    }

    pub fn into_plan(mut self) -> FoldPlan {
        let (most, length) = (most_turns(&self.options), self.way_length());
        self.raise.iter().for_each(|(raise, _)| self.census.close(raise));
        let Chosen { notable, repeats } = self.census.choose();
        let (mut milestones, mut finale) = (self.census.milestones, FoldPlan::default());
        // The census has the longer ways.
        let last = self.raise.map(|(raise, _)| milestones.remove(&raise.number).unwrap_or(raise));
        for milestone in self.finale.iter().chain(&last) {
            [&mut self.plan, &mut finale].into_iter().for_each(|plan| plan.keep_milestone(milestone, length));
        }
        let mut chosen =
            IndexSet::<u64>::from_iter(notable.into_iter().filter(|n| milestones.contains_key(n)));
        chosen.truncate(most);
        let notable = chosen.iter().map(|number| milestones[number].step).collect();
        let room = most.saturating_sub(chosen.len());
        chosen.extend(repeats.into_iter().take(room));
        chosen
            .iter()
            .flat_map(|number| milestones.get(number))
            .for_each(|milestone| self.plan.keep_milestone(milestone, length));
        FoldPlan { notable, finale: Some(Box::new(finale)), ..self.plan }
    }

    pub fn has_seen(&self, functor: Functor) -> bool {
        self.focused.contains_key(&functor)
    }

    fn way_length(&self) -> usize {
        (self.options.max_nodes / 100).clamp(2, 20)
    }

    fn way(&mut self, anchor: Option<u64>, view: &View) -> Vec<Ancestor> {
        let reach = if self.reads / READS_PER_STEP <= view.steps() { usize::MAX } else { INNERMOST_CALLS };
        let length = self.way_length();
        thin(view.ancestors(anchor).take(reach).inspect(|_| self.reads += 1), length)
    }

    /// The milestone that is happening, which sends control to an anchor if it has one.
    fn milestone(&mut self, anchor: Option<u64>, view: &View) -> Milestone {
        let ways = [self.way(None, view), anchor.map_or_else(Vec::new, |_| self.way(anchor, view))];
        Milestone { number: self.milestones, step: view.steps(), ways }
    }

    /// Counts a milestone that is no raise.
    fn count(&mut self, kind: MilestoneKind, anchor: Option<u64>, view: &View) {
        self.milestones += 1;
        if self.census.count((kind, innermost(None, view)), None, self.milestones) {
            let milestone = self.milestone(anchor, view);
            self.census.milestones.insert(milestone.number, milestone);
        }
    }

    fn raise(&mut self, ball: Term, view: &View) {
        self.milestones += 1;
        let (raise, known) = self.raise.get_or_insert_default();
        self.census.close(raise);
        (raise.number, raise.step, *known) = (self.milestones, view.steps(), shape(ball, view));
        raise.ways.iter_mut().for_each(Vec::clear);
        raise.ways[0].extend(view.ancestors(None).take(INNERMOST_CALLS));
        let key = (MilestoneKind::Raise(*known), innermost(None, view));
        if self.census.count(key, Some(view.digests(ball)), self.milestones) {
            let milestone = self.milestone(None, view);
            self.census.milestones.insert(milestone.number, milestone);
        }
    }

    /// Notes where the latest raise has gone.
    fn land(&mut self, kind: impl FnOnce(BallShape) -> MilestoneKind, anchor: Option<u64>, view: &View) {
        let Some((raise, shape)) = &mut self.raise else { return };
        raise.ways[1].extend(anchor.iter().flat_map(|_| view.ancestors(anchor).take(INNERMOST_CALLS)));
        let (number, step) = (raise.number, raise.step);
        let is_news = self.census.count((kind(*shape), innermost(None, view)), None, number);
        if is_news || self.census.milestones.contains_key(&number) {
            let milestone = Milestone { number, step, ..self.milestone(anchor, view) };
            self.census.milestones.insert(number, milestone);
        }
    }

    fn keep_for_finale(&mut self, view: &View) {
        let way = thin(view.ancestors(None), self.way_length());
        self.finale.push(Milestone { number: self.milestones, step: view.steps(), ways: [way, Vec::new()] });
    }

    fn answer(&mut self, view: &View) {
        self.answers += 1;
        let is_proof = self.options.view == TreeView::Proof;
        if is_proof && self.answers == self.options.answer {
            self.proved_at = Some(view.steps());
            self.keep_for_finale(view);
        } else if !is_proof && self.answers <= most_turns(&self.options).div_ceil(2) {
            let (milestone, length) = (self.milestone(None, view), self.way_length());
            self.plan.keep_milestone(&milestone, length);
        }
    }

    fn dispatch(&mut self, functor: Functor, view: &View) {
        let count = self.focused.entry(functor).or_default();
        *count += 1;
        if *count >= most_turns(&self.options).div_ceil(2) {
            self.focus.retain(|&other| other != functor);
        }
        let (way, length) = (self.way(None, view), self.way_length());
        self.plan.keep_way(way.into_iter(), length);
    }
}

fn most_turns(options: &TreeOptions) -> usize {
    (options.max_nodes / NODES_PER_MILESTONE).max(1)
}

/// The innermost running predicate, unless it is far outside.
fn innermost(anchor: Option<u64>, view: &View) -> Option<Functor> {
    view.ancestors(anchor).take(INNERMOST_CALLS).find_map(|ancestor| ancestor.functor)
}

fn shape(ball: Term, view: &View) -> BallShape {
    let (own, first) = (view.functor(ball), view.subterm(ball, &[0]).and_then(|first| view.functor(first)));
    [own, first.filter(|first| first.arity() > 0 || own == Some(functors::ERROR))]
}

impl Observer for FoldPlanner {
    fn observe(&mut self, event: Event<'_>, view: &View<'_>) -> ControlFlow<()> {
        match event {
            Event::Raise { ball, .. } => self.raise(ball, view),
            Event::Transfer { route, anchor, .. } => {
                let kind = |shape| MilestoneKind::Transfer(shape, route as u8, innermost(anchor, view));
                match route {
                    Route::Jump => self.count(kind(BallShape::default()), anchor, view),
                    _ => self.land(kind, anchor, view),
                }
            }
            Event::Uncaught { .. } => self.land(MilestoneKind::Uncaught, None, view),
            Event::Shift { ball, .. } => self.count(MilestoneKind::Shift(shape(ball, view)), None, view),
            Event::Continue { .. } => self.count(MilestoneKind::Continue, None, view),
            Event::Cleanup => self.count(MilestoneKind::Cleanup, None, view),
            Event::Answer => self.answer(view),
            Event::Dispatch { functor } => self.dispatch(functor, view),
            Event::Poll => {
                self.marks.retain(|&step| step >= view.steps());
                self.keep_for_finale(view);
            }
            // Only a halt or a limit leaves calls running at the end.
            Event::Abort | Event::End if view.ancestors(None).next().is_some() => self.keep_for_finale(view),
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

    fn may_skip(&self) -> bool {
        true
    }

    fn skip(&self) -> Option<Skip> {
        Some(Skip { turns_from: 0, poll_after: self.marks.last().copied().unwrap_or(u64::MAX), ..Skip::ALL })
    }

    fn focus(&self) -> &[Functor] {
        &self.focus
    }
}

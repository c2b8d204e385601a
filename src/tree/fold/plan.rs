//! Which steps of a run to draw.

use std::collections::{BTreeSet, VecDeque};

use rustc_hash::FxHashMap;

use crate::engine::Ancestor;

/// An event that a folded tree tries to keep: a raise, a cleanup, an answer or the like.
#[derive(Clone, Default)]
pub struct Milestone {
    /// Its place among those of the run.
    pub number: u64,
    pub step: u64,
    /// The calls that led to it, and those that led to where it sent control. Each has the innermost first.
    pub ways: [Vec<Ancestor>; 2],
}

impl Milestone {
    /// Becomes like another, without allocating.
    pub fn copy(&mut self, other: &Milestone) {
        (self.number, self.step) = (other.number, other.step);
        self.ways.iter_mut().zip(&other.ways).for_each(|(own, others)| own.clone_from(others));
    }
}

/// What is drawn of a way. A recursion keeps its first call and its last two, and a long way only so many
/// calls at each end.
pub fn thin(ancestors: impl Iterator<Item = Ancestor>, most: usize) -> Vec<Ancestor> {
    let (mut way, mut recursions) = (Vec::new(), FxHashMap::default());
    for (depth, ancestor) in ancestors.enumerate() {
        let (count, outermost) = recursions.entry(ancestor.functor).or_insert((0, (depth, ancestor)));
        (*count, *outermost) = (*count + 1, (depth, ancestor));
        way.extend((*count <= 2).then_some((depth, ancestor)));
    }
    way.extend(recursions.into_values().filter(|&(count, _)| count > 2).map(|(_, outermost)| outermost));
    way.sort_unstable_by_key(|&(depth, _)| depth);
    if way.len() > 2 * most {
        way.drain(most..way.len() - most);
    }
    way.into_iter().map(|(_, ancestor)| ancestor).collect()
}

#[derive(Clone, Default)]
pub struct FoldPlan {
    /// The steps of the calls whose clauses are drawn, and of the constructs.
    pub calls: BTreeSet<u64>,
    /// The steps of the milestones, in order.
    pub milestones: VecDeque<u64>,
    /// The steps of those that a small picture keeps too, the best first.
    pub notable: Vec<u64>,
    /// The part of it that leads to the last raise and to the end of the run, which is never given up.
    pub finale: Option<Box<FoldPlan>>,
}

impl FoldPlan {
    pub fn keep_way(&mut self, ancestors: impl Iterator<Item = Ancestor>, most: usize) {
        self.calls.extend(thin(ancestors, most).into_iter().flat_map(|ancestor| ancestor.steps));
    }

    pub fn keep_milestone(&mut self, milestone: &Milestone, most: usize) {
        self.milestones
            .insert(self.milestones.partition_point(|&step| step <= milestone.step), milestone.step);
        milestone.ways.iter().for_each(|way| self.keep_way(way.iter().copied(), most));
    }

    /// The first call after a step, and the first milestone from that step on.
    pub fn after(&mut self, step: u64) -> [u64; 2] {
        self.milestones.drain(..self.milestones.partition_point(|&milestone| milestone < step));
        [self.calls.range(step + 1..).next(), self.milestones.front()]
            .map(|next| next.copied().unwrap_or(u64::MAX))
    }
}

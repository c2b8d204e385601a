//! Which steps of a run to draw.

use std::collections::{BTreeSet, VecDeque};

use rustc_hash::FxHashMap;

use crate::engine::Ancestor;

#[derive(Clone, Default)]
pub struct Plan {
    /// The steps of the calls whose clauses are drawn.
    pub calls: BTreeSet<u64>,
    /// The steps of the raises, cleanups, answers and so on, in order.
    pub turns: VecDeque<u64>,
    /// The part of it that leads to the end of the run, which is the last to be given up.
    pub finale: Option<Box<Plan>>,
}

impl Plan {
    /// Keeps the way to a point, given innermost first. A recursion keeps its first call and its last two, and a long way only
    /// so many calls at each end.
    pub fn keep_way(&mut self, ancestors: impl Iterator<Item = Ancestor>, most: usize) {
        let (mut way, mut recursions) = (Vec::new(), FxHashMap::default());
        for (depth, ancestor) in ancestors.enumerate() {
            let (count, outermost) =
                recursions.entry(ancestor.functor).or_insert((0, (depth, ancestor.steps)));
            (*count, *outermost) = (*count + 1, (depth, ancestor.steps));
            way.extend((*count <= 2).then_some((depth, ancestor.steps)));
        }
        way.extend(recursions.into_values().filter(|&(count, _)| count > 2).map(|(_, outermost)| outermost));
        way.sort_unstable();
        if way.len() > 2 * most {
            way.drain(most..way.len() - most);
        }
        self.calls.extend(way.into_iter().flat_map(|(_, steps)| steps));
    }

    /// The first call after a step, and the first turn from that step on.
    pub fn after(&mut self, step: u64) -> [u64; 2] {
        self.turns.drain(..self.turns.partition_point(|&turn| turn < step));
        [self.calls.range(step + 1..).next(), self.turns.front()]
            .map(|next| next.copied().unwrap_or(u64::MAX))
    }
}

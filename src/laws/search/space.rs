//! The derivations of a grammar, listed by size.
//!
//! The listing counts first and then decodes an index, as in Duregård, Jansson and Wang's *Feat*
//! (2012), so any stretch of it can be made without the rest. The small goals and contexts are
//! *classified*: one of each behaviour is kept, and the larger ones are built from those alone.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::features::Features;
use super::grammar::{Derivation, Grammar, Part};
use super::sort::{BySort, CONTEXT, GROUND, Sort};

/// Only cheaper derivations than this are listed.
const COSTS: usize = 10;
/// Where a sort has more derivations than this of one cost, classifying them would cost more than it saves.
const MAX_CLASSIFIED: u64 = 1500;

/// A number for each cost.
type Counts = [u64; COSTS];

/// The derivations that were kept, for each sort and cost that was classified.
#[derive(Default)]
pub struct Representatives(FxHashMap<(Sort, usize), Vec<Derivation>>);

/// The derivations of a grammar that use only some features.
pub struct Space {
    pub grammar: Arc<Grammar>,
    pub features: Features,
    pub representatives: Arc<Representatives>,
    counts: BySort<Counts>,
    /// By form, the ways to fill the parts from each one on.
    fillings: BySort<Vec<Vec<Counts>>>,
}

/// A space, and how much of it is run in full.
pub struct Listing {
    pub space: Space,
    pub count: u64,
}

impl Listing {
    /// The derivations that come next in size after those that are run.
    pub fn beyond(&self) -> impl Iterator<Item = Derivation> {
        (self.count..).map_while(|index| self.space.nth(self.space.grammar.root(), index))
    }
}

impl Space {
    /// Has only those of the small derivations that `is_new` passes. It sees the smallest first.
    pub fn with_representatives(
        grammar: &Arc<Grammar>,
        features: Features,
        mut is_new: impl FnMut(&Derivation) -> bool,
    ) -> Space {
        Space::build(grammar, features, Arc::default(), |space, sort, cost| {
            let count = space.counts[sort][cost];
            let is_due = (GROUND..=CONTEXT).contains(&sort)
                && count <= MAX_CLASSIFIED
                && (cost == 0 || space.kept(sort, cost - 1).is_some());
            is_due.then(|| {
                (0..count).filter_map(|index| space.decode(sort, cost, index)).filter(&mut is_new).collect()
            })
        })
    }

    /// Uses the representatives of a grammar that has the same goals and contexts.
    pub fn new(grammar: &Arc<Grammar>, features: Features, representatives: Arc<Representatives>) -> Space {
        Space::build(grammar, features, representatives, |_, _, _| None)
    }

    /// The part of it that has fewer features.
    pub fn restricted(&self, features: Features) -> Space {
        let is_within = |piece: &&Derivation| self.grammar.features(piece).is_within(features);
        let representatives = self
            .representatives
            .0
            .iter()
            .map(|(&place, kept)| (place, kept.iter().filter(is_within).cloned().collect()));
        Space::new(&self.grammar, features, Arc::new(Representatives(representatives.collect())))
    }

    fn build(
        grammar: &Arc<Grammar>,
        features: Features,
        representatives: Arc<Representatives>,
        mut select: impl FnMut(&Space, Sort, usize) -> Option<Vec<Derivation>>,
    ) -> Space {
        let (counts, fillings) = (grammar.sorts.map(|_, _| [0; COSTS]), grammar.sorts.map(|_, _| Vec::new()));
        let mut space = Space { grammar: Arc::clone(grammar), features, representatives, counts, fillings };
        // Each pass settles one more cost.
        for cost in 0..COSTS {
            for (sort, forms) in grammar.sorts.entries() {
                space.fillings[sort] = forms.iter().map(|form| space.fillings_of(&form.parts)).collect();
                space.counts[sort][cost] = sum((0..forms.len()).map(|form| space.ways(sort, form, cost)));
                if let Some((kept, representatives)) =
                    select(&space, sort, cost).zip(Arc::get_mut(&mut space.representatives))
                {
                    representatives.0.insert((sort, cost), kept);
                }
                if let Some(kept) = space.kept(sort, cost) {
                    space.counts[sort][cost] = kept.len() as u64;
                }
            }
        }
        space
    }

    fn fillings_of(&self, parts: &[Part]) -> Vec<Counts> {
        let mut fillings = vec![std::array::from_fn(|cost| u64::from(cost == 0)); parts.len() + 1];
        for (index, part) in parts.iter().enumerate().rev() {
            let (own, rest) = (self.counts[part.sort], fillings[index + 1]);
            fillings[index] = std::array::from_fn(|total| {
                sum((part.least..=total).map(|cost| own[cost].saturating_mul(rest[total - cost])))
            });
        }
        fillings
    }

    /// How many derivations of a cost start with a form.
    fn ways(&self, sort: Sort, index: usize, cost: usize) -> u64 {
        let form = &self.grammar.sorts[sort][index];
        let left = cost.checked_sub(form.cost).filter(|_| self.features.contains(form.feature));
        left.map_or(0, |left| self.fillings[sort][index][0][left])
    }

    pub fn kept(&self, sort: Sort, cost: usize) -> Option<&[Derivation]> {
        self.representatives.0.get(&(sort, cost)).map(Vec::as_slice)
    }

    pub fn count(&self, sort: Sort, cost: usize) -> u64 {
        self.counts[sort].get(cost).copied().unwrap_or(0)
    }

    /// The greatest cost up to which the root has at most so many derivations, and how many it has.
    pub fn exhausted_by(&self, most: u64) -> Option<(usize, u64)> {
        let up_to = |cost: usize| (cost, sum(self.counts[self.grammar.root()][..=cost].iter().copied()));
        (0..COSTS).map(up_to).take_while(|&(_, count)| count <= most).last()
    }

    /// The derivation at an index, in order of cost. Among equals, earlier parts take the cost first.
    pub fn nth(&self, sort: Sort, mut index: u64) -> Option<Derivation> {
        let cost = pick(0..COSTS, &mut index, |cost| self.counts[sort][cost])?;
        self.decode(sort, cost, index)
    }

    /// The derivation at an index among those of one cost.
    pub fn decode(&self, sort: Sort, cost: usize, mut index: u64) -> Option<Derivation> {
        if let Some(kept) = self.kept(sort, cost) {
            return kept.get(index as usize).cloned();
        }
        let (forms, fillings) = (&self.grammar.sorts[sort], &self.fillings[sort]);
        let form = pick(0..forms.len(), &mut index, |form| self.ways(sort, form, cost))?;
        let mut left = cost - forms[form].cost;
        let parts = forms[form].parts.iter().zip(&fillings[form][1..]).map(|(part, rest)| {
            let ways = |own: usize| self.counts[part.sort][own].saturating_mul(rest[left - own]);
            let own = pick((part.least..=left).rev(), &mut index, ways)?;
            left -= own;
            let its_index = index / rest[left];
            index %= rest[left];
            self.decode(part.sort, own, its_index)
        });
        Some(Derivation { sort, form, parts: parts.collect::<Option<_>>()? })
    }
}

pub fn sum(counts: impl Iterator<Item = u64>) -> u64 {
    counts.fold(0, u64::saturating_add)
}

/// The choice whose share holds an index, which is left counting from the start of that share.
fn pick(
    mut choices: impl Iterator<Item = usize>,
    index: &mut u64,
    share: impl Fn(usize) -> u64,
) -> Option<usize> {
    choices.find(|&choice| index.checked_sub(share(choice)).map(|later| *index = later).is_none())
}

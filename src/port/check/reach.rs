//! Which regions may run inside which, for many questions at once.

use std::cell::OnceCell;

use fixedbitset::FixedBitSet;
use petgraph::Direction;
use petgraph::graph::{DiGraph, NodeIndex};
use rustc_hash::{FxHashMap, FxHashSet};

use super::graph::Region;

/// How many edges are followed for one question, before it is left for a pass over the whole graph.
const MAX_LOCAL_EDGES: usize = 32;
/// How many groups one such pass serves.
const WORDS: usize = 8;
const BATCH: usize = 64 * WORDS;

pub struct Reachability<'a> {
    regions: &'a DiGraph<Region, ()>,
    /// The strongly connected component of each region, and the edges between those, callers first.
    condensation: OnceCell<(Vec<usize>, Vec<[usize; 2]>)>,
}

impl<'a> Reachability<'a> {
    pub fn new(regions: &'a DiGraph<Region, ()>) -> Reachability<'a> {
        Reachability { regions, condensation: OnceCell::new() }
    }

    /// All the regions that some lead to, themselves among them. [`Direction::Outgoing`] leads inside.
    pub fn from(&self, start: impl IntoIterator<Item = NodeIndex>, direction: Direction) -> FixedBitSet {
        let (mut found, mut pending) =
            (FixedBitSet::with_capacity(self.regions.node_count()), Vec::from_iter(start));
        while let Some(region) = pending.pop() {
            if !found.put(region.index()) {
                pending.extend(self.regions.neighbors_directed(region, direction));
            }
        }
        found
    }

    /// Those inside which a region that passes a test may run.
    pub fn around(&self, test: impl Fn(&Region) -> bool) -> FixedBitSet {
        self.from(
            self.regions.node_indices().filter(|&region| test(&self.regions[region])),
            Direction::Incoming,
        )
    }

    /// Each question and each member is a group and a region. Says whether the region of a question leads to
    /// a member of its group.
    pub fn leads_to(
        &self,
        questions: &[(usize, NodeIndex)],
        members: &FxHashSet<(usize, NodeIndex)>,
        direction: Direction,
    ) -> Vec<bool> {
        let nearby = |&(group, region): &(usize, NodeIndex)| {
            let mut found = vec![region];
            for next in 0..MAX_LOCAL_EDGES {
                let Some(&region) = found.get(next) else { return Some(false) };
                if members.contains(&(group, region)) {
                    return Some(true);
                }
                found.extend(
                    self.regions
                        .neighbors_directed(region, direction)
                        .take(MAX_LOCAL_EDGES + 1 - found.len()),
                );
            }
            None
        };
        let mut answers = Vec::from_iter(questions.iter().map(nearby));
        let mut bits = FxHashMap::default();
        for ((group, _), _) in questions.iter().zip(&answers).filter(|(_, answer)| answer.is_none()) {
            let next = bits.len();
            bits.entry(*group).or_insert(next);
        }
        let mut batches = vec![(Vec::new(), Vec::new()); bits.len().div_ceil(BATCH)];
        for (&bit, region) in members.iter().filter_map(|(group, region)| Some((bits.get(group)?, *region))) {
            batches[bit / BATCH].0.push((bit % BATCH, region));
        }
        for (index, (group, region)) in
            questions.iter().enumerate().filter(|&(index, _)| answers[index].is_none())
        {
            batches[bits[group] / BATCH].1.push((bits[group] % BATCH, *region, index));
        }
        let mut rows = Vec::new();
        for (members, asked) in batches {
            let component = self.spread(&mut rows, &members, direction);
            for (bit, region, index) in asked {
                answers[index] = Some(rows[component[region.index()]][bit / 64] >> (bit % 64) & 1 == 1);
            }
        }
        answers.into_iter().flatten().collect()
    }

    /// Gives each component a bit for each group that it leads to, and returns the component of each region.
    fn spread(
        &self,
        rows: &mut Vec<[u64; WORDS]>,
        members: &[(usize, NodeIndex)],
        direction: Direction,
    ) -> &[usize] {
        let (component, edges) = self.condensation.get_or_init(|| self.condense());
        rows.clear();
        rows.resize(component.len(), [0; WORDS]);
        members
            .iter()
            .for_each(|&(bit, region)| rows[component[region.index()]][bit / 64] |= 1 << (bit % 64));
        let mut pass =
            |from: usize, to: usize| rows[to] = std::array::from_fn(|word| rows[to][word] | rows[from][word]);
        match direction {
            Direction::Incoming => edges.iter().for_each(|&[outer, inner]| pass(outer, inner)),
            Direction::Outgoing => edges.iter().rev().for_each(|&[outer, inner]| pass(inner, outer)),
        }
        component
    }

    fn condense(&self) -> (Vec<usize>, Vec<[usize; 2]>) {
        let mut component = vec![0; self.regions.node_count()];
        // Unlike Tarjan's, this one does not recurse.
        for (number, regions) in petgraph::algo::kosaraju_scc(self.regions).into_iter().rev().enumerate() {
            regions.into_iter().for_each(|region| component[region.index()] = number);
        }
        let ends = self
            .regions
            .raw_edges()
            .iter()
            .map(|edge| [edge.source(), edge.target()].map(|end| component[end.index()]));
        let mut edges = Vec::from_iter(ends.filter(|[outer, inner]| outer != inner));
        edges.sort_unstable();
        edges.dedup();
        (component, edges)
    }
}

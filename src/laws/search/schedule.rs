//! Running the cases of some tests in batches, on all cores. A batch depends only on the seed and on its own place, so
//! the number of cores changes no result.

use rayon::prelude::*;

use super::equivalence::{BatchResult, EquivalenceTest};
use super::features::Features;
use super::judge::{Judgement, Runners, Sides, Witness};
use super::plan::{Depth, Plan};
use super::settings::{Coverage, Search};
use crate::run::{Rejected, Stopwatch};

/// What a test came to.
#[derive(Default)]
pub struct SearchResult {
    pub coverage: Coverage,
    /// How many cases were run, decided or not.
    pub tried: u64,
    pub depth: Depth,
    /// The smallest instance found that differs, or failing that, that loops.
    pub witness: Option<(Judgement, Witness)>,
}

const BATCH: u64 = 500;

/// A test under way. Once a law has a counterexample, it is searched again with fewer features.
struct Running<'a> {
    equivalence: &'a EquivalenceTest<'a>,
    runners: &'a Runners,
    /// None once it is over.
    plan: Option<Plan<'a>>,
    progress: BatchResult,
    tried: u64,
    /// What the first search came to, with the best witness so far.
    found_so_far: Option<SearchResult>,
    /// The sets of features that are still to be tried, smallest last.
    fewer: Vec<Features>,
}

impl Search {
    /// Runs the tests in turns, so that all have made headway if the search is stopped. Says whether it was.
    pub(crate) fn run(
        &self,
        equivalences: &[EquivalenceTest],
        stopwatch: &Stopwatch,
    ) -> Result<(Vec<SearchResult>, bool), Rejected> {
        let is_stopped = || stopwatch.is_stopped();
        let runners = equivalences.iter().take_while(|_| !is_stopped()).map(|own| own.judge.runners());
        let runners: Vec<Runners> = match runners.collect::<Result<_, _>>() {
            _ if is_stopped() => {
                return Ok((equivalences.iter().map(|_| SearchResult::default()).collect(), true));
            }
            runners => runners?,
        };
        let mut all = Vec::from_iter(equivalences.iter().zip(&runners).map(Running::new));
        let was_stopped = loop {
            let open = Vec::from_iter(all.iter_mut().filter(|running| running.plan.is_some()));
            let total = equivalences.iter().fold(0, |total: u64, own| total.saturating_add(own.cases));
            let left =
                open.iter().fold(0, |left: u64, own| left.saturating_add(own.equivalence.cases - own.tried));
            (self.progress)(total - left, total);
            if open.is_empty() || is_stopped() {
                break !open.is_empty();
            }
            let batches = (4 * rayon::current_num_threads()).div_ceil(open.len()) as u64;
            open.into_par_iter().try_for_each(|running| running.advance(batches, &is_stopped))?;
        };
        Ok((all.into_par_iter().map(Running::finish).collect::<Result<_, _>>()?, was_stopped))
    }
}

impl<'a> Running<'a> {
    fn new((equivalence, runners): (&'a EquivalenceTest<'a>, &'a Runners)) -> Running<'a> {
        let wants_fewer = equivalence.judge.sides == Sides::Goals && equivalence.judge.search.minimises;
        let mut fewer = if wants_fewer { equivalence.features().subsets() } else { Vec::new() };
        fewer.reverse();
        let plan = Some(Plan::new(equivalence, runners, equivalence.features()));
        Running {
            equivalence,
            runners,
            plan,
            progress: BatchResult::default(),
            tried: 0,
            found_so_far: None,
            fewer,
        }
    }

    fn advance(&mut self, batches: u64, is_stopped: &(impl Fn() -> bool + Sync)) -> Result<(), Rejected> {
        let (Some(plan), cases) = (&self.plan, self.equivalence.cases) else { return Ok(()) };
        let ranges = (self.tried..cases).step_by(BATCH as usize).take(batches as usize);
        let ranges: Vec<_> = ranges.map(|start| start..cases.min(start + BATCH)).collect();
        let run = |range: &std::ops::Range<u64>| {
            (!is_stopped())
                .then(|| {
                    self.equivalence.try_cases(
                        self.runners,
                        plan.cases(range.clone()),
                        self.progress.loops.is_some(),
                    )
                })
                .filter(|_| !is_stopped())
        };
        let results: Vec<_> = ranges.par_iter().map(run).collect();
        for (range, result) in ranges.into_iter().zip(results.into_iter().map_while(|result| result)) {
            let BatchResult { coverage, tried, loops, differs } = result?;
            self.tried = if differs.is_some() { range.start + tried } else { range.end };
            self.progress.coverage += coverage;
            self.progress.loops = self.progress.loops.take().or(loops);
            self.progress.differs = differs;
            if self.progress.differs.is_some() {
                break;
            }
        }
        let loops = self.progress.loops.is_some() && !self.equivalence.judge.search.minimises;
        if self.tried == cases || self.progress.differs.is_some() || loops { self.conclude() } else { Ok(()) }
    }

    /// Ends the search under way, and starts the next if a witness that needs less may yet be found.
    fn conclude(&mut self) -> Result<(), Rejected> {
        let Some(plan) = self.plan.take() else { return Ok(()) };
        let (BatchResult { coverage, loops, differs, .. }, tried) =
            (std::mem::take(&mut self.progress), std::mem::take(&mut self.tried));
        let found_so_far = self.found_so_far.get_or_insert_with(|| SearchResult {
            coverage,
            tried,
            depth: plan.depth(tried, tried - coverage.cases),
            witness: None,
        });
        let found =
            differs.map(|found| (Judgement::Differ, found)).or(loops.map(|found| (Judgement::Loops, found)));
        let is_as_strong = |(judgement, _): &(Judgement, _)| {
            found_so_far.witness.as_ref().is_none_or(|(best, _)| judgement >= best)
        };
        if let Some((judgement, found)) = found.filter(is_as_strong) {
            let is_law = self.equivalence.judge.sides == Sides::Goals;
            let listing = plan.listing_for(if is_law {
                self.equivalence.grammar.features(&found)
            } else {
                plan.features
            });
            found_so_far.witness =
                Some((judgement, self.equivalence.shrink(self.runners, listing, found, judgement)?));
        }
        let needed = found_so_far.witness.as_ref().map_or(0, |(_, witness)| witness.features.burden());
        let next = self.fewer.pop().filter(|features| features.burden() < needed);
        self.plan = next.map(|features| Plan::new(self.equivalence, self.runners, features));
        Ok(())
    }

    fn finish(mut self) -> Result<SearchResult, Rejected> {
        self.conclude()?;
        Ok(self.found_so_far.unwrap_or_default())
    }
}

//! Searching generated programs for one on which two sides differ: the two sides of a law, or two
//! dialects.
//!
//! A [vocabulary] makes a [grammar]. Its smallest programs are [listed](space), with one piece of each
//! [behaviour], and the rest of the cases are [drawn at random](swarm). They run in batches, each of which
//! depends only on the seed and its own place, so the number of cores changes no result.

mod behaviour;
mod equivalence;
mod features;
pub(crate) mod grammar;
mod instance;
mod lexicon;
mod plan;
mod runner;
mod shrink;
mod space;
mod state;
mod swarm;
mod trials;
mod vocabulary;

use std::sync::Arc;

use rayon::prelude::*;
use serde::Serialize;

use crate::engine::Limits;
use crate::run::{Rejected, Stopwatch};
pub(crate) use behaviour::RepresentativeCache;
use equivalence::{BatchResult, Runners};
pub(crate) use equivalence::{EquivalenceTest, Judgement, Sides, Witness};
pub use features::Feature;
pub(crate) use features::Features;
pub(crate) use lexicon::{Lexicon, LexiconBuilder};
pub(crate) use plan::Depth;
use plan::Plan;
use runner::Observation;
pub(crate) use runner::Subject;
pub(crate) use trials::{Memo, Template, Tester, Trials};
pub(crate) use vocabulary::Vocabulary;

/// How hard to look.
#[derive(Clone)]
#[non_exhaustive]
pub struct Search {
    /// How many instances to try for each verdict.
    pub cases: u64,
    /// Decides the random ones.
    pub seed: u64,
    /// What the instances may use, beside the core.
    pub features: Vec<Feature>,
    /// Steps and memory limit each instance. Time and the interrupt end the search, with what is known.
    pub limits: Limits,
    /// Is told how many cases are behind, and of how many.
    pub(crate) progress: Arc<dyn Fn(u64, u64) + Send + Sync>,
    /// Whether to make each witness small. Otherwise the first one ends its test, even if it only loops.
    pub(crate) minimises: bool,
}

impl Default for Search {
    /// 30,000 cases with all the features, of at most 2,000 steps each, from the seed 0.
    fn default() -> Search {
        let limits = Limits { steps: Some(2000), ..Limits::default() };
        Search {
            cases: 30_000,
            seed: 0,
            features: Feature::ALL.to_vec(),
            limits,
            progress: Arc::new(|_, _| ()),
            minimises: true,
        }
    }
}

/// How many instances were decided, and how many of those did each thing on either side.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Coverage {
    /// Those that were decided. One that reaches a limit on both sides is not.
    pub cases: u64,
    /// Those that raised a ball.
    pub raised: u64,
    /// Those in which a handler took one.
    pub handled: u64,
    /// Those that went back to a choice point.
    pub backtracked: u64,
}

impl Coverage {
    fn of(sides: &[Observation; 2]) -> Coverage {
        let either = |did: fn(&Observation) -> bool| sides.iter().any(did).into();
        Coverage {
            cases: 1,
            raised: either(|side| side.raised),
            handled: either(|side| side.handled),
            backtracked: either(|side| side.backtracked),
        }
    }
}

impl std::ops::AddAssign for Coverage {
    fn add_assign(&mut self, more: Coverage) {
        self.cases += more.cases;
        self.raised += more.raised;
        self.handled += more.handled;
        self.backtracked += more.backtracked;
    }
}

/// What a test came to.
#[derive(Default)]
pub(crate) struct SearchResult {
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
    /// Has it tell how many cases are behind it, and of how many.
    pub fn with_progress(self, progress: impl Fn(u64, u64) + Send + Sync + 'static) -> Search {
        Search { progress: Arc::new(progress), ..self }
    }

    /// The same search, with no progress shown and no care for counterexamples.
    pub(crate) fn for_verdicts_only(&self) -> Search {
        Search { progress: Search::default().progress, minimises: false, ..self.clone() }
    }

    /// Runs the tests in turns, so that all have made headway if the search is stopped. Says whether it was.
    pub(crate) fn run(
        &self,
        equivalences: &[EquivalenceTest],
        stopwatch: &Stopwatch,
    ) -> Result<(Vec<SearchResult>, bool), Rejected> {
        let is_stopped = || stopwatch.is_stopped();
        let runners = equivalences.iter().take_while(|_| !is_stopped()).map(EquivalenceTest::runners);
        let runners: Vec<Runners> = match runners.collect::<Result<_, _>>() {
            _ if is_stopped() => {
                return Ok((equivalences.iter().map(|_| SearchResult::default()).collect(), true));
            }
            runners => runners?,
        };
        let mut all = Vec::from_iter(equivalences.iter().zip(&runners).map(Running::new));
        let was_stopped = loop {
            let open = Vec::from_iter(all.iter_mut().filter(|running| running.plan.is_some()));
            let total = self.cases.saturating_mul(equivalences.len() as u64);
            let left =
                open.iter().fold(0, |left: u64, running| left.saturating_add(self.cases - running.tried));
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
        let wants_fewer = equivalence.sides == Sides::Goals && equivalence.search.minimises;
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
        let (Some(plan), cases) = (&self.plan, self.equivalence.search.cases) else { return Ok(()) };
        let ranges = (self.tried..cases).step_by(BATCH as usize).take(batches as usize);
        let ranges: Vec<_> = ranges.map(|start| start..cases.min(start + BATCH)).collect();
        let run = |range: &std::ops::Range<u64>| {
            (!is_stopped())
                .then(|| self.equivalence.try_cases(self.runners, plan, range.clone()))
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
        let loops = self.progress.loops.is_some() && !self.equivalence.search.minimises;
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
            let is_law = self.equivalence.sides == Sides::Goals;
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

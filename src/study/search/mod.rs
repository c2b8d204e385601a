//! Searching generated programs for one on which two sides differ: the two sides of a law, or two
//! dialects.
//!
//! Half of the cases are the smallest programs of a [grammar], in order, and the rest are drawn at
//! random. They run in batches, each of which depends only on the seed and its own place, so the
//! number of cores changes no result.

mod contest;
mod derivation;
pub(super) mod grammar;
mod instance;
mod runner;

use std::sync::Arc;
use std::sync::atomic::Ordering;
use std::time::Instant;

use rayon::prelude::*;
use serde::Serialize;

use super::Rejected;
use crate::engine::Limits;
pub(super) use contest::{Contest, Judgement, Witness};
use contest::{Progress, Runners};
pub(super) use derivation::Space;
use runner::Glimpse;
pub(crate) use runner::Subject;

/// How hard to look.
#[derive(Clone)]
#[non_exhaustive]
pub struct Search {
    /// How many instances to try for each verdict.
    pub cases: u64,
    /// Decides the random ones.
    pub seed: u64,
    /// Steps and memory limit each instance. Time and the interrupt end the search, with what is known.
    pub limits: Limits,
    /// Is told how many cases are behind, and of how many.
    pub(crate) progress: Arc<dyn Fn(u64, u64) + Send + Sync>,
}

impl Default for Search {
    /// 20,000 cases, of at most 2,000 steps each, from the seed 0.
    fn default() -> Search {
        let limits = Limits { steps: Some(2000), ..Limits::default() };
        Search { cases: 20_000, seed: 0, limits, progress: Arc::new(|_, _| ()) }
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
    fn of(sides: &[Glimpse; 2]) -> Coverage {
        let either = |did: fn(&Glimpse) -> bool| sides.iter().any(did).into();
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

/// What a contest came to.
pub(super) struct Finding {
    pub coverage: Coverage,
    /// How many cases were run, decided or not.
    pub tried: u64,
    /// The smallest instance found that differs, or failing that, that loops.
    pub witness: Option<(Judgement, Witness)>,
}

const BATCH: u64 = 500;

struct Running<'a> {
    contest: &'a Contest<'a>,
    runners: Runners,
    progress: Progress,
    tried: u64,
}

impl Search {
    /// How many of the cases come from the listing.
    pub(super) fn listed(&self) -> u64 {
        self.cases.div_ceil(2)
    }

    /// Runs the contests in turns, so that all have made headway if the search is stopped. Says whether it was.
    pub(super) fn run(&self, contests: &[Contest]) -> Result<(Vec<Finding>, bool), Rejected> {
        let started = Instant::now();
        let is_stopped = || {
            self.limits.time.is_some_and(|time| started.elapsed() > time)
                || self.limits.interrupt.as_ref().is_some_and(|flag| flag.load(Ordering::Relaxed))
        };
        let start = |contest| {
            Ok(Running {
                contest,
                runners: Contest::runners(contest)?,
                progress: Progress::default(),
                tried: 0,
            })
        };
        let mut all: Vec<Running> = contests.iter().map(start).collect::<Result<_, Rejected>>()?;
        let was_stopped = loop {
            let is_open =
                |running: &&mut Running| running.tried < self.cases && running.progress.differs.is_none();
            let open: Vec<&mut Running> = all.iter_mut().filter(is_open).collect();
            let total = self.cases.saturating_mul(contests.len() as u64);
            let left =
                open.iter().fold(0, |left: u64, running| left.saturating_add(self.cases - running.tried));
            (self.progress)(total - left, total);
            if open.is_empty() || is_stopped() {
                break !open.is_empty();
            }
            let batches = (2 * rayon::current_num_threads()).div_ceil(open.len()) as u64;
            open.into_par_iter().try_for_each(|running| running.advance(batches, &is_stopped))?;
        };
        Ok((all.into_par_iter().map(Running::finish).collect::<Result<_, _>>()?, was_stopped))
    }
}

impl Running<'_> {
    fn advance(&mut self, batches: u64, is_stopped: &(impl Fn() -> bool + Sync)) -> Result<(), Rejected> {
        let cases = self.contest.search.cases;
        let ranges = (self.tried..cases).step_by(BATCH as usize).take(batches as usize);
        let ranges: Vec<_> = ranges.map(|start| start..cases.min(start + BATCH)).collect();
        let run = |range: &std::ops::Range<u64>| {
            (!is_stopped())
                .then(|| self.contest.try_cases(&self.runners, range.clone()))
                .filter(|_| !is_stopped())
        };
        let results: Vec<_> = ranges.par_iter().map(run).collect();
        for (range, result) in ranges.into_iter().zip(results.into_iter().map_while(|result| result)) {
            let Progress { coverage, loops, differs } = result?;
            self.tried = range.end;
            self.progress.coverage += coverage;
            self.progress.loops = self.progress.loops.take().or(loops);
            self.progress.differs = differs;
            if self.progress.differs.is_some() {
                break;
            }
        }
        Ok(())
    }

    fn finish(self) -> Result<Finding, Rejected> {
        let Progress { coverage, loops, differs } = self.progress;
        let found =
            differs.map(|found| (Judgement::Differ, found)).or(loops.map(|found| (Judgement::Loops, found)));
        let shrink = |(judgement, found)| {
            Ok::<_, Rejected>((judgement, self.contest.shrink(&self.runners, found, judgement)?))
        };
        Ok(Finding { coverage, tried: self.tried, witness: found.map(shrink).transpose()? })
    }
}

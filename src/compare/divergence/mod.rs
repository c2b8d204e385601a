//! Where two runs part, and why.
//!
//! Each run is [recorded](record) as a sequence of moments. The first pair that differs in what
//! is called, written or answered shows that they have parted; the [reason] is there, or at an
//! earlier raise that the two dialects handled alike in all but its data or its choices, or at an
//! earlier goal that gave them different results.

mod explanation;
mod ported;
mod quote;
mod reason;
mod record;

use std::collections::BTreeSet;
use std::sync::Arc;
use std::time::Duration;

use rayon::prelude::*;

use crate::dialect::Dialect;
use crate::engine::{Limit, Limits, Machine};
use crate::host::Overlay;
use crate::run::{Aspect, End, Experiment, Outcome, Stopwatch, keep};
use crate::syntax::Source;
use crate::term::Atom;
pub use explanation::Divergence;
use reason::Side;
use record::{BLOCK, CAUSES, Facet, MomentRecorder, Record, RecordRequest};

/// Most runs part within this many blocks, and need not be watched to their ends. The others are watched so
/// many times as far, and so on.
const FIRST_HORIZON: usize = 64;
const HORIZON_GROWTH: usize = 16;
/// A watched step costs as much as some dozens that are not. So of two runaways only this share is watched,
/// and so it is of other runs beyond `FAR_HORIZON` blocks.
const WATCHED_SHARE: u64 = 128;
const FAR_HORIZON: usize = 1 << 16;

impl Experiment {
    /// For each pair of these dialects, whose outcomes differ. Each is run again, a few times at most.
    pub(crate) fn divergences(&self, runs: &[(&Dialect, &Outcome)], world: &Overlay) -> Vec<Divergence> {
        let pairs = Vec::from_iter(
            (0..runs.len()).flat_map(|first| (first + 1..runs.len()).map(move |second| [first, second])),
        );
        let requests =
            Vec::from_iter((0..runs.len()).filter(|_| runs.len() > 1).map(|index| self.request(runs, index)));
        let near =
            |(run, request): (_, &RecordRequest)| self.record(run, world, request.clone(), self.limits.time);
        let mut records = Vec::from_iter(runs.iter().copied().zip(&requests).map(near));

        let stopwatch = Stopwatch::start(&self.limits);
        let record = |index: usize, request| self.record(runs[index], world, request, stopwatch.time_left());

        // First farther and farther, while a run has not parted from some other.
        let mut horizon = FIRST_HORIZON;
        while !stopwatch.is_stopped() {
            let is_open = |pair: &&[usize; 2]| {
                let both = pair.map(|index| &records[index]);
                both.iter().all(|own| own.is_partial) && parting_block(both) + 1 >= horizon
            };
            let reaches =
                pairs.iter().filter(is_open).map(|pair| (pair, reach(pair.map(|index| runs[index].1))));
            let open = Vec::from_iter(reaches.filter(|&(_, reach)| reach > horizon));
            let Some(farthest) = open.iter().map(|&(_, reach)| reach).max() else { break };
            horizon = farthest.min(horizon * HORIZON_GROWTH);
            let is_due = |(index, _): &(usize, _)| open.iter().any(|(pair, _)| pair.contains(index));
            records.par_iter_mut().enumerate().filter(is_due).for_each(|(index, own)| {
                let farther = record(index, RecordRequest { horizon, ..requests[index].clone() });
                if farther.length > own.length || !farther.is_partial {
                    *own = farther;
                }
            });
        }
        // Then to the blocks that tell why.
        let telling =
            Vec::from_iter(pairs.iter().map(|pair| telling_blocks(pair.map(|index| &records[index]))));
        records.par_iter_mut().enumerate().for_each(|(index, own)| {
            let blocks = pairs.iter().zip(&telling).filter(|(pair, _)| pair.contains(&index));
            let blocks = blocks.flat_map(|(_, blocks)| blocks).copied();
            let wanted: BTreeSet<usize> = blocks.filter(|&block| block < own.blocks.len()).collect();
            if !wanted.is_subset(&requests[index].wanted) {
                let horizon = wanted.last().map_or(0, |last| last + 1);
                own.moments.extend(
                    record(index, RecordRequest { wanted, horizon, ..requests[index].clone() }).moments,
                );
            }
        });

        let query = self.goal.clone().unwrap_or_else(|| Source::new(Source::GOAL, "true"));
        let side =
            |index: usize| Side { dialect: runs[index].0, outcome: runs[index].1, record: &records[index] };
        let divergence = if self.port.is_some() { ported::divergence } else { reason::divergence };
        pairs.iter().map(|pair| divergence(&pair.map(side), &query, &self.ignored)).collect()
    }

    fn request(&self, runs: &[(&Dialect, &Outcome)], index: usize) -> RecordRequest {
        let own = runs[index].1;
        let like =
            |answer| runs.iter().position(|(_, other)| own.has_same_answer(other, answer)).unwrap_or(index);
        let effects = Vec::from_iter(runs.iter().filter_map(|(_, outcome)| outcome.effects.as_ref()));
        let is_shared = |name: &Atom| effects.iter().all(|own| own.predicates.contains(name));
        let shared = || {
            effects.iter().take(1).flat_map(|own| own.predicates.iter().copied()).filter(is_shared).collect()
        };
        let text = if self.port.is_some() { own } else { runs[0].1 };
        RecordRequest {
            mentions: text.effects.as_ref().map(|effects| effects.mentions.clone()).unwrap_or_default(),
            shared: self.port.as_ref().map(|_| Arc::new(shared())),
            answers: (0..own.answers.len()).map(like).collect(),
            ignores_output: self.ignored.contains(&Aspect::Output),
            wanted: BTreeSet::from([0, 1]),
            horizon: FIRST_HORIZON,
        }
    }

    fn record(
        &self,
        (dialect, outcome): (&Dialect, &Outcome),
        world: &Overlay,
        request: RecordRequest,
        time: Option<Duration>,
    ) -> Record {
        let is_late = |end: &End| matches!(end, End::Limit { limit: Limit::Time | Limit::Interrupt });
        // A run that the clock stopped is watched only as far as it came.
        let steps = if is_late(&outcome.end) { Some(outcome.steps) } else { self.limits.steps };
        let experiment = self.clone().with_limits(Limits { steps, time, ..self.limits.clone() });
        let mut machine = Machine::new(dialect, world.for_run());
        machine.observe(Box::new(MomentRecorder::new(request)));
        // The same run has been made once already, without an error.
        let Ok(again) = experiment.run_on(&mut machine, |_| (), keep) else { return Record::default() };
        let unseen = machine.unobserved_output();
        let mut record =
            machine.take_observer::<MomentRecorder>().unwrap_or_default().finish(again.log.text(&unseen));
        // Watching takes more time than running, and more memory.
        record.is_partial |=
            (is_late(&again.end) && again.steps < outcome.steps) || again.fault_log.lack_memory();
        record
    }
}

/// How many blocks of two runs are worth watching.
fn reach(outcomes: [&Outcome; 2]) -> usize {
    let share = (outcomes[0].steps.min(outcomes[1].steps) / WATCHED_SHARE) as usize / BLOCK;
    if outcomes.iter().all(|own| own.is_runaway()) { share } else { share.max(FAR_HORIZON) }
}

/// The first block in which two runs take different courses, or in which one of the records ends.
fn parting_block([left, right]: [&Record; 2]) -> usize {
    let differing =
        left.blocks.iter().zip(&right.blocks).position(|(own, other)| own.differs(other, Facet::Course));
    differing.unwrap_or(left.blocks.len().min(right.blocks.len()).saturating_sub(1))
}

/// That block, those before it in which each kind of cause is found, and their neighbours.
fn telling_blocks(records: [&Record; 2]) -> BTreeSet<usize> {
    let parting = parting_block(records);
    let with = |cause| {
        (0..parting).filter(move |&block| records[0].blocks[block].differs(&records[1].blocks[block], cause))
    };
    let causes =
        CAUSES.into_iter().filter_map(|cause| with(cause).next_back()).chain(with(Facet::Result).next());
    let blocks = causes.chain([parting, parting + 1]);
    blocks.flat_map(|block| [block.saturating_sub(1), block]).collect()
}

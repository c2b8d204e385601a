//! Where two runs part, and why.
//!
//! Each run is [recorded](record) as a sequence of moments. The first pair that differs in what
//! is called, written or answered shows that they have parted; the [reason] is there, or at an
//! earlier raise that the two dialects handled alike in all but its data or its choices, or at an
//! earlier goal that gave them different results.

mod explanation;
mod quote;
mod reason;
mod record;

use std::collections::BTreeSet;
use std::sync::Arc;
use std::time::Duration;

use indexmap::IndexMap;
use rayon::prelude::*;
use serde::Serialize;

use crate::dialect::Dialect;
use crate::engine::{Limit, Limits, Machine};
use crate::host::Overlay;
use crate::run::{Aspect, End, Experiment, Outcome, Stopwatch, keep};
use crate::syntax::{Location, Source};
use explanation::{Contrast, Explanation, name_of_ball};
use reason::Side;
use record::{BLOCK, CAUSES, Facet, MomentRecorder, Record, RecordRequest};

/// Where the runs of two dialects part.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Divergence {
    /// The names of the two dialects.
    pub between: [String; 2],
    /// Whether the goal at which they part is known. If it is not, `at` and `goal` are the whole query's.
    #[serde(rename = "placed")]
    pub is_placed: bool,
    /// Where the goal stands.
    pub at: Location,
    /// The goal at which they part, as the source has it.
    pub goal: String,
    /// The values that its variables had when it was called.
    pub values: IndexMap<String, String>,
    /// What each dialect did there, in a sentence.
    pub reason: String,
    #[serde(skip)]
    explanation: Explanation,
    /// In each run, the call or the raise at that point.
    #[serde(skip)]
    pub(crate) instants: [Option<crate::trace::Instant>; 2],
}

impl Divergence {
    /// One that is placed at the query as a whole.
    fn new(between: [&str; 2], explanation: Explanation, query: &Arc<Source>) -> Divergence {
        Divergence {
            between: between.map(str::to_owned),
            is_placed: false,
            at: query.at(0..0),
            goal: query.text.clone(),
            values: IndexMap::new(),
            reason: explanation.sentence(between),
            explanation,
            instants: [None; 2],
        }
    }

    /// Between two outcomes, one of which is a real system's. Only what can be seen of the runs is compared.
    pub(crate) fn unwatched(outcomes: [&Outcome; 2], query: &Arc<Source>, ignored: &[Aspect]) -> Divergence {
        let is_in_output =
            !ignored.contains(&Aspect::Output) && !outcomes[0].has_resembling_output(outcomes[1]);
        let ends = outcomes.map(|outcome| match &outcome.end {
            End::Uncaught { ball, .. } => name_of_ball(ball).to_owned(),
            end => end.to_string(),
        });
        let counts = outcomes[0].answers.len().cmp(&outcomes[1].answers.len());
        let gist = if ends[0] != ends[1] {
            ends.join(", ")
        } else {
            format!("{:?}", (counts, counts.is_eq() && is_in_output))
        };
        let contrast = Contrast::of_outcomes(outcomes, ignored).about(gist);
        let explanation =
            Explanation::of(contrast).ending("; a real system's run cannot be watched for the cause");
        Divergence::new(outcomes.map(|outcome| outcome.dialect.as_str()), explanation, query)
    }
}

/// Most runs part within this many blocks, and need not be watched to their ends. The others are watched so many times
/// as far, and so on.
const NEAR: usize = 64;
const FARTHER: usize = 16;
/// A watched step costs as much as some dozens that are not. So of two runaways only this share is watched, and so it is
/// of other runs beyond `FAR` blocks.
const SHARE: u64 = 128;
const FAR: usize = 1 << 16;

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
        let mut horizon = NEAR;
        while !stopwatch.is_stopped() {
            let is_open = |pair: &&[usize; 2]| {
                let both = pair.map(|index| &records[index]);
                both.iter().all(|own| own.is_partial) && parting_block(both) + 1 >= horizon
            };
            let reaches =
                pairs.iter().filter(is_open).map(|pair| (pair, reach(pair.map(|index| runs[index].1))));
            let open = Vec::from_iter(reaches.filter(|&(_, reach)| reach > horizon));
            let Some(farthest) = open.iter().map(|&(_, reach)| reach).max() else { break };
            horizon = farthest.min(horizon * FARTHER);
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

        let query = self.goal.clone().unwrap_or_else(|| Source::new("<goal>", "true"));
        let side =
            |index: usize| Side { dialect: runs[index].0, outcome: runs[index].1, record: &records[index] };
        pairs.iter().map(|pair| reason::divergence(&pair.map(side), &query, &self.ignored)).collect()
    }

    fn request(&self, runs: &[(&Dialect, &Outcome)], index: usize) -> RecordRequest {
        let own = runs[index].1;
        let like =
            |answer| runs.iter().position(|(_, other)| own.has_same_answer(other, answer)).unwrap_or(index);
        RecordRequest {
            mentions: runs[0].1.effects.as_ref().map(|effects| effects.mentions.clone()).unwrap_or_default(),
            answers: (0..own.answers.len()).map(like).collect(),
            ignores_output: self.ignored.contains(&Aspect::Output),
            wanted: BTreeSet::from([0, 1]),
            horizon: NEAR,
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
    let share = (outcomes[0].steps.min(outcomes[1].steps) / SHARE) as usize / BLOCK;
    if outcomes.iter().all(|own| own.is_runaway()) { share } else { share.max(FAR) }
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

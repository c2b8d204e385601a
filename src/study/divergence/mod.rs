//! Where two runs part, and why.
//!
//! Each run is [recorded](record) as a sequence of moments. The first pair that differs in what
//! is called, written or answered shows that they have parted; the [reason] is there, or at an
//! earlier raise that the two dialects handled alike in all but its data or its choices.

mod account;
mod quote;
mod reason;
mod record;

use std::collections::BTreeSet;
use std::sync::Arc;

use indexmap::IndexMap;
use rayon::prelude::*;
use serde::Serialize;

use super::real::same_output;
use super::{Aspect, End, Experiment, Outcome, keep};
use crate::dialect::Dialect;
use crate::engine::{Limit, Machine};
use crate::host::Overlay;
use crate::syntax::{Location, Source};
use account::{Account, Contrast, name_of_ball};
use reason::Side;
use record::{Brief, CAUSES, Facet, Record, Recorder};

/// Where the runs of two dialects part.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Divergence {
    /// The names of the two dialects.
    pub between: [String; 2],
    /// Where the goal stands.
    pub at: Location,
    /// The goal at which they part, as the source has it.
    pub goal: String,
    /// The values that its variables had when it was called.
    pub values: IndexMap<String, String>,
    /// What each dialect did there, in a sentence.
    pub reason: String,
    #[serde(skip)]
    account: Account,
    /// In each run, the call or the raise at that point.
    #[serde(skip)]
    pub(crate) instants: [Option<crate::trace::Instant>; 2],
}

impl Divergence {
    /// One that is placed at the query as a whole.
    fn new(between: [&str; 2], account: Account, query: &Arc<Source>) -> Divergence {
        Divergence {
            between: between.map(str::to_owned),
            at: query.at(0..0),
            goal: query.text.clone(),
            values: IndexMap::new(),
            reason: account.sentence(between),
            account,
            instants: [None; 2],
        }
    }

    /// Between two outcomes, one of which is a real system's. Only what can be seen of the runs is compared.
    pub(super) fn unwatched(outcomes: [&Outcome; 2], query: &Arc<Source>, ignored: &[Aspect]) -> Divergence {
        let shared = outcomes[0].shared_answers(outcomes[1]);
        let is_in_output =
            !ignored.contains(&Aspect::Output) && !same_output(outcomes.map(Outcome::transcript));
        let did = |outcome: &Outcome| match outcome.answers.get(shared) {
            _ if is_in_output => format!("wrote {:?}", outcome.output),
            Some(answer) => format!("answered {answer}"),
            None => format!("ended ({})", outcome.end),
        };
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
        let contrast =
            Contrast::new(outcomes.map(|outcome| did(outcome).chars().take(200).collect())).about(gist);
        let account = Account::of(contrast).ending("; a real system's run cannot be watched for the cause");
        Divergence::new(outcomes.map(|outcome| outcome.dialect.as_str()), account, query)
    }
}

/// Most runs part within this many blocks, and need not be watched to their ends.
const NEAR: usize = 64;

impl Experiment {
    /// For each pair of these dialects, whose outcomes differ. Each is run up to three times more.
    pub(crate) fn divergences(&self, runs: &[(&Dialect, &Outcome)], world: &Overlay) -> Vec<Divergence> {
        let pairs = Vec::from_iter(
            (0..runs.len()).flat_map(|first| (first + 1..runs.len()).map(move |second| [first, second])),
        );
        let briefs =
            Vec::from_iter((0..runs.len()).filter(|_| runs.len() > 1).map(|index| self.brief(runs, index)));
        let record = |index: usize, brief: Brief| self.record(runs[index], world, brief);
        let mut records =
            Vec::from_iter(briefs.iter().cloned().enumerate().map(|(index, brief)| record(index, brief)));

        // First to the end, if a run has not parted from some other by now.
        let partings =
            Vec::from_iter(pairs.iter().map(|pair| parting_block(pair.map(|index| &records[index]))));
        records.par_iter_mut().enumerate().filter(|(_, own)| own.is_partial).for_each(|(index, own)| {
            if pairs.iter().zip(&partings).any(|(pair, &block)| pair.contains(&index) && block + 1 >= NEAR) {
                *own = record(index, Brief { horizon: usize::MAX, ..briefs[index].clone() });
            }
        });
        // Then to the blocks that tell why.
        let telling =
            Vec::from_iter(pairs.iter().map(|pair| telling_blocks(pair.map(|index| &records[index]))));
        records.par_iter_mut().enumerate().for_each(|(index, own)| {
            let blocks = pairs.iter().zip(&telling).filter(|(pair, _)| pair.contains(&index));
            let blocks = blocks.flat_map(|(_, blocks)| blocks).copied();
            let wanted: BTreeSet<usize> = blocks.filter(|&block| block < own.blocks.len()).collect();
            if !wanted.is_subset(&briefs[index].wanted) {
                let horizon = wanted.last().map_or(0, |last| last + 1);
                own.moments = record(index, Brief { wanted, horizon, ..briefs[index].clone() }).moments;
            }
        });

        let query = self.goal.clone().unwrap_or_else(|| Source::new("<goal>", "true"));
        let side =
            |index: usize| Side { dialect: runs[index].0, outcome: runs[index].1, record: &records[index] };
        pairs.iter().map(|pair| reason::divergence(&pair.map(side), &query, &self.ignored)).collect()
    }

    fn brief(&self, runs: &[(&Dialect, &Outcome)], index: usize) -> Brief {
        let own = runs[index].1;
        let like =
            |answer| runs.iter().position(|(_, other)| own.has_same_answer(other, answer)).unwrap_or(index);
        Brief {
            mentions: runs[0].1.effects.as_ref().map(|effects| effects.mentions.clone()).unwrap_or_default(),
            answers: (0..own.answers.len()).map(like).collect(),
            ignores_output: self.ignored.contains(&Aspect::Output),
            wanted: BTreeSet::from([0, 1]),
            horizon: NEAR,
        }
    }

    fn record(&self, (dialect, outcome): (&Dialect, &Outcome), world: &Overlay, brief: Brief) -> Record {
        let mut machine = Machine::new(dialect, world.for_run());
        machine.observe(Box::new(Recorder::new(brief)));
        // The same run has been made once already, without an error.
        let again = self.run_on(&mut machine, |_| (), keep);
        let unseen =
            again.as_ref().map(|again| again.markings.text(&machine.unobserved_output()).anonymous());
        let mut record =
            machine.take_observer::<Recorder>().unwrap_or_default().finish(&unseen.unwrap_or_default());
        // Watching is slower than running.
        let is_late = |outcome: &Outcome| matches!(outcome.end, End::Limit { limit: Limit::Time });
        record.is_partial |= is_late(outcome) || again.is_ok_and(|again| is_late(&again));
        record
    }
}

/// The first block in which two runs take different courses, or in which one of the records ends.
fn parting_block([left, right]: [&Record; 2]) -> usize {
    let differing =
        left.blocks.iter().zip(&right.blocks).position(|(own, other)| own.differs(other, Facet::Course));
    differing.unwrap_or(left.blocks.len().min(right.blocks.len()).saturating_sub(1))
}

/// That block, the last before it in which each kind of cause is found, and their neighbours.
fn telling_blocks(records: [&Record; 2]) -> BTreeSet<usize> {
    let parting = parting_block(records);
    let last_with = |cause| {
        (0..parting).rev().find(|&block| records[0].blocks[block].differs(&records[1].blocks[block], cause))
    };
    let blocks = CAUSES.into_iter().filter_map(last_with).chain([parting, parting + 1]);
    blocks.flat_map(|block| [block.saturating_sub(1), block]).collect()
}

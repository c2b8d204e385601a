//! Where two runs part, and why.
//!
//! Each run is [recorded](record) as a sequence of moments. The first pair that differs in what
//! is called, written or answered shows that they have parted; the [reason] is there, or at an
//! earlier raise that the two dialects handled alike in all but its data or its choices.

mod reason;
mod record;

use std::sync::Arc;

use serde::Serialize;

use super::real::same_output;
use super::{Experiment, Outcome, keep};
use crate::dialect::Dialect;
use crate::engine::Machine;
use crate::host::Overlay;
use crate::syntax::{Location, Source};
use reason::Side;
use record::{Moment, Recorder};

/// Where the runs of two dialects part.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Divergence {
    /// The names of the two dialects.
    pub between: [String; 2],
    /// Where the goal stands.
    pub at: Location,
    /// The goal at which they part.
    pub goal: String,
    /// What each dialect did there, in a sentence.
    pub reason: String,
    /// In each run, how many goals and raises of the query lead up to that point.
    #[serde(skip)]
    pub(crate) ordinals: [Option<usize>; 2],
}

impl Divergence {
    /// Between two outcomes, one of which is a real system's. Only what can be seen of the runs is compared.
    pub(super) fn unwatched(outcomes: [&Outcome; 2], query: &Arc<Source>) -> Divergence {
        let [left, right] = outcomes;
        let shared =
            left.answers.iter().zip(&right.answers).take_while(|(left, right)| left.resembles(right)).count();
        let did = |outcome: &Outcome| match outcome.answers.get(shared) {
            _ if !same_output(&left.output, &right.output) => format!("wrote {:?}", outcome.output),
            Some(answer) => format!("answered {answer}"),
            None => format!("ended ({})", outcome.end),
        };
        let [first, second] = outcomes.map(|outcome| {
            format!("{} {}", outcome.dialect, String::from_iter(did(outcome).chars().take(200)))
        });
        Divergence {
            between: outcomes.map(|outcome| outcome.dialect.clone()),
            at: query.at(0..0),
            goal: query.text.clone(),
            reason: format!("{first}, while {second}; a real system's run cannot be watched for the cause."),
            ordinals: [None; 2],
        }
    }
}

/// A run is watched from about this many steps before the first raise, if that comes much later.
const LEAD: u64 = 4000;
const LONG: u64 = 40_000;

impl Experiment {
    /// For each pair of these dialects, whose outcomes differ.
    pub(crate) fn divergences(&self, runs: &[(&Dialect, &Outcome)], world: &Overlay) -> Vec<Divergence> {
        if runs.len() < 2 {
            return Vec::new();
        }
        let first_raise = runs.iter().filter_map(|(_, outcome)| outcome.first_raise).min();
        let from = first_raise.filter(|&step| step > LONG).map_or(0, |step| step - LEAD);
        let records: Vec<Vec<Moment>> =
            runs.iter().map(|(dialect, _)| self.record(dialect, world, from)).collect();
        let side = |index: usize| Side::new(runs[index].0, runs[index].1, &records[index], from > 0);
        let query = self.goal.clone().unwrap_or_else(|| Source::new("<goal>", "true"));
        let pairs =
            (0..runs.len()).flat_map(|first| (first + 1..runs.len()).map(move |second| [first, second]));
        pairs.map(|pair| reason::divergence(&pair.map(side), &query)).collect()
    }

    fn record(&self, dialect: &Dialect, world: &Overlay, from: u64) -> Vec<Moment> {
        let mut machine = Machine::new(dialect, world.with_new_clocks());
        machine.observe_from(from, Box::new(Recorder::default()));
        // The same run has been made once already, without an error.
        let _ = self.run_on(&mut machine, |_| (), keep);
        machine.take_observer::<Recorder>().unwrap_or_default().moments
    }
}

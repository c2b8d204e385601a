//! How hard a search looks, and how much it has seen.

use std::sync::Arc;

use serde::Serialize;

use super::features::Feature;
use super::runner::Observation;
use crate::engine::Limits;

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
    /// Whether to look for the weakest conditions under which a false law is proved.
    pub conditions: bool,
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
            conditions: false,
            progress: Arc::new(|_, _| ()),
            minimises: true,
        }
    }
}

impl Search {
    /// Has it tell how many cases are behind it, and of how many.
    pub fn with_progress(self, progress: impl Fn(u64, u64) + Send + Sync + 'static) -> Search {
        Search { progress: Arc::new(progress), ..self }
    }

    /// The same search, with no progress shown and no care for counterexamples.
    pub(crate) fn for_verdicts_only(&self) -> Search {
        Search { progress: Search::default().progress, minimises: false, conditions: false, ..self.clone() }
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
    pub(crate) fn of(sides: &[Observation; 2]) -> Coverage {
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

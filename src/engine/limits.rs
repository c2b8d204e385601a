//! Limits on steps, time and memory.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use serde::Serialize;

/// How far a run may go.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Limits {
    /// The most inferences. Unification, arithmetic and looking at terms in a clause are free, and a
    /// built-in that works for long counts as several.
    pub steps: Option<u64>,
    /// The most real time.
    pub time: Option<Duration>,
    /// The most bytes. Past it, the program gets a resource error that it can catch.
    pub memory: usize,
    /// Setting this, from any thread, ends the run.
    pub interrupt: Option<Arc<AtomicBool>>,
}

impl Default for Limits {
    fn default() -> Limits {
        Limits { steps: None, time: None, memory: (1 << 31).min(usize::MAX / 2), interrupt: None }
    }
}

/// A limit that ends a run. No program can catch it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Limit {
    /// [`Limits::steps`].
    Steps,
    /// [`Limits::time`].
    Time,
    /// [`Limits::interrupt`].
    Interrupt,
}

//! Limits on steps, time and memory.

use std::panic::RefUnwindSafe;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use serde::Serialize;
use web_time::Instant;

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
    pub(crate) progress: Option<ProgressCallback>,
    /// When the time began, if it is shared among several runs.
    pub(crate) started: Option<Instant>,
}

#[derive(Clone)]
pub struct ProgressCallback(pub Arc<dyn Fn(u64) + Send + Sync + RefUnwindSafe>);

impl std::fmt::Debug for ProgressCallback {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str("Progress")
    }
}

impl Limits {
    /// Has a run tell its count of steps, after every thousand or so.
    pub fn with_progress(self, progress: impl Fn(u64) + Send + Sync + RefUnwindSafe + 'static) -> Limits {
        Limits { progress: Some(ProgressCallback(Arc::new(progress))), ..self }
    }

    /// The same limits for runs that have one allowance of time between them, from now on.
    pub(crate) fn shared(&self) -> Limits {
        Limits { started: self.started.or_else(|| self.time.map(|_| Instant::now())), ..self.clone() }
    }

    pub(crate) fn time_left(&self) -> Option<Duration> {
        Some(self.time?.saturating_sub(self.started.map_or(Duration::ZERO, |started| started.elapsed())))
    }
}

impl Default for Limits {
    fn default() -> Limits {
        Limits {
            steps: None,
            time: None,
            memory: (1 << 31).min(usize::MAX / 2),
            interrupt: None,
            progress: None,
            started: None,
        }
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

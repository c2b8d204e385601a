//! When a search must end.

use std::sync::atomic::Ordering;
use std::time::Duration;

use web_time::Instant;

use crate::engine::Limits;

pub struct Stopwatch<'a> {
    limits: &'a Limits,
    started: Instant,
}

impl Stopwatch<'_> {
    pub fn start(limits: &Limits) -> Stopwatch<'_> {
        Stopwatch { limits, started: Instant::now() }
    }

    pub fn time_left(&self) -> Option<Duration> {
        self.limits.time.map(|time| time.saturating_sub(self.started.elapsed()))
    }

    /// The limits, with only the time that is left.
    pub fn limits(&self) -> Limits {
        Limits { time: self.time_left(), ..self.limits.clone() }
    }

    pub fn is_stopped(&self) -> bool {
        self.time_left() == Some(Duration::ZERO)
            || self.limits.interrupt.as_ref().is_some_and(|flag| flag.load(Ordering::Relaxed))
    }
}

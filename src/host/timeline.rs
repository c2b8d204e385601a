//! The time that a program sees in an overlay. It passes with the steps, so a run can be repeated.

use std::sync::Arc;
use std::time::Duration;

use parking_lot::Mutex;
use web_time::SystemTime;

use crate::engine::Clock;

pub struct Timeline {
    /// When every run starts, since 1970.
    origin: Duration,
    /// What each look at the clock gave the first run to take it, if runs are kept in step.
    readings: Option<Arc<Mutex<Vec<u64>>>>,
    last: Mutex<ClockReading>,
}

#[derive(Clone, Copy, Default)]
struct ClockReading {
    number: usize,
    steps: u64,
    microseconds: u64,
}

impl Timeline {
    pub fn start() -> Timeline {
        let origin = SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default();
        Timeline { origin, readings: None, last: Mutex::default() }
    }

    /// One whose clones read the same times in the same order. Counting steps is not enough for
    /// that, because a dialect's prelude takes steps of its own.
    pub fn shared(&self) -> Timeline {
        Timeline { readings: Some(Arc::default()), ..self.clone() }
    }

    /// A step takes a microsecond.
    pub fn read(&self, clock: Clock, steps: u64) -> Duration {
        let mut last = self.last.lock();
        let mut microseconds = last.microseconds + steps.saturating_sub(last.steps);
        if let Some(mut readings) = self.readings.as_deref().map(Mutex::lock) {
            match readings.get(last.number) {
                Some(&known) => microseconds = known,
                None => readings.push(microseconds),
            }
        }
        *last = ClockReading { number: last.number + 1, steps, microseconds };
        Duration::from_micros(microseconds) + if clock == Clock::Epoch { self.origin } else { Duration::ZERO }
    }

    /// Lets time pass without steps.
    pub fn skip(&self, time: Duration) {
        self.last.lock().microseconds += time.as_micros() as u64 + 1;
    }

    /// A number that other timelines are unlikely to have.
    pub fn identity(&self) -> u64 {
        self.origin.as_nanos() as u64
    }

    pub fn bytes(&self) -> usize {
        self.readings.as_ref().map_or(0, |_| self.last.lock().number * size_of::<u64>())
    }
}

impl Clone for Timeline {
    fn clone(&self) -> Timeline {
        Timeline { origin: self.origin, readings: self.readings.clone(), last: Mutex::new(*self.last.lock()) }
    }
}

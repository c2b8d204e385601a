//! The two hosts: the real world, and an overlay on it that keeps what a run writes.

#[cfg_attr(target_family = "wasm", path = "no_disk.rs")]
mod disk;
mod overlay;
mod pipe;
mod system;
mod timeline;

use std::io;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use web_time::Instant;

pub use disk::temporary_folder;
pub use overlay::Overlay;
pub use system::SystemHost;

use crate::engine::wait_unless;

/// Real time, as it limits a run.
#[derive(Clone)]
struct WallClock {
    started: Instant,
    deadline: Option<Duration>,
    interrupt: Option<Arc<AtomicBool>>,
}

impl WallClock {
    fn start() -> WallClock {
        WallClock { started: Instant::now(), deadline: None, interrupt: None }
    }

    /// Waits for input, but not beyond the deadline or an interrupt.
    fn await_input<T: Send + 'static>(
        &self,
        read: impl FnOnce() -> io::Result<T> + Send + 'static,
    ) -> io::Result<T> {
        if self.deadline.is_none() && self.interrupt.is_none() {
            return read();
        }
        let gives_up = || {
            self.deadline.is_some_and(|deadline| self.started.elapsed() > deadline)
                || self.interrupt.as_ref().is_some_and(|flag| flag.load(Ordering::Relaxed))
        };
        wait_unless(gives_up, read).ok_or(io::ErrorKind::TimedOut)?
    }
}

fn not_open() -> io::Error {
    io::Error::other("the file is not open for that")
}

//! The two hosts: the real world, and an overlay on it that keeps what a run writes.

#[cfg_attr(target_family = "wasm", path = "no_disk.rs")]
mod disk;
mod overlay;
mod system;
mod timeline;

use std::io;
use std::time::Duration;

use web_time::Instant;

pub use disk::temporary_folder;
pub use overlay::Overlay;
pub use system::SystemHost;

use crate::engine::wait_unless;

/// Real time, as it limits a run.
#[derive(Clone, Copy)]
struct Timer {
    started: Instant,
    deadline: Option<Duration>,
}

impl Timer {
    fn start() -> Timer {
        Timer { started: Instant::now(), deadline: None }
    }

    /// Waits for input, but not beyond the deadline.
    fn await_input<T: Send + 'static>(
        self,
        read: impl FnOnce() -> io::Result<T> + Send + 'static,
    ) -> io::Result<T> {
        let Some(deadline) = self.deadline else { return read() };
        wait_unless(|| self.started.elapsed() > deadline, read).ok_or(io::ErrorKind::TimedOut)?
    }
}

fn not_open() -> io::Error {
    io::Error::other("the file is not open for that")
}

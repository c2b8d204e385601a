//! The two hosts: the real world, and an overlay on it that keeps what a run writes.

mod overlay;
mod system;

use std::io;
use std::time::{Duration, Instant, SystemTime};

use cpu_time::ProcessTime;

pub use overlay::Overlay;
pub use system::SystemHost;

use crate::engine::{Clock, wait_unless};

#[derive(Clone, Copy)]
struct Clocks {
    started: Instant,
    cpu: Option<ProcessTime>,
    deadline: Option<Duration>,
}

impl Clocks {
    fn start() -> Clocks {
        Clocks { started: Instant::now(), cpu: ProcessTime::try_now().ok(), deadline: None }
    }

    /// Waits for input, but not beyond the deadline.
    fn await_input<T: Send + 'static>(
        self,
        read: impl FnOnce() -> io::Result<T> + Send + 'static,
    ) -> io::Result<T> {
        let Some(deadline) = self.deadline else { return read() };
        wait_unless(|| self.started.elapsed() > deadline, read).ok_or(io::ErrorKind::TimedOut)?
    }

    fn read(self, clock: Clock) -> Duration {
        match clock {
            Clock::Elapsed => self.started.elapsed(),
            Clock::Cpu => self.cpu.and_then(|cpu| cpu.try_elapsed().ok()).unwrap_or_default(),
            Clock::Epoch => SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default(),
        }
    }
}

fn not_open() -> io::Error {
    io::Error::other("the file is not open for that")
}

/// Opens a file to read. On Unix a directory opens too, and fails only when it is read.
fn open_to_read(path: &std::path::Path) -> io::Result<std::fs::File> {
    let file = std::fs::File::open(path)?;
    if file.metadata()?.is_dir() { Err(io::ErrorKind::IsADirectory.into()) } else { Ok(file) }
}

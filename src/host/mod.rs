//! The two hosts: the real world, and an overlay on it that keeps what a run writes.

mod overlay;
mod system;

use std::time::{Duration, Instant, SystemTime};

use cpu_time::ProcessTime;

pub use overlay::Overlay;
pub use system::SystemHost;

use crate::engine::Clock;

#[derive(Clone, Copy)]
struct Clocks {
    started: Instant,
    cpu: Option<ProcessTime>,
}

impl Clocks {
    fn start() -> Clocks {
        Clocks { started: Instant::now(), cpu: ProcessTime::try_now().ok() }
    }

    fn read(self, clock: Clock) -> Duration {
        match clock {
            Clock::Elapsed => self.started.elapsed(),
            Clock::Cpu => self.cpu.and_then(|cpu| cpu.try_elapsed().ok()).unwrap_or_default(),
            Clock::Epoch => SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default(),
        }
    }
}

fn not_open() -> std::io::Error {
    std::io::Error::other("the file is not open for that")
}

/// Opens a file to read. On Unix a directory opens too, and fails only when it is read.
fn open_to_read(path: &std::path::Path) -> std::io::Result<std::fs::File> {
    let file = std::fs::File::open(path)?;
    if file.metadata()?.is_dir() { Err(std::io::ErrorKind::IsADirectory.into()) } else { Ok(file) }
}

/// Locks a mutex. What these guard stays usable even if another thread panicked while holding it.
fn lock<T>(mutex: &std::sync::Mutex<T>) -> std::sync::MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(std::sync::PoisonError::into_inner)
}

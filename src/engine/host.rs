//! The seam through which a machine reaches streams, files and time.

use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use fixedbitset::FixedBitSet;

use crate::syntax::Diagnostic;

/// A host's name for something that is open.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Handle(pub u32);

impl Handle {
    /// Standard input, which is always open.
    pub const INPUT: Handle = Handle(0);
    /// Standard output, which is always open.
    pub const OUTPUT: Handle = Handle(1);
    /// Standard error, which is always open.
    pub const ERROR: Handle = Handle(2);
}

/// What a file is opened for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum OpenMode {
    /// Reading from its start.
    Read,
    /// Writing, after emptying or creating it.
    Write,
    /// Writing at its end, after creating it if need be.
    Append,
}

/// A source of time.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Clock {
    /// Real time since the host was made.
    Elapsed,
    /// Processor time since the host was made.
    Cpu,
    /// Real time since 1970.
    Epoch,
}

/// What a host has kept from the real world.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Changes {
    /// Standard error.
    pub errors: Arc<Vec<u8>>,
    /// The files that are not as they are on the disk. A deleted one has no contents.
    pub files: Vec<(PathBuf, Option<Arc<Vec<u8>>>)>,
}

/// The lengths of standard output and of standard error at some moment.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Captured {
    pub output: usize,
    pub errors: usize,
}

/// What captured text does not show of how it was written.
#[derive(Clone, Debug, Default)]
pub struct Writes {
    /// The offsets in standard output at which a write began.
    pub starts: FixedBitSet,
    /// The moments at which standard output went on after standard error.
    pub returns: Vec<Captured>,
}

/// The outside world, as a machine sees it. The engine does no I/O of its own.
pub trait Host: Send {
    /// Opens a file.
    fn open(&mut self, path: &Path, mode: OpenMode) -> io::Result<Handle>;

    /// Reads some bytes; none means the end.
    fn read(&mut self, handle: Handle, buffer: &mut [u8]) -> io::Result<usize>;

    /// Writes all the bytes.
    fn write(&mut self, handle: Handle, bytes: &[u8]) -> io::Result<()>;

    /// Passes on whatever has been buffered.
    fn flush(&mut self, handle: Handle) -> io::Result<()>;

    /// Moves within a file, and returns the new offset from its start.
    fn seek(&mut self, handle: Handle, to: io::SeekFrom) -> io::Result<u64>;

    /// Flushes and closes a file.
    fn close(&mut self, handle: Handle) -> io::Result<()>;

    /// Deletes a file.
    fn remove(&mut self, path: &Path) -> io::Result<()>;

    /// The one name by which a file is known, however it is reached; none if there is no such file.
    fn identify(&self, path: &Path) -> Option<PathBuf>;

    /// Whether there is a directory at this path.
    fn is_directory(&self, path: &Path) -> bool;

    /// Lets real time pass.
    fn pause(&mut self, time: Duration);

    /// Reads a clock for a program that has made so many steps.
    fn time(&self, clock: Clock, steps: u64) -> Duration;

    /// The real time since the host was made, by which a run is limited.
    fn elapsed(&self) -> Duration;

    /// A number that makes the name of a temporary file its own.
    fn temporary_number(&mut self) -> u64;

    /// Says by what reading of [`Host::elapsed`] a read should give up, with [`io::ErrorKind::TimedOut`].
    fn set_deadline(&mut self, deadline: Option<Duration>) {
        let _ = deadline;
    }

    /// Gives a flag at whose setting a read may give up in the same way.
    fn set_interrupt(&mut self, interrupt: Option<Arc<AtomicBool>>) {
        let _ = interrupt;
    }

    /// Whether someone at a terminal can be asked a question.
    fn is_interactive(&self) -> bool {
        false
    }

    /// Takes a warning or an error about the program.
    fn report(&mut self, diagnostic: Diagnostic);

    /// Hands over the standard output that was captured since the last call.
    fn take_output(&mut self) -> Vec<u8> {
        Vec::new()
    }

    /// How much it has captured and not handed over.
    fn captured(&self) -> Captured {
        Captured::default()
    }

    /// Where the writes of that output began.
    fn writes(&self) -> Writes {
        Writes::default()
    }

    /// What the program would have done to the world.
    fn changes(&self) -> Changes {
        Changes::default()
    }

    /// Hands over the reports that were kept since the last call.
    fn take_reports(&mut self) -> Vec<Diagnostic> {
        Vec::new()
    }

    /// The memory that the host holds for the program, which counts against its limit.
    fn bytes(&self) -> usize {
        0
    }

    /// The host for a fork of the machine.
    fn fork(&self) -> Box<dyn Host>;
}

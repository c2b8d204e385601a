//! The host that is the real world.

use std::collections::BTreeMap;
use std::fs::{File, OpenOptions};
use std::io::{self, BufRead, BufWriter, IsTerminal, Read, Seek, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

use parking_lot::Mutex;
use web_time::SystemTime;

use super::pipe::Pipe;
use super::{WallClock, not_open};
use crate::engine::{Clock, Handle, Host, OpenMode};
use crate::syntax::Diagnostic;

/// The process's own streams and files. Reports go to standard error.
///
/// Forks of a machine share its open files, and their positions.
#[derive(Clone)]
pub struct SystemHost {
    files: BTreeMap<Handle, Arc<Mutex<BufWriter<File>>>>,
    pipes: BTreeMap<Handle, Pipe>,
    next_handle: u32,
    /// Standard output that has not been passed on.
    output: Vec<u8>,
    captures: bool,
    /// How much of standard input is known to have arrived.
    arrived: usize,
    /// Whether someone may be watching standard output line by line.
    interactive: bool,
    timer: WallClock,
    /// The processor time that had been used when it was made.
    cpu: Duration,
}

const BUFFER: usize = 1 << 14;

fn processor_time() -> Duration {
    #[cfg(any(unix, windows))]
    if let Ok(now) = cpu_time::ProcessTime::try_now() {
        return now.as_duration();
    }
    Duration::ZERO
}

impl SystemHost {
    /// A host that passes standard output on.
    pub fn new() -> SystemHost {
        SystemHost {
            files: BTreeMap::new(),
            pipes: BTreeMap::new(),
            next_handle: Handle::ERROR.0 + 1,
            output: Vec::new(),
            captures: false,
            arrived: 0,
            interactive: io::stdout().is_terminal(),
            timer: WallClock::start(),
            cpu: processor_time(),
        }
    }

    /// A host that keeps standard output for the [`Outcome`](crate::Outcome).
    pub fn capturing() -> SystemHost {
        SystemHost { captures: true, ..SystemHost::new() }
    }

    /// Whether messages on standard error may have colour.
    pub(crate) fn errors_in_colour() -> bool {
        io::stderr().is_terminal() && SystemHost::allows_colour()
    }

    pub(crate) fn allows_colour() -> bool {
        std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
    }

    fn with_file<T>(
        &self,
        handle: Handle,
        act: impl FnOnce(&mut BufWriter<File>) -> io::Result<T>,
    ) -> io::Result<T> {
        act(&mut self.files.get(&handle).ok_or_else(not_open)?.lock())
    }

    fn pass_output_on(&mut self) -> io::Result<()> {
        if self.captures || self.output.is_empty() {
            return Ok(());
        }
        let mut stdout = io::stdout().lock();
        let result = stdout.write_all(&self.output).and_then(|()| stdout.flush());
        self.output.clear();
        result
    }
}

impl Default for SystemHost {
    fn default() -> SystemHost {
        SystemHost::new()
    }
}

impl Host for SystemHost {
    fn open(&mut self, path: &Path, mode: OpenMode) -> io::Result<Handle> {
        let (file, pipe) = match mode {
            OpenMode::Read => Pipe::open(path, &self.timer)?,
            OpenMode::Write => (File::create(path)?, None),
            OpenMode::Append => (OpenOptions::new().append(true).create(true).open(path)?, None),
        };
        let handle = Handle(self.next_handle);
        self.next_handle += 1;
        self.files.insert(handle, Arc::new(Mutex::new(BufWriter::new(file))));
        self.pipes.extend(pipe.map(|pipe| (handle, pipe)));
        Ok(handle)
    }

    fn read(&mut self, handle: Handle, buffer: &mut [u8]) -> io::Result<usize> {
        if let Some(pipe) = self.pipes.get(&handle) {
            return pipe.read(buffer, &self.timer);
        } else if handle != Handle::INPUT {
            return self.with_file(handle, |file| file.get_mut().read(buffer));
        }
        // A prompt must show before its answer is awaited.
        self.pass_output_on()?;
        if self.arrived == 0 && self.timer.await_input(|| Ok(io::stdin().lock().fill_buf()?.is_empty()))? {
            return Ok(0);
        }
        // Taking no more than a line leaves the rest for the top level.
        let mut stdin = io::stdin().lock();
        let waiting = stdin.fill_buf()?;
        let length =
            waiting.split_inclusive(|&byte| byte == b'\n').next().unwrap_or_default().read(buffer)?;
        self.arrived = waiting.len() - length;
        stdin.consume(length);
        Ok(length)
    }

    fn write(&mut self, handle: Handle, bytes: &[u8]) -> io::Result<()> {
        match handle {
            Handle::OUTPUT => {
                self.output.extend_from_slice(bytes);
                let due = self.output.len() > BUFFER || (self.interactive && bytes.contains(&b'\n'));
                if due { self.pass_output_on() } else { Ok(()) }
            }
            Handle::ERROR => self.pass_output_on().and_then(|()| io::stderr().write_all(bytes)),
            _ => self.with_file(handle, |file| file.write_all(bytes)),
        }
    }

    fn flush(&mut self, handle: Handle) -> io::Result<()> {
        if handle <= Handle::ERROR { self.pass_output_on() } else { self.with_file(handle, BufWriter::flush) }
    }

    fn seek(&mut self, handle: Handle, to: io::SeekFrom) -> io::Result<u64> {
        self.with_file(handle, |file| file.seek(to))
    }

    fn close(&mut self, handle: Handle) -> io::Result<()> {
        let flushed = self.flush(handle);
        self.files.remove(&handle);
        self.pipes.remove(&handle);
        flushed
    }

    fn remove(&mut self, path: &Path) -> io::Result<()> {
        std::fs::remove_file(path)
    }

    fn identify(&self, path: &Path) -> Option<PathBuf> {
        // A pipe, such as /dev/stdin, has no canonical name.
        (path.exists() && !path.is_dir()).then(|| path.canonicalize().unwrap_or_else(|_| path.to_owned()))
    }

    fn is_directory(&self, path: &Path) -> bool {
        path.is_dir()
    }

    fn pause(&mut self, time: Duration) {
        // What was written before a pause should be seen during it.
        let _ = self.flush(Handle::OUTPUT);
        std::thread::sleep(time);
    }

    fn time(&self, clock: Clock, _: u64) -> Duration {
        match clock {
            Clock::Elapsed => self.elapsed(),
            Clock::Cpu => processor_time().saturating_sub(self.cpu),
            Clock::Epoch => SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default(),
        }
    }

    fn elapsed(&self) -> Duration {
        self.timer.started.elapsed()
    }

    fn temporary_number(&mut self) -> u64 {
        fastrand::u64(..)
    }

    fn is_interactive(&self) -> bool {
        io::stdin().is_terminal() && io::stderr().is_terminal()
    }

    fn set_deadline(&mut self, deadline: Option<Duration>) {
        self.timer.deadline = deadline;
    }

    fn report(&mut self, diagnostic: Diagnostic) {
        let text = diagnostic.render(SystemHost::errors_in_colour()) + "\n";
        // There is nowhere left to report a failure to report.
        let _ = self.pass_output_on();
        let _ = io::stderr().write_all(text.as_bytes());
    }

    fn take_output(&mut self) -> Vec<u8> {
        if self.captures { std::mem::take(&mut self.output) } else { Vec::new() }
    }

    fn bytes(&self) -> usize {
        self.output.len()
    }

    fn fork(&self) -> Box<dyn Host> {
        // Output that is on its way out is the original's to pass on.
        let output = if self.captures { self.output.clone() } else { Vec::new() };
        Box::new(SystemHost { output, ..self.clone() })
    }
}

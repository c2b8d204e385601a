//! The host that leaves the world as it was.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

use parking_lot::Mutex;

use super::{Clocks, not_open, open_to_read};
use crate::engine::{Clock, Handle, Host, OpenMode};
use crate::syntax::Diagnostic;

/// A private view of the disk. A run reads real files and sees its own writes, and nothing that
/// it writes or deletes leaves the overlay. Standard output and reports are kept; standard error
/// is dropped.
///
/// Clones and forks are independent, and each reads the same standard input from where it stood.
#[derive(Clone)]
pub struct Overlay {
    /// The files that differ from the disk's. A deleted one has no contents.
    changed: im::OrdMap<PathBuf, Option<Arc<Vec<u8>>>>,
    open: im::OrdMap<Handle, OpenFile>,
    next_handle: u32,
    file_bytes: usize,
    input: Arc<Recording>,
    input_read: usize,
    output: Arc<Vec<u8>>,
    reports: im::Vector<Diagnostic>,
    clocks: Clocks,
}

/// Standard input, read only as far as some run has asked for it.
struct Recording {
    /// None once it has ended.
    source: Mutex<Option<Box<dyn Read + Send>>>,
    bytes: Mutex<Vec<u8>>,
}

impl Recording {
    /// Reads on, unless another run already has.
    fn extend_beyond(&self, length: usize) -> io::Result<()> {
        let (mut source, mut chunk) = (self.source.lock(), [0; 8192]);
        let is_wanted = self.bytes.lock().len() == length;
        let Some(input) = source.as_mut().filter(|_| is_wanted) else { return Ok(()) };
        match input.read(&mut chunk)? {
            0 => *source = None,
            read => self.bytes.lock().extend_from_slice(&chunk[..read]),
        }
        Ok(())
    }
}

#[derive(Clone)]
struct OpenFile {
    path: PathBuf,
    /// The real file, if it was opened to read and was not in the overlay.
    disk: Option<Arc<Mutex<File>>>,
    position: u64,
    appends: bool,
}

/// A program that warns in a loop keeps only this many reports.
const MAX_REPORTS: usize = 10_000;

impl Overlay {
    /// An overlay whose standard input is empty.
    pub fn new() -> Overlay {
        Overlay::reading(io::empty())
    }

    /// An overlay with this standard input.
    pub fn reading(input: impl Read + Send + 'static) -> Overlay {
        Overlay {
            changed: im::OrdMap::new(),
            open: im::OrdMap::new(),
            next_handle: Handle::ERROR.0 + 1,
            file_bytes: 0,
            input: Arc::new(Recording { source: Mutex::new(Some(Box::new(input))), bytes: Mutex::default() }),
            input_read: 0,
            output: Arc::default(),
            reports: im::Vector::new(),
            clocks: Clocks::start(),
        }
    }

    /// A clone whose clocks start now.
    pub(crate) fn with_new_clocks(&self) -> Overlay {
        Overlay { clocks: Clocks::start(), ..self.clone() }
    }

    /// As much of standard input as any clone has read.
    pub(crate) fn input_so_far(&self) -> Vec<u8> {
        self.input.bytes.lock().clone()
    }

    fn replace(&mut self, path: PathBuf, contents: Option<Vec<u8>>) {
        self.file_bytes += contents.as_ref().map_or(0, Vec::len);
        match self.changed.insert(path.clone(), contents.map(Arc::new)) {
            Some(old) => self.file_bytes -= old.map_or(0, |old| old.len()),
            None => self.file_bytes += path.as_os_str().len() + 128,
        }
    }

    fn contents(&self, path: &Path) -> &[u8] {
        self.changed.get(path).and_then(Option::as_deref).map_or(&[], Vec::as_slice)
    }

    fn read_input(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.input_read == self.input.bytes.lock().len() {
            let (input, length) = (Arc::clone(&self.input), self.input_read);
            self.clocks.await_input(move || input.extend_beyond(length))?;
        }
        let length = (&self.input.bytes.lock()[self.input_read..]).read(buffer)?;
        self.input_read += length;
        Ok(length)
    }
}

impl Default for Overlay {
    fn default() -> Overlay {
        Overlay::new()
    }
}

/// The one name of a file that need not exist, in a directory that must.
fn locate(path: &Path) -> io::Result<PathBuf> {
    if path.is_dir() {
        return Err(io::ErrorKind::IsADirectory.into());
    }
    path.canonicalize().or_else(|error| {
        let absolute = std::path::absolute(path)?;
        let (directory, name) = absolute.parent().zip(absolute.file_name()).ok_or(error)?;
        Ok(directory.canonicalize()?.join(name))
    })
}

impl Host for Overlay {
    fn open(&mut self, path: &Path, mode: OpenMode) -> io::Result<Handle> {
        let path = locate(path)?;
        let mut disk = None;
        match (mode, self.changed.get(&path)) {
            (OpenMode::Read, None) => disk = Some(Arc::new(Mutex::new(open_to_read(&path)?))),
            (OpenMode::Read, Some(None)) => return Err(io::ErrorKind::NotFound.into()),
            (OpenMode::Read | OpenMode::Append, Some(Some(_))) => {}
            (OpenMode::Append, None) if path.is_file() => {
                self.replace(path.clone(), Some(std::fs::read(&path)?))
            }
            (OpenMode::Write | OpenMode::Append, _) => self.replace(path.clone(), Some(Vec::new())),
        }
        let handle = Handle(self.next_handle);
        self.next_handle += 1;
        self.open.insert(handle, OpenFile { path, disk, position: 0, appends: mode == OpenMode::Append });
        Ok(handle)
    }

    fn read(&mut self, handle: Handle, buffer: &mut [u8]) -> io::Result<usize> {
        if handle == Handle::INPUT {
            return self.read_input(buffer);
        }
        let file = self.open.get(&handle).ok_or_else(not_open)?;
        let length = match &file.disk {
            Some(disk) if !matches!(self.changed.get(&file.path), Some(Some(_))) => {
                let mut disk = disk.lock();
                // Forks share the real file, but not a position in it. A pipe cannot seek.
                let _ = disk.seek(SeekFrom::Start(file.position));
                disk.read(buffer)?
            }
            _ => self.contents(&file.path).get(file.position as usize..).unwrap_or_default().read(buffer)?,
        };
        self.seek(handle, SeekFrom::Current(length as i64))?;
        Ok(length)
    }

    fn write(&mut self, handle: Handle, bytes: &[u8]) -> io::Result<()> {
        match handle {
            Handle::OUTPUT => Arc::make_mut(&mut self.output).extend_from_slice(bytes),
            Handle::ERROR => {}
            _ => {
                let file = self.open.get_mut(&handle).ok_or_else(not_open)?;
                // As on disk, a deleted file takes what is written and keeps none of it.
                let Some(Some(contents)) = self.changed.get_mut(&file.path) else { return Ok(()) };
                let contents = Arc::make_mut(contents);
                let before = contents.len();
                let start = if file.appends { before } else { before.min(file.position as usize) };
                contents.splice(start..before.min(start + bytes.len()), bytes.iter().copied());
                file.position = (start + bytes.len()) as u64;
                self.file_bytes += contents.len() - before;
            }
        }
        Ok(())
    }

    fn flush(&mut self, _: Handle) -> io::Result<()> {
        Ok(())
    }

    fn seek(&mut self, handle: Handle, to: SeekFrom) -> io::Result<u64> {
        let file = self.open.get(&handle).ok_or_else(not_open)?;
        let position = match (to, &file.disk) {
            (SeekFrom::Start(offset), _) => offset,
            (SeekFrom::Current(offset), _) => file.position.saturating_add_signed(offset),
            (SeekFrom::End(_), Some(disk)) => disk.lock().seek(to)?,
            (SeekFrom::End(offset), None) => {
                (self.contents(&file.path).len() as u64).saturating_add_signed(offset)
            }
        };
        self.open.get_mut(&handle).ok_or_else(not_open)?.position = position;
        Ok(position)
    }

    fn close(&mut self, handle: Handle) -> io::Result<()> {
        self.open.remove(&handle).map(drop).ok_or_else(not_open)
    }

    fn remove(&mut self, path: &Path) -> io::Result<()> {
        self.replace(self.identify(path).ok_or(io::ErrorKind::NotFound)?, None);
        Ok(())
    }

    fn identify(&self, path: &Path) -> Option<PathBuf> {
        locate(path).ok().filter(|path| self.changed.get(path).map_or_else(|| path.exists(), Option::is_some))
    }

    fn time(&self, clock: Clock) -> Duration {
        self.clocks.read(clock)
    }

    fn set_deadline(&mut self, deadline: Option<Duration>) {
        self.clocks.deadline = deadline;
    }

    fn report(&mut self, diagnostic: Diagnostic) {
        if self.reports.len() < MAX_REPORTS {
            self.reports.push_back(diagnostic);
        }
    }

    fn take_output(&mut self) -> Vec<u8> {
        Arc::unwrap_or_clone(std::mem::take(&mut self.output))
    }

    fn take_reports(&mut self) -> Vec<Diagnostic> {
        std::mem::take(&mut self.reports).into_iter().collect()
    }

    fn bytes(&self) -> usize {
        self.output.len() + self.file_bytes
    }

    fn fork(&self) -> Box<dyn Host> {
        Box::new(self.clone())
    }
}

//! The host that leaves the world as it was.

use std::collections::BTreeSet;
use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use parking_lot::Mutex;

use super::disk::{is_directory, locate};
use super::pipe::Pipe;
use super::timeline::Timeline;
use super::{WallClock, not_open};
use crate::engine::{Captured, Changes, Clock, Handle, Host, OpenMode, Writes};
use crate::syntax::Diagnostic;
use crate::syntax::inputs::open_to_read;

/// A private view of the disk. A run reads real files and sees its own writes, and nothing that
/// it writes or deletes leaves the overlay. Standard output, standard error and reports are kept.
/// Its clock starts when it is made, and a step takes a microsecond.
///
/// Clones and forks are independent. Each goes on from where it stood, with the same standard
/// input, the same clock and the same names for temporary files.
#[derive(Clone)]
pub struct Overlay {
    /// The files that differ from the disk's. A deleted one has no contents.
    changed: im::OrdMap<PathBuf, Contents>,
    open: im::OrdMap<Handle, OpenFile>,
    next_handle: u32,
    file_bytes: usize,
    input: Arc<Recording>,
    input_read: usize,
    /// The paths that any clone has asked about, as they were given.
    paths: Arc<Mutex<BTreeSet<PathBuf>>>,
    output: Arc<Vec<u8>>,
    writes: Writes,
    errors: Arc<Vec<u8>>,
    reports: im::Vector<Diagnostic>,
    temporary_files: u64,
    timeline: Timeline,
    timer: WallClock,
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

type Contents = Option<Arc<Vec<u8>>>;

#[derive(Clone)]
struct OpenFile {
    path: PathBuf,
    /// The real file, if it was opened to read and was not in the overlay.
    disk: Option<Arc<Mutex<File>>>,
    pipe: Option<Pipe>,
    /// Once the file is deleted, what the overlay then had of it.
    unlinked: Option<Contents>,
    position: u64,
    appends: bool,
}

/// A program that warns in a loop keeps only this many reports.
const MAX_REPORTS: usize = 10_000;
const MAX_PATHS: usize = 10_000;

impl Overlay {
    /// An overlay whose standard input is empty.
    pub fn new() -> Overlay {
        let overlay = Overlay::reading(io::empty());
        *overlay.input.source.lock() = None;
        overlay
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
            paths: Arc::default(),
            output: Arc::default(),
            writes: Writes::default(),
            errors: Arc::default(),
            reports: im::Vector::new(),
            temporary_files: 0,
            timeline: Timeline::start(),
            timer: WallClock::start(),
        }
    }

    /// A clone for one more run, whose time limit counts from now.
    pub(crate) fn for_run(&self) -> Overlay {
        Overlay { timer: WallClock::start(), ..self.clone() }
    }

    /// A clone for runs that are to be compared, all of which read the same times from the clock.
    pub(crate) fn for_comparison(&self) -> Overlay {
        Overlay { timeline: self.timeline.shared(), ..self.clone() }
    }

    /// As much of standard input as any clone has read.
    pub(crate) fn input_so_far(&self) -> Vec<u8> {
        self.input.bytes.lock().clone()
    }

    /// The files that any clone has opened or looked for.
    pub(crate) fn paths_so_far(&self) -> Vec<PathBuf> {
        self.paths.lock().iter().cloned().collect()
    }

    fn note_path(&self, path: &Path) {
        let mut paths = self.paths.lock();
        if paths.len() < MAX_PATHS {
            paths.extend(std::path::absolute(path));
        }
    }

    fn replace(&mut self, path: PathBuf, contents: Option<Vec<u8>>) {
        self.file_bytes += contents.as_ref().map_or(0, Vec::len);
        match self.changed.insert(path.clone(), contents.map(Arc::new)) {
            Some(old) => self.file_bytes -= old.map_or(0, |old| old.len()),
            None => self.file_bytes += path.as_os_str().len() + 128,
        }
    }

    /// What an open file holds, unless the disk has that.
    fn contents<'a>(&'a self, file: &'a OpenFile) -> Option<&'a [u8]> {
        file.unlinked.as_ref().or(self.changed.get(&file.path))?.as_deref().map(Vec::as_slice)
    }

    fn read_input(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let has_ended = || self.input.source.try_lock().is_some_and(|source| source.is_none());
        if self.input_read == self.input.bytes.lock().len() && !has_ended() {
            let (input, length) = (Arc::clone(&self.input), self.input_read);
            self.timer.await_input(move || input.extend_beyond(length))?;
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

/// Whether a file has these contents, or with none, is not there.
fn is_on_disk(path: &Path, contents: Option<&Vec<u8>>) -> bool {
    let Some(contents) = contents else { return !path.exists() };
    path.metadata().is_ok_and(|file| file.is_file() && file.len() == contents.len() as u64)
        && std::fs::read(path).is_ok_and(|old| old == *contents)
}

impl Host for Overlay {
    fn open(&mut self, path: &Path, mode: OpenMode) -> io::Result<Handle> {
        self.note_path(path);
        let path = locate(path)?;
        let (mut disk, mut pipe) = (None, None);
        match (mode, self.changed.get(&path)) {
            (OpenMode::Read, None) => {
                let opened = Pipe::open(&path, &self.timer)?;
                (disk, pipe) = (Some(Arc::new(Mutex::new(opened.0))), opened.1);
            }
            (OpenMode::Read, Some(None)) => return Err(io::ErrorKind::NotFound.into()),
            (OpenMode::Read | OpenMode::Append, Some(Some(_))) => {}
            (OpenMode::Append, None) if path.is_file() => {
                let mut contents = Vec::new();
                open_to_read(&path)?.read_to_end(&mut contents)?;
                self.replace(path.clone(), Some(contents))
            }
            (OpenMode::Write | OpenMode::Append, _) => self.replace(path.clone(), Some(Vec::new())),
        }
        let handle = Handle(self.next_handle);
        self.next_handle += 1;
        self.open.insert(
            handle,
            OpenFile { path, disk, pipe, unlinked: None, position: 0, appends: mode == OpenMode::Append },
        );
        Ok(handle)
    }

    fn read(&mut self, handle: Handle, buffer: &mut [u8]) -> io::Result<usize> {
        if handle == Handle::INPUT {
            return self.read_input(buffer);
        }
        let file = self.open.get(&handle).ok_or_else(not_open)?;
        let length = match (self.contents(file), &file.pipe, &file.disk) {
            (None, Some(pipe), _) => pipe.read(buffer, &self.timer)?,
            (None, _, Some(disk)) => {
                let mut disk = disk.lock();
                // Forks share the real file, but not a position in it.
                let _ = disk.seek(SeekFrom::Start(file.position));
                disk.read(buffer)?
            }
            (contents, ..) => {
                contents.and_then(|all| all.get(file.position as usize..)).unwrap_or_default().read(buffer)?
            }
        };
        self.seek(handle, SeekFrom::Current(length as i64))?;
        Ok(length)
    }

    fn write(&mut self, handle: Handle, bytes: &[u8]) -> io::Result<()> {
        match handle {
            Handle::OUTPUT => {
                let now = self.captured();
                self.writes.starts.grow_and_insert(now.output);
                if now.errors > self.writes.returns.last().map_or(0, |last| last.errors) {
                    self.writes.returns.push(now);
                }
                Arc::make_mut(&mut self.output).extend_from_slice(bytes);
            }
            Handle::ERROR => Arc::make_mut(&mut self.errors).extend_from_slice(bytes),
            _ => {
                let file = self.open.get_mut(&handle).ok_or_else(not_open)?;
                // As on disk, a deleted file takes what is written and keeps none of it.
                let (Some(Some(contents)), None) = (self.changed.get_mut(&file.path), &file.unlinked) else {
                    return Ok(());
                };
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
            (SeekFrom::End(_), Some(disk)) if self.contents(file).is_none() => disk.lock().seek(to)?,
            (SeekFrom::End(offset), _) => {
                (self.contents(file).map_or(0, <[u8]>::len) as u64).saturating_add_signed(offset)
            }
        };
        self.open.get_mut(&handle).ok_or_else(not_open)?.position = position;
        Ok(position)
    }

    fn close(&mut self, handle: Handle) -> io::Result<()> {
        let file = self.open.remove(&handle).ok_or_else(not_open)?;
        self.file_bytes -= file.unlinked.flatten().map_or(0, |contents| contents.len());
        Ok(())
    }

    fn remove(&mut self, path: &Path) -> io::Result<()> {
        let path = self.identify(path).ok_or(io::ErrorKind::NotFound)?;
        // As on Unix, a stream that has it open can still read it.
        let contents = self.changed.get(&path).cloned().flatten();
        for (&handle, file) in
            self.open.clone().iter().filter(|(_, file)| file.path == path && file.unlinked.is_none())
        {
            self.file_bytes += contents.as_ref().map_or(0, |contents| contents.len());
            self.open.insert(handle, OpenFile { unlinked: Some(contents.clone()), ..file.clone() });
        }
        self.replace(path, None);
        Ok(())
    }

    fn identify(&self, path: &Path) -> Option<PathBuf> {
        self.note_path(path);
        locate(path).ok().filter(|path| self.changed.get(path).map_or_else(|| path.exists(), Option::is_some))
    }

    fn is_directory(&self, path: &Path) -> bool {
        is_directory(path)
    }

    fn pause(&mut self, time: Duration) {
        self.timeline.skip(time);
    }

    fn time(&self, clock: Clock, steps: u64) -> Duration {
        self.timeline.read(clock, steps)
    }

    fn elapsed(&self) -> Duration {
        self.timer.started.elapsed()
    }

    fn temporary_number(&mut self) -> u64 {
        self.temporary_files += 1;
        self.timeline.identity().wrapping_add(self.temporary_files)
    }

    fn set_deadline(&mut self, deadline: Option<Duration>) {
        self.timer.deadline = deadline;
    }

    fn set_interrupt(&mut self, interrupt: Option<Arc<AtomicBool>>) {
        self.timer.interrupt = interrupt;
    }

    fn report(&mut self, diagnostic: Diagnostic) {
        if self.reports.len() < MAX_REPORTS {
            self.reports.push_back(diagnostic);
        }
    }

    fn take_output(&mut self) -> Vec<u8> {
        self.writes = Writes::default();
        Arc::unwrap_or_clone(std::mem::take(&mut self.output))
    }

    fn captured(&self) -> Captured {
        Captured { output: self.output.len(), errors: self.errors.len() }
    }

    fn writes(&self) -> Writes {
        self.writes.clone()
    }

    fn changes(&self) -> Changes {
        let files = self.changed.iter().filter(|(path, contents)| !is_on_disk(path, contents.as_deref()));
        let files = files.map(|(path, contents)| (path.clone(), contents.clone())).collect();
        Changes { errors: Arc::clone(&self.errors), files }
    }

    fn take_reports(&mut self) -> Vec<Diagnostic> {
        std::mem::take(&mut self.reports).into_iter().collect()
    }

    fn bytes(&self) -> usize {
        self.output.len()
            + self.errors.len()
            + self.writes.returns.len() * size_of::<Captured>()
            + self.file_bytes
            + self.timeline.bytes()
    }

    fn fork(&self) -> Box<dyn Host> {
        Box::new(self.clone())
    }
}

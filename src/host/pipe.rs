//! Files that can keep a reader waiting, such as named pipes and terminals.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read};
use std::path::Path;
use std::sync::Arc;

use parking_lot::Mutex;

use super::WallClock;
use crate::syntax::inputs::open_to_read;

/// What arrives after a read has given up stays in the buffer, for the next.
#[derive(Clone)]
pub struct Pipe(Arc<Mutex<BufReader<File>>>);

impl Pipe {
    /// Opens any file to read. One that may make a reader wait comes with a pipe to read it through.
    pub fn open(path: &Path, timer: &WallClock) -> io::Result<(File, Option<Pipe>)> {
        if path.is_file() || !path.exists() {
            return Ok((open_to_read(path)?, None));
        }
        let path = path.to_owned();
        let file = timer.await_input(move || open_to_read(&path))?;
        let pipe = Pipe(Arc::new(Mutex::new(BufReader::new(file.try_clone()?))));
        Ok((file, Some(pipe)))
    }

    pub fn read(&self, buffer: &mut [u8], timer: &WallClock) -> io::Result<usize> {
        let reader = Arc::clone(&self.0);
        let has_ended = timer.await_input(move || Ok(reader.lock().fill_buf()?.is_empty()))?;
        if has_ended { Ok(0) } else { self.0.lock().read(buffer) }
    }
}

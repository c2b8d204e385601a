//! Opening files to read, with an eye on the one that the command is going to write.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, OnceLock};

use same_file::Handle;

use super::{Diagnostic, Encoding, Source, decode};

/// It belongs to the process, so that no way of reading can forget to look.
static OUTPUT: OnceLock<Handle> = OnceLock::new();
static WAS_READ: AtomicBool = AtomicBool::new(false);

/// Watches for a file being read, by whatever name or link, standard input included.
pub fn watch_output(path: &Path) {
    if let Some(output) = path.is_file().then(|| Handle::from_path(path).ok()).flatten() {
        WAS_READ.fetch_or(Handle::stdin().is_ok_and(|input| input == output), Ordering::Relaxed);
        let _ = OUTPUT.set(output);
    }
}

pub fn output_was_read() -> bool {
    WAS_READ.load(Ordering::Relaxed)
}

pub fn refusal(name: &str) -> Diagnostic {
    Diagnostic::error(format!("{name} is both an input and the output, so nothing is written"))
        .with_help("give -o another file".to_owned())
}

/// On Unix a directory opens too, and fails only when it is read.
pub fn open_to_read(path: &Path) -> io::Result<File> {
    if cfg!(target_family = "wasm") {
        return Err(io::Error::new(io::ErrorKind::NotFound, "a browser has no files"));
    }
    let file = File::open(path)?;
    if let Some(output) = OUTPUT.get() {
        WAS_READ.fetch_or(Handle::from_file(file.try_clone()?)? == *output, Ordering::Relaxed);
    }
    if file.metadata()?.is_dir() { Err(io::ErrorKind::IsADirectory.into()) } else { Ok(file) }
}

const MAX_FILE_SIZE: u64 = 1 << 30;

/// Reads and decodes a file, or standard input if the path is `-`.
pub fn read_file(
    path: &Path,
    encoding: Option<Encoding>,
) -> Result<(Arc<Source>, Option<Diagnostic>), Diagnostic> {
    let mut bytes = Vec::new();
    let mut read = |input: &mut dyn Read| match input.take(MAX_FILE_SIZE + 1).read_to_end(&mut bytes)? as u64
    {
        ..=MAX_FILE_SIZE => Ok(()),
        _ => Err(io::Error::from(io::ErrorKind::FileTooLarge)),
    };
    let (name, result) = match path.to_str() {
        Some("-") => ("<stdin>".into(), read(&mut io::stdin())),
        _ => (path.to_string_lossy(), open_to_read(path).and_then(|mut file| read(&mut file))),
    };
    result.map_err(|error| Diagnostic::error(format!("cannot read {name}: {error}")))?;
    if output_was_read() {
        return Err(refusal(&name));
    }
    decode(&name, &bytes, encoding)
}

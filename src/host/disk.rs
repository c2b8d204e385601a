//! The folders of the disk under an overlay.

use std::io;
use std::path::{Path, PathBuf};

pub fn is_directory(path: &Path) -> bool {
    path.is_dir()
}

pub fn temporary_folder() -> PathBuf {
    std::env::temp_dir()
}

/// The one name of a file that need not exist, in a directory that must.
pub fn locate(path: &Path) -> io::Result<PathBuf> {
    if path.is_dir() {
        return Err(io::ErrorKind::IsADirectory.into());
    }
    path.canonicalize().or_else(|error| {
        let absolute = std::path::absolute(path)?;
        let (directory, name) = absolute.parent().zip(absolute.file_name()).ok_or(error)?;
        Ok(directory.canonicalize()?.join(name))
    })
}

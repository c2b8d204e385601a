//! What stands for [the disk](super::disk) in a browser: a working folder and one for temporary files, both empty.

use std::io;
use std::path::{Component, Path, PathBuf};

fn normal(path: &Path) -> PathBuf {
    path.components().filter(|part| *part != Component::CurDir).collect()
}

pub fn is_directory(path: &Path) -> bool {
    [Path::new(""), &temporary_folder()].contains(&&*normal(path))
}

pub fn temporary_folder() -> PathBuf {
    "/tmp".into()
}

pub fn locate(path: &Path) -> io::Result<PathBuf> {
    match normal(path) {
        path if is_directory(&path) => Err(io::ErrorKind::IsADirectory.into()),
        path if path.parent().is_some_and(is_directory) => Ok(path),
        _ => Err(io::ErrorKind::NotFound.into()),
    }
}

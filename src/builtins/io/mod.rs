//! Input and output.

mod access;
mod characters;
mod format;
mod listing;
mod options;
mod streams;
mod strings;
mod terms;

pub use access::file_fault;

use super::Registry;

pub(super) fn install(registry: &mut Registry) {
    for install in [
        characters::install,
        format::install,
        listing::install,
        streams::install,
        strings::install,
        terms::install,
    ] {
        install(registry);
    }
}

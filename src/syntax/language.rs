//! The Prologs that a program can be written in.

use serde::{Deserialize, Serialize};

/// The Prolog that a program is written in, apart from its exceptions.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Language {
    /// ISO Prolog.
    #[default]
    Iso,
    /// SWI-Prolog 9.
    Swi,
}

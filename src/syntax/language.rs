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

impl Language {
    pub(crate) const ALL: [Language; 2] = [Language::Iso, Language::Swi];

    /// What flags and dialect files call it.
    pub fn name(self) -> &'static str {
        match self {
            Language::Iso => "iso",
            Language::Swi => "swi",
        }
    }

    pub(crate) fn is_default(&self) -> bool {
        *self == Language::default()
    }
}

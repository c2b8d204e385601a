//! Why the machine could not take a step.

use super::term::{MAX_DEPTH, MAX_SIZE, Term};

/// Only a proof has any but the first.
pub enum Stop {
    /// With what the rules do not cover.
    Refused(String),
    /// What the first goal does is not known.
    Opaque,
    /// The step needs choices that are not in view.
    Hidden,
    /// It depends on a question, which has these possible answers.
    Ask(Term, Vec<Term>),
}

impl Stop {
    pub fn too_large() -> Stop {
        Stop::Refused(format!(
            "a term or a state that is cyclic, or deeper than {MAX_DEPTH}, or larger than {MAX_SIZE}"
        ))
    }

    pub fn malformed() -> Stop {
        Stop::Refused("a state that is malformed".to_owned())
    }
}

//! What a real system is asked to run.

use crate::syntax::{Syntax, indicator, scan};
use crate::term::Functor;

/// A goal, and clauses that are there only while it runs.
#[derive(Default)]
pub struct Case {
    /// They have no full stops.
    pub clauses: Vec<String>,
    /// Those of the clauses.
    pub predicates: Vec<Functor>,
    pub goal: String,
}

impl Case {
    /// As the driver reads it.
    pub(super) fn text(&self) -> String {
        let clauses = Vec::from_iter(self.clauses.iter().map(|clause| format!("({clause})"))).join(", ");
        let predicates = Vec::from_iter(self.predicates.iter().copied().map(indicator)).join(", ");
        let has_stop = scan(&mut self.goal.as_str(), 0, &Syntax::default()).has_full_stop();
        format!("[{clauses}].\n[{predicates}].\n{}\n{}\n", self.goal, if has_stop { "" } else { "." })
    }
}

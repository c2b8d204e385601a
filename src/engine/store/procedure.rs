//! A procedure: its clauses, and what has been declared of it.

use std::sync::Arc;

use super::clause_list::ClauseList;
use super::selector::Selector;
use crate::engine::clause::{Clause, Mode};
use crate::engine::code::{CodePtr, Environment};
use crate::engine::module::MetaArguments;
use crate::term::StoredTerm;

#[derive(Clone, Default)]
pub struct Procedure {
    pub clauses: ClauseList,
    pub dynamic: bool,
    pub discontiguous: bool,
    pub multifile: bool,
    /// Whether it was declared to run in the module of its caller.
    pub transparent: bool,
    pub meta: MetaArguments,
    /// The head in its `meta_predicate` declaration.
    pub modes: Option<StoredTerm>,
    /// What runs when none of its `=>` rules matches.
    pub last_resort: Option<Arc<Clause>>,
    /// The number of the load that defined it.
    pub load: Option<usize>,
    /// Changes whenever the clauses do.
    pub(in crate::engine) revision: u64,
    pub(in crate::engine) selector: Arc<Selector>,
}

impl Procedure {
    /// With `qualifies`, its meta-arguments get the module of the caller.
    pub(in crate::engine) fn entry(
        &self,
        mode: Mode,
        qualifies: bool,
        environment: &dyn Environment,
    ) -> CodePtr {
        let entry = self.selector.entry(self.clauses.iter().chain(&self.last_resort), mode, environment);
        if qualifies && self.meta != MetaArguments::NONE {
            self.selector.qualifying(self.meta, entry, mode)
        } else {
            entry
        }
    }

    /// Notes that the clauses have changed, and says whether a call may be linked to the old ones.
    pub(super) fn revise(&mut self) -> bool {
        let was_linked = self.selector.is_grown();
        match Arc::get_mut(&mut self.selector) {
            Some(_) if !was_linked => {}
            Some(selector) => *selector = Selector::default(),
            None => self.selector = Arc::default(),
        }
        self.revision += 1;
        was_linked
    }
}

//! Telling the program's names from those that a dialect or a library uses for its own ends.

use std::sync::Arc;

use indexmap::IndexMap;
use rustc_hash::FxHashSet;

use crate::dialect::Dialect;
use crate::engine::Machine;
use crate::syntax::{Source, names_in};
use crate::term::Atom;

/// The names in a program's text.
#[derive(Clone, Debug, Default)]
pub struct Mentions(Arc<FxHashSet<Atom>>);

impl Mentions {
    /// Those in some texts, and in any others that a machine has clauses from.
    pub fn new<'a>(sources: impl Iterator<Item = &'a Arc<Source>>, machine: &'a Machine) -> Mentions {
        let loaded = machine
            .database
            .clauses()
            .filter(|clause| machine.database.modules().is_own(clause.module))
            .filter_map(|clause| Some(&clause.source.as_ref()?.location.source));
        let distinct: IndexMap<_, _> =
            sources.chain(loaded).map(|source| (Arc::as_ptr(source), source)).collect();
        Mentions(Arc::new(distinct.values().flat_map(|source| names_in(&source.text)).collect()))
    }

    pub fn contains(&self, name: Atom) -> bool {
        self.0.contains(&name)
    }

    /// Whether a predicate or a key is the program's. It may have computed the name, so all are but
    /// those that it never mentions and that a library (with a `$`) or the dialect could have made.
    pub fn owns(&self, name: Atom, dialect: &Dialect) -> bool {
        self.contains(name) || !(name.text().starts_with('$') || dialect.mentions(name))
    }
}

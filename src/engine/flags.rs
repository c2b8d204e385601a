//! The values of the flags that are not about syntax.

use std::sync::Arc;

use crate::term::{Atom, SharedMap, StoredTerm};

/// What calling an unknown procedure does.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Unknown {
    #[default]
    Error,
    Fail,
    Warning,
}

#[derive(Clone, Default)]
pub struct Flags {
    pub unknown: Unknown,
    pub debug: bool,
    /// Whether source files must keep to ISO syntax, as `read/1` always must.
    pub iso: bool,
    /// Whether `clause/2` may look at static procedures.
    pub open_static_code: bool,
    pub own: Vec<DialectFlag>,
    /// Those that the program has made.
    pub created: SharedMap<Atom, StoredTerm>,
}

/// A flag that the dialect declares.
#[derive(Clone)]
pub struct DialectFlag {
    pub name: Atom,
    pub values: Arc<[Atom]>,
    pub value: Atom,
}

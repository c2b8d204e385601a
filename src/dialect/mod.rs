//! Dialects: a TOML file becomes policies, error shapes and a prelude.

mod build;
mod file;
mod resolve;
mod shipped;

use std::path::Path;
use std::sync::Arc;

use serde::Serialize;

use crate::engine::{Database, HandlerPolicy, Host, Machine, Shapes};
use crate::syntax::{Diagnostic, Source};
use resolve::Definition;

/// How exceptions are raised and handled, and what the built-ins raise. Cloning it is cheap.
///
/// It serializes as its name, its summary and its constructs, inherited ones included.
#[derive(Clone)]
pub struct Dialect(Arc<Parts>);

struct Parts {
    definition: Definition,
    library: Database,
    /// Later policies are asked about a raise first.
    policies: Vec<Box<dyn HandlerPolicy>>,
    shapes: Shapes,
}

impl Dialect {
    /// The dialects that come with catchpole.
    pub fn shipped() -> Vec<Dialect> {
        shipped::names().filter_map(shipped::dialect).collect()
    }

    /// The shipped dialect with this name, or else the one in the TOML file at this path.
    pub fn find(name_or_path: &str) -> Result<Dialect, Diagnostic> {
        match shipped::dialect(name_or_path) {
            Some(dialect) => Ok(dialect),
            None => build::build(resolve::resolve(resolve::locate(name_or_path, Path::new(""))?)?),
        }
    }

    /// The dialect that a TOML text defines. Messages call the text `file`.
    pub fn from_toml(file: &str, text: &str) -> Result<Dialect, Diagnostic> {
        build::build(resolve::resolve(Source::new(file, text))?)
    }

    /// Its name.
    pub fn name(&self) -> &str {
        &self.0.definition.name
    }

    /// What sets it apart, in a line.
    pub fn summary(&self) -> &str {
        &self.0.definition.summary
    }

    /// The text of its file.
    pub fn source(&self) -> &str {
        &self.0.definition.source.text
    }

    /// Its constructs, each with its properties in words.
    pub(crate) fn constructs(&self) -> Vec<(String, String)> {
        self.0.definition.describe()
    }
}

impl Serialize for Dialect {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.0.definition.serialize(serializer)
    }
}

impl std::fmt::Debug for Dialect {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_tuple("Dialect").field(&self.name()).finish()
    }
}

impl Machine {
    /// A machine with an empty program.
    pub fn new(dialect: &Dialect, host: impl Host + 'static) -> Machine {
        let mut machine = Machine::bare(Box::new(host));
        machine.change_dialect(dialect);
        machine.advice = shipped::advice;
        machine
    }

    /// Goes on under another dialect, with the same clauses, operators, flags and streams.
    pub(crate) fn change_dialect(&mut self, dialect: &Dialect) {
        let Parts { library, policies, shapes, .. } = &*dialect.0;
        let policies = policies.iter().map(|policy| policy.fork()).collect();
        self.refit(dialect.name(), library.clone(), policies, shapes.clone());
    }
}

//! The built-in predicates, one family to a file, and the libraries that are written in Prolog.

mod arguments;
mod arithmetic;
mod atoms;
mod attributes;
mod backtraces;
mod classes;
mod continuations;
mod control;
mod database;
mod dates;
mod determinism;
mod files;
mod flags;
mod globals;
mod grammar;
mod homes;
mod inspection;
mod io;
#[cfg_attr(not(feature = "java"), path = "java/absent.rs")]
mod java;
mod languages;
mod library;
mod lists;
mod load;
mod messages;
mod modules;
mod prelude;
mod properties;
mod references;
mod registry;
mod solutions;
mod spelling;
mod syntax;
mod system;
mod terms;
mod text;

use std::sync::LazyLock;

pub use backtraces::{add_backtrace, backtrace_module};
pub use flags::{set_flags, standard_flags};
pub use grammar::expand as expand_grammar_rule;
pub use languages::{language_predicates, own_predicates_of};
pub use library::add_prelude;
pub use load::on_unknown_procedure;
pub use messages::{advise, closest, explain, nearest_procedure};

use crate::engine::Database;
use crate::syntax::{Diagnostic, LanguageDefinition};
use registry::Registry;

/// The predicates that every dialect has.
pub fn standard_library() -> Database {
    static LIBRARY: LazyLock<Database> = LazyLock::new(|| {
        let mut registry = Registry(Database::new());
        let families = [
            arithmetic::install,
            atoms::install,
            attributes::install,
            backtraces::install,
            classes::install,
            continuations::install,
            control::install,
            database::install,
            dates::install,
            determinism::install,
            files::install,
            flags::install,
            globals::install,
            grammar::install,
            inspection::install,
            io::install,
            java::install,
            library::install,
            lists::install,
            load::install,
            messages::install,
            modules::install,
            prelude::install,
            properties::install,
            references::install,
            solutions::install,
            syntax::install,
            system::install,
            terms::install,
            text::install,
        ];
        families.iter().for_each(|install| install(&mut registry));
        registry.0.helpers = Some(languages::find);
        languages::build_on(registry.0.clone());
        registry.0
    });
    LIBRARY.clone()
}

/// A language whose Prolog has no faults. That of a shipped one is read only as it is needed.
pub fn checked_language(language: LanguageDefinition) -> Result<LanguageDefinition, Diagnostic> {
    if !language.is_shipped() {
        standard_library();
        languages::check(language)?;
    }
    Ok(language)
}

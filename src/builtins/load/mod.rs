//! Loading source text (ISO 7.4).

mod autoload;
mod borrowing;
mod clauses;
mod conditions;
mod context;
mod directives;
mod expansion;
mod files;
mod guards;
mod imports;
mod reader;
mod refusals;
mod search;
mod single_sided;
mod theories;
mod unknown;

#[cfg(not(feature = "java"))]
pub use refusals::warn_of_lack;
pub use search::{advice_on_libraries, is_library, is_swi_prologs_own};
pub use unknown::on_unknown_procedure;

use super::Registry;

pub(super) fn install(registry: &mut Registry) {
    autoload::install(registry);
    conditions::install(registry);
    context::install(registry);
    refusals::install(registry);
    single_sided::install(registry);
    expansion::install(registry);
    files::install(registry);
    theories::install(registry);
    directives::install(registry);
}

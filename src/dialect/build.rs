//! From a definition to the parts of a machine.

use std::sync::{Arc, OnceLock};

use super::file::{Indicator, Portable};
use super::mechanisms::{PORTABLE_ROLES, mechanisms};
use super::resolve::Definition;
use super::templates::{add_error_rule, check_form};
use super::usage::usages;
use super::{Dialect, Parts};
use crate::builtins::{add_prelude, standard_library};
use crate::engine::{Database, ErrorTemplates, HandlerPolicy, MetaArguments, Module};
use crate::syntax::Diagnostic;
use crate::syntax::settings::Placed;
use crate::term::Functor;

pub fn build(definition: Definition) -> Result<Dialect, Diagnostic> {
    let mut library = standard_library();
    for prelude in &definition.preludes {
        add_prelude(&mut library, &prelude.value).map_err(|error| prelude.locate(error))?;
    }
    library.unknown_handler = definition.unknown_handler.as_ref().map(Indicator::functor);
    if let Some(portable) = &definition.portable {
        link_portable(portable, &definition, &mut library)?;
    }
    let mut error_templates = ErrorTemplates::default();
    definition.errors.iter().try_for_each(|rule| add_error_rule(&mut error_templates, rule))?;
    definition.vocabulary.goals.iter().try_for_each(check_form)?;
    let mechanisms = mechanisms(&definition)?;
    let usages = usages(&definition, &mechanisms, &library);
    let policies =
        mechanisms.into_iter().rev().map(|mechanism| mechanism as Arc<dyn HandlerPolicy>).collect();
    Ok(Dialect(Arc::new(Parts {
        policies,
        usages,
        is_extended: false,
        borrowed: Vec::new(),
        own_language: definition.language,
        definition,
        library,
        error_templates,
        as_portable: false,
        names: OnceLock::new(),
    })))
}

/// Where `handle/3` or `raise/1` stands for a predicate of the prelude, gives that the second name.
fn link_portable(
    portable: &Placed<Portable>,
    definition: &Definition,
    library: &mut Database,
) -> Result<(), Diagnostic> {
    let Portable { handle, raise } = &portable.value;
    let complain = |message| Diagnostic::error(message).at(portable.location.clone());
    let handler = definition.portable_handler();
    if handler.is_some_and(|handler| !PORTABLE_ROLES.iter().all(|role| handler.arguments.contains(role))) {
        return Err(complain(format!("handle names {handle}, which takes no goal, pattern and handler")));
    }
    for (alias, functor, is_construct, table) in [
        ("handle", handle.functor(), handler.is_some(), "[handlers]"),
        ("raise", raise.functor(), definition.portable_raiser().is_some(), "[raises]"),
    ] {
        if !is_construct {
            let builtin = library.builtin(functor, Module::PRELUDE).cloned().ok_or_else(|| {
                complain(format!("{alias} names {functor:?}, which is neither in {table} nor in the prelude"))
            })?;
            let builtin = if alias == "handle" {
                builtin.calling(MetaArguments::NONE.with(0).with(2))
            } else {
                builtin
            };
            library.add_to_prelude(Functor::named(alias, functor.arity()), builtin);
        }
    }
    Ok(())
}

//! Giving a program a predicate that its language's system would not have given it, with a warning that says so.

use super::refusals::warn_of_lack;
use crate::builtins::languages::exports_of;
use crate::engine::{Callee, Flow, Machine, Module};
use crate::syntax::indicator;
use crate::term::{Atom, Cell, Functor};

/// The first of the language's libraries that has a predicate, and its module. Otherwise the standard library, if that has it.
pub(super) fn lender(m: &Machine, functor: Functor) -> Option<(Option<&'static str>, Module)> {
    let language = m.database.language;
    let files = language.parts().libraries.iter().filter_map(|(name, file)| Some((name, file.as_ref()?)));
    let own = files.into_iter().find(|(_, file)| exports_of(language, file).any(|own| own == functor));
    let is_standard = language.conventions().built_ins.own_library
        && !m.database.is_withdrawn(functor)
        && m.database.builtin(functor, Module::LIBRARY).is_some_and(|builtin| builtin.is_visible());
    own.map(|(name, file)| (Some(&**name), Module::interface(language, file)))
        .or(is_standard.then_some((None, Module::LIBRARY)))
}

pub(super) fn borrow(m: &mut Machine, callee: Callee, goal: Cell) -> Option<Flow> {
    let (library, module) = lender(m, callee.functor)?;
    let (name, language) = (Atom::new(&indicator(callee.functor)).text(), m.database.language.name());
    let message = match library {
        Some(library) => format!(
            "in the language {language}, {name} must be imported from library({library}); it has been taken from there"
        ),
        None => format!(
            "the language {language} has no {name}; catchpole's own is used, which follows SWI-Prolog"
        ),
    };
    warn_of_lack(m, name, message);
    m.update(|database| database.import(callee, Callee::new(callee.functor, module)));
    let arguments = m.heap.args(goal).to_vec();
    Some(m.call_directly(callee, &arguments))
}

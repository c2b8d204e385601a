//! Import lists, and taking what they ask for.

use std::sync::Arc;

use crate::builtins::languages;
use crate::builtins::library::{exports_of, object_predicates};
use crate::engine::{Arg, Callee, Fault, Import, LoadMode, Machine, Module, Wanted};
use crate::syntax::{Diagnostic, Source, indicator, quote_atom};
use crate::term::Functor;

/// A list of `Name/Arity`, `Name/Arity as Other` and `op/3`, or such a list inside `except/1`.
pub(super) fn wanted(m: &Machine, list: Arg) -> Result<Wanted, Fault> {
    let (is_exhaustive, list) = match m.option(list) {
        Some(("except", exceptions)) => (false, exceptions),
        _ if list.is_var() && m.conventions().modules.open_headers => return Ok(Wanted::default()),
        _ if *list == "all".into() => return Ok(Wanted::default()),
        _ => (true, list),
    };
    let mut wanted = Wanted { is_exhaustive, ..Wanted::default() };
    for item in m.options(list)? {
        if let Some([_, _, name]) = m.heap.matching(*item, Functor::named("op", 3)) {
            wanted.operators.push(name.as_atom());
        } else if let Some([own, name]) = m.heap.matching(*item, Functor::named("as", 2)) {
            let functor = m.any_indicator(item.part(own))?;
            wanted.predicates.push((functor, Some(Functor::new(item.part(name).atom()?, functor.arity()))));
        } else {
            let functor = m.any_indicator(item)?;
            wanted.predicates.push((functor, is_exhaustive.then_some(functor)));
        }
    }
    Ok(wanted)
}

pub(super) fn import(m: &mut Machine, from: Module, import: &Import) {
    let Some(interface) = m.database.modules().get(from).cloned() else { return };
    let all = if interface.exports_all { m.database.procedures() } else { Vec::new() };
    let defined = Vec::from_iter(
        all.iter().filter(|(callee, _)| callee.module == from).map(|(callee, _)| callee.functor),
    );
    take(m, from, interface.exports.iter().copied().chain(defined), import);
    let Wanted { is_exhaustive, operators, .. } = &import.wanted;
    for &(name, operator) in &interface.operators {
        if operators.iter().any(|listed| listed.is_none_or(|listed| listed == name)) == *is_exhaustive {
            m.define_operator(import.into, name, operator);
            if import.reexports {
                m.update(|database| {
                    database.declare_module(import.into).operators.push_back((name, operator))
                });
            }
        }
    }
}

/// Warns of what a module of SWI-Prolog's language exports and does not have.
pub(super) fn check_exports(m: &mut Machine, module: Module, source: &Arc<Source>) {
    let is_checked = m.loader.mode == LoadMode::Full
        && m.database.language.conventions().modules.checked_declarations
        && m.database.modules().is_own(module);
    let exports =
        m.database.modules().get(module).filter(|_| is_checked).map(|interface| interface.exports.clone());
    for functor in exports.into_iter().flatten() {
        let callee = Callee::new(functor, module);
        if m.database.resolve(callee).is_none() && m.database.modules().import(callee).is_none() {
            let message = format!(
                "the module {} exports {}, and does not define it",
                quote_atom(module.0),
                indicator(functor)
            );
            m.report(Diagnostic::warning(message).at(source.at(0..0)));
        }
    }
}

/// Every module can call a built-in library. Importing one keeps a predicate of `user` from standing in its way.
pub(super) fn import_built_in(m: &mut Machine, name: &str, import: &Import) {
    if name == "objects" {
        return object_predicates()
            .for_each(|functor| m.update(|database| database.set_withdrawn(functor, false)));
    }
    let is_needed = import.reexports
        || (import.into != Module::USER && m.database.conventions_of(import.into).modules.own_predicates);
    let mut import = import.clone();
    import.wanted.predicates.retain(|&(own, name)| is_needed || name != Some(own));
    let exports = if is_needed { exports_of(&name.replace('/', "_")) } else { &[] };
    take(m, Module::SYSTEM, exports.iter().copied(), &import);
}

/// A name that is asked for, and that neither the library nor the prelude has, is refused when it is called.
pub(super) fn import_of_language(m: &mut Machine, file: &str, import: &Import) {
    let (language, mut import) = (m.language(), import.clone());
    let exports = Vec::from_iter(languages::exports_of(language, file));
    import
        .wanted
        .predicates
        .retain(|&(own, _)| exports.contains(&own) || m.database.builtin(own, Module::SYSTEM).is_none());
    take(m, Module::interface(language, file), exports.into_iter(), &import);
}

fn take(m: &mut Machine, from: Module, exports: impl Iterator<Item = Functor>, import: &Import) {
    let Import { into, ref wanted, reexports, .. } = *import;
    let others = exports
        .filter(|&own| !wanted.is_exhaustive && wanted.predicates.iter().all(|&(listed, _)| listed != own));
    let listed = wanted.predicates.iter().filter_map(|&(own, name)| Some((own, name?)));
    for (own, name) in
        listed.chain(others.map(|own| (own, own))).filter(|_| from != into && !into.is_library())
    {
        let (meaning, name) = (Callee::new(own, from), Callee::new(name, into));
        let home = |callee| m.database.visible(callee).map(|(home, _)| home);
        let earlier = m
            .database
            .modules()
            .import(name)
            .and_then(home)
            .filter(|&earlier| Some(earlier) != home(meaning));
        if let Some(earlier) = earlier.filter(|_| m.database.conventions_of(into).modules.own_predicates) {
            let [from, earlier] = [from, earlier.module].map(|module| quote_atom(module.0));
            let warning = Diagnostic::warning(format!(
                "{} is not imported from {from}, since it was from {earlier}",
                indicator(name.functor)
            ));
            m.report(warning.at(m.loader.stack.last().and_then(|loading| loading.directive.clone())));
            continue;
        }
        m.update(|database| {
            database.import(name, meaning);
            if reexports {
                database.declare_module(into).exports.push_back(name.functor);
            }
        });
    }
}

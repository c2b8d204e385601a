//! Declaring modules, and asking about them.

use std::path::Path;

use super::Registry;
use super::arguments::{each_row, optional};
use super::homes::Sharing;
use super::load::is_swi_prologs_own;
use super::syntax::define_operators;
use crate::engine::{Arg, Callee, Fault, Flow, Formal, Machine, MetaArguments, Module, Step};
use crate::syntax::Fixity;
use crate::term::{Atom, Cell, Functor};

pub(super) fn install(registry: &mut Registry) {
    registry.library("module", 2, module);
    registry.library("export", 1, export);
    registry.library("import", 1, import);
    registry.hidden("import_into", 2, import);
    registry.library("meta_predicate", 1, meta_predicate);
    registry.library("set_module", 1, set_module);
    registry.library("module_property", 2, module_property);
    registry.library("current_module", 1, |m| {
        let wanted = m.args::<1>()[0].as_atom();
        each_row(m, &Vec::from_iter(known_modules(m, wanted).into_iter().map(|module| [module.into()])))
    });
    registry.library("context_module", 1, |m| m.unify(m.args::<1>()[0], m.context()));
    registry.library("strip_module", 3, |m| {
        let [term, module, plain] = m.args();
        let (found, term) = m.in_module(term);
        m.unify_all([(module, found.into()), (plain, *term)])
    });
    registry.hidden("set_source_module", 2, |m| {
        let ([old, new], before) = (m.args(), m.loader.source_module());
        let new = Module(new.atom()?);
        m.loader.stack.last_mut().into_iter().for_each(|loading| loading.module = new);
        m.unify(old, before)
    });
}

/// The name of a module that the program may change.
fn own_module(m: &mut Machine, name: Arg) -> Result<Module, Fault> {
    let module = Module(name.atom()?);
    if module.is_library() { Err(denied(m, "modify", name)) } else { Ok(module) }
}

fn denied(m: &mut Machine, action: &str, name: Arg) -> Fault {
    name.fault(Formal::Term(m.heap.build("permission_error", &[action.into(), "module".into(), *name])))
}

/// The header of a file. Anywhere else, only the operators that it exports have any effect.
fn module(m: &mut Machine) -> Step {
    let ([name, exports], is_checked) = (m.args(), m.syntax.conventions().modules.checked_declarations);
    let is_open = |arg: Arg| arg.is_var() && m.syntax.conventions().modules.open_headers;
    let exports_all = is_open(exports);
    let of_file = m
        .loader
        .stack
        .last()
        .filter(|_| is_open(name))
        .and_then(|loading| Path::new(&loading.source.name).file_stem());
    let name = of_file.map_or(name, |stem| name.part(Cell::from(&*stem.to_string_lossy())));
    let exports = if exports_all {
        Vec::new()
    } else if is_checked {
        m.options(exports)?
    } else {
        m.options(exports).unwrap_or_default()
    };
    let file = m.loader.stack.last().map(|loading| (loading.path.clone(), loading.is_installed));
    let Some((file, is_installed)) = file.filter(|_| is_checked || name.is_atom()) else {
        return add_exports(m, None, exports);
    };
    if let Some(first) = m.loader.stack.last().and_then(|loading| loading.declared).filter(|_| !is_checked) {
        return add_exports(m, Some(first), exports);
    }
    let module = own_module(m, name)?;
    if is_checked
        && m.database.modules().get(module).is_some_and(|known| known.file.is_some() && known.file != file)
    {
        return Err(denied(m, "redefine", name));
    }
    let is_standard = is_installed && file.as_deref().is_some_and(|file| is_swi_prologs_own(m, file));
    let is_isolated = is_standard || m.syntax.conventions().modules.isolated;
    m.update(|database| {
        let interface = database.declare_module(module);
        interface.exports_all = exports_all;
        (interface.file, interface.is_installed) = (file, is_installed);
        (interface.exports, interface.operators) = Default::default();
        interface.base = is_isolated.then_some(Module::SYSTEM);
    });
    // A module starts with the operators that it inherits, and not with those of the module that loads it.
    if m.syntax.conventions().modules.own_syntax {
        m.syntax.operators = m.inherited_operators(module);
    }
    if let Some(loading) = m.loader.stack.last_mut() {
        (loading.module, loading.declared) = (module, Some(module));
    }
    add_exports(m, Some(module), exports)
}

fn export(m: &mut Machine) -> Step {
    let (module, exports) = m.in_module(m.args::<1>()[0]);
    let exports = m.members(exports)?.into_iter().map(|(_, export)| export).collect();
    let module = own_module(m, Arg::new(module.into(), 1))?;
    add_exports(m, Some(module), exports)
}

fn add_exports(m: &mut Machine, module: Option<Module>, exports: Vec<Arg>) -> Step {
    let (mut functors, mut operators) = (Vec::new(), Vec::new());
    for export in exports {
        if let Some(parts @ [_, _, names]) = m.heap.matching(*export, Functor::named("op", 3)) {
            define_operators(m, parts.map(|part| export.part(part)))?;
            let names = m.members(export.part(names))?.into_iter().filter_map(|(_, name)| name.as_atom());
            let defined = |name: Atom| {
                [Fixity::Prefix, Fixity::Infix, Fixity::Postfix]
                    .map(|fixity| Some((name, m.syntax.operators.get(name, fixity)?)))
            };
            operators.extend(
                names
                    .flat_map(defined)
                    .flatten()
                    .filter(|(_, operator)| parts[1] == operator.specifier.name().into()),
            );
        } else if m.syntax.conventions().modules.checked_declarations {
            functors.push(m.any_indicator(export)?);
        } else {
            functors.extend(m.any_indicator(export));
        }
    }
    if let Some(module) = module {
        m.update(|database| {
            let interface = database.declare_module(module);
            interface.exports.extend(functors);
            interface.operators.extend(operators);
        });
    }
    Ok(Flow::Succeed)
}

fn import(m: &mut Machine) -> Step {
    let (into, [indicator]) = m.last_args();
    let (into, (module, indicator)) =
        (into.map_or(Ok(m.context()), |name| own_module(m, name))?, m.in_module(indicator));
    let functor = m.any_indicator(indicator)?;
    m.update(|database| database.import(Callee::new(functor, into), Callee::new(functor, module)));
    Ok(Flow::Succeed)
}

fn meta_predicate(m: &mut Machine) -> Step {
    declare_modes(m, m.args::<1>()[0], m.context())?;
    Ok(Flow::Succeed)
}

/// Takes the heads of a `meta_predicate` declaration that stands in a module.
pub(super) fn declare_modes(m: &mut Machine, heads: Arg, module: Module) -> Result<(), Fault> {
    let modules = &m.database.conventions_of(module).modules;
    // In ISO's language a declaration is often another system's.
    for (written, head) in
        m.members(heads)?.into_iter().filter(|(_, head)| modules.checked_declarations || head.is_compound())
    {
        let callee = Callee::new(m.callable(head)?, written.unwrap_or(module));
        let callee = if modules.own_predicates {
            callee
        } else {
            m.home(callee.functor, written, callee.module, Sharing::Own)
        };
        let (meta, modes) = (MetaArguments::of(&m.heap, *head), m.heap.store(&[*head]));
        m.update(|database| database.declare_modes(callee, meta, modes));
    }
    Ok(())
}

fn set_module(m: &mut Machine) -> Step {
    let (module, property) = m.in_module(m.args::<1>()[0]);
    let module = own_module(m, property.part(module.into()))?;
    if let Some(("base", base)) = m.option(property.bound()?) {
        let base = Module(base.atom()?);
        m.update(|database| database.declare_module(module).base = Some(base));
    }
    Ok(Flow::Succeed)
}

/// All of them, or the one with a name.
fn known_modules(m: &Machine, wanted: Option<Atom>) -> Vec<Module> {
    let (modules, standard) = (m.database.modules(), [Module::USER, Module::SYSTEM]);
    if let Some(module) = wanted.map(Module) {
        return Vec::from_iter(
            (standard.contains(&module) || modules.get(module).is_some()).then_some(module),
        );
    }
    let declared = modules.all().into_iter().map(|(module, _)| module);
    standard.into_iter().chain(declared.filter(|module| !standard.contains(module))).collect()
}

fn module_property(m: &mut Machine) -> Step {
    let wanted = optional(m.args::<1>()[0], Arg::atom)?;
    let mut rows = Vec::new();
    for module in known_modules(m, wanted) {
        let interface = m.database.modules().get(module).cloned().unwrap_or_default();
        let heap = &mut m.heap;
        let exports = Vec::from_iter(interface.exports.iter().map(|&functor| heap.indicator(functor)));
        let operators = Vec::from_iter(interface.operators.iter().map(|&(name, operator)| {
            heap.build(
                "op",
                &[Cell::int(operator.priority.into()), operator.specifier.name().into(), name.into()],
            )
        }));
        let class = if interface.is_installed {
            "library"
        } else if module == Module::SYSTEM {
            "system"
        } else {
            "user"
        };
        let mut properties = vec![("class", class.into()), ("exports", heap.list(&exports))];
        properties.extend((!operators.is_empty()).then(|| ("exported_operators", heap.list(&operators))));
        properties.extend(interface.file.map(|file| ("file", Cell::from(&*file.to_string_lossy()))));
        rows.extend(properties.into_iter().map(|(name, value)| [module.into(), heap.build(name, &[value])]));
    }
    each_row(m, &rows)
}

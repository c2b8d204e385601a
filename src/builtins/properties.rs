//! Asking which predicates there are, and what has been declared of them.

use super::Registry;
use super::arguments::optional;
use crate::engine::{Arg, Builtin, Callee, Flow, Machine, Module, Procedure, Step, Target, Type};
use crate::term::{Cell, Functor, functors};

pub(super) fn install(registry: &mut Registry) {
    registry.iso("current_predicate", 1, current_predicate);
    registry.library("predicate_property", 2, predicate_property);
    registry.hidden("modes", 2, |m| {
        let [goal, wanted] = m.args();
        let (module, goal) = m.in_module(goal);
        let callee = Callee::new(m.callable(goal)?, module);
        modes(m, callee).map_or(Ok(Flow::Fail), |modes| m.unify(wanted, modes))
    });
}

/// Whether a call is of a built-in that calls no goal, as those that SWI-Prolog has in C are.
pub(super) fn is_primitive(m: &mut Machine, callee: Callee) -> bool {
    let is_native = m.database.builtin(callee.functor, callee.module).is_some_and(Builtin::is_native);
    callee.functor.spelling() == ("throw", 1) || (is_native && modes(m, callee).is_none())
}

/// The head that a `meta_predicate` declaration has.
fn modes(m: &mut Machine, callee: Callee) -> Option<Cell> {
    let declaration = match m.database.resolve(callee)? {
        Target::Builtin(builtin) => builtin.modes(),
        Target::Procedure(_, procedure) => procedure.modes.as_ref(),
    };
    Some(m.heap.instantiate::<1>(declaration?)[0])
}

/// The names that a module has for procedures; with no module, those of every module of the program.
fn names_in(m: &Machine, module: Option<Module>) -> Vec<Callee> {
    let Some(module) = module else { return m.database.own_procedures().map(|(callee, _)| callee).collect() };
    let has_own = m.database.conventions_of(module).modules.own_predicates;
    let defined = m.database.procedures().into_iter().map(|(callee, _)| callee);
    let known =
        defined.chain(m.database.modules().imports()).filter(|callee| callee.module == module || !has_own);
    let mut names = Vec::from_iter(
        known
            .map(|callee| Callee { module, ..callee })
            .filter(|&callee| m.database.visible(callee).is_some()),
    );
    names.sort_by_key(|callee| callee.functor.spelling());
    names.dedup();
    names
}

/// The module of a term, or else the variable that stands for it, and the term without that.
fn with_any_module(m: &Machine, arg: Arg) -> (Result<Module, Cell>, Arg) {
    let (module, term) = m.in_module(arg);
    match m.heap.matching(*term, functors::QUALIFIED) {
        Some([module, inner]) if module.is_var() => (Err(module), term.part(inner)),
        _ => (Ok(module), term),
    }
}

fn current_predicate(m: &mut Machine) -> Step {
    let (module, indicator) = with_any_module(m, m.args::<1>()[0]);
    let fits = |[name, arity]: [Cell; 2]| {
        (name.is_var() || name.is_atom()) && optional(indicator.part(arity), |arity| m.natural(arity)).is_ok()
    };
    let known = if m.conventions().built_ins.extended_properties {
        m.any_indicator(indicator)
    } else {
        m.predicate_indicator(indicator)
    };
    if let (Ok(module), Ok(functor)) = (module, &known) {
        let is_extended = m.conventions().built_ins.extended_properties;
        return Ok(Flow::from(match m.database.resolve(Callee::new(*functor, module)) {
            Some(Target::Procedure(_, procedure)) => !is_extended || is_defined(procedure),
            Some(Target::Builtin(builtin)) => is_extended && (builtin.is_native() || module != Module::USER),
            None => false,
        }));
    }
    if !indicator.is_var() && !m.heap.matching(*indicator, functors::INDICATOR).is_some_and(fits) {
        return Err(indicator.expected(Type::PredicateIndicator));
    }
    let wanted = m.heap.pair(functors::QUALIFIED, module.map_or_else(|var| var, Cell::from), *indicator);
    let indicators = Vec::from_iter(names_in(m, module.ok()).into_iter().map(|callee| {
        let indicator = m.heap.indicator(callee.functor);
        callee.module.qualify(&mut m.heap, indicator)
    }));
    let indicators = m.heap.list(&indicators);
    Ok(m.unify_each(wanted, indicators))
}

fn is_defined(procedure: &Procedure) -> bool {
    procedure.clauses.len() > 0 || procedure.dynamic || procedure.multifile || procedure.discontiguous
}

fn each_predicate(m: &mut Machine, module: Result<Module, Cell>, head: Cell, property: Cell) -> Step {
    let mut callees = names_in(m, module.ok());
    callees.extend(
        module
            .iter()
            .flat_map(|&module| m.database.builtins().map(move |functor| Callee::new(functor, module))),
    );
    callees.sort_by_key(|callee| callee.functor.spelling());
    callees.dedup();
    // Its head would be taken for a module and an unbound head.
    callees.retain(|callee| callee.functor != functors::QUALIFIED);
    let heads = Vec::from_iter(callees.into_iter().map(|callee| {
        let head = m.heap.skeleton(callee.functor);
        callee.module.qualify(&mut m.heap, head)
    }));
    let wanted = m.heap.pair(functors::QUALIFIED, module.map_or_else(|var| var, Cell::from), head);
    let (heads, goal) = (m.heap.list(&heads), m.heap.pair(m.callee, wanted, property));
    m.then_call(goal);
    Ok(m.unify_each(wanted, heads))
}

fn predicate_property(m: &mut Machine) -> Step {
    let [head, property] = m.args();
    let (module, head) = match with_any_module(m, head) {
        (Ok(module), head) if !head.is_var() => (module, head),
        (module, head) => return each_predicate(m, module, *head, *property),
    };
    let (callee, is_extended) =
        (Callee::new(m.callable(head)?, module), m.conventions().built_ins.extended_properties);
    let (mut flags, mut valued) = (vec![("defined", true)], Vec::new());
    match m.database.resolve(callee) {
        Some(Target::Procedure(_, procedure)) if is_extended && !is_defined(procedure) => {
            return Ok(Flow::Fail);
        }
        Some(Target::Procedure(home, procedure)) => {
            let is_exported =
                m.database.modules().get(home.module).is_some_and(|own| own.exports.contains(&home.functor));
            flags.extend([
                ("dynamic", procedure.dynamic),
                ("static", !procedure.dynamic),
                ("discontiguous", procedure.discontiguous),
                ("multifile", procedure.multifile),
                ("det", m.database.declared_deterministic(home).is_some()),
                ("transparent", procedure.transparent),
                ("exported", is_exported),
                ("interpreted", is_extended),
            ]);
            valued.push(("number_of_clauses", Cell::count(procedure.clauses.len())));
            valued.extend((home.module != module).then(|| ("imported_from", home.module.into())));
            valued.extend(is_extended.then(|| ("implementation_module", home.module.into())));
            let source = procedure
                .clauses
                .iter()
                .next()
                .and_then(|first| first.source.as_ref())
                .filter(|_| is_extended);
            valued.extend(source.map(|source| ("file", source.location.file().into())));
        }
        Some(Target::Builtin(builtin)) => flags.extend([
            ("built_in", true),
            ("static", true),
            ("system", is_extended),
            ("foreign", is_extended && builtin.is_native()),
        ]),
        None => return Ok(Flow::Fail),
    }
    flags.push(("visible", is_extended));
    // The modes of a library's predicate are not known until that has been read.
    if m.heap.functor(*property) == Some(Functor::named("meta_predicate", 1))
        || (property.is_var() && is_extended)
    {
        valued.extend(modes(m, callee).map(|modes| ("meta_predicate", modes)));
    }
    let mut properties =
        Vec::from_iter(flags.into_iter().filter(|&(_, is_set)| is_set).map(|(name, _)| Cell::from(name)));
    properties.extend(valued.into_iter().map(|(name, value)| m.heap.build(name, &[value])));
    let properties = m.heap.list(&properties);
    Ok(m.unify_each(*property, properties))
}

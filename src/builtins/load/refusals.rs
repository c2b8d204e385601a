//! Refusing, by name, the features of SWI-Prolog that catchpole lacks.
//!
//! A program that needs one is not run. An installed library is loaded, since most of it may do
//! without, and each of its predicates that needs the feature is refused when it is called.

use crate::builtins::Registry;
use crate::engine::{Arg, Callee, Flow, Formal, Machine, Module};
use crate::syntax::{Diagnostic, indicator};
use crate::term::{Atom, Cell, Functor, functors};

const INTERNALS: &str = "the_internals_of_SWI-Prolog";
const FOREIGN: &str = "foreign_libraries";

pub(super) fn install(registry: &mut Registry) {
    registry.hidden("refuse", 2, |m| {
        let [goal, feature] = m.args();
        Ok(refuse(m, m.callable(goal)?, *goal, feature.atom()?.text()))
    });
}

/// The feature that a predicate of SWI-Prolog's belongs to, if catchpole lacks that.
pub fn lacking_feature(functor: Functor) -> Option<&'static str> {
    // A name that ends in `_` is a prefix.
    const NAMES: [(&str, &str); 9] = [
        (
            "threads",
            "thread_create thread_create_ thread_join thread_detach thread_exit thread_signal thread_send_ thread_get_message \
             thread_peek_message thread_property thread_initialization message_queue_ mutex_ concurrent concurrent_ first_solution",
        ),
        ("tabling", "abolish_all_tables abolish_table_ current_table tnot untable"),
        ("engines", "engine_create engine_next"),
        ("tries", "trie_new"),
        ("transactions", "transaction snapshot"),
        ("depth_limits", "call_with_depth_limit"),
        (
            INTERNALS,
            "prolog_listen prolog_unlisten prolog_current_frame print_last_choicepoint format_predicate",
        ),
        ("dicts", "get_dict put_dict del_dict dict_pairs dict_create b_set_dict nb_set_dict"),
        (FOREIGN, "use_foreign_library load_foreign_ open_shared_object"),
    ];
    let (name, arity) = functor.spelling();
    let listed = NAMES.iter().find(|(_, names)| {
        names.split(' ').any(|prefix| name == prefix || (prefix.ends_with('_') && name.starts_with(prefix)))
    });
    listed.map(|&(feature, _)| feature).or(((name, arity) == ("table", 1)).then_some("tabling"))
}

/// Warns once. A program that catches everything would otherwise go on as if nothing were amiss.
pub fn warn_of_lack(m: &mut Machine, feature: &'static str, message: String) {
    if m.loader.refused.insert(feature).is_none() {
        m.report(Diagnostic::warning(message));
    }
}

fn refuse(m: &mut Machine, functor: Functor, goal: Cell, feature: &'static str) -> Flow {
    if m.loader.stack.is_empty() {
        let (name, words) = (indicator(functor), feature.replace('_', " "));
        warn_of_lack(m, feature, format!("{name} needs {words}, which catchpole does not support"));
    }
    m.raise_fault(&Formal::Unsupported(feature).into(), goal)
}

/// A clause that refuses every call that reaches it.
pub(super) fn clause(m: &mut Machine, module: Option<Atom>, functor: Functor, feature: &str) -> Cell {
    let head = m.heap.skeleton(functor);
    let body = m.heap.build("refuse", &[head, feature.into()]);
    let body = Module::LIBRARY.qualify(&mut m.heap, body);
    let head = module.map_or(head, |module| Module(module).qualify(&mut m.heap, head));
    m.heap.pair(functors::RULE, head, body)
}

/// Refuses a goal. If it is a declaration in an installed library, refuses what it declares instead.
pub(super) fn refuse_goal(
    m: &mut Machine,
    Callee { functor, module }: Callee,
    goal: Cell,
    feature: &'static str,
) -> Flow {
    let is_in_library = m.loader.stack.last().is_some_and(|loading| loading.is_installed);
    match functor.spelling() {
        ("table", 1) if is_in_library => refuse_tabled(m, goal),
        _ if feature == FOREIGN && is_in_library => {
            m.update(|database| database.declare_module(module).has_foreign_part = true);
            if let [.., importer, _] = &m.loader.stack[..]
                && !importer.is_installed
            {
                let message = format!(
                    "{:?} needs foreign libraries, which catchpole does not support; only its part in Prolog is loaded",
                    module.0
                );
                m.report(Diagnostic::warning(message).at(importer.directive.clone()));
            }
            Flow::Succeed
        }
        _ => refuse(m, functor, goal, feature),
    }
}

fn refuse_tabled(m: &mut Machine, declaration: Cell) -> Flow {
    let subjects = m.heap.arg(declaration, 0);
    for (_, subject) in m.declared(Arg::new(subjects, 1)).unwrap_or_default() {
        if let Some(functor) = m.any_indicator(subject).ok().or(m.heap.functor(*subject)) {
            let clause = clause(m, None, functor, "tabling");
            let clause = m.heap.store(&[clause]);
            m.loader
                .stack
                .last_mut()
                .into_iter()
                .for_each(|loading| loading.expanded.push_back(clause.clone()));
        }
    }
    Flow::Succeed
}

/// An unknown procedure of a module that is partly in C is taken to be in that part. One that an installed
/// library calls, and whose name starts with `$`, is a part of SWI-Prolog itself.
pub(super) fn refuse_missing(m: &mut Machine, callee: Callee, goal: Cell) -> Option<Flow> {
    let modules = m.database.modules();
    let is_foreign = modules
        .route(callee)
        .any(|place| modules.get(place.module).is_some_and(|known| known.has_foreign_part));
    let is_internal = modules.is_installed(callee.module) && callee.functor.name().text().starts_with('$');
    let feature = is_internal.then_some(INTERNALS).or(is_foreign.then_some(FOREIGN))?;
    Some(refuse(m, callee.functor, goal, feature))
}

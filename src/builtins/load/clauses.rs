//! Adding a clause that was read, with the warnings that it deserves.

use std::sync::Arc;

use super::expansion::HOOKS;
use super::{guards, single_sided};
use crate::builtins::grammar::expand;
use crate::builtins::homes::{ClauseParts, Sharing};
use crate::builtins::messages::meaning;
use crate::builtins::modules::declare_modes;
use crate::engine::{Arg, Callee, Clause, ClauseEnd, Fault, Formal, Machine, Module, Origin};
use crate::syntax::{Diagnostic, Location, Parsed};
use crate::term::{Cell, Functor, atoms};

pub(super) fn add(m: &mut Machine, parsed: &Parsed, location: Location) {
    if is_own(m) {
        warn_of_singletons(m, parsed, &location);
    }
    if let Err(fault) = try_add(m, parsed, &location) {
        let formal = fault.formal.to_term(&mut m.heap);
        let reason = meaning(m, formal).map_or_else(|| m.show(formal), |(reason, _)| reason);
        let report = match fault.formal {
            Formal::Unsupported(_) => Diagnostic::error(reason),
            _ => Diagnostic::warning(format!("this clause is left out: {reason}")),
        };
        m.report(report.at(location));
    }
}

/// Whether the file is the program's, so that its style is worth a warning.
fn is_own(m: &Machine) -> bool {
    m.loader.stack.last().is_some_and(|loading| !loading.is_installed)
}

fn try_add(m: &mut Machine, parsed: &Parsed, location: &Location) -> Result<(), Fault> {
    let term = Arg::new(parsed.term, 0);
    let clause = expand(&mut m.heap, term, m.syntax.language)?;
    let source = m.loader.source_module();
    let rule = single_sided::translate(m, term.part(clause))?;
    let ClauseParts { functor, written, module, head, body } =
        m.clause_parts(term.part(rule.unwrap_or(clause)), source)?;
    let body = m.clause_body(body)?;
    let module = if body == atoms::TRUE.into() { source } else { module };
    let sharing = if HOOKS.contains(&functor.name().text()) { Sharing::Shared } else { Sharing::Own };
    let home = m.home(functor, written, source, sharing);
    let Some(loading) = m.loader.stack.last_mut() else { return Ok(()) };
    let load = loading.load;
    if loading.appends {
        m.check_definable(home, head)?;
        if m.database.procedure(home).is_none() {
            m.update(|database| database.declare(home).dynamic = true);
        }
    } else if loading.previous != Some(home) || m.database.procedure(home).is_none() {
        m.check_definable(home, head)?;
        begin_procedure(m, home, load, location);
    }
    if rule.is_some() {
        single_sided::add_last_resort(m, home, head)?;
    }
    let body = guards::translate(m, body, home);
    let number = m.database.procedure(home).map(|procedure| procedure.clauses.len() + 1);
    let origin = Origin { location: location.clone(), parsed, number };
    let clause = Clause::new(&mut m.heap, *head, body, module, Some(origin));
    m.update(|database| database.add_clause(home.module, clause, ClauseEnd::Back));
    Ok(())
}

/// Keeps a clause, or the goal of a directive, for analysis. What could not be added is left out.
pub(super) fn collect(m: &mut Machine, parsed: &Parsed, directive: Option<Cell>, location: Location) {
    let declaration = Functor::named("meta_predicate", 1);
    if let Some([heads]) = directive.and_then(|goal| m.heap.matching(goal, declaration)) {
        // A run would warn of a malformed declaration, and go on without it.
        let _ = declare_modes(m, Arg::new(heads, 1), m.loader.source_module());
    }
    let term = Arg::new(parsed.term, 0);
    let mut parts = || {
        let clause = expand(&mut m.heap, term, m.syntax.language).ok()?;
        let clause = single_sided::translate(m, term.part(clause)).ok()?.unwrap_or(clause);
        m.clause_parts(term.part(clause), Module::USER)
            .ok()
            .map(|ClauseParts { head, body, .. }| (*head, *body))
    };
    if let Some((head, body)) = directive.map(|goal| (atoms::QUERY.into(), goal)).or_else(&mut parts) {
        let origin = Origin { location, parsed, number: None };
        let clause = Clause::new(&mut m.heap, head, body, Module::USER, Some(origin));
        m.meter.keep(size_of::<Clause>() + clause.term.bytes());
        m.loader.collected.push_back(Arc::new(clause));
    }
}

/// The hooks that SWI-Prolog declares in advance, so that any file can add to them.
#[rustfmt::skip]
pub(super) const MULTIFILE: [(&str, usize); 9] = [
    ("term_expansion", 2), ("term_expansion", 4), ("goal_expansion", 2), ("goal_expansion", 4), ("portray", 1),
    ("message_hook", 3), ("exception", 3), ("file_search_path", 2), ("message_property", 2),
];

/// Prepares for a clause that does not follow one of the same procedure.
fn begin_procedure(m: &mut Machine, callee: Callee, load: usize, location: &Location) {
    let indicator = m.heap.indicator(callee.functor);
    let is_hook = m.syntax.conventions().loading.hooks
        && matches!(callee.module, Module::USER | Module::SYSTEM)
        && MULTIFILE.contains(&callee.functor.spelling());
    let earlier = m
        .database
        .procedure(callee)
        .filter(|procedure| !is_hook && !procedure.multifile && !procedure.dynamic);
    let earlier = earlier.and_then(|procedure| {
        let first = procedure.clauses.iter().next()?.source.as_ref()?.location.clone();
        Some((first, procedure.load == Some(load), procedure.discontiguous))
    });
    if let Some((first, is_same_load, is_discontiguous)) = earlier {
        let name = m.show(indicator);
        if !is_same_load {
            let warning = Diagnostic::warning(format!("this replaces the definition of {name} at {first}"));
            m.report(
                warning
                    .at(location.clone())
                    .with_help(format!("to keep both, declare `:- multifile({name}).`")),
            );
            m.update(|database| database.remove_procedure(callee));
        } else if !is_discontiguous && is_own(m) {
            let warning = Diagnostic::warning(format!(
                "the clauses of {name} are not together; the first is at {first}"
            ));
            m.report(
                warning
                    .at(location.clone())
                    .with_help(format!("if that is meant, declare `:- discontiguous({name}).`")),
            );
        }
    }
    m.update(|database| {
        let procedure = database.declare(callee);
        (procedure.multifile, procedure.dynamic) =
            (procedure.multifile || is_hook, procedure.dynamic || is_hook);
        if procedure.clauses.len() == 0 {
            procedure.load = Some(load);
        }
    });
    if let Some(loading) = m.loader.stack.last_mut() {
        loading.previous = Some(callee);
    }
}

fn warn_of_singletons(m: &mut Machine, parsed: &Parsed, location: &Location) {
    let singletons = parsed
        .variables
        .iter()
        .filter(|(name, variable)| variable.occurrences == 1 && !name.text().starts_with('_'));
    let Some((first, variable)) = singletons.clone().next() else { return };
    let names: Vec<&str> = singletons.map(|(name, _)| name.text()).take(20).collect();
    let message =
        format!("singleton variable{} {}", if names.len() > 1 { "s" } else { "" }, names.join(", "));
    let help = format!("if that is meant, write _{}", first.text());
    m.report(Diagnostic::warning(message).at(location.source.at(variable.span.clone())).with_help(help));
}

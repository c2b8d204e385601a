//! Adding a clause that was read, with the warnings that it deserves.

use std::sync::Arc;

use crate::builtins::database::Parts;
use crate::builtins::grammar::expand;
use crate::builtins::messages::meaning;
use crate::engine::{Arg, Clause, End, Fault, Machine, Namespace, Origin};
use crate::syntax::{Diagnostic, Location, Parsed};
use crate::term::{Cell, Functor, atoms};

pub(super) fn add(m: &mut Machine, parsed: &Parsed, location: Location) {
    warn_of_singletons(m, parsed, &location);
    if let Err(fault) = try_add(m, parsed, &location) {
        let formal = fault.formal.to_term(&mut m.heap);
        let reason = meaning(m, formal).map_or_else(|| m.show(formal), |(reason, _)| reason);
        m.report(Diagnostic::warning(format!("this clause is left out: {reason}")).at(location));
    }
}

fn try_add(m: &mut Machine, parsed: &Parsed, location: &Location) -> Result<(), Fault> {
    let term = Arg::new(parsed.term, 0);
    let clause = expand(&mut m.heap, term)?;
    let Parts { functor, head, body } = m.clause_parts(term.part(clause))?;
    let body = m.clause_body(body)?;
    let Some(loading) = m.loader.stack.last_mut() else { return Ok(()) };
    let load = loading.load;
    if loading.appends {
        m.check_definable(functor, head)?;
        if m.database.procedure(functor).is_none() {
            m.update(|database| database.declare(functor).dynamic = true);
        }
    } else if loading.previous != Some(functor) || m.database.procedure(functor).is_none() {
        m.check_definable(functor, head)?;
        begin_procedure(m, functor, load, location);
    }
    let number = m.database.procedure(functor).map(|procedure| procedure.clauses.len() + 1);
    let origin = Origin { location: location.clone(), parsed, number };
    let clause = Clause::new(&mut m.heap, *head, body, Namespace::Program, Some(origin));
    m.update(|database| database.add_clause(clause, End::Back));
    Ok(())
}

/// Keeps a clause, or the goal of a directive, for analysis. What could not be added is left out.
pub(super) fn survey(m: &mut Machine, parsed: &Parsed, directive: Option<Cell>, location: Location) {
    let term = Arg::new(parsed.term, 0);
    let mut parts = || {
        let clause = expand(&mut m.heap, term).ok()?;
        m.clause_parts(term.part(clause)).ok().map(|Parts { head, body, .. }| (*head, *body))
    };
    if let Some((head, body)) = directive.map(|goal| (atoms::QUERY.into(), goal)).or_else(&mut parts) {
        let origin = Origin { location, parsed, number: None };
        m.loader.survey.push_back(Arc::new(Clause::new(
            &mut m.heap,
            head,
            body,
            Namespace::Program,
            Some(origin),
        )));
    }
}

/// Prepares for a clause that does not follow one of the same procedure.
fn begin_procedure(m: &mut Machine, functor: Functor, load: usize, location: &Location) {
    let indicator = m.heap.indicator(functor);
    let earlier =
        m.database.procedure(functor).filter(|procedure| !procedure.multifile && !procedure.dynamic);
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
            m.update(|database| database.remove_procedure(functor));
        } else if !is_discontiguous {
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
        let procedure = database.declare(functor);
        if procedure.clauses.len() == 0 {
            procedure.load = Some(load);
        }
    });
    if let Some(loading) = m.loader.stack.last_mut() {
        loading.previous = Some(functor);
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

//! Looking at clauses and changing them (ISO 8.8 and 8.9), and declaring procedures (ISO 7.4.2).

use std::sync::Arc;

use super::Registry;
use super::arguments::optional;
use super::homes::{ClauseParts, Sharing};
use crate::engine::{
    Action, Alternative, Arg, Attachment, Callee, Clause, ClauseEnd, Cursor, Fault, Flow, Formal, Machine,
    Module, Object, Procedure, Step,
};
use crate::term::{Cell, functors};

pub(super) fn install(registry: &mut Registry) {
    registry.iso("asserta", 1, |m| assert(m, ClauseEnd::Front).map(|_| Flow::Succeed));
    registry.iso("assertz", 1, |m| assert(m, ClauseEnd::Back).map(|_| Flow::Succeed));
    registry.library("assert", 1, |m| assert(m, ClauseEnd::Back).map(|_| Flow::Succeed));
    registry.hidden("can_assert", 1, |m| Ok(can_assert(m).is_ok().into()));
    registry.hidden("call_overridden", 1, |m| {
        let [goal] = m.args();
        Ok(m.call_overridden(*goal))
    });
    registry.iso("clause", 2, clause);
    registry.iso("retract", 1, retract);
    registry.iso("retractall", 1, retractall);
    registry.iso("abolish", 1, abolish);
    // As a new file's clauses replace a static predicate.
    registry.hidden("undefine", 1, |m| {
        for callee in named_procedures(m, m.args::<1>()[0], Sharing::Own)? {
            m.update(|database| database.remove_procedure(callee));
        }
        Ok(Flow::Succeed)
    });
    registry.library("dynamic", 1, dynamic);
    registry.library("thread_local", 1, dynamic);
    registry.library("discontiguous", 1, |m| {
        declare_all(m, Sharing::Own, |procedure| procedure.discontiguous = true)
    });
    registry
        .library("multifile", 1, |m| declare_all(m, Sharing::Shared, |procedure| procedure.multifile = true));
    registry.library("module_transparent", 1, |m| {
        declare_all(m, Sharing::Own, |procedure| procedure.transparent = true)
    });
}

/// The procedure that the built-in's argument would join, and its parts with the body converted.
#[inline]
fn to_assert(m: &mut Machine) -> Result<(Callee, Module, [Cell; 2]), Fault> {
    let ([clause], context) = (m.args(), m.context());
    let ClauseParts { functor, written, module, head, body } = m.clause_parts(clause, context)?;
    if functor == functors::SINGLE_SIDED_RULE && m.conventions().loading.determinism_checks {
        return Err(clause.fault(Formal::Unsupported("asserting => rules")));
    }
    Ok((m.home(functor, written, context, Sharing::Shared), module, [*head, m.clause_body(body)?]))
}

pub(super) fn assert(m: &mut Machine, end: ClauseEnd) -> Result<Callee, Fault> {
    let (home, module, [head, body]) = to_assert(m)?;
    m.ensure_dynamic(home, m.args::<1>()[0])?;
    let clause = Clause::new(&mut m.heap, head, body, module, None);
    m.update(|database| database.add_clause(home.module, clause, end));
    Ok(home)
}

fn can_assert(m: &mut Machine) -> Result<(), Fault> {
    let ([clause], (home, ..)) = (m.args(), to_assert(m)?);
    m.check_modifiable(home, clause)?;
    m.check_definable(home, clause)
}

static NEXT_CLAUSE: Alternative = Alternative::new(|m| {
    let (cursor, wanted) = (m.detach_cursor(), m.saved());
    match_next(m, cursor, wanted, &NEXT_CLAUSE).is_some().into()
});

static NEXT_TO_RETRACT: Alternative = Alternative::new(|m| {
    let (cursor, wanted) = (m.detach_cursor(), m.saved());
    retract_next(m, cursor, wanted)
});

/// Unifies a head and a body with the next candidate, and leaves a choice if there are more.
fn match_next(
    m: &mut Machine,
    cursor: Option<Cursor>,
    wanted: [Cell; 2],
    more: &'static Alternative,
) -> Option<Arc<Clause>> {
    let mut cursor = cursor?;
    let clause = cursor.next()?;
    keep_searching(m, cursor, wanted, more);
    unify_clause(m, &clause, wanted).then_some(clause)
}

fn keep_searching(m: &mut Machine, cursor: Cursor, wanted: [Cell; 2], more: &'static Alternative) {
    if !cursor.is_finished() {
        m.or_else(more, &wanted);
        m.attach(Attachment::Clauses(cursor));
    }
}

fn unify_clause(m: &mut Machine, clause: &Clause, wanted: [Cell; 2]) -> bool {
    let [head, mut body] = m.heap.instantiate(&clause.term);
    if !clause.is_fact()
        && clause.module != clause.callee().module
        && m.database.language.conventions().modules.qualified_terms
    {
        body = clause.module.qualify(&mut m.heap, body);
    }
    m.heap.unify(wanted[0], head) && m.heap.unify(wanted[1], body)
}

fn retract_next(m: &mut Machine, cursor: Option<Cursor>, wanted: [Cell; 2]) -> Flow {
    let Some(clause) = match_next(m, cursor, wanted, &NEXT_TO_RETRACT) else { return Flow::Fail };
    m.update(|database| database.remove_clause(&clause));
    Flow::Succeed
}

fn clause(m: &mut Machine) -> Step {
    let [head, body] = m.args();
    let (functor, written, head) = m.head(head)?;
    let home = m.seen_home(functor, written);
    let private = match m.database.procedure(home) {
        Some(procedure) => !procedure.dynamic && !m.flags.open_static_code,
        None => m.database.builtin(functor, home.module).is_some_and(|builtin| !builtin.is_placeholder()),
    };
    if private {
        return Err(head.fault(Formal::denied(
            &mut m.heap,
            Action::Access,
            Object::PrivateProcedure,
            functor,
        )));
    }
    optional(body, |body| m.callable(body))?;
    let cursor = m.clauses_for(home, *head);
    Ok(match_next(m, cursor, [*head, *body], &NEXT_CLAUSE).is_some().into())
}

fn retract(m: &mut Machine) -> Step {
    let [clause] = m.args();
    let ClauseParts { functor, written, head, body, .. } = m.clause_parts(clause, Module::USER)?;
    let home = m.seen_home(functor, written);
    m.check_modifiable(home, clause)?;
    let (mut cursor, wanted) = (m.clauses_for(home, *head), [*head, *body]);
    // A change copies the clauses that a search holds. So the first goes before the search for the others begins.
    if let Some(first) = cursor.as_ref().and_then(Cursor::first_of_many).cloned()
        && !m.heap.uses_attributes()
    {
        let trial = m.heap.begin_trial();
        let matches = unify_clause(m, &first, wanted);
        m.heap.undo_trial(trial);
        if matches {
            drop(cursor.take());
            m.update(|database| database.remove_clause(&first));
            m.clauses_for(home, *head)
                .into_iter()
                .for_each(|rest| keep_searching(m, rest, wanted, &NEXT_TO_RETRACT));
            return Ok(unify_clause(m, &first, wanted).into());
        }
    }
    Ok(retract_next(m, cursor, wanted))
}

fn retractall(m: &mut Machine) -> Step {
    let [head] = m.args();
    let (functor, written, head) = m.head(head)?;
    let home = m.seen_home(functor, written);
    m.ensure_dynamic(home, head)?;
    // With the search finished first, nothing shares the clauses and each goes in place.
    let candidates: Vec<Arc<Clause>> = m.clauses_for(home, *head).into_iter().flatten().collect();
    for clause in candidates {
        let matches = m.heap.tentatively(|heap| {
            let [own] = heap.instantiate(&clause.term);
            heap.unify(own, *head)
        });
        if matches {
            m.update(|database| database.remove_clause(&clause));
        }
    }
    Ok(Flow::Succeed)
}

fn abolish(m: &mut Machine) -> Step {
    let [indicator] = m.args();
    let home = m.seen_home(m.predicate_indicator(indicator)?, m.heap.unqualified(*indicator).0.map(Module));
    if !m.conventions().built_ins.open_static_code || m.database.procedure(home).is_none() {
        m.check_modifiable(home, indicator)?;
    }
    m.update(|database| database.remove_procedure(home));
    Ok(Flow::Succeed)
}

/// The procedures that an indicator, or a sequence or list of them, names.
pub(super) fn named_procedures(m: &Machine, arg: Arg, sharing: Sharing) -> Result<Vec<Callee>, Fault> {
    let home = |(written, indicator)| Ok(m.home(m.any_indicator(indicator)?, written, m.context(), sharing));
    m.declared(arg)?.into_iter().map(home).collect()
}

fn declare_all(m: &mut Machine, sharing: Sharing, declare: fn(&mut Procedure)) -> Step {
    let [indicators] = m.args();
    let named = named_procedures(m, indicators, sharing)?;
    named.iter().try_for_each(|&callee| m.check_definable(callee, indicators))?;
    let load = m.loader.stack.last().map(|loading| loading.load);
    for callee in named {
        m.update(|database| {
            let procedure = database.declare(callee);
            procedure.load = procedure.load.or(load);
            declare(procedure);
        });
    }
    Ok(Flow::Succeed)
}

fn dynamic(m: &mut Machine) -> Step {
    let [indicators] = m.args();
    for callee in named_procedures(m, indicators, Sharing::Shared)? {
        let is_static = |procedure: &Procedure| !procedure.dynamic && procedure.clauses.len() > 0;
        if m.database.procedure(callee).is_some_and(is_static) && !m.conventions().built_ins.open_static_code
        {
            return Err(m.is_static(callee, indicators));
        }
    }
    declare_all(m, Sharing::Shared, |procedure| procedure.dynamic = true)
}

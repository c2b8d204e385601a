//! Looking at clauses and changing them (ISO 8.8 and 8.9), and declaring procedures (ISO 7.4.2).

use std::sync::Arc;

use super::Registry;
use super::arguments::optional;
use crate::engine::{
    Action, Alternative, Arg, Attachment, Clause, Cursor, End, Fault, Flow, Formal, MAX_PROCEDURE_ARITY,
    Machine, Namespace, Object, Procedure, Representation, Step, Type,
};
use crate::term::{Cell, Functor, atoms, functors};

pub(super) fn install(registry: &mut Registry) {
    registry.iso("asserta", 1, |m| assert(m, End::Front));
    registry.iso("assertz", 1, |m| assert(m, End::Back));
    registry.library("assert", 1, |m| assert(m, End::Back));
    registry.hidden("can_assert", 1, |m| Ok(can_assert(m).is_ok().into()));
    registry.hidden("call_overridden", 1, |m| {
        let [goal] = m.args();
        Ok(m.call_overridden(*goal))
    });
    registry.iso("clause", 2, clause);
    registry.iso("retract", 1, retract);
    registry.iso("retractall", 1, retractall);
    registry.iso("abolish", 1, abolish);
    registry.iso("current_predicate", 1, current_predicate);
    registry.library("predicate_property", 2, predicate_property);
    registry.library("dynamic", 1, dynamic);
    registry.library("discontiguous", 1, |m| declare_all(m, |procedure| procedure.discontiguous = true));
    registry.library("multifile", 1, |m| declare_all(m, |procedure| procedure.multifile = true));
}

/// A clause taken apart, with its head checked.
pub(super) struct Parts {
    pub functor: Functor,
    pub head: Arg,
    pub body: Arg,
}

impl Machine {
    pub(super) fn clause_parts(&self, clause: Arg) -> Result<Parts, Fault> {
        let clause = self.unqualified(clause);
        let [head, body] =
            self.heap.matching(*clause, functors::RULE).unwrap_or([*clause, atoms::TRUE.into()]);
        let head = self.unqualified(clause.part(head));
        Ok(Parts { functor: self.callable(head)?, head, body: clause.part(body) })
    }

    /// The body as it is stored: converted, and in `call/1` if it is a variable.
    pub(super) fn clause_body(&mut self, body: Arg) -> Result<Cell, Fault> {
        if body.is_var() { Ok(self.heap.compound(atoms::CALL, &[*body])) } else { self.body(body) }
    }

    /// Checks that a program may have a procedure of its own with this functor.
    pub(super) fn check_definable(&mut self, functor: Functor, arg: Arg) -> Result<(), Fault> {
        if functor.arity() > MAX_PROCEDURE_ARITY {
            return Err(arg.fault(Formal::Representation(Representation::MaxProcedureArity)));
        }
        if self.database.is_protected(functor) { Err(self.is_static(functor, arg)) } else { Ok(()) }
    }

    fn is_static(&mut self, functor: Functor, arg: Arg) -> Fault {
        arg.fault(Formal::denied(&mut self.heap, Action::Modify, Object::StaticProcedure, functor))
    }

    /// Checks that a procedure is not static, and says whether it exists.
    fn check_modifiable(&mut self, functor: Functor, arg: Arg) -> Result<bool, Fault> {
        match self.database.procedure(functor) {
            Some(procedure) if procedure.dynamic => Ok(true),
            None if !self.database.is_protected(functor) => Ok(false),
            _ => Err(self.is_static(functor, arg)),
        }
    }

    fn ensure_dynamic(&mut self, functor: Functor, arg: Arg) -> Result<(), Fault> {
        if !self.check_modifiable(functor, arg)? {
            self.check_definable(functor, arg)?;
            self.update(|database| database.declare(functor).dynamic = true);
        }
        Ok(())
    }
}

fn assert(m: &mut Machine, end: End) -> Step {
    let [clause] = m.args();
    let Parts { functor, head, body } = m.clause_parts(clause)?;
    let body = m.clause_body(body)?;
    m.ensure_dynamic(functor, clause)?;
    let clause = Clause::new(&mut m.heap, *head, body, Namespace::Program, None);
    m.update(|database| database.add_clause(clause, end));
    Ok(Flow::Succeed)
}

fn can_assert(m: &mut Machine) -> Result<(), Fault> {
    let [clause] = m.args();
    let Parts { functor, body, .. } = m.clause_parts(clause)?;
    m.clause_body(body)?;
    m.check_modifiable(functor, clause)?;
    m.check_definable(functor, clause)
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
    if !cursor.is_finished() {
        m.or_else(more, &wanted);
        m.attach(Attachment::Clauses(cursor));
    }
    let [head, body] = m.heap.instantiate(&clause.term);
    (m.heap.unify(wanted[0], head) && m.heap.unify(wanted[1], body)).then_some(clause)
}

fn retract_next(m: &mut Machine, cursor: Option<Cursor>, wanted: [Cell; 2]) -> Flow {
    let Some(clause) = match_next(m, cursor, wanted, &NEXT_TO_RETRACT) else { return Flow::Fail };
    m.update(|database| database.remove_clause(&clause));
    Flow::Succeed
}

fn clause(m: &mut Machine) -> Step {
    let [head, body] = m.args();
    let head = m.unqualified(head);
    let functor = m.callable(head)?;
    let private = match m.database.procedure(functor) {
        Some(procedure) => !procedure.dynamic && !m.flags.open_static_code,
        None => m.database.builtin(functor, Namespace::Program).is_some(),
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
    let cursor = m.clauses_for(*head);
    Ok(match_next(m, cursor, [*head, *body], &NEXT_CLAUSE).is_some().into())
}

fn retract(m: &mut Machine) -> Step {
    let [clause] = m.args();
    let Parts { functor, head, body } = m.clause_parts(clause)?;
    m.check_modifiable(functor, clause)?;
    let cursor = m.clauses_for(*head);
    Ok(retract_next(m, cursor, [*head, *body]))
}

fn retractall(m: &mut Machine) -> Step {
    let [head] = m.args();
    let head = m.unqualified(head);
    m.ensure_dynamic(m.callable(head)?, head)?;
    // With the search finished first, nothing shares the clauses and each goes in place.
    let candidates: Vec<Arc<Clause>> = m.clauses_for(*head).into_iter().flatten().collect();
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
    let functor = m.predicate_indicator(indicator)?;
    m.check_modifiable(functor, indicator)?;
    m.update(|database| database.remove_procedure(functor));
    Ok(Flow::Succeed)
}

fn current_predicate(m: &mut Machine) -> Step {
    let [indicator] = m.args();
    let indicator = m.unqualified(indicator);
    let fits = |[name, arity]: [Cell; 2]| {
        (name.is_var() || name.as_atom().is_some())
            && (arity.is_var() || m.natural(indicator.part(arity)).is_ok())
    };
    if !indicator.is_var() && !m.heap.matching(*indicator, functors::INDICATOR).is_some_and(fits) {
        return Err(indicator.expected(Type::PredicateIndicator));
    }
    if let Ok(functor) = m.predicate_indicator(indicator) {
        return Ok(m.database.procedure(functor).is_some().into());
    }
    let functors: Vec<Functor> = m.database.procedures().into_iter().map(|(functor, _)| functor).collect();
    let indicators: Vec<Cell> = functors.into_iter().map(|functor| m.heap.indicator(functor)).collect();
    let indicators = m.heap.list(&indicators);
    Ok(m.unify_each(*indicator, indicators))
}

static WITH_PROPERTY: crate::engine::Sequel<1> =
    crate::engine::Sequel::new(|m| m.call_goal(m.saved::<1>()[0]));

fn each_predicate(m: &mut Machine, head: Cell, property: Cell) -> Step {
    let own = m.database.procedures().into_iter().map(|(functor, _)| functor);
    let mut functors: Vec<Functor> = own.chain(m.database.builtins()).collect();
    functors.sort_by_key(|functor| functor.spelling());
    functors.dedup();
    let heads: Vec<Cell> = functors.into_iter().map(|functor| m.heap.skeleton(functor)).collect();
    let (heads, goal) = (m.heap.list(&heads), m.heap.pair(m.callee, head, property));
    m.then(&WITH_PROPERTY, [goal]);
    Ok(m.unify_each(head, heads))
}

fn predicate_property(m: &mut Machine) -> Step {
    let [head, property] = m.args();
    if head.is_var() {
        return each_predicate(m, *head, *property);
    }
    let functor = m.callable(m.unqualified(head))?;
    let mut properties: Vec<Cell> = vec!["defined".into()];
    match m.database.procedure(functor) {
        Some(procedure) => {
            let flags = [
                ("dynamic", procedure.dynamic),
                ("static", !procedure.dynamic),
                ("discontiguous", procedure.discontiguous),
                ("multifile", procedure.multifile),
            ];
            properties.extend(flags.into_iter().filter(|&(_, set)| set).map(|(name, _)| Cell::from(name)));
            properties.push(m.heap.build("number_of_clauses", &[Cell::count(procedure.clauses.len())]));
        }
        None if m.database.builtin(functor, Namespace::Program).is_none() => return Ok(Flow::Fail),
        None => properties.extend(["built_in", "static"].map(Cell::from)),
    }
    let properties = m.heap.list(&properties);
    Ok(m.unify_each(*property, properties))
}

/// The procedures that an indicator, or a sequence or list of them, names. `Name//N` is a non-terminal.
pub(super) fn named_procedures(m: &Machine, arg: Arg) -> Result<Vec<Functor>, Fault> {
    if !m.heap.is_acyclic(*arg) {
        return Err(arg.expected(Type::PredicateIndicator));
    }
    let (mut found, mut pending) = (Vec::new(), vec![*arg]);
    while let Some(term) = pending.pop() {
        let term = m.unqualified(arg.part(term));
        if let Some([first, rest]) =
            m.heap.matching(*term, functors::AND).or_else(|| m.heap.matching(*term, functors::CONS))
        {
            pending.extend([rest, first]);
        } else if let Some([name, arity]) = m.heap.matching(*term, functors::GRAMMAR_INDICATOR) {
            found.push(Functor::new(term.part(name).atom()?, m.arity(term.part(arity))? + 2));
        } else if *term != Cell::NIL {
            found.push(m.predicate_indicator(term)?);
        }
    }
    Ok(found)
}

fn declare_all(m: &mut Machine, declare: fn(&mut Procedure)) -> Step {
    let [indicators] = m.args();
    let functors = named_procedures(m, indicators)?;
    functors.iter().try_for_each(|&functor| m.check_definable(functor, indicators))?;
    let load = m.loader.stack.last().map(|loading| loading.load);
    for functor in functors {
        m.update(|database| {
            let procedure = database.declare(functor);
            procedure.load = procedure.load.or(load);
            declare(procedure);
        });
    }
    Ok(Flow::Succeed)
}

fn dynamic(m: &mut Machine) -> Step {
    let [indicators] = m.args();
    for functor in named_procedures(m, indicators)? {
        if m.database
            .procedure(functor)
            .is_some_and(|procedure| !procedure.dynamic && procedure.clauses.len() > 0)
        {
            return Err(m.is_static(functor, indicators));
        }
    }
    declare_all(m, |procedure| procedure.dynamic = true)
}

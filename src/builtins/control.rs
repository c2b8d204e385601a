//! Control constructs and predicates (ISO 7.8, 8.15 and 8.17), for the calls that were not inlined.

use super::Registry;
use crate::engine::{
    Alarm, Alternative, Arg, Callee, Flow, Formal, Inline, Layout, Machine, Module, NativeContinuation,
    Representation, Step, Stop, Visibility,
};
use crate::term::{Cell, Functor, MAX_ARITY, functors};
use crate::trace::Echo;

pub(super) fn install(registry: &mut Registry) {
    for name in ["true", "!"] {
        registry.iso(name, 0, |_| Ok(Flow::Succeed));
    }
    for name in ["fail", "false"] {
        registry.iso_inline(name, 0, |_| Ok(Flow::Fail), Inline::Fail);
    }
    for name in [",", ";", "->", "*->", "|"] {
        registry.iso(name, 2, construct);
        registry.meta_predicate(name, "0, 0");
    }
    for arity in 2..=11 {
        let visibility = if arity <= 8 { Visibility::Protected } else { Visibility::Library };
        registry.add("call", arity, call_with_arguments, visibility, None);
        registry.meta_predicate("call", &format!("{}{}", arity - 1, ", ?".repeat(arity - 1)));
    }
    registry.iso_inline("\\+", 1, |m| call_after(m, Machine::negate), Inline::Not);
    registry.iso_inline("once", 1, |m| call_after(m, Machine::then_commit), Inline::Once);
    registry.add("not", 1, |m| call_after(m, Machine::negate), Visibility::Library, Some(Inline::Not));
    registry.add(
        "ignore",
        1,
        |m| call_after(m, Machine::optionally),
        Visibility::Library,
        Some(Inline::Ignore),
    );
    for name in ["\\+", "once", "not", "ignore"] {
        registry.meta_predicate(name, "0");
    }
    registry.add("forall", 2, forall, Visibility::Library, Some(Inline::Forall));
    registry.meta_predicate("forall", "0, 0");
    registry.iso("repeat", 0, |m| Ok(repeat(m)));
    registry.iso("halt", 0, |m| Ok(halt_with(m, 0)));
    registry.iso("halt", 1, halt);
    registry.library("abort", 0, |m| Ok(m.abort()));
    registry.hidden("raise_again", 1, |m| Ok(m.interrupt_with(m.saved::<1>()[0])));
    registry.add("trace", 0, trace, Visibility::Library, Some(Inline::Watch));
    registry.library("notrace", 0, |m| {
        if m.observer::<Echo>().is_some() {
            m.take_observer::<Echo>();
        }
        Ok(Flow::Succeed)
    });
    registry.library("otherwise", 0, |_| Ok(Flow::Succeed));
    registry.library(":", 2, qualified);
    registry.meta_predicate(":", "?, 0");
    registry.library("^", 2, call_last);
    registry.meta_predicate("^", "?, 0");
    registry.library("setup_call_cleanup", 3, setup_call_cleanup);
    registry.meta_predicate("setup_call_cleanup", "0, 0, 0");
    registry.library("call_cleanup", 2, setup_call_cleanup);
    registry.meta_predicate("call_cleanup", "0, 0");
    registry.library("setup_call_catcher_cleanup", 4, setup_call_cleanup);
    registry.meta_predicate("setup_call_catcher_cleanup", "0, 0, ?, 0");
    registry.hidden("within_steps", 4, |m| call_with_alarm(m, Alarm::Steps));
    registry.hidden("within_microseconds", 4, |m| call_with_alarm(m, Alarm::Microseconds));
}

/// The solver takes these apart before it looks for a procedure, so this is rarely reached.
fn construct(m: &mut Machine) -> Step {
    let [left, right] = m.saved();
    let goal = m.heap.pair(m.callee, left, right);
    let goal = m.context().export(&mut m.heap, goal);
    Ok(m.call_goal(goal))
}

fn qualified(m: &mut Machine) -> Step {
    let [module, goal] = m.args();
    let module = if m.conventions().modules.checked_declarations {
        Module(module.atom()?)
    } else {
        module.as_atom().map_or(m.context(), Module)
    };
    let body = m.body(goal)?;
    Ok(m.call_body_in(body, module))
}

fn call_with_alarm(m: &mut Machine, alarm: Alarm) -> Step {
    let [allowance, ball, goal, is_last] = m.args();
    Ok(m.call_with_alarm(*goal, (alarm, m.integer(allowance)?), ball.atom()?, *is_last))
}

fn call_last(m: &mut Machine) -> Step {
    let (_, [goal]) = m.last_args();
    let body = m.body(goal)?;
    Ok(m.call_body(body))
}

/// Calls the one argument, once `prepare` has arranged what follows it.
fn call_after(m: &mut Machine, prepare: fn(&mut Machine)) -> Step {
    let [goal] = m.args();
    let body = m.body(goal)?;
    prepare(m);
    Ok(m.call_body(body))
}

fn call_with_arguments(m: &mut Machine) -> Step {
    let [closure] = m.args();
    let (module, closure) = m.in_module(closure);
    let name = m.callable(closure)?.name();
    let (own, more) = (m.heap.args(*closure).len(), m.callee.arity() - 1);
    if own + more > MAX_ARITY {
        return Err(closure.fault(Formal::Representation(Representation::MaxArity)));
    }
    let goal = Cell::structure(m.heap.append([Functor::new(name, own + more).header()]));
    (0..own).for_each(|index| m.heap.push(m.heap.arg(*closure, index)));
    (1..=more).for_each(|index| m.heap.extend(m.optional_arg(index).map(Cell::from)));
    let body = m.body(closure.part(goal))?;
    Ok(m.call_body_in(body, module))
}

static NEGATED_ACTION: NativeContinuation<1> = NativeContinuation::capturable(Layout::TERMS, |m| {
    let [action] = m.saved();
    m.negate();
    m.call_goal(action)
});

fn forall(m: &mut Machine) -> Step {
    let [condition, action] = m.args();
    let condition = m.body(condition)?;
    m.negate();
    let action = m.context().export(&mut m.heap, *action);
    m.then(&NEGATED_ACTION, [action]);
    Ok(m.call_body(condition))
}

static REPEAT: Alternative = Alternative::new(repeat);

fn repeat(m: &mut Machine) -> Flow {
    m.or_else(&REPEAT, &[]);
    Flow::Succeed
}

/// A run that is being drawn or debugged keeps the observer that it has.
fn trace(m: &mut Machine) -> Step {
    if !m.has_observer() {
        m.observe(Box::new(Echo::new(m.limits().memory)));
    }
    Ok(Flow::Succeed)
}

fn halt(m: &mut Machine) -> Step {
    let [code] = m.args();
    Ok(halt_with(m, m.integer(code)?))
}

fn halt_with(m: &mut Machine, code: i64) -> Flow {
    let code = code.clamp(i32::MIN.into(), i32::MAX.into());
    let hooks = m.database.procedure(Callee::new(Functor::named("halt_hook", 1), Module::library("system")));
    if hooks.is_some_and(|hooks| hooks.clauses.len() > 0) {
        return m.call_library("system", "halt_after_hooks", &[Cell::int(code)]);
    }
    Flow::Stop(Stop::Halted(code as i32))
}

/// The cleanup is checked only now, because the setup may have bound it.
static AFTER_SETUP: NativeContinuation<4> = NativeContinuation::new(|m| {
    let [setup, goal, cleanup, catcher] = m.saved();
    match m.callable(m.unqualified(Arg::new(cleanup, 3))) {
        Ok(_) => m.call_with_cleanup(
            goal,
            cleanup,
            m.heap.matching(catcher, functors::CONS).map(|[catcher]| catcher),
        ),
        Err(fault) => {
            let whole = m.heap.build("setup_call_cleanup", &[setup, goal, cleanup]);
            m.raise_fault(&fault, whole)
        }
    }
});

fn setup_call_cleanup(m: &mut Machine) -> Step {
    let ([first, second], (_, [before_last, cleanup])) = (m.args(), m.last_args());
    let (arity, module) = (m.callee.arity(), m.context());
    let [goal, exported] =
        [if arity == 2 { first } else { second }, cleanup].map(|goal| module.export(&mut m.heap, *goal));
    if arity == 2 {
        m.callable(m.unqualified(cleanup))?;
        return Ok(m.call_with_cleanup(goal, exported, None));
    }
    let (body, catcher) = (m.body(first)?, m.heap.list((arity == 4).then_some(*before_last).as_slice()));
    m.then(&AFTER_SETUP, [*first, goal, exported, catcher]);
    m.then_commit();
    Ok(m.call_body(body))
}

//! What is tried when a program calls a procedure that is not there.

use super::autoload::load_definition;
use super::borrowing::borrow;
use super::clauses::MULTIFILE;
use super::refusals::{refuse_goal, refuse_missing};
use crate::engine::{Alternative, Callee, Flow, Machine, Module, NativeContinuation, Unknown};
use crate::term::{Cell, Functor};

/// One way to go on with the goal of an unknown procedure. It gives nothing if it does not apply.
type Remedy = fn(&mut Machine, Callee, Cell) -> Option<Flow>;

/// What is tried once the program has had its say, in order.
const REMEDIES: [Remedy; 7] = [
    run_script,
    call_own_qualifier,
    refuse_lacking_feature,
    load_definition,
    borrow,
    refuse_missing,
    ask_handler,
];

/// Gives nothing if the flag `unknown` is to decide.
pub fn on_unknown_procedure(m: &mut Machine, callee: Callee, goal: Cell) -> Option<Flow> {
    if callee.module.is_library() {
        return None;
    }
    fail_empty_hook(m, callee).or_else(|| ask_program(m, callee, goal)).or_else(|| remedy(m, callee, goal))
}

fn remedy(m: &mut Machine, callee: Callee, goal: Cell) -> Option<Flow> {
    REMEDIES.iter().find_map(|remedy| remedy(m, callee, goal))
}

static UNHANDLED: Alternative = Alternative::new(|m| {
    let [module, goal] = m.saved();
    m.heap.functor(goal).map_or(Flow::Fail, |functor| m.give_up_on(Callee::new(functor, module.into()), goal))
});

/// Lets the program give a goal to run in place of the unknown one, if the dialect has a handler for that.
fn ask_handler(m: &mut Machine, callee: Callee, goal: Cell) -> Option<Flow> {
    let handler = Callee::new(m.database.unknown_handler?, Module::USER);
    m.database.visible(handler)?;
    let replacement = m.heap.new_var();
    let stamp = m.or_else(&UNHANDLED, &[callee.module.into(), goal]);
    let qualified = callee.module.qualify(&mut m.heap, replacement);
    m.then_call(qualified);
    m.then_cut(stamp);
    Some(m.call_directly(handler, &[goal, callee.module.into(), replacement]))
}

/// A hook that the language declares in advance is known, even with no clauses.
fn fail_empty_hook(m: &Machine, callee: Callee) -> Option<Flow> {
    let has_hooks = m.database.conventions_of(callee.module).loading.hooks;
    (has_hooks && MULTIFILE.contains(&callee.functor.spelling())).then_some(Flow::Fail)
}

/// Lets the program's `exception/3` define the procedure.
fn ask_program(m: &mut Machine, callee: Callee, goal: Cell) -> Option<Flow> {
    let hook = Callee::named("exception", 3);
    if !m.database.language.conventions().loading.hooks
        || m.database.procedure(hook).is_none()
        || m.unknown_in(callee.module) == Unknown::Fail
    {
        return None;
    }
    let (indicator, action) = (callee.indicator(&mut m.heap), m.heap.new_var());
    m.then(&AFTER_ASKING, [callee.module.into(), goal, action]);
    m.optionally();
    Some(m.call_directly(hook, &["undefined_predicate".into(), indicator, action]))
}

static AFTER_ASKING: NativeContinuation<3> = NativeContinuation::new(|m| {
    let [module, goal, action] = m.saved();
    let Some(callee) = m.heap.functor(goal).map(|functor| Callee::new(functor, module.into())) else {
        return Flow::Fail;
    };
    if action == "error".into() {
        m.give_up_on(callee, goal)
    } else if m.database.resolve(callee).is_some() {
        let arguments = m.heap.args(goal).to_vec();
        m.call_directly(callee, &arguments)
    } else {
        remedy(m, callee, goal).unwrap_or_else(|| m.give_up_on(callee, goal))
    }
});

/// `main/0` calls a script's `main/1` with the arguments of the command, and there are none.
fn run_script(m: &mut Machine, callee: Callee, _: Cell) -> Option<Flow> {
    let is_script = m.database.conventions_of(callee.module).loading.system_libraries
        && callee.functor.spelling() == ("main", 0)
        && m.database.visible(Callee { functor: Functor::named("main", 1), ..callee }).is_some();
    is_script.then(|| {
        let goal = m.heap.build("main", &[Cell::NIL]);
        m.call_body_in(goal, callee.module)
    })
}

/// Where modules have no predicates of their own, a program may define `Module:Goal` as a predicate.
fn call_own_qualifier(m: &mut Machine, callee: Callee, goal: Cell) -> Option<Flow> {
    let is_defined = !m.database.conventions_of(callee.module).modules.own_predicates
        && callee.module != Module::USER
        && m.database.procedure(Callee::OWN_COLON).is_some();
    is_defined.then(|| m.call_directly(Callee::OWN_COLON, &[callee.module.0.into(), goal]))
}

/// Names the feature that a system's predicate needs, such as threads.
fn refuse_lacking_feature(m: &mut Machine, callee: Callee, goal: Cell) -> Option<Flow> {
    let feature = m.database.language_of(callee.module).lacking_feature(callee.functor)?;
    Some(refuse_goal(m, callee, goal, feature))
}

//! SWI-Prolog's `=>` rules. A head matches only if that binds nothing in the call, and then the rule commits.

use rustc_hash::FxHashSet;

use crate::builtins::Registry;
use crate::engine::{Arg, Callee, Clause, Fault, Formal, Machine, Module, Type};
use crate::term::{Cell, Heap, atoms, functors};

const NO_RULE: &str = "no_matching_rule";

pub(super) fn install(registry: &mut Registry) {
    registry.hidden(NO_RULE, 1, |m| {
        let [goal] = m.saved();
        let formal = m.heap.build("existence_error", &["matching_rule".into(), goal]);
        Ok(m.raise_fault(&Formal::Term(formal).into(), m.heap.unqualified(goal).1))
    });
}

/// The ordinary clause for a rule, if the term is one.
pub(super) fn translate(m: &mut Machine, term: Arg) -> Result<Option<Cell>, Fault> {
    let (outer, plain) = m.heap.unqualified(*term);
    let rule = m
        .heap
        .matching(plain, functors::SINGLE_SIDED_RULE)
        .filter(|_| m.syntax.conventions().loading.determinism_checks);
    let Some([head, body]) = rule else { return Ok(None) };
    let (head, guard) =
        m.heap.matching(head, functors::AND).map_or((head, None), |[head, guard]| (head, Some(guard)));
    let (module, head) = m.heap.unqualified(head);
    let functor = m.callable(term.part(head))?;
    if !m.heap.is_smaller_than(head, m.heap.top()) {
        return Err(term.expected(Type::Callable));
    }
    let heap = &mut m.heap;
    let (mut seen, mut pending, mut goals) = (FxHashSet::default(), Vec::new(), Vec::new());
    let arguments = generalise(heap, head, &mut seen, &mut pending);
    while let Some((given, pattern)) = pending.pop() {
        if !pattern.is_compound() {
            goals.push(heap.build("==", &[given, pattern]));
            continue;
        }
        let parts = generalise(heap, pattern, &mut seen, &mut pending);
        let shape = heap.compound(heap.header(pattern).name(), &parts);
        goals.extend([heap.build("nonvar", &[given]), heap.pair(functors::UNIFY, given, shape)]);
    }
    goals.extend(guard.into_iter().chain([atoms::CUT.into()]));
    let body = goals.into_iter().rfold(body, |rest, goal| heap.pair(functors::AND, goal, rest));
    let head = heap.compound(functor.name(), &arguments);
    let head = module.map_or(head, |module| Module(module).qualify(heap, head));
    let clause = heap.pair(functors::RULE, head, body);
    Ok(Some(outer.map_or(clause, |module| Module(module).qualify(heap, clause))))
}

/// The arguments of a pattern, with a new variable for each that has yet to be tested.
fn generalise(
    heap: &mut Heap,
    pattern: Cell,
    seen: &mut FxHashSet<Cell>,
    pending: &mut Vec<(Cell, Cell)>,
) -> Vec<Cell> {
    let arity = heap.args(pattern).len();
    let argument = |index| match heap.arg(pattern, index) {
        var if var.is_var() && seen.insert(var) => var,
        part => {
            let given = heap.new_var();
            pending.push((given, part));
            given
        }
    };
    (0..arity).map(argument).collect()
}

/// Makes it an error when none of a procedure's rules matches.
pub(super) fn add_last_resort(m: &mut Machine, home: Callee, head: Arg) -> Result<(), Fault> {
    match m.database.procedure(home) {
        Some(procedure) if procedure.dynamic => {
            return Err(head.fault(Formal::Unsupported("dynamic => rules")));
        }
        Some(procedure) if procedure.last_resort.is_some() => return Ok(()),
        _ => {}
    }
    let head = m.heap.skeleton(home.functor);
    let goal = home.module.export(&mut m.heap, head);
    let body = m.heap.build(NO_RULE, &[goal]);
    let body = Module::LIBRARY.qualify(&mut m.heap, body);
    let clause = Clause::new(&mut m.heap, head, body, home.module, None);
    m.update(|database| database.set_last_resort(home.module, clause));
    Ok(())
}

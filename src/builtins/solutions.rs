//! All the solutions of a goal (ISO 8.10).

use rustc_hash::FxHashSet;

use super::Registry;
use super::lists::{sort, sort_by};
use crate::engine::{Alternative, Attachment, Flow, Machine, Module, NativeContinuation, Step, Type};
use crate::term::{Cell, Heap, ListBuffer, atoms, functors};

pub(super) fn install(registry: &mut Registry) {
    registry.iso("findall", 3, findall);
    registry.meta_predicate("findall", "?, 0, -");
    registry.library("findall", 4, findall);
    registry.meta_predicate("findall", "?, 0, -, ?");
    registry.iso("bagof", 3, |m| bagof(m, false));
    registry.meta_predicate("bagof", "?, ^, -");
    registry.iso("setof", 3, |m| bagof(m, true));
    registry.meta_predicate("setof", "?, ^, -");
}

static FOUND_ONE: NativeContinuation<2> = NativeContinuation::new(|m| {
    let [choice, template] = m.saved();
    m.add_solution(choice.into(), template);
    Flow::Fail
});

static FOUND_ALL: Alternative = Alternative::new(|m| {
    let [list, tail] = m.saved();
    let Some(Attachment::Solutions(solutions)) = m.detach() else { return Flow::Fail };
    let solutions = solutions.finish(&mut m.heap, tail);
    m.heap.unify(list, solutions).into()
});

/// Collects the solutions of whatever runs next. They hang on the choice point that delivers them, so whatever abandons the search
/// takes them away too.
fn collect(m: &mut Machine, template: Cell, list: Cell, tail: Cell) {
    let choice = m.or_else(&FOUND_ALL, &[list, tail]);
    m.attach(Attachment::Solutions(ListBuffer::default()));
    m.then(&FOUND_ONE, [choice.into(), template]);
}

fn findall(m: &mut Machine) -> Step {
    let [template, goal, list] = m.args();
    let body = m.body(goal)?;
    m.partial_list(list)?;
    collect(m, *template, *list, m.optional_arg(3).map_or(Cell::NIL, Cell::from));
    Ok(m.call_body(body))
}

fn bagof(m: &mut Machine, sorted: bool) -> Step {
    let [template, mut goal, list] = m.args();
    let mut bound = vec![*template];
    let mut module = m.context();
    loop {
        let (written, plain) = m.heap.unqualified(*goal);
        (module, goal) = (written.map_or(module, Module), goal.part(plain));
        let Some([quantified, inner]) = m.heap.matching(*goal, functors::EXISTS) else { break };
        // Only a cyclic term has more quantifiers than the heap has cells.
        if bound.len() > m.heap.top() {
            return Err(goal.expected(Type::Callable));
        }
        bound.push(quantified);
        goal = goal.part(inner);
    }
    let body = m.body(goal)?;
    m.partial_list(list)?;

    let bound = m.heap.list(&bound);
    let bound: FxHashSet<Cell> = m.heap.variables(bound).into_iter().collect();
    let free: Vec<Cell> = m.heap.variables(*goal).into_iter().filter(|var| !bound.contains(var)).collect();
    let witness = m.heap.compound(atoms::EQUALS, &free);
    let (pair, pairs) = (m.heap.pair(functors::PAIR, witness, *template), m.heap.new_var());
    let bag = if sorted { m.heap.new_var() } else { *list };
    if sorted {
        m.then(&SORT_BAG, [bag, *list]);
    }
    let wanted = m.heap.pair(functors::PAIR, witness, bag);
    m.then(&BAGS, [pairs, wanted]);
    collect(m, pair, pairs, Cell::NIL);
    Ok(m.call_body_in(body, module))
}

/// A bag is sorted only once the free variables are bound, because that can change its order.
static SORT_BAG: NativeContinuation<2> = NativeContinuation::new(|m| {
    let [bag, set] = m.saved();
    let (mut items, _) = m.heap.list_items(bag);
    if let Err(limit) = sort(m, &mut items, true) {
        return m.raise_fault(&limit, bag);
    }
    let items = m.heap.list(&items);
    m.heap.unify(set, items).into()
});

static BAGS: NativeContinuation<2> = NativeContinuation::new(each_group);

fn each_group(m: &mut Machine) -> Flow {
    let [pairs, wanted] = m.saved();
    let heap = &mut m.heap;
    let mut pairs: Vec<[Cell; 2]> =
        heap.list_items(pairs).0.into_iter().map(|pair| heap.unpack(pair)).collect();
    share_variables(heap, &pairs);
    if pairs.first().is_some_and(|[witness, _]| witness.is_compound())
        && let Err(limit) = sort_by(m, &mut pairs, |[left, _], [right, _]| m.heap.compare(*left, *right))
    {
        return m.raise_fault(&limit, wanted);
    }
    let heap = &mut m.heap;
    let groups: Vec<&[[Cell; 2]]> =
        pairs.chunk_by(|[left, _], [right, _]| heap.identical(*left, *right)).collect();
    let mut answers = Vec::with_capacity(groups.len());
    for group in groups {
        let items = heap.list_with_tail(group.iter().map(|&[_, item]| item), Cell::NIL);
        answers.push(heap.pair(functors::PAIR, group[0][0], items));
    }
    let answers = heap.list(&answers);
    m.unify_each(wanted, answers)
}

/// Gives all witnesses the same first variable, the same second and so on. Those that are variants
/// of each other become identical, and sorting brings them together.
fn share_variables(heap: &mut Heap, pairs: &[[Cell; 2]]) {
    let mut shared: Vec<Cell> = Vec::new();
    for &[witness, _] in pairs.iter().filter(|[witness, _]| witness.is_compound()) {
        for (index, var) in heap.variables(witness).into_iter().enumerate() {
            match shared.get(index) {
                Some(&common) => {
                    heap.unify(var, common);
                }
                None => shared.push(var),
            }
        }
    }
}

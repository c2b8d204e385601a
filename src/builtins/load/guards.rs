//! SWI-Prolog's `$/0`: a cut, and the claim that what follows it is deterministic.

use crate::engine::{Callee, Machine};
use crate::term::{Cell, Heap, atoms, functors};

/// A converted body, with each `$, Rest` replaced by `!, '$guard'(Predicate, Rest)`.
pub(super) fn translate(m: &mut Machine, body: Cell, home: Callee) -> Cell {
    if !m.syntax.conventions().loading.determinism_checks
        || body == atoms::TRUE.into()
        || !has_guard(&m.heap, body)
    {
        return body;
    }
    let (is_checked, heap) = (m.database.modules().is_own(home.module), &mut m.heap);
    let (predicate, whole) = (home.indicator(heap), heap.new_var());
    // Each hole is a variable that is bound to its part of the body, so nothing recurses.
    let mut holes = vec![(whole, body)];
    while let Some((hole, part)) = holes.pop() {
        let mut hole_for = |heap: &mut Heap, part| {
            let hole = heap.new_var();
            holes.push((hole, part));
            hole
        };
        let part = if part == guard() { heap.pair(functors::AND, part, atoms::TRUE.into()) } else { part };
        let goal = match sides(heap, part) {
            Some([first, rest]) if heap.header(part) == functors::AND && first == guard() => {
                let rest = hole_for(heap, rest);
                let rest = if is_checked { heap.build("$guard", &[predicate, rest]) } else { rest };
                heap.pair(functors::AND, atoms::CUT.into(), rest)
            }
            Some([first, rest])
                if [part, first].iter().all(|&own| heap.functor(own) == Some(functors::AND)) =>
            {
                let rest = heap.pair(functors::AND, heap.arg(first, 1), rest);
                let regrouped = heap.pair(functors::AND, heap.arg(first, 0), rest);
                hole_for(heap, regrouped)
            }
            Some(sides) => {
                let [left, right] = sides.map(|side| hole_for(heap, side));
                heap.pair(heap.header(part), left, right)
            }
            None => part,
        };
        heap.unify(hole, goal);
    }
    heap.resolve(whole)
}

fn guard() -> Cell {
    '$'.into()
}

fn sides(heap: &Heap, goal: Cell) -> Option<[Cell; 2]> {
    use functors::{AND, IF, OR, SOFT_IF};
    matches!(heap.functor(goal)?, AND | OR | IF | SOFT_IF).then(|| heap.unpack(goal))
}

fn has_guard(heap: &Heap, body: Cell) -> bool {
    let (guard, mut pending) = (guard(), vec![body]);
    std::iter::from_fn(|| {
        pending.pop().inspect(|&goal| pending.extend(sides(heap, goal).into_iter().flatten()))
    })
    .any(|goal| goal == guard)
}

//! Converting terms to bodies.

use smallvec::SmallVec;

use crate::engine::argument::Arg;
use crate::engine::fault::{Fault, Type};
use crate::term::{Cell, Heap, atoms, functors};

/// The two goals of a conjunction, a disjunction or an if-then.
#[inline]
pub fn branches(heap: &Heap, term: Cell) -> Option<[Cell; 2]> {
    use functors::{AND, BAR, IF, OR, SOFT_IF};
    (term.is_compound() && matches!(heap.header(term), AND | OR | BAR | IF | SOFT_IF))
        .then(|| heap.unpack(term))
}

/// Converts a term to a body (ISO 7.6.2): it checks every goal, and wraps the unbound ones in
/// `call/1`.
#[inline]
pub fn to_body(heap: &mut Heap, term: Arg) -> Result<Cell, Fault> {
    if !term.is_callable() {
        return Err(term.expected(Type::Callable));
    }
    if branches(heap, *term).is_none() { Ok(*term) } else { convert_constructs(heap, term) }
}

fn convert_constructs(heap: &mut Heap, term: Arg) -> Result<Cell, Fault> {
    let mut pending: SmallVec<[Cell; 16]> = SmallVec::from_slice(&[*term]);
    // No body has more goals than the heap has cells, unless it is cyclic or built by doubling.
    let mut budget = heap.top().max(1 << 20);
    let mut has_variable = false;
    while let Some(goal) = pending.pop() {
        if goal.is_literal() || budget == 0 {
            return Err(term.expected(Type::Callable));
        }
        budget -= 1;
        has_variable |= goal.is_var();
        if let Some([first, rest]) = branches(heap, goal) {
            pending.push(rest);
            pending.push(first);
        }
    }
    if !has_variable {
        return Ok(*term);
    }
    let body = heap.new_var();
    let mut holes = vec![(body, *term)];
    while let Some((hole, goal)) = holes.pop() {
        let converted = match branches(heap, goal) {
            Some(parts) => {
                let construct = heap.skeleton(heap.header(goal));
                holes.extend(heap.unpack::<2>(construct).into_iter().zip(parts));
                construct
            }
            None if goal.is_var() => heap.compound(atoms::CALL, &[goal]),
            None => goal,
        };
        heap.bind(hole, converted);
    }
    Ok(heap.resolve(body))
}

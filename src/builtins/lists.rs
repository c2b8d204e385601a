//! The list predicates that are written in Rust: sorting (ISO 8.4.3 and 8.4.4), `length/2` and
//! `memberchk/2`.

use super::Registry;
use super::arguments::optional;
use crate::engine::{Alternative, Arg, Domain, Fault, Flow, Formal, Machine, Step, Type};
use crate::term::{Cell, ListEnd, functors};

pub(super) fn install(registry: &mut Registry) {
    registry.iso("sort", 2, |m| sort_whole(m, true));
    registry.library("msort", 2, |m| sort_whole(m, false));
    registry.iso("keysort", 2, keysort);
    registry.library("sort", 4, sort_on_key);
    registry.library("length", 2, length);
    registry.library("memberchk", 2, memberchk);
}

pub(super) fn sort(m: &Machine, items: &mut Vec<Cell>, without_duplicates: bool) -> Result<(), Fault> {
    sort_by(m, items, |&left, &right| m.heap.compare(left, right))?;
    if without_duplicates {
        items.dedup_by(|left, right| m.heap.identical(*left, *right));
    }
    Ok(())
}

/// A stable merge sort. The standard order is not transitive on cyclic terms, and the standard
/// library's sorts may panic on such an order. Nor can a limit stop them.
pub(super) fn sort_by<T: Copy>(
    m: &Machine,
    items: &mut Vec<T>,
    compare: impl Fn(&T, &T) -> std::cmp::Ordering,
) -> Result<(), Fault> {
    let mut merged = Vec::with_capacity(items.len());
    let mut width = 1;
    while width < items.len() {
        for pair in items.chunks(2 * width) {
            let (mut left, mut right) = pair.split_at(width.min(pair.len()));
            // Halves that are already in order need one comparison.
            if width > 4 && right.first().is_none_or(|first| compare(&left[left.len() - 1], first).is_le()) {
                merged.extend_from_slice(pair);
                continue;
            }
            while let ([first, after_first @ ..], [second, after_second @ ..]) = (left, right) {
                m.charge_steps(1)?;
                let in_order = compare(first, second).is_le();
                merged.push(if in_order { *first } else { *second });
                (left, right) = if in_order { (after_first, right) } else { (left, after_second) };
            }
            merged.extend_from_slice(if left.is_empty() { right } else { left });
        }
        std::mem::swap(items, &mut merged);
        merged.clear();
        width *= 2;
    }
    Ok(())
}

fn sort_whole(m: &mut Machine, without_duplicates: bool) -> Step {
    let [list, sorted] = m.args();
    let mut items = m.list(list)?;
    m.result_list(sorted)?;
    sort(m, &mut items, without_duplicates)?;
    let items = m.heap.list(&items);
    m.unify(sorted, items)
}

/// Each element of a list, after its key.
fn keyed(
    m: &Machine,
    list: Arg,
    key: impl Fn(Arg) -> Result<Cell, Fault>,
) -> Result<Vec<(Cell, Cell)>, Fault> {
    m.list(list)?.into_iter().map(|item| Ok((key(list.part(item))?, item))).collect()
}

fn unify_without_keys(m: &mut Machine, sorted: Arg, items: Vec<(Cell, Cell)>) -> Step {
    let items = m.heap.list_with_tail(items.into_iter().map(|(_, item)| item), Cell::NIL);
    m.unify(sorted, items)
}

fn keysort(m: &mut Machine) -> Step {
    let [list, sorted] = m.args();
    let key = |pair: Arg| {
        m.heap.matching(*pair, functors::PAIR).map(|[key]| key).ok_or_else(|| pair.expected(Type::Pair))
    };
    let mut items = keyed(m, list, key)?;
    m.result_list(sorted)?;
    for item in m.heap.list_items(*sorted).0.into_iter().filter(|_| !m.conventions().built_ins.extended_modes)
    {
        optional(sorted.part(item), key)?;
    }
    sort_by(m, &mut items, |left, right| m.heap.compare(left.0, right.0))?;
    unify_without_keys(m, sorted, items)
}

/// An argument of a term, counted from 1, or for 0 the term itself.
fn sort_key(m: &mut Machine, term: Arg, position: usize) -> Result<Arg, Fault> {
    if position == 0 {
        Ok(term)
    } else if position <= m.heap.args(*term).len() {
        Ok(term.part(m.heap.arg(*term, position - 1)))
    } else if term.is_compound() && m.conventions().built_ins.extended_modes {
        let position = m.heap.new_int(position as i64);
        Err(term.fault(Formal::Term(m.heap.build("existence_error", &["argument".into(), position, *term]))))
    } else {
        Err(term.expected(Type::Compound))
    }
}

fn sort_on_key(m: &mut Machine) -> Step {
    let [position, order, list, sorted] = m.args();
    let path: Vec<usize> = match m.heap.functor(*position) {
        Some(functors::CONS) => {
            m.options(position)?.into_iter().map(|step| m.natural(step)).collect::<Result<_, _>>()?
        }
        _ => vec![m.natural(position)?],
    };
    let name = order.atom()?.text();
    let (descending, without_duplicates) =
        match name.strip_prefix('@').or(m.conventions().built_ins.extended_modes.then_some(name)) {
            Some("<") => (false, true),
            Some("=<") => (false, false),
            Some(">") => (true, true),
            Some(">=") => (true, false),
            _ => return Err(order.outside(Domain::Order)),
        };
    let mut items = Vec::new();
    for item in m.list(list)? {
        let key = path.iter().try_fold(list.part(item), |term, &step| sort_key(m, term, step))?;
        items.push((*key, item));
    }
    sort_by(m, &mut items, |left, right| {
        if descending { m.heap.compare(right.0, left.0) } else { m.heap.compare(left.0, right.0) }
    })?;
    if without_duplicates {
        items.dedup_by(|left, right| m.heap.identical(left.0, right.0));
    }
    unify_without_keys(m, sorted, items)
}

fn length(m: &mut Machine) -> Step {
    let [list, length] = m.args();
    let wanted = optional(length, |length| m.natural(length))?;
    match (m.heap.list_length(*list), wanted) {
        ((_, ListEnd::Improper), _) => Err(list.expected(Type::List)),
        ((known, ListEnd::Nil), _) => m.unify(length, Cell::count(known)),
        ((known, ListEnd::Var(tail)), Some(wanted)) => {
            let Some(missing) = wanted.checked_sub(known) else { return Ok(Flow::Fail) };
            m.reserve_cells(missing.saturating_mul(3))?;
            let first = m.heap.top() + 1;
            let rest =
                m.heap.list_with_tail((0..missing).map(|index| Cell::var(first + 3 * index)), Cell::NIL);
            m.unify(tail, rest)
        }
        // No list is its own length, and the search for one would only end with the memory.
        ((_, ListEnd::Var(tail)), None) if tail == *length && m.conventions().built_ins.extended_modes => {
            Ok(Flow::Fail)
        }
        ((_, ListEnd::Var(tail)), None) if tail == *length => Err(Formal::Memory.into()),
        ((known, ListEnd::Var(tail)), None) => Ok(end_list_here(m, [tail, Cell::count(known), *length])),
    }
}

static ONE_LONGER: Alternative = Alternative::new(|m| {
    let [tail, known, length] = m.saved();
    let cons = m.heap.skeleton(functors::CONS);
    m.heap.bind(tail, cons);
    end_list_here(m, [m.heap.arg(cons, 1), Cell::count(known.addr() + 1), length])
});

fn end_list_here(m: &mut Machine, state @ [tail, known, length]: [Cell; 3]) -> Flow {
    m.or_else(&ONE_LONGER, &state);
    m.heap.bind(tail, Cell::NIL);
    m.heap.bind(length, known);
    Flow::Succeed
}

fn memberchk(m: &mut Machine) -> Step {
    let [wanted, list] = m.args();
    let mut rest = *list;
    // Only a cyclic list has more elements than the heap has cells.
    for _ in 0..m.heap.top() {
        let Some([item, tail]) = m.heap.matching(rest, functors::CONS) else { break };
        m.charge_steps(1)?;
        match m.heap.surely_unifiable(*wanted, item) {
            Some(true) => return m.unify(wanted, item),
            Some(false) => {}
            None => {
                m.then_commit();
                return Ok(m.call_library("lists", "member", &[*wanted, rest]));
            }
        }
        rest = tail;
    }
    if rest.is_var() {
        let tail = m.heap.new_var();
        let extended = m.heap.pair(functors::CONS, *wanted, tail);
        return m.unify(rest, extended);
    }
    if rest == Cell::NIL { Ok(Flow::Fail) } else { Err(list.part(rest).expected(Type::List)) }
}

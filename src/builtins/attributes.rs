//! Attributed variables. `library/coroutines.pl` wakes them.

use super::Registry;
use super::properties::is_primitive;
use crate::engine::{Arg, Callee, Fault, Flow, Formal, Machine, Module, Step, Type};
use crate::term::{Atom, Cell, Heap, atoms, functors};

pub(super) fn install(registry: &mut Registry) {
    registry.library("attvar", 1, |m| Ok(m.heap.attributes(m.saved::<1>()[0]).is_some().into()));
    registry.library("get_attr", 3, get_attr);
    registry.library("put_attr", 3, put_attr);
    registry.library("del_attr", 2, del_attr);
    registry.library("get_attrs", 2, |m| {
        let [var, chain] = m.args();
        m.heap.attributes(*var).map_or(Ok(Flow::Fail), |found| m.unify(chain, found))
    });
    registry.library("put_attrs", 2, put_attrs);
    registry.library("del_attrs", 1, |m| {
        let [var] = m.saved();
        if m.heap.attributes(var).is_some() {
            m.set_attributes(var, Cell::NIL);
        }
        Ok(Flow::Succeed)
    });
    registry.hidden("wake_within", 2, wake_within);
    registry.hidden("wake_pairs", 1, |m| {
        m.wake_pairs(m.saved::<1>()[0]);
        Ok(Flow::Succeed)
    });
    registry.library("term_attvars", 2, |m| {
        let [term, list] = m.args();
        let found = m.heap.list(&m.heap.attributed_variables(*term));
        m.unify(list, found)
    });
    registry.library("copy_term_nat", 2, |m| {
        let [term, copy] = m.args();
        let (plain, ()) = m.heap.store_plain(&[*term], |_| ());
        let [fresh] = m.heap.instantiate(&plain);
        m.unify(copy, fresh)
    });
}

/// Each `att/3` of a chain. Only a cyclic one has more than the heap has cells.
fn links(heap: &Heap, chain: Option<Cell>) -> impl Iterator<Item = Cell> {
    let is_link = |&term: &Cell| term.is_compound() && heap.header(term) == functors::ATT;
    std::iter::successors(chain.filter(is_link), move |&link| Some(heap.arg(link, 2)).filter(is_link))
        .take(heap.top())
}

fn find(heap: &Heap, var: Cell, name: Cell) -> Option<Cell> {
    links(heap, heap.attributes(var)).find(|&link| heap.arg(link, 0) == name)
}

fn unbound(var: Arg) -> Result<Cell, Fault> {
    if var.is_var() { Ok(*var) } else { Err(var.fault(Formal::Uninstantiation(*var))) }
}

fn get_attr(m: &mut Machine) -> Step {
    let [var, name, value] = m.args();
    let Some(link) = find(&m.heap, *var, name.atom()?.into()) else { return Ok(Flow::Fail) };
    m.unify(value, m.heap.arg(link, 1))
}

/// Replaces, adds or removes an attribute. The chain is a new one, since a program may hold the old.
fn rebuild(m: &mut Machine, var: Cell, name: Cell, mut value: Option<Cell>) {
    let mut kept = smallvec::SmallVec::<[[Cell; 2]; 4]>::new();
    for [own, old] in links(&m.heap, m.heap.attributes(var)).map(|link| m.heap.unpack(link)) {
        kept.extend(if own == name { value.take() } else { Some(old) }.map(|value| [own, value]));
    }
    kept.extend(value.map(|value| [name, value]));
    let chain = kept
        .into_iter()
        .rfold(Cell::NIL, |rest, [name, value]| m.heap.compound(atoms::ATT, &[name, value, rest]));
    set(m, var, chain);
}

/// While `call_residue_vars/2` runs, this variable lists the variables that get attributes.
const RESIDUE: &str = "$residue";

fn set(m: &mut Machine, var: Cell, chain: Cell) {
    if let Some(pair) =
        m.heap.attributes(var).is_none().then(|| m.backtrackable(Atom::new(RESIDUE))).flatten()
        && m.heap.arg(pair, 1) != atoms::FALSE.into()
    {
        let list = m.heap.pair(functors::CONS, var, m.heap.arg(pair, 1));
        m.set_backtrackable(Atom::new(RESIDUE), list);
    }
    m.set_attributes(var, chain);
}

fn put_attr(m: &mut Machine) -> Step {
    let [var, name, value] = m.args();
    rebuild(m, unbound(var)?, name.atom()?.into(), Some(*value));
    Ok(Flow::Succeed)
}

fn del_attr(m: &mut Machine) -> Step {
    let [var, name] = m.args();
    if find(&m.heap, *var, name.atom()?.into()).is_some() {
        rebuild(m, *var, *name, None);
    }
    Ok(Flow::Succeed)
}

fn put_attrs(m: &mut Machine) -> Step {
    let [var, chain] = m.args();
    if links(&m.heap, Some(*chain)).last().map_or(*chain, |last| m.heap.arg(last, 2)) != Cell::NIL {
        return Err(chain.expected(Type::List));
    }
    set(m, unbound(var)?, *chain);
    Ok(Flow::Succeed)
}

/// Calls a handler. The goals that its ball has woken run after its first goal if that is primitive, and
/// otherwise before it.
fn wake_within(m: &mut Machine) -> Step {
    let [mut first, woken] = m.saved();
    let (mut module, mut later) = (Module::USER, Vec::new());
    // The bound is for a cyclic handler.
    for _ in 0..64 {
        let (written, plain) = m.heap.unqualified(first);
        (module, first) = (written.map_or(module, Module), plain);
        match m.heap.matching(first, functors::AND) {
            Some([left, right]) => {
                later.push(module.export(&mut m.heap, right));
                first = left;
            }
            None if first == atoms::TRUE.into() && !later.is_empty() => {
                (module, first) = (Module::USER, later.remove(later.len() - 1));
            }
            None => break,
        }
    }
    let runs_first = m.heap.functor(first).is_some_and(|own| is_primitive(m, Callee::new(own, module)));
    let (first, wake) = (module.export(&mut m.heap, first), m.heap.build("wake_pairs", &[woken]));
    let wake = Module::LIBRARY.qualify(&mut m.heap, wake);
    later.extend(if runs_first { [wake, first] } else { [first, wake] });
    let body = later.into_iter().reduce(|rest, goal| m.heap.pair(functors::AND, goal, rest));
    Ok(m.call_goal(body.unwrap_or(wake)))
}

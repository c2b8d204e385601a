//! Assignment: global variables, and arguments that keep a new value on backtracking.

use super::Registry;
use crate::engine::{Flow, Formal, Machine, Object, Root, Step, Type};
use crate::term::{Atom, Cell, functors};

pub(super) fn install(registry: &mut Registry) {
    registry.library("nb_setval", 2, nb_setval);
    registry.library("b_setval", 2, b_setval);
    registry.library("nb_getval", 2, getval);
    registry.library("b_getval", 2, getval);
    registry.library("nb_setarg", 3, nb_setarg);
    registry.hidden("has_value", 1, |m| Ok(value(m, m.args::<1>()[0].atom()?).is_some().into()));
}

impl Machine {
    /// The `Key-Value` pair of a variable that backtracking restores.
    pub(super) fn backtrackable(&self, key: Atom) -> Option<Cell> {
        let (pairs, _) = self.heap.list_items(self.heap.get(Root::Globals.addr()));
        pairs.into_iter().find(|&pair| self.heap.arg(pair, 0) == key.into())
    }

    pub(super) fn set_backtrackable(&mut self, key: Atom, value: Cell) {
        match self.backtrackable(key) {
            Some(pair) => self.heap.assign(pair.addr() + 2, value),
            None => {
                let pair = self.heap.pair(functors::PAIR, key.into(), value);
                let pairs = self.heap.pair(functors::CONS, pair, self.heap.get(Root::Globals.addr()));
                self.heap.assign(Root::Globals.addr(), pairs);
            }
        }
    }
}

fn value(m: &mut Machine, key: Atom) -> Option<Cell> {
    match m.backtrackable(key) {
        Some(pair) => Some(m.heap.arg(pair, 1)),
        None => m.globals.get(key).map(|stored| m.heap.instantiate::<1>(stored)[0]),
    }
}

fn nb_setval(m: &mut Machine) -> Step {
    let [key, value] = m.args();
    let (key, stored) = (key.atom()?, m.heap.store(&[*value]));
    if let Some(pair) = m.backtrackable(key) {
        m.heap.assign(pair.addr() + 2, *value);
    }
    m.charge(stored.bytes());
    m.globals.set(key, stored);
    Ok(Flow::Succeed)
}

fn b_setval(m: &mut Machine) -> Step {
    let [key, value] = m.args();
    m.set_backtrackable(key.atom()?, *value);
    Ok(Flow::Succeed)
}

fn getval(m: &mut Machine) -> Step {
    let [key, wanted] = m.args();
    let found = value(m, key.atom()?).ok_or_else(|| key.fault(Formal::Existence(Object::Variable, *key)))?;
    m.unify(wanted, found)
}

fn nb_setarg(m: &mut Machine) -> Step {
    let [position, term, value] = m.args();
    let position = m.natural(position)?;
    if !term.is_compound() {
        return Err(term.expected(Type::Compound));
    }
    if !(1..=m.heap.args(*term).len()).contains(&position) {
        return Ok(Flow::Fail);
    }
    m.heap.overwrite(term.addr() + position, *value);
    Ok(Flow::Succeed)
}

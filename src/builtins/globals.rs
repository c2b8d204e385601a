//! Assignment: global variables, and arguments that keep a new value on backtracking.

use super::Registry;
use super::arguments::{each_row, optional};
use crate::engine::{Arg, Callee, Flow, Formal, Machine, Object, Root, Step, Type};
use crate::syntax::LanguageDefinition;
use crate::term::{Addr, Atom, Cell, Heap, functors};

pub(super) fn install(registry: &mut Registry) {
    registry.library("nb_setval", 2, nb_setval);
    registry.library("b_setval", 2, b_setval);
    registry.library("nb_getval", 2, |m| getval(m, m.language(), true));
    registry.library("b_getval", 2, |m| getval(m, m.language(), true));
    registry.library("nb_setarg", 3, |m| replace_argument(m, Heap::overwrite));
    registry.library("nb_linkarg", 3, |m| replace_argument(m, Heap::link));
    registry.library("nb_linkval", 2, nb_linkval);
    registry.library("nb_current", 2, nb_current);
    registry.library("nb_delete", 1, nb_delete);
    registry.hidden("defined_value", 2, |m| getval(m, LanguageDefinition::of_libraries(), false));
}

impl Machine {
    /// The `Key-Value` pair of a variable that backtracking restores.
    pub(super) fn backtrackable(&self, key: Atom) -> Option<Cell> {
        self.backtrackables().find(|&pair| self.heap.arg(pair, 0) == key.into())
    }

    fn backtrackables(&self) -> impl Iterator<Item = Cell> {
        let cons = |list| self.heap.matching(list, functors::CONS);
        std::iter::successors(cons(self.heap.get(Root::Globals.addr())), move |&[_, rest]| cons(rest))
            .map(|[pair, _]| pair)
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

/// SWI-Prolog's language gives the value itself, and ISO's a copy.
fn value(m: &mut Machine, key: Atom, language: LanguageDefinition) -> Option<Cell> {
    match m.backtrackable(key) {
        Some(pair) => Some(m.heap.arg(pair, 1)),
        None if language.conventions().built_ins.shared_globals => m.globals.share(key, &mut m.heap),
        None => m.globals.copy(key, &mut m.heap),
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

/// Backtracking may take a term apart, so the value is a copy, but it has the term's own variables.
fn nb_linkval(m: &mut Machine) -> Step {
    nb_setval(m)?;
    let [key, value] = m.args();
    let variables = m.heap.variables(*value);
    if !variables.is_empty() {
        let (plain, ()) = m.heap.store_plain(&[*value], |_| ());
        let [copy] = m.heap.instantiate(&plain);
        m.heap.variables(copy).into_iter().zip(variables).for_each(|(own, var)| m.heap.link(own.addr(), var));
        m.globals.link(key.atom()?, copy);
    }
    Ok(Flow::Succeed)
}

fn b_setval(m: &mut Machine) -> Step {
    let [key, value] = m.args();
    m.set_backtrackable(key.atom()?, *value);
    Ok(Flow::Succeed)
}

/// With `asks`, the program's `exception/3` may define a variable that is missing.
fn getval(m: &mut Machine, language: LanguageDefinition, asks: bool) -> Step {
    let [key, wanted] = m.args();
    match value(m, key.atom()?, language) {
        Some(found) => m.unify(wanted, found),
        None if asks
            && language.conventions().loading.hooks
            && m.database.procedure(Callee::named("exception", 3)).is_some() =>
        {
            Ok(m.call_library("system", "define_global", &[*key, *wanted]))
        }
        None => Err(key.fault(Formal::Existence(Object::Variable, *key))),
    }
}

fn nb_delete(m: &mut Machine) -> Step {
    let key = m.args::<1>()[0].atom()?;
    m.globals.remove(key);
    if let Some(deleted) = m.backtrackable(key) {
        let others = Vec::from_iter(m.backtrackables().filter(|&pair| pair != deleted));
        let others = m.heap.list(&others);
        m.heap.assign(Root::Globals.addr(), others);
    }
    Ok(Flow::Succeed)
}

fn nb_current(m: &mut Machine) -> Step {
    let [key, _] = m.args();
    let mut keys = Vec::from_iter(optional(key, Arg::atom)?);
    if keys.is_empty() {
        keys.extend(m.globals.iter().map(|(&key, _)| key));
        keys.extend(m.backtrackables().filter_map(|pair| m.heap.arg(pair, 0).as_atom()));
        keys.retain(|key| !key.text().starts_with('$'));
        keys.sort_unstable_by_key(|key| key.text());
        keys.dedup();
    }
    let rows =
        Vec::from_iter(keys.into_iter().filter_map(|key| Some([key.into(), value(m, key, m.language())?])));
    each_row(m, &rows)
}

fn replace_argument(m: &mut Machine, replace: impl Fn(&mut Heap, Addr, Cell)) -> Step {
    let [position, term, value] = m.args();
    let position = m.natural(position)?;
    if !term.is_compound() {
        return Err(term.expected(Type::Compound));
    }
    if !(1..=m.heap.args(*term).len()).contains(&position) {
        return Ok(Flow::Fail);
    }
    replace(&mut m.heap, term.addr() + position, *value);
    Ok(Flow::Succeed)
}

//! What SWI-Prolog can ask of a term beyond ISO: its hash, its size, its sharing and its unifiers.

use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};

use rustc_hash::{FxHashMap, FxHashSet};

use super::Registry;
use crate::engine::{Arg, Domain, Fault, Flow, Machine, Step};
use crate::syntax::{WriteOptions, names_in_order};
use crate::term::{Cell, functors};

pub(super) fn install(registry: &mut Registry) {
    registry.library("term_hash", 2, |m| {
        let [term, hash] = m.args();
        if !m.heap.is_ground(*term) {
            return Ok(Flow::Succeed);
        }
        // Unlike the tables' own hash, this is the same on every target.
        let bits = BuildHasherDefault::<DefaultHasher>::new().hash_one(variant_text(m, term)?);
        m.unify(hash, Cell::int((bits >> 40) as i64))
    });
    registry.library("variant_sha1", 2, |m| {
        let digest = digest(m)?.to_string();
        let found = m.new_atom(&digest);
        m.unify(m.args::<2>()[1], found)
    });
    registry.library("variant_hash", 2, |m| {
        let [a, b, c, ..] = digest(m)?.bytes();
        m.unify(m.args::<2>()[1], Cell::int(i64::from_be_bytes([0, 0, 0, 0, 0, a, b, c])))
    });
    registry.library("term_size", 2, |m| {
        let [term, size] = m.saved();
        let cells = m.heap.store(&[term]).inner_cells();
        m.unify(size, Cell::count(cells))
    });
    registry.library("same_term", 2, |m| {
        let [left, right] = m.saved();
        Ok((left == right || (left.is_literal() && m.heap.identical(left, right))).into())
    });
    registry.library("term_singletons", 2, term_singletons);
    registry.library("unifiable", 3, unifiable);
}

/// A text that terms share just if they are variants.
fn variant_text(m: &Machine, term: Arg) -> Result<String, Fault> {
    let name = names_in_order(&m.heap, *term);
    m.write_in_full(*term, WriteOptions { names: Some(&name), ..WriteOptions::CANONICAL })
}

fn acyclic(m: &Machine, term: Arg) -> Result<Arg, Fault> {
    if m.heap.is_acyclic(*term) { Ok(term) } else { Err(term.outside(Domain::CyclicTerm)) }
}

fn digest(m: &Machine) -> Result<sha1_smol::Digest, Fault> {
    Ok(sha1_smol::Sha1::from(variant_text(m, acyclic(m, m.args::<1>()[0])?)?).digest())
}

fn term_singletons(m: &mut Machine) -> Step {
    let [term, list] = m.args();
    // A compound that is met twice is walked once more, which is enough to count its variables twice.
    let (mut visits, mut pending) = (FxHashMap::<Cell, u8>::default(), vec![*term]);
    while let Some(cell) = pending.pop() {
        let count = visits.entry(cell).or_default();
        if *count < 2 {
            *count += 1;
            pending.extend(m.heap.args(cell).iter().map(|&arg| m.heap.resolve(arg)));
        }
    }
    let singletons = Vec::from_iter(m.heap.variables(*term).into_iter().filter(|var| visits[var] == 1));
    let singletons = m.heap.list(&singletons);
    m.unify(list, singletons)
}

/// The bindings that unifying would make, the last first.
fn unifiable(m: &mut Machine) -> Step {
    let [left, right, unifier] = m.saved();
    let both = m.heap.pair(functors::PAIR, left, right);
    let variables = FxHashSet::from_iter(m.heap.variables(both));
    let bindings = m.heap.tentatively(|heap| {
        let before = heap.trail().len();
        heap.unify(left, right).then(|| {
            let bound = heap.trail()[before..].iter().rev().map(|entry| Cell::var(entry.addr));
            Vec::from_iter(bound.filter(|var| variables.contains(var)).map(|var| (var, heap.get(var.addr()))))
        })
    });
    let Some(bindings) = bindings else { return Ok(Flow::Fail) };
    let equations =
        Vec::from_iter(bindings.into_iter().map(|(var, value)| m.heap.pair(functors::UNIFY, var, value)));
    let equations = m.heap.list(&equations);
    m.unify(unifier, equations)
}

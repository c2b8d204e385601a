//! The states of the two sides at one point of a play.

use std::sync::Arc;

use indexmap::IndexSet;
use rustc_hash::{FxHashMap, FxHashSet};

use super::arena::FIRST_VARIABLE;
use super::symbolic::Facts;
use crate::rules::{Sort, State, Stop, Store, Term, stamp_of};

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Pair {
    pub sides: [State; 2],
    pub facts: Facts,
}

/// The move at which a side has stopped: its kind, and the term that it shows.
pub fn move_of(side: &State) -> Option<(&'static str, &Term)> {
    let Some(("move", [kind, term])) = side.goals.split()?.0.as_item() else { return None };
    Some((kind.as_callable()?.0, term))
}

/// Whether a side has any choice since a stamp, in view or not.
pub fn has_choices_since(side: &State, stamp: &Term) -> Result<bool, Stop> {
    Ok(youngest(side)? >= stamp_of(stamp)?)
}

fn youngest(side: &State) -> Result<u32, Stop> {
    side.stack.split().map_or(Ok(0), |(top, _)| stamp_of(top))
}

impl Pair {
    /// Whether a side needs choices that are out of view, before both can move.
    pub fn is_waiting(&self) -> bool {
        self.sides.iter().any(|side| move_of(side).is_none())
    }

    /// Whether the sides are one and the same state, with all its choices in view, but for the names that are each side's own.
    pub fn is_alike(&self) -> bool {
        let [left, right] = &self.sides;
        let has_same_choices = left.stack.depth() == right.stack.depth()
            && !left.stack.elements().any(|own| matches!(own.as_item(), Some(("rest", _))));
        if !has_same_choices || left.goals.depth() != right.goals.depth() {
            return false;
        }
        let names = |side: &State| {
            let mut names = Vec::new();
            side.parts().for_each(|part| {
                part.visit_names(FIRST_VARIABLE, &mut |sort, name| names.push((sort, name)))
            });
            names
        };
        let mut pairs = Vec::from_iter(names(left).into_iter().zip(names(right)));
        for [question, answer] in &self.facts {
            if let (Some(("shown", [side, Term::Name(sort, own)])), &Term::Name(_, other)) =
                (question.as_item(), answer)
            {
                let (own, other) = ((*sort, *own), (*sort, other));
                pairs.push(if side.as_number() == Some(0) { (own, other) } else { (other, own) });
            }
        }
        pairs.sort_unstable();
        pairs.dedup();
        let to_left = FxHashMap::from_iter(pairs.iter().map(|&((_, own), (_, other))| (other, own)));
        let is_one_for_one = to_left.len() == pairs.len() && pairs.is_sorted_by(|own, next| own.0 < next.0);
        let stamps = pairs.iter().filter(|((sort, _), _)| *sort == Sort::Stamp).map(|(_, other)| other);
        is_one_for_one
            && stamps.is_sorted()
            && pairs.iter().all(|(own, other)| own.0 != Sort::Unknown || own == other)
            && right.map(|part| {
                part.renamed(FIRST_VARIABLE, &|name| to_left.get(&name).copied().unwrap_or(u32::MAX))
            }) == *left
    }

    pub fn terms(&self) -> impl Iterator<Item = &Term> {
        self.sides.iter().flat_map(State::parts).chain(self.facts.iter().flatten())
    }

    /// The first number from `floor` on that is greater than those of all its names.
    pub fn clock(&self, floor: u32) -> u32 {
        self.terms().map(Term::name_bound).fold(floor, u32::max)
    }

    pub fn renamed(&self, from: u32, new: impl Fn(u32) -> u32) -> Pair {
        let rename = |term: &Term| term.renamed(from, &new);
        let facts = self.facts.iter().map(|fact| fact.each_ref().map(rename)).collect();
        Pair { sides: self.sides.each_ref().map(|side| side.map(rename)), facts }
    }

    /// Forgets the values of variables that are out of reach, and the facts about names that are gone.
    pub fn tidied(mut self, fixed: u32) -> Pair {
        self.sides = self.sides.map(without_garbage);
        if !self.facts.is_empty() {
            let mut live = FxHashSet::default();
            self.sides
                .iter()
                .flat_map(State::parts)
                .for_each(|part| part.visit_names(fixed, &mut |_, name| _ = live.insert(name)));
            self.facts.retain(|[question, _]| {
                let mut is_live = true;
                question.visit_names(fixed, &mut |_, name| is_live &= live.contains(&name));
                is_live || matches!(question.as_item(), Some(("now", _)))
            });
        }
        self
    }

    /// The same with its choices out of view. `#rest(Stamp, Watched, Shared)` stands for them: it is as young as the youngest, as far as
    /// any stamp in view can tell. It has the variables that their cleanups will look at, and the copies that they share with
    /// what is in view, so that what is learnt of those is not forgotten.
    pub fn hidden(&self, fixed: u32) -> Result<Pair, Stop> {
        let hide = |side: &State| {
            let (top, mut stamp) = (youngest(side)?, 0);
            side.goals.visit_names(0, &mut |sort, own| {
                if sort == Sort::Stamp && own <= top {
                    stamp = stamp.max(own);
                }
            });
            let cleanups = side.stack.elements().filter_map(|choice| match choice.as_item() {
                Some(("cleanup" | "rest", [_, goal, ..])) => Some(goal),
                _ => None,
            });
            let mut shared = variables_in([&side.goals, &side.store], fixed);
            if !shared.is_empty() {
                shared = &shared & &variables_in([&side.stack], fixed);
            }
            let [watched, shared] = [variables_in(cleanups, 0), shared].map(|own| Term::empty().after(own));
            let rest = Term::item("rest", [Term::Name(Sort::Stamp, stamp), watched, shared]);
            Ok(State { stack: Term::empty().after([rest]), ..side.clone() })
        };
        Ok(Pair { sides: [hide(&self.sides[0])?, hide(&self.sides[1])?], facts: self.facts.clone() }
            .tidied(fixed))
    }

    /// Goes on from a pair that waits, with the choices that this one hid. The names of that pair are `actuals` here, from `fixed` on.
    /// Any others become new ones, from `clock` on.
    pub fn resumed(&self, waiting: &Pair, (fixed, actuals): (u32, &[u32]), clock: u32) -> Pair {
        let name = |own: u32| {
            actuals.get((own - fixed) as usize).copied().unwrap_or_else(|| clock.saturating_add(own - fixed))
        };
        let mut resumed = waiting.renamed(fixed, name);
        for (side, own) in resumed.sides.iter_mut().zip(&self.sides) {
            let in_view =
                side.stack.elements().filter(|choice| !matches!(choice.as_item(), Some(("rest", _))));
            side.stack = own.stack.after(Vec::from_iter(in_view.cloned()));
        }
        let older = Vec::from_iter(
            self.facts.iter().filter(|[own, _]| resumed.facts.iter().all(|[other, _]| own != other)).cloned(),
        );
        resumed.facts.splice(..0, older);
        resumed
    }
}

/// Those whose numbers are `from` or more.
fn variables_in<'a>(terms: impl IntoIterator<Item = &'a Term>, from: u32) -> IndexSet<Term> {
    let mut found = IndexSet::new();
    for term in terms {
        term.visit_names(from, &mut |sort, own| {
            found.extend((sort == Sort::Variable).then_some(Term::Name(sort, own)))
        });
    }
    found
}

fn without_garbage(side: State) -> State {
    let mut stores = Vec::new();
    side.parts().for_each(|part| find_stores(part, &mut stores));
    if stores.is_empty() {
        return side;
    }
    let (mut live, mut pending) = (FxHashSet::default(), Vec::from_iter(side.parts()));
    while let Some(term) = pending.pop() {
        match term {
            &Term::Name(Sort::Variable, own) if live.insert(own) => {
                pending.extend(stores.iter().filter_map(|store| store.bindings.values.get(&own)));
            }
            _ => pending.extend(term.args().iter().filter(|own| own.has_names_from(0))),
        }
    }
    let mut trim = |term: &Term| match term {
        _ if !term.has_bindings() => Some(term.clone()),
        Term::Bindings(own) => {
            let kept = own.values.iter().filter(|(variable, _)| live.contains(variable));
            Some(Term::Bindings(Arc::new(kept.map(|(&variable, value)| (variable, value.clone())).collect())))
        }
        _ => None,
    };
    side.map(|part| part.rewritten(&mut trim))
}

/// Those that bind any variable.
fn find_stores(term: &Term, found: &mut Vec<Store>) {
    match Store::of_item(term) {
        _ if !term.has_bindings() => {}
        Some(store) => found.push(store),
        None => term.args().iter().for_each(|own| find_stores(own, found)),
    }
}

//! Checking that a table of pairs is a proof. It looks for nothing: every pair that the rules lead to must be there already.

use rustc_hash::{FxHashMap, FxHashSet};

use super::arena::Arena;
use super::canonical::canonical;
use super::game::Outcome;
use super::pair::Pair;
use crate::rules::{Sort, Stop};
use crate::run::Stopwatch;

/// The related pairs.
#[derive(Clone)]
pub struct Relation {
    /// Whether a pair's older choices are out of view.
    pub hides: bool,
    /// The first is for the start, and has no pair.
    pub rows: Vec<Row>,
}

#[derive(Clone)]
pub struct Row {
    /// Both sides are at the same move.
    pub pair: Option<Pair>,
    /// All that it can come to without needing its hidden choices: later moves, and pairs that wait for those choices.
    pub results: Vec<Pair>,
}

impl Relation {
    pub fn in_view(hides: bool, result: &Pair, arena: &Arena) -> Result<Pair, Stop> {
        if hides && !result.is_alike() { result.hidden(arena.fixed()) } else { Ok(result.clone()) }
    }

    /// It is a proof if it has the start, and is closed under replies and under the return of hidden choices.
    pub fn check(&self, arena: &Arena, stopwatch: &Stopwatch) -> Result<(), Stop> {
        let rows = FxHashMap::from_iter(self.rows.iter().filter_map(|row| Some((row.pair.as_ref()?, row))));
        let (fixed, start) = (arena.fixed(), self.rows.first().filter(|row| row.pair.is_none()));
        require(start.is_some_and(|row| !row.results.iter().any(Pair::is_waiting)), || {
            "it has no start".to_owned()
        })?;
        for (number, Row { pair, results }) in self.rows.iter().enumerate() {
            let (floor, listed) = (arena.floor(pair.as_ref()), FxHashSet::from_iter(results));
            let check = |outcome: Outcome| {
                require(!stopwatch.is_stopped(), || "the time ran out".to_owned())?;
                require(!outcome.has_parted, || format!("the sides part after state {number}"))?;
                let is_listed = listed.contains(&renamed(&outcome.pair, floor)?.0);
                require(is_listed, || format!("state {number} leads to a pair that is not listed"))
            };
            arena.successors(pair.as_ref())?.into_iter().try_for_each(|(_, outcome)| check(outcome))?;
            for result in results.iter().filter(|own| !own.is_waiting()) {
                let (next, actuals) = renamed(&Relation::in_view(self.hides, result, arena)?, fixed)?;
                let row = rows.get(&next).ok_or_else(|| {
                    Stop::Refused(format!("state {number} leads to a state that is not listed"))
                })?;
                let clock = result.clock(floor);
                for waiting in row.results.iter().filter(|own| own.is_waiting()) {
                    let resumed = result.resumed(waiting, (fixed, &actuals), clock);
                    arena.settle(resumed, clock)?.into_iter().try_for_each(check)?;
                }
            }
        }
        Ok(())
    }
}

fn require(is_true: bool, fault: impl FnOnce() -> String) -> Result<(), Stop> {
    if is_true { Ok(()) } else { Err(Stop::Refused(fault())) }
}

/// The canonical form, which is not trusted. It must be the pair itself with other names, one for one, and its stamps in order.
fn renamed(pair: &Pair, floor: u32) -> Result<(Pair, Vec<u32>), Stop> {
    let (form, actuals) = canonical(pair, floor);
    let actual = |name: u32| actuals.get((name - floor) as usize).copied().unwrap_or(u32::MAX);
    let mut is_renaming = FxHashSet::from_iter(actuals.iter().filter(|&&own| own >= floor)).len()
        == actuals.len()
        && form.clock(floor) == floor + actuals.len() as u32
        && form.renamed(floor, actual) == *pair;
    for side in &form.sides {
        let mut stamps = Vec::new();
        side.parts().for_each(|part| {
            part.visit_names(floor, &mut |sort, name| stamps.extend((sort == Sort::Stamp).then_some(name)))
        });
        stamps.sort_unstable();
        is_renaming &= stamps.into_iter().map(actual).is_sorted();
    }
    require(is_renaming, || "a canonical form is not that of its pair".to_owned())?;
    Ok((form, actuals))
}

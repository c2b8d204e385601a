//! Looking for a proof: every pair that a play can reach, the nearest first.

use std::collections::VecDeque;

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::arena::Arena;
use super::canonical::canonical;
use super::checker::{Relation, Row};
use super::game::Outcome;
use super::pair::Pair;
use super::replies::Reply;
use crate::rules::Stop;
use crate::run::Stopwatch;

/// The most replies in a play that is reported.
const MAX_PLAY: usize = 200;
/// A play may part the sides only with a reply that no real goal can give. So the search goes on for so many tasks, to find others.
const AFTER_PARTING: usize = 400;
const MAX_PARTINGS: usize = 12;

pub enum Finding {
    Related(Relation),
    /// Plays in which the sides part.
    Parted(Vec<Vec<Reply>>),
    /// There are more pairs than were allowed.
    TooLarge,
}

/// A result, by the number of its row and its own.
type Place = (usize, usize);

/// How a row came to a result.
#[derive(Clone)]
enum Origin {
    Start,
    Reply(Reply),
    /// By one of its own results, and then by a result that waits there.
    Return(usize, Place),
}

enum Task {
    Expand(usize),
    /// A result, and one that waits in the row that it leads to.
    Resume(Place, Place),
}

#[derive(Default)]
struct Entry {
    /// The result that first led here.
    parent: Option<Place>,
    /// Each with the names that the row that it leads to has for its own.
    results: IndexMap<Pair, (Origin, Vec<u32>), FxBuildHasher>,
    waiting: Vec<usize>,
    callers: Vec<Place>,
}

struct Search<'a> {
    arena: &'a Arena,
    hides: bool,
    rows: IndexMap<Option<Pair>, Entry, FxBuildHasher>,
    tasks: VecDeque<Task>,
    pairs: usize,
    partings: Vec<Vec<Reply>>,
}

/// With `wants_plays`, it looks for more than one play that parts the sides.
pub fn search(
    arena: &Arena,
    (hides, max_pairs): (bool, usize),
    wants_plays: bool,
    stopwatch: &Stopwatch,
) -> Result<Finding, Stop> {
    let rows = IndexMap::from_iter([(None, Entry::default())]);
    let mut search =
        Search { arena, hides, rows, tasks: [Task::Expand(0)].into(), pairs: 0, partings: Vec::new() };
    let mut patience = if wants_plays { AFTER_PARTING } else { 1 };
    while let Some(task) =
        search.tasks.pop_front().filter(|_| patience > 0 && search.partings.len() < MAX_PARTINGS)
    {
        let done = match search.pairs > max_pairs {
            _ if stopwatch.is_stopped() => Err(Stop::Refused("the time ran out".to_owned())),
            true if search.partings.is_empty() => return Ok(Finding::TooLarge),
            true => break,
            false => search.perform(task),
        };
        match done {
            Err(stop) if search.partings.is_empty() => return Err(stop),
            _ => patience -= usize::from(!search.partings.is_empty()),
        }
    }
    if !search.partings.is_empty() {
        return Ok(Finding::Parted(search.partings));
    }
    let rows = search
        .rows
        .into_iter()
        .map(|(pair, entry)| Row { pair, results: entry.results.into_keys().collect() });
    Ok(Finding::Related(Relation { hides, rows: rows.collect() }))
}

impl Search<'_> {
    fn pair(&self, row: usize) -> Option<&Pair> {
        self.rows.get_index(row)?.0.as_ref()
    }

    fn result(&self, (row, index): Place) -> (&Pair, &(Origin, Vec<u32>)) {
        self.rows[row].results.get_index(index).expect("a result is never removed")
    }

    fn perform(&mut self, task: Task) -> Result<(), Stop> {
        match task {
            Task::Expand(row) => {
                self.arena.successors(self.pair(row))?.into_iter().try_for_each(|(reply, outcome)| {
                    self.note(row, &outcome, reply.map_or(Origin::Start, Origin::Reply))
                })
            }
            Task::Resume(caller @ (row, index), waiting) => {
                let (result, (_, actuals)) = self.result(caller);
                let clock = result.clock(self.arena.floor(self.pair(row)));
                let resumed = result.resumed(self.result(waiting).0, (self.arena.fixed(), actuals), clock);
                let outcomes = self.arena.settle(resumed, clock)?;
                outcomes
                    .iter()
                    .try_for_each(|outcome| self.note(row, outcome, Origin::Return(index, waiting)))
            }
        }
    }

    /// Puts an outcome among the results of a row.
    fn note(&mut self, row: usize, outcome: &Outcome, origin: Origin) -> Result<(), Stop> {
        if outcome.has_parted {
            self.partings.push(self.play(row, &origin));
            return Ok(());
        }
        let (result, _) = canonical(&outcome.pair, self.arena.floor(self.pair(row)));
        if self.rows[row].results.contains_key(&result) { Ok(()) } else { self.add(row, result, origin) }
    }

    fn add(&mut self, row: usize, result: Pair, origin: Origin) -> Result<(), Stop> {
        let place = (row, self.rows[row].results.len());
        let mut actuals = Vec::new();
        self.pairs += 1;
        if result.is_waiting() {
            self.rows[row].waiting.push(place.1);
            self.tasks.extend(self.rows[row].callers.iter().map(|&caller| Task::Resume(caller, place)));
        } else {
            let next;
            (next, actuals) =
                canonical(&Relation::in_view(self.hides, &result, self.arena)?, self.arena.fixed());
            let (count, entry) = (self.rows.len(), self.rows.entry(Some(next)));
            let callee = entry.index();
            let entry = entry.or_insert_with(|| Entry { parent: Some(place), ..Entry::default() });
            entry.callers.push(place);
            self.tasks.extend((callee == count).then_some(Task::Expand(callee)));
            self.tasks.extend(entry.waiting.iter().map(|&waiting| Task::Resume(place, (callee, waiting))));
        }
        self.rows[row].results.insert(result, (origin, actuals));
        Ok(())
    }

    /// The replies from the start to a row, and then those of an origin there.
    fn play(&self, row: usize, origin: &Origin) -> Vec<Reply> {
        let origin_at = |place: Place| (place.0, &self.result(place).1.0);
        let parents = std::iter::successors(self.rows[row].parent, |&(row, _)| self.rows[row].parent);
        let (mut pending, mut play) =
            (Vec::from_iter([(row, origin)].into_iter().chain(parents.map(origin_at))), Vec::new());
        while let Some((row, origin)) = pending.pop().filter(|_| play.len() < MAX_PLAY) {
            match origin {
                Origin::Start => {}
                Origin::Reply(reply) => play.push(reply.clone()),
                Origin::Return(index, waiting) => pending.extend([*waiting, (row, *index)].map(origin_at)),
            }
        }
        play
    }
}

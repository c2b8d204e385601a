//! Counting the turns of a run by kind, so that the rare ones can be chosen once it is over.

use std::collections::BTreeMap;

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::plan::Turn;
use crate::term::Functor;

/// How many of the first turns of a kind are drawn.
const ALIKE: usize = 3;
/// How many varieties of one kind are counted, and how many of those are drawn.
const COUNTED: usize = 32;
const DRAWN: usize = 8;
/// A variety is rare if another is this many times as common.
const RARITY: u64 = 8;
/// How many turns are remembered for each that may be drawn.
const CANDIDATES: usize = 64;

/// Turns are of one kind if they have this in common, and happen in the same predicate.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Likeness {
    Raise(Shape),
    /// With the predicate that has the handler or the mark.
    Transfer(Shape, u8, Option<Functor>),
    Uncaught(Shape),
    Shift(Shape),
    Continue,
    Cleanup,
}

/// The name of a ball, and that of its first argument if that is a compound term or an error's formal.
pub type Shape = [Option<Functor>; 2];

/// What tells balls of one shape apart: a digest of their names, and one of their other constants too.
pub type Variety = [u64; 2];

/// The numbers of turns that are worth drawing, the best first.
#[derive(Default)]
pub struct Choice {
    /// The first, the last and the rare of each kind.
    pub notable: Vec<u64>,
    /// Those that only show that a kind repeats.
    pub repeats: Vec<u64>,
}

#[derive(Default)]
struct Tally {
    count: u64,
    first: Vec<u64>,
    last: Option<Turn>,
}

#[derive(Default)]
struct Kind {
    all: Tally,
    varieties: [IndexMap<u64, Tally, FxBuildHasher>; 2],
}

pub struct LinkSet {
    kinds: IndexMap<(Likeness, Option<Functor>), Kind, FxBuildHasher>,
    /// The turns that may be drawn, by number.
    pub turns: BTreeMap<u64, Turn>,
    room: usize,
    /// The kind of the latest raise, and its variety by names.
    latest: Option<(usize, Option<usize>)>,
}

impl Tally {
    /// Counts a turn, and says whether it is among the first so many.
    fn count(&mut self, number: u64, wanted: usize) -> bool {
        self.count += 1;
        let is_news = self.first.len() < wanted;
        self.first.extend(is_news.then_some(number));
        is_news
    }

    fn end_with(&mut self, turn: &Turn) {
        self.last.get_or_insert_default().copy(turn);
    }
}

impl Kind {
    /// Its varieties that are worth drawing, each with whether its last turn is too.
    fn notable(&self) -> impl Iterator<Item = (&Tally, bool)> {
        self.varieties.iter().enumerate().flat_map(|(level, varieties)| {
            let commonest = varieties.values().map(|tally| tally.count).max().unwrap_or(0);
            let are_few_names = level == 0 && varieties.len() <= DRAWN;
            let mut tallies = Vec::from_iter(varieties.values());
            tallies.retain(|tally| are_few_names || tally.count * RARITY <= commonest);
            tallies.sort_by_key(|tally| tally.count);
            tallies.into_iter().take(DRAWN).map(move |tally| (tally, are_few_names))
        })
    }
}

impl LinkSet {
    /// `most` is how many turns may be drawn.
    pub fn new(most: usize) -> LinkSet {
        let (kinds, turns, latest) = Default::default();
        LinkSet { kinds, turns, room: most.saturating_mul(CANDIDATES), latest }
    }

    /// Counts a turn, and says whether it is news. If it is, the caller puts it among the `turns`.
    pub fn count(&mut self, key: (Likeness, Option<Functor>), variety: Option<Variety>, number: u64) -> bool {
        let has_room = self.turns.len().max(self.kinds.len()) < self.room;
        self.latest.take_if(|_| variety.is_some());
        let index = match self.kinds.get_index_of(&key) {
            Some(index) => index,
            None if has_room => self.kinds.insert_full(key, Kind::default()).0,
            None => return false,
        };
        let kind = &mut self.kinds[index];
        let mut is_news = kind.all.count(number, ALIKE);
        let Some(variety) = variety else { return is_news };
        let [names, _] = [0, 1].map(|level| {
            let varieties = &mut kind.varieties[level];
            let place = match varieties.get_index_of(&variety[level]) {
                None if has_room && varieties.len() < COUNTED => {
                    varieties.insert_full(variety[level], Tally::default()).0
                }
                place => place?,
            };
            is_news |= varieties[place].count(number, 1);
            Some(place)
        });
        self.latest = Some((index, names));
        is_news
    }

    /// Takes the latest raise as the last of its kind, once all is known of it.
    pub fn close(&mut self, raise: &Turn) {
        let Some((index, names)) = self.latest.take() else { return };
        let kind = &mut self.kinds[index];
        kind.all.end_with(raise);
        names.into_iter().for_each(|place| kind.varieties[0][place].end_with(raise));
    }

    /// The first of each kind comes before the last of any, and a rarer kind before a commoner.
    pub fn choose(&mut self) -> Choice {
        let (mut ranked, mut repeats) = (Vec::new(), Vec::new());
        for kind in self.kinds.values() {
            repeats.extend(&kind.all.first[1..]);
            for (tally, has_last) in kind.notable().chain([(&kind.all, true)]) {
                ranked.push((false, tally.count, tally.first[0]));
                if let Some(last) = tally.last.as_ref().filter(|_| has_last) {
                    ranked.push((true, tally.count, last.number));
                    self.turns.entry(last.number).or_insert_with(|| last.clone());
                }
            }
        }
        ranked.sort_unstable();
        repeats.sort_unstable();
        Choice { notable: ranked.into_iter().map(|(.., number)| number).collect(), repeats }
    }
}

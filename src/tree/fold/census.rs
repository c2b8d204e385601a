//! Counting the milestones of a run by kind, so that the rare ones can be chosen once it is over.

use std::collections::BTreeMap;

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::plan::Milestone;
use crate::term::Functor;

/// How many of the first milestones of a kind are drawn.
const DRAWN_OF_A_KIND: usize = 3;
/// How many varieties of one kind are counted, and how many of those are drawn.
const COUNTED_VARIETIES: usize = 32;
const DRAWN_VARIETIES: usize = 8;
/// A variety is rare if another is this many times as common.
const RARITY: u64 = 8;
/// How many milestones are remembered for each that may be drawn.
const CANDIDATES: usize = 64;

/// Milestones are of one kind if they have this in common, and happen in the same predicate.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum MilestoneKind {
    Raise(BallShape),
    /// With the predicate that has the handler or the mark.
    Transfer(BallShape, u8, Option<Functor>),
    Uncaught(BallShape),
    Shift(BallShape),
    Continue,
    Cleanup,
}

/// The name of a ball, and that of its first argument if that is a compound term or an error's formal.
pub type BallShape = [Option<Functor>; 2];

/// What tells balls of one shape apart: a digest of their names, and one of their other constants too.
pub type BallVariety = [u64; 2];

/// The numbers of milestones that are worth drawing, the best first.
#[derive(Default)]
pub struct Chosen {
    /// The first, the last and the rare of each kind.
    pub notable: Vec<u64>,
    /// Those that only show that a kind repeats.
    pub repeats: Vec<u64>,
}

#[derive(Default)]
struct Occurrences {
    count: u64,
    first: Vec<u64>,
    last: Option<Milestone>,
}

#[derive(Default)]
struct KindCounts {
    all: Occurrences,
    varieties: [IndexMap<u64, Occurrences, FxBuildHasher>; 2],
}

pub struct Census {
    kinds: IndexMap<(MilestoneKind, Option<Functor>), KindCounts, FxBuildHasher>,
    /// The milestones that may be drawn, by number.
    pub milestones: BTreeMap<u64, Milestone>,
    room: usize,
    /// The kind of the latest raise, and its variety by names.
    latest: Option<(usize, Option<usize>)>,
}

impl Occurrences {
    /// Counts a milestone, and says whether it is among the first so many.
    fn count(&mut self, number: u64, wanted: usize) -> bool {
        self.count += 1;
        let is_news = self.first.len() < wanted;
        self.first.extend(is_news.then_some(number));
        is_news
    }

    fn end_with(&mut self, milestone: &Milestone) {
        self.last.get_or_insert_default().copy(milestone);
    }
}

impl KindCounts {
    /// Its varieties that are worth drawing, each with whether its last milestone is too.
    fn notable(&self) -> impl Iterator<Item = (&Occurrences, bool)> {
        self.varieties.iter().enumerate().flat_map(|(level, varieties)| {
            let commonest = varieties.values().map(|tally| tally.count).max().unwrap_or(0);
            let are_few_names = level == 0 && varieties.len() <= DRAWN_VARIETIES;
            let mut tallies = Vec::from_iter(varieties.values());
            tallies.retain(|tally| are_few_names || tally.count * RARITY <= commonest);
            tallies.sort_by_key(|tally| tally.count);
            tallies.into_iter().take(DRAWN_VARIETIES).map(move |tally| (tally, are_few_names))
        })
    }
}

impl Census {
    /// `most` is how many milestones may be drawn.
    pub fn new(most: usize) -> Census {
        let (kinds, milestones, latest) = Default::default();
        Census { kinds, milestones, room: most.saturating_mul(CANDIDATES), latest }
    }

    /// Counts a milestone, and says whether it is news. If it is, the caller puts it among the `milestones`.
    pub fn count(
        &mut self,
        key: (MilestoneKind, Option<Functor>),
        variety: Option<BallVariety>,
        number: u64,
    ) -> bool {
        let has_room = self.milestones.len().max(self.kinds.len()) < self.room;
        self.latest.take_if(|_| variety.is_some());
        let index = match self.kinds.get_index_of(&key) {
            Some(index) => index,
            None if has_room => self.kinds.insert_full(key, KindCounts::default()).0,
            None => return false,
        };
        let kind = &mut self.kinds[index];
        let mut is_news = kind.all.count(number, DRAWN_OF_A_KIND);
        let Some(variety) = variety else { return is_news };
        let [names, _] = [0, 1].map(|level| {
            let varieties = &mut kind.varieties[level];
            let place = match varieties.get_index_of(&variety[level]) {
                None if has_room && varieties.len() < COUNTED_VARIETIES => {
                    varieties.insert_full(variety[level], Occurrences::default()).0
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
    pub fn close(&mut self, raise: &Milestone) {
        let Some((index, names)) = self.latest.take() else { return };
        let kind = &mut self.kinds[index];
        kind.all.end_with(raise);
        names.into_iter().for_each(|place| kind.varieties[0][place].end_with(raise));
    }

    /// The first of each kind comes before the last of any, and a rarer kind before a commoner.
    pub fn choose(&mut self) -> Chosen {
        let (mut ranked, mut repeats) = (Vec::new(), Vec::new());
        for kind in self.kinds.values() {
            repeats.extend(&kind.all.first[1..]);
            for (tally, has_last) in kind.notable().chain([(&kind.all, true)]) {
                ranked.push((false, tally.count, tally.first[0]));
                if let Some(last) = tally.last.as_ref().filter(|_| has_last) {
                    ranked.push((true, tally.count, last.number));
                    self.milestones.entry(last.number).or_insert_with(|| last.clone());
                }
            }
        }
        ranked.sort_unstable();
        repeats.sort_unstable();
        Chosen { notable: ranked.into_iter().map(|(.., number)| number).collect(), repeats }
    }
}

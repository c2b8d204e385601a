//! The order of the cases of one search: all the small ones, and then random ones.

use std::ops::Range;
use std::sync::OnceLock;

use fastrand::Rng;

use super::equivalence::EquivalenceTest;
use super::features::Features;
use super::grammar::Derivation;
use super::instance::Instance;
use super::judge::Runners;
use super::runner::Runner;
use super::space::{Listing, Space};
use super::swarm::{SWARM, Swarm};
use crate::run::{End, Rejected};
use crate::term::Heap;

/// The core is listed first and by itself, so that no further feature makes its search shallower.
pub struct Plan<'a> {
    equivalence: &'a EquivalenceTest<'a>,
    runners: &'a Runners,
    pub features: Features,
    /// Most false laws fall before the second is needed.
    listings: [OnceLock<Listing>; 2],
    /// The core with each further feature.
    focused: OnceLock<Vec<Space>>,
}

/// How far a search has looked.
#[derive(Clone, Copy, Default)]
pub struct Depth {
    /// The size up to which every instance was run, in the core and with all the features.
    pub sizes: [Option<usize>; 2],
    /// How many random instances were decided, at the least.
    pub random: u64,
}

impl EquivalenceTest<'_> {
    /// Shows how each side of each case ends, for as long as `wants_more` says so.
    pub fn visit_ends(
        &self,
        runners: &Runners,
        mut wants_more: impl FnMut(&End) -> bool,
    ) -> Result<(), Rejected> {
        let (plan, mut heap) = (Plan::new(self, runners, self.features()), Heap::default());
        let mut sessions = Vec::from_iter(runners.iter().map(Runner::session));
        for case in plan.cases(0..self.cases).take_while(|_| !self.judge.stopwatch.is_stopped()) {
            let runs = self.judge.run(&mut sessions, &[Instance::new(&self.grammar, &case, &mut heap)])?;
            if !runs.flatten().filter_map(|side| side.end).all(|end| wants_more(&end)) {
                break;
            }
        }
        Ok(())
    }
}

impl<'a> Plan<'a> {
    pub fn new(equivalence: &'a EquivalenceTest<'a>, runners: &'a Runners, features: Features) -> Plan<'a> {
        Plan { equivalence, runners, features, listings: Default::default(), focused: OnceLock::new() }
    }

    fn listing(&self, index: usize, features: Features, most: u64) -> &Listing {
        self.listings[index].get_or_init(|| {
            let space = self.equivalence.space(features, self.runners);
            Listing { count: space.exhausted_by(most).map_or(0, |(_, count)| count), space }
        })
    }

    fn core(&self) -> &Listing {
        self.listing(0, Features::CORE, self.equivalence.cases / 20 * 9)
    }

    /// None if there is only the core. The two listings have at most two thirds of the cases.
    fn whole(&self) -> Option<&Listing> {
        let most = self.equivalence.cases / 3 * 2;
        (self.features != Features::CORE)
            .then(|| self.listing(1, self.features, most - most.min(self.core().count)))
    }

    /// A listing whose space has all the features of a derivation, and is at hand.
    pub fn listing_for(&self, features: Features) -> &Listing {
        (features != Features::CORE).then(|| self.whole()).flatten().unwrap_or_else(|| self.core())
    }

    /// The cases in a range. Each depends only on the seed and on its own number.
    pub fn cases(&self, range: Range<u64>) -> impl Iterator<Item = Derivation> {
        let (core, mut swarm) = (self.core(), None);
        let root = core.space.grammar.root();
        let derive = move |case: u64| {
            let Some(index) = case.checked_sub(core.count) else { return core.space.nth(root, case) };
            if let Some(whole) = self.whole().filter(|whole| index < whole.count) {
                return whole.space.nth(root, index);
            }
            swarm.take_if(|_| case.is_multiple_of(SWARM));
            swarm.get_or_insert_with(|| self.swarm(case)).draw()
        };
        range.filter_map(derive)
    }

    fn focused(&self) -> &[Space] {
        let whole = &self.listing_for(self.features).space;
        self.focused.get_or_init(|| {
            self.features.further().map(|feature| whole.restricted(Features::CORE.with(feature))).collect()
        })
    }

    fn random(&self, case: u64) -> Rng {
        // Written out, so that a seed means the same on every target.
        const ODD: u64 = 0xf135_7aea_2e62_a9c5;
        let mixed = self.equivalence.judge.search.seed.wrapping_mul(ODD).wrapping_add(case).wrapping_mul(ODD);
        Rng::with_seed(mixed.rotate_left(26))
    }

    fn swarm(&self, case: u64) -> Swarm<'_> {
        Swarm::new(
            &self.core().space,
            self.focused(),
            &self.listing_for(self.features).space,
            self.random(case),
        )
    }

    /// How far so many of its cases go, of which some were not decided.
    pub fn depth(&self, tried: u64, undecided: u64) -> Depth {
        let Some(core) = self.listings[0].get() else { return Depth::default() };
        let size =
            |listing: &Listing, tried: u64| Some(listing.space.exhausted_by(tried.min(listing.count))?.0);
        let (core_size, later) = (size(core, tried), tried.saturating_sub(core.count));
        let whole = (later > 0).then(|| self.whole()).flatten();
        let whole_size = match whole {
            _ if self.features == Features::CORE => core_size,
            // Every further form has a size, so the smallest instances are the core's.
            _ => whole.and_then(|whole| size(whole, later)).or(core_size.map(|_| 0)),
        };
        Depth {
            sizes: [core_size, whole_size],
            random: later.saturating_sub(whole.map_or(0, |whole| whole.count) + undecided),
        }
    }
}

//! Searching generated programs for one on which two sides differ: the two sides of a law, or two dialects.
//!
//! A [vocabulary] makes a [grammar]. Its smallest programs are [listed](space), with one piece of each
//! [behaviour], and the rest of the cases are [drawn at random](swarm). A [judge] runs each.

mod behaviour;
mod equivalence;
mod features;
pub(super) mod grammar;
mod instance;
mod judge;
mod lexicon;
mod plan;
mod runner;
mod schedule;
mod settings;
mod shrink;
pub(super) mod sort;
mod space;
mod state;
mod swarm;
mod trials;
mod vocabulary;

pub(super) use behaviour::RepresentativeCache;
pub(super) use equivalence::EquivalenceTest;
pub use features::Feature;
pub(super) use features::Features;
pub(super) use grammar::Vocabulary;
pub(super) use instance::Instance;
pub(super) use judge::{Judge, Judgement, Runners, Sides, Witness};
pub(super) use lexicon::{Lexicon, LexiconBuilder};
pub(super) use plan::Depth;
pub(crate) use runner::Subject;
pub(super) use runner::{Observation, Runner};
pub(super) use schedule::SearchResult;
pub use settings::{Coverage, Search};
pub(super) use trials::{Template, Tester, Trials};

//! The meaning of a dialect, as the rules of a small-step machine. It knows no engine.
//!
//! `rules.pl` has the rules of every dialect, and a dialect's [`Semantics`] chooses among them. The same data is run and typeset.
//! As in Ströder, Emmes, Schneider-Kamp, Giesl and Fuhs, *A linear operational semantics for termination and complexity analysis
//! of ISO Prolog* (2011), a state holds all that the next step needs. Unlike there, handler frames are among the goals, so that
//! a handler can resume, and choices bear stamps, so that a cut stays right after a jump.

mod concrete;
mod functions;
mod latex;
mod listing;
mod machine;
mod notation;
mod properties;
mod schema;
mod scope;
mod selection;
mod semantics;
mod stop;
mod store;
mod term;
mod world;

pub(crate) use concrete::{ConcreteWorld, Procedures};
pub(crate) use functions::holds;
pub use listing::{PrintedRule, RuleListing};
pub(crate) use machine::RuleSet;
pub(crate) use notation::Notation;
pub use properties::{Bindings, Choices, ControlFlow, Match, OwnFrame, PatternTest, Properties, Role};
pub(crate) use schema::{Schema, parse_schemas};
pub(crate) use scope::{QUERY, stamp_of};
pub(crate) use semantics::{Construct, GlobalDefinitions, Raiser, Semantics};
pub(crate) use stop::Stop;
pub(crate) use store::{Residue, Store};
pub(crate) use term::{Head, MAX_DEPTH, Sort, Term};
pub(crate) use world::{State, World};

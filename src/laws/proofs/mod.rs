//! Proving a law from a dialect's rules.
//!
//! Both sides run on the [rules](crate::rules) against the same opponents: the goal variables, the context, and any goal that
//! the rules do not know. Bindings and balls are known only by name. If, from every pair of states that some play reaches, the
//! sides make the same move, then those pairs are a bisimulation, and no context can tell the sides apart.
//!
//! The pairs are finite in number only once their names are made canonical, and few only once their older choices are out of
//! view. A pair that needs those *waits*, and goes on in each pair that had hidden them, as a procedure's summary does in
//! Reps, Horwitz and Sagiv, *Precise interprocedural dataflow analysis via graph reachability* (1995).
//!
//! What a proof must trust is `reading`, `setup`, `game`, `replies` and what those use. `search` and `canonical` only suggest, and `checker` decides.

mod arena;
mod canonical;
mod checker;
mod claim;
mod conditions;
mod game;
mod opponent;
mod pair;
mod prover;
mod reading;
mod replies;
mod saved;
mod search;
mod setup;
mod successors;
mod symbolic;
mod table;

pub use conditions::{Condition, weakest_conditions};
pub use prover::{Attempt, ProofSummary, Prover};
pub use replies::{Act, Reply};
pub use saved::{Proof, ProofError};
pub use table::{ProofEdge, ProofState};

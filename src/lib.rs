//! A Prolog interpreter for studying what exceptions mean.
//!
//! One engine runs a program under any [`Dialect`]. An [`Experiment`] runs a goal, compares
//! dialects on it, or draws its search:
//!
//! ```
//! use catchpole::{Dialect, Experiment, Overlay, Program};
//!
//! let program = Program::new().with_text("p.pl", "p :- raise(oops), write(rest).");
//! let experiment = Experiment::new(program).with_goal("handle(p, E, write(E))");
//! let dialects = [Dialect::find("iso")?, Dialect::find("ciao")?];
//!
//! let comparison = experiment.compare(&dialects, &Overlay::new())?;
//! assert_eq!(comparison.outcomes["iso"].output, "oops");
//! assert_eq!(comparison.outcomes["ciao"].output, "oopsrest");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! A [`Machine`] gives answers one at a time, and can be [forked](Machine::fork). It meets the
//! world at three seams: a [`HandlerPolicy`] gives exceptions their meaning, an [`Observer`]
//! watches, and a [`Host`] does all input and output.

mod builtins;
#[doc(hidden)]
pub mod cli;
mod dialect;
mod engine;
mod host;
mod java;
mod policy;
mod study;
mod syntax;
mod term;
mod trace;
mod tree;

pub use dialect::Dialect;
pub use engine::{
    Anchor, Channel, Clock, Control, Event, Handle, HandlerPolicy, Host, Kept, Limit, Limits, Machine, Next,
    Observer, OpenMode, Predicate, Pruner, Raise, Route, Term, Transfer, View,
};
pub use host::{Overlay, SystemHost};
pub use study::{
    Answer, Answers, Audit, Comparison, Counterexample, Coverage, Difference, Distinction, Divergence,
    Drawing, End, Experiment, Finding, LawReport, Laws, Mention, Outcome, Program, Rejected, Ruling, Search,
    TestedLaw, Verdict,
};
pub use syntax::{Diagnostic, Encoding, Location, Severity};
pub use tree::{Tree, TreeOptions, TreeView};

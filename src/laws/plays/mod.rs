//! Refuting a law by playing against it.
//!
//! All that a side can learn of a goal is what comes out of its ports. So each goal variable, and the context, is an
//! *opponent* that replies in every way that a goal can. A *play* is an ordinary program in which the opponents are written
//! only as far as they have replied. It runs on the real engine until an opponent is asked for more, and each possible reply
//! then makes a longer play. Two sides differ if, in some play, they ask different things.
//!
//! The context as an opponent follows Koutavas, Lin and Tzevelekos, *From bounded checking to verification of equivalence
//! via symbolic up-to techniques* (2022).

mod balls;
mod counterexample;
mod explore;
mod expr;
mod game;
mod guide;
mod opponent;
mod position;
mod replies;
mod stages;
mod transcript;

pub use balls::classes as ball_classes;
pub use expr::{Expr, Var};
pub use game::{Assignment, Game};
pub use guide::{Cue, CuedAct};
pub use opponent::Opponent;
pub use stages::{Exchange, PlayResult, Plays, Refutation, WHEN_PROVED};

//! All the tests. They use only the public API and the command line.

mod bad_calls;
mod cases;
mod check;
mod commands;
mod common;
mod debugger;
mod dialects;
mod divergences;
mod docs;
mod hard_terms;
mod iso;
mod laws;
mod library;
mod loading;
mod machine;
mod one_engine;
mod pages;
mod programs;
mod real_systems;
mod reconstructions;
mod reference;
mod round_trip;
mod top_level;
mod traces;
mod trees;
mod tuprolog;

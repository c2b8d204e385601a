//! Users' dialects, against a reference interpreter.

mod agreement;
mod construct;
mod files;
mod generate;
mod interpreter;
mod read;
mod term;

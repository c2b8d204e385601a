//! A Prolog interpreter for studying what exceptions mean.

mod syntax;
mod term;

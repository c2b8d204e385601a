//! From a clause to instructions.
//!
//! [`lower`] turns the body into goals whose control is explicit, and [`emit`] allocates registers
//! and writes the code. A clause too large or too deeply nested for that is interpreted instead,
//! which is what bounds the recursion in both.

mod assembler;
mod emit;
mod inline;
mod lower;
mod primitives;
mod registers;
mod terms;

pub use inline::{Inline, Primitive, Projection, Test, TypeTest};

use super::code::{Code, Instr};
use super::store::Mode;
use super::{Clause, Database};

pub fn compile(clause: &Clause, mode: Mode, database: &Database) -> Code {
    match lower::lower(clause, mode, database) {
        Some(lowered) => emit::emit(lowered),
        None => Code::new([Instr::Interpret(clause.term.clone())]),
    }
}

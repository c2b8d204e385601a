//! From a clause to instructions.
//!
//! [`lower`] turns the body into goals whose control is explicit, and [`emit`] allocates registers
//! and writes the code. A clause too large or too deeply nested for that is interpreted instead,
//! which is what bounds the recursion in both.

mod assembler;
mod emit;
mod goals;
mod lower;
mod primitives;
mod registers;
mod terms;

//! Compiled code: the instructions, and all that they hold.

mod facts;
mod inline;
mod instr;
mod key;
mod layout;
mod opening;
mod probe;
mod site;
mod slot;
mod switch;

pub use facts::{FactTable, Lookup, PackedFact};
pub use inline::{
    Construct, Environment, Inline, LastCall, PlainFrame, Primitive, Projection, Test, TypeTest,
};
pub use instr::{
    Branch, BranchSource, Code, CodePtr, FAIL, Guard, Instr, Move, Offset, Part, Routine, Select, Table,
};
pub use key::{hash_key, key_in, key_of};
pub use layout::Layout;
pub use opening::OpeningTest;
pub use probe::{Culprit, Point, Probe};
pub use site::Site;
pub use slot::Slot;

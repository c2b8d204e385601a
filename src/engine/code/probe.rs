//! What observed code has in it.

use crate::engine::module::{Callee, Module};
use crate::engine::registers::Reg;
use crate::syntax::Location;
use crate::term::{Atom, Functor};

/// What an `Observe` instruction reports.
pub struct Probe {
    pub point: Point,
    /// The variables that have just come into being.
    pub names: Vec<(Reg, Atom)>,
    /// The goals of its clause that are running, outermost first.
    pub running: Box<[Reg]>,
}

pub enum Point {
    /// The head of the query.
    Query,
    Clause {
        number: Option<usize>,
    },
    Call {
        goal: Reg,
        module: Module,
        location: Option<Location>,
        /// The list of the goals that follow it.
        rest: Option<Reg>,
    },
    Exit {
        goal: Reg,
    },
    /// The last call of a clause is of a procedure that was unknown when that was compiled. Any mode has this.
    Unknown(Culprit),
}

/// A call that may be of an unknown procedure, and has no frame.
#[derive(Clone)]
pub struct Culprit {
    pub callee: Functor,
    pub caller: Callee,
    pub location: Option<Location>,
}

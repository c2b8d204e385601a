//! What observed code has in it.

use crate::engine::module::Module;
use crate::engine::registers::Reg;
use crate::syntax::Location;
use crate::term::Atom;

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
}

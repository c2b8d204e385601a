//! The arguments of built-ins.

use std::ops::Deref;

use super::fault::{Domain, Fault, Formal, Type};
use crate::term::{Atom, Cell};

/// A resolved argument of a built-in, or a part of one. It knows which argument to blame.
#[derive(Clone, Copy)]
pub struct Arg {
    pub cell: Cell,
    number: usize,
}

impl Deref for Arg {
    type Target = Cell;

    fn deref(&self) -> &Cell {
        &self.cell
    }
}

impl From<Arg> for Cell {
    fn from(arg: Arg) -> Cell {
        arg.cell
    }
}

impl Arg {
    /// A resolved term that is blamed on the argument with this number, from 1.
    pub fn new(cell: Cell, number: usize) -> Arg {
        Arg { cell, number }
    }

    /// A resolved part of this argument.
    pub fn part(self, cell: Cell) -> Arg {
        Arg { cell, ..self }
    }

    pub fn fault(self, formal: Formal) -> Fault {
        formal.at(self.number)
    }

    /// An instantiation error if the argument is unbound, and otherwise a type error.
    pub fn expected(self, kind: Type) -> Fault {
        self.fault(if self.is_var() { Formal::Instantiation } else { Formal::Type(kind, self.cell) })
    }

    /// An instantiation error if the argument is unbound, and otherwise a domain error.
    pub fn outside(self, domain: Domain) -> Fault {
        self.fault(if self.is_var() { Formal::Instantiation } else { Formal::Domain(domain, self.cell) })
    }

    pub fn bound(self) -> Result<Arg, Fault> {
        if self.is_var() { Err(self.fault(Formal::Instantiation)) } else { Ok(self) }
    }

    /// The argument, unless it is unbound.
    pub fn given(self) -> Option<Arg> {
        (!self.is_var()).then_some(self)
    }

    pub fn atom(self) -> Result<Atom, Fault> {
        self.as_atom().ok_or_else(|| self.expected(Type::Atom))
    }
}

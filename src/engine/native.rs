//! What a built-in that is written in Rust receives and returns.

use std::ops::Deref;

use super::code::CodePtr;
use super::store::Slot;
use super::{Domain, Fault, Formal, Machine, Stop, Type};
use crate::term::{Atom, Cell};

/// A built-in. It finds its arguments with [`Machine::args`].
///
/// It must report a fault before it binds anything or leaves a sequel or an alternative, because a
/// handler may resume as if the built-in had succeeded and done nothing.
pub type Native = fn(&mut Machine) -> Step;

pub type Step = Result<Flow, Fault>;

/// Where the solver goes next.
#[derive(Clone, Copy)]
pub enum Flow {
    Succeed,
    Fail,
    /// Calls a procedure, whose arguments are in the registers.
    Call(Slot),
    Goto(CodePtr),
    Stop(Stop),
}

impl From<bool> for Flow {
    #[inline(always)]
    fn from(succeeded: bool) -> Flow {
        if succeeded { Flow::Succeed } else { Flow::Fail }
    }
}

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

impl Machine {
    /// The arguments of the running built-in, sequel or alternative.
    #[inline(always)]
    pub(crate) fn args<const N: usize>(&self) -> [Arg; N] {
        std::array::from_fn(|index| Arg::new(self.heap.resolve(self.registers[index as u8]), index + 1))
    }

    /// An argument of the running built-in, counted from zero, if it has that many.
    pub(crate) fn optional_arg(&self, index: usize) -> Option<Arg> {
        (index < self.callee.arity())
            .then(|| Arg::new(self.heap.resolve(self.registers[index as u8]), index + 1))
    }

    /// The last `N` arguments of the running built-in, and the one before them if there is one.
    pub(crate) fn last_args<const N: usize>(&self) -> (Option<Arg>, [Arg; N]) {
        let first = self.callee.arity() - N;
        let arg = |index: usize| Arg::new(self.heap.resolve(self.registers[index as u8]), index + 1);
        (first.checked_sub(1).map(arg), std::array::from_fn(|index| arg(first + index)))
    }

    /// The arguments, for code that blames nothing on them.
    #[inline(always)]
    pub(crate) fn saved<const N: usize>(&self) -> [Cell; N] {
        self.args().map(Cell::from)
    }

    /// Ends a built-in by unifying.
    #[inline]
    pub(crate) fn unify(&mut self, left: impl Into<Cell>, right: impl Into<Cell>) -> Step {
        Ok(self.heap.unify(left.into(), right.into()).into())
    }

    /// Ends a built-in by unifying several pairs.
    pub(crate) fn unify_all<const N: usize>(&mut self, pairs: [(Arg, Cell); N]) -> Step {
        Ok(pairs.into_iter().all(|(arg, value)| self.heap.unify(arg.cell, value)).into())
    }

    /// An atom whose text the program made, and which counts against its memory.
    pub(crate) fn new_atom(&mut self, text: &str) -> Cell {
        self.charge(text.len());
        text.into()
    }
}

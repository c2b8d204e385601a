//! Code that matches terms and builds them.

use std::collections::VecDeque;

use super::emit::Emitter;
use super::registers::{Var, Vars};
use crate::engine::code::{Instr, Move, Part};
use crate::engine::registers::{Reg, SCRATCH};
use crate::term::{Cell, Tag};

/// A larger term is built whole and then unified, because matching needs a register for each
/// subterm that waits its turn.
const MAX_MATCHED_SIZE: usize = 48;

impl Emitter<'_> {
    pub fn head(&mut self, head: Cell, preserves_arguments: bool) {
        let heap = &self.terms.heap;
        let args: Vec<Cell> = heap.args(head).iter().map(|&arg| heap.resolve(arg)).collect();
        // A variable that is a whole argument stays in that register.
        let (mut unmatched, arity) = (Vec::new(), args.len() as Reg);
        for (reg, arg) in (0..).zip(args) {
            match self.terms.var(arg) {
                Some(var) if self.terms.singletons.contains(var) => {}
                Some(var) if self.allocation.home(var).is_none() => self.allocation.place(var, reg),
                _ => unmatched.push((self.allocation.take(Some(reg)), arg)),
            }
        }
        self.allocation.preserved = if preserves_arguments { arity } else { 0 };
        for (reg, arg) in unmatched {
            self.get(reg, arg, true);
        }
    }

    /// `=/2`.
    pub fn unify(&mut self, left: Cell, right: Cell, live: Vars) {
        let is_new = |term| self.terms.var(term).is_some_and(|var| self.allocation.home(var).is_none());
        let (left, right) =
            if is_new(right) || (right.is_var() && !left.is_var()) { (right, left) } else { (left, right) };
        let elsewhere = self.terms.vars(right);
        match self.terms.var(left) {
            Some(var) if is_new(left) && !elsewhere.contains(var) && !right.is_var() => {
                let reg = self.put(right, self.hint(var));
                self.allocation.place(var, reg);
            }
            Some(_) if is_new(left) && right.is_var() => {
                let reg = self.put(right, None);
                self.get(reg, left, false);
            }
            var => {
                let reg = self.put(left, None);
                self.get(reg, right, var.is_none_or(|var| !(live | elsewhere).contains(var)));
            }
        }
        self.end_unification(live);
    }

    /// Unifies a register with a term. If the register is `spent`, it is free once it has been read.
    pub fn get(&mut self, reg: Reg, term: Cell, spent: bool) {
        if !term.is_pointer() {
            let wake = self.wake();
            self.code.emit(Instr::GetConstant { reg, value: term, wake });
        } else if term.is_compound() && self.terms.heap.is_smaller_than(term, MAX_MATCHED_SIZE) {
            return self.get_structure(reg, term, spent);
        } else if let Some(var) = self.terms.var(term).filter(|&var| self.allocation.home(var).is_none()) {
            let to = self.place(var);
            self.code.emit(Instr::Move(Move { to, from: reg }));
        } else {
            let (other, wake) = (self.put(term, None), self.wake());
            self.code.emit(Instr::GetValue { reg, other, wake });
            if !term.is_var() {
                self.allocation.release(other);
            }
        }
        if spent {
            self.allocation.release(reg);
        }
    }

    fn get_structure(&mut self, reg: Reg, term: Cell, spent: bool) {
        if spent {
            self.allocation.release(reg);
        }
        let functor = self.terms.heap.header(term);
        let mut nested = Vec::new();
        let args: Box<[Part]> = (0..functor.arity())
            .map(|index| {
                let arg = self.terms.heap.arg(term, index);
                self.simple_part(arg).unwrap_or_else(|| {
                    let reg = self.allocation.take(None);
                    nested.push((reg, arg));
                    Part::Fresh(reg)
                })
            })
            .collect();
        let wake = self.wake();
        let instr = match *args {
            [Part::Fresh(left), Part::Fresh(right)] => Instr::GetPair { reg, functor, left, right, wake },
            [Part::Value(left), Part::Fresh(right)] => Instr::GetPairWith { reg, functor, left, right, wake },
            _ => Instr::GetStruct { reg, functor, args, wake },
        };
        self.code.emit(instr);
        for (reg, arg) in nested {
            self.get(reg, arg, true);
        }
    }

    /// The part for a term that takes one cell.
    fn simple_part(&mut self, term: Cell) -> Option<Part> {
        match self.terms.var(term) {
            Some(var) => Some(self.variable_part(var)),
            None => (!term.is_pointer()).then_some(Part::constant(term)),
        }
    }

    fn variable_part(&mut self, var: Var) -> Part {
        match self.allocation.home(var) {
            Some(reg) => Part::Value(reg),
            None if self.terms.singletons.contains(var) => Part::Fresh(SCRATCH),
            None => Part::Fresh(self.place(var)),
        }
    }

    /// Gets a term into a register: a variable's own, or a new one.
    pub fn put(&mut self, term: Cell, preferred: Option<Reg>) -> Reg {
        if let Some(var) = self.terms.var(term) {
            self.create(Vars::NONE.with(var));
            return self.home(var);
        }
        let to = self.allocation.take(preferred);
        let instr = if !term.is_pointer() {
            Instr::PutConstant { to, value: term }
        } else {
            match *self.parts(term) {
                [Part::Fixed { .. }, Part::Value(left), Part::Value(right)] => {
                    Instr::PutPair { to, functor: self.terms.heap.header(term), left, right }
                }
                ref parts => Instr::PutTerm { to, tag: term.tag(), parts: parts.into() },
            }
        };
        self.code.emit(instr);
        to
    }

    /// The cells of a compound term or a boxed number, outermost first.
    fn parts(&mut self, term: Cell) -> Vec<Part> {
        let size = |emitter: &Emitter, term: Cell| match term.tag() {
            Tag::Boxed => emitter.terms.heap.blob(term).len(),
            _ => 1 + emitter.terms.heap.args(term).len(),
        };
        let (mut parts, mut planned) = (Vec::new(), size(self, term));
        let mut waiting = VecDeque::from([term]);
        while let Some(term) = waiting.pop_front() {
            if term.is(Tag::Boxed) {
                parts.extend(self.terms.heap.blob(term).iter().copied().map(Part::constant));
                continue;
            }
            let functor = self.terms.heap.header(term);
            parts.push(Part::constant(functor.header()));
            for index in 0..functor.arity() {
                let arg = self.terms.heap.arg(term, index);
                parts.push(self.simple_part(arg).unwrap_or_else(|| {
                    let pointer = Part::Fixed { cell: arg.moved_to(planned), is_inner: true };
                    planned += size(self, arg);
                    waiting.push_back(arg);
                    pointer
                }));
            }
        }
        parts
    }
}

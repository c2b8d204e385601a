//! The instructions that match and build compound terms.

use crate::engine::code::Part;
use crate::engine::machine::Machine;
use crate::engine::registers::Reg;
use crate::term::{Addr, Cell, Functor, Matched};

impl Machine {
    #[inline(always)]
    pub(super) fn get_value(&mut self, reg: Reg, other: Reg) -> Matched {
        let succeeded = self.heap.unify(self.control.registers[reg], self.control.registers[other]);
        self.heap.matched(succeeded)
    }

    /// Unifies the arguments with constants.
    #[inline(always)]
    pub(super) fn get_constants(&mut self, constants: &[Cell]) -> Matched {
        let mut pairs = self.control.registers.arguments(constants.len()).iter().zip(constants);
        let succeeded = pairs.all(|(&arg, &constant)| self.heap.unify_constant(arg, constant) != Matched::No);
        self.heap.matched(succeeded)
    }

    #[inline(always)]
    pub(super) fn get_struct(&mut self, reg: Reg, functor: Functor, args: &[Part]) -> Matched {
        let term = self.value(reg);
        if term.is_var() {
            let addr = self.build([functor.header()], args);
            return self.heap.bind_noting(term, Cell::structure(addr));
        }
        if !term.is_compound() || self.heap.header(term) != functor {
            return Matched::No;
        }
        for (part, addr) in args.iter().zip(term.addr() + 1..) {
            let arg = self.heap.get(addr);
            match *part {
                Part::Fresh(to) => self.control.registers[to] = arg,
                Part::Value(from) if self.heap.unify(arg, self.control.registers[from]) => {}
                Part::Fixed { cell, .. } if self.heap.unify_constant(arg, cell) != Matched::No => {}
                _ => return Matched::No,
            }
        }
        self.heap.matched(true)
    }

    #[inline(always)]
    pub(super) fn get_pair(&mut self, reg: Reg, functor: Functor, left: Reg, right: Reg) -> Matched {
        let term = self.value(reg);
        if term.is_compound() && self.heap.header(term) == functor {
            [self.control.registers[left], self.control.registers[right]] = self.heap.array(term.addr() + 1);
            Matched::Yes
        } else if term.is_var() {
            let (first, second) = (Cell::var(self.heap.top() + 1), Cell::var(self.heap.top() + 2));
            let pair = self.heap.pair(functor, first, second);
            (self.control.registers[left], self.control.registers[right]) = (first, second);
            self.heap.bind_noting(term, pair)
        } else {
            Matched::No
        }
    }

    #[inline(always)]
    pub(super) fn get_pair_with(&mut self, reg: Reg, functor: Functor, left: Reg, right: Reg) -> Matched {
        let (term, value) = (self.value(reg), self.control.registers[left]);
        if term.is_var() {
            let fresh = Cell::var(self.heap.top() + 2);
            let pair = self.heap.pair(functor, value, fresh);
            self.control.registers[right] = fresh;
            self.heap.bind_noting(term, pair)
        } else if term.is_compound() && self.heap.header(term) == functor {
            self.control.registers[right] = self.heap.get(term.addr() + 2);
            let succeeded = self.heap.unify(self.heap.get(term.addr() + 1), value);
            self.heap.matched(succeeded)
        } else {
            Matched::No
        }
    }

    /// Appends some fixed cells and the parts, and returns the address of the first.
    #[inline(always)]
    pub(super) fn build<const N: usize>(&mut self, fixed: [Cell; N], parts: &[Part]) -> Addr {
        let (base, registers) = (self.heap.top() + N, &mut self.control.registers);
        self.heap.record(
            fixed,
            parts.len(),
            #[inline(always)]
            |index| match parts[index] {
                Part::Value(from) => registers[from],
                Part::Fixed { cell, is_inner } => cell.advanced(if is_inner { base } else { 0 }),
                Part::Fresh(to) => {
                    registers[to] = Cell::var(base + index);
                    registers[to]
                }
            },
        )
    }
}

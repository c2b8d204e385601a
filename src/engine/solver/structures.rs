//! The instructions that match and build compound terms.

use crate::engine::code::Part;
use crate::engine::machine::Machine;
use crate::engine::registers::Reg;
use crate::term::{Addr, Cell, Functor};

impl Machine {
    #[inline(always)]
    pub(super) fn get_struct(&mut self, reg: Reg, functor: Functor, args: &[Part]) -> bool {
        let term = self.heap.resolve(self.control.registers[reg]);
        if term.is_var() {
            let addr = self.build([functor.header()], args);
            self.heap.bind(term, Cell::structure(addr));
            return true;
        }
        if !term.is_compound() || self.heap.header(term) != functor {
            return false;
        }
        args.iter().zip(term.addr() + 1..).all(|(part, addr)| {
            let arg = self.heap.get(addr);
            match *part {
                Part::Fresh(to) => {
                    self.control.registers[to] = arg;
                    true
                }
                Part::Value(from) => self.heap.unify(arg, self.control.registers[from]),
                Part::Fixed { cell, .. } => self.heap.unify_constant(arg, cell),
            }
        })
    }

    #[inline(always)]
    pub(super) fn get_pair(&mut self, reg: Reg, functor: Functor, left: Reg, right: Reg) -> bool {
        let term = self.heap.resolve(self.control.registers[reg]);
        if term.is_compound() && self.heap.header(term) == functor {
            self.control.registers[left] = self.heap.get(term.addr() + 1);
            self.control.registers[right] = self.heap.get(term.addr() + 2);
        } else if term.is_var() {
            let (first, second) = (Cell::var(self.heap.top() + 1), Cell::var(self.heap.top() + 2));
            let pair = self.heap.pair(functor, first, second);
            self.heap.bind(term, pair);
            (self.control.registers[left], self.control.registers[right]) = (first, second);
        } else {
            return false;
        }
        true
    }

    #[inline(always)]
    pub(super) fn get_pair_with(&mut self, reg: Reg, functor: Functor, left: Reg, right: Reg) -> bool {
        let (term, value) = (self.heap.resolve(self.control.registers[reg]), self.control.registers[left]);
        if term.is_var() {
            let fresh = Cell::var(self.heap.top() + 2);
            let pair = self.heap.pair(functor, value, fresh);
            self.heap.bind(term, pair);
            self.control.registers[right] = fresh;
            true
        } else if term.is_compound() && self.heap.header(term) == functor {
            self.control.registers[right] = self.heap.get(term.addr() + 2);
            self.heap.unify(self.heap.get(term.addr() + 1), value)
        } else {
            false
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
                Part::Fixed { cell, is_inner } => cell.shifted(if is_inner { base } else { 0 }),
                Part::Fresh(to) => {
                    registers[to] = Cell::var(base + index);
                    registers[to]
                }
            },
        )
    }
}

//! The instructions that match and build compound terms.

use crate::engine::Machine;
use crate::engine::code::{Part, Reg};
use crate::term::{Addr, Cell, Functor};

impl Machine {
    #[inline(always)]
    pub(super) fn get_struct(&mut self, reg: Reg, functor: Functor, args: &[Part]) -> bool {
        let term = self.heap.resolve(self.registers[reg]);
        if term.is_var() {
            let addr = self.heap.append([functor.header()]);
            self.build(args);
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
                    self.registers[to] = arg;
                    true
                }
                Part::Value(from) => self.heap.unify(arg, self.registers[from]),
                Part::Constant(value) => self.heap.unify_constant(arg, value),
                Part::Void | Part::Inner(_) => true,
            }
        })
    }

    #[inline(always)]
    pub(super) fn get_pair(&mut self, reg: Reg, functor: Functor, left: Reg, right: Reg) -> bool {
        let term = self.heap.resolve(self.registers[reg]);
        if term.is_compound() && self.heap.header(term) == functor {
            self.registers[left] = self.heap.get(term.addr() + 1);
            self.registers[right] = self.heap.get(term.addr() + 2);
        } else if term.is_var() {
            let (first, second) = (Cell::var(self.heap.top() + 1), Cell::var(self.heap.top() + 2));
            let pair = self.heap.pair(functor, first, second);
            self.heap.bind(term, pair);
            (self.registers[left], self.registers[right]) = (first, second);
        } else {
            return false;
        }
        true
    }

    #[inline(always)]
    pub(super) fn get_pair_with(&mut self, reg: Reg, functor: Functor, left: Reg, right: Reg) -> bool {
        let (term, value) = (self.heap.resolve(self.registers[reg]), self.registers[left]);
        if term.is_var() {
            let fresh = Cell::var(self.heap.top() + 2);
            let pair = self.heap.pair(functor, value, fresh);
            self.heap.bind(term, pair);
            self.registers[right] = fresh;
            true
        } else if term.is_compound() && self.heap.header(term) == functor {
            self.registers[right] = self.heap.get(term.addr() + 2);
            self.heap.unify(self.heap.get(term.addr() + 1), value)
        } else {
            false
        }
    }

    /// Appends the cells, and returns the address of the first.
    #[inline(always)]
    pub(super) fn build(&mut self, parts: &[Part]) -> Addr {
        let (base, registers) = (self.heap.top(), &mut self.registers);
        self.heap.extend(parts.iter().enumerate().map(|(index, part)| match *part {
            Part::Value(from) => registers[from],
            Part::Constant(cell) => cell,
            Part::Inner(pointer) => pointer.moved_to(base + pointer.addr()),
            Part::Void => Cell::var(base + index),
            Part::Fresh(to) => {
                registers[to] = Cell::var(base + index);
                registers[to]
            }
        }));
        base
    }
}

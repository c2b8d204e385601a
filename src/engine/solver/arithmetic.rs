//! The instructions of inlined arithmetic. Each gives up, and leaves it to the built-in, when an
//! operand is not yet a number or the operation has no result.

use crate::engine::Machine;
use crate::engine::arith::{Binary, Comparison, Unary};
use crate::engine::code::Reg;
use crate::term::{Cell, Number};

impl Machine {
    #[inline(always)]
    pub(super) fn binary(&mut self, op: Binary, left: Reg, right: Cell) -> Option<Cell> {
        let (left, right) = (self.heap.resolve(self.registers[left]), self.heap.resolve(right));
        if let (Some(left), Some(right)) = (left.as_int(), right.as_int())
            && let Some(result) = op.on_small(left, right).and_then(Cell::checked_int)
        {
            return Some(result);
        }
        self.binary_on_numbers(op, left, right)
    }

    #[inline(never)]
    fn binary_on_numbers(&mut self, op: Binary, left: Cell, right: Cell) -> Option<Cell> {
        let result = op.apply(self.heap.number(left)?, self.heap.number(right)?, self.max_integer_bits());
        Some(self.box_result(&result.ok()?))
    }

    #[inline(always)]
    pub(super) fn unary(&mut self, op: Unary, operand: Reg) -> Option<Cell> {
        let operand = self.heap.resolve(self.registers[operand]);
        let small = operand.as_int().and_then(|value| op.on_small(value)).and_then(Cell::checked_int);
        small.or_else(|| self.unary_on_number(op, operand))
    }

    #[inline(never)]
    fn unary_on_number(&mut self, op: Unary, operand: Cell) -> Option<Cell> {
        let result = op.apply(self.heap.number(operand)?);
        Some(self.box_result(&result.ok()?))
    }

    #[inline(always)]
    fn box_result(&mut self, result: &Number) -> Cell {
        let cell = self.heap.new_number(result);
        self.watch_heap();
        cell
    }

    #[inline(always)]
    pub(super) fn compare(&self, comparison: Comparison, left: Reg, right: Cell) -> Option<bool> {
        let (left, right) = (self.heap.resolve(self.registers[left]), self.heap.resolve(right));
        match (left.as_int(), right.as_int()) {
            (Some(left), Some(right)) => Some(comparison.accepts(left.cmp(&right))),
            _ => self.compare_numbers(comparison, left, right),
        }
    }

    #[inline(never)]
    fn compare_numbers(&self, comparison: Comparison, left: Cell, right: Cell) -> Option<bool> {
        Some(comparison.holds(&self.heap.number(left)?, &self.heap.number(right)?))
    }
}

//! The instructions of inlined arithmetic. Each gives up, and leaves it to the built-in, when an
//! operand is not yet a number, or the operation has no result, would take long, or has a
//! result that depends on the language.

use super::effort::LONG_INTEGER;
use crate::engine::arith::{Binary, Relation, Unary};
use crate::engine::machine::Machine;
use crate::engine::registers::Reg;
use crate::term::{Cell, Number};

impl Machine {
    /// The resolved term in a register. It stays there for the next use, unless a shallow choice may yet unbind it.
    #[inline(always)]
    pub(super) fn operand(&mut self, reg: Reg) -> Cell {
        let term = self.control.registers[reg];
        if !term.is_var() {
            return term;
        }
        let value = self.heap.resolve(term);
        if self.control.shallow.is_none() {
            self.control.registers[reg] = value;
        }
        value
    }

    /// For operands that are not both small integers, or a result that is none.
    #[inline(always)]
    pub(super) fn binary(&mut self, op: Binary, left: Cell, right: Cell) -> Option<Cell> {
        if let (Some(x), Some(y)) = (self.heap.float(left), self.heap.float(right))
            && let Some(result) = op.on_finite(x, y)
        {
            return Some(self.heap.new_float(result));
        }
        self.binary_on_numbers(op, left, right)
    }

    #[cold]
    #[inline(never)]
    fn binary_on_numbers(&mut self, op: Binary, left: Cell, right: Cell) -> Option<Cell> {
        let real = |term: Cell| self.heap.float(term).or(term.as_int().map(|value| value as f64));
        if (left.is_pointer() || right.is_pointer())
            && let Some(result) = real(left).zip(real(right)).and_then(|(x, y)| op.on_finite(x, y))
        {
            return Some(self.heap.new_float(result));
        }
        self.binary_in_general(op, left, right)
    }

    #[inline(never)]
    fn binary_in_general(&mut self, op: Binary, left: Cell, right: Cell) -> Option<Cell> {
        let in_one_pass = match op {
            Binary::Add | Binary::Subtract => self.heap.add_integers(left, right, op == Binary::Subtract),
            Binary::Multiply => self.heap.scale_integer(left, right, self.max_integer_bits()),
            // That is most likely an error, which the built-in would only find again.
            Binary::Divide | Binary::Quotient | Binary::Rem | Binary::Div | Binary::Mod
                if right == Cell::int(0) =>
            {
                return None;
            }
            _ => None,
        };
        if in_one_pass.is_some() {
            self.watch_heap();
            return in_one_pass;
        }
        let (left, right) = (self.heap.number(left)?, self.heap.number(right)?);
        if op.slow_bits(&left, &right) > LONG_INTEGER || op.depends_on_language(&left, &right) {
            return None;
        }
        let result = op.apply(left, right, self.max_integer_bits()).ok()?;
        Some(self.box_result(&result))
    }

    #[inline(always)]
    pub(super) fn unary(&mut self, op: Unary, operand: Reg) -> Option<Cell> {
        let operand = self.value(operand);
        let small = operand.as_int().and_then(|value| op.on_small(value)).and_then(Cell::checked_int);
        small.or_else(|| self.unary_on_number(op, operand))
    }

    #[inline(never)]
    fn unary_on_number(&mut self, op: Unary, operand: Cell) -> Option<Cell> {
        let result = op.apply(self.heap.number(operand).filter(|operand| !op.depends_on_language(operand))?);
        Some(self.box_result(&result.ok()?))
    }

    #[inline(always)]
    fn box_result(&mut self, result: &Number) -> Cell {
        let cell = self.heap.new_number(result);
        self.watch_heap();
        cell
    }

    #[cold]
    #[inline(never)]
    pub(super) fn compare_numbers(&self, comparison: Relation, left: Cell, right: Cell) -> Option<bool> {
        Some(comparison.accepts(self.heap.compare_numbers(left, right)?))
    }
}

//! A test that opens a clause's body, and can be tried on the arguments before its head is matched.

use super::inline::{Environment, Inline, Primitive, Test};
use crate::engine::module::Module;
use crate::engine::registers::{Reg, Registers};
use crate::term::{Cell, Functor, Heap, StoredTerm, args_in, functors};

#[derive(Clone, Copy)]
enum Operand {
    Argument(Reg),
    Constant(Cell),
}

pub struct OpeningTest {
    test: Primitive,
    operands: [Operand; 2],
}

impl OpeningTest {
    pub fn of(clause: &StoredTerm, module: Module, environment: &dyn Environment) -> Option<OpeningTest> {
        let cells = clause.cells();
        let header = |term: Cell| term.is_compound().then(|| Functor::from_header(cells[term.addr()]));
        let args = |term: Cell| term.is_compound().then(|| args_in(cells, term));
        let (head, body) = (args(cells[0])?, cells[1]);
        let goal = if header(body)? == functors::AND { args(body)?[0] } else { body };
        let Inline::Primitive(test @ (Primitive::Compare(_) | Primitive::Test(_))) =
            environment.inline(header(goal)?, module)?
        else {
            return None;
        };
        let operand = |&term: &Cell| match term.is_pointer() {
            true => Some(Operand::Argument(head.iter().position(|&arg| arg == term)? as Reg)),
            false => Some(Operand::Constant(term)),
        };
        Some(OpeningTest { test, operands: [operand(args(goal)?.first()?)?, operand(args(goal)?.last()?)?] })
    }

    /// Whether the test fails, whatever matching the head may bind.
    #[inline(always)]
    pub fn is_refuted(&self, heap: &mut Heap, registers: &Registers) -> bool {
        let value = |operand| match operand {
            Operand::Argument(reg) => heap.resolve(registers[reg]),
            Operand::Constant(constant) => constant,
        };
        let (left, right) = (value(self.operands[0]), value(self.operands[1]));
        match self.test {
            // Matching the head may wake a goal.
            _ if heap.uses_attributes() => false,
            Primitive::Compare(comparison) => left
                .as_int()
                .zip(right.as_int())
                .is_some_and(|(left, right)| !comparison.accepts(left.cmp(&right))),
            Primitive::Test(test @ Test::Type(_)) => {
                !left.is_var() && test.holds(heap, left, right) == Some(false)
            }
            Primitive::Test(test) => {
                left.is_atomic() && right.is_atomic() && test.holds(heap, left, right) == Some(false)
            }
            _ => false,
        }
    }
}

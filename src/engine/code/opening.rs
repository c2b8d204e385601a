//! A test that opens a clause's body, and can be tried on the arguments before its head is matched.

use super::inline::{Environment, Inline, Primitive, Test};
use crate::engine::module::Module;
use crate::engine::registers::{Reg, Registers};
use crate::term::{Cell, Functor, Heap, StoredTerm, args_in, functors};

#[derive(Clone, Copy)]
enum TestOperand {
    Argument(Reg),
    /// An argument of an argument, if that has this functor.
    Inside(Reg, Functor, u8),
    Constant(Cell),
}

pub struct OpeningTest {
    test: Primitive,
    operands: [TestOperand; 2],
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
        let operand = |&term: &Cell| {
            let place_in = |args: &[Cell]| args.iter().position(|&arg| arg == term)?.try_into().ok();
            let inside = |(reg, &arg)| Some(TestOperand::Inside(reg, header(arg)?, place_in(args(arg)?)?));
            match term.is_pointer() {
                true => place_in(head)
                    .map(TestOperand::Argument)
                    .or_else(|| (0..=Reg::MAX).zip(head).find_map(inside)),
                false => Some(TestOperand::Constant(term)),
            }
        };
        Some(OpeningTest { test, operands: [operand(args(goal)?.first()?)?, operand(args(goal)?.last()?)?] })
    }

    /// Whether it looks at whole arguments alone. What is inside one may be assigned to.
    pub fn is_lasting(&self) -> bool {
        !self.operands.iter().any(|operand| matches!(operand, TestOperand::Inside(..)))
    }

    /// Whether the test fails, whatever matching the head may bind.
    #[inline(always)]
    pub fn is_refuted(&self, heap: &mut Heap, registers: &Registers) -> bool {
        let Some(left) = self.operands[0].bound(heap, registers) else { return false };
        let Some(right) = self.operands[1].bound(heap, registers) else { return false };
        let fails = match self.test {
            Primitive::Compare(comparison) => {
                left.compare_ints(right).is_some_and(|order| !comparison.accepts(order))
            }
            Primitive::Test(test) => {
                (matches!(test, Test::Type(_)) || (left.is_atomic() && right.is_atomic()))
                    && test.holds(heap, left, right) == Some(false)
            }
            _ => false,
        };
        // Matching the head may wake a goal.
        fails && !heap.uses_attributes()
    }
}

impl TestOperand {
    /// Its value in a call, if it has one yet.
    #[inline(always)]
    fn bound(self, heap: &Heap, registers: &Registers) -> Option<Cell> {
        let value = match self {
            TestOperand::Constant(constant) => return Some(constant),
            TestOperand::Argument(reg) => heap.resolve(registers[reg]),
            TestOperand::Inside(reg, functor, index) => {
                let term = heap.resolve(registers[reg]);
                (term.is_compound() && heap.header(term) == functor).then(|| heap.arg(term, index.into()))?
            }
        };
        (!value.is_var()).then_some(value)
    }
}

//! A test that a clause starts with, and that can be tried on the arguments before its head is matched.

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

fn header(cells: &[Cell], term: Cell) -> Option<Functor> {
    term.is_compound().then(|| Functor::from_header(cells[term.addr()]))
}

/// The arguments of a stored clause's head, and then theirs, each with where a call has it.
fn head_parts(cells: &[Cell]) -> impl Iterator<Item = (Cell, TestOperand)> {
    let arguments = || args_in(cells, cells[0]).iter().copied().zip(0..=Reg::MAX);
    let inside = arguments().filter_map(move |(arg, reg)| {
        let (functor, parts) = (header(cells, arg)?, args_in(cells, arg).iter().zip(0..=u8::MAX));
        Some(parts.map(move |(&part, index)| (part, TestOperand::Inside(reg, functor, index))))
    });
    arguments().map(|(arg, reg)| (arg, TestOperand::Argument(reg))).chain(inside.flatten())
}

impl OpeningTest {
    /// The test that opens its body.
    pub fn of_body(
        clause: &StoredTerm,
        module: Module,
        environment: &dyn Environment,
    ) -> Option<OpeningTest> {
        let (cells, body) = (clause.cells(), clause.cells()[1]);
        let goal = if header(cells, body)? == functors::AND { args_in(cells, body)[0] } else { body };
        let Inline::Primitive(test @ (Primitive::Compare(_) | Primitive::Test(_))) =
            environment.inline(header(cells, goal)?, module)?
        else {
            return None;
        };
        let operand = |&term: &Cell| match term.is_pointer() {
            true => head_parts(cells).find(|&(own, _)| own == term).map(|(_, operand)| operand),
            false => Some(TestOperand::Constant(term)),
        };
        let args = args_in(cells, goal);
        Some(OpeningTest { test, operands: [operand(args.first()?)?, operand(args.last()?)?] })
    }

    /// The unification that a variable makes by being the first argument and inside another, as in `member/2`.
    pub fn of_head(clause: &StoredTerm) -> Option<OpeningTest> {
        let cells = clause.cells();
        let mut inside = head_parts(cells).filter(|(_, operand)| matches!(operand, TestOperand::Inside(..)));
        let &first = args_in(cells, cells[0]).first().filter(|first| first.is_var())?;
        let (_, other) = inside.find(|&(own, _)| own == first)?;
        Some(OpeningTest { test: Primitive::Unify, operands: [TestOperand::Argument(0), other] })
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
            Primitive::Unify => heap.clash(left, right),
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

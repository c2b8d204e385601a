//! Code for unification, arithmetic and tests.

use super::assembler::Label;
use super::emit::{After, Emitter};
use super::goals::{Goal, Kind};
use super::registers::Vars;
use crate::engine::arith::{Binary, Evaluable, Unary};
use crate::engine::code::{Instr, Primitive, Projection, Test};
use crate::engine::registers::Reg;
use crate::term::Cell;

/// A larger expression is left to the built-in.
const MAX_EXPRESSION_SIZE: usize = 48;

/// The last step of an expression, whose operands are in place.
enum FinalOperation {
    Unary(Unary, Reg),
    Binary(Binary, Reg, Reg),
    WithConstant(Binary, Reg, i32),
    Project(Projection, Reg, Reg),
}

impl FinalOperation {
    fn into_instr(self, to: Reg, slow: Label) -> Instr {
        match self {
            FinalOperation::Unary(op, operand) => Instr::Unary { op, to, operand, slow },
            FinalOperation::Binary(Binary::Add, left, right) => Instr::Add { to, left, right, slow },
            FinalOperation::Binary(Binary::Subtract, left, right) => {
                Instr::Subtract { to, left, right, slow }
            }
            FinalOperation::Binary(Binary::Multiply, left, right) => {
                Instr::Multiply { to, left, right, slow }
            }
            FinalOperation::Project(projection, left, right) => {
                Instr::Project { projection, to, left, right, slow }
            }
            FinalOperation::Binary(op, left, right) => Instr::Binary { op, to, left, right, slow },
            FinalOperation::WithConstant(Binary::Add, left, right) => {
                Instr::AddConstant { to, left, right, slow }
            }
            FinalOperation::WithConstant(Binary::Multiply, left, right) => {
                Instr::MultiplyConstant { to, left, right, slow }
            }
            FinalOperation::WithConstant(op, left, right) => {
                Instr::BinaryConstant { op, to, left, right, slow }
            }
        }
    }
}

impl Emitter<'_> {
    pub fn primitive(&mut self, primitive: Primitive, goal: Cell, after: After) {
        let (left, right) = self.operands(goal);
        match primitive {
            Primitive::Unify => self.unify(left, right, after.live),
            Primitive::Test(Test::NotUnifiable) => {
                self.create(self.terms.vars(goal));
                let failure = self.code.failure();
                self.with_slow_path(goal, after.live, |emitter, slow| {
                    emitter.test(primitive, goal, failure, slow)
                });
            }
            Primitive::Test(_) => {
                self.create(self.terms.vars(goal));
                let failure = self.code.failure();
                self.test(primitive, goal, failure, failure);
            }
            Primitive::Is if self.is_expression(right) => {
                self.with_slow_path(goal, after.live, |emitter, slow| {
                    let operation = emitter.operation(right, slow);
                    emitter.assign(left, operation, after.live, slow)
                });
            }
            Primitive::Compare(_) if self.is_expression(left) && self.is_expression(right) => {
                let failure = self.code.failure();
                self.with_slow_path(goal, after.live, |emitter, slow| {
                    emitter.test(primitive, goal, failure, slow)
                });
            }
            Primitive::Is | Primitive::Compare(_) => self.call_uninlined(goal, after),
            Primitive::Arg | Primitive::Functor | Primitive::Order => self.inspection(primitive, goal, after),
        }
    }

    /// `arg/3`, `functor/3` and `compare/3`, in the modes that only look at terms.
    fn inspection(&mut self, primitive: Primitive, goal: Cell, after: After) {
        let [first, second, third] = self.terms.heap.unpack(goal);
        let steps: &[(Projection, [Cell; 3])] = match primitive {
            Primitive::Arg => &[(Projection::Argument, [first, second, third])],
            Primitive::Functor if first.is_var() => {
                &[(Projection::Name, [first, first, second]), (Projection::Arity, [first, first, third])]
            }
            // Any other first argument may be an error.
            Primitive::Order if first.is_var() && !self.all_exist(first) => {
                &[(Projection::Order, [second, third, first])]
            }
            _ => &[],
        };
        if !steps.first().is_some_and(|&(_, [left, right, _])| self.all_exist(left) && self.all_exist(right))
        {
            return self.call_uninlined(goal, after);
        }
        self.with_slow_path(goal, after.live, |emitter, slow| {
            for (index, &(projection, [left, right, result])) in steps.iter().enumerate() {
                let later = if index + 1 < steps.len() { emitter.terms.vars(goal) } else { Vars::NONE };
                let operation =
                    FinalOperation::Project(projection, emitter.put(left, None), emitter.put(right, None));
                emitter.assign(result, operation, after.live | later, slow);
            }
        });
    }

    /// The first argument and the last, which for a type test are the same.
    fn operands(&self, goal: Cell) -> (Cell, Cell) {
        let heap = &self.terms.heap;
        (heap.arg(goal, 0), heap.arg(goal, heap.args(goal).len() - 1))
    }

    /// `fast` must leave the registers of the variables alone until it can no longer give up.
    fn with_slow_path(&mut self, goal: Cell, live: Vars, fast: impl FnOnce(&mut Emitter, Label)) {
        let (slow, start) = (self.code.label(), self.allocation.clone());
        fast(self, slow);
        self.allocation.keep(live);
        self.slow_path(slow, start, |emitter| emitter.call_uninlined(goal, After::only(live)));
    }

    /// Whether the goal is a test that can run without binding or creating a variable.
    pub fn is_guard(&self, goal: &Goal) -> bool {
        match goal.kind {
            Kind::Primitive(Primitive::Test(_), term) => self.all_exist(term),
            Kind::Primitive(Primitive::Compare(_), term) => {
                let (left, right) = self.operands(term);
                self.is_expression(left) && self.is_expression(right)
            }
            _ => false,
        }
    }

    fn all_exist(&self, term: Cell) -> bool {
        self.terms.vars(term) - self.allocation.placed == Vars::NONE
    }

    fn is_expression(&self, term: Cell) -> bool {
        self.terms.heap.is_smaller_than(term, MAX_EXPRESSION_SIZE)
            && self.all_exist(term)
            && self.is_pure(term)
    }

    fn is_pure(&self, term: Cell) -> bool {
        let heap = &self.terms.heap;
        heap.functor(term).is_none_or(|functor| {
            matches!(Evaluable::of(functor), Some(Evaluable::Unary(_) | Evaluable::Binary(_)))
                && self.environment.is_standard_function(functor, self.module)
                && heap.args(term).iter().all(|&arg| self.is_pure(heap.resolve(arg)))
        })
    }

    /// Emits a comparison or a test that goes to `otherwise` when it does not hold.
    pub fn test(&mut self, primitive: Primitive, goal: Cell, otherwise: Label, slow: Label) {
        let (first, last) = self.operands(goal);
        let instr = match primitive {
            Primitive::Compare(comparison) => {
                let left = self.value(first, slow);
                match last.as_int() {
                    Some(right) => Instr::CompareConstant { comparison, left, right, otherwise, slow },
                    None => {
                        Instr::Compare { comparison, left, right: self.value(last, slow), otherwise, slow }
                    }
                }
            }
            Primitive::Test(test) => {
                let left = self.put(first, None);
                let right = if first == last { left } else { self.put(last, None) };
                Instr::Test { test, left, right, otherwise, slow }
            }
            _ => unreachable!("{primitive:?} is not a test"),
        };
        self.code.emit(instr);
    }

    fn assign(&mut self, result: Cell, operation: FinalOperation, live: Vars, slow: Label) {
        // The last instruction writes only if it succeeds, so it may reuse a register that dies here.
        self.allocation.keep(live | self.terms.vars(result));
        match self.terms.var(result).filter(|&var| self.allocation.home(var).is_none()) {
            Some(var) => {
                let to = self.place(var);
                self.code.emit(operation.into_instr(to, slow));
            }
            None => {
                let to = self.allocation.take(None);
                self.code.emit(operation.into_instr(to, slow));
                self.get(to, result, true);
                self.end_unification(live);
            }
        }
    }

    /// Gets a number, or a variable that should hold one, into a register.
    fn value(&mut self, expression: Cell, slow: Label) -> Reg {
        if !expression.is_compound() {
            return self.put(expression, None);
        }
        let operation = self.operation(expression, slow);
        let to = self.allocation.take(None);
        self.code.emit(operation.into_instr(to, slow));
        to
    }

    fn operation(&mut self, expression: Cell, slow: Label) -> FinalOperation {
        match self.terms.heap.functor(expression).and_then(Evaluable::of) {
            Some(Evaluable::Unary(op)) => {
                FinalOperation::Unary(op, self.value(self.terms.heap.arg(expression, 0), slow))
            }
            Some(Evaluable::Binary(op)) => {
                let [left, right] = self.terms.heap.unpack(expression);
                let left = self.value(left, slow);
                match (op, right.as_int().and_then(|value| i32::try_from(value).ok())) {
                    (Binary::Subtract, Some(constant @ 1..)) => {
                        FinalOperation::WithConstant(Binary::Add, left, -constant)
                    }
                    (_, Some(constant)) => FinalOperation::WithConstant(op, left, constant),
                    _ => FinalOperation::Binary(op, left, self.value(right, slow)),
                }
            }
            _ => FinalOperation::Unary(Unary::Plus, self.put(expression, None)),
        }
    }
}

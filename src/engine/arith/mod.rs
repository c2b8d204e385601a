//! Arithmetic (ISO 7.9 and 9).

mod binary;
mod unary;

use std::cmp::Ordering;
use std::sync::LazyLock;

use dashu_int::IBig;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

pub use binary::Binary;
pub use unary::Unary;

use super::{Arg, Clock, Evaluation, Fault, Formal, Machine, Type};
use crate::term::{Cell, Functor, Number, functors};

/// The orderings that a comparison accepts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Comparison(u8);

impl Comparison {
    pub const LESS: Comparison = Comparison(0b001);
    pub const EQUAL: Comparison = Comparison(0b010);
    pub const GREATER: Comparison = Comparison(0b100);
    pub const AT_MOST: Comparison = Comparison(0b011);
    pub const AT_LEAST: Comparison = Comparison(0b110);
    pub const UNEQUAL: Comparison = Comparison(0b101);

    #[inline(always)]
    pub fn accepts(self, order: Ordering) -> bool {
        self.0 >> (order as i8 + 1) & 1 == 1
    }

    pub fn holds(self, left: &Number, right: &Number) -> bool {
        left.compare(right).map_or(self == Comparison::UNEQUAL, |order| self.accepts(order))
    }
}

/// Why an operation has no result.
#[derive(Debug)]
pub enum Trouble {
    Evaluation(Evaluation),
    Type(Type, Number),
    TooLarge,
}

type Computed = Result<Number, Trouble>;

const UNDEFINED: Trouble = Trouble::Evaluation(Evaluation::Undefined);
const ZERO_DIVISOR: Trouble = Trouble::Evaluation(Evaluation::ZeroDivisor);
const OVERFLOW: Trouble = Trouble::Evaluation(Evaluation::FloatOverflow);

fn float(number: &Number) -> Result<f64, Trouble> {
    let value = number.to_f64();
    if value.is_infinite() && !number.is_float() { Err(OVERFLOW) } else { Ok(value) }
}

fn integer(number: Number) -> Result<IBig, Trouble> {
    match number {
        Number::Int(value) => Ok(value.into()),
        Number::Big(value) => Ok(value),
        Number::Float(_) => Err(Trouble::Type(Type::Integer, number)),
    }
}

/// A float result. It may be infinite or undefined only if an operand already was.
#[inline]
fn checked(result: f64, operands: [f64; 2]) -> Computed {
    if result.is_nan() && !operands.iter().any(|operand| operand.is_nan()) {
        Err(UNDEFINED)
    } else if result.is_infinite() && operands.iter().all(|operand| operand.is_finite()) {
        Err(OVERFLOW)
    } else {
        Ok(Number::Float(result))
    }
}

/// A constant, or a value that the machine supplies.
type Nullary = fn(&mut Machine) -> Number;

#[derive(Clone, Copy)]
pub enum Evaluable {
    Unary(Unary),
    Binary(Binary),
    Nullary(Nullary),
    /// `random/1`.
    Random,
}

impl Evaluable {
    pub fn of(functor: Functor) -> Option<Evaluable> {
        static TABLE: LazyLock<FxHashMap<Functor, Evaluable>> = LazyLock::new(|| {
            use std::f64::consts;
            let nullary: [(&str, Nullary); 11] = [
                ("pi", |_| Number::Float(consts::PI)),
                ("e", |_| Number::Float(consts::E)),
                ("epsilon", |_| Number::Float(f64::EPSILON)),
                ("inf", |_| Number::Float(f64::INFINITY)),
                ("nan", |_| Number::Float(f64::NAN)),
                ("max_integer", |_| Number::Int(i64::MAX)),
                ("min_integer", |_| Number::Int(i64::MIN)),
                ("max_tagged_integer", |_| Number::Int(Cell::MAX_INT)),
                ("random_float", |machine| Number::Float(machine.random.f64())),
                ("cputime", |machine| Number::Float(machine.time(Clock::Cpu).as_secs_f64())),
                ("realtime", |machine| Number::Int(machine.time(Clock::Epoch).as_secs() as i64)),
            ];
            let nullary = nullary.map(|(name, value)| (Functor::named(name, 0), Evaluable::Nullary(value)));
            let unary =
                Unary::NAMES.iter().map(|&(name, op)| (Functor::named(name, 1), Evaluable::Unary(op)));
            let binary =
                Binary::NAMES.iter().map(|&(name, op)| (Functor::named(name, 2), Evaluable::Binary(op)));
            unary
                .chain(binary)
                .chain(nullary)
                .chain([(Functor::named("random", 1), Evaluable::Random)])
                .collect()
        });
        TABLE.get(&functor).copied()
    }
}

/// No integer is longer than this, whatever the memory limit, so that no one operation runs for minutes.
const MAX_INTEGER_BITS: usize = 1 << 28;

enum Task {
    Evaluate(Cell),
    /// The last step of this subexpression.
    Apply(Evaluable, Cell),
}

impl Machine {
    /// An operation needs several times the size of its result, so a number may take an eighth of
    /// the memory limit.
    pub(super) fn max_integer_bits(&self) -> usize {
        self.limits().memory.min(MAX_INTEGER_BITS)
    }

    /// The value of an expression.
    #[inline]
    pub(crate) fn evaluate(&mut self, expression: Arg) -> Result<Number, Fault> {
        match self.evaluate_small(*expression, 6) {
            Some(value) => Ok(Number::Int(value)),
            None => self.evaluate_in_general(expression),
        }
    }

    /// The common case: machine integers throughout, and no deeper than this.
    #[inline]
    fn evaluate_small(&self, term: Cell, depth: usize) -> Option<i64> {
        if !term.is_compound() {
            return term.as_int();
        }
        let operand = |index| self.evaluate_small(self.heap.arg(term, index), depth.checked_sub(1)?);
        match Evaluable::of(self.heap.header(term))? {
            Evaluable::Unary(op) => op.on_small(operand(0)?),
            Evaluable::Binary(op) => op.on_small(operand(0)?, operand(1)?),
            _ => None,
        }
    }

    #[inline(never)]
    fn evaluate_in_general(&mut self, expression: Arg) -> Result<Number, Fault> {
        let mut tasks: SmallVec<[Task; 16]> = smallvec::smallvec![Task::Evaluate(*expression)];
        let mut values: SmallVec<[Number; 8]> = SmallVec::new();
        while let Some(task) = tasks.pop() {
            // Shared subexpressions can make the work exponential in the size of the term.
            self.exert(1)?;
            let value = match task {
                Task::Evaluate(term) => match self.heap.number(term) {
                    Some(number) => number,
                    // Only a cyclic expression is deeper than the heap is long.
                    None if tasks.len() > self.heap.top() => return Err(expression.expected(Type::Evaluable)),
                    None => {
                        tasks.push(Task::Apply(self.evaluable(expression.part(term))?, term));
                        let count = if self.heap.functor(term) == Some(functors::CONS) { 1 } else { 2 };
                        let operands = self.heap.args(term).iter().take(count).rev();
                        tasks.extend(operands.map(|&operand| Task::Evaluate(self.heap.resolve(operand))));
                        continue;
                    }
                },
                Task::Apply(evaluable, term) => self
                    .apply(evaluable, &mut values)?
                    .map_err(|trouble| expression.fault(self.formal(trouble)).with_culprit(term))?,
            };
            values.push(value);
        }
        Ok(values.swap_remove(0))
    }

    fn evaluable(&mut self, term: Arg) -> Result<Evaluable, Fault> {
        let functor = self.heap.functor(*term).ok_or_else(|| term.fault(Formal::Instantiation))?;
        // A list of one number is that number, so that "a" is a character code.
        if !self.flags.iso && matches!(self.heap.matching(*term, functors::CONS), Some([_, Cell::NIL])) {
            return Ok(Evaluable::Unary(Unary::Plus));
        }
        Evaluable::of(functor).ok_or_else(|| {
            term.fault(Formal::Type(Type::Evaluable, self.heap.indicator(functor))).with_culprit(*term)
        })
    }

    fn apply(&mut self, evaluable: Evaluable, values: &mut SmallVec<[Number; 8]>) -> Result<Computed, Fault> {
        let mut pop = || values.pop().expect("the operands were evaluated first");
        Ok(match evaluable {
            Evaluable::Nullary(value) => Ok(value(self)),
            Evaluable::Unary(op) if self.flags.iso => op.apply(pop()),
            Evaluable::Unary(op) => op.apply_leniently(pop()),
            Evaluable::Binary(op) => {
                let (right, left, max_bits) = (pop(), pop(), self.max_integer_bits());
                let bits = Some(op.slow_bits(&left, &right)).filter(|&bits| bits <= max_bits);
                self.on_integers(bits.unwrap_or(0), move || op.apply(left, right, max_bits))?
            }
            Evaluable::Random => integer(pop()).and_then(|bound| match i64::try_from(bound) {
                Ok(bound @ 1..) => Ok(Number::Int(self.random.i64(0..bound))),
                _ => Err(UNDEFINED),
            }),
        })
    }

    fn formal(&mut self, trouble: Trouble) -> Formal {
        match trouble {
            Trouble::Evaluation(error) => Formal::Evaluation(error),
            Trouble::Type(kind, culprit) => Formal::Type(kind, self.heap.new_number(&culprit)),
            Trouble::TooLarge => Formal::Memory,
        }
    }
}

/// Declares an enum of operations with the names that they go by.
macro_rules! operations {
    ($kind:ident { $($op:ident $($name:literal)+)* }) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum $kind { $($op),* }

        impl $kind {
            pub(super) const NAMES: &[(&str, $kind)] = &[$($(($name, $kind::$op)),+),*];
        }
    };
}
use operations;

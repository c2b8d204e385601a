//! Evaluating an expression that is a term.

use dashu_base::BitTest;
use dashu_int::{IBig, UBig};
use smallvec::SmallVec;

use crate::engine::argument::Arg;
use crate::engine::arith::{
    ArithmeticError, Binary, Computed, Evaluable, Nullary, UNDEFINED, Unary, integer, modular_power, positive,
};
use crate::engine::fault::{Fault, Formal, Type};
use crate::engine::host::Clock;
use crate::engine::machine::Machine;
use crate::term::{Cell, Number, functors};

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
    #[inline(always)]
    fn evaluate_small(&self, term: Cell, depth: usize) -> Option<i64> {
        if term.is_compound() { self.apply_small(term, depth.checked_sub(1)?) } else { term.as_int() }
    }

    fn apply_small(&self, term: Cell, depth: usize) -> Option<i64> {
        let operand = |index| self.evaluate_small(self.heap.arg(term, index), depth);
        match Evaluable::of(self.heap.header(term))? {
            Evaluable::Unary(op) => op.on_small(operand(0)?),
            Evaluable::Binary(op) => op.on_small(operand(0)?, operand(1)?),
            _ => None,
        }
    }

    #[inline(never)]
    fn evaluate_in_general(&mut self, expression: Arg) -> Result<Number, Fault> {
        let mut tasks: SmallVec<[Task; 16]> = SmallVec::new();
        let mut values: SmallVec<[Number; 8]> = SmallVec::new();
        let mut next = Some(Task::Evaluate(*expression));
        while let Some(task) = next.take().or_else(|| tasks.pop()) {
            // Shared subexpressions can make the work exponential in the size of the term.
            self.charge_steps(1)?;
            let value = match task {
                Task::Evaluate(term) => match self.heap.number(term) {
                    Some(number) => number,
                    // Only a cyclic expression is deeper than the heap is long.
                    None if tasks.len() > self.heap.top() => return Err(expression.expected(Type::Evaluable)),
                    None if self.is_quoted_character(term) => self.character_value(expression.part(term))?,
                    None => {
                        let evaluable = self.evaluable(expression.part(term))?;
                        if let Evaluable::Binary(_) = evaluable
                            && let [Some(left), Some(right)] = self.heap.unpack(term).map(Cell::as_int)
                        {
                            values.push(Number::Int(left));
                            values.push(Number::Int(right));
                            next = Some(Task::Apply(evaluable, term));
                            continue;
                        }
                        tasks.push(Task::Apply(evaluable, term));
                        let count = if self.heap.functor(term) == Some(functors::CONS) { 1 } else { 3 };
                        let operands = self.heap.args(term).iter().take(count).rev();
                        operands.for_each(|&operand| tasks.push(Task::Evaluate(self.heap.resolve(operand))));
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

    /// As in SWI-Prolog, the flag `iso` brings back the standard's arithmetic.
    fn has_extended_arithmetic(&self) -> bool {
        !self.flags.iso && self.conventions().built_ins.extended_arithmetic
    }

    /// Whether a term can only be meant for the code of a character.
    fn is_quoted_character(&self, term: Cell) -> bool {
        self.heap.is_string(term)
            || (self.heap.functor(term) == Some(functors::CONS) && self.has_extended_arithmetic())
    }

    /// The code in a string or a list of one character.
    fn character_value(&self, text: Arg) -> Result<Number, Fault> {
        let code = match (self.heap.string(*text), self.heap.matching(*text, functors::CONS)) {
            (Some(string), _) if string.length() == 1 => string.text().chars().next().map(|c| c as i64),
            (_, Some([item, Cell::NIL])) => {
                let code = item
                    .as_int()
                    .filter(|&code| code >= 0)
                    .or_else(|| Some(item.as_atom()?.as_char()? as i64));
                Some(code.ok_or_else(|| text.part(item).expected(Type::Character))?)
            }
            _ => None,
        };
        code.map(Number::Int).ok_or_else(|| text.expected(Type::Nil))
    }

    fn evaluable(&mut self, term: Arg) -> Result<Evaluable, Fault> {
        let functor = self.heap.functor(*term).ok_or_else(|| term.fault(Formal::Instantiation))?;
        // A list of one number is that number, so that "a" is a character code.
        if !self.flags.iso && matches!(self.heap.matching(*term, functors::CONS), Some([_, Cell::NIL])) {
            return Ok(Evaluable::Unary(Unary::Plus));
        }
        if self.heap.is_reserved(*term) {
            return Err(term.expected(Type::Evaluable));
        }
        Evaluable::of(functor).ok_or_else(|| {
            term.fault(Formal::Type(Type::Evaluable, self.heap.indicator(functor))).with_culprit(*term)
        })
    }

    fn apply(&mut self, evaluable: Evaluable, values: &mut SmallVec<[Number; 8]>) -> Result<Computed, Fault> {
        let mut pop = || values.pop().expect("the operands were evaluated first");
        Ok(match evaluable {
            Evaluable::Nullary(Nullary::Int(value)) => Ok(Number::Int(value)),
            Evaluable::Nullary(Nullary::Float(value)) => Ok(Number::Float(value)),
            Evaluable::Nullary(Nullary::RandomFloat) => Ok(Number::Float(self.random.f64())),
            Evaluable::Nullary(Nullary::CpuTime) => Ok(Number::Float(self.time(Clock::Cpu).as_secs_f64())),
            Evaluable::Nullary(Nullary::RealTime) => {
                Ok(Number::Int(self.time(Clock::Epoch).as_secs() as i64))
            }
            Evaluable::Unary(op) if self.flags.iso => op.apply(pop()),
            Evaluable::Unary(op) if self.has_extended_arithmetic() => op.apply_extended(pop()),
            Evaluable::Unary(op) => op.apply_leniently(pop()),
            Evaluable::Binary(op) => {
                let (right, left, max_bits) = (pop(), pop(), self.max_integer_bits());
                let (like, apply): (_, fn(_, _, _, _) -> _) = match self.has_extended_arithmetic() {
                    true => (op.as_costly_when_extended(), Binary::apply_extended),
                    false => (op, Binary::apply),
                };
                let bits = Some(like.slow_bits(&left, &right)).filter(|&bits| bits <= max_bits);
                self.on_integers(bits.unwrap_or(0), move || apply(op, left, right, max_bits))?
            }
            Evaluable::Random if self.has_extended_arithmetic() => {
                positive(pop()).map(|bound| self.random_below(&bound))
            }
            Evaluable::Random => integer(pop()).and_then(|bound| {
                positive(bound.into()).map(|bound| self.random_below(&bound)).map_err(|_| UNDEFINED)
            }),
            Evaluable::ModularPower => {
                let (modulus, exponent, base) = (pop(), pop(), pop());
                let bits = |number: &Number| number.to_integer().map_or(0, |value| value.bit_len());
                let work = bits(&modulus).saturating_mul(bits(&exponent)) / 64;
                self.on_integers(work, move || modular_power(base, exponent, modulus))?
            }
        })
    }

    fn random_below(&mut self, bound: &UBig) -> Number {
        if let Ok(bound) = i64::try_from(bound) {
            return Number::Int(self.random.i64(0..bound));
        }
        // With so many spare bytes, the bias of the remainder cannot be seen.
        let mut bytes = vec![0; bound.bit_len() / 8 + 16];
        self.random.fill(&mut bytes);
        IBig::from(UBig::from_le_bytes(&bytes) % bound).into()
    }

    fn formal(&mut self, trouble: ArithmeticError) -> Formal {
        match trouble {
            ArithmeticError::Evaluation(error) => Formal::Evaluation(error),
            ArithmeticError::Type(kind, culprit) => Formal::Type(kind, self.heap.new_number(&culprit)),
            ArithmeticError::Domain(domain, culprit) => {
                Formal::Domain(domain, self.heap.new_number(&culprit))
            }
            ArithmeticError::TooLarge => Formal::Memory,
            ArithmeticError::Rational => Formal::Unsupported("rationals"),
        }
    }
}

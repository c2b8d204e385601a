//! Extended arithmetic, as SWI-Prolog has it, where it departs from ISO's.
//!
//! Compiled code is shared between the languages. So wherever ISO has a result and SWI-Prolog has
//! another, `depends_on_language` must say so, and the instruction then leaves it to the built-in.

use std::cmp::Ordering;

use super::binary::{Binary, exact_quotient};
use super::operation::{ArithmeticError, Computed, OVERFLOW, UNDEFINED, ZERO_DIVISOR, positive};
use super::unary::Unary;
use crate::term::Number;

fn is_finite(number: &Number) -> bool {
    !matches!(number, Number::Float(value) if !value.is_finite())
}

fn is_zero(number: &Number) -> bool {
    matches!(number, Number::Int(0) | Number::Float(0.0))
}

/// Infinity and NaN can be passed on, but not computed.
fn finite(result: Number) -> Computed {
    match result {
        Number::Float(value) if value.is_nan() => Err(UNDEFINED),
        Number::Float(value) if value.is_infinite() => Err(OVERFLOW),
        _ => Ok(result),
    }
}

impl Unary {
    #[inline]
    pub fn depends_on_language(self, operand: &Number) -> bool {
        matches!(*operand, Number::Float(x) if !x.is_finite() || (matches!(self, Unary::Round | Unary::Sign) && x.is_sign_negative()))
    }

    pub fn apply_extended(self, operand: Number) -> Computed {
        use Unary::*;
        match self {
            FractionalPart if !operand.is_float() => Ok(Number::Int(0)),
            _ if self.needs_float() && !operand.is_float() => Ok(operand),
            Floor | Ceiling | Truncate | Round | Nearest if !is_finite(&operand) => Ok(operand),
            Round => Nearest.apply(operand),
            Sign if is_zero(&operand) => Abs.apply(operand),
            Plus | Negate | Abs | Sign => self.apply(operand),
            Msb => positive(operand.clone()).and_then(|_| self.apply(operand)),
            Log | Log2 | Log10 if is_zero(&operand) => Err(OVERFLOW),
            Atanh if operand.to_f64().abs() == 1.0 => Err(OVERFLOW),
            _ => self.apply(finite(operand)?).and_then(finite),
        }
    }
}

impl Binary {
    #[inline]
    pub fn depends_on_language(self, left: &Number, right: &Number) -> bool {
        let any_float = left.is_float() || right.is_float();
        match (self, left, right) {
            _ if !is_finite(left) || !is_finite(right) => true,
            (Binary::Divide, Number::Int(a), Number::Int(b)) => {
                a.checked_rem(*b).is_none_or(|rest| rest == 0)
            }
            (Binary::Divide | Binary::FloatPower, ..) if !any_float => true,
            (Binary::Power | Binary::FloatPower, ..) => {
                any_float && (is_zero(right) || matches!(left, Number::Int(0 | 1)))
            }
            (Binary::Min | Binary::Max, ..) => any_float && left.compare(right) == Some(Ordering::Equal),
            (Binary::CopySign, ..) => !left.is_float(),
            _ => false,
        }
    }

    /// The operation whose cost it has in extended arithmetic.
    pub fn as_costly_when_extended(self) -> Binary {
        match self {
            Binary::FloatPower => Binary::Power,
            Binary::Divide => Binary::Quotient,
            _ => self,
        }
    }

    pub fn apply_extended(self, left: Number, right: Number, max_bits: usize) -> Computed {
        match self {
            Binary::Min | Binary::Max => return Ok(self.extreme(left, right)),
            Binary::Power | Binary::FloatPower => return power(left, right, max_bits),
            Binary::Divide if is_zero(&left) && is_zero(&right) && (left.is_float() || right.is_float()) => {
                return Err(UNDEFINED);
            }
            Binary::Divide => {
                let exact =
                    left.to_integer().zip(right.to_integer()).and_then(|(a, b)| exact_quotient(&a, &b));
                if let Some(quotient) = exact {
                    return Ok(quotient.into());
                }
            }
            Binary::Atan2 if is_zero(&left) && is_zero(&right) => {
                return Ok(Number::Float(left.to_f64().atan2(right.to_f64())));
            }
            Binary::CopySign if !left.is_float() => {
                return Ok(if left.is_negative() == right.is_negative() { left } else { left.negated() });
            }
            Binary::CopySign | Binary::NextToward => return self.apply(left, right, max_bits),
            Binary::Add | Binary::Subtract | Binary::Multiply => {}
            _ => return self.apply(finite(left)?, finite(right)?, max_bits).and_then(finite),
        }
        self.apply(left, right, max_bits).and_then(finite)
    }

    /// `min/2` or `max/2`. Of two equal numbers it is the float, and NaN gives way to anything.
    fn extreme(self, left: Number, right: Number) -> Number {
        let wanted = if self == Binary::Min { Ordering::Less } else { Ordering::Greater };
        let keeps_left = match (left.compare(&right), &left, &right) {
            (None, ..) => !left.to_f64().is_nan(),
            (Some(Ordering::Equal), Number::Float(x), Number::Float(y)) => x.total_cmp(y) == wanted,
            (Some(Ordering::Equal), ..) => left.is_float(),
            (Some(order), ..) => order == wanted,
        };
        if keeps_left { left } else { right }
    }
}

/// `**` and `^` are one operation, which stays in the integers where it can.
fn power(base: Number, exponent: Number, max_bits: usize) -> Computed {
    match base {
        _ if is_zero(&exponent) => Ok(Number::Int(1)),
        _ if is_zero(&base) && exponent.is_negative() => Err(ZERO_DIVISOR),
        Number::Int(0 | 1) => Ok(base),
        _ => match Binary::Power.apply(finite(base.clone())?, finite(exponent.clone())?, max_bits) {
            Err(ArithmeticError::Type(..)) => Binary::FloatPower.apply(base, exponent, max_bits),
            result => result.and_then(finite),
        },
    }
}

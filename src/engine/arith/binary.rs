//! The evaluable functors of two arguments.

use std::cmp::Ordering;

use dashu_base::{BitTest, DivRem, EstimatedLog2, Gcd, UnsignedAbs};
use dashu_int::fast_div::ConstDivisor;
use dashu_int::{IBig, Sign};

use super::operation::{
    ArithmeticError, Computed, UNDEFINED, ZERO_DIVISOR, checked, float, integer, natural, operations,
    positive,
};
use crate::engine::fault::Type;
use crate::term::{Cell, Number};

operations! {
    Binary {
        Add "+" Subtract "-" Multiply "*" Divide "/" Min "min" Max "max"
        Quotient "//" Rem "rem" Div "div" Mod "mod" Gcd "gcd" Lcm "lcm" Rdiv "rdiv"
        ShiftLeft "<<" ShiftRight ">>" And "/\\" Or "\\/" Xor "xor" GetBit "getbit"
        Power "^" FloatPower "**" Atan2 "atan2" "atan" Log "log" CopySign "copysign"
        NextToward "nexttoward"
    }
}

impl Binary {
    /// The result for machine integers, in the common cases where it is one too.
    #[inline(always)]
    pub fn on_small(self, left: i64, right: i64) -> Option<i64> {
        match self {
            Binary::Add => left.checked_add(right),
            Binary::Subtract => left.checked_sub(right),
            Binary::Multiply => left.checked_mul(right),
            Binary::Quotient => left.checked_div(right),
            Binary::Rem => left.checked_rem(right),
            Binary::Div if right > 0 => Some(left.div_euclid(right)),
            Binary::Mod if right > 0 => Some(left.rem_euclid(right)),
            Binary::Min => Some(left.min(right)),
            Binary::Max => Some(left.max(right)),
            Binary::ShiftLeft if (0..63).contains(&right) => left.checked_mul(1 << right),
            Binary::ShiftRight if right >= 0 => Some(left >> right.min(63)),
            Binary::And => Some(left & right),
            Binary::Or => Some(left | right),
            Binary::Xor => Some(left ^ right),
            Binary::Power => left.checked_pow(right.try_into().ok()?),
            _ => None,
        }
    }

    /// The same for the integers that fit in a cell.
    #[inline(always)]
    pub fn on_cells(self, left: Cell, right: Cell) -> Option<Cell> {
        let (x, y) = (left.as_int()?, right.as_int()?);
        match self {
            Binary::Add => left.checked_add(right),
            Binary::Subtract => left.checked_sub(right),
            Binary::Multiply => left.checked_mul(right),
            _ => Cell::checked_int(self.on_small(x, y)?),
        }
    }

    /// The result for floats, in the common cases where it is finite.
    #[inline(always)]
    pub fn on_finite(self, x: f64, y: f64) -> Option<f64> {
        let result = match self {
            Binary::Add => x + y,
            Binary::Subtract => x - y,
            Binary::Multiply => x * y,
            Binary::Divide => x / y,
            _ => return None,
        };
        result.is_finite().then_some(result)
    }

    /// About the size of the integers that it works on, if its time grows faster than that. Otherwise 0.
    pub fn slow_bits(self, left: &Number, right: &Number) -> usize {
        let bits = |number: &Number| if let Number::Big(value) = number { value.bit_len() } else { 0 };
        match (self, left, right) {
            (Binary::Power, base, &Number::Int(times)) => {
                (f64::from(base.to_integer().map_or(0.0, |base| base.log2_est())) * times as f64) as usize
            }
            (Binary::Multiply, Number::Big(_), Number::Big(_)) => bits(left) + bits(right),
            (
                Binary::Quotient
                | Binary::Rem
                | Binary::Div
                | Binary::Mod
                | Binary::Gcd
                | Binary::Lcm
                | Binary::Rdiv,
                _,
                Number::Big(_),
            ) => bits(left),
            _ => 0,
        }
    }

    /// The result, unless it is an integer of more than about `max_bits`.
    #[inline]
    pub fn apply(self, left: Number, right: Number, max_bits: usize) -> Computed {
        if let (Number::Int(left), Number::Int(right)) = (&left, &right)
            && let Some(result) = self.on_small(*left, *right)
        {
            return Ok(Number::Int(result));
        }
        let any_float = left.is_float() || right.is_float();
        match self {
            Binary::Min | Binary::Max => {
                let worse = if self == Binary::Min { Ordering::Greater } else { Ordering::Less };
                Ok(if left.compare(&right) == Some(worse) { right } else { left })
            }
            Binary::Divide if !any_float => divide(integer(left)?, integer(right)?),
            Binary::Add | Binary::Subtract | Binary::Multiply | Binary::Power if any_float => {
                self.on_floats(float(&left)?, float(&right)?)
            }
            Binary::Divide
            | Binary::FloatPower
            | Binary::Atan2
            | Binary::Log
            | Binary::CopySign
            | Binary::NextToward => self.on_floats(float(&left)?, float(&right)?),
            Binary::GetBit => {
                let (value, index) = (natural(left)?, natural(right)?);
                Ok(Number::Int(usize::try_from(index).is_ok_and(|index| value.bit(index)).into()))
            }
            _ => self.on_integers(integer(left)?, integer(right)?, max_bits).map(Number::from),
        }
    }

    #[inline]
    fn on_floats(self, x: f64, y: f64) -> Computed {
        let result = match self {
            Binary::Add => x + y,
            Binary::Subtract => x - y,
            Binary::Multiply => x * y,
            Binary::Divide if y == 0.0 => return Err(ZERO_DIVISOR),
            Binary::Divide => x / y,
            Binary::Power | Binary::FloatPower if x == 0.0 && y < 0.0 => return Err(UNDEFINED),
            Binary::Power | Binary::FloatPower => x.powf(y),
            Binary::Atan2 if x == 0.0 && y == 0.0 => return Err(UNDEFINED),
            Binary::Atan2 => x.atan2(y),
            Binary::Log if x <= 0.0 || y <= 0.0 || x == 1.0 => return Err(UNDEFINED),
            Binary::Log => y.log(x),
            Binary::CopySign => x.copysign(y),
            Binary::NextToward => libm::nextafter(x, y),
            _ => unreachable!("{self:?} takes no floats"),
        };
        checked(result, [x, y])
    }

    fn on_integers(self, a: IBig, b: IBig, max_bits: usize) -> Result<IBig, ArithmeticError> {
        Ok(match self {
            Binary::Add => a + b,
            Binary::Subtract => a - b,
            Binary::Multiply | Binary::Lcm if a.bit_len() + b.bit_len() > max_bits => {
                return Err(ArithmeticError::TooLarge);
            }
            Binary::Multiply => a * b,
            Binary::Quotient | Binary::Rem | Binary::Div | Binary::Mod | Binary::Rdiv if b.is_zero() => {
                return Err(ZERO_DIVISOR);
            }
            Binary::Quotient => a / b,
            Binary::Rem => a % b,
            Binary::Div => floored_division(a, &b).0,
            Binary::Mod => floored_division(a, &b).1,
            Binary::Gcd if a.is_zero() && b.is_zero() => a,
            Binary::Gcd => a.gcd(b).into(),
            Binary::Lcm if a.is_zero() || b.is_zero() => IBig::ZERO,
            Binary::Lcm => ((&a).unsigned_abs() / a.gcd(&b) * b.unsigned_abs()).into(),
            Binary::Rdiv => exact_quotient(&a, &b).ok_or(ArithmeticError::Rational)?,
            Binary::ShiftLeft => shift_left(a, b, max_bits)?,
            Binary::ShiftRight => shift_left(a, -b, max_bits)?,
            Binary::And => a & b,
            Binary::Or => a | b,
            Binary::Xor => a ^ b,
            Binary::Power => power(a, b, max_bits)?,
            _ => unreachable!("{self:?} gives no integer"),
        })
    }
}

/// `/` on integers gives a float, even when they are themselves too large for one.
fn divide(a: IBig, b: IBig) -> Computed {
    if b.is_zero() {
        return Err(ZERO_DIVISOR);
    }
    let exact = f64::MANTISSA_DIGITS as usize;
    if a.is_zero() {
        return Ok(Number::Float(0.0));
    } else if a.bit_len().max(b.bit_len()) <= exact {
        return Ok(Number::Float(a.to_f64().value() / b.to_f64().value()));
    }
    // Rounding the operands first would round twice. So take a quotient of about 64 bits, whose
    // last says whether anything was left over, and scale that.
    let sign = if a.sign() == b.sign() { 1.0 } else { -1.0 };
    let (a, b) = (a.unsigned_abs(), b.unsigned_abs());
    let scale = a.bit_len() as isize - b.bit_len() as isize - 64;
    let shift = scale.unsigned_abs();
    let (mut quotient, remainder) = if scale < 0 { (a << shift).div_rem(b) } else { a.div_rem(b << shift) };
    if !remainder.is_zero() {
        quotient.set_bit(0);
    }
    // In two steps, because the power of two alone may be out of range.
    let scale = scale.clamp(-2000, 2000) as i32;
    checked(sign * quotient.to_f64().value() * 2f64.powi(scale / 2) * 2f64.powi(scale - scale / 2), [0.0; 2])
}

pub(super) fn exact_quotient(a: &IBig, b: &IBig) -> Option<IBig> {
    let (quotient, remainder) = (!b.is_zero()).then(|| a.div_rem(b))?;
    remainder.is_zero().then_some(quotient)
}

/// `powm/3`.
pub fn modular_power(base: Number, exponent: Number, modulus: Number) -> Computed {
    let (base, exponent, modulus) = (natural(base)?, natural(exponent)?, positive(modulus)?);
    if modulus.is_one() {
        return Ok(Number::Int(0));
    }
    Ok(IBig::from(ConstDivisor::new(modulus).reduce(base).pow(&exponent).residue()).into())
}

fn floored_division(a: IBig, b: &IBig) -> (IBig, IBig) {
    let (quotient, remainder) = a.div_rem(b);
    if remainder.is_zero() || remainder.sign() == b.sign() {
        (quotient, remainder)
    } else {
        (quotient - 1, remainder + b)
    }
}

fn shift_left(value: IBig, places: IBig, max_bits: usize) -> Result<IBig, ArithmeticError> {
    let distance = usize::try_from((&places).unsigned_abs()).unwrap_or(usize::MAX);
    if places.sign() == Sign::Negative || value.is_zero() {
        let distance = distance.min(value.bit_len() + 1);
        Ok(value >> distance)
    } else if value.bit_len().saturating_add(distance) > max_bits {
        Err(ArithmeticError::TooLarge)
    } else {
        Ok(value << distance)
    }
}

/// ISO 9.3.10: between integers, a negative exponent needs a base of 1 or -1.
fn power(base: IBig, exponent: IBig, max_bits: usize) -> Result<IBig, ArithmeticError> {
    let negative = exponent.sign() == Sign::Negative;
    match i8::try_from(&base) {
        Ok(0) if negative => Err(UNDEFINED),
        Ok(-1) if !exponent.bit(0) => Ok(IBig::ONE),
        Ok(-1..=1) if !exponent.is_zero() => Ok(base),
        _ if negative => Err(ArithmeticError::Type(Type::Float, base.into())),
        _ => match usize::try_from(exponent) {
            Ok(0) => Ok(IBig::ONE),
            Ok(times) if f64::from(base.log2_est()) * times as f64 <= max_bits as f64 => Ok(base.pow(times)),
            _ => Err(ArithmeticError::TooLarge),
        },
    }
}

//! What the operations share: their results, and the ways in which they can have none.

use dashu_int::{IBig, UBig};

use crate::engine::fault::{Domain, Evaluation, Type};
use crate::term::Number;

/// Why an operation has no result.
#[derive(Debug)]
pub enum ArithmeticError {
    Evaluation(Evaluation),
    Type(Type, Number),
    Domain(Domain, Number),
    TooLarge,
    /// The result would be a fraction.
    Rational,
}

pub type Computed = Result<Number, ArithmeticError>;

pub const UNDEFINED: ArithmeticError = ArithmeticError::Evaluation(Evaluation::Undefined);
pub const ZERO_DIVISOR: ArithmeticError = ArithmeticError::Evaluation(Evaluation::ZeroDivisor);
pub const OVERFLOW: ArithmeticError = ArithmeticError::Evaluation(Evaluation::FloatOverflow);

pub fn float(number: &Number) -> Result<f64, ArithmeticError> {
    let value = number.to_f64();
    if value.is_infinite() && !number.is_float() { Err(OVERFLOW) } else { Ok(value) }
}

pub fn integer(number: Number) -> Result<IBig, ArithmeticError> {
    match number {
        Number::Int(value) => Ok(value.into()),
        Number::Big(value) => Ok(value),
        Number::Float(_) => Err(ArithmeticError::Type(Type::Integer, number)),
    }
}

pub fn natural(number: Number) -> Result<UBig, ArithmeticError> {
    let value = integer(number)?;
    if value < IBig::ZERO {
        Err(ArithmeticError::Domain(Domain::NotLessThanZero, value.into()))
    } else {
        Ok(value.into_parts().1)
    }
}

pub fn positive(number: Number) -> Result<UBig, ArithmeticError> {
    let value = integer(number)?;
    if value < IBig::ONE {
        Err(ArithmeticError::Domain(Domain::NotLessThanOne, value.into()))
    } else {
        Ok(value.into_parts().1)
    }
}

/// A float result. It may be infinite or undefined only if an operand already was.
#[inline]
pub fn checked(result: f64, operands: [f64; 2]) -> Computed {
    if result.is_nan() && !operands.iter().any(|operand| operand.is_nan()) {
        Err(UNDEFINED)
    } else if result.is_infinite() && operands.iter().all(|operand| operand.is_finite()) {
        Err(OVERFLOW)
    } else {
        Ok(Number::Float(result))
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
pub(super) use operations;

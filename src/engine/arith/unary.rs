//! The evaluable functors of one argument.

use dashu_base::BitTest;
use dashu_int::IBig;

use super::operation::{
    ArithmeticError, Computed, UNDEFINED, checked, float, integer, natural, operations, positive,
};
use crate::engine::fault::Type;
use crate::term::Number;

operations! {
    Unary {
        Plus "+" "eval" Negate "-" Abs "abs" Sign "sign" Complement "\\" Msb "msb"
        Lsb "lsb" Popcount "popcount" Rational "rational" "rationalize" Numerator "numerator"
        Denominator "denominator"
        Float "float" IntegerPart "float_integer_part" FractionalPart "float_fractional_part"
        Floor "floor" Ceiling "ceiling" "ceil" Truncate "truncate" "trunc" Round "round" Nearest "integer"
        Sqrt "sqrt" Exp "exp" Log "log" Log2 "log2" Log10 "log10"
        Sin "sin" Cos "cos" Tan "tan" Asin "asin" Acos "acos" Atan "atan"
        Sinh "sinh" Cosh "cosh" Tanh "tanh" Asinh "asinh" Acosh "acosh" Atanh "atanh"
        Cot "cot" Acot "acot" Erf "erf" Erfc "erfc" LogGamma "lgamma"
    }
}

impl Unary {
    /// The result for a machine integer, in the common cases where it is one too.
    #[inline(always)]
    pub fn on_small(self, value: i64) -> Option<i64> {
        match self {
            Unary::Plus => Some(value),
            Unary::Negate => value.checked_neg(),
            Unary::Abs => value.checked_abs(),
            Unary::Sign => Some(value.signum()),
            Unary::Complement => Some(!value),
            _ => None,
        }
    }

    /// Whether ISO defines it for floats alone.
    pub(super) fn needs_float(self) -> bool {
        use Unary::*;
        matches!(self, IntegerPart | FractionalPart | Floor | Ceiling | Truncate | Round)
    }

    /// Like `apply`, but an integer will do where ISO asks for a float.
    pub fn apply_leniently(self, operand: Number) -> Computed {
        match self {
            _ if operand.is_float() || !self.needs_float() => self.apply(operand),
            Unary::IntegerPart | Unary::FractionalPart => self.apply(Number::Float(float(&operand)?)),
            _ => Ok(operand),
        }
    }

    pub fn apply(self, operand: Number) -> Computed {
        let real = |function: fn(f64) -> f64| float(&operand).and_then(|x| checked(function(x), [x, x]));
        let logarithm = |function| if operand.to_f64() <= 0.0 { Err(UNDEFINED) } else { real(function) };
        let whole = |function: fn(f64) -> f64| to_integer(function(operand.to_f64()));
        match self {
            _ if self.needs_float() && !operand.is_float() => {
                Err(ArithmeticError::Type(Type::Float, operand))
            }
            Unary::Nearest if !operand.is_float() => Ok(operand),
            Unary::Plus => Ok(operand),
            Unary::Negate => Ok(operand.negated()),
            Unary::Abs => Ok(if operand.is_negative() { operand.negated() } else { operand }),
            Unary::Sign if operand.is_float() => real(|x| if x == 0.0 { x } else { x.signum() }),
            Unary::Sign => Ok(integer(operand)?.signum().into()),
            Unary::Complement => Ok((!integer(operand)?).into()),
            Unary::Msb => match integer(operand)? {
                value if value > IBig::ZERO => Ok(Number::Int(value.bit_len() as i64 - 1)),
                _ => Err(UNDEFINED),
            },
            Unary::Lsb => Ok(Number::Int(positive(operand)?.trailing_zeros().unwrap_or(0) as i64)),
            Unary::Popcount => Ok(Number::Int(natural(operand)?.count_ones() as i64)),
            Unary::Rational if operand.is_float() && operand.to_f64().fract() != 0.0 => {
                Err(ArithmeticError::Rational)
            }
            Unary::Rational => Unary::Nearest.apply(operand),
            Unary::Numerator | Unary::Denominator if operand.is_float() => {
                Err(ArithmeticError::Type(Type::Rational, operand))
            }
            Unary::Numerator => Ok(operand),
            Unary::Denominator => Ok(Number::Int(1)),
            Unary::Float => real(|x| x),
            Unary::IntegerPart => real(f64::trunc),
            Unary::FractionalPart => real(f64::fract),
            Unary::Floor => whole(f64::floor),
            Unary::Ceiling => whole(f64::ceil),
            Unary::Truncate => whole(f64::trunc),
            // ISO rounds a half upwards; `integer/1` rounds it away from zero, as elsewhere.
            Unary::Round => whole(|x| if x - x.floor() >= 0.5 { x.ceil() } else { x.floor() }),
            Unary::Nearest => whole(f64::round),
            Unary::Sqrt => real(f64::sqrt),
            Unary::Exp => real(f64::exp),
            Unary::Log => logarithm(f64::ln),
            Unary::Log2 => logarithm(f64::log2),
            Unary::Log10 => logarithm(f64::log10),
            Unary::Sin => real(f64::sin),
            Unary::Cos => real(f64::cos),
            Unary::Tan => real(f64::tan),
            Unary::Asin => real(f64::asin),
            Unary::Acos => real(f64::acos),
            Unary::Atan => real(f64::atan),
            Unary::Sinh => real(f64::sinh),
            Unary::Cosh => real(f64::cosh),
            Unary::Tanh => real(f64::tanh),
            Unary::Asinh => real(f64::asinh),
            Unary::Acosh => real(f64::acosh),
            Unary::Atanh if operand.to_f64().abs() == 1.0 => Err(UNDEFINED),
            Unary::Atanh => real(f64::atanh),
            Unary::Cot if operand.to_f64() == 0.0 => Err(UNDEFINED),
            Unary::Cot => real(|x| x.tan().recip()),
            Unary::Acot => real(|x| x.recip().atan()),
            Unary::Erf => real(libm::erf),
            Unary::Erfc => real(libm::erfc),
            Unary::LogGamma => real(libm::lgamma),
        }
    }
}

/// The integer that a whole float equals.
fn to_integer(whole: f64) -> Computed {
    if whole.abs() < 1e18 {
        return Ok(Number::Int(whole as i64));
    }
    IBig::try_from(whole).map(Number::from).map_err(|_| UNDEFINED)
}

//! Numbers as they are scanned. A long one takes long to convert, so that waits for whoever knows the limits.

use dashu_int::IBig;

use crate::term::Number;

#[derive(Clone, Debug, PartialEq)]
pub enum Numeral {
    Converted(Number),
    /// An integer that no machine word holds.
    Long(Box<Digits>),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Digits {
    /// With no leading zero.
    text: String,
    radix: u32,
    is_negative: bool,
}

impl Numeral {
    /// Takes digits of the radix, and nothing else.
    pub(super) fn integer(digits: &str, radix: u32) -> Option<Numeral> {
        let long = || Digits { text: digits.trim_start_matches('0').to_owned(), radix, is_negative: false };
        match i64::from_str_radix(digits, radix) {
            Ok(value) => Some(Numeral::Converted(Number::Int(value))),
            Err(_) => (!digits.is_empty()).then(|| Numeral::Long(Box::new(long()))),
        }
    }

    pub(super) fn negated(self) -> Numeral {
        match self {
            Numeral::Converted(number) => Numeral::Converted(number.negated()),
            Numeral::Long(digits) => {
                Numeral::Long(Box::new(Digits { is_negative: !digits.is_negative, ..*digits }))
            }
        }
    }

    /// About how many bits there are still to convert.
    pub fn bits(&self) -> usize {
        let Numeral::Long(digits) = self else { return 0 };
        ((digits.text.len() - 1) as f64 * f64::from(digits.radix).log2()) as usize
    }

    pub fn value(&self) -> Number {
        match self {
            Numeral::Converted(number) => number.clone(),
            Numeral::Long(digits) => {
                let size = IBig::from_str_radix(&digits.text, digits.radix).expect("it has only digits");
                Number::from(if digits.is_negative { -size } else { size })
            }
        }
    }
}

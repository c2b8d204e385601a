//! Numbers, and how those that do not fit in a cell lie on the heap.

use std::cmp::Ordering;
use std::fmt;

use dashu_int::{IBig, Sign, Word};
use smallvec::SmallVec;

use super::{Cell, Heap, Tag};

#[derive(Clone, Debug, PartialEq)]
pub enum Number {
    Int(i64),
    /// Always outside the range of `Int`.
    Big(IBig),
    /// Always finite, unless a program asked for `inf` or `nan` by name.
    Float(f64),
}

// The low two bits of a blob header's payload.
const FLOAT: usize = 0;
pub(super) const POSITIVE: usize = 1;
pub(super) const NEGATIVE: usize = 2;
pub(super) const STRING: usize = 3;

pub(super) fn blob_header(kind: usize, words: usize) -> Cell {
    Cell::new(Tag::Blob, words << 2 | kind)
}

#[inline(always)]
pub(super) fn blob_kind(header: Cell) -> usize {
    header.addr() & 3
}

impl From<IBig> for Number {
    fn from(big: IBig) -> Number {
        i64::try_from(&big).map_or(Number::Big(big), Number::Int)
    }
}

impl Number {
    pub fn is_float(&self) -> bool {
        matches!(self, Number::Float(_))
    }

    /// Whether it is written with a minus sign.
    pub fn is_negative(&self) -> bool {
        match self {
            Number::Int(value) => *value < 0,
            Number::Big(value) => value.sign() == Sign::Negative,
            Number::Float(value) => value.is_sign_negative() && !value.is_nan(),
        }
    }

    pub fn negated(self) -> Number {
        match self {
            Number::Int(value) => {
                value.checked_neg().map_or_else(|| Number::Big(-IBig::from(value)), Number::Int)
            }
            Number::Big(value) => (-value).into(),
            Number::Float(value) => Number::Float(-value),
        }
    }

    /// The nearest float, which is infinite for a large enough integer.
    pub fn to_f64(&self) -> f64 {
        match self {
            Number::Int(value) => *value as f64,
            Number::Big(value) => value.to_f64().value(),
            Number::Float(value) => *value,
        }
    }

    pub fn to_integer(&self) -> Option<IBig> {
        match self {
            Number::Int(value) => Some(IBig::from(*value)),
            Number::Big(value) => Some(value.clone()),
            Number::Float(_) => None,
        }
    }

    /// Compares by value. An integer meets a float as a float, as ISO has it.
    pub fn compare(&self, other: &Number) -> Option<Ordering> {
        match (self, other) {
            (Number::Int(a), Number::Int(b)) => Some(a.cmp(b)),
            (Number::Float(_), _) | (_, Number::Float(_)) => self.to_f64().partial_cmp(&other.to_f64()),
            (Number::Big(a), Number::Big(b)) => Some(a.cmp(b)),
            (Number::Big(a), Number::Int(b)) => Some(a.cmp(&IBig::from(*b))),
            (Number::Int(a), Number::Big(b)) => Some(IBig::from(*a).cmp(b)),
        }
    }
}

impl fmt::Display for Number {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Number::Int(value) => write!(f, "{value}"),
            Number::Big(value) => write!(f, "{value}"),
            Number::Float(value) if value.is_nan() => f.write_str("nan"),
            Number::Float(value) if value.is_infinite() => write!(f, "{value}"),
            Number::Float(value) => {
                let plain = *value == 0.0 || (1e-4..1e15).contains(&value.abs());
                let text = if plain { format!("{value}") } else { format!("{value:e}") };
                let (digits, exponent) = text.split_at(text.find('e').unwrap_or(text.len()));
                let point = if digits.contains('.') { "" } else { ".0" };
                write!(f, "{digits}{point}{exponent}")
            }
        }
    }
}

impl Heap {
    /// The value of a resolved term, if it is a number.
    #[inline]
    pub fn number(&self, term: Cell) -> Option<Number> {
        if let Some(value) = term.as_int() {
            return Some(Number::Int(value));
        }
        if let Some(value) = self.float(term) {
            return Some(Number::Float(value));
        }
        self.is_integer(term).then(|| self.boxed_integer(term))
    }

    #[inline(always)]
    pub fn float(&self, term: Cell) -> Option<f64> {
        let [header, bits] = term.is(Tag::Boxed).then(|| self.array(term.addr()))?;
        (header == blob_header(FLOAT, 1)).then(|| f64::from_bits(bits.bits()))
    }

    #[inline]
    pub fn is_number(&self, term: Cell) -> bool {
        term.is_literal() && !self.is_string(term)
    }

    #[inline]
    pub fn is_integer(&self, term: Cell) -> bool {
        term.is(Tag::Int)
            || (term.is(Tag::Boxed) && matches!(blob_kind(self.get(term.addr())), POSITIVE | NEGATIVE))
    }

    /// Compares two resolved terms by value, if they are numbers that have an order.
    #[inline]
    pub fn compare_numbers(&self, left: Cell, right: Cell) -> Option<Ordering> {
        match (self.float(left), self.float(right)) {
            (Some(left), Some(right)) => left.partial_cmp(&right),
            _ => self
                .compare_integers(left, right)
                .or_else(|| self.number(left)?.compare(&self.number(right)?)),
        }
    }

    fn boxed_integer(&self, boxed: Cell) -> Number {
        let blob = self.blob(boxed);
        let sign = if blob_kind(blob[0]) == NEGATIVE { Sign::Negative } else { Sign::Positive };
        let words: SmallVec<[Word; 8]> = blob[1..].iter().map(|word| word.bits() as Word).collect();
        IBig::from_sign_words(sign, &words).into()
    }

    #[inline]
    pub fn new_number(&mut self, number: &Number) -> Cell {
        match number {
            Number::Int(value) => self.new_int(*value),
            Number::Big(value) => self.new_big(value),
            Number::Float(value) => self.new_float(*value),
        }
    }

    #[inline]
    pub fn new_int(&mut self, value: i64) -> Cell {
        Cell::checked_int(value).unwrap_or_else(|| self.new_big(&IBig::from(value)))
    }

    #[inline(always)]
    pub fn new_float(&mut self, value: f64) -> Cell {
        Cell::new(Tag::Boxed, self.append([blob_header(FLOAT, 1), Cell::from_bits(value.to_bits())]))
    }

    fn new_big(&mut self, value: &IBig) -> Cell {
        let (sign, words) = value.as_sign_words();
        let kind = if sign == Sign::Negative { NEGATIVE } else { POSITIVE };
        let addr = self.append([blob_header(kind, words.len())]);
        #[allow(clippy::useless_conversion, reason = "a word is narrower on 32-bit targets")]
        self.extend(words.iter().map(|&word| Cell::from_bits(word.into())));
        Cell::new(Tag::Boxed, addr)
    }
}

//! The texts of variables and floats.

use rustc_hash::FxHashMap;

use crate::syntax::Language;
use crate::syntax::chars::{is_alphanumeric, starts_variable};
use crate::term::{Cell, Heap, Number};

/// The name of the variable that is met after `index` others: `_A`, `_B` and so on.
pub fn variable_name(index: usize) -> String {
    let letter = char::from(b'A' + (index % 26) as u8);
    if index < 26 { format!("_{letter}") } else { format!("_{letter}{}", index / 26) }
}

/// Names the variables of a term in the order in which they are met, so that variants are written alike.
pub fn names_in_order(heap: &Heap, term: Cell) -> impl Fn(Cell) -> Option<String> + use<> {
    let numbers: FxHashMap<Cell, usize> = heap.variables(term).into_iter().zip(0..).collect();
    move |var| numbers.get(&var).copied().map(variable_name)
}

pub fn is_variable_name(text: &str) -> bool {
    text.starts_with(starts_variable) && text.chars().all(is_alphanumeric)
}

impl Language {
    /// What comes before the number of a variable that has no name.
    pub(crate) fn variable_prefix(self) -> &'static str {
        self.conventions().writing.variable_prefix
    }
}

/// A number for the text with which a language writes the variable that has a number.
pub fn variable_key(number: usize, language: Language) -> usize {
    number * Language::ALL.len() + language as usize
}

/// SWI-Prolog signs every exponent, and needs none while all the digits before the point are significant.
pub fn float_text(value: f64, language: Language) -> String {
    let text = Number::Float(value).to_string();
    match text.split_once('e') {
        _ if !language.conventions().writing.extended_floats => text,
        _ if value.is_nan() => "1.5NaN".to_owned(),
        _ if value.is_infinite() => text.replace("inf", "1.0Inf"),
        Some((digits, exponent)) if !exponent.starts_with('-') => {
            let significant = digits.trim_end_matches('0').bytes().filter(u8::is_ascii_digit).count();
            match exponent.parse::<usize>() {
                Ok(exponent) if exponent + 1 < significant => format!("{value}"),
                _ => format!("{digits}e+{exponent}"),
            }
        }
        _ => text,
    }
}

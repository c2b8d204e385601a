//! The texts of variables and floats.

use rustc_hash::FxHashMap;

use crate::syntax::LanguageDefinition;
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

/// A float that is `quoted` reads back as itself.
pub fn float_text(value: f64, language: LanguageDefinition, quoted: bool) -> String {
    let writing = &language.conventions().writing;
    let rounded = || format!("{value:.14e}").parse().ok().filter(|own: &f64| own.is_finite());
    let value = (writing.short_floats && !quoted).then(rounded).flatten().unwrap_or(value);
    let text = Number::Float(value).to_string();
    match text.split_once('e') {
        _ if value.is_nan() => writing.not_a_number.clone(),
        _ if value.is_infinite() => text.replace("inf", &writing.infinity),
        Some((digits, exponent)) if writing.signed_exponents => {
            // It needs no exponent while all the digits before the point are significant.
            let significant = digits.trim_end_matches('0').bytes().filter(u8::is_ascii_digit).count();
            let digits = digits.strip_suffix(".0").filter(|_| writing.short_floats).unwrap_or(digits);
            match exponent.parse::<usize>() {
                Ok(exponent) if exponent + 1 < significant => format!("{value}"),
                Ok(_) => format!("{digits}e+{exponent}"),
                Err(_) => format!("{digits}e{exponent}"),
            }
        }
        _ => text,
    }
}

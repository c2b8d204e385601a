//! Writing equations as a law file.

use std::collections::BTreeSet;
use std::fmt::Write;

use indexmap::IndexMap;

use super::equation::Equation;
use super::schema::VARIABLES;

/// The range of each variable that some equations have.
pub fn ranges<'a>(laws: impl IntoIterator<Item = &'a Equation>) -> IndexMap<String, String> {
    let used = BTreeSet::from_iter(laws.into_iter().flat_map(Equation::variables));
    used.into_iter().map(|own| (VARIABLES[own.index()].0.to_owned(), own.range().name().to_owned())).collect()
}

/// Each law is a name and two sides. No schema has a quote, so each fits in a literal string.
pub fn law_file<'a>(
    ranges: &IndexMap<String, String>,
    laws: impl IntoIterator<Item = [&'a str; 3]>,
) -> String {
    let mut text = "format = 1\n\n[variables]\n".to_owned();
    for (name, range) in ranges {
        let _ = writeln!(text, "{name} = '{range}'");
    }
    for [name, left, right] in laws {
        let _ = write!(text, "\n[[law]]\nname = '{name}'\nleft = '{left}'\nright = '{right}'\n");
    }
    text
}

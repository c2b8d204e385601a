//! Comparing with a real system, which names variables and fills the second argument of `error/2`
//! in its own way.

use crate::study::{Answer, End, Outcome};

impl Outcome {
    /// Whether they agree in all else.
    pub(in crate::study) fn resembles(&self, other: &Outcome) -> bool {
        let same_end = match (&self.end, &other.end) {
            (End::Uncaught { ball, .. }, End::Uncaught { ball: other, .. }) => same_terms(ball, other),
            (end, other) => end == other,
        };
        same_end
            && same_output(&self.output, &other.output)
            && self.answers.len() == other.answers.len()
            && self.answers.iter().zip(&other.answers).all(|(answer, other)| answer.resembles(other))
    }
}

impl Answer {
    pub(in crate::study) fn resembles(&self, other: &Answer) -> bool {
        same_terms(&self.values_in_line(), &other.values_in_line())
    }
}

pub fn same_terms(left: &str, right: &str) -> bool {
    renumbered(&without_contexts(left)) == renumbered(&without_contexts(right))
}

/// Any two written variables count as equal.
pub fn same_output(left: &str, right: &str) -> bool {
    let anonymous = |text: &str| {
        let text = without_contexts(text);
        let (first, rest) = text.split_once('_').unwrap_or((&text, ""));
        format!("{first}_{}", Vec::from_iter(rest.split('_').map(without_number)).join("_"))
    };
    anonymous(left) == anonymous(right)
}

fn without_number(text: &str) -> &str {
    let digits = text.strip_prefix('G').unwrap_or(text);
    let rest = digits.trim_start_matches(|c: char| c.is_ascii_digit());
    if rest.len() < digits.len() { rest } else { text }
}

/// Leaves out the second argument of each `error/2` that is written in a text.
fn without_contexts(text: &str) -> String {
    // For each open bracket, whether it is an error's, and the commas so far. Then the depth of the cut, if in one.
    let (mut open, mut skipping) = (Vec::<(bool, usize)>::new(), None);
    let mut kept = String::new();
    for c in text.chars() {
        match (c, open.last_mut()) {
            ('(' | '[' | '{', _) => {
                open.push((c == '(' && kept.ends_with("error") && !kept.ends_with("_error"), 0))
            }
            (')' | ']' | '}', _) => {
                skipping = skipping.filter(|&depth| depth != open.len());
                open.pop();
            }
            (',', Some((is_error, commas))) => {
                *commas += 1;
                skipping = skipping.or((*is_error && *commas == 1).then_some(open.len()));
            }
            _ => {}
        }
        kept.extend(skipping.is_none().then_some(c));
    }
    kept
}

/// The words of a text, with each variable replaced by its number in order of appearance.
fn renumbered(text: &str) -> Vec<Result<usize, &str>> {
    let is_separator = |c: char| !c.is_alphanumeric() && c != '_';
    let mut seen = indexmap::IndexSet::new();
    let words = text
        .split_inclusive(is_separator)
        .map(|piece| piece.split_at(piece.trim_end_matches(is_separator).len()));
    words
        .flat_map(<[&str; 2]>::from)
        .map(|word| if word.starts_with('_') { Ok(seen.insert_full(word).0) } else { Err(word) })
        .collect()
}

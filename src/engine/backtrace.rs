//! The way that led to a ball that no handler took.

use serde::Serialize;

use crate::syntax::Location;

/// A call that was under way when a ball was raised.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Caller {
    /// The predicate whose clause made it, as `name/arity`. For one in the query, the predicate that was called.
    pub goal: String,
    /// Where it stands, as `file:line:column`, unless its clause was asserted.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub at: Option<String>,
    /// How many such calls were under way, which in a recursion is more than one.
    pub times: u64,
}

/// A handler that was in force when a ball was raised, and did not take it.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Declined {
    /// Its pattern.
    pub pattern: String,
    /// Where its construct stands, as `file:line:column`, if that is known.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub at: Option<String>,
    /// Why it did not.
    pub reason: String,
}

#[derive(Clone, Default)]
pub struct Backtrace {
    /// Innermost first, each with its place.
    pub callers: Vec<(Caller, Option<Location>)>,
    pub declined: Vec<Declined>,
}

/// The most callers and handlers that a message lists, of each.
const LISTED: usize = 12;

impl Backtrace {
    /// The place of the raise, or else the nearest one that is known.
    pub fn place(&self) -> Option<Location> {
        self.callers.iter().find_map(|(_, location)| location.clone())
    }

    /// A paragraph for the callers, and one for the handlers. `is_placed` says that the message shows the place of the raise.
    pub fn notes(&self, is_placed: bool) -> Vec<String> {
        let caller = |(Caller { goal, at, times }, location): &(Caller, Option<Location>)| {
            let place = at.as_ref().map_or(", which was asserted".to_owned(), |at| format!(" at {at}"));
            let times = if *times > 1 { format!(", {times} times") } else { String::new() };
            let line = location.as_ref().map(|at| format!("\n      {}", at.excerpt().0.trim()));
            format!("\n  {goal}{place}{times}{}", line.unwrap_or_default())
        };
        let handler = |Declined { at, reason, .. }: &Declined| {
            format!("\n  {}: {reason}", at.as_deref().unwrap_or("one that has no place"))
        };
        let paragraph = |title: &str, mut lines: Vec<String>| {
            if lines.len() > LISTED {
                let more = format!("\n  ... and {} more", lines.len() - LISTED);
                lines.splice(LISTED - 3..lines.len() - 3, [more]);
            }
            (!lines.is_empty()).then(|| title.to_owned() + &lines.concat())
        };
        let is_told = is_placed && matches!(&self.callers[..], [(Caller { times: 1, .. }, Some(_))]);
        let callers = paragraph(
            "the calls under way, innermost first:",
            self.callers.iter().filter(|_| !is_told).map(caller).collect(),
        );
        let declined =
            paragraph("the handlers that did not take it:", self.declined.iter().map(handler).collect());
        callers.into_iter().chain(declined).collect()
    }
}

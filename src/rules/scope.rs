//! Reading the active frames off a state's goals. A frame, a barrier, a choice and a cleanup each have a stamp as their first argument.

use super::semantics::{Construct, Semantics};
use super::stop::Stop;
use super::term::{Sort, Term};

/// The stamp of the barrier around a query.
pub const QUERY: Term = Term::Name(Sort::Stamp, 1);

/// Of a stamp, or of an item that bears one.
pub fn stamp_of(term: &Term) -> Result<u32, Stop> {
    if let &Term::Name(Sort::Stamp, stamp) = term.args().first().unwrap_or(term) {
        Ok(stamp)
    } else {
        Err(Stop::malformed())
    }
}

/// The active frames and the exits of running cleanups, innermost first. A barrier ends them, with the frames that it lets through.
fn active(goals: &Term) -> Vec<&Term> {
    let (mut found, mut hidden) = (Vec::new(), Vec::new());
    for goal in goals.elements() {
        match goal.as_item() {
            Some(("frame" | "exit", _)) => found.push(goal),
            Some(("hide", [stamp])) => hidden.push(stamp),
            Some(("barrier", [_, frames, _])) => {
                found.extend(frames.elements());
                break;
            }
            _ => {}
        }
    }
    found.retain(|own| own.args().first().is_some_and(|stamp| !hidden.contains(&stamp)));
    found
}

pub fn frames(goals: &Term) -> Term {
    Term::empty()
        .after(active(goals).into_iter().filter(|own| matches!(own.as_item(), Some(("frame", _)))).cloned())
}

/// What a cleanup needs to know of the place that control is leaving.
pub fn around(goals: &Term, semantics: &Semantics) -> Term {
    let matters = |own: &&Term| match own.as_item() {
        // The frame of a proof's opponent stands for any of the dialect's.
        Some(("frame", [_, name, ..])) => (semantics.construct_named(name)).map_or_else(
            || semantics.constructs.iter().any(Construct::is_seen_apart),
            Construct::is_seen_apart,
        ),
        _ => true,
    };
    Term::empty().after(active(goals).into_iter().filter(matters).cloned())
}

pub fn older(around: &Term, stamp: u32) -> Term {
    let is_older = |own: &&Term| {
        matches!(own.as_item(), Some(("frame", _))) && stamp_of(own).is_ok_and(|own| own <= stamp)
    };
    Term::empty().after(Vec::from_iter(around.elements().filter(is_older).cloned()))
}

pub fn is_running(stamp: &Term, around: &Term) -> bool {
    around.elements().any(|own| matches!(own.as_item(), Some(("exit", [own, ..])) if own == stamp))
}

pub fn after<'a>(goals: &'a Term, stamp: &Term) -> Option<&'a Term> {
    let is_it = |own: &Term| matches!(own.as_item(), Some(("frame" | "barrier", [own, ..])) if own == stamp);
    goals.suffixes().find(|(own, _)| is_it(own)).map(|(_, rest)| rest)
}

pub fn barrier(goals: &Term) -> Option<&Term> {
    goals.elements().find(|own| matches!(own.as_item(), Some(("barrier", _))))
}

/// The choices above one, that choice, and those below.
type Split<'a> = (Vec<Term>, &'a Term, &'a Term);

/// The stack, split at the youngest choice since a stamp that passes a test.
pub fn find_choice(
    stack: &Term,
    since: u32,
    test: impl Fn(&Term) -> bool,
) -> Result<Option<Split<'_>>, Stop> {
    let mut above = Vec::new();
    for (choice, below) in stack.suffixes() {
        if stamp_of(choice)? < since {
            break;
        } else if matches!(choice.as_item(), Some(("rest", _))) {
            return Err(Stop::Hidden);
        } else if test(choice) {
            return Ok(Some((above, choice, below)));
        }
        above.push(choice.clone());
    }
    Ok(None)
}

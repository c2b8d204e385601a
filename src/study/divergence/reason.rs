//! From two records to the point where they part, and a sentence about it.

use std::sync::Arc;

use super::Divergence;
use super::record::{Deed, Handled, Moment, Raised};
use crate::dialect::{Dialect, Usage};
use crate::engine::Route;
use crate::policy::Match;
use crate::study::{End, Outcome};
use crate::syntax::{Source, indicator};
use crate::term::Functor;

pub struct Side<'a> {
    dialect: &'a Dialect,
    outcome: &'a Outcome,
    moments: &'a [Moment],
    is_partial: bool,
}

impl<'a> Side<'a> {
    /// A record that was begun late is lined up with the others at its first raise.
    pub fn new(
        dialect: &'a Dialect,
        outcome: &'a Outcome,
        moments: &'a [Moment],
        is_partial: bool,
    ) -> Side<'a> {
        let first_raise = || moments.iter().position(|moment| matches!(moment.deed, Deed::Raises(_)));
        let start = is_partial.then(first_raise).flatten().unwrap_or(0);
        Side { dialect, outcome, moments: &moments[start..], is_partial }
    }

    fn name(&self) -> &str {
        self.dialect.name()
    }

    fn deed(&self, index: usize) -> Option<&'a Deed> {
        self.moments.get(index).map(|moment| &moment.deed)
    }

    fn raised(&self, index: usize) -> Option<&'a Raised> {
        if let Deed::Raises(raised) = self.deed(index)? { Some(raised) } else { None }
    }

    fn handled(&self, index: usize) -> Option<&'a Handled> {
        if let Deed::Handles(handled) = self.deed(index)? { Some(handled) } else { None }
    }

    /// What the dialect did at a moment. `answers` came before it.
    fn did(&self, index: usize, answers: usize) -> String {
        let Some(Moment { deed, goal, .. }) = self.moments.get(index) else {
            return match &self.outcome.end {
                End::Exhausted => "had nothing more to try".to_owned(),
                end => format!("ended ({end})"),
            };
        };
        match deed {
            Deed::Calls => format!("went on to {goal}"),
            Deed::Exits => format!("proved {goal}"),
            Deed::Fails => format!("failed in {goal}"),
            Deed::Writes(text) => format!("wrote {:?}", text.chars().take(60).collect::<String>()),
            Deed::Answers => {
                self.outcome.answers.get(answers).map_or("found an answer".to_owned(), |answer| {
                    format!("answered {}", answer.to_string().chars().take(120).collect::<String>())
                })
            }
            Deed::Raises(raised) => format!("raised {}", raised.ball),
            Deed::Handles(handled) => handling(handled),
            Deed::LeavesUncaught => "found no handler".to_owned(),
            Deed::Aborts => "aborted".to_owned(),
            Deed::GoesOn => "ran on beyond what is recorded".to_owned(),
        }
    }
}

fn list(mut parts: Vec<String>) -> String {
    match parts.pop() {
        Some(last) if !parts.is_empty() => format!("{} and {last}", parts.join(", ")),
        last => last.unwrap_or_default(),
    }
}

fn bindings(Handled { handling, .. }: &Handled) -> Option<String> {
    let verb = if handling.undoes { "undid" } else { "kept" };
    (!handling.bindings.is_empty()).then(|| format!("{verb} {}", handling.bindings.join(", ")))
}

fn choices(Handled { handling, choices, .. }: &Handled) -> Option<String> {
    match (handling.drops, choices) {
        (true, 0) => None,
        (true, _) => Some("dropped the choices that the goal had left".to_owned()),
        (false, _) => (*choices > 0 || !handling.is_anchored).then(|| "kept every choice".to_owned()),
    }
}

fn handling(handled: &Handled) -> String {
    let construct = match &handled.construct {
        Some((functor, Some(at))) => format!("the {} at {at}", indicator(*functor)),
        Some((functor, None)) => indicator(*functor),
        None => "its handler".to_owned(),
    };
    let handler = &handled.handling.handler;
    let first = match (handled.handling.route, &handled.handling.pattern) {
        (Route::Unwind, _) => format!("unwound to {construct} to run {handler}"),
        (Route::Jump, _) => format!("jumped to {construct}"),
        (Route::Resume, None) => format!("ran {handler} in place of the raise"),
        (Route::Resume, Some(_)) => format!("ran {handler} to resume after the raise"),
    };
    let has_handler = handled.handling.pattern.is_some();
    list(
        [first]
            .into_iter()
            .chain(bindings(handled))
            .chain(choices(handled).filter(|_| has_handler))
            .collect(),
    )
}

/// Whether two moments agree in all that a user would call control flow, and in what they show.
fn agree([left, right]: &[Side; 2], index: usize, answers: usize) -> bool {
    let (Some(one), Some(other)) = (left.moments.get(index), right.moments.get(index)) else { return false };
    match (&one.deed, &other.deed) {
        (Deed::Calls, Deed::Calls) | (Deed::Exits, Deed::Exits) | (Deed::Fails, Deed::Fails) => {
            let places = one.at.as_ref().zip(other.at.as_ref()).filter(|_| one.is_exact && other.is_exact);
            one.functor == other.functor && places.is_none_or(|(one, other)| one.span == other.span)
        }
        (Deed::Writes(one), Deed::Writes(other)) => one == other,
        (Deed::Answers, Deed::Answers) => {
            left.outcome.answers.get(answers) == right.outcome.answers.get(answers)
        }
        (Deed::Raises(_), Deed::Raises(_)) | (Deed::Aborts, Deed::Aborts) => true,
        (Deed::LeavesUncaught, Deed::LeavesUncaught) => {
            one.ordinal.is_none() || left.outcome.end == right.outcome.end
        }
        (Deed::Handles(one), Deed::Handles(other)) => {
            one.handling.route == other.handling.route
                && one
                    .passed
                    .zip(other.passed)
                    .map_or(one.anonymous == other.anonymous, |(one, other)| one == other)
        }
        _ => false,
    }
}

pub fn divergence(sides: &[Side; 2], query: &Arc<Source>) -> Divergence {
    let (mut index, mut answers) = (0, 0);
    while agree(sides, index, answers) {
        answers += usize::from(matches!(sides[0].deed(index), Some(Deed::Answers)));
        index += 1;
    }
    let (point, reason) = explain(sides, index, answers);
    let moments = sides.each_ref().map(|side| side.moments.get(point).or(side.moments.last()));
    let best = moments.iter().rev().flatten().max_by_key(|moment| (moment.is_exact, moment.at.is_some()));
    let ordinal = |side: usize| moments[side].filter(|_| !sides[side].is_partial)?.ordinal;
    Divergence {
        between: sides.each_ref().map(|side| side.name().to_owned()),
        at: best.and_then(|moment| moment.at.clone()).unwrap_or_else(|| query.at(0..0)),
        goal: best.map_or_else(|| query.text.clone(), |moment| moment.goal.to_string()),
        reason: reason + ".",
        ordinals: [0, 1].map(ordinal),
    }
}

/// The moment to blame for the first that differs, and why.
fn explain(sides: &[Side; 2], index: usize, answers: usize) -> (usize, String) {
    let [left, right] = sides;
    let contrast = format!(
        "{} {}, while {} {}",
        left.name(),
        left.did(index, answers),
        right.name(),
        right.did(index, answers)
    );
    if sides.iter().all(|side| matches!(side.deed(index), Some(Deed::GoesOn))) {
        return (
            0,
            format!(
                "{} and {} agree for as long as a run is recorded, and part later",
                left.name(),
                right.name()
            ),
        );
    }
    let before = index.saturating_sub(1);
    if index > 0 && left.raised(before).is_some() {
        let is_uncaught = |side: &Side| matches!(side.deed(index), Some(Deed::LeavesUncaught));
        let lack = sides.iter().find_map(|side| lacks(side, before));
        return match (balls(sides, before), lack.or_else(|| why_passed_over(sides, index))) {
            (Some(balls), _) if sides.iter().all(is_uncaught) => {
                (before, format!("{balls}, and no handler took either"))
            }
            (_, Some(why)) => (before, format!("{contrast}, because {why}")),
            (_, None) => earlier_cause(sides, index, &contrast)
                .filter(|_| !routes_differ(sides, index))
                .unwrap_or((before, contrast)),
        };
    }
    match sides.iter().find_map(|side| lacks(side, index)) {
        Some(lack) => (before, format!("{contrast}, because {lack}")),
        None => earlier_cause(sides, index, &contrast).unwrap_or((before, contrast)),
    }
}

fn routes_differ([left, right]: &[Side; 2], index: usize) -> bool {
    left.handled(index)
        .zip(right.handled(index))
        .is_some_and(|(one, other)| one.handling.route != other.handling.route)
}

/// That a raise is the existence error of the goal itself.
fn lacks(side: &Side, index: usize) -> Option<String> {
    let functor = side.moments.get(index)?.functor?;
    let is_unknown =
        side.raised(index)?.anonymous.contains(&format!("existence_error(procedure,{})", indicator(functor)));
    let is_construct =
        Dialect::shipped().iter().any(|dialect| dialect.own_predicates().any(|own| own == functor));
    (is_unknown && is_construct).then(|| format!("{} has no {}", side.name(), indicator(functor)))
}

/// That the two raised different balls.
fn balls([left, right]: &[Side; 2], index: usize) -> Option<String> {
    let (one, other) = (left.raised(index)?, right.raised(index)?);
    (one.anonymous != other.anonymous)
        .then(|| format!("{} raised {} and {} raised {}", left.name(), one.ball, right.name(), other.ball))
}

/// Why the handler that took a ball in one run did not in the other.
fn why_passed_over(sides: &[Side; 2], index: usize) -> Option<String> {
    // A fallback is no handler, and a global one comes before any frame.
    let rank = |side: &Side| {
        side.handled(index).filter(|handled| handled.handling.pattern.is_some()).map(|handled| handled.passed)
    };
    let [taker, other] = match sides.each_ref().map(rank) {
        [Some(left), Some(right)] if left == right => return None,
        [Some(left), Some(right)] => {
            if left < right {
                [&sides[0], &sides[1]]
            } else {
                [&sides[1], &sides[0]]
            }
        }
        [Some(_), None] => [&sides[0], &sides[1]],
        [None, _] => [&sides[1], &sides[0]],
    };
    let (handled, usages) = (taker.handled(index)?, other.dialect.usages());
    let is_same_handler = other.handled(index).is_some_and(|theirs| theirs.anonymous == handled.anonymous);
    handled.handling.pattern.as_ref().filter(|_| !is_same_handler)?;
    let functor = handled.construct.as_ref().map_or(Functor::named("handle", 3), |&(functor, _)| functor);
    let Usage::Frame { channels, matching, .. } = usages.get(&functor)? else {
        return balls(sides, index - 1);
    };
    let channel = other.raised(index - 1)?.channel;
    if !channels.contains(&channel) {
        return Some(format!(
            "in {} {} does not see what is raised on the {} channel",
            other.name(),
            other.dialect.describe_construct(functor),
            channel.name()
        ));
    }
    let own = match taker.dialect.usages().get(&functor) {
        Some(Usage::Frame { matching, .. }) if handled.passed.is_some() => Some(*matching),
        _ => None,
    };
    let when = |matching| if matching == Match::Entry { "on entry" } else { "at the raise" };
    balls(sides, index - 1).or_else(|| match own {
        _ if other.dialect.fallback_is_all() => None,
        None => Some(format!(
            "a handler stays in force everywhere in {}, and in {} only while its goal runs",
            taker.name(),
            other.name()
        )),
        Some(own) if own != *matching => Some(format!(
            "{} tests a pattern as it is bound {}, and {} as it is bound {}",
            taker.name(),
            when(own),
            other.name(),
            when(*matching)
        )),
        Some(_) => None,
    })
}

/// The last raise before a moment that the two handled with different data, or different choices left.
fn earlier_cause(sides: &[Side; 2], index: usize, contrast: &str) -> Option<(usize, String)> {
    let [left, right] = sides;
    let pairs = || (1..index).rev().filter_map(|at| Some((at, left.handled(at)?, right.handled(at)?)));
    let both = |one: String, other: String| format!("{} {one}, while {} {other}", left.name(), right.name());
    let of_choices = pairs().find_map(|(at, one, other)| {
        let differ = one.handling.drops != other.handling.drops && one.choices + other.choices > 0;
        differ.then(|| Some((at, both(choices(one)?, choices(other)?))))?
    });
    let of_data = pairs().find_map(|(at, one, other)| {
        let of_bindings = (one.handling.undoes != other.handling.undoes)
            .then(|| Some(both(bindings(one)?, bindings(other)?)));
        let ran = |handled: &Handled| format!("ran the handler as {}", handled.handling.handler);
        let of_handler = || (one.anonymous != other.anonymous).then(|| both(ran(one), ran(other)));
        Some((at, of_bindings.flatten().or_else(of_handler).or_else(|| balls(sides, at - 1))?))
    });
    let after_failure = matches!(left.deed(index.checked_sub(1)?), Some(Deed::Fails | Deed::Answers));
    let (at, cause) = if after_failure { of_choices.or(of_data) } else { of_data.or(of_choices) }?;
    Some((at - 1, format!("{cause}; so later {contrast}")))
}

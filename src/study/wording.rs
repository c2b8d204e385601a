//! Outcomes and divergences in words, for the command line and the playground alike.

use indexmap::{IndexMap, IndexSet};

use super::{Aspect, Divergence, Effects, End, Feature, Outcome, Parting};
use crate::syntax::Diagnostic;

/// How much of one field the text shows. JSON has it all.
const MAX_LINES: usize = 12;
const MAX_COLUMNS: usize = 200;

pub type Fields = IndexMap<&'static str, Vec<String>>;

impl Outcome {
    /// What it wrote and answered, and how it ended, in a line.
    pub fn summary(&self) -> String {
        let Outcome { output, answers, end, .. } = self;
        let mut parts = Vec::from_iter((!output.is_empty()).then(|| format!("writes {output:?}")));
        let shown = Vec::from_iter(answers.iter().map(ToString::to_string)).join(" ; ");
        parts.extend((!answers.is_empty()).then(|| format!("answers {shown}")));
        match end {
            End::Exhausted if answers.is_empty() => parts.push("fails".to_owned()),
            End::Exhausted => {}
            end => parts.push(format!("ends with {end}")),
        }
        Vec::from_iter(parts.iter().map(|part| abridge(part))).join(", and ")
    }
}

/// Each warning once, with the names of the dialects that had it unless all did. An uncaught ball
/// is part of the result, so it is reported only when there is advice to give.
pub fn warnings<'a>(outcomes: impl ExactSizeIterator<Item = &'a Outcome>) -> Vec<Diagnostic> {
    let dialects = outcomes.len();
    let mut warnings: IndexMap<String, (Diagnostic, IndexSet<&str>)> = IndexMap::new();
    for outcome in outcomes {
        let advice = match &outcome.end {
            End::Uncaught { explanation, .. } if explanation.help.is_some() => {
                let message = explanation.message.lines().next().unwrap_or_default();
                Some(Diagnostic::warning(message).with_help(explanation.help.clone()))
            }
            _ => None,
        };
        for warning in outcome.warnings.iter().cloned().chain(advice) {
            warnings
                .entry(warning.to_string())
                .or_insert((warning, IndexSet::new()))
                .1
                .insert(&outcome.dialect);
        }
    }
    let attribute = |(mut warning, names): (Diagnostic, IndexSet<&str>)| {
        if names.len() < dialects {
            warning.message = format!("in {}: {}", Vec::from_iter(names).join(", "), warning.message);
        }
        warning
    };
    warnings.into_values().map(attribute).collect()
}

pub fn partings(divergences: &[Divergence]) -> Vec<Parting> {
    let mut by_place: IndexMap<String, Vec<&Divergence>> = IndexMap::new();
    divergences.iter().for_each(|divergence| by_place.entry(place(divergence)).or_default().push(divergence));
    let parting = |(place, all): (_, Vec<&Divergence>)| Parting {
        place,
        at: all[0].at.clone(),
        reasons: Divergence::summarise(&all),
    };
    by_place.into_iter().map(parting).collect()
}

fn place(Divergence { at, goal, values, .. }: &Divergence) -> String {
    let values = Vec::from_iter(values.iter().map(|(name, value)| format!("{name} = {value}"))).join(", ");
    let values = if values.is_empty() { values } else { format!(", where {}", abridge(&values)) };
    format!("They part at {at}, in {}{values}", abridge(goal))
}

/// The name of each field that a comparison shows, and its lines, abridged. An effect is a field only
/// if one of the outcomes has it.
pub fn fields<'a>(
    outcome: &Outcome,
    all: impl Iterator<Item = &'a Outcome> + Clone,
    ignored: &[Aspect],
) -> Fields {
    let output = (!ignored.contains(&Aspect::Output)).then(|| ("output", field(outcome.output.lines())));
    let answers = ("answers", field(outcome.answers.iter().map(ToString::to_string)));
    let mut fields = Fields::from_iter(
        output.into_iter().chain([answers, ("end", field([outcome.end.to_string()].iter()))]),
    );
    for aspect in Aspect::ALL.into_iter().filter(|aspect| !ignored.contains(aspect)) {
        if all
            .clone()
            .filter_map(|any| any.effects.as_ref())
            .any(|effects| changes(effects, aspect).next().is_some())
        {
            let unknown = || vec!["(not known)".to_owned()];
            fields.insert(
                aspect.name(),
                outcome.effects.as_ref().map_or_else(unknown, |own| field(changes(own, aspect))),
            );
        }
    }
    fields
}

/// What a run changed, as the end of a sentence about it.
pub fn effects(outcome: &Outcome) -> String {
    let clause = |aspect| {
        let lines = Vec::from_iter(changes(outcome.effects.as_ref()?, aspect));
        (!lines.is_empty()).then(|| match aspect {
            Aspect::Stderr => ", and has a message".to_owned(),
            _ => format!(", and leaves {}", abridge(&lines.join(" "))),
        })
    };
    Aspect::ALL.into_iter().filter_map(clause).collect()
}

fn changes(effects: &Effects, aspect: Aspect) -> Box<dyn Iterator<Item = String> + '_> {
    match aspect {
        Aspect::Output => Box::new(std::iter::empty()),
        Aspect::Stderr => Box::new(effects.stderr.lines().map(str::to_owned)),
        Aspect::Files => Box::new(effects.files.iter().map(|(path, text)| match text {
            Some(text) => format!("{path}: {text:?}"),
            None => format!("{path} is deleted"),
        })),
        Aspect::Database => Box::new(effects.database.iter().flat_map(|(predicate, clauses)| {
            let state = if clauses.is_some() { "has no clauses" } else { "does not exist" };
            let emptied = clauses.as_ref().is_none_or(Vec::is_empty).then(|| format!("{predicate} {state}"));
            clauses.iter().flatten().map(|clause| format!("{clause}.")).chain(emptied)
        })),
        Aspect::Globals => Box::new(effects.globals.iter().map(|(key, value)| format!("{key} = {value}"))),
    }
}

fn field(mut lines: impl Iterator<Item = impl AsRef<str>>) -> Vec<String> {
    let mut shown: Vec<String> = lines.by_ref().take(MAX_LINES).map(|line| abridge(line.as_ref())).collect();
    match lines.count() {
        0 if shown.is_empty() => shown.push("(none)".to_owned()),
        0 => {}
        more => shown.push(format!("... and {more} more; --format json has them all")),
    }
    shown
}

/// A text that cannot take over the terminal.
pub fn visible(text: &str) -> String {
    let escaped =
        |c: char| if c.is_control() && c != '\t' { c.escape_default().collect() } else { c.to_string() };
    text.chars().map(escaped).collect()
}

/// The same, and short enough to read.
pub fn abridge(line: &str) -> String {
    let shown = visible(&String::from_iter(line.chars().take(MAX_COLUMNS)));
    match line.chars().count().saturating_sub(MAX_COLUMNS) {
        0 => shown,
        more => format!("{shown}... and {more} more characters"),
    }
}

/// Each once, in their own order.
pub fn list_features<'a>(features: impl IntoIterator<Item = &'a Feature>) -> String {
    let names = std::collections::BTreeSet::from_iter(features).into_iter().map(|feature| feature.name());
    format!("Features: {}.", Vec::from_iter(names).join(", "))
}

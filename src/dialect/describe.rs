//! What a dialect has, in words and in the cells of tables.

use std::fmt::Debug;

use super::Dialect;
use super::file::{Definitions, Fallback, Handler, Marks};
use super::resolve::Definition;
use crate::rules::{OwnFrame, PatternTest};

impl Dialect {
    /// Each construct, and its properties in words.
    pub(crate) fn constructs(&self) -> Vec<(String, String)> {
        let (definition, mut rows) = (&self.0.definition, Vec::new());
        for (name, Handler { channel, control, matching, bindings, choices, own_frame, test, .. }) in
            &definition.handlers
        {
            let sees = if *own_frame == OwnFrame::See { ", see own frame" } else { "" };
            let subsumes = if *test == PatternTest::Subsume { ", test by subsumption" } else { "" };
            let properties = format!(
                "{control:?}, match on {matching:?}, {bindings:?} bindings, {choices:?} choices{sees}{subsumes}"
            );
            rows.push((
                name.to_string(),
                format!("handles {}: {}", channel.all().join(" and "), properties.to_lowercase()),
            ));
        }
        rows.extend(
            definition
                .raises
                .iter()
                .map(|(name, raiser)| (name.to_string(), format!("raises on {}", raiser.channel))),
        );
        if let Some(Definitions { channel, define, revoke, ask }) = &definition.definitions {
            rows.push((define.to_string(), format!("handles {channel} everywhere, in place of the raise")));
            rows.extend(revoke.iter().map(|name| (name.to_string(), "removes a definition".to_owned())));
            rows.extend(ask.iter().map(|name| (name.to_string(), "lists the definitions".to_owned())));
        }
        if let Some(Marks { set, resume, current }) = &definition.marks {
            rows.push((set.to_string(), "marks a point of the run".to_owned()));
            rows.push((resume.to_string(), "jumps back to a mark".to_owned()));
            rows.push((current.to_string(), "lists the marks".to_owned()));
        }
        if let Some(Fallback { channel, when, run }) = &definition.fallback {
            let when: String =
                when.iter().map(|(name, value)| format!(", when {name} is {}", value.value)).collect();
            rows.push((
                "otherwise".to_owned(),
                format!("{} runs in place of a raise on {channel}{when}", run.value),
            ));
        }
        rows
    }

    pub(crate) const PROFILE: [&str; 4] = ["dialect", "handle/3, raise/1", "rests on", "checked against"];

    /// A cell for each of [`Dialect::PROFILE`].
    pub(crate) fn profile(&self) -> [String; 4] {
        let Definition { name, portable, basis, checked, .. } = &self.0.definition;
        let pair = portable.as_ref().map(|pair| format!("{}, {}", pair.value.handle, pair.value.raise));
        let checked = checked.as_deref().unwrap_or("no real system").to_owned();
        [name.clone(), pair.unwrap_or_default(), basis.clone().unwrap_or_default(), checked]
    }

    pub(crate) const PROPERTIES: [&str; 8] =
        ["mechanism", "channel", "control", "match", "bindings", "choices", "own_frame", "test"];

    /// For each way in which it handles a raise, a cell for each of [`Dialect::PROPERTIES`].
    pub(crate) fn mechanisms(&self) -> Vec<[String; 8]> {
        let (definition, mut rows) = (&self.0.definition, Vec::new());
        for (name, Handler { channel, control, matching, bindings, choices, own_frame, test, .. }) in
            &definition.handlers
        {
            let words: [&dyn Debug; 6] = [control, matching, bindings, choices, own_frame, test];
            let [control, matching, bindings, choices, own_frame, test] =
                words.map(|word| format!("{word:?}").to_lowercase());
            let own_frame = if control == "resume" { own_frame } else { String::new() };
            rows.push([
                name.to_string(),
                channel.all().join(", "),
                control,
                matching,
                bindings,
                choices,
                own_frame,
                test,
            ]);
        }
        let mut add = |name: String, channel: &str, rest: [&str; 6]| {
            let cells = [[name.as_str(), channel].as_slice(), &rest].concat();
            rows.push(std::array::from_fn(|index| cells[index].to_owned()));
        };
        if let Some(Definitions { channel, define, .. }) = &definition.definitions {
            add(format!("{define}, for good"), channel, ["resume", "entry", "keep", "keep", "see", "unify"]);
        }
        if let Some(Marks { set, resume, .. }) = &definition.marks {
            add(format!("{set} and {resume}"), "", ["jump", "entry", "undo", "drop", "", "unify"]);
        }
        if let Some(Fallback { channel, run, .. }) = &definition.fallback {
            add(format!("otherwise {}", run.value), channel, ["resume", "", "keep", "keep", "see", ""]);
        }
        rows
    }
}

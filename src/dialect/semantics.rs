//! What a dialect's file says to the rules.

use super::Dialect;
use super::file::Indicator;
use crate::builtins::own_predicates_of;
use crate::engine::Channel;
use crate::policy::{ERROR_CLASSES, Usage};
use crate::rules::{Construct, GlobalDefinitions, Raiser, RuleListing, RuleSet, Semantics, Term};
use crate::syntax::{Diagnostic, indicator};
use crate::term::{Atom, Functor};

impl Dialect {
    /// Its inference rules, or else what they do not cover.
    pub fn rules(&self) -> Result<RuleListing, Diagnostic> {
        Ok(RuleListing::new(&RuleSet::new(self.covered_semantics()?, &[])))
    }

    pub(crate) fn covered_semantics(&self) -> Result<Semantics, Diagnostic> {
        let refusal =
            |what| Diagnostic::error(format!("the rules do not cover {}, which has {what}", self.name()));
        self.semantics().map_err(refusal)
    }

    /// Or else what it has that the rules cannot say.
    pub(crate) fn semantics(&self) -> Result<Semantics, String> {
        let (definition, usages) = (&self.0.definition, self.usages());
        let (handle, raise) = (Functor::named("handle", 3), Functor::named("raise", 1));
        let fallback = definition.fallback.as_ref().map(|own| Channel::new(&own.channel));
        let is_seen = |channel| {
            let sees = |usage: &Usage| match usage {
                Usage::Frame { channels, .. } => channels.contains(&channel),
                Usage::Define { channel: own, .. } => *own == channel,
                _ => false,
            };
            let is_portable =
                matches!(usages.get(&raise), Some(Usage::Raise { channel: own, .. }) if *own == channel);
            channel == Channel::THROW || is_portable || usages.values().any(sees)
        };
        if self.0.is_extended {
            return Err("a policy in Rust".to_owned());
        } else if let Some(channel) = fallback.filter(|&channel| is_seen(channel)) {
            return Err(format!("a fallback on the channel {}", channel.name()));
        } else if let Some(own) =
            [handle, raise].into_iter().find(|own| self.has_portable_pair() && !usages.contains_key(own))
        {
            return Err(format!("a {} that is written in its prelude", indicator(own)));
        }

        // The file's own come first, so that the others are spellings of them.
        let declared = Vec::from_iter(
            definition
                .handlers
                .keys()
                .map(Indicator::functor)
                .chain(definition.raises.keys().map(Indicator::functor)),
        );
        let mut all = Vec::from_iter(&usages);
        all.sort_by_key(|(functor, _)| {
            (declared.iter().take_while(|own| own != functor).count(), functor.spelling())
        });
        let mut semantics = Semantics { name: self.name().to_owned(), ..Semantics::default() };
        for (&functor, usage) in all {
            match usage {
                Usage::Frame { roles, channels, properties } => {
                    let channels = channels.iter().map(|own| Atom::new(own.name())).collect();
                    semantics.constructs.push(Construct {
                        functor,
                        roles: roles.clone(),
                        channels,
                        properties: *properties,
                    });
                }
                Usage::Raise { channel, .. } if Some(*channel) == fallback => {
                    semantics.left_out.push(indicator(functor))
                }
                Usage::Raise { channel, unhandled, .. } => {
                    let unhandled = unhandled
                        .as_ref()
                        .map(|own| Term::from_stored(own.stored()).ok_or("too large a goal"))
                        .transpose()?;
                    semantics.raisers.push(Raiser { functor, channel: Atom::new(channel.name()), unhandled });
                }
                _ => {}
            }
        }
        let uncovered = semantics.constructs.iter().filter(|own| !semantics.covers(own));
        let (uncovered, prelude) =
            (Vec::from_iter(uncovered.map(|own| indicator(own.functor))), self.0.library.prelude_exports());
        let prelude = prelude.chain(own_predicates_of(definition.language));
        semantics.replaced.extend(prelude.filter(|own| !usages.contains_key(own)));
        semantics.left_out.extend(
            uncovered.into_iter().chain((!semantics.replaced.is_empty()).then(|| "its prelude".to_owned())),
        );
        semantics.require_control()?;
        semantics.left_out.extend(definition.wakes_late.then(|| "wakes_late".to_owned()));
        semantics.left_out.extend(definition.unknown_handler.as_ref().map(|own| indicator(own.functor())));
        Ok(Semantics {
            definitions: definition.definitions.as_ref().map(|own| GlobalDefinitions {
                channel: Atom::new(&own.channel),
                define: own.define.functor(),
                revoke: own.revoke.as_ref().map(Indicator::functor),
                ask: own.ask.as_ref().map(Indicator::functor),
                has_handle: matches!(usages.get(&handle), Some(Usage::Define { .. })),
                system: &ERROR_CLASSES,
            }),
            marks: definition
                .marks
                .as_ref()
                .map(|own| [own.set.functor(), own.resume.functor(), own.current.functor()]),
            urgency: definition
                .urgency
                .iter()
                .map(|rank| rank.value.all().iter().filter_map(|own| Semantics::pattern(own)).collect())
                .collect(),
            abort: self.abort_ball().as_deref().and_then(Semantics::pattern),
            ..semantics
        })
    }

    /// The channels on which its built-ins may raise, beside `throw`.
    pub(crate) fn error_channels(&self) -> impl Iterator<Item = Atom> {
        self.0.definition.errors.iter().filter_map(|rule| rule.channel.as_deref().map(Atom::new))
    }

    /// Whether each error of a built-in is a ball on the channel `throw`.
    pub(crate) fn throws_errors(&self) -> bool {
        self.0.definition.errors.iter().all(|rule| rule.run.is_none() && rule.channel.is_none())
    }

    pub(crate) fn wakes_late(&self) -> bool {
        self.0.definition.wakes_late
    }
}

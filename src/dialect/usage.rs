//! What each of a dialect's constructs is for, as far as that can be known without running it.

use rustc_hash::FxHashMap;

use super::{AS_PORTABLE, Dialect, PORTABLE_ROLES};
use crate::engine::{Builtin, Channel, Module, Shapes};
use crate::policy::{Bindings, ControlFlow, Match, Role};
use crate::syntax::indicator;
use crate::term::Functor;

#[derive(Clone)]
pub enum Usage {
    /// Handles the raises of its goal.
    Frame {
        roles: Vec<Role>,
        channels: Vec<Channel>,
        resumes: bool,
        /// Whether the bindings of the goal are undone before the handler runs.
        undoes: bool,
        matching: Match,
    },
    /// Handles raises from then on, anywhere. It may have a goal, which it then calls.
    Define {
        roles: Vec<Role>,
        channel: Channel,
    },
    Revoke,
    /// `unhandled` is the text of the goal that runs if no one takes the ball.
    Raise {
        channel: Channel,
        needs_handler: bool,
        unhandled: Option<String>,
    },
    Mark,
    Resume,
}

impl Dialect {
    pub(crate) fn usages(&self) -> FxHashMap<Functor, Usage> {
        let definition = &self.0.definition;
        let frame = |handler: &super::file::Handler, roles| Usage::Frame {
            roles,
            channels: handler.channels(),
            resumes: handler.control == ControlFlow::Resume,
            undoes: handler.properties().bindings == Bindings::Undo,
            matching: handler.matching,
        };
        let mut usages = FxHashMap::default();
        for (name, handler) in &definition.handlers {
            usages.insert(name.functor(), frame(handler, handler.arguments.clone()));
        }
        for (name, raiser) in &definition.raises {
            let (channel, unhandled) =
                (Channel::new(&raiser.channel), raiser.unhandled.clone().map(|goal| goal.value));
            // A fallback on `throw` only says how an error ends the run.
            let is_answered = channel != Channel::THROW
                && definition.fallback.as_ref().is_some_and(|fallback| fallback.channel == raiser.channel);
            let needs_handler = name.arity == 1 && !is_answered;
            usages.insert(name.functor(), Usage::Raise { channel, needs_handler, unhandled });
        }
        let defined_on = definition.definitions.as_ref().map(|names| Channel::new(&names.channel));
        if let Some((names, channel)) = definition.definitions.as_ref().zip(defined_on) {
            usages.insert(
                names.define.functor(),
                Usage::Define { roles: vec![Role::Pattern, Role::Handler], channel },
            );
            usages.extend(names.revoke.as_ref().map(|name| (name.functor(), Usage::Revoke)));
        }
        if let Some(marks) = &definition.marks {
            usages.extend([(marks.set.functor(), Usage::Mark), (marks.resume.functor(), Usage::Resume)]);
        }
        if let Some(portable) = &definition.portable {
            let raise = usages.get(&portable.value.raise.functor()).cloned();
            usages.extend(raise.map(|raise| (Functor::named("raise", 1), raise)));
            // One that is written in Prolog is taken to use the definitions, if there are any.
            let handle = match (definition.portable_handler(), defined_on) {
                (Some(handler), _) => frame(handler, PORTABLE_ROLES.into()),
                (None, Some(channel)) => Usage::Define { roles: PORTABLE_ROLES.into(), channel },
                (None, None) => Usage::Frame {
                    roles: PORTABLE_ROLES.into(),
                    channels: vec![Channel::THROW],
                    resumes: true,
                    undoes: false,
                    matching: Match::Entry,
                },
            };
            usages.insert(Functor::named("handle", 3), handle);
        }
        for ((name, arity), portable) in AS_PORTABLE.into_iter().filter(|_| self.0.as_portable) {
            let usage = usages.get(&Functor::named(portable, arity)).cloned();
            usages.extend(usage.map(|usage| (Functor::named(name, arity), usage)));
        }
        usages
    }

    /// Whether anything of the dialect's may run in place of a raise on a channel, and then go on after it.
    pub(crate) fn may_resume(&self, channel: Channel) -> bool {
        let resumes = |usage: &Usage| match usage {
            Usage::Frame { channels, resumes, .. } => *resumes && channels.contains(&channel),
            Usage::Define { channel: own, .. } => *own == channel,
            _ => false,
        };
        let fallback = self.0.definition.fallback.as_ref();
        self.0.is_extended
            || fallback.is_some_and(|own| own.channel == channel.name())
            || self.usages().values().any(resumes)
    }

    pub(crate) fn shapes(&self) -> &Shapes {
        &self.0.shapes
    }

    /// Its name and arity, and what it is read as if that is something else.
    pub(crate) fn describe_construct(&self, functor: Functor) -> String {
        match AS_PORTABLE.into_iter().find(|&(own, _)| self.0.as_portable && own == functor.spelling()) {
            Some(((_, arity), portable)) => format!("{}, read as {portable}/{arity},", indicator(functor)),
            None => indicator(functor),
        }
    }

    /// Whether it has no handlers but what its prelude makes of its fallback.
    pub(crate) fn fallback_is_all(&self) -> bool {
        self.0.definition.handlers.is_empty() && self.0.definition.definitions.is_none()
    }

    /// The names through which a program may handle a raise with no construct: the flags of its fallback, and the
    /// predicates of its prelude that run a goal.
    pub(crate) fn unseen_handlers(&self) -> impl Iterator<Item = &str> {
        let (definition, library, usages) = (&self.0.definition, &self.0.library, self.usages());
        let runs_goal = move |&functor: &Functor| {
            !usages.contains_key(&functor)
                && library.builtin(functor, Module::USER).is_some_and(Builtin::has_meta_arguments)
        };
        let flags = definition.flags.keys().map(String::as_str).filter(|_| definition.fallback.is_some());
        flags.chain(self.own_predicates().filter(runs_goal).map(|functor| functor.name().text()))
    }
}

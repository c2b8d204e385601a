//! Scoped handlers: `catch/3`, `intercept/3` and every other mix of their six properties.
//!
//! A construct opens a frame that is active while its goal runs. A raise walks the active frames
//! of its channel, innermost first, and the first whose pattern matches takes it.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::refusals::{MAX_REFUSALS, obstacle};
use crate::engine::{Anchor, Channel, Control, HandlerPolicy, Predicate, Raise, Refusal, Term, Transfer};

/// Where execution goes on after the handler.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum ControlFlow {
    /// After the construct.
    Unwind,
    /// After the raise.
    Resume,
}

/// When the pattern is looked at.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Match {
    Entry,
    Raise,
}

/// What becomes of the bindings that the goal made.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Bindings {
    Undo,
    Keep,
}

/// What becomes of the choice points that the goal left.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Choices {
    Drop,
    Keep,
}

/// Whether a frame is active while its own handler runs in place of a raise.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum OwnFrame {
    #[default]
    Skip,
    See,
}

/// What an argument of a construct is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Deserialize, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Role {
    Goal,
    /// Without one, a handler takes every ball.
    Pattern,
    Handler,
    /// A list of `(Pattern, Handler)`, of which the first that matches takes the ball.
    Catchers,
    /// The handler is called with this as one more argument, which is never copied.
    Argument,
    /// Runs after each answer of the goal, or of a handler that unwinds; `0` is none.
    Finally,
}

#[derive(Clone, Copy, Debug)]
pub struct Properties {
    pub control: ControlFlow,
    pub matching: Match,
    pub bindings: Bindings,
    pub choices: Choices,
    pub own_frame: OwnFrame,
}

impl Properties {
    /// Why the properties cannot go together, if they cannot.
    pub fn conflict(self) -> Option<&'static str> {
        match (self.control, self.matching, self.bindings, self.choices) {
            (ControlFlow::Unwind, _, _, Choices::Keep) => {
                Some(r#"control = "unwind" needs choices = "drop""#)
            }
            (ControlFlow::Unwind, Match::Entry, Bindings::Keep, _) => {
                Some(r#"control = "unwind" with bindings = "keep" needs match = "raise""#)
            }
            (ControlFlow::Resume, _, Bindings::Undo, _) => {
                Some(r#"control = "resume" needs bindings = "keep""#)
            }
            (ControlFlow::Unwind, ..) if self.own_frame == OwnFrame::See => {
                Some(r#"own_frame = "see" needs control = "resume""#)
            }
            _ => None,
        }
    }
}

pub struct Construct {
    predicate: Predicate,
    roles: Vec<Role>,
    /// The positions of these among the arguments other than the goal.
    pattern: Option<usize>,
    handler: usize,
    argument: Option<usize>,
    finally: Option<usize>,
    /// Whether the pattern and the handler are one list of catchers.
    has_catchers: bool,
    channels: Vec<Channel>,
    /// A bit for each of those.
    topics: u8,
    properties: Properties,
}

/// The bit that stands for a channel. Channels that share one cost time, and nothing else.
#[inline]
fn topic(channel: Channel) -> u8 {
    if channel == Channel::THROW {
        1
    } else {
        2 << (channel.name().bytes().map(usize::from).sum::<usize>() % 7)
    }
}

impl Construct {
    /// `roles` has a goal, and a handler or catchers.
    pub fn new(
        predicate: Predicate,
        roles: &[Role],
        channels: Vec<Channel>,
        properties: Properties,
    ) -> Construct {
        let goal = roles.iter().position(|&role| role == Role::Goal).unwrap_or_default();
        let position =
            |wanted| roles.iter().filter(|&&role| role != Role::Goal).position(|&role| role == wanted);
        let goals = (0..).zip(roles).filter(|&(_, &role)| !matches!(role, Role::Pattern | Role::Argument));
        let catchers = position(Role::Catchers);
        Construct {
            predicate: goals
                .fold(predicate.scoping(goal as u8), |predicate, (index, _)| predicate.calling(index)),
            roles: roles.to_vec(),
            pattern: position(Role::Pattern).or(catchers),
            handler: position(Role::Handler).or(catchers).unwrap_or_default(),
            argument: position(Role::Argument),
            finally: position(Role::Finally),
            has_catchers: catchers.is_some(),
            topics: channels.iter().fold(0, |topics, &channel| topics | topic(channel)),
            channels,
            properties,
        }
    }

    #[inline(always)]
    fn open_frame<'a>(&self, kind: usize, terms: &[Term<'a>], control: &mut Control<'_, 'a>) {
        match self.properties.control {
            ControlFlow::Unwind => control.open_unwinding_frame(kind, self.topics, terms),
            ControlFlow::Resume => control.open_frame(kind, terms),
        }
    }

    /// Which of a frame's catchers takes a raise, if any does. A lone pattern counts as the first.
    fn select<'a>(
        &self,
        frame: Anchor<'a>,
        raise: Raise<'a>,
        control: &mut Control<'_, 'a>,
    ) -> Option<usize> {
        let Properties { matching, bindings, .. } = self.properties;
        let resumes = self.properties.control == ControlFlow::Resume;
        if !self.channels.contains(&raise.channel) || (resumes && !raise.resumable) {
            return None;
        }
        let [_, _, mut pattern] = control.terms(frame);
        // Unless the ball itself meets the pattern itself, the two share no variable.
        if matching == Match::Raise && (resumes || bindings == Bindings::Undo) {
            pattern = control.copy(pattern);
        }
        if !self.has_catchers {
            return control.unifiable(pattern, raise.ball).then_some(0);
        }
        control.elements(control.unqualified(pattern)).into_iter().position(|catcher| {
            control
                .destructure(catcher, ",")
                .is_some_and(|[pattern, _]| control.unifiable(pattern, raise.ball))
        })
    }

    fn handle<'a>(
        &self,
        frame: Anchor<'a>,
        catcher: usize,
        ball: Term<'a>,
        control: &mut Control<'_, 'a>,
    ) -> Option<Transfer<'a>> {
        let (Properties { bindings, choices, own_frame, .. }, terms) =
            (self.properties, control.terms(frame));
        let (transfer, mut terms) = match self.properties.control {
            ControlFlow::Unwind => (Transfer::unwind(frame, bindings == Bindings::Undo), terms),
            ControlFlow::Resume => {
                let resume = if own_frame == OwnFrame::See {
                    Transfer::resume_inside
                } else {
                    Transfer::resume_outside
                };
                (resume(frame, choices == Choices::Drop), control.copy_together(terms))
            }
        };
        if self.has_catchers {
            let catchers = control.elements(control.unqualified(terms[0]));
            let [pattern, handler] = control.destructure(*catchers.get(catcher)?, ",")?;
            terms = [pattern, control.qualified_as(terms[0], handler)];
        }
        let [pattern, mut handler] = terms;
        if self.argument.is_some() && self.properties.control == ControlFlow::Resume {
            let [_, _, _, argument] = control.terms(frame);
            handler = control.compound("call", &[handler, argument]);
        }
        Some(transfer.matching(pattern, ball).calling(handler))
    }
}

/// All the constructs of a dialect are one policy, because their frames nest in one another.
#[derive(Clone)]
pub struct Scoped(pub Arc<[Construct]>);

impl HandlerPolicy for Scoped {
    fn predicates(&self) -> Vec<Predicate> {
        self.0.iter().map(|construct| construct.predicate.clone()).collect()
    }

    fn open<'a>(&mut self, predicate: usize, args: &[Term<'a>], control: &mut Control<'_, 'a>) {
        let construct @ &Construct { pattern, handler, argument, finally, properties, .. } =
            &self.0[predicate];
        let [pattern, handler] =
            [pattern.map_or_else(|| control.variable(), |index| args[index]), args[handler]];
        if let Some(finally) = finally
            .map(|index| args[index])
            .filter(|&goal| control.as_integer(control.unqualified(goal)) != Some(0))
        {
            control.afterwards(finally);
        }
        // A copy made now shows the pattern as it stood on entry without any unwinding, which
        // matters because a frame further out may yet resume the raise.
        let [pattern, handler, tested] = match (properties.control, properties.matching) {
            (_, Match::Raise) => [pattern, handler, pattern],
            (ControlFlow::Unwind, Match::Entry) => [pattern, handler, control.copy(pattern)],
            (ControlFlow::Resume, Match::Entry) => {
                let [pattern, handler] = control.copy_together([pattern, handler]);
                [pattern, handler, pattern]
            }
        };
        match argument {
            // A goal that is made after the frame would be copied to outlast an unwind.
            Some(index) if properties.control == ControlFlow::Unwind => {
                let handler = control.compound("call", &[handler, args[index]]);
                construct.open_frame(predicate, &[pattern, handler, tested], control)
            }
            Some(index) => construct.open_frame(predicate, &[pattern, handler, tested, args[index]], control),
            None => construct.open_frame(predicate, &[pattern, handler, tested], control),
        }
    }

    /// An unwind will go back no further than now, so now counts as the entry.
    fn reopen<'a>(&mut self, kind: usize, terms: &[Term<'a>], control: &mut Control<'_, 'a>) {
        let (properties, mut terms) = (self.0[kind].properties, terms.to_vec());
        if (properties.control, properties.matching) == (ControlFlow::Unwind, Match::Entry) {
            terms[2] = control.copy(terms[0]);
        }
        self.0[kind].open_frame(kind, &terms, control);
    }

    /// A throw cannot leave such a cleanup, but a signal takes control nowhere.
    fn is_seen_while_unwinding(&self, kind: usize) -> bool {
        let Construct { properties, channels, .. } = &self.0[kind];
        properties.choices == Choices::Keep && !channels.contains(&Channel::THROW)
    }

    fn raise<'a>(&mut self, raise: Raise<'a>, control: &mut Control<'_, 'a>) -> Option<Transfer<'a>> {
        let topic = topic(raise.channel);
        let mut frame = control.frame_for(topic, None)?;
        loop {
            let construct = &self.0[frame.kind()];
            if let Some(catcher) = construct.select(frame, raise, control) {
                return construct.handle(frame, catcher, raise.ball, control);
            }
            frame = control.frame_for(topic, Some(frame))?;
        }
    }

    fn refusals<'a>(&mut self, raise: Raise<'a>, control: &mut Control<'_, 'a>) -> Vec<Refusal<'a>> {
        let frames = std::iter::successors(control.innermost_frame(), |&frame| control.beyond(frame));
        let refusal = |frame: Anchor<'a>| {
            let Construct { channels, properties, has_catchers, .. } = &self.0[frame.kind()];
            let [_, _, pattern] = control.terms(frame);
            let first = |catcher| control.destructure(catcher, ",").map(|[pattern, _]| pattern);
            let patterns = match has_catchers {
                true => {
                    control.elements(control.unqualified(pattern)).into_iter().filter_map(first).collect()
                }
                false => vec![pattern],
            };
            let reason = obstacle(channels, properties.control == ControlFlow::Resume, raise);
            let refusals = patterns.into_iter().map(|pattern| Refusal::new(pattern, control.place_of(frame)));
            Vec::from_iter(refusals.map(|refusal| reason.iter().fold(refusal, Refusal::because)))
        };
        frames.take(MAX_REFUSALS).flat_map(refusal).collect()
    }

    fn vocabulary(&self) -> Vec<String> {
        let argument = |role: &Role| match role {
            Role::Goal => "Goal",
            Role::Pattern => "Pattern",
            Role::Handler => "Handler",
            Role::Catchers => "[(Pattern, Handler)]",
            Role::Argument => "Variable",
            Role::Finally => "Goal2",
        };
        let form = |own: &Construct| {
            let is_closure = |role: &Role| *role == Role::Handler && own.argument.is_some();
            let each =
                own.roles.iter().map(|role| if is_closure(role) { "=(Constant)" } else { argument(role) });
            own.predicate.form(&Vec::from_iter(each))
        };
        self.0.iter().filter(|own| !own.predicate.is_hidden()).map(form).collect()
    }

    fn fork(&self) -> Box<dyn HandlerPolicy> {
        Box::new(self.clone())
    }
}

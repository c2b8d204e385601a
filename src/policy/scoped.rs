//! Scoped handlers: `catch/3`, `intercept/3` and every other mix of their five properties.
//!
//! A construct opens a frame that is active while its goal runs. A raise walks the active frames
//! of its channel, innermost first, and the first whose pattern matches takes it.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::engine::{Anchor, Channel, Control, HandlerPolicy, Predicate, Raise, Term, Transfer};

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

/// What an argument of a construct is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Role {
    Goal,
    Pattern,
    Handler,
}

#[derive(Clone, Copy, Debug)]
pub struct Properties {
    pub channel: Channel,
    pub control: ControlFlow,
    pub matching: Match,
    pub bindings: Bindings,
    pub choices: Choices,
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
            _ => None,
        }
    }
}

pub struct Construct {
    predicate: Predicate,
    pattern_comes_first: bool,
    properties: Properties,
}

impl Construct {
    /// `roles` has each role once.
    pub fn new(predicate: Predicate, roles: [Role; 3], properties: Properties) -> Construct {
        let position = |role| roles.iter().position(|&found| found == role).unwrap_or_default();
        Construct {
            predicate: predicate.scoping(position(Role::Goal) as u8),
            pattern_comes_first: position(Role::Pattern) < position(Role::Handler),
            properties,
        }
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
        let Construct { pattern_comes_first, properties, .. } = self.0[predicate];
        let [pattern, handler] = if pattern_comes_first { [args[0], args[1]] } else { [args[1], args[0]] };
        // A copy made now shows the pattern as it stood on entry without any unwinding, which
        // matters because a frame further out may yet resume the raise.
        let terms = match (properties.control, properties.matching) {
            (_, Match::Raise) => [pattern, handler, pattern],
            (ControlFlow::Unwind, Match::Entry) => [pattern, handler, control.copy(pattern)],
            (ControlFlow::Resume, Match::Entry) => {
                let [pattern, handler] = control.copy_together([pattern, handler]);
                [pattern, handler, pattern]
            }
        };
        control.open_frame(predicate, &terms);
    }

    fn raise<'a>(&mut self, raise: Raise<'a>, control: &mut Control<'_, 'a>) -> Option<Transfer<'a>> {
        let mut frame = control.innermost_frame()?;
        loop {
            let properties = self.0[frame.kind()].properties;
            if takes(properties, frame, raise, control) {
                return Some(handle(properties, frame, raise.ball, control));
            }
            frame = control.beyond(frame)?;
        }
    }

    fn fork(&self) -> Box<dyn HandlerPolicy> {
        Box::new(self.clone())
    }
}

fn takes<'a>(
    properties: Properties,
    frame: Anchor<'a>,
    raise: Raise<'a>,
    control: &mut Control<'_, 'a>,
) -> bool {
    let resumes = properties.control == ControlFlow::Resume;
    if properties.channel != raise.channel || (resumes && !raise.resumable) {
        return false;
    }
    let [_, _, mut pattern] = control.terms(frame);
    // Unless the ball itself meets the pattern itself, the two share no variable.
    if properties.matching == Match::Raise && (resumes || properties.bindings == Bindings::Undo) {
        pattern = control.copy(pattern);
    }
    control.unifiable(pattern, raise.ball)
}

fn handle<'a>(
    properties: Properties,
    frame: Anchor<'a>,
    ball: Term<'a>,
    control: &mut Control<'_, 'a>,
) -> Transfer<'a> {
    let terms = control.terms(frame);
    let (transfer, [pattern, handler]) = match properties.control {
        ControlFlow::Unwind => (Transfer::unwind(frame, properties.bindings == Bindings::Undo), terms),
        ControlFlow::Resume => (
            Transfer::resume_outside(frame, properties.choices == Choices::Drop),
            control.copy_together(terms),
        ),
    };
    transfer.matching(pattern, ball).calling(handler)
}

//! Scoped handlers: `catch/3`, `intercept/3` and every other mix of their [properties](Properties).
//!
//! A construct opens a frame that is active while its goal runs. A raise walks the active frames
//! of its channel, innermost first, and the first whose pattern matches takes it.

use std::sync::Arc;

use super::refusals::{MAX_REFUSALS, obstacle};
use super::usage::{Mechanism, Usage};
use crate::engine::{
    Anchor, Channel, Control, HandlerPolicy, PlainFrame, Predicate, Raise, Refusal, Term, Transfer,
};
use crate::rules::{Bindings, Choices, ControlFlow, Match, OwnFrame, PatternTest, Properties, Role};
use crate::term::Functor;

pub struct Construct {
    predicate: Predicate,
    /// The predicate that it is another name for, or else its own.
    original: Predicate,
    roles: Vec<Role>,
    positions: Positions,
    channels: Vec<Channel>,
    /// A bit for each of those.
    topics: u8,
    properties: Properties,
}

/// Where each role is among the arguments other than the goal.
struct Positions {
    pattern: Option<usize>,
    handler: usize,
    argument: Option<usize>,
    finally: Option<usize>,
    /// Whether the pattern and the handler are one list of catchers.
    has_catchers: bool,
}

/// What a frame keeps.
#[derive(Clone, Copy)]
struct FrameContents<'a> {
    /// What the ball is unified with.
    pattern: Term<'a>,
    handler: Term<'a>,
    /// What decides whether the frame takes a ball: the pattern, or a copy of it as it was on entry.
    tested: Term<'a>,
    /// What a resuming handler is called with, which is never copied.
    argument: Option<Term<'a>>,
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
        let topics = channels.iter().fold(0, |topics, &channel| topics | topic(channel));
        let is_plain = !properties.resumes() && roles.len() == 3 && roles.contains(&Role::Handler);
        let plain = position(Role::Pattern).filter(|_| is_plain).map(|pattern| PlainFrame {
            pattern: pattern as u8,
            topics,
            matches_on_entry: properties.matching == Match::Entry,
        });
        let original = predicate.clone();
        let predicate = plain.into_iter().fold(predicate.scoping(goal as u8), Predicate::opening);
        Construct {
            original,
            predicate: goals.fold(predicate, |predicate, (index, _)| predicate.calling(index)),
            roles: roles.to_vec(),
            positions: Positions {
                pattern: position(Role::Pattern).or(catchers),
                handler: position(Role::Handler).or(catchers).unwrap_or_default(),
                argument: position(Role::Argument),
                finally: position(Role::Finally),
                has_catchers: catchers.is_some(),
            },
            topics,
            channels,
            properties,
        }
    }

    /// Makes it another name for a construct, which is then what an error's context names.
    pub fn standing_for(self, original: Predicate) -> Construct {
        Construct { original, ..self }
    }

    #[inline(always)]
    fn open_frame<'a>(&self, kind: usize, frame: FrameContents<'a>, control: &mut Control<'_, 'a>) {
        let FrameContents { pattern, handler, tested, argument } = frame;
        match (self.properties.control, argument) {
            (ControlFlow::Unwind, _) => {
                control.open_unwinding_frame(kind, self.topics, &[pattern, handler, tested])
            }
            (ControlFlow::Resume, None) => control.open_frame(kind, &[pattern, handler, tested]),
            (ControlFlow::Resume, Some(argument)) => {
                control.open_frame(kind, &[pattern, handler, tested, argument])
            }
        }
    }

    #[inline(always)]
    fn frame<'a>(&self, anchor: Anchor<'a>, control: &Control<'_, 'a>) -> FrameContents<'a> {
        let [pattern, handler, tested] = control.terms(anchor);
        let argument = (self.positions.argument.is_some() && self.properties.resumes()).then(|| {
            let [.., argument] = control.terms::<4>(anchor);
            argument
        });
        FrameContents { pattern, handler, tested, argument }
    }

    #[inline(always)]
    fn matches<'a>(&self, pattern: Term<'a>, ball: Term<'a>, control: &mut Control<'_, 'a>) -> bool {
        match self.properties.test {
            PatternTest::Unify => control.unifiable(pattern, ball),
            PatternTest::Subsume => control.subsumes(pattern, ball),
        }
    }

    /// Which of a frame's catchers takes a raise, if any does. A lone pattern counts as the first.
    #[inline(always)]
    fn select<'a>(
        &self,
        anchor: Anchor<'a>,
        raise: Raise<'a>,
        control: &mut Control<'_, 'a>,
    ) -> Option<usize> {
        let (Properties { matching, bindings, .. }, resumes) = (self.properties, self.properties.resumes());
        if !self.channels.contains(&raise.channel) || (resumes && !raise.resumable) {
            return None;
        }
        let [_, _, mut pattern] = control.terms(anchor);
        // Unless the ball itself meets the pattern itself, the two share no variable.
        if matching == Match::Raise && (resumes || bindings == Bindings::Undo) {
            pattern = control.copy(pattern);
        }
        if !self.positions.has_catchers {
            return self.matches(pattern, raise.ball, control).then_some(0);
        }
        self.first_catcher(pattern, raise.ball, control)
    }

    #[inline(never)]
    fn first_catcher<'a>(
        &self,
        list: Term<'a>,
        ball: Term<'a>,
        control: &mut Control<'_, 'a>,
    ) -> Option<usize> {
        control.elements(control.unqualified(list)).into_iter().position(|catcher| {
            control.destructure(catcher, ",").is_some_and(|[pattern, _]| self.matches(pattern, ball, control))
        })
    }

    #[inline(always)]
    fn transfer<'a>(&self, anchor: Anchor<'a>, raise: Raise<'a>) -> Transfer<'a> {
        let Properties { control, bindings, choices, own_frame, .. } = self.properties;
        let transfer = match (control, own_frame) {
            (ControlFlow::Unwind, _) => Transfer::unwind(anchor, bindings == Bindings::Undo),
            (ControlFlow::Resume, OwnFrame::Skip) => Transfer::resume_outside(anchor, true),
            (ControlFlow::Resume, OwnFrame::See) => Transfer::resume_inside(anchor, true),
        };
        // A goal that has run out of memory or time, or has been aborted, is not tried again.
        if choices == Choices::Keep && raise.resumable { transfer.keeping_choices() } else { transfer }
    }

    fn handle<'a>(
        &self,
        anchor: Anchor<'a>,
        catcher: usize,
        raise: Raise<'a>,
        control: &mut Control<'_, 'a>,
    ) -> Option<Transfer<'a>> {
        let FrameContents { mut pattern, mut handler, argument, .. } = self.frame(anchor, control);
        match raise
            .taken
            .filter(|&taken| self.properties.matching == Match::Raise && control.is_variable(taken))
        {
            _ if !self.properties.resumes() => {}
            // The copy is of the handler as it is once the raiser has been told.
            Some(taken) if [pattern, handler].iter().any(|&term| control.occurs(taken, term)) => {
                let (copies, yes) =
                    (control.copy_together([pattern, handler, taken]), control.compound("true", &[]));
                [pattern, handler] = [copies[0], copies[1]];
                control.unify(copies[2], yes);
            }
            _ => [pattern, handler] = control.copy_together([pattern, handler]),
        }
        if self.positions.has_catchers {
            let (list, catchers) = (pattern, control.elements(control.unqualified(pattern)));
            [pattern, handler] = control.destructure(*catchers.get(catcher)?, ",")?;
            handler = control.qualified_as(list, handler);
        }
        if let Some(argument) = argument {
            handler = control.compound("call", &[handler, argument]);
        }
        Some(self.transfer(anchor, raise).matching(pattern, raise.ball).calling(handler))
    }

    fn refusals<'a>(
        &self,
        anchor: Anchor<'a>,
        raise: Raise<'a>,
        control: &mut Control<'_, 'a>,
    ) -> Vec<Refusal<'a>> {
        let mut patterns = vec![self.frame(anchor, control).tested];
        if self.positions.has_catchers {
            let catchers = control.elements(control.unqualified(patterns[0])).into_iter();
            patterns = catchers
                .filter_map(|catcher| control.destructure(catcher, ",").map(|[pattern, _]| pattern))
                .collect();
        }
        let refusal = |pattern| {
            let reason = obstacle(&self.channels, self.properties.resumes(), raise).or_else(|| {
                let is_by_subsumption = self.properties.test == PatternTest::Subsume;
                is_by_subsumption.then(|| "the ball is no instance of the pattern".to_owned())
            });
            reason.iter().fold(Refusal::new(pattern, control.place_of(anchor)), Refusal::because)
        };
        patterns.into_iter().map(refusal).collect()
    }
}

/// All the constructs of a dialect file. The kind of a frame is the position of its construct here.
#[derive(Clone)]
pub struct Scoped {
    pub constructs: Arc<[Construct]>,
    pub wakes_late: bool,
}

impl Mechanism for Scoped {
    fn usages(&self) -> Vec<(Functor, Usage)> {
        let usage = |Construct { predicate, roles, channels, properties, .. }: &Construct| {
            (
                predicate.functor,
                Usage::Frame { roles: roles.clone(), channels: channels.clone(), properties: *properties },
            )
        };
        self.constructs.iter().filter(|own| !own.predicate.is_hidden()).map(usage).collect()
    }
}

impl HandlerPolicy for Scoped {
    fn predicates(&self) -> Vec<Predicate> {
        self.constructs.iter().map(|construct| construct.predicate.clone()).collect()
    }

    fn open<'a>(&mut self, predicate: usize, args: &[Term<'a>], control: &mut Control<'_, 'a>) {
        let construct @ Construct { positions, properties, .. } = &self.constructs[predicate];
        let pattern = positions.pattern.map_or_else(|| control.variable(), |index| args[index]);
        let (handler, argument) = (args[positions.handler], positions.argument.map(|index| args[index]));
        let finally = positions.finally.map(|index| args[index]);
        if let Some(goal) = finally.filter(|&goal| control.as_integer(control.unqualified(goal)) != Some(0)) {
            control.afterwards(goal);
        }
        let mut frame = FrameContents { pattern, handler, tested: pattern, argument };
        // A copy made now shows the pattern as it stood on entry without any unwinding, which
        // matters because a frame further out may yet resume the raise.
        match (properties.control, properties.matching) {
            (_, Match::Raise) => {}
            (ControlFlow::Unwind, Match::Entry) => frame.tested = control.copy(pattern),
            (ControlFlow::Resume, Match::Entry) => {
                let [pattern, handler] = control.copy_together([pattern, handler]);
                frame = FrameContents { pattern, handler, tested: pattern, argument };
            }
        }
        // A goal that is made after the frame would be copied to outlast an unwind.
        if let Some(argument) = frame.argument.take_if(|_| !properties.resumes()) {
            frame.handler = control.compound("call", &[handler, argument]);
        }
        construct.open_frame(predicate, frame, control);
    }

    /// An unwind will go back no further than now, so now counts as the entry.
    fn reopen<'a>(&mut self, kind: usize, terms: &[Term<'a>], control: &mut Control<'_, 'a>) {
        let (&[pattern, handler, mut tested, ref argument @ ..], construct) = (terms, &self.constructs[kind])
        else {
            return;
        };
        if (construct.properties.control, construct.properties.matching)
            == (ControlFlow::Unwind, Match::Entry)
        {
            tested = control.copy(pattern);
        }
        construct.open_frame(
            kind,
            FrameContents { pattern, handler, tested, argument: argument.first().copied() },
            control,
        );
    }

    fn construct_of(&self, kind: usize) -> Option<&Predicate> {
        Some(&self.constructs[kind].original)
    }

    fn wakes_late(&self) -> bool {
        self.wakes_late
    }

    /// A throw cannot leave such a cleanup, but a signal takes control nowhere.
    fn is_seen_while_unwinding(&self, kind: usize) -> bool {
        let Construct { properties, channels, .. } = &self.constructs[kind];
        properties.resumes() && properties.choices == Choices::Keep && !channels.contains(&Channel::THROW)
    }

    fn raise<'a>(&mut self, raise: Raise<'a>, control: &mut Control<'_, 'a>) -> Option<Transfer<'a>> {
        let topic = topic(raise.channel);
        let mut beyond = None;
        loop {
            let frame = control.frame_for(topic, beyond)?;
            let construct = &self.constructs[frame.kind()];
            if let Some(catcher) = construct.select(frame, raise, control) {
                return construct.handle(frame, catcher, raise, control);
            }
            beyond = Some(frame);
        }
    }

    fn refusals<'a>(&mut self, raise: Raise<'a>, control: &mut Control<'_, 'a>) -> Vec<Refusal<'a>> {
        let frames = std::iter::successors(control.innermost_frame(), |&frame| control.beyond(frame));
        let frames = Vec::from_iter(frames.take(MAX_REFUSALS));
        frames
            .into_iter()
            .flat_map(|frame| self.constructs[frame.kind()].refusals(frame, raise, control))
            .collect()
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
            let is_closure = |role: &Role| *role == Role::Handler && own.positions.argument.is_some();
            let each =
                own.roles.iter().map(|role| if is_closure(role) { "=(Constant)" } else { argument(role) });
            own.predicate.form(&Vec::from_iter(each))
        };
        self.constructs.iter().filter(|own| !own.predicate.is_hidden()).map(form).collect()
    }

    fn fork(&self) -> Box<dyn HandlerPolicy> {
        Box::new(self.clone())
    }
}

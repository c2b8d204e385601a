//! The policies that a dialect file asks for.

use std::sync::Arc;

use super::file::{Handler, Indicator, Raiser};
use super::resolve::Definition;
use super::templates::{goal_template, ground_ball, pattern};
use crate::engine::{Channel, Kept, LIBRARY_CONSTRUCTS, Module, Predicate};
use crate::policy::{self, Construct, Definitions, Fallback, Marks, Mechanism, Raisers, Scoped, UrgentBalls};
use crate::rules::{Bindings, Choices, ControlFlow, Match, OwnFrame, PatternTest, Properties, Role};
use crate::syntax::Diagnostic;
use crate::syntax::settings::Text;
use crate::term::Heap;

/// The arguments of `handle/3`.
pub const PORTABLE_ROLES: [Role; 3] = [Role::Goal, Role::Pattern, Role::Handler];

/// SWI-Prolog's `catch/3`, which libraries have under every dialect.
const LIBRARY_CATCH: Properties = Properties {
    control: ControlFlow::Unwind,
    matching: Match::Raise,
    bindings: Bindings::Undo,
    choices: Choices::Drop,
    own_frame: OwnFrame::Skip,
    test: PatternTest::Unify,
};

/// In the order in which they are asked about a raise.
pub fn mechanisms(definition: &Definition) -> Result<Vec<Arc<dyn Mechanism>>, Diagnostic> {
    fn shared(mechanism: impl Mechanism + 'static) -> Arc<dyn Mechanism> {
        Arc::new(mechanism)
    }
    let all = [
        // A global definition comes before any frame, and the fallback after them all.
        definitions(definition).map(shared),
        Some(shared(scoped(definition))),
        fallback(definition)?.map(shared),
        // The rest take no raise.
        marks(definition).map(shared),
        Some(shared(raisers(definition)?)),
        urgent_balls(definition)?.map(shared),
    ];
    Ok(all.into_iter().flatten().collect())
}

impl Definition {
    /// The construct that `handle/3` stands for, unless it stands for a predicate of the prelude.
    pub(super) fn portable_handler(&self) -> Option<&Handler> {
        let Indicator { name, arity } = self.portable.as_ref()?.value.handle.clone();
        self.handlers.get(&Indicator { name, arity })
    }

    pub(super) fn portable_raiser(&self) -> Option<&Raiser<Text>> {
        let Indicator { name, arity } = self.portable.as_ref()?.value.raise.clone();
        self.raises.get(&Indicator { name, arity })
    }

    /// Where definitions are all that a dialect has, they must not take what a library means to catch itself.
    fn library_channel(&self) -> Channel {
        if self.definitions.is_some() && self.handlers.is_empty() {
            Channel::new("library")
        } else {
            Channel::THROW
        }
    }
}

fn predicate<const LEAST: u8, const MOST: u8>(
    Indicator { name, arity }: &Indicator<LEAST, MOST>,
) -> Predicate {
    let predicate = Predicate::new(name, *arity);
    // Like any other library predicate, a construct gives way to a program's own, unless it is ISO's.
    if matches!((name.as_str(), arity), ("catch", 3) | ("throw", 1)) {
        predicate.protected()
    } else {
        predicate
    }
}

/// The hidden predicates that `catch/3` and `throw/1` mean in a library, each with the name that it goes by.
fn library_constructs() -> [(Predicate, Predicate); 2] {
    LIBRARY_CONSTRUCTS.map(|(name, arity, hidden)| {
        (Predicate::new(hidden, arity as u8).hidden(), Predicate::new(name, arity as u8))
    })
}

fn definitions(definition: &Definition) -> Option<Definitions> {
    let names = definition.definitions.as_ref()?;
    let [revoke, ask] = [&names.revoke, &names.ask].map(|name| name.as_ref().map(predicate));
    Some(Definitions::new(predicate(&names.define), revoke, ask, Channel::new(&names.channel)))
}

fn scoped(definition: &Definition) -> Scoped {
    let construct = |predicate, roles: &[Role], handler: &Handler| {
        Construct::new(predicate, roles, handler.channels(), handler.properties())
    };
    let own = definition
        .handlers
        .iter()
        .map(|(name, handler)| construct(predicate(name), &handler.arguments, handler));
    let handle =
        definition.portable_handler().zip(definition.portable.as_ref()).map(|(handler, portable)| {
            construct(Predicate::new("handle", 3), &PORTABLE_ROLES, handler)
                .standing_for(predicate(&portable.value.handle))
        });
    let [(hidden, catch), _] = library_constructs();
    let channels = vec![Channel::THROW, definition.library_channel()];
    let for_libraries = Construct::new(hidden, &PORTABLE_ROLES, channels, LIBRARY_CATCH).standing_for(catch);
    Scoped {
        constructs: own.chain(handle).chain([for_libraries]).collect(),
        wakes_late: definition.wakes_late,
    }
}

fn fallback(definition: &Definition) -> Result<Option<Fallback>, Diagnostic> {
    let Some(fallback) = &definition.fallback else { return Ok(None) };
    Ok(Some(Fallback {
        channel: Channel::new(&fallback.channel),
        when: fallback.when.iter().map(|(name, value)| (name.clone(), value.value.clone())).collect(),
        run: goal_template(&fallback.run, &["Ball", "Goal"])?,
    }))
}

fn marks(definition: &Definition) -> Option<Marks> {
    let marks = definition.marks.as_ref()?;
    Some(Marks([predicate(&marks.set), predicate(&marks.resume), predicate(&marks.current)].into()))
}

fn raisers(definition: &Definition) -> Result<Raisers, Diagnostic> {
    let raise = definition.portable_raiser().map(|raiser| (Predicate::new("raise", 1), raiser));
    let own = definition.raises.iter().map(|(name, raiser)| (predicate(name), raiser)).chain(raise);
    let own = own.map(|(predicate, Raiser { channel, unhandled })| {
        let unhandled = unhandled.as_ref().map(|goal| goal_template(goal, &["Ball"])).transpose()?;
        Ok(policy::Raiser { predicate, channel: Channel::new(channel), unhandled })
    });
    // What a library throws on a channel of its own, and does not catch, is raised to the program.
    let ([_, (throw, _)], channel) = (library_constructs(), definition.library_channel());
    let unhandled = (channel != Channel::THROW).then(|| {
        let mut heap = Heap::default();
        let ball = heap.new_var();
        let goal = heap.build("raise", &[ball]);
        let goal = Module::PRELUDE.qualify(&mut heap, goal);
        Kept::new(&mut heap, [goal, ball])
    });
    let for_libraries = policy::Raiser { predicate: throw, channel, unhandled };
    Ok(Raisers(own.chain([Ok(for_libraries)]).collect::<Result<_, Diagnostic>>()?))
}

fn urgent_balls(Definition { urgency, abort, .. }: &Definition) -> Result<Option<UrgentBalls>, Diagnostic> {
    let order = urgency
        .iter()
        .map(|rank| rank.texts().map(|text| pattern(&text)).collect())
        .collect::<Result<_, _>>()?;
    let abort = abort.as_ref().map(|ball| ground_ball(&ball.text())).transpose()?;
    Ok((!urgency.is_empty() || abort.is_some()).then_some(UrgentBalls { order, abort }))
}

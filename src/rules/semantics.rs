//! What a dialect's file says, as far as the rules depend on it.

use super::properties::{Choices, Properties, Role};
use super::schema::read_with_names;
use super::term::Term;
use crate::syntax::{Syntax, indicator};
use crate::term::{Atom, Functor, atoms};

#[derive(Clone, Default)]
pub struct Semantics {
    pub name: String,
    /// `handle/3` is among them, unless it makes a definition.
    pub constructs: Vec<Construct>,
    pub raisers: Vec<Raiser>,
    pub definitions: Option<GlobalDefinitions>,
    /// The predicates that set a mark, resume at one, and list them.
    pub marks: Option<[Functor; 3]>,
    /// The patterns of each rank, the most urgent first. The variables of each are numbered from 0.
    pub urgency: Vec<Vec<Term>>,
    /// The ball of `abort/0`. Any with its name and arity is raised again after its handler.
    pub abort: Option<Term>,
    /// The predicates that a prelude or a program has replaced, and that so have no rule.
    pub replaced: Vec<Functor>,
    /// What the dialect has beyond its rules.
    pub left_out: Vec<String>,
}

#[derive(Clone)]
pub struct Construct {
    pub functor: Functor,
    pub roles: Vec<Role>,
    pub channels: Vec<Atom>,
    pub properties: Properties,
}

#[derive(Clone)]
pub struct Raiser {
    pub functor: Functor,
    pub channel: Atom,
    /// The goal that runs if no handler takes the ball, and its variable for the ball.
    pub unhandled: Option<[Term; 2]>,
}

#[derive(Clone)]
pub struct GlobalDefinitions {
    pub channel: Atom,
    pub define: Functor,
    pub revoke: Option<Functor>,
    pub ask: Option<Functor>,
    /// Whether `handle/3` makes a definition, and then calls its goal.
    pub has_handle: bool,
    /// The names and arities that the system has definitions for.
    pub system: &'static [(&'static str, usize)],
}

impl Semantics {
    pub fn pattern(text: &str) -> Option<Term> {
        Some(read_with_names(text, &Syntax::default())?.0)
    }

    /// The rules cannot do without the goals that they themselves call.
    pub fn require_control(&self) -> Result<(), String> {
        const CALLED: [(&str, usize); 8] = [
            ("true", 0),
            ("fail", 0),
            ("=", 2),
            ("call", 1),
            ("\\+", 1),
            ("once", 1),
            ("ignore", 1),
            ("call_cleanup", 2),
        ];
        let replaced = self.replaced.iter().find(|own| CALLED.contains(&own.spelling()));
        replaced.map_or(Ok(()), |&own| Err(format!("another definition of {}", indicator(own))))
    }

    /// The construct whose name a frame has.
    pub fn construct_named(&self, name: &Term) -> Option<&Construct> {
        let name = name.functor()?.name();
        self.constructs.iter().find(|own| own.functor.name() == name && self.covers(own))
    }

    /// A list of catchers, a `finally` and an extra argument have no rules. Nor has a second construct of one name.
    pub fn covers(&self, construct: &Construct) -> bool {
        let is_plain = |own: &&Construct| own.roles.iter().all(|role| *role <= Role::Handler);
        let mut namesakes =
            self.constructs.iter().filter(|own| own.functor.name() == construct.functor.name());
        namesakes.find(is_plain).is_some_and(|first| first.functor == construct.functor)
    }
}

impl Construct {
    /// Its channels, and `#urgent` if it sees a throw that cannot be resumed.
    pub fn seen_channels(&self, has_abort: bool) -> Vec<Term> {
        let sees_urgent = has_abort && self.channels.contains(&atoms::THROW) && !self.properties.resumes();
        let own = self.channels.iter().map(|&own| Term::Atomic(own.into()));
        own.chain(sees_urgent.then(|| Term::item("urgent", []))).collect()
    }

    /// Whether a cleanup that runs apart still reaches its frames. A throw cannot leave such a cleanup, but a signal takes
    /// control nowhere.
    pub fn is_seen_apart(&self) -> bool {
        self.properties.resumes()
            && self.properties.choices == Choices::Keep
            && !self.channels.contains(&atoms::THROW)
    }
}

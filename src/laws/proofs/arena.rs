//! All that is fixed while one law is being proved in one dialect.

use rustc_hash::FxHashMap;

use super::opponent::Goal;
use crate::rules::{Bindings, Choices, Construct, RuleSet, Sort, Stop, Term};
use crate::term::Functor;

/// The stamps of the choice below the context's, and of the context's own. Its frame has that of the query, between them.
pub const BOTTOM: Term = Term::Name(Sort::Stamp, 0);
pub const CONTEXT_CHOICES: Term = Term::Name(Sort::Stamp, 2);
/// Stands for what only an opponent knows, such as the bindings to which it has unwound.
pub const PRIVATE_TO_OPPONENT: Term = Term::Name(Sort::Unknown, 3);
/// The number of the law's first variable.
pub const FIRST_VARIABLE: u32 = 4;

/// Why a proof must start again, with other [`Powers`].
pub const NEEDS_ALL_POWERS: &str = "a goal that may do what the features do not allow";
pub const WAKES_LATE: &str = "the order in which a handler wakes goals";
pub const ENDLESS: &str = "handlers that run inside each other without end";

/// What opponents may do, beyond the core.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Powers {
    pub cleanups: bool,
    pub coroutines: bool,
    /// Whether a test may read what another goal has changed.
    pub state: bool,
    /// Every construct and channel of the dialect, and `abort/0`.
    pub native: bool,
}

impl Powers {
    pub const ALL: Powers = Powers { cleanups: true, coroutines: true, state: true, native: true };
}

/// A channel that opponents raise on.
pub struct Channel {
    pub name: Term,
    /// Whether a ball that no one takes may be uncaught, and whether the raise may go on then.
    pub is_plain: bool,
    pub is_offer: bool,
    /// The [shapes](shape) of the patterns that its balls meet. A ball has one of them, or is `#other`.
    pub shapes: Vec<Term>,
}

/// What a handler does with the ball that it takes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Way {
    Unwinds(Choices, Bindings),
    Resumes(Choices),
}

pub struct Arena {
    /// They have only the constructs that opponents may use.
    pub rules: RuleSet,
    pub goals: Vec<Goal>,
    pub powers: Powers,
    pub channels: Vec<Channel>,
    /// The sides, for each way of giving values to the variables that range over a list.
    pub cases: Vec<[Term; 2]>,
    /// The program's procedures that have one clause and do not recurse.
    pub clauses: FxHashMap<Functor, Term>,
    /// Those of the law's own variables, from [`FIRST_VARIABLE`]. They are never renamed.
    pub names: Vec<&'static str>,
    pub has_cleanups: bool,
    /// Whether a side may cut the context's choices.
    pub may_cut_context: bool,
    /// Whether opponents may raise the dialect's ball for `abort/0`.
    pub has_abort_ball: bool,
    pub wakes_late: bool,
    /// Whether each error of a built-in is a ball on the channel `throw`.
    pub throws_errors: bool,
}

/// A term with nothing left but its name and arity.
pub fn shape(term: &Term) -> Term {
    term.map(|_| Term::empty())
}

impl Arena {
    /// The number of the first name that is not the law's own.
    pub fn fixed(&self) -> u32 {
        FIRST_VARIABLE + self.names.len() as u32
    }

    pub fn goal(&self, index: usize) -> Result<&Goal, Stop> {
        self.goals.get(index).ok_or_else(Stop::malformed)
    }

    pub fn constructs_on<'a>(&'a self, channel: &'a Term) -> impl Iterator<Item = &'a Construct> {
        self.rules.semantics.constructs.iter().filter(|own| own.seen_channels(true).contains(channel))
    }

    pub fn is_raiser(&self, goal: &Term) -> bool {
        self.rules.has_rule_for(goal)
            && self.rules.semantics.raisers.iter().any(|own| Some(own.functor) == goal.functor())
    }

    pub fn has_way(&self, test: impl Fn(Way) -> bool) -> bool {
        self.rules.semantics.constructs.iter().map(Way::of).any(test)
    }
}

impl Way {
    /// What an uncaught ball does, and so what any opponent can do.
    pub const UNCAUGHT: Way = Way::Unwinds(Choices::Drop, Bindings::Undo);

    pub fn of(Construct { properties, .. }: &Construct) -> Way {
        if properties.resumes() {
            Way::Resumes(properties.choices)
        } else {
            Way::Unwinds(properties.choices, properties.bindings)
        }
    }

    /// Whether control can come back to the raise, or to the choices before it.
    pub fn may_return(self) -> bool {
        !matches!(self, Way::Unwinds(Choices::Drop, _))
    }
}

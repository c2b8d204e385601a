//! A clause's body as the compiler has it: goals with explicit barriers and branches, over numbered variables.

use super::registers::{Var, Vars};
use crate::engine::code::{Construct, Layout, Primitive, Site};
use crate::engine::module::Module;
use crate::syntax::Location;
use crate::term::{Cell, Heap};

const MAX_NESTING: usize = 10;

/// The compiler's own variables come first: the clause's cut barrier, and three for each level of nesting. They are
/// the first cells of the scratch heap, so they can stand in terms. They are numbered in the order of a [`Layout`].
pub const CLAUSE_BARRIER: Var = 0;
const LEVELS: usize = MAX_NESTING + 1;
pub const RESERVED: usize = 1 + 3 * LEVELS;

/// Those of some variables that hold goals as an observer sees them.
pub fn shown_among(vars: Vars) -> Vars {
    Vars::between(ConstructDepth(0).shown(), RESERVED as Var) & vars
}

/// The layout of a frame that saves these variables.
pub fn layout_of(saved: Vars) -> Layout {
    let count = |from: Var, to: Var| (saved & Vars::between(from, to)).iter().count() as u8;
    let (commits, shown) = (ConstructDepth(0).commit(), ConstructDepth(0).shown());
    Layout {
        barriers: count(0, commits),
        commits: count(commits, shown),
        is_piece: false,
        shown: shown_among(saved).iter().count() as u8,
    }
}

#[derive(Clone, Copy)]
pub struct ConstructDepth(pub usize);

impl ConstructDepth {
    /// What a cut inside a construct at this level goes back to.
    pub fn barrier(self) -> Var {
        (1 + self.0) as Var
    }

    /// The choice point of the construct's else-branch.
    pub fn commit(self) -> Var {
        self.barrier() + LEVELS as Var
    }

    /// The goal as the observer sees it.
    pub fn shown(self) -> Var {
        self.commit() + LEVELS as Var
    }

    pub fn inner(self) -> Option<ConstructDepth> {
        (self.0 < MAX_NESTING).then_some(ConstructDepth(self.0 + 1))
    }
}

pub struct Goal {
    pub kind: Kind,
    pub site: Site,
    pub uses: Vars,
}

pub enum Kind {
    Call(Cell, Module),
    /// Calls a term, whose cuts go back to the stamp in a variable.
    CallWithin(Cell, Module, Var),
    Primitive(Primitive, Cell),
    Fail,
    /// Makes those of some variables that do not exist yet.
    Create(Vars),
    /// Counts a step.
    Step,
    /// Reads the clock into a variable.
    Stamp(Var),
    Cut(Var),
    /// A disjunction or a chain of if-then-else. The last arm has no condition.
    Branch(Vec<Arm>),
    /// A handler construct: its other arguments, and its goal.
    Scope {
        construct: Construct,
        module: Module,
        args: Vec<Cell>,
        body: Vec<Goal>,
    },
    Enter {
        shown: Var,
        goal: Cell,
        module: Module,
        location: Option<Location>,
        /// What follows it inside the goal around it, if resolvents are wanted.
        rest: Vec<Later>,
    },
    Exit(Var),
}

/// A goal that is still to be proved.
#[derive(Clone, Copy)]
pub enum Later {
    Goal(Cell),
    Not(Cell),
}

pub struct Arm {
    pub condition: Option<Condition>,
    pub body: Vec<Goal>,
}

pub struct Condition {
    pub goals: Vec<Goal>,
    pub commit: Var,
    pub soft: bool,
}

impl Goal {
    /// Whether it is there only for an observer.
    pub fn is_probe(&self) -> bool {
        matches!(self.kind, Kind::Enter { .. } | Kind::Exit(_))
    }

    pub fn is_primitive(&self) -> bool {
        matches!(self.kind, Kind::Primitive(..))
    }

    pub fn may_call(&self) -> bool {
        matches!(self.kind, Kind::Call(..) | Kind::CallWithin(..) | Kind::Scope { .. } | Kind::Branch(_))
    }

    /// The variables that are needed before this goal, given those that are needed after it.
    pub fn live_before(&self, after: Vars) -> Vars {
        match self.kind {
            Kind::Stamp(var) | Kind::Enter { shown: var, .. } => after.without(var) | self.uses,
            _ => after | self.uses,
        }
    }
}

pub fn live_before(goals: &[Goal], after: Vars) -> Vars {
    goals.iter().rfold(after, |live, goal| goal.live_before(live))
}

impl Arm {
    pub fn plain(body: Vec<Goal>) -> Arm {
        Arm { condition: None, body }
    }

    pub fn uses(&self) -> Vars {
        let body = live_before(&self.body, Vars::NONE);
        self.condition.as_ref().map_or(body, |condition| live_before(&condition.goals, body))
    }
}

/// The terms of a clause, on a heap of their own, with their variables numbered.
pub struct Terms {
    pub heap: Heap,
    /// By address. The compiler's own variables are their own numbers.
    pub numbers: Vec<Option<Var>>,
    /// The variables that need no register.
    pub singletons: Vars,
}

impl Terms {
    pub fn var(&self, term: Cell) -> Option<Var> {
        term.is_var().then(|| self.numbers[term.addr()].unwrap_or(term.addr() as Var))
    }

    pub fn vars(&self, term: Cell) -> Vars {
        let mut vars = Vars::NONE;
        self.heap.each_occurrence(term, |found| vars = self.var(found).into_iter().fold(vars, Vars::with));
        vars
    }
}

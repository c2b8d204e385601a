//! From the term of a clause to goals with explicit barriers and branches.
//!
//! All modes are lowered alike, and an observed clause only gains `Enter` and `Exit` goals. So
//! watching a run changes neither its choice points nor its count of steps.

use smallvec::{SmallVec, smallvec};

use super::goals::{
    Arm, CLAUSE_BARRIER, Condition, ConstructDepth, Goal, Kind, Later, RESERVED, Terms, live_before,
};
use super::registers::{Var, Vars};
use crate::engine::clause::{Clause, Mode};
use crate::engine::code::{Environment, Inline, Site};
use crate::engine::module::{Callee, Module};
use crate::syntax::Location;
use crate::term::{Addr, Atom, Cell, Functor, Heap, atoms, functors};

/// A clause with more subterms than this is interpreted, which bounds the compiler's recursion.
const MAX_SUBTERMS: usize = 4096;
/// Allows a functor's cell for each subterm, and rules out a huge clause before it is copied to be counted.
const MAX_STORED_CELLS: usize = 2 * MAX_SUBTERMS;
/// The arguments of a head or a goal must fit in the registers beside the clause's variables.
const MAX_ARITY: usize = 60;

const COMMIT: Later = Later::Goal(Cell::atom(atoms::CUT));
const FAIL: Later = Later::Goal(Cell::atom(atoms::FAIL));

pub struct Lowered {
    pub terms: Terms,
    pub head: Cell,
    pub body: Vec<Goal>,
    pub module: Module,
    pub owner: Callee,
    /// Present when the clause is compiled for an observer.
    pub observed: Option<Observed>,
}

pub struct Observed {
    pub number: Option<usize>,
    pub names: Vec<(Var, Atom)>,
}

pub fn lower(clause: &Clause, mode: Mode, environment: &dyn Environment) -> Option<Lowered> {
    if clause.term.cells().len() > MAX_STORED_CELLS || clause.functor().arity() > MAX_ARITY {
        return None;
    }
    let mut heap = Heap::with_capacity(RESERVED + clause.term.cells().len() + 16);
    heap.extend((0..RESERVED).map(Cell::var));
    let [head, body] = heap.instantiate(&clause.term);
    let whole = heap.pair(functors::RULE, head, body);
    heap.is_smaller_than(whole, MAX_SUBTERMS).then_some(())?;

    let (mut numbers, mut singletons, mut count) = (vec![None; heap.top()], Vars::NONE, RESERVED);
    heap.each_occurrence(whole, |var| match numbers[var.addr()] {
        Some(number) => singletons = singletons.without(number),
        None if count < Vars::CAPACITY => {
            (numbers[var.addr()], singletons) = (Some(count as Var), singletons.with(count as Var));
            count += 1;
        }
        None => count += 1,
    });
    (count <= Vars::CAPACITY).then_some(())?;

    let source = clause.source.as_deref().filter(|_| mode != Mode::Fast);
    let names = source.iter().flat_map(|source| &source.variables);
    let names = names.filter_map(|&(addr, name)| Some((numbers[RESERVED + addr]?, name))).collect();
    let observed = (mode != Mode::Fast).then(|| Observed { number: clause.number(), names });
    if observed.is_some() {
        singletons = Vars::NONE;
    }
    let places = source.map(|source| source.places(RESERVED));
    let (terms, starts_watching) = (Terms { heap, numbers, singletons }, false.into());
    let lowering = Lowering {
        terms: &terms,
        is_shared: clause.module.is_library(),
        environment,
        module: clause.module,
        mode,
        starts_watching: &starts_watching,
        tail: &[],
        places: places.as_ref().map(|places| places as _),
    };
    let body = if clause.is_fact() {
        Vec::new()
    } else {
        lowering.body(RESERVED + 1, CLAUSE_BARRIER, ConstructDepth(0))?
    };
    if lowering.starts_watching.get() && mode == Mode::Fast {
        return lower(clause, Mode::Boxes, environment);
    }
    Some(Lowered { terms, head, body, owner: clause.callee(), module: clause.module, observed })
}

/// A goal is known here by the address of the cell that holds it, which also gives its place.
#[derive(Clone, Copy)]
struct Lowering<'a> {
    terms: &'a Terms,
    /// Whether the code is the library's, which machines of every dialect share.
    is_shared: bool,
    environment: &'a dyn Environment,
    module: Module,
    mode: Mode,
    /// What follows these goals inside the goal around them.
    tail: &'a [Later],
    places: Option<Places<'a>>,
    /// Whether the clause installs an observer, and so needs probes for the goals that follow.
    starts_watching: &'a std::cell::Cell<bool>,
}

type Places<'a> = &'a dyn Fn(&Heap, Addr) -> Location;

impl Lowering<'_> {
    fn at(&self, addr: Addr) -> Cell {
        self.terms.heap.resolve(self.terms.heap.get(addr))
    }

    /// The cells of the two sides of a construct with one of these functors.
    fn sides(&self, addr: Addr, functors: &[Functor]) -> Option<(Addr, Addr)> {
        let term = self.at(addr);
        functors.contains(&self.terms.heap.functor(term)?).then(|| (term.addr() + 1, term.addr() + 2))
    }

    /// Whether a goal is known in full, so that `call/1` could find no fault and no cut in it later.
    fn is_literal(&self, addr: Addr) -> bool {
        use functors::{AND, BAR, IF, OR, SOFT_IF};
        let mut pending: SmallVec<[Addr; 8]> = smallvec![addr];
        while let Some(addr) = pending.pop() {
            match self.sides(addr, &[AND, OR, BAR, IF, SOFT_IF]) {
                Some((left, right)) => pending.extend([left, right]),
                None if self.at(addr).is_callable() => {}
                None => return false,
            }
        }
        true
    }

    /// The module and the goal of a `Module:Goal` that is known in full.
    fn qualified(&self, addr: Addr) -> Option<(Module, Addr)> {
        let (module, goal) = self.sides(addr, &[functors::QUALIFIED])?;
        // What the program's modules have is not the same in every machine.
        (self.is_literal(goal) && !self.is_shared).then_some((Module(self.at(module).as_atom()?), goal))
    }

    fn goal(&self, kind: Kind) -> Goal {
        let uses = match &kind {
            Kind::Call(term, _) | Kind::Primitive(_, term) => self.terms.vars(*term),
            Kind::Enter { goal, rest, .. } => rest.iter().fold(self.terms.vars(*goal), |uses, later| {
                let (Later::Goal(term) | Later::Not(term)) = *later;
                uses | self.terms.vars(term)
            }),
            Kind::CallWithin(term, _, var) => self.terms.vars(*term).with(*var),
            Kind::Cut(var) | Kind::Exit(var) => Vars::NONE.with(*var),
            Kind::Create(vars) => *vars,
            Kind::Fail | Kind::Step | Kind::Stamp(_) => Vars::NONE,
            Kind::Branch(arms) => arms.iter().fold(Vars::NONE, |uses, arm| uses | arm.uses()),
            Kind::Scope { args, body, .. } => {
                args.iter().fold(live_before(body, Vars::NONE), |uses, &arg| uses | self.terms.vars(arg))
            }
        };
        Goal { kind, site: Site::NONE, uses }
    }

    fn body(&self, addr: Addr, barrier: Var, level: ConstructDepth) -> Option<Vec<Goal>> {
        use functors::{AND, BAR, IF, OR, SOFT_IF};
        let (mut goals, mut pending): (_, SmallVec<[Addr; 8]>) = (Vec::new(), smallvec![addr]);
        while let Some(addr) = pending.pop() {
            if let Some((left, right)) = self.sides(addr, &[AND]) {
                pending.extend([right, left]);
                continue;
            }
            let rest = self.followed_by(pending.iter().rev().map(|&addr| Later::Goal(self.at(addr))));
            let inside = Lowering { tail: &[], ..*self };
            let (inner, is_shown) = if self.sides(addr, &[OR, BAR, IF, SOFT_IF]).is_some() {
                let branch = self.goal(Kind::Branch(inside.arms(addr, barrier, level)?));
                (vec![branch], self.mode == Mode::Resolvents)
            } else if let Some((module, inner)) = self.qualified(addr) {
                (Lowering { module, tail: &rest, ..*self }.body(inner, barrier, level.inner()?)?, false)
            } else {
                (inside.simple_goal(self.at(addr), barrier, level)?, self.mode != Mode::Fast)
            };
            if is_shown {
                let location = self.places.map(|places| places(&self.terms.heap, addr));
                let (shown, goal) = (level.shown(), self.at(addr));
                goals.push(self.goal(Kind::Enter { shown, goal, module: self.module, location, rest }));
            }
            let site = Site((addr - RESERVED) as u16);
            goals.extend(
                inner
                    .into_iter()
                    .map(|goal| if goal.site == Site::NONE { Goal { site, ..goal } } else { goal }),
            );
            if is_shown && self.mode >= Mode::Boxes {
                goals.push(self.goal(Kind::Exit(level.shown())));
            }
        }
        Some(self.with_step(goals))
    }

    /// Some goals and then the tail, if resolvents are wanted.
    fn followed_by(&self, first: impl IntoIterator<Item = Later>) -> Vec<Later> {
        let all = first.into_iter().chain(self.tail.iter().copied());
        if self.mode == Mode::Resolvents { all.collect() } else { Vec::new() }
    }

    /// Shows the commit with which the tail begins, if resolvents are wanted.
    fn commit(&self, level: ConstructDepth) -> Vec<Goal> {
        let (shown, goal, module) = (level.shown(), atoms::CUT.into(), self.module);
        let Some((_, rest)) = self.tail.split_first() else { return Vec::new() };
        let enter = Kind::Enter { shown, goal, module, location: None, rest: rest.to_vec() };
        vec![self.goal(enter), self.goal(Kind::Exit(shown))]
    }

    /// Returning from a call to inlined goals alone counts a step, so that no recursion is free.
    fn with_step(&self, mut goals: Vec<Goal>) -> Vec<Goal> {
        let mut real = (0..goals.len()).rev().filter(|&index| !goals[index].is_probe());
        let ends_in_call = real.next().is_none_or(|last| matches!(goals[last].kind, Kind::Call(..)));
        let call = real.find(|&index| goals[index].may_call());
        if let Some(call) = call.filter(|_| !ends_in_call) {
            goals.insert(call + 1, self.goal(Kind::Step));
        }
        goals
    }

    /// A goal whose cuts are local to it.
    fn opaque(&self, addr: Addr, level: ConstructDepth) -> Option<Vec<Goal>> {
        let mut goals = self.body(addr, level.barrier(), level.inner()?)?;
        if live_before(&goals, Vars::NONE).contains(level.barrier()) {
            goals.insert(0, self.goal(Kind::Stamp(level.barrier())));
        }
        Some(goals)
    }

    /// A goal that is an argument. It would have all its variables from the start if it were built as a term, and
    /// that shows when a continuation runs its later part twice.
    fn argument(&self, addr: Addr, level: ConstructDepth) -> Option<Vec<Goal>> {
        let mut goals = self.opaque(addr, level)?;
        if let Some(first) = goals.iter().position(Goal::may_call) {
            let (early, late) =
                goals.split_at(first + usize::from(matches!(goals[first].kind, Kind::Call(..))));
            let late = (live_before(late, Vars::NONE) & self.terms.vars(self.at(addr)))
                - live_before(early, Vars::NONE);
            goals.splice(..0, (late != Vars::NONE).then(|| self.goal(Kind::Create(late))));
        }
        Some(goals)
    }

    fn arms(&self, addr: Addr, barrier: Var, level: ConstructDepth) -> Option<Vec<Arm>> {
        let (mut arms, mut rest) = (Vec::new(), Some(addr));
        while let Some(addr) = rest {
            let either = self.sides(addr, &[functors::OR, functors::BAR]);
            let arm = either.map_or(addr, |(left, _)| left);
            rest = either.map(|(_, right)| right);
            arms.push(match self.sides(arm, &[functors::IF, functors::SOFT_IF]) {
                Some((condition, then)) => {
                    let soft = self.sides(arm, &[functors::SOFT_IF]).is_some();
                    let tail = self.followed_by(
                        (!soft).then_some(COMMIT).into_iter().chain([Later::Goal(self.at(then))]),
                    );
                    let before = Lowering { tail: &tail, ..*self };
                    let mut goals = before.opaque(condition, level)?;
                    if !soft {
                        goals.extend(before.commit(level.inner()?));
                    }
                    let condition = Condition { goals, commit: level.commit(), soft };
                    Arm { condition: Some(condition), body: self.body(then, barrier, level.inner()?)? }
                }
                None => Arm::plain(self.body(arm, barrier, level.inner()?)?),
            });
        }
        if arms.last()?.condition.is_some() {
            arms.push(Arm::plain(vec![self.goal(Kind::Fail)]));
        }
        Some(arms)
    }

    /// `( Goals -> Then ; true )`.
    fn if_then(&self, goals: Vec<Goal>, then: Option<Kind>, level: ConstructDepth) -> Goal {
        let condition = Some(Condition { goals, commit: level.commit(), soft: false });
        let body = then.map(|kind| self.goal(kind)).into_iter().collect();
        self.goal(Kind::Branch(vec![Arm { condition, body }, Arm::plain(Vec::new())]))
    }

    fn simple_goal(&self, goal: Cell, barrier: Var, level: ConstructDepth) -> Option<Vec<Goal>> {
        let functor = self.terms.heap.functor(goal).filter(|functor| functor.arity() <= MAX_ARITY)?;
        let argument = |index: usize| goal.addr() + 1 + index;
        let all_literal = || (0..functor.arity()).all(|index| self.is_literal(argument(index)));
        let kind = match self.environment.inline(functor, self.module) {
            _ if functor == functors::TRUE => return Some(Vec::new()),
            _ if functor == functors::CUT => Kind::Cut(barrier),
            Some(Inline::Primitive(primitive)) => Kind::Primitive(primitive, goal),
            Some(Inline::Fail) => Kind::Fail,
            Some(Inline::Watch) => {
                self.starts_watching.set(true);
                Kind::Call(goal, self.module)
            }
            Some(Inline::Transparent) => Kind::CallWithin(self.at(argument(0)), self.module, barrier),
            Some(Inline::Scope(_)) if self.is_shared => Kind::Call(goal, self.module),
            Some(Inline::Scope(construct)) => {
                let scoped = usize::from(construct.goal?);
                if !self.is_literal(argument(scoped)) {
                    return Some(vec![self.goal(Kind::Call(goal, self.module))]);
                }
                let args = (0..functor.arity())
                    .filter(|&index| index != scoped)
                    .map(|index| self.at(argument(index)));
                Kind::Scope {
                    construct,
                    module: self.module,
                    args: args.collect(),
                    body: self.argument(argument(scoped), level)?,
                }
            }
            Some(control) if all_literal() => return self.control(control, argument(0), level),
            _ => Kind::Call(goal, self.module),
        };
        Some(vec![self.goal(kind)])
    }

    fn control(&self, control: Inline, first: Addr, level: ConstructDepth) -> Option<Vec<Goal>> {
        // A negation never keeps its bindings.
        let is_negation = matches!(control, Inline::Not | Inline::Forall);
        let tail = match control {
            Inline::Once | Inline::Ignore => self.followed_by([COMMIT]),
            Inline::Not => self.followed_by([COMMIT, FAIL]),
            Inline::Forall => self.followed_by([Later::Not(self.at(first + 1)), COMMIT, FAIL]),
            _ => Vec::new(),
        };
        let before = Lowering { tail: &tail, ..*self };
        let mut goals =
            if is_negation { before.opaque(first, level) } else { before.argument(first, level) }?;
        if let Inline::Forall = control {
            let action = Lowering { tail: tail.get(1..).unwrap_or_default(), ..*self };
            goals.extend(action.control(Inline::Not, first + 1, level.inner()?)?);
            goals.extend(action.commit(level.inner()?));
        } else {
            goals.extend(before.commit(level.inner()?));
        }
        match control {
            Inline::Once => {
                goals.retain(|goal| !matches!(goal.kind, Kind::Stamp(var) if var == level.barrier()));
                goals.insert(0, self.goal(Kind::Stamp(level.barrier())));
                goals.push(self.goal(Kind::Cut(level.barrier())));
            }
            Inline::Not | Inline::Forall => goals = vec![self.if_then(goals, Some(Kind::Fail), level)],
            Inline::Ignore => goals = vec![self.if_then(goals, None, level)],
            _ => {}
        }
        Some(goals)
    }
}

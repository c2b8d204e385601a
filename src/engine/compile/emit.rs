//! Code for the control of a clause: calls, branches, cuts and handler constructs.
//!
//! All variables live in registers. A call saves those that are needed after it in a frame, and
//! they come back in whichever registers suit the next call.

use super::assembler::{Assembler, Label, Section};
use super::goals::{
    Arm, CLAUSE_BARRIER, Condition, Goal, Kind, Later, Terms, layout_of, live_before, shown_among,
};
use super::lower::{Lowered, lower};
use super::registers::{Allocation, Var, Vars, sequence};
use crate::engine::clause::{Clause, Mode};
use crate::engine::code::{
    Code, Construct, Culprit, Environment, Instr, LastCall, Move, PlainFrame, Point, Probe, Site, Slot,
};
use crate::engine::module::{Callee, Module};
use crate::engine::registers::{BARRIER, Reg, SCRATCH};
use crate::term::{Atom, Cell, atoms};

pub(super) struct Emitter<'a> {
    clause: &'a Clause,
    pub environment: &'a dyn Environment,
    /// That of the goal that is being emitted.
    site: Site,
    pub terms: Terms,
    pub code: Assembler,
    pub allocation: Allocation,
    /// The next call, which wants each variable in the register of its argument.
    next_call: Option<Cell>,
    pub module: Module,
    owner: Callee,
    /// The label for the wake-ups of the unification that is being emitted, once it needs one.
    wake: Option<Label>,
    names: Vec<(Var, Atom)>,
    /// Whether the code has no probes.
    folded: bool,
    /// Whether the clause has a cut to come, with only inlined built-ins before it.
    is_before_neck: bool,
}

/// What follows some goals.
#[derive(Clone, Copy)]
pub(super) struct After<'a> {
    pub live: Vars,
    /// Whether nothing does, so that they must return.
    pub last: bool,
    /// Whether nothing would but for probes, so that every mode has the same backtrace.
    is_tail: bool,
    /// The goals that come next, as a guide to allocation.
    goals: [&'a [Goal]; 2],
}

impl After<'_> {
    const NOTHING: After<'static> = After { live: Vars::NONE, last: true, is_tail: true, goals: [&[], &[]] };

    pub fn only(live: Vars) -> After<'static> {
        After { live, last: false, is_tail: false, goals: [&[], &[]] }
    }
}

impl Clause {
    /// Its code, which is compiled when it is first asked for.
    pub(in crate::engine) fn code(&self, mode: Mode, environment: &dyn Environment) -> &Code {
        self.code.of(mode).get_or_init(|| {
            let row = (mode == Mode::Fast).then(|| self.row()).flatten();
            row.or_else(|| Some(emit(self, environment, lower(self, mode, environment)?)))
                .unwrap_or_else(|| Code::new([Instr::Interpret(self.term.clone(), self.module)]))
        })
    }

    fn row(&self) -> Option<Code> {
        let (args, mut constants) = (self.constants()?, [Cell::NIL; _]);
        constants.get_mut(..args.len())?.copy_from_slice(args);
        Some(Code::new([Instr::Row { arity: args.len() as u8, constants }]))
    }
}

fn emit(
    clause: &Clause,
    environment: &dyn Environment,
    Lowered { terms, head, body, module, owner, observed }: Lowered,
) -> Code {
    let first = body.iter().find(|goal| !goal.is_primitive());
    let is_before_neck =
        observed.is_none() && first.is_some_and(|goal| matches!(goal.kind, Kind::Cut(CLAUSE_BARRIER)));
    let mut emitter = Emitter {
        clause,
        environment,
        site: Site::NONE,
        terms,
        code: Assembler::new(),
        allocation: Allocation::new(),
        next_call: None,
        module,
        owner,
        wake: None,
        names: Vec::new(),
        folded: observed.is_none(),
        is_before_neck,
    };
    emitter.allocation.place(CLAUSE_BARRIER, BARRIER);
    emitter.look_ahead([&body, &[]]);
    emitter.head(head, is_before_neck);
    if let Some(observed) = observed {
        emitter.names = observed.names;
        let is_query = emitter.terms.heap.functor(head).is_some_and(|functor| functor.name() == atoms::QUERY);
        emitter.observe(
            if is_query { Point::Query } else { Point::Clause { number: observed.number } },
            Vars::NONE,
        );
    }
    if let Some(wake) = emitter.wake.take_if(|_| body.is_empty()) {
        emitter.code.bind(wake);
    }
    emitter.end_unification(live_before(&body, Vars::NONE));
    emitter.goals(&body, After::NOTHING);
    emitter.code.finish()
}

fn first_call(goals: &[Goal]) -> Option<Cell> {
    goals.iter().find_map(|goal| match &goal.kind {
        Kind::Call(term, _) => Some(*term),
        Kind::Scope { body, .. } => first_call(body),
        Kind::Branch(arms) => arms.iter().find_map(|arm| {
            arm.condition
                .as_ref()
                .and_then(|condition| first_call(&condition.goals))
                .or_else(|| first_call(&arm.body))
        }),
        _ => None,
    })
}

impl Emitter<'_> {
    fn look_ahead(&mut self, upcoming: [&[Goal]; 2]) {
        self.next_call = upcoming.into_iter().find_map(first_call);
    }

    pub fn hint(&self, var: Var) -> Option<Reg> {
        let Terms { heap, .. } = &self.terms;
        let position =
            heap.args(self.next_call?).iter().position(|&arg| self.terms.var(heap.resolve(arg)) == Some(var));
        position.map(|index| index as Reg)
    }

    /// Gives a variable a register.
    pub fn place(&mut self, var: Var) -> Reg {
        let reg = self.allocation.take(self.hint(var));
        self.allocation.place(var, reg);
        reg
    }

    pub fn home(&self, var: Var) -> Reg {
        self.allocation.home(var).expect("a variable is set before it is used")
    }

    /// Creates those of the variables that do not exist yet.
    pub fn create(&mut self, vars: Vars) {
        for var in (vars - self.allocation.placed).iter() {
            let to = self.place(var);
            self.code.emit(Instr::PutVariable { to });
        }
    }

    fn goals(&mut self, goals: &[Goal], after: After) {
        let mut live = vec![after.live; goals.len() + 1];
        for (index, goal) in goals.iter().enumerate().rev() {
            live[index] = goal.live_before(live[index + 1]);
        }
        self.look_ahead([goals, after.goals[0]]);
        for (index, goal) in goals.iter().enumerate() {
            self.allocation.keep(live[index]);
            let rest = &goals[index + 1..];
            let upcoming = if rest.is_empty() { after.goals } else { [rest, after.goals[0]] };
            self.goal(
                goal,
                After {
                    live: live[index + 1],
                    last: after.last && rest.is_empty(),
                    is_tail: after.is_tail && rest.iter().all(Goal::is_probe),
                    goals: upcoming,
                },
            );
        }
        self.allocation.keep(after.live);
        let returns = |goal: &Goal| {
            matches!(
                goal.kind,
                Kind::Call(..) | Kind::CallWithin(..) | Kind::Branch(_) | Kind::Scope { .. } | Kind::Fail
            )
        };
        if after.last && !goals.last().is_some_and(returns) {
            self.code.emit(Instr::Proceed);
        }
    }

    fn goal(&mut self, goal: &Goal, after: After) {
        self.site = goal.site;
        match goal.kind {
            Kind::Call(term, module) => self.call(term, module, 1, after),
            Kind::CallWithin(term, module, barrier) => {
                let term = module.export(&mut self.terms.heap, term);
                let goal =
                    self.terms.heap.compound(atoms::TRANSPARENT_CALL, &[term, Cell::var(barrier.into())]);
                self.call(goal, Module::LIBRARY, 1, after);
            }
            Kind::Primitive(primitive, term) => {
                self.primitive(primitive, term, After { last: false, is_tail: false, ..after })
            }
            Kind::Fail => self.code.emit(Instr::Fail),
            Kind::Create(vars) => self.create(vars),
            Kind::Step => self.code.step(),
            Kind::Stamp(var) => self.stamp(var),
            Kind::Cut(var) => self.cut(var, after.live),
            Kind::Branch(ref arms) => self.branch(arms, after),
            Kind::Scope { construct, module, ref args, ref body } => {
                let positions = (0..).filter(|&index| Some(index) != construct.goal.map(usize::from));
                let args = args.iter().zip(positions).map(|(&arg, index)| {
                    if construct.meta.contains(index) {
                        module.export(&mut self.terms.heap, arg)
                    } else {
                        arg
                    }
                });
                let args: Vec<Cell> = args.collect();
                self.scope(construct, &args, body, after)
            }
            Kind::Enter { shown, goal, module, ref location, ref rest } => {
                let known = self.allocation.placed;
                let goal = self.put(goal, None);
                self.allocation.place(shown, goal);
                let heap = &mut self.terms.heap;
                let rest = Vec::from_iter(rest.iter().map(|later| match *later {
                    Later::Goal(term) => term,
                    Later::Not(term) => heap.compound(atoms::NOT, &[term]),
                }));
                let rest = (!rest.is_empty()).then(|| heap.list(&rest)).map(|list| self.put(list, None));
                self.observe(Point::Call { goal, module, location: location.clone(), rest }, known);
            }
            Kind::Exit(shown) => self.observe(Point::Exit { goal: self.home(shown) }, self.allocation.placed),
        }
    }

    /// Emits a probe that names the variables that are not `known` yet.
    fn observe(&mut self, point: Point, known: Vars) {
        let new = self.names.iter().filter(|&&(var, _)| !known.contains(var));
        let names = new.filter_map(|&(var, name)| Some((self.allocation.home(var)?, name))).collect();
        let running = self.allocation.homes(shown_among(self.allocation.placed));
        self.code.emit(Instr::Observe(Box::new(Probe { point, names, running })));
    }

    fn call(&mut self, goal: Cell, module: Module, cost: u8, after: After) {
        let functor = self.terms.heap.functor(goal).expect("lowering admits only callable goals");
        let last_call = after.is_tail.then(|| self.environment.last_call(functor, module));
        if last_call == Some(LastCall::Unknown) {
            let culprit =
                Culprit { callee: functor, caller: self.owner, location: self.clause.place_of(self.site) };
            self.observe(Point::Unknown(culprit), self.allocation.placed);
        }
        let slot = Slot::new(functor, module);
        let moves = (0..functor.arity() as Reg)
            .map(|to| Move { to, from: self.put(self.terms.heap.arg(goal, to.into()), Some(to)) })
            .collect();
        let (moves, is_left) = (sequence(moves), last_call.is_some_and(|call| call != LastCall::Returns));
        if after.last && is_left {
            return self.code.emit(Instr::Execute { slot, cost, moves });
        }
        let saved = self.allocation.placed & after.live;
        self.code.emit(Instr::Call { slot, cost, saves: self.allocation.homes(saved), moves });
        self.restore(saved, if is_left { Site::NONE } else { self.site }, after);
    }

    /// Calls a built-in in place of code that would have been inlined, and so counts no step.
    pub fn call_uninlined(&mut self, goal: Cell, after: After) {
        self.call(goal, self.module, 0, after);
    }

    fn restore(&mut self, saved: Vars, site: Site, after: After) {
        self.allocation = Allocation::new();
        self.look_ahead(after.goals);
        let regs = saved.iter().map(|var| self.place(var)).collect();
        self.code.emit(Instr::Restore { cost: 0, layout: layout_of(saved), site, regs, owner: self.owner });
        if after.last {
            self.code.emit(Instr::Proceed);
        }
    }

    /// Where the unification that is being emitted finds out how to wake goals.
    pub fn wake(&mut self) -> Label {
        *self.wake.get_or_insert_with(|| self.code.label())
    }

    /// Emits, out of the way, what the goals that a unification wakes return to.
    pub fn end_unification(&mut self, live: Vars) {
        let Some(wake) = self.wake.take() else { return };
        let end = self.code.here();
        self.code.section = Section::Cold;
        self.code.bind(wake);
        let (layout, regs) = (layout_of(live & self.allocation.placed), self.allocation.homes(live));
        self.code.emit(Instr::Restore { cost: 0, layout, site: self.site, regs, owner: self.owner });
        self.code.emit(Instr::Jump(end));
        self.code.section = Section::Hot;
    }

    /// Emits, out of the way, another route from an earlier state to the present one.
    pub fn slow_path(&mut self, label: Label, start: Allocation, emit: impl FnOnce(&mut Emitter)) {
        let (rejoin, next_call) = (self.code.here(), self.next_call);
        let end = std::mem::replace(&mut self.allocation, start);
        self.code.section = Section::Cold;
        self.code.bind(label);
        emit(self);
        self.jump(rejoin, &end);
        self.code.section = Section::Hot;
        (self.allocation, self.next_call) = (end, next_call);
    }

    /// Goes to a label whose code expects the variables in certain registers.
    fn jump(&mut self, label: Label, expected: &Allocation) {
        self.conform(expected);
        self.code.emit(Instr::Jump(label));
    }

    fn conform(&mut self, expected: &Allocation) {
        self.create(expected.placed);
        let moves = expected
            .placed
            .iter()
            .filter_map(|var| Some(Move { to: expected.home(var)?, from: self.home(var) }));
        for step in sequence(moves.collect()) {
            self.code.emit(Instr::Move(step));
        }
    }

    fn stamp(&mut self, var: Var) {
        let to = self.place(var);
        self.code.emit(Instr::Stamp { to });
    }

    fn cut(&mut self, var: Var, live: Vars) {
        let is_neck = std::mem::take(&mut self.is_before_neck);
        self.allocation.preserved = 0;
        let (slow, start) = (self.code.label(), self.allocation.clone());
        self.code.emit(Instr::Cut { stamp: self.home(var), is_neck, slow });
        self.allocation.keep(live);
        self.slow_path(slow, start, |emitter| emitter.call_cut(var, live));
    }

    fn call_cut(&mut self, var: Var, live: Vars) {
        let goal = self.terms.heap.compound(atoms::CUT_TO, &[Cell::var(var.into())]);
        self.call(goal, Module::LIBRARY, 0, After::only(live));
    }

    fn branch(&mut self, arms: &[Arm], after: After) {
        // What each arm needs, together with those after it.
        let mut needed = vec![after.live; arms.len() + 1];
        for (index, arm) in arms.iter().enumerate().rev() {
            needed[index] = needed[index + 1] | arm.uses();
        }
        let join = (!after.last).then(|| (self.code.label(), self.allocation_at_join(arms, after)));

        for (index, arm) in arms.iter().enumerate() {
            self.allocation.keep(needed[index]);
            if index + 1 == arms.len() {
                self.goals(&arm.body, after);
                break;
            }
            let mut otherwise = self.allocation.clone();
            otherwise.keep(needed[index + 1]);
            let next_arm = self.code.label();
            let has_choice = self.try_arm(arm, next_arm, &otherwise, after);
            self.goals(&arm.body, after);
            if let Some((label, expected)) = &join {
                self.jump(*label, expected);
            }
            self.code.bind(next_arm);
            if has_choice {
                // A disjunction counts a step, or nested ones could run for ever without one.
                self.code.emit(Instr::OrElse {
                    cost: arm.condition.is_none().into(),
                    folded: self.folded,
                    regs: otherwise.homes(otherwise.placed),
                });
            }
            self.allocation = otherwise;
        }
        if let Some((label, expected)) = join {
            self.conform(&expected);
            self.code.bind(label);
            self.allocation = expected;
            self.look_ahead(after.goals);
        }
    }

    /// Where the arms of a branch leave the variables that are needed after it.
    fn allocation_at_join(&mut self, arms: &[Arm], after: After) -> Allocation {
        let mut join = self.allocation.clone();
        join.keep(after.live);
        self.look_ahead(after.goals);
        let introduced = arms.iter().fold(Vars::NONE, |vars, arm| vars | arm.uses()) & after.live;
        for var in (introduced - join.placed).iter() {
            let reg = join.take(self.hint(var));
            join.place(var, reg);
        }
        join
    }

    /// Emits what comes before the body of an arm that is not the last. Says whether the next arm
    /// is reached by backtracking, and not by a jump.
    fn try_arm(&mut self, arm: &Arm, next_arm: Label, otherwise: &Allocation, after: After) -> bool {
        let saves = otherwise.homes(otherwise.placed);
        let either = |stamp| Instr::Either { stamp, is_shallow: false, saves, alternative: next_arm };
        let Some(condition) = &arm.condition else {
            self.code.emit(either(SCRATCH));
            return true;
        };
        let live = live_before(&arm.body, after.live);
        if !condition.soft && condition.goals.iter().all(|goal| self.is_guard(goal)) {
            self.guard(condition, next_arm, otherwise, live);
            return false;
        }
        let (stamp, position) = (self.place(condition.commit), self.code.position());
        self.code.emit(either(stamp));
        // With no choice point to bring them back, the variables must stay in their registers: for the next arm, and for
        // the condition itself if it has to be run again.
        let may_be_shallow = self.folded && !condition.soft && condition.goals.iter().all(Goal::is_primitive);
        let then = After {
            live: live.with(condition.commit)
                | if may_be_shallow { self.allocation.placed } else { Vars::NONE },
            last: false,
            is_tail: false,
            goals: [&arm.body, after.goals[0]],
        };
        self.goals(&condition.goals, then);
        if may_be_shallow {
            self.code.make_shallow(position);
        }
        if condition.soft {
            self.code.emit(Instr::SoftCut { stamp: self.home(condition.commit) });
        } else {
            self.cut(condition.commit, live);
        }
        true
    }

    /// A condition of tests alone needs no choice point. If one of them raises, a handler may
    /// resume, fail or drop choices, so the slow path starts again and makes one after all.
    fn guard(&mut self, condition: &Condition, next_arm: Label, otherwise: &Allocation, live: Vars) {
        let (slow, start) = (self.code.label(), self.allocation.clone());
        let tests = || {
            condition.goals.iter().filter_map(|goal| match goal.kind {
                Kind::Primitive(primitive, term) => Some((primitive, term, goal.site)),
                _ => None,
            })
        };
        for (primitive, term, _) in tests() {
            self.test(primitive, term, next_arm, slow);
            self.allocation = start.clone();
        }
        self.allocation.keep(live);
        self.slow_path(slow, start, |emitter| {
            let (regs, alternative, begin) =
                (otherwise.homes(otherwise.placed), emitter.code.label(), emitter.code.label());
            emitter.code.emit(Instr::Jump(begin));
            emitter.code.bind(alternative);
            emitter.code.emit(Instr::OrElse { cost: 0, folded: true, regs: regs.clone() });
            emitter.code.emit(Instr::Jump(next_arm));
            emitter.code.bind(begin);
            let stamp = emitter.place(condition.commit);
            emitter.code.emit(Instr::Either { stamp, is_shallow: false, saves: regs, alternative });
            let all = emitter.allocation.placed;
            for (_, term, site) in tests() {
                emitter.site = site;
                emitter.call_uninlined(term, After::only(all));
            }
            emitter.call_cut(condition.commit, live);
        });
    }

    fn scope(&mut self, construct: Construct, args: &[Cell], body: &[Goal], after: After) {
        let reachable = self.allocation.placed | live_before(body, Vars::NONE);
        let regs: Box<[Reg]> = args.iter().map(|&arg| self.put(arg, None)).collect();
        let open = match construct.plain {
            Some(PlainFrame { pattern, topics, matches_on_entry }) => Instr::OpenPlain {
                policy: construct.policy,
                kind: construct.predicate,
                topics,
                pattern: regs[usize::from(pattern)],
                handler: regs[usize::from(1 - pattern)],
                copies: matches_on_entry
                    && self.terms.vars(args[usize::from(pattern)]) & reachable != Vars::NONE,
            },
            None => Instr::Open { construct, args: regs },
        };
        self.create(live_before(body, Vars::NONE) & after.live);
        let (saved, resume) = (self.allocation.placed & after.live, self.code.label());
        // Even a construct that is the last goal has a frame, which tells a backtrace where it stands.
        let (site, has_frame) = (self.site, !after.last || self.clause.source.is_some());
        if has_frame {
            self.code.emit(Instr::Save { saves: self.allocation.homes(saved), resume });
        }
        self.code.emit(open);
        self.goals(body, After::NOTHING);
        if has_frame {
            self.code.bind(resume);
            self.restore(saved, site, after);
        }
    }
}

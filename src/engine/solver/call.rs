//! Calling terms: the control constructs of ISO 7.8, for goals that were not compiled.

use crate::engine::argument::Arg;
use crate::engine::code::{Inline, Layout, Slot};
use crate::engine::control::{Stamp, branches, to_body};
use crate::engine::fault::Fault;
use crate::engine::machine::{Alternative, Flow, Machine, NativeContinuation};
use crate::engine::module::{Callee, MetaArguments, Module};
use crate::engine::observer::Event;
use crate::engine::registers::{BARRIER, MAX_PROCEDURE_ARITY, Reg};
use crate::term::{Cell, Functor, StoredTerm, atoms, functors};

pub(super) const TRUE: Cell = Cell::atom(atoms::TRUE);

fn solve_saved(machine: &mut Machine) -> Flow {
    let [barrier, body, module] = machine.saved();
    machine.solve_body(body, barrier.into(), module.into())
}

pub(super) static AND_THEN: NativeContinuation<3> =
    NativeContinuation::capturable(Layout::PIECE, solve_saved);
pub(super) static OR_ELSE: Alternative = Alternative::new(solve_saved);
pub(super) static SUCCESS: Alternative = Alternative::new(|_| Flow::Succeed);
pub(super) static FAILURE: NativeContinuation<0> =
    NativeContinuation::capturable(Layout::TERMS, |_| Flow::Fail);

fn cut_to_saved(machine: &mut Machine) -> Flow {
    let [stamp] = machine.saved();
    machine.cut(stamp.into())
}

pub(super) static CUT: NativeContinuation<1> = NativeContinuation::capturable(Layout::BARRIER, cut_to_saved);
pub(super) static HARD_CUT: NativeContinuation<1> =
    NativeContinuation::capturable(Layout::COMMIT, cut_to_saved);

pub(super) static CALL: NativeContinuation<1> =
    NativeContinuation::capturable(Layout::TERMS, |machine| machine.call_goal(machine.saved::<1>()[0]));

pub(super) static SOFT_CUT: NativeContinuation<1> =
    NativeContinuation::capturable(Layout::COMMIT, |machine| {
        let [stamp] = machine.saved();
        machine.soft_cut(stamp.into());
        Flow::Succeed
    });

static NEXT_CANDIDATE: Alternative = Alternative::new(|machine| {
    let [term, candidates] = machine.saved();
    machine.unify_each(term, candidates)
});

impl Machine {
    pub(crate) fn body(&mut self, term: Arg) -> Result<Cell, Fault> {
        to_body(&mut self.heap, term)
    }

    /// Runs any term as `call/1` in `user` does, so that its errors are `call/1`'s.
    #[inline]
    pub(crate) fn call_goal(&mut self, goal: Cell) -> Flow {
        if goal == TRUE {
            return Flow::Succeed;
        }
        self.control.registers[0] = goal;
        Flow::Call(Slot::CALL)
    }

    /// Runs a converted body, with its cuts local to it, in the module of the running built-in's caller.
    #[inline]
    pub(crate) fn call_body(&mut self, body: Cell) -> Flow {
        self.call_body_in(body, self.context())
    }

    #[inline]
    pub(crate) fn call_body_in(&mut self, body: Cell, module: Module) -> Flow {
        self.solve_body(body, self.control.choices.clock(), module)
    }

    /// Makes whatever runs next commit to its first answer.
    pub(crate) fn then_commit(&mut self) {
        self.then(&CUT, [self.control.choices.clock().into()]);
    }

    /// Makes whatever runs next fail back into its choices, once it has succeeded.
    pub(crate) fn then_fail(&mut self) {
        self.then(&FAILURE, []);
    }

    /// Makes whatever runs next succeed once, whether or not it has an answer.
    pub(crate) fn optionally(&mut self) {
        let stamp = self.or_else(&SUCCESS, &[]);
        self.then_cut(stamp);
    }

    /// Cuts the choice point with this stamp, and all later ones, once whatever runs next has succeeded.
    pub(crate) fn then_cut(&mut self, stamp: Stamp) {
        self.then(&HARD_CUT, [stamp.into()]);
    }

    /// Negates whatever runs next.
    pub(crate) fn negate(&mut self) {
        let stamp = self.or_else(&SUCCESS, &[]);
        self.then_fail();
        self.then(&HARD_CUT, [stamp.into()]);
    }

    /// Unifies a term with each element of a list in turn, and leaves no choice after the last
    /// that can match.
    pub(crate) fn unify_each(&mut self, term: Cell, candidates: Cell) -> Flow {
        let mut first_match = |mut list: Cell| loop {
            let [candidate, rest] = self.heap.matching(list, functors::CONS)?;
            if self.heap.unifiable(term, candidate) {
                return Some((list, candidate, rest));
            }
            list = rest;
        };
        let Some((_, candidate, rest)) = first_match(candidates) else { return Flow::Fail };
        if let Some((remaining, ..)) = first_match(rest) {
            self.or_else(&NEXT_CANDIDATE, &[term, remaining]);
        }
        self.heap.unify(term, candidate).into()
    }

    /// Runs a clause from its term. Its arguments are in the registers.
    #[inline(never)]
    pub(super) fn interpret(&mut self, clause: &StoredTerm, module: Module) -> Flow {
        let [head, body] = self.heap.instantiate(clause);
        if !self.matches_head(head) {
            return Flow::Fail;
        }
        if self.is_observed() && !self.is_skipping() {
            self.tell(Event::Clause { number: None }, &[]);
        }
        if body == TRUE {
            return Flow::Succeed;
        }
        let barrier = self.control.registers[BARRIER];
        if self.heap.is_waking() {
            self.then(&AND_THEN, [barrier, body, module.into()]);
            return Flow::Succeed;
        }
        self.solve_body(body, barrier.into(), module)
    }

    /// Unifies the arguments in the registers with those of a head that has just been put on the heap.
    #[inline]
    pub(super) fn matches_head(&mut self, head: Cell) -> bool {
        self.watch_heap();
        (0..self.heap.args(head).len()).all(|index| {
            self.heap.unify(self.heap.get(head.addr() + 1 + index), self.control.registers[index as u8])
        })
    }

    /// Runs a converted body whose cuts go back to `barrier`.
    pub(super) fn solve_body(&mut self, mut goal: Cell, mut barrier: Stamp, mut module: Module) -> Flow {
        // Only a cyclic goal is qualified more often.
        for _ in 0..64 {
            goal = self.first_goal(goal, &mut barrier, module);
            if !self.heap.is_qualified(goal) {
                break;
            }
            let (Some(name), inner) = self.heap.unqualified(goal) else { break };
            module = Module(name);
            match self.body(Arg::new(inner, 1)) {
                Ok(body) => goal = body,
                Err(_) => return self.call_goal(inner),
            }
        }
        self.report_call(goal, module);
        match self.heap.functor(goal) {
            Some(functors::CUT) => self.cut(barrier),
            Some(functors::TRANSPARENT_CALL) if self.has_transparent_call() => {
                let inner = self.heap.arg(goal, 0);
                let inner = module.export(&mut self.heap, inner);
                let within = self.heap.compound(atoms::TRANSPARENT_CALL, &[inner, barrier.into()]);
                self.call_prelude(within)
            }
            Some(functor) => self.call_procedure(goal, Callee::new(functor, module)),
            // Only destructive assignment can spoil a converted body.
            None => self.call_goal(goal),
        }
    }

    /// Sets up all that follows the first goal of a body, and returns that.
    #[inline(always)]
    fn first_goal(&mut self, mut goal: Cell, barrier: &mut Stamp, module: Module) -> Cell {
        while let Some([left, right]) = branches(&self.heap, goal) {
            let rest = [(*barrier).into(), right, module.into()];
            goal = match self.heap.header(goal) {
                functors::AND => {
                    self.then(&AND_THEN, rest);
                    left
                }
                functors::IF | functors::SOFT_IF => self.begin_if(goal, atoms::FAIL.into(), barrier, module),
                _ if matches!(self.heap.functor(left), Some(functors::IF | functors::SOFT_IF)) => {
                    self.begin_if(left, right, barrier, module)
                }
                _ => {
                    self.or_else(&OR_ELSE, &rest);
                    left
                }
            };
        }
        goal
    }

    /// Calls a predicate of a built-in library, which need not export it.
    pub(crate) fn call_library(&mut self, library: &str, name: &str, args: &[Cell]) -> Flow {
        self.call_directly(Callee::new(Functor::named(name, args.len()), Module::library(library)), args)
    }

    /// Calls a procedure, even one that has the name of a control construct.
    pub(crate) fn call_directly(&mut self, callee: Callee, args: &[Cell]) -> Flow {
        self.control.registers.load(args);
        Flow::Call(Slot::new(callee.functor, callee.module))
    }

    /// Calls a goal, as `call/1` in `user` would, once whatever runs next has succeeded.
    pub(crate) fn then_call(&mut self, goal: Cell) {
        self.then(&CALL, [goal]);
    }

    /// Puts the module of the latest call in front of some of its arguments.
    #[inline(never)]
    pub(super) fn qualify(&mut self, arguments: MetaArguments) {
        let module = self.context();
        for index in arguments.iter() {
            let argument = &mut self.control.registers[index as Reg];
            *argument = match self.heap.unqualified(*argument) {
                (Some(_), plain) if plain == self.heap.arg(self.heap.resolve(*argument), 1) => continue,
                (written, plain) => written.map_or(module, Module).qualify(&mut self.heap, plain),
            };
        }
    }

    fn has_transparent_call(&self) -> bool {
        let builtin = self.database.builtin(functors::TRANSPARENT_CALL, Module::USER);
        matches!(builtin.and_then(|builtin| builtin.inline), Some(Inline::Transparent))
    }

    /// Calls a goal as a clause of the dialect's prelude would.
    pub(super) fn call_prelude(&mut self, goal: Cell) -> Flow {
        match self.heap.functor(goal).filter(|functor| functor.arity() <= MAX_PROCEDURE_ARITY) {
            Some(functor) => {
                self.control.registers.load(self.heap.args(goal));
                Flow::Call(Slot::new(functor, Module::PRELUDE))
            }
            None => self.call_goal(goal),
        }
    }

    /// Sets up what follows a condition, and returns the condition.
    fn begin_if(&mut self, if_then: Cell, otherwise: Cell, barrier: &mut Stamp, module: Module) -> Cell {
        let [condition, then] = self.heap.unpack(if_then);
        let commit = if self.heap.header(if_then) == functors::IF { &HARD_CUT } else { &SOFT_CUT };
        let stamp = self.or_else(&OR_ELSE, &[(*barrier).into(), otherwise, module.into()]);
        self.then(&AND_THEN, [(*barrier).into(), then, module.into()]);
        self.then(commit, [stamp.into()]);
        *barrier = self.control.choices.clock();
        condition
    }

    #[inline]
    fn call_procedure(&mut self, goal: Cell, callee: Callee) -> Flow {
        if callee.functor.arity() > MAX_PROCEDURE_ARITY {
            return self.call_unknown(callee, goal);
        }
        self.control.registers.load(self.heap.args(goal));
        Flow::Call(Slot::of_goal(callee.functor, callee.module))
    }
}

//! Calling terms: the control constructs of ISO 7.8, for goals that were not compiled.

use crate::engine::argument::Arg;
use crate::engine::code::{Inline, Slot};
use crate::engine::control::{Stamp, branches, to_body};
use crate::engine::fault::Fault;
use crate::engine::machine::{Alternative, Flow, Machine, Sequel};
use crate::engine::module::Namespace;
use crate::engine::observer::Event;
use crate::engine::registers::{BARRIER, MAX_PROCEDURE_ARITY};
use crate::term::{Cell, Functor, StoredTerm, atoms, functors};

pub(super) const TRUE: Cell = Cell::atom(atoms::TRUE);

fn solve_saved(machine: &mut Machine) -> Flow {
    let [body, barrier] = machine.saved();
    machine.solve_body(body, barrier.into())
}

static AND_THEN: Sequel<2> = Sequel::new(solve_saved);
static OR_ELSE: Alternative = Alternative::new(solve_saved);
static SUCCESS: Alternative = Alternative::new(|_| Flow::Succeed);
pub(super) static FAILURE: Sequel<0> = Sequel::new(|_| Flow::Fail);

pub(super) static CUT: Sequel<1> = Sequel::new(|machine| {
    let [stamp] = machine.saved();
    machine.cut(stamp.into())
});

static SOFT_CUT: Sequel<1> = Sequel::new(|machine| {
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

    /// Runs any term as `call/1` does, so that its errors are `call/1`'s.
    #[inline]
    pub(crate) fn call_goal(&mut self, goal: Cell) -> Flow {
        if goal == TRUE {
            return Flow::Succeed;
        }
        self.control.registers[0] = goal;
        Flow::Call(Slot::CALL)
    }

    /// Runs a converted body, with its cuts local to it.
    #[inline]
    pub(crate) fn call_body(&mut self, body: Cell) -> Flow {
        self.solve_body(body, self.control.choices.clock())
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
        self.then(&CUT, [stamp.into()]);
    }

    /// Negates whatever runs next.
    pub(crate) fn negate(&mut self) {
        let stamp = self.or_else(&SUCCESS, &[]);
        self.then_fail();
        self.then(&CUT, [stamp.into()]);
    }

    pub(super) fn ignore(&mut self, goal: Cell) -> Flow {
        self.optionally();
        self.call_goal(goal)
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
    pub(super) fn interpret(&mut self, clause: &StoredTerm) -> Flow {
        let [head, body] = self.heap.instantiate(clause);
        self.watch_heap();
        let matches = (0..self.heap.args(head).len()).all(|index| {
            self.heap.unify(self.heap.get(head.addr() + 1 + index), self.control.registers[index as u8])
        });
        if !matches {
            return Flow::Fail;
        }
        self.notify(|_| Event::Clause { number: None });
        if body == TRUE {
            Flow::Succeed
        } else {
            self.solve_body(body, self.control.registers[BARRIER].into())
        }
    }

    /// Runs a converted body whose cuts go back to `barrier`.
    pub(super) fn solve_body(&mut self, mut goal: Cell, mut barrier: Stamp) -> Flow {
        while let Some([left, right]) = branches(&self.heap, goal) {
            goal = match self.heap.header(goal) {
                functors::AND => {
                    self.then(&AND_THEN, [right, barrier.into()]);
                    left
                }
                functors::IF | functors::SOFT_IF => self.begin_if(goal, atoms::FAIL.into(), &mut barrier),
                _ if matches!(self.heap.functor(left), Some(functors::IF | functors::SOFT_IF)) => {
                    self.begin_if(left, right, &mut barrier)
                }
                _ => {
                    self.or_else(&OR_ELSE, &[right, barrier.into()]);
                    left
                }
            };
        }
        self.report_call(goal);
        match self.heap.functor(goal) {
            Some(functors::CUT) => self.cut(barrier),
            Some(functors::TRANSPARENT_CALL) if self.has_transparent_call() => {
                let within =
                    self.heap.compound(atoms::TRANSPARENT_CALL, &[self.heap.arg(goal, 0), barrier.into()]);
                self.call_prelude(within)
            }
            Some(functor) => self.call_procedure(goal, functor),
            // Only destructive assignment can spoil a converted body.
            None => self.call_goal(goal),
        }
    }

    fn has_transparent_call(&self) -> bool {
        let builtin = self.database.builtin(functors::TRANSPARENT_CALL, Namespace::Program);
        matches!(builtin.and_then(|builtin| builtin.inline), Some(Inline::Transparent))
    }

    /// Calls a goal as a clause of the dialect's prelude would.
    pub(super) fn call_prelude(&mut self, goal: Cell) -> Flow {
        match self.heap.functor(goal).filter(|functor| functor.arity() <= MAX_PROCEDURE_ARITY) {
            Some(functor) => {
                self.control.registers.load(self.heap.args(goal));
                Flow::Call(Slot::new(functor, Namespace::Prelude))
            }
            None => self.call_goal(goal),
        }
    }

    /// Sets up what follows a condition, and returns the condition.
    fn begin_if(&mut self, if_then: Cell, otherwise: Cell, barrier: &mut Stamp) -> Cell {
        let [condition, then] = self.heap.unpack(if_then);
        let commit = if self.heap.header(if_then) == functors::IF { &CUT } else { &SOFT_CUT };
        let stamp = self.or_else(&OR_ELSE, &[otherwise, (*barrier).into()]);
        self.then(&AND_THEN, [then, (*barrier).into()]);
        self.then(commit, [stamp.into()]);
        *barrier = self.control.choices.clock();
        condition
    }

    #[inline]
    fn call_procedure(&mut self, goal: Cell, functor: Functor) -> Flow {
        if functor.arity() > MAX_PROCEDURE_ARITY {
            return self.call_unknown(functor, goal);
        }
        self.control.registers.load(self.heap.args(goal));
        Flow::Call(Slot::of_goal(functor))
    }
}

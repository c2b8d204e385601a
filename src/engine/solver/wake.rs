//! Waking the goals of attributed variables that have been bound.
//!
//! They run as soon as the unification is complete, before any cut, test or choice point. Code has
//! no instruction for that: an instruction that finds it has bound one hands over to [`Machine::wake_after`].

use std::sync::LazyLock;

use crate::engine::code::{CodePtr, Instr, Layout, Move, Slot};
use crate::engine::machine::{Flow, Machine, NativeContinuation};
use crate::engine::module::Module;
use crate::term::{Cell, Functor, Matched, functors};

static WAKE: NativeContinuation<2> = NativeContinuation::capturable(Layout::TERMS, |machine| {
    static HOOKS: LazyLock<Slot> =
        LazyLock::new(|| Slot::new(Functor::named("wake", 2), Module::library("coroutines")));
    if machine.is_observed() {
        machine.report_wake();
    }
    Flow::Call(*HOOKS)
});

impl Machine {
    /// Puts the goals that are due in front of the continuation.
    #[inline(always)]
    pub(super) fn wake(&mut self) {
        if self.heap.is_waking() {
            self.heap.take_woken().into_iter().rev().for_each(|woken| self.then(&WAKE, woken));
        }
    }

    /// Calls a handler, and leaves it to a built-in to say where in that the goals that are due run.
    #[cold]
    pub(super) fn wake_within(&mut self, handler: Cell) -> Flow {
        let woken = self.heap.take_woken().into_iter();
        let pairs = Vec::from_iter(woken.map(|[chain, value]| self.heap.pair(functors::PAIR, chain, value)));
        let pairs = self.heap.list(&pairs);
        self.call_library("library", "wake_within", &[handler, pairs])
    }

    /// Puts the goals of such a list of pairs in front of the continuation.
    pub(crate) fn wake_pairs(&mut self, pairs: Cell) {
        for pair in self.heap.list_items(pairs).0.into_iter().rev() {
            self.heap.matching(pair, functors::PAIR).into_iter().for_each(|woken| self.then(&WAKE, woken));
        }
    }

    /// Finishes the unification that goes on at `pc`, and returns where to go then.
    #[cold]
    #[inline(never)]
    pub(super) fn wake_after(&mut self, mut pc: CodePtr, wake: CodePtr) -> CodePtr {
        if let Some(again) = self.deepen() {
            return again;
        }
        let (end, live) = match wake.fetch() {
            Instr::Restore { regs, .. } => (wake.next().jump_target(), Some(regs)),
            _ => (wake, None),
        };
        while pc != end {
            if self.unification_step(pc.fetch()) == Matched::No {
                return self.backtrack();
            }
            pc = pc.next();
        }
        if let Some(live) = live {
            self.control.push_frame(&mut self.heap, wake, live);
        }
        self.wake();
        self.control.return_address(&self.heap)
    }

    fn unification_step(&mut self, instr: &Instr) -> Matched {
        let registers = &self.control.registers;
        let (to, value) = match *instr {
            Instr::GetConstant { reg, value, .. } => return self.heap.unify_constant(registers[reg], value),
            Instr::GetValue { reg, other, .. } => return self.get_value(reg, other),
            Instr::GetStruct { reg, functor, ref args, .. } => return self.get_struct(reg, functor, args),
            Instr::GetPair { reg, functor, left, right, .. } => {
                return self.get_pair(reg, functor, left, right);
            }
            Instr::GetPairWith { reg, functor, left, right, .. } => {
                return self.get_pair_with(reg, functor, left, right);
            }
            Instr::Move(Move { to, from }) => (to, registers[from]),
            Instr::PutConstant { to, value } => (to, value),
            Instr::PutVariable { to } => (to, self.heap.new_var()),
            Instr::PutPair { to, functor, left, right } => {
                (to, self.heap.pair(functor, registers[left], registers[right]))
            }
            Instr::PutTerm { to, tag, ref parts } => (to, Cell::new(tag, self.build([], parts))),
            Instr::Observe(ref probe) => {
                self.probe(probe);
                return Matched::Yes;
            }
            _ => unreachable!("a unification only matches and builds"),
        };
        self.control.registers[to] = value;
        Matched::Yes
    }

    /// An observer sees the call `wake(Names, Value)`, with the names of the variable's attributes.
    fn report_wake(&mut self) {
        let [chain, value] = self.saved();
        let links = std::iter::successors(self.heap.matching(chain, functors::ATT), |&[_, _, rest]| {
            self.heap.matching(rest, functors::ATT)
        });
        let names: Vec<Cell> = links.take(8).map(|[name, ..]| name).collect();
        let names = self.heap.list(&names);
        let goal = self.heap.build("wake", &[names, value]);
        self.report_call(goal, Module::USER);
    }

    /// Gives a variable attributes. If it had none it moves, and takes its name along.
    pub(crate) fn set_attributes(&mut self, var: Cell, chain: Cell) {
        let moved = self.heap.set_attributes(var, chain);
        if let Some(notes) = self.notes.as_mut().filter(|_| moved != var) {
            notes.names.get_mut().lend(var.addr(), moved.addr());
        }
    }
}

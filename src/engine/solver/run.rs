//! The dispatch loop.

use std::hint::black_box;

use crate::engine::arith::Binary;
use crate::engine::code::{CodePtr, Instr, Move, Slot};
use crate::engine::control::Owner;
use crate::engine::fault::Fault;
use crate::engine::machine::{Flow, Machine, Native, Stop};
use crate::engine::registers::{Arguments, Reg, Registers};
use crate::term::{Cell, Functor, Matched, for_each_index};

impl Machine {
    /// Runs until the query has an answer or ends.
    pub(super) fn run(&mut self, mut flow: Flow) -> Stop {
        loop {
            flow = match flow {
                Flow::Succeed => {
                    self.wake();
                    self.execute(self.control.return_address(&self.heap))
                }
                Flow::Fail => Flow::Goto(self.backtrack()),
                Flow::Goto(code) => self.execute(code),
                Flow::Call(slot) => self.dispatch(slot, 1).map_or_else(|flow| flow, Flow::Goto),
                Flow::Stop(stop) => return stop,
            };
        }
    }

    /// Runs instructions for as long as no rarer way of going on is needed.
    #[inline(never)]
    fn execute(&mut self, mut pc: CodePtr) -> Flow {
        // A jump of its own at the end of each instruction predicts far better than one that all share. LLVM makes those
        // copies only if the loop carries nothing in a register, or with flags that an installed crate cannot give.
        // So the counter is kept in memory, and `goto!` keeps its stores apart.
        let mut counter = pc;
        black_box(&mut counter);
        macro_rules! goto {
            ($code:expr) => {{
                counter = $code;
                black_box(())
            }};
        }
        // Each of these, too, ends an arm of the `match` below.
        macro_rules! check {
            ($matched:expr, $wake:expr) => {
                match $matched {
                    Matched::Yes => goto!(pc.next()),
                    Matched::No => goto!(self.backtrack()),
                    Matched::Waking => return Flow::Goto(self.wake_after(pc.next(), pc.offset($wake))),
                }
            };
        }
        macro_rules! call {
            ($slot:expr, $cost:expr) => {
                match self.dispatch($slot, $cost) {
                    Ok(code) => goto!(self.through_switch(code)),
                    Err(Flow::Goto(code)) => goto!(code),
                    Err(flow) => return flow,
                }
            };
        }
        macro_rules! follow {
            ($flow:expr) => {
                match $flow {
                    Flow::Succeed if self.heap.is_waking() => return Flow::Succeed,
                    Flow::Succeed => goto!(self.proceed()),
                    Flow::Fail => goto!(self.backtrack()),
                    Flow::Call(slot) => call!(slot, 1),
                    flow => return flow,
                }
            };
        }
        macro_rules! step {
            ($effect:expr) => {{
                $effect;
                goto!(pc.next())
            }};
        }
        macro_rules! store {
            ($to:expr, $value:expr, $slow:expr) => {
                match $value {
                    Some(value) => step!(self.control.registers[$to] = value),
                    None => goto!(self.deepen().unwrap_or(pc.offset($slow))),
                }
            };
        }
        macro_rules! branch {
            ($holds:expr, $otherwise:expr, $slow:expr) => {
                match $holds {
                    Some(true) => goto!(pc.next()),
                    Some(false) => goto!(pc.offset($otherwise)),
                    None => goto!(self.deepen().unwrap_or(pc.offset($slow))),
                }
            };
        }
        macro_rules! compute {
            ($op:expr, $to:expr, $left:expr, $right:expr, $slow:expr) => {{
                let (left, right) = (self.operand($left), $right);
                match $op.on_cells(left, right) {
                    Some(value) => step!(self.control.registers[$to] = value),
                    None => store!($to, self.binary($op, left, right), $slow),
                }
            }};
        }
        macro_rules! compare {
            ($comparison:expr, $left:expr, $right:expr, $otherwise:expr, $slow:expr) => {{
                let (left, right) = (self.operand($left), $right);
                match left.compare_ints(right) {
                    Some(order) if $comparison.accepts(order) => goto!(pc.next()),
                    Some(_) => goto!(pc.offset($otherwise)),
                    None => branch!(self.compare_numbers($comparison, left, right), $otherwise, $slow),
                }
            }};
        }

        loop {
            pc = counter;
            match *pc.fetch() {
                Instr::GetConstant { reg, value, wake } => {
                    check!(self.heap.unify_constant(self.control.registers[reg], value), wake)
                }
                Instr::GetValue { reg, other, wake } => {
                    check!(self.get_value(reg, other), wake)
                }
                Instr::GetStruct { reg, functor, ref args, wake } => {
                    check!(self.get_struct(reg, functor, args), wake)
                }
                Instr::GetPair { reg, functor, left, right, wake } => {
                    check!(self.get_pair(reg, functor, left, right), wake)
                }
                Instr::GetPairWith { reg, functor, left, right, wake } => {
                    check!(self.get_pair_with(reg, functor, left, right), wake)
                }
                Instr::Row { arity, ref constants } => match self.get_constants(&constants[..arity.into()]) {
                    Matched::Yes => goto!(self.proceed()),
                    Matched::No => goto!(self.backtrack()),
                    Matched::Waking => return Flow::Succeed,
                },

                Instr::Move(Move { to, from }) => {
                    step!(self.control.registers[to] = self.control.registers[from])
                }
                Instr::PutConstant { to, value } => step!(self.control.registers[to] = value),
                Instr::PutVariable { to } => step!(self.control.registers[to] = self.heap.new_var()),
                Instr::PutPair { to, functor, left, right } => {
                    step!(
                        self.control.registers[to] = self.heap.pair(
                            functor,
                            self.control.registers[left],
                            self.control.registers[right]
                        )
                    )
                }
                Instr::PutTerm { to, tag, ref parts } => {
                    step!(self.control.registers[to] = Cell::new(tag, self.build([], parts)))
                }

                Instr::Call { slot, cost, ref saves, ref moves } => {
                    self.control.push_frame(&mut self.heap, pc.next(), saves);
                    self.shuffle(moves);
                    call!(slot, cost)
                }
                Instr::Execute { slot, cost, ref moves } => {
                    self.shuffle(moves);
                    call!(slot, cost)
                }
                Instr::Save { ref saves, resume } => {
                    step!(self.control.push_frame(&mut self.heap, pc.offset(resume), saves))
                }
                Instr::Restore { cost, ref regs, .. } => step!(self.return_with(cost, regs)),
                Instr::Proceed => goto!(self.proceed()),
                Instr::Leave => {
                    self.control.leave_scope(&self.heap);
                    // It counts a step, as any return that no call follows does.
                    self.meter.fuel -= 1;
                    goto!(self.proceed())
                }
                Instr::Step => step!(self.meter.fuel -= 1),
                Instr::Jump(offset) => goto!(pc.offset(offset)),
                Instr::Fail => goto!(self.backtrack()),

                Instr::Switch { .. } => goto!(self.through_switch(pc)),
                Instr::Select(ref select) => {
                    goto!(select.select(&self.heap, &self.control.registers, &self.database))
                }
                Instr::Facts { ref table, ref rest } => follow!(self.first_fact(table, rest, pc.next())),
                Instr::NextFact => follow!(self.next_fact(pc)),
                Instr::Guard(ref guard) => goto!(self.through_guard(guard, pc.next())),
                Instr::Try { arity, is_shallow, clause } => {
                    self.begin_clauses(pc, arity, is_shallow);
                    goto!(clause)
                }
                Instr::Retry { arity, is_shallow, clause, .. } => {
                    if self.undo_shallow() {
                        self.begin_clauses(pc, arity, is_shallow);
                    } else {
                        self.control.retry(&mut self.heap, pc.next(), &Arguments(arity));
                        self.backtracked();
                    }
                    goto!(clause)
                }
                Instr::Trust { arity, clause, .. } => {
                    if !self.undo_shallow() {
                        self.trust_clause(arity);
                    }
                    goto!(clause)
                }
                Instr::Interpret(ref clause, module) => follow!(self.interpret(clause, module)),
                Instr::Qualify { arguments, then } => {
                    self.qualify(arguments);
                    goto!(then)
                }

                Instr::Either { is_shallow: true, alternative, .. } => {
                    step!(self.begin_shallow(pc, pc.offset(alternative)))
                }
                Instr::Either { stamp, ref saves, alternative, .. } => {
                    step!(self.begin_branch(stamp, saves, pc.offset(alternative)))
                }
                Instr::OrElse { cost, ref regs, .. } => {
                    if !self.undo_shallow() {
                        self.control.trust(&mut self.heap, &**regs);
                        self.backtracked();
                    }
                    self.linker.running = pc.to_cell().bits();
                    match self.count(cost, || regs) {
                        Some(flow) => return flow,
                        None => goto!(pc.next()),
                    }
                }
                Instr::Stamp { to } => {
                    step!(self.control.registers[to] = self.control.choices.clock().into())
                }
                Instr::Cut { stamp, slow, .. } => {
                    if self.cut_shallow() || self.cut_unless_cleanup(self.control.registers[stamp].into()) {
                        goto!(pc.next())
                    } else {
                        goto!(pc.offset(slow))
                    }
                }
                Instr::SoftCut { stamp } => step!(self.soft_cut(self.control.registers[stamp].into())),
                Instr::Open { construct, ref args } => step!(self.open_construct(construct, args)),
                Instr::OpenPlain { policy, kind, topics, pattern, handler, copies } => {
                    let owner = Owner::Policy { policy: policy.into(), kind: kind.into() };
                    step!(self.open_plain_frame(owner, topics, [pattern, handler], copies))
                }

                Instr::Add { to, left, right, slow } => {
                    compute!(Binary::Add, to, left, self.operand(right), slow)
                }
                Instr::AddConstant { to, left, right, slow } => {
                    compute!(Binary::Add, to, left, Cell::int(right.into()), slow)
                }
                Instr::Subtract { to, left, right, slow } => {
                    compute!(Binary::Subtract, to, left, self.operand(right), slow)
                }
                Instr::Multiply { to, left, right, slow } => {
                    compute!(Binary::Multiply, to, left, self.operand(right), slow)
                }
                Instr::MultiplyConstant { to, left, right, slow } => {
                    compute!(Binary::Multiply, to, left, Cell::int(right.into()), slow)
                }
                Instr::Project { projection, to, left, right, slow } => {
                    store!(
                        to,
                        projection.of(
                            &self.heap,
                            self.control.registers[left],
                            self.control.registers[right]
                        ),
                        slow
                    )
                }
                Instr::Binary { op, to, left, right, slow } => {
                    compute!(op, to, left, self.operand(right), slow)
                }
                Instr::BinaryConstant { op, to, left, right, slow } => {
                    compute!(op, to, left, Cell::int(right.into()), slow)
                }
                Instr::Unary { op, to, operand, slow } => store!(to, self.unary(op, operand), slow),
                Instr::Compare { comparison, left, right, otherwise, slow } => {
                    compare!(comparison, left, self.operand(right), otherwise, slow)
                }
                Instr::CompareConstant { comparison, left, right, otherwise, slow } => {
                    compare!(comparison, left, Cell::int(right), otherwise, slow)
                }
                Instr::Test { test, left, right, otherwise, slow } => {
                    let (left, right) = (self.control.registers[left], self.control.registers[right]);
                    branch!(test.holds(&mut self.heap, left, right), otherwise, slow)
                }

                Instr::Native { functor, run } => follow!(self.call_native(functor, run.native())),
                Instr::Policy { functor, construct } => follow!(self.call_policy(functor, construct)),
                Instr::NativeContinuation { saved, run, .. } => {
                    self.control.pop_frame(&self.heap, &Arguments(saved));
                    follow!(run.run(self))
                }
                Instr::Alternative { run, .. } => {
                    let saved = self.control.choices.saved(&self.heap) as u8;
                    self.meter.fuel -= 1;
                    if self.meter.fuel < 0
                        && let Some(flow) = self.poll_at_choice(pc, saved)
                    {
                        return flow;
                    }
                    self.trust_clause(saved);
                    follow!(run.run(self))
                }

                Instr::Observe(ref probe) => step!(self.probe(probe)),
            }
        }
    }

    /// The resolved term in a register.
    #[inline(always)]
    pub(super) fn value(&self, reg: Reg) -> Cell {
        self.heap.resolve(self.control.registers[reg])
    }

    /// Most returns are to a `Restore`, and testing for one is quicker than dispatching on it.
    #[inline(always)]
    fn proceed(&mut self) -> CodePtr {
        let code = self.control.return_address(&self.heap);
        let Instr::Restore { cost, ref regs, .. } = *code.fetch() else { return code };
        self.return_with(cost, regs);
        code.next()
    }

    #[inline(always)]
    fn return_with(&mut self, cost: u8, regs: &[Reg]) {
        self.meter.fuel -= i64::from(cost);
        self.control.pop_frame(&self.heap, regs);
    }

    #[inline(always)]
    fn trust_clause(&mut self, arity: u8) {
        self.control.set_barrier();
        self.control.trust(&mut self.heap, &Arguments(arity));
        self.backtracked();
    }

    #[inline(always)]
    fn shuffle(&mut self, moves: &[Move]) {
        for_each_index(moves.len(), |index| {
            self.control.registers[moves[index].to] = self.control.registers[moves[index].from]
        });
    }

    /// Counts steps, and polls when that is due.
    #[inline(always)]
    fn count<'a>(&mut self, cost: u8, live: impl FnOnce() -> &'a [Reg]) -> Option<Flow> {
        self.meter.fuel -= i64::from(cost);
        if self.meter.fuel < 0 { self.poll(live()) } else { None }
    }

    /// Finds the code of a procedure, or else says how to go on.
    #[inline(always)]
    fn dispatch(&mut self, slot: Slot, cost: u8) -> Result<CodePtr, Flow> {
        if let Some(flow) = self.count(cost, || Registers::first(slot.functor().arity())) {
            return Err(flow);
        }
        self.control.set_barrier();
        self.slot = slot;
        self.linker.entry(slot).ok_or_else(|| self.call_unlinked(slot))
    }

    #[inline(always)]
    fn call_native(&mut self, functor: Functor, run: Native) -> Flow {
        self.callee = functor;
        match run(self) {
            Ok(flow) => {
                self.watch_heap();
                flow
            }
            Err(fault) => self.native_faulted(functor, run, fault),
        }
    }

    #[cold]
    #[inline(never)]
    fn native_faulted(&mut self, functor: Functor, run: Native, mut fault: Fault) -> Flow {
        if fault.is_memory() {
            self.collect_all(Registers::first(functor.arity()));
            match run(self) {
                Ok(flow) => return flow,
                Err(again) => fault = again,
            }
        }
        let goal = self.current_goal(functor);
        self.raise_fault(&fault, goal)
    }

    /// The goal whose arguments are in the registers.
    #[inline(always)]
    pub(super) fn current_goal(&mut self, functor: Functor) -> Cell {
        self.heap.compound(functor.name(), self.control.registers.arguments(functor.arity()))
    }
}

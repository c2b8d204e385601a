//! The machine's side of the seam: handing calls and raises to the policies, and doing what they answer.

use super::call::CALL;
use crate::engine::channel::Channel;
use crate::engine::code::{Construct, Instr};
use crate::engine::control::{AnchorCell, Frame, FrameGroup, Owner, anchors};
use crate::engine::error_templates::Response;
use crate::engine::fault::{Fault, Formal};
use crate::engine::machine::{Flow, Machine};
use crate::engine::module::{Callee, MetaArguments, Module};
use crate::engine::observer::Event;
use crate::engine::policy::{BorrowedParts, Control, HandlerPolicy, Next, Raise, Route, Term, Transfer};
use crate::engine::registers::{Reg, Registers};
use crate::term::{Addr, Cell, Functor, atoms, functors};

/// A raise that copies more cells than this counts as work.
const LARGE_COPY: usize = 4096;

impl Machine {
    #[inline(always)]
    pub(super) fn ask_policy<'a, T>(
        &mut self,
        index: usize,
        ask: impl FnOnce(&mut dyn HandlerPolicy, &mut Control<'_, 'a>) -> T,
    ) -> T {
        let Machine { heap, control, meter, flags, loader, notes, policies, .. } = self;
        let parts = BorrowedParts { heap, control, meter, flags, loader, notes, call: CALL.entry() };
        ask(policies[index].as_mut(), &mut Control::new(parts, index))
    }

    /// Asks the policy of a construct about the terms in some registers.
    #[inline(always)]
    fn ask_about<'a, T>(
        &mut self,
        construct: Construct,
        regs: &[Reg],
        ask: impl FnOnce(&mut dyn HandlerPolicy, usize, &[Term<'a>], &mut Control<'_, 'a>) -> T,
    ) -> T {
        let term = |&reg: &Reg| Term::new(self.value(reg));
        let (mut few, many): ([Term; 4], Vec<Term>);
        let terms = if regs.len() <= 4 {
            few = [Term::new(Cell::NIL); 4];
            few.iter_mut().zip(regs).for_each(|(place, reg)| *place = term(reg));
            &few[..regs.len()]
        } else {
            many = regs.iter().map(term).collect();
            &many
        };
        self.ask_policy(construct.policy.into(), |policy, control| {
            ask(policy, construct.predicate.into(), terms, control)
        })
    }

    #[inline(never)]
    pub(super) fn open_construct(&mut self, construct: Construct, regs: &[Reg]) {
        if self.is_observed() {
            self.note_construct();
        }
        self.ask_about(construct, regs, |policy, predicate, args, control| {
            policy.open(predicate, args, control)
        });
    }

    #[inline(always)]
    pub(super) fn open_plain_frame(&mut self, owner: Owner, topics: u8, terms: [Reg; 2], copies: bool) {
        if self.is_observed() {
            self.note_construct();
        }
        let (pattern, handler) = (self.value(terms[0]), self.value(terms[1]));
        let tested = if copies { self.heap.copy(pattern) } else { pattern };
        self.control.open_frame(
            &mut self.heap,
            owner,
            FrameGroup::fixed(topics),
            &[pattern, handler, tested],
        );
    }

    pub(super) fn reopen_frame(&mut self, policy: usize, kind: usize, terms: &[Term<'_>]) {
        self.ask_policy(policy, |policy, control| policy.reopen(kind, terms, control));
    }

    #[inline(never)]
    pub(super) fn call_policy(&mut self, functor: Functor, construct: Construct) -> Flow {
        let regs = Registers::first(functor.arity());
        if construct.meta != MetaArguments::NONE && self.context() != Module::USER {
            self.qualify(construct.meta);
        }
        if let Some(goal) = construct.goal {
            let others: smallvec::SmallVec<[Reg; 8]> =
                regs.iter().copied().filter(|&reg| reg != goal).collect();
            self.open_construct(construct, &others);
            return self.call_goal(self.control.registers[goal]);
        }
        let next = self.ask_about(construct, regs, |policy, predicate, args, control| {
            policy.call(predicate, args, control)
        });
        self.watch_heap();
        match next {
            Next::Succeed => Flow::Succeed,
            Next::Fail => Flow::Fail,
            Next::Enumerate(term, candidates) => {
                let candidates = self.heap.list_with_tail(candidates.into_iter().map(Term::cell), Cell::NIL);
                self.unify_each(term.cell(), candidates)
            }
            Next::Raise(channel, ball) => {
                let goal = Term::new(self.current_goal(functor));
                self.raise(Raise { ball, goal, channel, resumable: true, taken: None })
            }
            Next::Offer { channel, ball, taken, otherwise } => {
                let goal = Term::new(self.current_goal(functor));
                let transfer =
                    self.find_handler(Raise { ball, goal, channel, resumable: true, taken: Some(taken) });
                let verdict = if transfer.is_some() { atoms::TRUE } else { atoms::FALSE };
                match (self.heap.unify(taken.cell(), verdict.into()), transfer) {
                    (false, _) => Flow::Fail,
                    (true, Some(transfer)) => self.transfer(transfer),
                    (true, None) => {
                        self.meter.activity.faults += u64::from(otherwise.cell() != atoms::TRUE.into());
                        self.call_goal(otherwise.cell())
                    }
                }
            }
            Next::Fault(argument, formal) => {
                let goal = self.current_goal(functor);
                self.raise_fault(&Formal::Term(formal.cell()).at(argument), goal)
            }
            Next::Transfer(transfer) => self.transfer(transfer),
        }
    }

    /// Does what the dialect does about a fault in `goal`, which is most often to raise a ball.
    pub(crate) fn raise_fault(&mut self, fault: &Fault, goal: Cell) -> Flow {
        if let Formal::Limit(limit) = fault.formal {
            return self.give_up(limit);
        }
        self.meter.activity.faults += 1;
        self.fault_log.note(&fault.formal, self.heap.functor(goal));
        if fault.is_memory() {
            self.end_skip_at_next_transfer();
        }
        let (caller, top) = (self.error_templates.has_contexts().then(|| self.caller()), self.heap.top());
        let response = self.error_templates.respond(&mut self.heap, fault, goal, caller);
        self.note_copying(top);
        match response {
            (Response::Run, instead) => self.call_prelude(instead),
            (Response::Raise(channel), ball) => {
                let (ball, goal) = (Term::new(ball), Term::new(goal));
                self.raise(Raise { ball, goal, channel, resumable: !fault.is_memory(), taken: None })
            }
        }
    }

    /// The predicate that the continuation returns into.
    fn caller(&self) -> Callee {
        let frame = self.top_frame().unwrap_or(Frame(self.control.continuation));
        let return_address = frame.return_address(&self.heap);
        match return_address.fetch() {
            Instr::Restore { owner, .. } if owner.functor.name() != atoms::QUERY => *owner,
            _ => Callee::new(self.construct_left_by(frame).unwrap_or(functors::CALL), Module::SYSTEM),
        }
    }

    /// The construct whose goal ends by returning to a frame of the continuation.
    fn construct_left_by(&self, frame: Frame) -> Option<Functor> {
        let heap = &self.heap;
        let is_left = |innermost: &AnchorCell| {
            self.control.leaves_scope(frame.return_address(heap))
                && frame.value(heap, 0) == innermost.scope(heap)
        };
        match anchors(heap, self.control.scope).next().filter(is_left)?.owner(heap) {
            Owner::Policy { policy, kind } => Some(self.policies[policy].construct_of(kind)?.functor),
            Owner::Cleanup => Some(Functor::named("setup_call_catcher_cleanup", 4)),
            Owner::Barrier => None,
        }
    }

    /// Raises a ball that no one goal is to blame for, and that cannot be resumed.
    pub(crate) fn interrupt_with(&mut self, ball: Cell) -> Flow {
        let (ball, goal) = (Term::new(ball), Term::new(Cell::int(0)));
        self.raise(Raise { ball, goal, channel: Channel::THROW, resumable: false, taken: None })
    }

    fn raise(&mut self, raise: Raise<'_>) -> Flow {
        match self.find_handler(raise) {
            Some(mut transfer) => {
                self.add_backtrace(&mut transfer, raise);
                self.transfer(transfer)
            }
            None if self.is_abort(raise.ball.cell()) && !self.is_of_cleanup(self.nearest_barrier()) => {
                self.end_query()
            }
            None => {
                self.note_backtrace(raise);
                self.leave_uncaught(raise.ball.cell())
            }
        }
    }

    #[inline(always)]
    fn find_handler<'a>(&mut self, raise: Raise<'a>) -> Option<Transfer<'a>> {
        self.meter.activity.raises += 1;
        self.notify(|_| Event::Raise { ball: raise.ball, channel: raise.channel });
        let top = self.heap.top();
        let mut transfer = None;
        for index in (self.policy_roles.first_taker..self.policies.len()).rev() {
            transfer = self.offer(index, raise);
            if let Some(answer) = &mut transfer {
                if index > self.policy_roles.first_with_frames {
                    *answer = self.innermost_answer(index, *answer, raise);
                }
                break;
            }
        }
        self.note_copying(top);
        self.meter.activity.handled += u64::from(transfer.is_some());
        transfer
    }

    #[inline(always)]
    fn offer<'a>(&mut self, policy: usize, raise: Raise<'a>) -> Option<Transfer<'a>> {
        let mut answer = self.ask_policy(policy, |policy, control| policy.raise(raise, control));
        answer.take_if(|transfer| !raise.resumable && transfer.route == Route::Resume);
        answer
    }

    /// One policy has answered a raise. If that was for a frame, another policy's frame may lie inside it.
    #[inline(never)]
    fn innermost_answer<'a>(
        &mut self,
        policy: usize,
        mut best: Transfer<'a>,
        raise: Raise<'a>,
    ) -> Transfer<'a> {
        for other in (self.policy_roles.first_with_frames..policy).rev() {
            let Some(frame) = best.frame() else { break };
            let answer = self.policies[other].has_frames().then(|| self.offer(other, raise)).flatten();
            let is_inner = |answer: &Transfer| {
                answer.frame().is_some_and(|own| own.stamp(&self.heap) > frame.stamp(&self.heap))
            };
            best = answer.filter(is_inner).unwrap_or(best);
        }
        best
    }

    /// Counts what the heap has grown by, if that is much. A handler that sends itself ever larger signals, or a rule
    /// for errors whose large goal has an error itself, must meet the limits before it fills the memory.
    #[inline(always)]
    fn note_copying(&mut self, top: Addr) {
        if self.heap.top() > top + LARGE_COPY {
            self.meter.charge_steps((self.heap.top() - top) as u64);
            self.meter.poll_soon();
        }
    }
}

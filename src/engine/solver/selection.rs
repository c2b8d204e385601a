//! The instructions that choose among clauses and branches.
//!
//! A choice that a cut decides before any call is *shallow*: it gets no choice point, and its code leaves the registers
//! alone. If that code meets anything rare, it is undone and run again under a choice point.

use crate::engine::code::{CodePtr, FAIL, Guard, Instr, key_in};
use crate::engine::control::ShallowChoice;
use crate::engine::machine::Machine;
use crate::engine::registers::{Arguments, Reg};

/// Stands for some clauses that are sure to fail. They still count as a choice, as they do in other Prologs.
static REFUTED: Instr = Instr::Trust { arity: 0, clause: CodePtr::to(&FAIL), number: None };

impl Machine {
    /// Most procedures begin with a switch, and testing for one is quicker than dispatching on it.
    #[inline(always)]
    pub(super) fn through_switch(&mut self, code: CodePtr) -> CodePtr {
        let Instr::Switch { argument, ref pair, usual, ref then, ref otherwise, ref table } = *code.fetch()
        else {
            return code;
        };
        // The clause then has no chain of bindings to follow.
        let term = self.value(argument);
        self.control.registers[argument] = term;
        if term.is_compound() && self.heap.get(term.addr()) == usual {
            if let Some([left, right]) = *pair {
                [self.control.registers[left], self.control.registers[right]] =
                    self.heap.array(term.addr() + 1);
            }
            return *then;
        }
        match (key_in(self.heap.cells(), term), *otherwise) {
            (Some(key), _) if key == usual => *then,
            (Some(_), Some(otherwise)) => otherwise,
            (key, _) => table.select(key, &self.database),
        }
    }

    /// Where a guard leads. The `Try` of its clause is `next`.
    #[inline(always)]
    pub(super) fn through_guard(&mut self, guard: &Guard, next: CodePtr) -> CodePtr {
        if guard.test.is_refuted(&mut self.heap, &self.control.registers) {
            guard.rest.entry(&self.database)
        } else if guard.later.is_some() {
            self.try_alone(guard, next).unwrap_or(next)
        } else {
            next
        }
    }

    /// Enters the clause of a `Try`, if those after it are refuted. One choice point serves for any number of such calls.
    #[inline(never)]
    fn try_alone(&mut self, guard: &Guard, start: CodePtr) -> Option<CodePtr> {
        let Instr::Try { clause, .. } = *start.fetch() else { return None };
        let mut later = guard.later.as_deref()?.iter();
        if self.is_observed() || !later.all(|test| test.is_refuted(&mut self.heap, &self.control.registers)) {
            return None;
        }
        // A limit on inferences tells whether its own goal has left a choice.
        if self.control.choices.top().alternative != CodePtr::to(&REFUTED) || self.meter.has_alarms {
            self.control.push_choice(&mut self.heap, CodePtr::to(&REFUTED), &Arguments(0));
        }
        Some(clause)
    }

    /// Makes the choice of the `Try` or `Retry` at `start`, when its call has no choice point.
    #[inline(always)]
    pub(super) fn begin_clauses(&mut self, start: CodePtr, arity: u8, is_shallow: bool) {
        if is_shallow {
            self.begin_shallow(start, start.next());
        } else {
            self.control.push_choice(&mut self.heap, start.next(), &Arguments(arity));
        }
    }

    #[inline(always)]
    pub(super) fn begin_branch(&mut self, stamp: Reg, saves: &[Reg], alternative: CodePtr) {
        self.control.registers[stamp] = self.control.push_choice(&mut self.heap, alternative, saves).into();
    }

    #[inline(always)]
    pub(super) fn begin_shallow(&mut self, start: CodePtr, alternative: CodePtr) {
        self.control.shallow = Some(ShallowChoice { start, alternative, trial: self.heap.begin_trial() });
    }

    /// Goes back to the shallow choice, and says whether there was one.
    #[inline(always)]
    pub(super) fn undo_shallow(&mut self) -> bool {
        let Some(ShallowChoice { trial, .. }) = self.control.shallow else { return false };
        self.control.shallow = None;
        self.heap.undo_trial(trial);
        self.meter.activity.backtracks += 1;
        true
    }

    /// Cuts the shallow choice, and says whether there was one.
    #[inline(always)]
    pub(super) fn cut_shallow(&mut self) -> bool {
        let Some(ShallowChoice { trial, .. }) = self.control.shallow else { return false };
        self.control.shallow = None;
        self.heap.keep_trial(trial);
        true
    }

    /// If there is a shallow choice, makes it again with a choice point, and returns where its code starts.
    #[cold]
    #[inline(never)]
    pub(super) fn deepen(&mut self) -> Option<CodePtr> {
        let ShallowChoice { start, alternative, .. } = self.control.shallow?;
        self.undo_shallow();
        Some(match *start.fetch() {
            Instr::Try { arity, clause, .. } | Instr::Retry { arity, clause, .. } => {
                self.begin_clauses(start, arity, false);
                clause
            }
            Instr::Either { stamp, ref saves, .. } => {
                self.begin_branch(stamp, saves, alternative);
                start.next()
            }
            _ => unreachable!("no other instruction makes a choice"),
        })
    }
}

//! Checking that a goal has one answer and leaves no choice, as `det/1` and `$/0,1` claim.

use crate::engine::code::Layout;
use crate::engine::control::{Frame, Stamp};
use crate::engine::fault::Formal;
use crate::engine::machine::{Alternative, Flow, Machine, NativeContinuation};
use crate::engine::registers::BARRIER;
use crate::syntax::Diagnostic;
use crate::term::{Atom, Cell};

/// What has said that a goal is deterministic.
#[derive(Clone, Copy)]
pub enum Claim {
    /// `det/1`, of a predicate.
    Property,
    /// `$/0`, of the rest of a clause.
    Guard,
    /// `$/1`, of its goal.
    Goal,
}

static FAILED: Alternative = Alternative::own(|machine| {
    let [subject, claim] = machine.saved();
    machine.refute(subject, "fail", claim)
});

static EXITED: NativeContinuation<3> = NativeContinuation::capturable(Layout::COMMIT, |machine| {
    let [stamp, subject, claim] = machine.saved();
    let (stamp, choices) = (Stamp::from(stamp), &machine.control.choices);
    if machine.is_last_choice(stamp) || choices.alternatives().next().is_none_or(|youngest| youngest < stamp)
    {
        return machine.cut(stamp);
    }
    machine.soft_cut(stamp);
    machine.refute(subject, "nondet", claim)
});

impl Machine {
    /// Makes it an error if whatever runs next fails, or leaves a choice. Its cuts do not reach the check.
    pub(crate) fn expect_one_answer(&mut self, subject: Cell, claim: Claim) {
        // A last call takes the place of the check around it, so that a loop stays in constant memory.
        let frame = Frame(self.control.continuation);
        if frame.return_address(&self.heap) == EXITED.entry() {
            let stamp = frame.value(&self.heap, 0).into();
            if self.is_last_choice(stamp) {
                self.soft_cut(stamp);
                self.control.continuation = frame.outer(&self.heap).0;
            }
        }
        let claim = match claim {
            Claim::Property => "property".into(),
            Claim::Guard => "guard".into(),
            Claim::Goal => "goal".into(),
        };
        let stamp = self.or_else(&FAILED, &[subject, claim]);
        self.then(&EXITED, [stamp.into(), subject, claim]);
        self.control.registers[BARRIER] = self.control.choices.clock().into();
    }

    /// Whether the youngest choice point is that of a check.
    fn is_last_choice(&self, check: Stamp) -> bool {
        self.control.choices.youngest() == check && self.control.choices.top().alternative == FAILED.entry()
    }

    /// Does what the flag `determinism_error` says about a goal that did not have one answer.
    fn refute(&mut self, subject: Cell, found: &str, claim: Cell) -> Flow {
        let formal = self.heap.build("determinism_error", &[subject, "det".into(), found.into(), claim]);
        let flag = self.flags.created.get(&Atom::new("determinism_error"));
        match flag.and_then(|value| value.cells()[0].as_atom()).map(Atom::text) {
            Some("silent") => {}
            Some("warning") => self.host.report(Diagnostic::warning(self.show(formal))),
            _ => {
                let goal = self.heap.build("$", &[subject]);
                return self.raise_fault(&Formal::Term(formal).at(1), goal);
            }
        }
        (found != "fail").into()
    }
}

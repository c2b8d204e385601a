//! Rust functions as code: built-ins, and what they leave to be run later.
//!
//! Invariant: only this module makes a [`Routine`], and its parameter says which type was erased.

use std::mem::transmute;

use super::flow::Flow;
use super::parts::Machine;
use crate::engine::code::{CodePtr, Inline, Instr, Layout, Routine};
use crate::engine::fault::Fault;
use crate::engine::store::{Builtin, Visibility};
use crate::term::Functor;

/// A built-in. It finds its arguments with [`Machine::args`].
///
/// It must report a fault before it binds anything or leaves a native continuation or an alternative, because a
/// handler may resume as if the built-in had succeeded and done nothing.
pub type Native = fn(&mut Machine) -> Step;

pub type Step = Result<Flow, Fault>;

type Continuation = fn(&mut Machine) -> Flow;

impl Routine<true> {
    #[inline(always)]
    pub(in crate::engine) fn native(self) -> Native {
        // SAFETY: it was made from this type, by the invariant of the module.
        unsafe { transmute::<fn(), Native>(self.0) }
    }
}

impl Routine<false> {
    const fn erase(run: Continuation) -> Self {
        // SAFETY: it is called only once it has its own type again.
        Routine(unsafe { transmute::<Continuation, fn()>(run) })
    }

    #[inline(always)]
    pub(in crate::engine) fn run(self, machine: &mut Machine) -> Flow {
        // SAFETY: it was made from this type, by the invariant of the module.
        unsafe { transmute::<fn(), Continuation>(self.0)(machine) }
    }
}

impl Builtin {
    pub fn native(functor: Functor, run: Native, visibility: Visibility, inline: Option<Inline>) -> Builtin {
        // SAFETY: it is called only once it has its own type again.
        let run = Routine(unsafe { transmute::<Native, fn()>(run) });
        Builtin::instruction(Instr::Native { functor, run }, visibility, inline)
    }
}

/// Rust code that a built-in leaves to be run after a goal succeeds, with `N` saved terms as its
/// arguments. This is how built-ins call goals without re-entering the solver.
pub struct NativeContinuation<const N: usize>(Instr);

impl<const N: usize> NativeContinuation<N> {
    /// One that no shift can pass.
    pub const fn new(run: Continuation) -> Self {
        NativeContinuation(Instr::NativeContinuation {
            saved: N as u8,
            layout: None,
            run: Routine::erase(run),
        })
    }

    /// One that a continuation can hold. It may then run any number of times, and with any terms at all.
    pub const fn capturable(layout: Layout, run: Continuation) -> Self {
        NativeContinuation(Instr::NativeContinuation {
            saved: N as u8,
            layout: Some(layout),
            run: Routine::erase(run),
        })
    }

    pub fn entry(&'static self) -> CodePtr {
        CodePtr::to(&self.0)
    }
}

/// Rust code that a built-in leaves to be run on backtracking, with the terms that it saved.
pub struct Alternative(Instr);

impl Alternative {
    pub const fn new(run: Continuation) -> Self {
        Alternative(Instr::Alternative { is_own: false, run: Routine::erase(run) })
    }

    /// One that is the engine's bookkeeping, and no choice of the program's.
    pub(in crate::engine) const fn own(run: Continuation) -> Self {
        Alternative(Instr::Alternative { is_own: true, run: Routine::erase(run) })
    }

    pub fn entry(&'static self) -> CodePtr {
        CodePtr::to(&self.0)
    }
}

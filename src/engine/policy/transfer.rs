//! What a policy is given, and what it answers with.

use std::marker::PhantomData;

use crate::engine::channel::Channel;
use crate::engine::control::{AnchorCell, Position};
use crate::engine::notes::CopyNames;
use crate::term::{Cell, Heap, StoredTerm};

/// A term on the machine's heap. It is valid only within the call that it was given to.
#[derive(Clone, Copy)]
pub struct Term<'a>(Cell, PhantomData<fn(&'a ()) -> &'a ()>);

impl Term<'_> {
    pub(crate) fn new(cell: Cell) -> Self {
        Term(cell, PhantomData)
    }

    pub(crate) fn cell(self) -> Cell {
        self.0
    }
}

impl From<Term<'_>> for Cell {
    fn from(term: Term<'_>) -> Cell {
        term.0
    }
}

/// Copies of `N` terms, which a policy can keep across calls and backtracking.
#[derive(Clone)]
pub struct Kept<const N: usize>(pub(super) StoredTerm, pub(super) Option<CopyNames>);

impl<const N: usize> Kept<N> {
    pub(crate) fn new(heap: &mut Heap, terms: [Cell; N]) -> Kept<N> {
        Kept(heap.store(&terms), None)
    }

    pub(crate) fn instantiate(&self, heap: &mut Heap) -> [Cell; N] {
        heap.instantiate(&self.0)
    }

    pub(crate) fn stored(&self) -> &StoredTerm {
        &self.0
    }

    /// The memory that they take.
    pub fn bytes(&self) -> usize {
        self.0.bytes()
    }
}

/// A captured point of the computation, with the terms that a policy left there: a handler frame,
/// which is active while its goal runs, or a mark, which lasts until backtracking passes it.
#[derive(Clone, Copy)]
pub struct Anchor<'a> {
    pub(in crate::engine) cell: AnchorCell,
    /// The rest of the list that it was found in, beyond its group.
    pub(super) rest: Term<'a>,
    pub(super) kind: usize,
}

impl Anchor<'_> {
    /// The number that the policy gave it.
    pub fn kind(self) -> usize {
        self.kind
    }

    #[inline(always)]
    pub(super) fn position(self) -> Position {
        Position { anchor: self.cell, rest: self.rest.cell() }
    }
}

/// A ball in search of a handler.
#[derive(Clone, Copy)]
#[non_exhaustive]
pub struct Raise<'a> {
    /// The ball itself, not a copy.
    pub ball: Term<'a>,
    /// The goal that raised it, or 0 if no one goal did.
    pub goal: Term<'a>,
    /// The channel that it travels on.
    pub channel: Channel,
    /// False when there is no way on from the raise, as when memory has run out.
    /// Such a raise must not be answered with [`Transfer::resume`].
    pub resumable: bool,
    /// What becomes `true` once a handler has been chosen, if the raise is an [offer](Next::Offer).
    pub taken: Option<Term<'a>>,
}

/// How a policy's predicate ends.
#[non_exhaustive]
pub enum Next<'a> {
    /// It succeeds.
    Succeed,
    /// It fails.
    Fail,
    /// It unifies the first term with each of the others in turn, on backtracking.
    Enumerate(Term<'a>, Vec<Term<'a>>),
    /// It raises a ball.
    Raise(Channel, Term<'a>),
    /// It raises a ball that no handler need take.
    Offer {
        /// The channel.
        channel: Channel,
        /// The ball.
        ball: Term<'a>,
        /// Unified with `true` before a handler runs, or else with `false`.
        taken: Term<'a>,
        /// What runs in place of the raise if no handler takes it.
        otherwise: Term<'a>,
    },
    /// It has an error, for the dialect to shape: the argument at fault, from 1, and ISO's formal term.
    Fault(usize, Term<'a>),
    /// It sends control elsewhere.
    Transfer(Transfer<'a>),
}

/// A change of control. The engine carries it out in this order: it drops choice points and runs
/// their cleanups, undoes bindings, moves to the new continuation, unifies, and calls the goal.
#[derive(Clone, Copy)]
pub struct Transfer<'a> {
    pub(in crate::engine) route: Route,
    pub(in crate::engine) anchor: Option<Anchor<'a>>,
    pub(in crate::engine) drops: bool,
    pub(in crate::engine) undoes: bool,
    pub(in crate::engine) hides: bool,
    pub(in crate::engine) matching: Option<(Term<'a>, Term<'a>)>,
    pub(in crate::engine) goal: Option<Term<'a>>,
}

impl<'a> Transfer<'a> {
    /// Goes on after the raise, with nothing dropped or undone.
    pub fn resume() -> Self {
        Transfer {
            route: Route::Resume,
            anchor: None,
            drops: false,
            undoes: false,
            hides: false,
            matching: None,
            goal: None,
        }
    }

    /// Like [`Transfer::resume`], for the handler of a frame. With `drop_choices`, the choice points made since
    /// the frame was opened go first.
    pub fn resume_inside(frame: Anchor<'a>, drop_choices: bool) -> Self {
        Transfer { anchor: Some(frame), drops: drop_choices, ..Transfer::resume() }
    }

    /// The same, with the frame inactive while the goal runs.
    pub fn resume_outside(frame: Anchor<'a>, drop_choices: bool) -> Self {
        Transfer { hides: true, ..Transfer::resume_inside(frame, drop_choices) }
    }

    /// Drops the choice points made since a frame was opened, and goes on after its construct.
    /// With `undo_bindings`, the bindings return to those of its opening.
    pub fn unwind(frame: Anchor<'a>, undo_bindings: bool) -> Self {
        Transfer { route: Route::Unwind, undoes: undo_bindings, ..Transfer::resume_outside(frame, true) }
    }

    /// Drops no choice point after all, so that backtracking out of the handler goes on with the goal's other choices.
    pub fn keeping_choices(self) -> Self {
        Transfer { drops: self.route == Route::Jump, ..self }
    }

    /// The frame whose handler it runs, if it runs a frame's.
    pub(in crate::engine) fn frame(self) -> Option<AnchorCell> {
        self.anchor.filter(|_| self.route != Route::Jump).map(|anchor| anchor.cell)
    }

    /// Returns to the state just after a mark was set.
    pub fn jump(mark: Anchor<'a>) -> Self {
        Transfer { route: Route::Jump, ..Transfer::unwind(mark, true) }
    }

    /// On arrival, unifies a pattern with a value, or with a copy of it if bindings were undone.
    pub fn matching(self, pattern: Term<'a>, value: Term<'a>) -> Self {
        Transfer { matching: Some((pattern, value)), ..self }
    }

    /// On arrival, runs a goal as `call/1` would.
    pub fn calling(self, goal: Term<'a>) -> Self {
        Transfer { goal: Some(goal), ..self }
    }
}

/// Where a [`Transfer`] sends control.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Route {
    /// Out of a handler frame, to what follows its construct.
    Unwind,
    /// Nowhere: the handler runs in place of the raise.
    Resume,
    /// Back to a mark.
    Jump,
}

//! The seam through which exceptions get their meaning.
//!
//! The engine names no dialect. It lets a policy capture points of the computation as
//! [`Anchor`]s, hands it every raise, and carries out the [`Transfer`] that it answers with.

mod control;
mod dispatch;

use std::marker::PhantomData;

pub use control::Control;

use super::Route;
use super::control::AnchorCell;
use super::observer::CopyNames;
use crate::syntax::quote_atom;
use crate::term::{Atom, Cell, Functor, Heap, StoredTerm, atoms};

/// A mechanism for raising and handling exceptions.
///
/// A policy brings predicates of its own, and is asked about every raise. A dialect may have
/// several policies; the first to answer a raise takes it.
pub trait HandlerPolicy: Send + Sync {
    /// The predicates that it brings. The other methods know them by their positions here.
    fn predicates(&self) -> Vec<Predicate>;

    /// Runs a predicate that has no [scope](Predicate::scoping).
    fn call<'a>(&mut self, predicate: usize, args: &[Term<'a>], control: &mut Control<'_, 'a>) -> Next<'a> {
        let _ = (predicate, args, control);
        Next::Fail
    }

    /// Starts a predicate that has a [scope](Predicate::scoping), most often by
    /// [opening a frame](Control::open_frame). `args` leaves out the goal, which runs next.
    fn open<'a>(&mut self, predicate: usize, args: &[Term<'a>], control: &mut Control<'_, 'a>) {
        let _ = (predicate, args, control);
    }

    /// Says where a raise sends control, or leaves it to the next policy.
    fn raise<'a>(&mut self, raise: Raise<'a>, control: &mut Control<'_, 'a>) -> Option<Transfer<'a>> {
        let _ = (raise, control);
        None
    }

    /// Goals that use it, for the searches of laws and `distinguish` to build programs from. They are
    /// written as in the `[vocabulary]` of a dialect file, such as `retry(Goal, Pattern, Handler)`.
    fn vocabulary(&self) -> Vec<String> {
        Vec::new()
    }

    /// The pattern and the action of each handler that it has outside any frame, for a debugger to show.
    fn global_handlers(&self) -> Vec<Kept<2>> {
        Vec::new()
    }

    /// The memory that it holds for the program, which counts against its limit.
    fn bytes(&self) -> usize {
        0
    }

    /// An independent policy in the same state. Keep state in persistent collections to make it cheap.
    fn fork(&self) -> Box<dyn HandlerPolicy>;
}

/// A predicate that a policy brings.
#[derive(Clone, Debug)]
pub struct Predicate {
    pub(crate) functor: Functor,
    pub(super) goal: Option<u8>,
    pub(super) declaration: bool,
    pub(super) protected: bool,
}

impl Predicate {
    /// A predicate that [`HandlerPolicy::call`] runs.
    pub fn new(name: &str, arity: u8) -> Predicate {
        Predicate {
            functor: Functor::named(name, arity.into()),
            goal: None,
            declaration: false,
            protected: false,
        }
    }

    /// Makes it a construct around the goal in this argument, counted from 0.
    /// [`HandlerPolicy::open`] starts it, and a literal goal is compiled with its clause.
    ///
    /// # Panics
    /// If the predicate has no such argument.
    pub fn scoping(self, goal: u8) -> Predicate {
        assert!(usize::from(goal) < self.functor.arity(), "{:?} has no argument {goal}", self.functor);
        Predicate { goal: Some(goal), ..self }
    }

    /// Keeps programs from defining a predicate of their own in its place.
    pub fn protected(self) -> Predicate {
        Predicate { protected: true, ..self }
    }

    /// A call of it with these arguments, for a [vocabulary](HandlerPolicy::vocabulary).
    pub(crate) fn form(&self, arguments: &[&str]) -> String {
        format!("{}({})", quote_atom(self.functor.name()), arguments[..self.functor.arity()].join(", "))
    }

    /// Lets a source file write a call of it as a fact.
    pub fn declaration(self) -> Predicate {
        Predicate { declaration: true, ..self }
    }
}

/// Which predicate of which policy.
#[derive(Clone, Copy, Debug)]
pub struct Construct {
    pub policy: u16,
    pub predicate: u16,
    pub goal: Option<u8>,
}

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

/// Copies of `N` terms, which a policy can keep across calls and backtracking.
#[derive(Clone)]
pub struct Kept<const N: usize>(StoredTerm, Option<CopyNames>);

impl<const N: usize> Kept<N> {
    pub(crate) fn new(heap: &mut Heap, terms: [Cell; N]) -> Kept<N> {
        Kept(heap.store(&terms), None)
    }

    pub(super) fn instantiate(&self, heap: &mut Heap) -> [Cell; N] {
        heap.instantiate(&self.0)
    }

    pub(super) fn cells(&self) -> &[Cell] {
        self.0.cells()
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
    pub(super) cell: AnchorCell,
    /// The rest of the list that it was found in.
    rest: Term<'a>,
    kind: usize,
}

impl Anchor<'_> {
    /// The number that the policy gave it.
    pub fn kind(self) -> usize {
        self.kind
    }
}

/// The name of a kind of raise. Handlers see only the raises on their own channel.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Channel(Atom);

impl Channel {
    /// `throw`, on which the errors of built-ins travel.
    pub const THROW: Channel = Channel(atoms::THROW);

    /// The channel with this name.
    pub fn new(name: &str) -> Channel {
        Channel(Atom::new(name))
    }

    /// Its name.
    pub fn name(self) -> &'static str {
        self.0.text()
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
    pub(super) route: Route,
    pub(super) anchor: Option<Anchor<'a>>,
    pub(super) drops: bool,
    pub(super) undoes: bool,
    pub(super) matching: Option<(Term<'a>, Term<'a>)>,
    pub(super) goal: Option<Term<'a>>,
}

impl<'a> Transfer<'a> {
    /// Goes on after the raise, with nothing dropped or undone.
    pub fn resume() -> Self {
        Transfer {
            route: Route::Resume,
            anchor: None,
            drops: false,
            undoes: false,
            matching: None,
            goal: None,
        }
    }

    /// Like [`Transfer::resume`], with a frame inactive while the goal runs. With `drop_choices`,
    /// the choice points made since the frame was opened go first.
    pub fn resume_outside(frame: Anchor<'a>, drop_choices: bool) -> Self {
        Transfer { anchor: Some(frame), drops: drop_choices, ..Transfer::resume() }
    }

    /// Drops the choice points made since a frame was opened, and goes on after its construct.
    /// With `undo_bindings`, the bindings return to those of its opening.
    pub fn unwind(frame: Anchor<'a>, undo_bindings: bool) -> Self {
        Transfer { route: Route::Unwind, undoes: undo_bindings, ..Transfer::resume_outside(frame, true) }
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

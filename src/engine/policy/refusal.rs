//! Why a handler did not take a ball, for a backtrace to tell.

use super::transfer::Term;
use crate::engine::code::{Instr, Site};
use crate::engine::control::Frame;
use crate::engine::module::{Callee, Module};
use crate::syntax::Location;
use crate::term::{Cell, Heap};

/// Where in the program something was done. [`Control::place`](super::Control::place) gives one.
#[derive(Clone)]
pub struct Place(pub(in crate::engine) PlaceKind);

#[derive(Clone)]
pub enum PlaceKind {
    /// The code there may be gone.
    Code(ReturnPoint),
    Directive(Location),
    /// A library did it for its own ends.
    Library,
    Unknown,
}

/// A return address, with what its instruction says.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct ReturnPoint {
    pub address: u64,
    pub owner: Callee,
    pub site: Site,
}

impl ReturnPoint {
    pub fn of(heap: &Heap, frame: Frame) -> Option<ReturnPoint> {
        let code = frame.return_address(heap);
        let &Instr::Restore { owner, site, .. } = code.fetch() else { return None };
        Some(ReturnPoint { address: code.to_cell().bits(), owner, site })
    }
}

impl Place {
    /// So many frames may lie between a construct and the clause that has it.
    const DEPTH: usize = 8;

    /// The goal of the program that a continuation is that of.
    pub(in crate::engine) fn of(heap: &Heap, continuation: Cell, directive: Option<&Location>) -> Place {
        for point in Frame(continuation)
            .chain(heap)
            .take(Place::DEPTH)
            .filter_map(|frame| ReturnPoint::of(heap, frame))
        {
            match point.owner.module {
                Module::PRELUDE => {}
                module if module.is_library() => return Place(PlaceKind::Library),
                _ if point.site != Site::NONE => return Place(PlaceKind::Code(point)),
                _ => {}
            }
        }
        Place(directive.cloned().map_or(PlaceKind::Unknown, PlaceKind::Directive))
    }
}

/// A handler that did not take a raise.
#[derive(Clone)]
pub struct Refusal<'a> {
    pub(in crate::engine) pattern: Term<'a>,
    pub(in crate::engine) place: Place,
    pub(in crate::engine) reason: Option<String>,
}

impl<'a> Refusal<'a> {
    /// One whose pattern does not unify with the ball.
    pub fn new(pattern: Term<'a>, place: Place) -> Refusal<'a> {
        Refusal { pattern, place, reason: None }
    }

    /// One that had another reason, such as `it is on another channel`.
    pub fn because(self, reason: impl Into<String>) -> Refusal<'a> {
        Refusal { reason: Some(reason.into()), ..self }
    }
}

//! What an observer can see of the continuation: the running goals, their ancestors, and the resolvent.

use super::pending::{Ancestor, Pending, Shown};
use super::view::View;
use crate::engine::control::{Frame, Owner, anchors};
use crate::engine::policy::Term;
use crate::term::{Cell, functors};

/// The most frames that are read for a resolvent, and the most handler frames that one goal of it lists.
const DEPTH: usize = 10_000;
const NESTING: usize = 64;

impl View<'_> {
    /// The frames of a continuation, innermost first.
    fn pending(&self, continuation: Cell) -> impl Iterator<Item = (Frame, Pending)> {
        let heap = self.term_writer.heap;
        Frame(continuation).chain(heap).map(|frame| (frame, (self.classify)(heap, frame)))
    }

    /// The goals that are running in the current clause, or in a frame, innermost first.
    fn shown(&self, frame: Option<(Frame, Pending)>) -> impl Iterator<Item = Shown> {
        let heap = self.term_writer.heap;
        let terms = match frame {
            None => self.held,
            Some((frame, Pending::Goals { first, count })) => &frame.values(heap, first + count)[first..],
            Some(_) => &[],
        };
        terms.iter().rev().map(|&term| Shown::read(heap, term))
    }

    /// The serial numbers of the running goals, innermost first. One that is being called or is exiting counts.
    pub fn running(&self) -> impl Iterator<Item = u64> {
        let places = [None].into_iter().chain(self.pending(self.control.continuation).map(Some));
        places.flat_map(|place| self.shown(place)).map(|shown| shown.serial)
    }

    /// The calls that have led here, or to where an active frame or a live mark was made, innermost first.
    pub fn ancestors(&self, anchor: Option<u64>) -> impl Iterator<Item = Ancestor> {
        let heap = self.term_writer.heap;
        let start = match anchor {
            Some(stamp) => self.anchor(stamp).map_or(Cell::NIL, |anchor| anchor.continuation(heap)),
            None => self.control.continuation,
        };
        let records = self.pending(start).filter(|(_, pending)| matches!(pending, Pending::CallRecord));
        records.map(|(frame, _)| Ancestor::read(heap, frame))
    }

    /// At a call, at most so many of the goals that are to be proved after it. Each has the stamps of the handler frames
    /// that will be active, outermost first. A missing goal stands for any that are not known or not listed.
    pub fn resolvent<'t>(&self, most: usize) -> Vec<(Option<Term<'t>>, Vec<u64>)> {
        let (heap, mut scope, mut goals) = (self.term_writer.heap, self.control.scope, Vec::new());
        let places = [None].into_iter().chain(self.pending(self.control.continuation).map(Some));
        // The frames of the scope. They may lie behind any number of cleanups, so they are sought only when they change.
        let mut frames = None;
        for (depth, place) in places.enumerate() {
            let mut bodies =
                Vec::from_iter(self.shown(place).flat_map(|shown| heap.list_items(shown.rest).0).map(Some));
            match place {
                Some((frame, _)) if self.control.leaves_scope(frame.return_address(heap)) => {
                    let inner = std::mem::replace(&mut scope, frame.value(heap, 0));
                    let mut left = anchors(heap, inner);
                    let leaves_cleanup = left.next().is_some_and(|first| first.owner(heap) == Owner::Cleanup)
                        && left.next() == anchors(heap, scope).next();
                    frames.take_if(|_| !leaves_cleanup);
                }
                Some((_, Pending::Body(body))) => bodies.push(Some(body)),
                Some((_, Pending::Unknown)) => bodies.push(None),
                Some((_, Pending::End)) => break,
                _ => {}
            }
            bodies.extend((depth == DEPTH).then_some(None));
            bodies.reverse();
            while let Some(body) = bodies.pop() {
                let is_full = goals.len() == most || bodies.len() > DEPTH;
                match body.and_then(|body| heap.matching(heap.resolve(body), functors::AND)) {
                    Some([left, right]) if !is_full => bodies.extend([Some(right), Some(left)]),
                    _ => {
                        let frames = frames.get_or_insert_with(|| self.frames_in(scope)).clone();
                        goals.push((body.filter(|_| !is_full).map(Term::new), frames))
                    }
                }
                goals.dedup_by(|later, earlier| {
                    later.0.is_none() && earlier.0.is_none() && later.1 == earlier.1
                });
                if is_full {
                    return goals;
                }
            }
            if depth == DEPTH {
                break;
            }
        }
        goals
    }

    /// The stamps of the handler frames that are active now, outermost first, as a resolvent has them.
    pub fn nesting(&self) -> Vec<u64> {
        self.frames_in(self.control.scope)
    }

    fn frames_in(&self, scope: Cell) -> Vec<u64> {
        let stamps = self.anchors(scope).take(NESTING).map(|frame| frame.stamp(self.term_writer.heap).0);
        let mut stamps = Vec::from_iter(stamps);
        stamps.reverse();
        stamps
    }
}

//! `reset/3` and `shift/1`, as SWI-Prolog has them.
//!
//! A reset is a frame of the continuation, and a shift turns the frames above it into [links](Links). The handler
//! frames and resets among them must be active as soon as the continuation is called, so they form one chain. Each
//! segment of ordinary frames between them is a chain of its own, which [`REST`] puts back a frame at a time.
//! So a shift never copies again what an earlier one has captured, and a deep recursion stays linear.

use smallvec::SmallVec;

use super::reinstate::REST;
use super::skip::CALL_RECORD;
use crate::engine::clause::Mode;
use crate::engine::control::{AnchorCell, Frame, Owner, Stamp, anchors};
use crate::engine::fault::{Formal, Object};
use crate::engine::machine::{Flow, Machine, NativeContinuation, Step};
use crate::engine::observer::Event;
use crate::engine::policy::Term;
use crate::engine::store::{LinkKind, LinkSet};
use crate::term::{Cell, Heap, atoms, functors};

/// It has saved its stamp, its pattern and its result.
pub(super) static RESET: NativeContinuation<3> = NativeContinuation::new(|machine| {
    let [_, pattern, result] = machine.saved();
    if result.is_var() {
        machine.heap.bind(result, Cell::int(0));
        return Flow::Succeed;
    }
    let goal = machine.heap.new_var();
    let goal = machine.heap.build("reset", &[goal, pattern, result]);
    machine.raise_fault(&Formal::Uninstantiation(result).at(3), goal)
});

/// The ordinary frames since the last handler frame or reset, innermost first.
type Segment = SmallVec<[Frame; 8]>;

impl Machine {
    /// Puts a reset around whatever runs next.
    pub(crate) fn then_reset(&mut self, pattern: Cell, result: Cell) {
        let stamp = self.control.choices.tick();
        self.then(&RESET, [stamp.into(), pattern, result]);
    }

    /// Goes on after the nearest reset that takes a ball.
    pub(crate) fn shift(&mut self, ball: Cell) -> Step {
        if self.linker.links.is_crowded() {
            let mut census = LinkSet::default();
            self.visit_cells(&mut |cells| census.add(cells));
            self.linker.links.keep_only(census);
        }
        let (reset, scope, chain) = self.capture(ball).ok_or(Formal::Existence(Object::Reset, ball))?;
        let [stamp, pattern, result] = std::array::from_fn(|index| reset.value(&self.heap, index));
        // Only an observer with probes tells one shift from another.
        let moment = if self.notes.as_ref().is_some_and(|notes| notes.mode != Mode::Fast) {
            self.control.choices.tick()
        } else {
            Stamp(0)
        };
        let start = self.link(LinkKind::Start, chain, &[moment.into()]);
        let starts = self.heap.list(&[start]);
        let continuation = self.heap.compound(atoms::CALL_CONTINUATION, &[starts]);
        if !self.heap.resolve(result).is_var() && !self.heap.unifiable(result, continuation) {
            return Err(Formal::Uninstantiation(result).into());
        }
        (self.control.continuation, self.control.scope) = (reset.outer(&self.heap).0, scope);
        self.notify(|_| Event::Shift {
            ball: Term::new(ball),
            reset: Stamp::from(stamp).0,
            moment: moment.0,
        });
        Ok((self.heap.unify(pattern, ball) && self.heap.unify(result, continuation)).into())
    }

    /// The reset that takes a ball, the scope there, and the links of what lies between, outermost first.
    fn capture(&mut self, ball: Cell) -> Option<(Frame, Cell, Cell)> {
        let (mut frame, mut scope) = (Frame(self.control.continuation), self.control.scope);
        let (mut segment, mut chain) = (Segment::new(), Cell::NIL);
        loop {
            let code = frame.return_address(&self.heap);
            if code == RESET.entry() {
                chain = self.link_segment(&mut segment, chain);
                let [_, pattern, result] = std::array::from_fn(|index| frame.value(&self.heap, index));
                if self.heap.unifiable(pattern, ball) {
                    return Some((frame, scope, chain));
                }
                chain = self.link(LinkKind::Reset, chain, &[pattern, result]);
            } else if self.control.leaves_scope(code) {
                let outside = frame.value(&self.heap, 0);
                match ScopeChange::between(&self.heap, outside, scope) {
                    ScopeChange::None => {}
                    ScopeChange::Hides(hidden) => {
                        chain = self.link_segment(&mut segment, chain);
                        chain = self.link(LinkKind::Outside, chain, &[hidden.stamp(&self.heap).into()]);
                    }
                    ScopeChange::Opens(opened) => match opened.owner(&self.heap) {
                        Owner::Policy { policy, kind } => {
                            chain = self.link_segment(&mut segment, chain);
                            let mut values = SmallVec::<[Cell; 8]>::from_slice(opened.terms(&self.heap));
                            let role = LinkKind::Handler { policy, kind, terms: values.len() };
                            values.insert(0, opened.stamp(&self.heap).into());
                            chain = self.link(role, chain, &values);
                        }
                        // A cleanup stays with its choice point, and so does the frame that watches for its exit.
                        Owner::Cleanup => frame = frame.outer(&self.heap),
                        Owner::Barrier => return None,
                    },
                }
                scope = outside;
            } else if code != CALL_RECORD.entry() {
                code.layout()?;
                segment.push(frame);
            }
            frame = frame.outer(&self.heap);
        }
    }

    /// Empties a segment into the front of a chain.
    fn link_segment(&mut self, segment: &mut Segment, mut chain: Cell) -> Cell {
        // What is left of an earlier segment is the tail of this one, or else a generator would grow at each
        // shift.
        let tail = segment.last().copied().filter(|last| last.return_address(&self.heap) == REST.entry());
        let mut frames = tail.map_or(Cell::NIL, |tail| tail.value(&self.heap, 1));
        segment.truncate(segment.len() - usize::from(tail.is_some()));
        // The innermost frame of all is the first to run, so it need not wait.
        let is_first = chain == Cell::NIL && !segment.is_empty();
        if is_first {
            chain = self.link_frame(segment[0], chain);
        }
        for &frame in segment[is_first.into()..].iter().rev() {
            frames = self.link_frame(frame, frames);
        }
        segment.clear();
        if frames == Cell::NIL {
            chain
        } else {
            self.link(LinkKind::Frame(REST.entry()), chain, &[Cell::int(0), frames])
        }
    }

    fn link_frame(&mut self, frame: Frame, next: Cell) -> Cell {
        let code = frame.return_address(&self.heap);
        let barriers = code.layout().map_or(0, |layout| layout.barriers.into());
        let value =
            |heap: &Heap, index| if index < barriers { Cell::int(0) } else { frame.value(heap, index) };
        self.linker.links.write(&mut self.heap, LinkKind::Frame(code), next, value)
    }

    fn link(&mut self, role: LinkKind, next: Cell, values: &[Cell]) -> Cell {
        self.linker.links.write(&mut self.heap, role, next, |_, index| values[index])
    }
}

/// How the scope of a goal differs from the one outside it.
enum ScopeChange {
    None,
    Opens(AnchorCell),
    /// A handler is running, and does not see its own frame.
    Hides(AnchorCell),
}

impl ScopeChange {
    fn between(heap: &Heap, outside: Cell, inside: Cell) -> ScopeChange {
        match heap.matching(inside, functors::CONS) {
            _ if inside == outside => ScopeChange::None,
            Some([opened, _]) if AnchorCell(opened).scope(heap) == outside => {
                ScopeChange::Opens(AnchorCell(opened))
            }
            _ => {
                let mut seen = anchors(heap, inside);
                let hidden = anchors(heap, outside).find(|&frame| seen.next() != Some(frame));
                hidden.map_or(ScopeChange::None, ScopeChange::Hides)
            }
        }
    }
}

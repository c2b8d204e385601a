//! Making the backtrace of a ball that no handler has taken, from the frames that are still there.

use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxBuildHasher;

use crate::engine::backtrace::{Backtrace, Caller, Declined};
use crate::engine::clause::Clause;
use crate::engine::code::{Culprit, Site};
use crate::engine::control::{Frame, anchors};
use crate::engine::machine::Machine;
use crate::engine::policy::{PlaceKind, Raise, Refusal, ReturnPoint};
use crate::syntax::Location;
use crate::term::{Cell, Functor, functors};

impl Machine {
    pub(super) fn note_culprit(&mut self, culprit: &Culprit) {
        let known = self
            .culprit
            .as_ref()
            .map(|known| (known.callee, known.caller, known.location.as_ref().map(|at| at.span.start)));
        if known != Some((culprit.callee, culprit.caller, culprit.location.as_ref().map(|at| at.span.start)))
        {
            self.culprit = Some(culprit.clone());
        }
    }

    /// That of the last ball that ended a query or a directive.
    pub(crate) fn backtrace(&self) -> Backtrace {
        self.backtrace.as_deref().cloned().unwrap_or_default()
    }

    #[cold]
    pub(super) fn note_backtrace(&mut self, raise: Raise<'_>) {
        let barrier = anchors(&self.heap, self.control.scope).last();
        let is_reported =
            barrier.is_none_or(|barrier| barrier == self.query_barrier()) || !self.loader.stack.is_empty();
        if self.backtrace.is_some() && is_reported {
            let backtrace = Backtrace { callers: self.callers(raise), declined: self.declined(raise) };
            self.backtrace = Some(Box::new(backtrace));
        }
    }

    /// The clause that has a point, if it is still there.
    fn clause_at(&self, point: ReturnPoint) -> Option<&Clause> {
        let own =
            self.database.procedure(point.owner).into_iter().flat_map(|procedure| procedure.clauses.iter());
        own.chain(self.linker.pinned())
            .map(|clause| &**clause)
            .find(|clause| clause.has_code_at(point.address))
    }

    pub(super) fn place_at(&self, point: ReturnPoint) -> Option<Location> {
        self.clause_at(point)?.place_of(point.site)
    }

    /// The points of the program's in the continuation, innermost first, as far as a frame. A construct is left
    /// out if a goal inside it has the frame before.
    pub(super) fn return_points(&self, until: Option<Cell>) -> impl Iterator<Item = ReturnPoint> {
        let (mut inner, mut is_construct) = (None::<ReturnPoint>, false);
        let frames = Frame(self.control.continuation).chain(&self.heap);
        let points = frames.take_while(move |frame| Some(frame.0) != until).filter_map(move |frame| {
            let Some(point) = ReturnPoint::of(&self.heap, frame) else {
                is_construct |= self.control.leaves_scope(frame.return_address(&self.heap));
                return None;
            };
            (point.site != Site::NONE).then_some(())?;
            let is_around = inner.is_some_and(|inner| {
                is_construct && inner.owner == point.owner && inner.site.0 > point.site.0
            });
            (inner, is_construct) = (Some(point), false);
            (!is_around).then_some(point)
        });
        points.filter(|point| self.database.modules().is_own(point.owner.module))
    }

    /// The last call that has raised, if it has left no frame.
    pub(super) fn take_culprit(&mut self, raiser: Option<Functor>) -> Option<Culprit> {
        // A call that has a frame is the first of those, and an older last call of that procedure is not to blame.
        let has_frame =
            self.top_frame().and_then(|frame| ReturnPoint::of(&self.heap, frame)).is_some_and(|point| {
                self.clause_at(point)
                    .is_some_and(|clause| point.site != Site::NONE && clause.functor_at(point.site) == raiser)
            });
        self.culprit.take().filter(|culprit| Some(culprit.callee) == raiser && !has_frame)
    }

    fn callers(&mut self, raise: Raise<'_>) -> Vec<(Caller, Option<Location>)> {
        let raiser = self.heap.functor(raise.goal.cell());
        let (culprit, mut points) = (self.take_culprit(raiser), IndexMap::<_, u64, FxBuildHasher>::default());
        self.return_points(None).for_each(|point| *points.entry(point).or_default() += 1);
        let mut all = Vec::from_iter(culprit.map(|Culprit { caller, location, .. }| (caller, location, 1)));
        for (mut point, times) in points {
            if all.is_empty()
                && times == 1
                && let Some(clause) = self.clause_at(point).map(Clause::uncompiled)
            {
                point.site = clause.site_of(&mut self.heap, raise.goal.cell(), point.site);
            }
            all.push((point.owner, self.place_at(point), times));
        }

        let mut callers = Vec::new();
        for (index, (owner, location, times)) in all.into_iter().enumerate() {
            let named = match raiser {
                _ if owner.functor != functors::QUERY => owner.indicator(&mut self.heap),
                Some(raiser) if index == 0 => self.heap.indicator(raiser),
                _ => continue,
            };
            callers.push((
                Caller { goal: self.show(named), at: location.as_ref().map(Location::to_string), times },
                location,
            ));
        }
        callers
    }

    fn declined(&mut self, raise: Raise<'_>) -> Vec<Declined> {
        let (ball, mut places, mut declined) =
            (self.show(raise.ball.cell()), IndexMap::new(), IndexSet::new());
        for index in (0..self.policies.len()).rev() {
            for Refusal { pattern, place, reason } in
                self.ask_policy(index, |policy, control| policy.refusals(raise, control))
            {
                let at = match place.0 {
                    PlaceKind::Code(point) if self.database.modules().is_own(point.owner.module) => {
                        places.entry(point).or_insert_with(|| self.place_at(point)).clone()
                    }
                    PlaceKind::Code(_) | PlaceKind::Library => continue,
                    PlaceKind::Directive(location) => Some(location),
                    PlaceKind::Unknown => None,
                };
                let pattern = self.show(pattern.cell());
                let reason = reason.unwrap_or_else(|| format!("{ball} does not unify with {pattern}"));
                declined.insert((pattern, at.map(|at| at.to_string()), reason));
            }
        }
        declined.into_iter().map(|(pattern, at, reason)| Declined { pattern, at, reason }).collect()
    }
}

//! The calls that are under way, as a running program may ask for them.

use crate::engine::machine::{Machine, RaiseSite};
use crate::engine::module::{Callee, Module};
use crate::engine::policy::{Raise, ReturnPoint, Term, Transfer};
use crate::syntax::Location;
use crate::term::{Cell, Functor, functors};

/// A predicate that is running, and the place of the call that it has come to.
pub type ActiveCall = (Callee, Option<Location>);

impl Machine {
    /// Has a backtrace put into a ball that is on its way to a handler that wants one.
    #[inline(always)]
    pub(super) fn add_backtrace<'a>(&mut self, transfer: &mut Transfer<'a>, raise: Raise<'a>) {
        if let Some((Some(module), handler)) = transfer.goal.map(|goal| self.heap.unqualified(goal.cell()))
            && Module(module) == self.hooks.backtrace_module
            && let Some(ball) = self.ball_with_backtrace(handler, *transfer, raise)
        {
            transfer.matching = transfer.matching.map(|(pattern, _)| (pattern, Term::new(ball)));
        }
    }

    /// There is none if the handler would then not take the ball.
    #[cold]
    fn ball_with_backtrace(
        &mut self,
        handler: Cell,
        transfer: Transfer<'_>,
        raise: Raise<'_>,
    ) -> Option<Cell> {
        let (pattern, ball) = transfer.matching?;
        let outside = transfer.anchor.map(|anchor| anchor.cell.continuation(&self.heap));
        let site = RaiseSite { goal: raise.goal.cell(), outside };
        let ball = (self.hooks.add_backtrace)(self, handler, ball.cell(), site)?;
        self.heap.unifiable(pattern.cell(), ball).then_some(ball)
    }

    /// The innermost calls between a raise and its handler.
    pub(crate) fn calls_at(
        &mut self,
        RaiseSite { goal, outside }: RaiseSite,
        depth: usize,
    ) -> Vec<ActiveCall> {
        let raiser = self.heap.functor(goal);
        let is_built_in = |&functor: &Functor| self.database.builtin(functor, Module::USER).is_some();
        let builtin = raiser.filter(is_built_in).map(|functor| (Callee::new(functor, Module::SYSTEM), None));
        let last_call = self.take_culprit(raiser).map(|culprit| (culprit.caller, culprit.location));
        builtin.into_iter().chain(last_call).chain(self.active_calls(depth, outside)).take(depth).collect()
    }

    /// The innermost calls that are under way, as far as a continuation.
    pub(crate) fn active_calls(&self, depth: usize, until: Option<Cell>) -> Vec<ActiveCall> {
        let points = self.return_points(until).filter(|point| point.owner.functor != functors::QUERY);
        // A recursion has many frames for one place, which takes time to find.
        let mut places = rustc_hash::FxHashMap::default();
        let call = |point: ReturnPoint| {
            places.entry(point).or_insert_with(|| (point.owner, self.place_at(point))).clone()
        };
        points.take(depth).map(call).collect()
    }
}

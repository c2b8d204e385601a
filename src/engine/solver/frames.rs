//! Backtraces as terms, for `library(prolog_stack)`.

use crate::engine::machine::Machine;
use crate::engine::module::{Callee, Module};
use crate::engine::policy::{Raise, ReturnPoint, Term, Transfer};
use crate::syntax::Location;
use crate::term::{Cell, Functor, functors};

/// A predicate that is running, and the place of the call that it has come to.
type Call = (Callee, Option<Location>);

impl Machine {
    /// The innermost calls that are under way.
    pub(crate) fn current_frames(&mut self, depth: usize) -> Cell {
        let calls = self.calls(depth, None);
        self.frames(&calls)
    }

    /// Puts a backtrace into an error that is on its way to the handler of `catch_with_backtrace/3`.
    #[inline]
    pub(super) fn with_backtrace<'a>(
        &mut self,
        mut transfer: Transfer<'a>,
        raise: Raise<'a>,
    ) -> Transfer<'a> {
        if let Some((Some(module), handler)) = transfer.goal.map(|goal| self.heap.unqualified(goal.cell()))
            && module.text() == "$prolog_stack"
            && let Some(ball) = self.error_with_backtrace(handler, transfer, raise)
        {
            transfer.matching = transfer.matching.map(|(pattern, _)| (pattern, Term::new(ball)));
        }
        transfer
    }

    /// None if the ball has no room for a backtrace, or has one, or if the handler would then not take it.
    #[cold]
    fn error_with_backtrace(
        &mut self,
        handler: Cell,
        transfer: Transfer<'_>,
        raise: Raise<'_>,
    ) -> Option<Cell> {
        let [depth] = self.heap.matching(handler, Functor::named("recover", 2))?;
        let depth = usize::try_from(depth.as_int()?).ok().filter(|&depth| depth > 0)?;
        let (pattern, ball) = transfer.matching?;
        let [formal, context] = self.heap.matching(ball.cell(), functors::ERROR)?;
        let [place, remark] = match context.is_var() {
            true => [context, self.heap.new_var()],
            false => self.heap.matching(context, Functor::named("context", 2))?,
        };
        (self.heap.functor(place) != Some(Functor::named("prolog_stack", 1))).then_some(())?;

        let raiser = self.heap.functor(raise.goal.cell());
        let is_built_in = |&functor: &Functor| self.database.builtin(functor, Module::USER).is_some();
        let builtin = raiser.filter(is_built_in).map(|functor| (Callee::new(functor, Module::SYSTEM), None));
        let last_call = self.take_culprit(raiser).map(|culprit| (culprit.caller, culprit.location));
        let outside = transfer.anchor.map(|anchor| anchor.cell.continuation(&self.heap));
        let calls = builtin.into_iter().chain(last_call).chain(self.calls(depth, outside));
        let frames = self.frames(&Vec::from_iter(calls.take(depth)));

        let stack = self.heap.build("prolog_stack", &[frames]);
        let context = self.heap.build("context", &[stack, remark]);
        let error = self.heap.pair(functors::ERROR, formal, context);
        self.heap.unifiable(pattern.cell(), error).then_some(error)
    }

    fn calls(&self, depth: usize, until: Option<Cell>) -> Vec<Call> {
        let points = self.return_points(until).filter(|point| point.owner.functor != functors::QUERY);
        // A recursion has many frames for one place, which takes time to find.
        let mut places = rustc_hash::FxHashMap::default();
        let call = |point: ReturnPoint| {
            places.entry(point).or_insert_with(|| (point.owner, self.place_at(point))).clone()
        };
        points.take(depth).map(call).collect()
    }

    fn frames(&mut self, calls: &[Call]) -> Cell {
        let frames =
            Vec::from_iter(calls.iter().zip((1..=calls.len()).rev()).map(|((callee, location), level)| {
                let (indicator, head) =
                    (callee.indicator(&mut self.heap), self.heap.skeleton(callee.functor));
                let place = match location {
                    Some(at) => {
                        let name = self.heap.new_string(&self.show(indicator));
                        let line =
                            self.heap.pair(functors::QUALIFIED, at.file().into(), Cell::count(at.line()));
                        self.heap.build("pred_line", &[name, line])
                    }
                    None => self.heap.build("call", &[indicator]),
                };
                let head = if callee.module == Module::SYSTEM {
                    head
                } else {
                    callee.module.export(&mut self.heap, head)
                };
                self.heap.build("frame", &[Cell::count(level), place, head])
            }));
        self.heap.list(&frames)
    }
}

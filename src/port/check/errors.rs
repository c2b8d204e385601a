//! Mistakes in imitating the errors of built-ins, judged by the dialect's own shapes.

use std::collections::BTreeSet;

use super::checker::{Checker, may_meet};
use super::finding::Mistake;
use super::graph::HandlerSite;
use crate::builtins::closest;
use crate::dialect::Dialect;
use crate::engine::{Channel, Response};
use crate::policy::ERROR_CLASSES;
use crate::syntax::WriteOptions;
use crate::term::{Cell, Functor, Heap, atoms, functors};

/// ISO 7.12.2 g. The other classes have open sets of details, which libraries add to.
const EVALUATIONS: [&str; 7] = [
    "zero_divisor",
    "undefined",
    "float_overflow",
    "int_overflow",
    "underflow",
    "float_underflow",
    "overflow",
];

/// One of each formal term, with its details open.
fn formals(heap: &mut Heap) -> Vec<Cell> {
    let classes = ERROR_CLASSES.into_iter().filter(|&(name, _)| name != "evaluation_error");
    let mut formals = Vec::from_iter(classes.map(|(name, arity)| heap.skeleton(Functor::named(name, arity))));
    formals.extend(EVALUATIONS.map(|kind| heap.build("evaluation_error", &[kind.into()])));
    formals
}

fn responses(heap: &mut Heap, dialect: &Dialect) -> Vec<(Response, Cell)> {
    formals(heap).into_iter().flat_map(|formal| dialect.error_templates().possible(heap, formal)).collect()
}

/// The formal term that a term is, or is a slip for.
fn intended(heap: &mut Heap, term: Cell) -> Option<Cell> {
    let (name, arity) = heap.functor(term)?.spelling();
    // Programs have classes of their own, and `time_error` is no slip for `type_error`.
    let is_slip = |class: &&str| strsim::osa_distance(name, class) <= class.len() / 10;
    let class = closest(name, ERROR_CLASSES.map(|(class, _)| class)).filter(is_slip)?;
    let &(_, wanted) = ERROR_CLASSES.iter().find(|&&(own, _)| own == class)?;
    let details = Vec::from_iter(
        (0..wanted).map(|index| if arity == wanted { heap.arg(term, index) } else { heap.new_var() }),
    );
    let evaluation = details.first().and_then(|kind| kind.as_atom()).filter(|_| class == "evaluation_error");
    let Some(kind) = evaluation.map(|kind| kind.text()).filter(|kind| !EVALUATIONS.contains(kind)) else {
        return Some(heap.build(class, &details));
    };
    let shares_word = |known: &&str| known.split('_').any(|word| kind.split('_').any(|own| own == word));
    let meant = closest(kind, EVALUATIONS).or_else(|| EVALUATIONS.into_iter().find(shares_word));
    let kind = meant.map_or_else(|| heap.new_var(), Cell::from);
    Some(heap.build(class, &[kind]))
}

impl Checker<'_> {
    fn own_responses(&mut self) -> Vec<(Response, Cell)> {
        responses(&mut self.m.heap, self.dialect)
    }

    /// If a pattern that no built-in's ball matches is meant to match some, their formal term.
    fn imitated(&mut self, pattern: Cell, foreign: &mut Option<Vec<(Response, Cell)>>) -> Option<Cell> {
        let heap = &mut self.m.heap;
        let functor = heap.functor(pattern)?;
        if functor.name() != atoms::ERROR || functor.arity() == 0 {
            return intended(heap, pattern);
        }
        let first = heap.arg(pattern, 0);
        let named = intended(heap, first)
            .or_else(|| (1..functor.arity()).find_map(|index| intended(heap, heap.arg(pattern, index))));
        if functor != functors::ERROR {
            return named.or(first.is_var().then_some(first));
        }
        // A context may be a library's own, unless it is that of another dialect.
        let foreign = foreign.get_or_insert_with(|| {
            Dialect::shipped().iter().flat_map(|other| responses(heap, other)).collect()
        });
        let is_foreign = foreign
            .iter()
            .any(|&(_, ball)| heap.functor(ball) == Some(functors::ERROR) && may_meet(heap, pattern, ball));
        let is_slip = intended(heap, first).is_some_and(|formal| !heap.unifiable(formal, first));
        (is_foreign || is_slip).then(|| named.unwrap_or(first))
    }

    /// How a handler on some channels takes the errors with a formal term.
    fn spelling(&mut self, formal: Cell, handler: &HandlerSite) -> String {
        let possible = self.dialect.error_templates().possible(&mut self.m.heap, formal);
        let Some(&(Response::Raise(channel), ball)) = possible.last() else { return String::new() };
        // The context differs from one built-in to the next, and is seldom worth matching.
        let ball = match self.m.heap.matching(ball, functors::ERROR) {
            Some([own]) if self.m.heap.are_variants(own, formal) => {
                let context = self.m.heap.new_var();
                self.m.heap.pair(functors::ERROR, formal, context)
            }
            _ => ball,
        };
        let names = |var| Some(handler.site.clause.name_of(var).unwrap_or("_").to_owned());
        let text = self
            .m
            .write(ball, &WriteOptions { names: Some(&names), spacing: true, ..WriteOptions::ABRIDGED });
        match handler.channels.contains(&channel) {
            true => format!("write {text}"),
            false => format!(
                "write {text} in a handler on the {} channel, which {} is not",
                channel.name(),
                handler.site.construct()
            ),
        }
    }

    pub fn impossible_patterns(&mut self) {
        let (own, mut foreign, mut suspects) = (self.own_responses(), None, Vec::new());
        // What a goal of the prelude's goes on to raise is not known.
        if own.iter().any(|&(response, _)| response == Response::Run) {
            return;
        }
        let undefined =
            self.reach.from(self.graph.undefined.iter().map(|site| site.region), petgraph::Incoming);
        for handler in self.handlers() {
            let is_unknown = handler.guards.map_or(!self.open.is_clear(), |goal| {
                self.open.contains(goal.index()) || undefined.contains(goal.index())
            });
            let heap = &mut self.m.heap;
            let is_heard = |channel: Channel| handler.channels.contains(&channel);
            let is_like =
                heap.functor(handler.pattern).is_some_and(|functor| functor.name().text().contains("err"));
            if is_unknown
                || !is_like
                || own.iter().any(|&(response, ball)| {
                    matches!(response, Response::Raise(own) if is_heard(own))
                        && may_meet(heap, handler.pattern, ball)
                })
            {
                continue;
            }
            suspects.extend(self.imitated(handler.pattern, &mut foreign).map(|formal| (handler, formal)));
        }
        let fed = self.are_fed(&Vec::from_iter(suspects.iter().map(|&(handler, _)| handler)));
        for ((handler, formal), _) in suspects.into_iter().zip(fed).filter(|&(_, is_fed)| !is_fed) {
            let pattern = self.show(&handler.site, handler.pattern);
            let message =
                format!("nothing can raise {pattern} here: the built-ins of {} do not", self.dialect.name());
            let help = self.spelling(formal, handler);
            self.report(Mistake::ImpossiblePattern, &handler.site.location, message, help);
        }
    }

    pub fn malformed_errors(&mut self) {
        let own = self.own_responses().into_iter().filter_map(|(_, ball)| self.m.heap.functor(ball));
        let arities: BTreeSet<usize> =
            own.filter(|functor| functor.name() == atoms::ERROR).map(Functor::arity).collect();
        let Some(&wanted) = arities.first() else { return };
        for raise in self.graph.raises.iter().filter(|raise| raise.site.is_called) {
            let (heap, site) = (&mut self.m.heap, &raise.site);
            let is_odd = |own: &Functor| {
                own.name() == atoms::ERROR && own.arity() > 0 && !arities.contains(&own.arity())
            };
            let Some(functor) = heap.functor(raise.ball).filter(is_odd) else { continue };
            let args = Vec::from_iter((0..wanted).map(|index| {
                if index < functor.arity() { heap.arg(raise.ball, index) } else { heap.new_var() }
            }));
            let better = heap.compound(atoms::ERROR, &args);
            let message = format!(
                "this ball is {functor:?}, and the errors of {} are error/{wanted}, so their handlers miss it",
                self.dialect.name()
            );
            self.report(
                Mistake::MalformedError,
                &site.location,
                message,
                format!("write {}", self.show(site, better)),
            );
        }
    }
}

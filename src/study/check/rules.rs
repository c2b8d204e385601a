//! The mistakes that a survey shows.

use petgraph::graph::NodeIndex;
use rustc_hash::{FxHashMap, FxHashSet};

use super::Finding;
use super::survey::{Handler, Raised, Site, Survey};
use crate::engine::{Channel, Machine};
use crate::policy::ERROR_CLASSES;
use crate::term::{Cell, Functor, functors};

struct Checker<'a> {
    m: &'a mut Machine,
    survey: &'a Survey,
    /// The handlers of the construct whose goal each region is.
    guarded_by: FxHashMap<NodeIndex, Vec<&'a Handler>>,
    /// Whether any goal at all is known only at run time. It might define, mark or raise anything.
    is_open: bool,
}

pub fn findings(m: &mut Machine, survey: &Survey) -> Vec<Finding> {
    let mut guarded_by: FxHashMap<_, Vec<_>> = FxHashMap::default();
    for (region, handler) in survey.handlers.iter().filter_map(|handler| Some((handler.guards?, handler))) {
        guarded_by.entry(region).or_default().push(handler);
    }
    let is_open = survey.regions.node_weights().any(|region| region.is_open);
    let mut checker = Checker { m, survey, guarded_by, is_open };
    let mut findings = checker.foreign_constructs();
    // The program was written for another dialect, and all the rest would follow from that.
    if findings.is_empty() {
        findings.extend(checker.unhandled_raises());
        findings.extend(survey.resumes.iter().filter_map(|(site, label)| checker.unset_mark(site, *label)));
        for handler in survey.handlers.iter().filter(|handler| handler.site.is_called) {
            findings.extend(checker.unraised_definition(handler).or_else(|| checker.hidden_handler(handler)));
        }
    }
    findings.sort_by_key(|finding| (finding.location.file().to_owned(), finding.location.span.start));
    findings
}

fn finding(kind: &'static str, site: &Site, message: String) -> Finding {
    Finding { kind, message, location: site.location.clone(), help: None }
}

impl<'a> Checker<'a> {
    /// Whether two terms could unify, whatever their variables are by then.
    fn may_meet(&mut self, pattern: Cell, ball: Cell) -> bool {
        let differ = self
            .m
            .heap
            .functor(pattern)
            .zip(self.m.heap.functor(ball))
            .is_some_and(|(left, right)| left != right);
        !differ
            && self.m.heap.tentatively(|heap| {
                let ball = heap.copy(ball);
                heap.unify(pattern, ball)
            })
    }

    fn takes(&mut self, handler: &Handler, channel: Channel, ball: Cell) -> bool {
        handler.channels.contains(&channel) && self.may_meet(handler.pattern, ball)
    }

    fn may_be_an_error(&self, handler: &Handler) -> bool {
        let is_error =
            |functor: Functor| functor == functors::ERROR || ERROR_CLASSES.contains(&functor.spelling());
        handler.channels.contains(&Channel::THROW)
            && (handler.pattern.is_var() || self.m.heap.functor(handler.pattern).is_some_and(is_error))
    }

    /// The regions that may run inside some, without going into those that are `closed`.
    fn reach(
        &self,
        from: impl IntoIterator<Item = NodeIndex>,
        closed: impl Fn(NodeIndex) -> bool,
    ) -> FxHashSet<NodeIndex> {
        let mut pending = Vec::from_iter(from);
        let mut found: FxHashSet<NodeIndex> = pending.iter().copied().collect();
        while let Some(region) = pending.pop() {
            pending.extend(
                self.survey.regions.neighbors(region).filter(|&inner| !closed(inner) && found.insert(inner)),
            );
        }
        found
    }

    fn any_is_open(&self, regions: &FxHashSet<NodeIndex>) -> bool {
        regions.iter().any(|&region| self.survey.regions[region].is_open)
    }

    fn foreign_constructs(&self) -> Vec<Finding> {
        let report = |site: &Site| Finding {
            help: (self.m.edge.advice)(site.functor),
            ..finding(
                "missing-construct",
                site,
                format!("{} has no {}", self.m.dialect.text(), site.construct()),
            )
        };
        self.survey.foreign.iter().map(report).collect()
    }

    fn unhandled_raises(&mut self) -> Vec<Finding> {
        let survey = self.survey;
        let is_checked = |raise: &&Raised| {
            raise.site.is_called
                && raise.needs_handler
                && !raise.ball.is_var()
                && !survey.is_test(&self.m.heap, &raise.site)
        };
        let mut unhandled: Vec<&Raised> = survey.raises.iter().filter(is_checked).collect();
        if survey.may_handle_unseen || (self.is_open && survey.has_definitions) {
            return Vec::new();
        }
        // What runs in place of a raise, or at a binding, has the frames there around it, wherever it is written.
        let in_place = self.reach(
            survey
                .handlers
                .iter()
                .filter(|handler| handler.runs.1)
                .map(|handler| handler.runs.0)
                .chain(survey.unify_hook),
            |_| false,
        );
        for handler in &survey.handlers {
            let mut guarded = None;
            unhandled.retain(|raise| {
                let mut balls = [(raise.channel, raise.ball)].into_iter().chain(raise.instead);
                if !balls.any(|(channel, ball)| self.takes(handler, channel, ball)) {
                    return true;
                }
                let Some(goal) = handler.guards else { return false };
                let (regions, is_open) = guarded.get_or_insert_with(|| {
                    let regions = self.reach([goal], |_| false);
                    let is_open = self.any_is_open(&regions);
                    (regions, is_open)
                });
                let region = raise.site.region;
                !(*is_open
                    || regions.contains(&region)
                    || (in_place.contains(&region) && region != handler.runs.0))
            });
        }
        let report = |raise: &Raised| {
            finding(
                "unhandled-raise",
                &raise.site,
                format!("no handler can take {}", self.m.show(raise.ball)),
            )
        };
        unhandled.into_iter().map(report).collect()
    }

    fn unset_mark(&mut self, site: &Site, label: Cell) -> Option<Finding> {
        let is_set = self.is_open
            || label.is_var()
            || self.survey.marks.iter().any(|&(_, set)| self.may_meet(set, label));
        (site.is_called && !is_set)
            .then(|| finding("unset-mark", site, format!("no mark has the label {}", self.m.show(label))))
    }

    fn unraised_definition(&mut self, handler: &Handler) -> Option<Finding> {
        let may_run = handler.guards.is_some()
            || self.is_open
            || self.may_be_an_error(handler)
            || self.survey.raises.iter().any(|raise| self.takes(handler, raise.channel, raise.ball));
        let message = format!("{} is defined, but nothing raises it", self.m.show(handler.pattern));
        (!may_run).then(|| finding("unraised-definition", &handler.site, message))
    }

    /// Whether a handler takes every ball that another does. Its pattern must have no variable
    /// that the rest of its clause could bind.
    fn covers(&mut self, general: &Handler, specific: &Handler) -> bool {
        let heap = &mut self.m.heap;
        let count = |heap: &crate::term::Heap, var, terms: &[Cell]| -> usize {
            terms.iter().map(|&term| heap.occurrences(var, term)).sum()
        };
        let is_private = heap.variables(general.pattern).into_iter().all(|var| {
            count(heap, var, &general.site.clause) <= count(heap, var, &[general.pattern, general.action])
        });
        is_private
            && specific.channels.iter().all(|channel| general.channels.contains(channel))
            && heap.subsumes(general.pattern, specific.pattern)
    }

    fn hidden_handler(&mut self, handler: &'a Handler) -> Option<Finding> {
        let hider = match handler.guards {
            None => self.newer_definition(handler),
            Some(goal) => self.earlier_catcher(handler).or_else(|| self.inner_frame(handler, goal)),
        }?;
        let (own, other) = (self.m.show(handler.pattern), self.m.show(hider.pattern));
        let message = format!(
            "this handler for {own} never runs: the one for {other} at {} comes first",
            hider.site.location
        );
        Some(finding("hidden-handler", &handler.site, message))
    }

    fn before(&self, handler: &'a Handler) -> impl Iterator<Item = &'a Handler> + use<'a> {
        let handlers = &self.survey.handlers;
        let previous = move |handler: &&'a Handler| handler.follows.map(|index| &handlers[index]);
        std::iter::successors(previous(&handler), previous)
    }

    fn earlier_catcher(&mut self, handler: &'a Handler) -> Option<&'a Handler> {
        self.before(handler).find(|earlier| self.covers(earlier, handler))
    }

    /// One that is made straight after a definition, and never revoked.
    fn newer_definition(&mut self, handler: &'a Handler) -> Option<&'a Handler> {
        let survey = self.survey;
        let mut newer = survey.handlers.iter().filter(|newer| newer.guards.is_none());
        newer.find(|newer| {
            self.covers(newer, handler)
                && self.before(newer).any(|older| std::ptr::eq(older, handler))
                && !self.is_open
                && !survey.revoked.iter().any(|&name| self.may_meet(name, newer.pattern))
        })
    }

    /// One that stands between a frame and every raise that the frame could take.
    fn inner_frame(&mut self, outer: &'a Handler, goal: NodeIndex) -> Option<&'a Handler> {
        let inside = self.reach([goal], |_| false);
        let mut candidates: Vec<&Handler> = inside
            .iter()
            .filter(|&&region| region != goal)
            .filter_map(|region| self.guarded_by.get(region))
            .flatten()
            .copied()
            .collect();
        candidates.retain(|inner| self.covers(inner, outer));
        candidates.sort_by_key(|inner| inner.guards);
        let exposed =
            self.reach([goal], |region| candidates.iter().any(|inner| inner.guards == Some(region)));
        let raises = self.survey.raises.iter().filter(|raise| inside.contains(&raise.site.region));
        let wanted: Vec<&Raised> =
            raises.filter(|raise| self.takes(outer, raise.channel, raise.ball)).collect();
        let may_run = self.any_is_open(&exposed)
            || wanted.iter().any(|raise| exposed.contains(&raise.site.region))
            || (self.may_be_an_error(outer)
                && exposed.iter().any(|&region| self.survey.regions[region].may_fault));
        // A handler that has nothing to take is idle, not hidden, unless the two are written together.
        candidates.into_iter().find(|inner| !may_run && (inner.site.region == goal || !wanted.is_empty()))
    }
}

//! Global definitions: the static part of VIP's exceptions (Dulli and Kühn, section 3.1).
//!
//! A definition pairs a name with an action. It has no scope: it holds, through backtracking and
//! from one query to the next, until it is revoked. A raise runs the action of the newest
//! definition whose name matches, in its own place.

use super::refusals::{MAX_REFUSALS, obstacle};
use super::usage::{Mechanism, Usage};
use crate::engine::{
    Channel, Control, HandlerPolicy, Kept, Next, Place, Predicate, Raise, Refusal, Term, Transfer,
};
use crate::rules::Role;
use crate::term::Functor;

/// The system's definitions, one for each class of error, by name and arity.
pub const ERROR_CLASSES: [(&str, usize); 13] = [
    ("instantiation_error", 0),
    ("uninstantiation_error", 1),
    ("type_error", 2),
    ("domain_error", 2),
    ("existence_error", 2),
    ("permission_error", 3),
    ("representation_error", 1),
    ("evaluation_error", 1),
    ("resource_error", 1),
    ("syntax_error", 1),
    ("system_error", 0),
    ("context_error", 2),
    ("consistency_error", 3),
];

/// Up to this many definitions, trying each is quicker than the index.
const SCAN_LIMIT: usize = 8;

#[derive(Clone, Copy)]
enum Operation {
    Define,
    Revoke,
    Ask,
}

#[derive(Clone)]
pub struct Definitions {
    predicates: std::sync::Arc<[(Predicate, Operation)]>,
    channel: Channel,
    /// Names and actions, with where they were defined, under keys that go down, so that the newest comes first.
    in_force: im::OrdMap<i64, (Kept<2>, Place)>,
    /// Their keys again, by the first symbols of their names.
    by_name: im::OrdSet<(Vec<u64>, i64)>,
    bytes: usize,
}

impl Definitions {
    /// Each of the predicates takes a name and an action.
    pub fn new(
        define: Predicate,
        revoke: Option<Predicate>,
        ask: Option<Predicate>,
        channel: Channel,
    ) -> Definitions {
        let all = [
            (Some(define.declaration().calling(1)), Operation::Define),
            (revoke, Operation::Revoke),
            (ask, Operation::Ask),
        ];
        let predicates =
            all.into_iter().filter_map(|(predicate, operation)| Some((predicate?, operation))).collect();
        Definitions { predicates, channel, in_force: im::OrdMap::new(), by_name: im::OrdSet::new(), bytes: 0 }
    }

    fn define<'a>(&mut self, name: Term<'a>, action: Term<'a>, control: &mut Control<'_, 'a>) -> Next<'a> {
        let definition = control.keep([name, action]);
        self.bytes += size(&definition);
        let key = self.in_force.get_min().map_or(0, |(newest, _)| newest - 1);
        self.in_force.insert(key, (definition, control.place()));
        self.by_name.insert((control.symbols(name), key));
        Next::Succeed
    }

    /// The keys of the definitions that may have a name, in runs that each have the newest first.
    fn candidates(&self, symbols: Vec<u64>) -> Vec<Box<dyn Iterator<Item = i64> + '_>> {
        let beyond = self.by_name.range((symbols.clone(), i64::MAX)..);
        let mut longer: Vec<i64> =
            beyond.take_while(|(own, _)| own.starts_with(&symbols)).map(|&(_, key)| key).collect();
        longer.sort_unstable();
        let with_prefix = |length: usize| {
            let [first, last] = [i64::MIN, i64::MAX].map(|key| (symbols[..length].to_vec(), key));
            Box::new(self.by_name.range(first..last).map(|&(_, key)| key)) as _
        };
        (0..=symbols.len()).map(with_prefix).chain([Box::new(longer.into_iter()) as _]).collect()
    }

    /// The key of the newest definition for a name that passes a test.
    fn newest<'a>(
        &self,
        name: Term<'a>,
        control: &mut Control<'_, 'a>,
        test: impl Fn(&Kept<2>, &mut Control<'_, 'a>) -> bool,
    ) -> Option<i64> {
        if self.in_force.len() <= SCAN_LIMIT {
            return self
                .in_force
                .iter()
                .find(|(_, (definition, _))| test(definition, control))
                .map(|(&key, _)| key);
        }
        let runs = self.candidates(control.symbols(name)).into_iter();
        runs.filter_map(|mut run| run.find(|key| test(&self.in_force[key].0, control))).min()
    }

    fn revoke<'a>(&mut self, args: &[Term<'a>], control: &mut Control<'_, 'a>) -> Next<'a> {
        let wanted = as_pair([args[0], args[1]], control);
        let found = self.newest(args[0], control, |definition, control| {
            let definition = control.recall(definition);
            let definition = as_pair(definition, control);
            control.unifiable(wanted, definition)
        });
        let Some((key, (revoked, _))) = found.and_then(|key| self.in_force.remove_with_key(&key)) else {
            return Next::Fail;
        };
        self.bytes -= size(&revoked);
        let revoked = control.recall(&revoked);
        self.by_name.remove(&(control.symbols(revoked[0]), key));
        Next::Enumerate(wanted, vec![as_pair(revoked, control)])
    }

    fn ask<'a>(&self, args: &[Term<'a>], control: &mut Control<'_, 'a>) -> Next<'a> {
        let wanted = as_pair([args[0], args[1]], control);
        let mut keys: Vec<i64> = self.candidates(control.symbols(args[0])).into_iter().flatten().collect();
        keys.sort_unstable();
        let mut all: Vec<[Term<'a>; 2]> =
            keys.iter().map(|key| control.recall(&self.in_force[key].0)).collect();
        for (class, arity) in ERROR_CLASSES {
            let details: Vec<Term<'a>> = (0..arity).map(|_| control.variable()).collect();
            all.push([control.compound(class, &details), control.compound("uncaught", &[])]);
        }
        Next::Enumerate(wanted, all.iter().map(|&definition| as_pair(definition, control)).collect())
    }
}

/// A definition as it was written, whichever module made it.
fn as_pair<'a>([name, action]: [Term<'a>; 2], control: &mut Control<'_, 'a>) -> Term<'a> {
    control.compound("-", &[name, control.unqualified(action)])
}

fn size(definition: &Kept<2>) -> usize {
    definition.bytes() + 192
}

impl Mechanism for Definitions {
    fn usages(&self) -> Vec<(Functor, Usage)> {
        let usage = |(predicate, operation): &(Predicate, Operation)| match operation {
            Operation::Define => Some((
                predicate.functor,
                Usage::Define { roles: vec![Role::Pattern, Role::Handler], channel: self.channel },
            )),
            Operation::Revoke => Some((predicate.functor, Usage::Revoke)),
            Operation::Ask => None,
        };
        self.predicates.iter().filter_map(usage).collect()
    }
}

impl HandlerPolicy for Definitions {
    fn predicates(&self) -> Vec<Predicate> {
        self.predicates.iter().map(|(predicate, _)| predicate.clone()).collect()
    }

    fn call<'a>(&mut self, predicate: usize, args: &[Term<'a>], control: &mut Control<'_, 'a>) -> Next<'a> {
        match self.predicates[predicate].1 {
            Operation::Define => self.define(args[0], args[1], control),
            Operation::Revoke => self.revoke(args, control),
            Operation::Ask => self.ask(args, control),
        }
    }

    fn raise<'a>(&mut self, raise: Raise<'a>, control: &mut Control<'_, 'a>) -> Option<Transfer<'a>> {
        if raise.channel != self.channel || !raise.resumable {
            return None;
        }
        let key = self
            .newest(raise.ball, control, |definition, control| control.recognises(definition, raise.ball))?;
        let [name, action] = control.recall(&self.in_force[&key].0);
        let rule = control.destructure(control.unqualified(action), ":-");
        let goal = rule.map_or(action, |[_head, body]| control.qualified_as(action, body));
        Some(Transfer::resume().matching(name, raise.ball).calling(goal))
    }

    fn refusals<'a>(&mut self, raise: Raise<'a>, control: &mut Control<'_, 'a>) -> Vec<Refusal<'a>> {
        let reason = obstacle(&[self.channel], true, raise);
        let refusal = |(definition, place): &(Kept<2>, Place)| {
            reason.iter().fold(Refusal::new(control.recall(definition)[0], place.clone()), Refusal::because)
        };
        self.in_force.values().take(MAX_REFUSALS).map(refusal).collect()
    }

    /// No action is ever looked at. It could be the side of a law, whose text would then tell it from the other.
    fn vocabulary(&self) -> Vec<String> {
        let form = |(predicate, operation): &(Predicate, Operation)| {
            predicate.form(&["Pattern", if matches!(operation, Operation::Define) { "Handler" } else { "_" }])
        };
        self.predicates.iter().map(form).collect()
    }

    fn global_handlers(&self) -> Vec<Kept<2>> {
        self.in_force.values().map(|(definition, _)| definition.clone()).collect()
    }

    fn bytes(&self) -> usize {
        self.bytes
    }

    fn has_frames(&self) -> bool {
        false
    }

    fn fork(&self) -> Box<dyn HandlerPolicy> {
        Box::new(self.clone())
    }
}

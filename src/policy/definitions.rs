//! Global definitions: the static part of VIP's exceptions (Dulli and Kühn, section 3.1).
//!
//! A definition pairs a name with an action. It has no scope: it holds, through backtracking and
//! from one query to the next, until it is revoked. A raise runs the action of the newest
//! definition whose name matches, in its own place.

use crate::engine::{Channel, Control, HandlerPolicy, Kept, Next, Predicate, Raise, Term, Transfer};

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
    /// Names and actions, under keys that go down, so that the newest comes first.
    in_force: im::OrdMap<i64, Kept<2>>,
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
            (Some(define.declaration()), Operation::Define),
            (revoke, Operation::Revoke),
            (ask, Operation::Ask),
        ];
        let predicates =
            all.into_iter().filter_map(|(predicate, operation)| Some((predicate?, operation))).collect();
        Definitions { predicates, channel, in_force: im::OrdMap::new(), bytes: 0 }
    }

    fn define<'a>(&mut self, name: Term<'a>, action: Term<'a>, control: &mut Control<'_, 'a>) -> Next<'a> {
        let definition = control.keep([name, action]);
        self.bytes += size(&definition);
        self.in_force.insert(self.in_force.get_min().map_or(0, |(newest, _)| newest - 1), definition);
        Next::Succeed
    }

    fn revoke<'a>(&mut self, wanted: Term<'a>, control: &mut Control<'_, 'a>) -> Next<'a> {
        let found = self.in_force.iter().find_map(|(&key, definition)| {
            let definition = control.recall(definition);
            let definition = control.compound("-", &definition);
            control.unify(wanted, definition).then_some(key)
        });
        let Some(revoked) = found.and_then(|key| self.in_force.remove(&key)) else { return Next::Fail };
        self.bytes -= size(&revoked);
        Next::Succeed
    }

    fn ask<'a>(&self, wanted: Term<'a>, control: &mut Control<'_, 'a>) -> Next<'a> {
        let mut all: Vec<[Term<'a>; 2]> =
            self.in_force.values().map(|definition| control.recall(definition)).collect();
        for (class, arity) in ERROR_CLASSES {
            let details: Vec<Term<'a>> = (0..arity).map(|_| control.variable()).collect();
            all.push([control.compound(class, &details), control.compound("uncaught", &[])]);
        }
        Next::Enumerate(wanted, all.iter().map(|definition| control.compound("-", definition)).collect())
    }
}

fn size(definition: &Kept<2>) -> usize {
    definition.bytes() + 64
}

impl HandlerPolicy for Definitions {
    fn predicates(&self) -> Vec<Predicate> {
        self.predicates.iter().map(|(predicate, _)| predicate.clone()).collect()
    }

    fn call<'a>(&mut self, predicate: usize, args: &[Term<'a>], control: &mut Control<'_, 'a>) -> Next<'a> {
        match self.predicates[predicate].1 {
            Operation::Define => self.define(args[0], args[1], control),
            Operation::Revoke => self.revoke(control.compound("-", args), control),
            Operation::Ask => self.ask(control.compound("-", args), control),
        }
    }

    fn raise<'a>(&mut self, raise: Raise<'a>, control: &mut Control<'_, 'a>) -> Option<Transfer<'a>> {
        if raise.channel != self.channel || !raise.resumable {
            return None;
        }
        let definition =
            self.in_force.values().find(|definition| control.recognises(definition, raise.ball))?;
        let [name, action] = control.recall(definition);
        let goal = control.destructure(action, ":-").map_or(action, |[_head, body]| body);
        Some(Transfer::resume().matching(name, raise.ball).calling(goal))
    }

    fn global_handlers(&self) -> Vec<Kept<2>> {
        self.in_force.values().cloned().collect()
    }

    fn bytes(&self) -> usize {
        self.bytes
    }

    fn fork(&self) -> Box<dyn HandlerPolicy> {
        Box::new(self.clone())
    }
}

//! Keeping one goal, and one context, of each behaviour.
//!
//! A behaviour is what a piece does in a fixed set of experiments, its *probes*. They cannot bring out
//! everything, so a piece is kept whenever it has something that they do not try.

use std::hash::Hash;
use std::sync::{Arc, OnceLock};

use parking_lot::Mutex;
use rustc_hash::{FxHashMap, FxHashSet};

use super::features::{Feature, Features};
use super::grammar::{Derivation, Grammar};
use super::instance::Instance;
use super::runner::{Observation, Runner, Session};
use super::sort::{CONSTANT, CONTEXT, OPERAND, PROBE, Sort, TRIO, VARIABLE, is_term};
use super::space::{Representatives, Space};
use crate::run::transcript;
use crate::term::Heap;

/// The representatives of one vocabulary under some subjects, each made when it is first needed.
#[derive(Default)]
pub struct RepresentativeCache(Mutex<FxHashMap<Features, Arc<OnceLock<Arc<Representatives>>>>>);

impl RepresentativeCache {
    /// Pieces are alike only if they are so on each of the runners.
    pub fn space(&self, grammar: &Arc<Grammar>, features: Features, runners: &[Runner]) -> Space {
        let representatives = Arc::clone(self.0.lock().entry(features).or_default());
        let representatives = representatives.get_or_init(|| {
            let mut classifier = Classifier {
                grammar,
                sessions: runners.iter().map(Runner::session).collect(),
                heap: Heap::default(),
                seen: FxHashSet::default(),
            };
            Space::with_representatives(grammar, features, |piece| classifier.is_new(piece)).representatives
        });
        Space::new(grammar, features, Arc::clone(representatives))
    }
}

struct Classifier<'a> {
    grammar: &'a Grammar,
    sessions: Vec<Session<'a>>,
    heap: Heap,
    seen: FxHashSet<Behaviour>,
}

#[derive(PartialEq, Eq, Hash)]
struct Behaviour {
    sort: Sort,
    /// One that needs fewer features is never dropped for one that needs more.
    features: Features,
    /// The forms of the terms in it that no probe has.
    unprobed: Vec<(Sort, usize)>,
    outcomes: Vec<u64>,
}

impl Classifier<'_> {
    fn is_new(&mut self, piece: &Derivation) -> bool {
        let (sort, features) = (piece.sort, self.grammar.features(piece));
        // What these do depends on state, or on a reset, that the probes know nothing of.
        if [Feature::Native, Feature::Database, Feature::Continuations]
            .into_iter()
            .any(|own| features.contains(own))
        {
            return true;
        }
        let outcomes = self.probe(piece);
        let is_unprobed = |piece: &&Derivation| match piece.sort {
            CONSTANT | VARIABLE => piece.form >= 2,
            OPERAND | TRIO => true,
            // The probes show only two variables.
            CONTEXT => piece.parts.iter().any(|part| [OPERAND, TRIO].contains(&part.sort)),
            sort => is_term(sort) && self.grammar.form(piece).cost > 0,
        };
        let unprobed =
            Vec::from_iter(piece.pieces().filter(is_unprobed).map(|piece| (piece.sort, piece.form)));
        let ignores_hole =
            sort == CONTEXT && unprobed.is_empty() && outcomes.iter().all(|&outcome| outcome == outcomes[0]);
        let mut behaviour = Behaviour { sort, features: Features::CORE, unprobed, outcomes };
        if ignores_hole || self.seen.contains(&behaviour) {
            return false;
        }
        behaviour.features = features;
        self.seen.insert(behaviour)
    }

    /// A digest of what comes of each probe.
    fn probe(&mut self, piece: &Derivation) -> Vec<u64> {
        let probes =
            Derivation { sort: PROBE, form: usize::from(piece.sort == CONTEXT), parts: vec![piece.clone()] };
        let instance = Instance::new(self.grammar, &probes, &mut self.heap);
        let mut digests = vec![0; instance.queries.len()];
        for session in &mut self.sessions {
            let Session::Machine(sandbox) = session else { continue };
            for (query, digest) in digests.iter_mut().enumerate() {
                *digest = crate::term::digest((*digest, outline(&sandbox.run(&instance, query))));
            }
        }
        digests
    }
}

fn outline(observation: &Observation) -> impl Hash {
    let end = observation.end.as_ref().map(std::mem::discriminant);
    (transcript::digest(&observation.turns()), &observation.answers, &observation.ball, end)
}

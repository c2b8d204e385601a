//! Marks: the dynamic part of VIP's exceptions (Dulli and Kühn, sections 2 c and 3.2).
//!
//! A mark labels a point of the run. It outlives its clause and any cut, and only backtracking
//! over it removes it. The paper's section 3.3 is lost, so resuming follows its definitions c.1
//! and c.2 and its two worked examples. Listing the marks is our addition.

use std::sync::Arc;

use super::usage::{Mechanism, Usage};
use crate::engine::{Control, HandlerPolicy, Next, Predicate, Term, Transfer};
use crate::term::Functor;

const SET: usize = 0;
const RESUME: usize = 1;

/// The predicates that set a mark, resume at one, and list them.
#[derive(Clone)]
pub struct Marks(pub Arc<[Predicate; 3]>);

impl Mechanism for Marks {
    fn usages(&self) -> Vec<(Functor, Usage)> {
        vec![(self.0[SET].functor, Usage::Mark), (self.0[RESUME].functor, Usage::Resume)]
    }
}

impl HandlerPolicy for Marks {
    fn predicates(&self) -> Vec<Predicate> {
        self.0.to_vec()
    }

    fn call<'a>(&mut self, predicate: usize, args: &[Term<'a>], control: &mut Control<'_, 'a>) -> Next<'a> {
        let label = args[0];
        match predicate {
            SET => {
                let as_set = control.copy(label);
                control.set_mark(0, &[label, as_set]);
                Next::Succeed
            }
            RESUME => resume(label, args[1], control),
            _ => {
                let marks = std::iter::successors(control.youngest_mark(), |&mark| control.beyond(mark));
                Next::Enumerate(label, marks.map(|mark| control.terms::<1>(mark)[0]).collect())
            }
        }
    }

    fn vocabulary(&self) -> Vec<String> {
        let [set, resume, current] = &*self.0;
        let resumes = ["true", "fail"].map(|how| resume.form(&["Label", how]));
        // A search takes the first form with a label for the one that sets it.
        [set.form(&["Label"]), current.form(&["Variable"])].into_iter().chain(resumes).collect()
    }

    fn takes_raises(&self) -> bool {
        false
    }

    fn has_frames(&self) -> bool {
        false
    }

    fn fork(&self) -> Box<dyn HandlerPolicy> {
        Box::new(self.clone())
    }
}

/// Going on with `true` runs on from the mark, and going on with `fail` fails there.
fn resume<'a>(label: Term<'a>, how: Term<'a>, control: &mut Control<'_, 'a>) -> Next<'a> {
    if control.is_variable(how) {
        return Next::Fault(2, control.compound("instantiation_error", &[]));
    }
    if !["true", "fail"].iter().any(|name| control.destructure::<0>(how, name).is_some()) {
        let domain = control.compound("resume_mode", &[]);
        return Next::Fault(2, control.compound("domain_error", &[domain, how]));
    }
    let mut candidate = control.youngest_mark();
    while let Some(mark) = candidate {
        let [own_label, as_set] = control.terms(mark);
        if control.unifiable(as_set, label) {
            return Next::Transfer(Transfer::jump(mark).matching(own_label, label).calling(how));
        }
        candidate = control.beyond(mark);
    }
    let kind = control.compound("mark", &[]);
    Next::Fault(1, control.compound("existence_error", &[kind, label]))
}

//! What a law's own text gives to the vocabulary of its search: its terms, its state and its goals.

mod builder;

use indexmap::IndexSet;
use rustc_hash::FxHashSet;

use super::features::Feature;
use super::state::State;
use crate::term::{Functor, functors};
pub use builder::LexiconBuilder;

/// How likely a term is to matter.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Rank {
    /// A ball or a pattern of the law.
    Raised,
    /// Any other argument of one of its goals.
    Written,
    /// A piece or a variation of those, or a term of its program.
    Derived,
}

/// Terms and goals are the texts of [rows](super::grammar::Row).
#[derive(Default)]
pub struct Lexicon {
    /// By rank.
    pub constants: [IndexSet<String>; 3],
    /// Terms that have variables.
    pub shapes: IndexSet<String>,
    pub states: IndexSet<State>,
    /// The other goals that it calls, any of which may have state, and the predicates of its program.
    pub goals: IndexSet<(Feature, String)>,
    /// The predicates that it asserts, retracts or declares.
    pub dynamic: FxHashSet<Functor>,
    /// Whether it gives a variable to a built-in that does more than unify it.
    pub computes: bool,
    /// Of the constants, those that it marks with.
    labels: FxHashSet<String>,
    names: FxHashSet<&'static str>,
}

impl Lexicon {
    pub fn mentions(&self, name: &str) -> bool {
        self.names.contains(name)
    }

    /// Whether the law calls anything that is not known to leave the world as it was.
    pub fn may_have_effects(&self) -> bool {
        !self.states.is_empty() || !self.goals.is_empty()
    }

    /// Its first few atoms and numbers. If it has lists, each is in one too, since a test may be on an element.
    pub fn operands(&self) -> impl Iterator<Item = String> {
        const FEW: usize = 12;
        let has_lists = self.mentions(functors::CONS.name().text());
        let is_atomic = |text: &&String| !text.contains(['(', '[', '{']) && !text.contains("Constant");
        let atomic = self.constants.iter().flatten().filter(is_atomic).take(FEW);
        atomic.flat_map(move |own| [Some(own.clone()), has_lists.then(|| format!("[{own}]"))]).flatten()
    }

    pub fn is_label(&self, constant: &str) -> bool {
        self.labels.contains(constant)
    }

    /// An atom that is not in the law, nor `taken`: one of these, if any will do.
    pub fn unmentioned<const N: usize>(&self, names: [&str; N], taken: impl Fn(&str) -> bool) -> String {
        let mut all = names.map(str::to_owned).into_iter().chain((1..).map(|n| format!("{}{n}", names[0])));
        all.find(|name| !self.mentions(name) && !taken(name)).unwrap_or_default()
    }

    /// The two constants that cost nothing. They are the law's if it has any, so that a law about
    /// `oops` is searched as deeply as one about `a`.
    pub fn principal_constants(&self) -> [String; 2] {
        let own = self.constants[..Rank::Derived as usize].iter().flatten().map(String::as_str);
        let own = own.filter(|text| !text.contains("Constant"));
        let all: IndexSet<&str> = own.chain(["a", "b"]).collect();
        let mut two = [all[0], all[1]];
        if two == ["b", "a"] {
            two.reverse();
        }
        two.map(str::to_owned)
    }
}

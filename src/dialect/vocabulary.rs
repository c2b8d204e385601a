//! The forms of a dialect's own, from which searches build programs.

use indexmap::IndexSet;

use super::Dialect;
use crate::builtins::standard_flags;
use crate::syntax::{Syntax, parse_text, quote_atom};
use crate::term::{Atom, Functor, Heap};

impl Dialect {
    /// Those of its policies, of its flags, and of its file.
    pub(crate) fn vocabulary(&self) -> Vec<String> {
        let constructs = self.0.policies.iter().flat_map(|policy| policy.vocabulary());
        // Every search has these two.
        let is_portable = |form: &str| ["handle(Goal, Pattern, Handler)", "raise(Ball)"].contains(&form);
        let mut forms: IndexSet<String> = constructs.filter(|form| !is_portable(form)).collect();
        for (name, values) in self.own_flags() {
            let quoted = |text: &String| quote_atom(Atom::new(text));
            forms.extend(
                values.iter().map(|value| format!("set_prolog_flag({}, {})", quoted(name), quoted(value))),
            );
            forms.insert(format!("current_prolog_flag({}, Variable)", quoted(name)));
        }
        forms.extend(self.0.definition.vocabulary.goals.iter().map(|goal| goal.value.clone()));
        forms.into_iter().collect()
    }

    /// The forms of either that use only the predicates and the flags that both have.
    pub(crate) fn vocabulary_shared_with(&self, other: &Dialect) -> Vec<String> {
        let [own, others] = [self, other].map(|dialect| {
            let flags = dialect.own_flags().map(|(name, _)| Functor::named(name, 0));
            dialect.own_predicates().chain(flags).collect::<IndexSet<_>>()
        });
        let is_shared = |form: &String| {
            let mut heap = Heap::default();
            let Ok(parsed) = parse_text(form, &mut heap, &Syntax::default()) else { return true };
            let mut pending = vec![parsed.term];
            let subterms =
                std::iter::from_fn(|| pending.pop().inspect(|&term| pending.extend(heap.args(term))));
            subterms
                .filter_map(|term| heap.functor(term))
                .all(|functor| own.contains(&functor) == others.contains(&functor))
        };
        let all: IndexSet<String> = [self, other].iter().flat_map(|dialect| dialect.vocabulary()).collect();
        all.into_iter().filter(is_shared).collect()
    }

    fn own_flags(&self) -> impl Iterator<Item = (&String, &[String])> {
        let flags = self.0.definition.flags.iter().map(|(name, flag)| (name, flag.values.as_slice()));
        flags.filter(|(name, _)| standard_flags().all(|(standard, _)| standard != *name))
    }
}

//! Generators of small goals and programs, as text.

use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::{Config, RngSeed, TestRunner};

/// Whether a longer search has been asked for than CI has time for.
pub fn is_thorough() -> bool {
    std::env::var_os("PROPTEST_CASES").is_some()
}

pub fn runner(cases: u32) -> TestRunner {
    // PROPTEST_RNG_SEED asks for another search.
    let default = Config::default();
    let cases = if is_thorough() { default.cases } else { cases };
    let rng_seed = if default.rng_seed == RngSeed::Random { RngSeed::Fixed(1995) } else { default.rng_seed };
    TestRunner::new(Config { cases, rng_seed, failure_persistence: None, ..default })
}

/// What a generated goal may do.
#[derive(Clone, Copy)]
pub struct Grammar {
    pub variables: bool,
    pub exceptions: bool,
    /// Arithmetic that may raise, type tests, cleanups, and calls of `p/1` and `q/2`.
    pub everything: bool,
    pub marks: bool,
}

pub const GROUND: Grammar = Grammar { variables: false, exceptions: false, everything: false, marks: false };
pub const QUIET: Grammar = Grammar { variables: true, ..GROUND };
pub const ANY: Grammar = Grammar { exceptions: true, ..QUIET };

impl Grammar {
    fn term(self) -> BoxedStrategy<&'static str> {
        match (self.variables, self.everything) {
            (false, _) => select(&["a", "b", "f(a)"][..]),
            (true, false) => select(&["a", "a", "b", "X", "X", "Y", "_", "f(X)"][..]),
            (true, true) => {
                select(&["a", "b", "1", "2", "X", "X", "Y", "Z", "_", "f(Y,1)", "[Z|_]", "1.5"][..])
            }
        }
        .boxed()
    }

    fn simple_goal(self) -> BoxedStrategy<String> {
        let mut forms =
            vec!["true", "fail", "!", "write(u)", "write(v)", "@ = #", "@ = #", "member(@, [a,b])", "@ == #"];
        if self.exceptions {
            forms.extend(["raise(@)", "raise(@)", "raise(a)", "raise(b)"]);
        }
        if self.everything {
            forms.extend([
                "@ is # + 1",
                "Z is 2 * @ - #",
                "@ < #",
                "@ =< 1",
                "X =:= Y",
                "var(@)",
                "integer(@)",
                "@ \\= #",
            ]);
            forms.extend(["p(@)", "p(@)", "q(@, #)", "q(@, #)", "between(1, 2, @)", "atom_length(@, #)"]);
        }
        if self.marks {
            forms.extend([
                "mark(@)",
                "mark(k)",
                "resume(@, fail)",
                "(var(Z) -> resume(k, true) ; true)",
                "current_mark(@)",
            ]);
        }
        (select(forms), self.term(), self.term())
            .prop_map(|(form, left, right)| form.replace('@', left).replace('#', right))
            .boxed()
    }

    pub fn goal(self) -> BoxedStrategy<String> {
        let mut forms =
            vec!["(A, B)", "(A, B)", "(A, B, C)", "(A ; B)", "(A -> B ; C)", "\\+ (A)", "findall(x, A, _)"];
        if self.exceptions {
            forms.extend(["handle(A, @, B)", "handle((A, C), @, B)"]);
        }
        if self.everything {
            forms.extend([
                "(A -> B)",
                "(A *-> B ; C)",
                "once(A)",
                "call(A)",
                "forall(A, B)",
                "findall(@, A, Y)",
            ]);
            forms.extend([
                "setup_call_cleanup(true, A, write(c))",
                "handle(A, _, B)",
                "handle((A, B), _, true)",
            ]);
        }
        let compose = move |inner: BoxedStrategy<String>| {
            (select(forms.clone()), [inner.clone(), inner.clone(), inner], self.term()).prop_map(
                |(form, [a, b, c], term)| fill(form, &[('A', &a), ('B', &b), ('C', &c), ('@', term)]),
            )
        };
        self.simple_goal().prop_recursive(4, 14, 3, compose).boxed()
    }

    /// Clauses for `p/1` and `q/2`. Only `p/1` calls the other, so none recurses.
    pub fn program(self) -> impl Strategy<Value = String> {
        let clause = |head: &'static str, banned: &'static [&'static str]| {
            (self.term(), self.term(), self.goal()).prop_map(move |(first, second, body)| {
                let body = banned.iter().fold(format!(" {body}"), |body, name| {
                    [" ", "("].iter().fold(body, |body, before| {
                        body.replace(&format!("{before}{name}("), &format!("{before}leaf("))
                    })
                });
                format!("{} :-{body}.\n", fill(head, &[('@', first), ('#', second)]))
            })
        };
        let (p, q) = (
            prop::collection::vec(clause("p(@)", &["p"]), 1..4),
            prop::collection::vec(clause("q(@, #)", &["p", "q"]), 1..4),
        );
        (p, q).prop_map(|(p, q)| format!("leaf(_).\nleaf(X, X).\n{}{}", p.concat(), q.concat()))
    }
}

/// Replaces each placeholder in a form, and nothing in what is put in.
pub fn fill(form: &str, parts: &[(char, &str)]) -> String {
    form.chars()
        .map(|c| {
            parts
                .iter()
                .find(|(name, _)| *name == c)
                .map_or_else(|| c.to_string(), |(_, part)| (*part).to_owned())
        })
        .collect()
}

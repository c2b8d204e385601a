//! Each shortcut of the engine gives what the long way gives.

use dashu_int::IBig;
use proptest::prelude::*;

use crate::common::{self, generate::runner};

/// Integers near the edges of a cell and of each limb, where carries and borrows run furthest.
fn integer() -> impl Strategy<Value = IBig> {
    let bits = prop::sample::select(vec![0, 1, 32, 59, 60, 61, 63, 64, 65, 127, 128, 192, 256]);
    (bits, -2..=2, any::<bool>()).prop_map(|(bits, offset, negative): (usize, i32, bool)| {
        let magnitude = (IBig::ONE << bits) + offset;
        if negative { -magnitude } else { magnitude }
    })
}

#[test]
fn arithmetic_on_the_heap_agrees_with_dashu() {
    let program = "p(A, B, [S, D, P, O]) :- S is A + B, D is A - B, P is A * B,
                       ( A < B -> O = 'Less' ; A =:= B -> O = 'Equal' ; O = 'Greater' ).";
    let result = runner(2000).run(&(integer(), integer()), |(a, b)| {
        // Unifying, and not writing, shows that each result has its one representation too.
        let goal = format!("p({a}, {b}, [{}, {}, {}, '{:?}'])", &a + &b, &a - &b, &a * &b, a.cmp(&b));
        prop_assert_eq!(common::summary(&common::run("iso", program, &goal)), "true", "{}", goal);
        Ok(())
    });
    result.unwrap();
}

const TERMS: &str = "term(T) :- member(T, [_, 0, 1, 2, -1, 1.0, 100000000000000000000, a, <, [], f(_), f(a, 1), 1 + 1]).
    terms(A, B, C) :- term(A), ( term(B) ; B = A ), ( term(C) ; C = A ; C = B ).
    outcome(Name, A, B, C, All) :- catch(findall([A, B, C], call(Name, A, B, C), All), error(All, _), true).
    differs(A, B, C) :- terms(A, B, C), outcome(fast, A, B, C, Fast), outcome(slow, A, B, C, Slow), Fast \\=@= Slow.\n";

/// `#` in the clauses stands for the goal, which the compiler sees in `fast/3` and not in `slow/3`.
fn check_against_calling(clauses: &str, goal: &str) {
    let version = |name, goal| clauses.replace("p(", name).replace('#', goal);
    let hidden = format!("G = ({goal}), G");
    let program = format!("{TERMS}{}\n{}", version("fast(", goal), version("slow(", &hidden));
    assert_eq!(
        common::summary(&common::run("iso", &program, "differs(A, B, C)")),
        "false",
        "{goal}: {clauses}"
    );
}

#[test]
fn inlined_inspection_agrees_with_the_built_ins() {
    for goal in ["arg(A, B, C)", "functor(A, B, C)", "arg(A, B, B)", "functor(A, A, C)", "functor(A, B, B)"] {
        check_against_calling("p(A, B, C) :- #.", goal);
    }
    check_against_calling("p(A, B, C) :- #, O = A.", "compare(O, B, C)");
}

#[test]
fn passing_over_a_clause_loses_no_answer_and_no_error() {
    for goal in
        ["A < B", "A =:= 1", "A == B", "A \\== B", "A \\= B", "A @< B", "var(A)", "nonvar(A)", "atom(B)"]
    {
        // Matching the last two heads binds what the test looks at.
        for head in ["p(A, B, _)", "p(A, B, A)", "p(A, B, f(B))"] {
            check_against_calling(&format!("{head} :- #.\np(_, _, _)."), goal);
        }
    }
}

#[test]
fn many_definitions_are_searched_as_a_few_are() {
    let name = || {
        let leaf = prop::sample::select(vec!["_", "a", "b", "1", "1.5"]).prop_map(str::to_owned);
        leaf.prop_recursive(3, 8, 2, |inner| {
            prop::collection::vec(inner, 1..=2).prop_map(|arguments| format!("f({})", arguments.join(", ")))
        })
    };
    let inputs = (prop::collection::vec(name(), 1..8), name(), name());
    let result = runner(500).run(&inputs, |(names, revoked, raised)| {
        let define = |(index, name)| format!("def_exception(e({name}), write({index})), ");
        let goal = format!(
            "{}ignore(revoke_exception(e({revoked}), _)), raise_exception(e({raised}))",
            String::from_iter(names.iter().enumerate().map(define))
        );
        let crowd = ":- forall(between(1, 20, N), def_exception(other(N), true)).";
        let [few, many] = ["", crowd].map(|program| common::summary(&common::run("vip", program, &goal)));
        prop_assert!(!few.contains("existence_error"), "{}", few);
        prop_assert_eq!(few, many, "{}", goal);
        Ok(())
    });
    result.unwrap();
}

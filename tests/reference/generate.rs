//! Programs within the reference's reach, dense in raises that some frame takes.

use proptest::prelude::*;
use proptest::sample::select;

use super::construct::Construct;
use crate::common::generate::fill;

fn term() -> impl Strategy<Value = &'static str> {
    select(&["a", "a", "b", "X", "X", "X", "Y", "_", "f(X)", "f(Y)", "f(_)"][..])
}

fn pattern() -> impl Strategy<Value = &'static str> {
    select(&["_", "_", "_", "X", "X", "X", "Y", "Z", "Z", "a", "a", "b", "f(X)", "f(Z)"][..])
}

fn simple_goal(constructs: &[Construct], calls: &[&'static str]) -> BoxedStrategy<String> {
    let mut forms = vec!["true", "fail", "!", "write(u)", "write(v)", "@ = #", "X = a", "X = b", "Y = Z"];
    forms.extend(["@ == #", "var(@)", "either(@)", "either(X)", "(var(X) -> write(x) ; write(y))"]);
    forms.extend(["Y is 1 // 0", "signal(@)"].iter().chain(calls));
    for construct in constructs {
        forms.extend(match construct.channel {
            "throw" => ["throw(@)", "throw(@)", "throw(a)", "throw(b)"],
            _ => ["signal(@)", "signal(@)", "signal(a)", "signal(b)"],
        });
    }
    let fill = |(form, left, right)| fill(form, &[('@', left), ('#', right)]);
    (select(forms), term(), term()).prop_map(fill).boxed()
}

fn handled(
    constructs: &[Construct],
    goal: BoxedStrategy<String>,
    handler: BoxedStrategy<String>,
) -> BoxedStrategy<String> {
    (select(constructs.to_vec()), goal, pattern(), handler)
        .prop_map(|(construct, goal, pattern, handler)| construct.call(&goal, pattern, &handler))
        .boxed()
}

fn combined(forms: &'static [&'static str], parts: [BoxedStrategy<String>; 3]) -> BoxedStrategy<String> {
    (select(forms), parts, term())
        .prop_map(|(form, [a, b, c], term)| fill(form, &[('A', &a), ('B', &b), ('C', &c), ('@', term)]))
        .boxed()
}

fn goal(constructs: &[Construct], calls: &[&'static str], depth: u32) -> BoxedStrategy<String> {
    const FORMS: &[&str] = &[
        "(A, B)",
        "(A, B)",
        "(A, B, C)",
        "(either(X), A, B)",
        "(A ; B)",
        "(A ; B)",
        "(A -> B ; C)",
        "(A -> B)",
        "(\\+ A)",
        "call(A)",
        // Nothing else binds `L`, so it is never a type error.
        "findall(@, A, L)",
    ];
    let simple = simple_goal(constructs, calls);
    (0..depth).fold(simple.clone(), |inner, _| {
        prop_oneof![
            2 => simple.clone(),
            4 => combined(FORMS, [inner.clone(), inner.clone(), simple.clone()]),
            2 => handled(constructs, inner.clone(), inner),
        ]
        .boxed()
    })
}

/// A program and a goal. `p/1` may call `q/2`, and nothing recurses.
pub fn case(constructs: &[Construct]) -> BoxedStrategy<(String, String)> {
    let clauses = |head: &'static str, calls| {
        let clause = (term(), term(), goal(constructs, calls, 2)).prop_map(move |(first, second, body)| {
            format!("{} :- {body}.\n", fill(head, &[('@', first), ('#', second)]))
        });
        prop::collection::vec(clause, 1..3).prop_map(|clauses| clauses.concat())
    };
    let program = (clauses("p(@)", &["q(@, #)"]), clauses("q(@, #)", &[]))
        .prop_map(|(p, q)| format!("either(a) :- true.\neither(b) :- true.\n{p}{q}"));

    let goal = |depth| goal(constructs, &["p(@)", "p(X)", "q(@, #)"], depth);
    let sequence =
        |first, second| combined(&["(A, B)", "(B, A)", "(C, A, B)", "(A ; B)"], [first, second, goal(0)]);
    let once = handled(constructs, sequence(goal(2), goal(1)), goal(1));
    let twice = handled(constructs, sequence(once.clone(), goal(1)), goal(1));
    let thrice = handled(constructs, twice.clone(), goal(0));
    (program, prop_oneof![once, twice.clone(), sequence(twice, goal(1)), thrice]).boxed()
}

//! Programs that the rules cover, dense in raises that some frame takes.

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

/// What a dialect adds to the programs.
pub struct Forms {
    /// `G` and `H` are goals, and `@` is a pattern.
    pub constructs: Vec<String>,
    /// `@` and `#` are terms.
    pub goals: Vec<&'static str>,
}

impl Forms {
    pub fn of(constructs: &[Construct]) -> Forms {
        let raises = |construct: &Construct| match construct.channel {
            "throw" => ["throw(@)", "throw(@)", "throw(a)", "throw(b)"],
            _ => ["signal(@)", "signal(@)", "signal(a)", "signal(b)"],
        };
        let goals = constructs.iter().flat_map(raises).chain(["signal(@)"]).collect();
        Forms { constructs: constructs.iter().map(|own| own.call("G", "@", "H")).collect(), goals }
    }
}

fn simple_goal(forms: &Forms, calls: &[&'static str]) -> BoxedStrategy<String> {
    let mut all = vec!["true", "fail", "!", "write(u)", "write(v)", "@ = #", "X = a", "X = b", "Y = Z"];
    all.extend([
        "@ == #",
        "var(@)",
        "either(@)",
        "either(X)",
        "(var(X) -> write(x) ; write(y))",
        "_ is 1 // 0",
    ]);
    all.extend(forms.goals.iter().chain(calls));
    let fill = |(form, left, right)| fill(form, &[('@', left), ('#', right)]);
    (select(all), term(), term()).prop_map(fill).boxed()
}

fn handled(
    forms: &Forms,
    goal: BoxedStrategy<String>,
    handler: BoxedStrategy<String>,
) -> BoxedStrategy<String> {
    (select(forms.constructs.clone()), goal, pattern(), handler)
        .prop_map(|(form, goal, pattern, handler)| {
            fill(&form, &[('G', &goal), ('@', pattern), ('H', &handler)])
        })
        .boxed()
}

fn combined(forms: &'static [&'static str], parts: [BoxedStrategy<String>; 3]) -> BoxedStrategy<String> {
    (select(forms), parts, term())
        .prop_map(|(form, [a, b, c], term)| fill(form, &[('A', &a), ('B', &b), ('C', &c), ('@', term)]))
        .boxed()
}

fn goal(forms: &Forms, calls: &[&'static str], depth: u32) -> BoxedStrategy<String> {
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
        "(A *-> B ; C)",
        "once(A)",
        "forall(A, B)",
        "call_cleanup(A, (write(c), B))",
        "setup_call_cleanup(C, A, B)",
        "call_cleanup((either(X), A), (write(c), C))",
        // Nothing else binds `L`, so it is never a type error.
        "findall(@, A, L)",
    ];
    let simple = simple_goal(forms, calls);
    (0..depth).fold(simple.clone(), |inner, _| {
        prop_oneof![
            2 => simple.clone(),
            4 => combined(FORMS, [inner.clone(), inner.clone(), simple.clone()]),
            2 => handled(forms, inner.clone(), inner),
        ]
        .boxed()
    })
}

/// A program and a goal. `p/1` may call `q/2`, and nothing recurses.
pub fn case(forms: &Forms) -> BoxedStrategy<(String, String)> {
    let clauses = |head: &'static str, calls| {
        // A cleanup can tell which clauses an index has ruled out. Those of the first argument are the same everywhere.
        let clause = (term(), term(), goal(forms, calls, 2)).prop_map(move |(first, second, body)| {
            format!("{}, {body}.\n", fill(head, &[('@', first), ('#', second)]))
        });
        prop::collection::vec(clause, 1..3).prop_map(|clauses| clauses.concat())
    };
    let program = (clauses("p(@) :- start", &["q(@, #)"]), clauses("q(@, A) :- start, A = #", &[]))
        .prop_map(|(p, q)| format!("start.\neither(a) :- true.\neither(b) :- true.\n{p}{q}"));

    let goal = |depth| goal(forms, &["p(@)", "p(X)", "q(@, #)"], depth);
    let sequence =
        |first, second| combined(&["(A, B)", "(B, A)", "(C, A, B)", "(A ; B)"], [first, second, goal(0)]);
    let once = handled(forms, sequence(goal(2), goal(1)), goal(1));
    let twice = handled(forms, sequence(once.clone(), goal(1)), goal(1));
    let thrice = handled(forms, twice.clone(), goal(0));
    (program, prop_oneof![once, twice.clone(), sequence(twice, goal(1)), thrice]).boxed()
}

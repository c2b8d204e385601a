//! Attributed variables: where goals wake, under each policy, and how that is shown.

use proptest::prelude::*;
use proptest::sample::select;

use crate::common::{self, Workspace, check};

#[test]
fn a_woken_goal_raises_at_the_binding_under_every_policy() {
    let program = "p(1) :- !, write(body). p(_) :- write(other).";
    let goal = "freeze(_X, raise(e)), handle((p(_X), write(' rest')), e, write('h '))";
    for (dialect, output) in
        [("iso", "h "), ("tuprolog", "h "), ("ciao", "h body rest"), ("vip", "h body rest")]
    {
        check(dialect, program, goal, &format!("{output:?} ; true"));
    }
}

#[test]
fn matching_a_pattern_wakes_goals_before_the_handler_except_in_swi() {
    let goal = "freeze(_X, write(w)), handle(raise(b(_X)), b(1), write(h))";
    for dialect in ["iso", "tuprolog", "ciao", "vip"] {
        check(dialect, "", goal, "\"wh\" ; true");
    }
    check("swi", "", goal, "\"hw\" ; true");
}

#[test]
fn no_shortcut_passes_over_a_goal_that_would_wake() {
    check("iso", "p(X, a) :- X > 0. p(_, _).", "freeze(_Y, write(w)), p(0, _Y), _Y = b", "\"ww\" ; true");
    let rules: String = (0..12).map(|n| format!("q(a, X) :- X = {n}.\n")).collect();
    check("iso", &rules, "freeze(_Y, write(w)), q(_Y, 1), !", "\"ww\" ; true");
    check("iso", "", "dif(X, 1), memberchk(X, [1, 2])", "X = 2");
    check("iso", "p(X, Y) :- X is 1 + 1, Y > 0.", "freeze(X, Y = 1), p(X, Y)", "X = 2, Y = 1");
    check("iso", "p(X, R) :- ( X \\= 1 -> R = no ; R = yes ).", "dif(_X, 1), p(_X, R)", "R = no");
}

#[test]
fn answers_have_residual_goals_and_dialects_that_leave_others_differ() {
    check("iso", "", "dif(X, a), freeze(Y, write(X))", "dif(X,a), freeze(Y,write(X))");
    let answer = common::run("iso", "", "dif(X, a)").answers.remove(0);
    assert_eq!(Vec::from_iter(answer.residual_goals()), ["dif(_A,a)"]);
    let goal = "handle((dif(X, a), raise(e)), e, true)";
    let compared = Workspace::with(&[]).catchpole(&[
        "compare",
        "-g",
        goal,
        "-d",
        "iso,tuprolog",
        "--format",
        "json",
        "--check",
    ]);
    assert_eq!(compared.code, 1);
    assert!(
        compared.stdout.contains("\"residual\"") && compared.stdout.contains("dif(_A,a)"),
        "{}",
        compared.stdout
    );
}

#[test]
fn a_trace_and_a_tree_show_the_wake_up() {
    let workspace = Workspace::with(&[("p.pl", "p(1) :- q. q.")]);
    let trace = workspace.catchpole(&["trace", "p.pl", "-g", "freeze(X, true), p(X)"]).stdout;
    let calls = Vec::from_iter(trace.lines().filter_map(|line| Some(line.split_once("Call: ")?.1)));
    assert_eq!(calls, ["freeze(X,true)", "p(X)", "wake([freeze],1)", "true", "q"]);
    let tree = workspace.catchpole(&["tree", "p.pl", "-g", "freeze(X, true), p(X)", "--format", "text"]);
    assert!(tree.stdout.contains("wake([freeze],1)"));
}

#[test]
fn attributes_count_in_variants_and_residues() {
    check("iso", "", "dif(_X, 1), _X =@= _", "false");
    check("iso", "", "freeze(_X, a), freeze(_Y, a), _X =@= _Y", "true");
    check("iso", "", "dif(_, b), call_residue_vars(dif(_X, a), _V), _V == [_X]", "true");
}

#[test]
fn check_knows_that_a_hook_runs_at_any_binding_and_that_a_test_may_raise() {
    let program = "attr_unify_hook(_, _) :- throw(no). p :- put_attr(X, user, a), catch(X = 1, no, true).
        :- begin_tests(t). test(t, throws(a)) :- throw(a). :- end_tests(t).";
    let checked = Workspace::with(&[("p.pl", program)]).catchpole(&["check", "p.pl", "-d", "swi-9"]);
    assert_eq!(checked.code, 0, "{}{}", checked.stdout, checked.stderr);
}

#[test]
fn a_producer_and_a_consumer_survive_collections() {
    let program = "sum(L, S, T) :- freeze(L, (L = [X|R] -> N is S + X, sum(R, N, T) ; T = S)).
        count(N, L) :- ( N =:= 0 -> L = [] ; L = [N|R], M is N - 1, count(M, R) ).";
    check("iso", program, "sum(_L, 0, T), count(100000, _L)", "T = 5000050000");
}

fn goal() -> impl Strategy<Value = String> {
    #[rustfmt::skip]
    const SIMPLE: &[&str] = &[
        "X = 1", "X = 2", "Y = 1", "Y = 2", "X = Y", "f(X, Y) = f(1, 2)", "X \\= 1", "p(X)", "q(Y, X)", "member(Y, [1, 2])",
        "dif(X, 1)", "dif(X, Y)", "dif(f(X, Y), f(1, 2))", "write(a)", "write(b)", "throw(a)", "throw(b)", "throw(error(e, c))",
        "true", "fail",
    ];
    #[rustfmt::skip]
    const FORMS: &[&str] = &[
        "(G, H)", "(G, H)", "(G, H)", "(G ; H)", "(G -> H ; write(e))", "\\+ G", "once(G)", "findall(x, G, _)",
        "(freeze(X, G), H)", "(freeze(Y, G), H)", "(when(ground(X-Y), G), H)", "catch(G, a, H)", "catch(G, _, H)",
        "setup_call_cleanup(true, G, write(c))", "call_cleanup(G, throw(error(cleanup, c)))", "call_cleanup(G, throw(b))",
    ];
    select(SIMPLE).prop_map(str::to_owned).prop_recursive(4, 16, 2, |inner| {
        let fill = |(form, first, second): (&str, String, String)| {
            common::generate::fill(form, &[('G', &first), ('H', &second)])
        };
        (select(FORMS), inner.clone(), inner).prop_map(fill)
    })
}

#[test]
fn random_programs_with_coroutines_and_cleanups_agree_with_swi_prolog() {
    common::agrees_with_swipl("p(1) :- !, write(p). p(2). q(1, 2). q(2, _) :- write(q).", goal(), 2000);
}

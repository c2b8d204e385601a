//! Cyclic terms, deep terms, deep unwinding, and running out of memory.

use catchpole::{Limits, Overlay};

use crate::common::{self, summary};

const PROGRAM: &str = "
    nest(0, Term, Term) :- !.
    nest(N, Inner, Term) :- M is N - 1, nest(M, f(Inner, N), Term).
    chain(0, Goal, Goal) :- !.
    chain(N, Inner, Goal) :- M is N - 1, chain(M, (Inner, true), Goal).
    sum(0, Sum, Sum) :- !.
    sum(N, Inner, Sum) :- M is N - 1, sum(M, Inner + 1, Sum).
    descend(0) :- !, raise(bottom).
    descend(N) :- M is N - 1, handle(descend(M), other(_), true), nonvar(N).
    grow(N) :- M is N + 1, grow(M), nonvar(N).
    hoard(List) :- hoard([x|List]).
    doubled(0, leaf) :- !.
    doubled(N, t(Half, Half)) :- M is N - 1, doubled(M, Half).
";

#[track_caller]
fn check(dialect: &str, goal: &str, expected: &str) {
    common::check(dialect, PROGRAM, goal, expected);
}

#[track_caller]
fn check_in_little_memory(dialect: &str, goal: &str, expected: &str) {
    let mut limits = Limits::default();
    limits.memory = 16 << 20;
    let experiment = common::experiment(PROGRAM, goal).with_limits(limits);
    let mut outcome = experiment.run(&common::dialect(dialect), Overlay::new()).unwrap();
    outcome.output.truncate(20);
    assert_eq!(summary(&outcome), expected, "{goal}");
}

#[test]
fn cyclic_terms_unify_compare_copy_and_are_thrown_whole() {
    for goal in [
        "_A = f(_A), _B = f(f(_B)), _A = _B, _A == _B, compare(=, _A, _B)",
        "_A = [1|_A], _B = [1,2|_B], _A \\= _B, _A @< _B, \\+ is_list(_A), \\+ acyclic_term(_A), ground(_A)",
        "_A = f(_A, _V), copy_term(_A, _C), _C = f(_D, _W), _D == _C, _W \\== _V, term_variables(_A, [_U]), _U == _V",
        "_A = f(_A, _A), catch(throw(_A), _B, true), _A == _B",
        "_A = f(_A), findall(_A, true, [_B]), assertz(kept(_B)), kept(_C), _C == _A, sort([_A, _B, _C], [_])",
    ] {
        check("iso", goal, "true");
    }
}

#[test]
fn what_else_is_on_the_heap_does_not_change_the_order_in_a_cyclic_term() {
    for (cycle, order) in [
        ("_A = f(_B, _), _B = f(_A, _)", "term_variables(_A, #)"),
        ("_A = f(_B, a), _B = f(_A, b)", "compare(#, _A, _B)"),
    ] {
        let [before, after] = ["_Before", "_After"].map(|result| order.replace('#', result));
        let unchanged = format!("nest(_N, x, _), {after}, _Before == _After");
        check("iso", &format!("{cycle}, {before}, forall(between(0, 5, _N), ({unchanged}))"), "true");
    }
}

#[test]
fn writing_a_cyclic_term_ends() {
    check("iso", "X = f(X, Y), Y = [a|Y], print(X)", r#""f(...,[a|...])" ; X = f(...,[a|...]), Y = [a|...]"#);
    check("vip", "X = -X, raise(X)", "uncaught - ...");
}

#[test]
fn a_cyclic_goal_list_or_expression_is_an_error() {
    for (goal, kind) in [
        ("_X = (true, _X), call(_X)", "callable"),
        ("_X = [a|_X], length(_X, _)", "list"),
        ("_X = _X + 1, _ is _X", "evaluable"),
    ] {
        check(
            "iso",
            &format!("catch(({goal}), error(type_error(Kind, _), _), true)"),
            &format!("Kind = {kind}"),
        );
    }
}

#[test]
fn shared_subterms_are_not_visited_once_for_each_path() {
    check(
        "iso",
        "doubled(200, _A), doubled(200, _B), _A = _B, _A == _B, copy_term(_A, _C), ground(_C), acyclic_term(_C)",
        "true",
    );
}

#[test]
fn no_term_is_too_deep() {
    let goal = "nest(300000, _, _T), copy_term(_T, _C), _T = _C, _T == _C, catch(throw(_T), _B, true), assertz(deep(_B)), \
                deep(_D), retract(deep(_)), term_to_atom(_D, _Text), term_to_atom(_Read, _Text), _Read =@= _D";
    check("iso", goal, "true");
    check(
        "iso",
        "chain(300000, true, _G), call(_G), assertz((long :- _G)), long, sum(300000, 0, _S), N is _S",
        "N = 300000",
    );
    let source = format!("deep({}x{}).", "[(".repeat(200_000), ")]".repeat(200_000));
    assert_eq!(summary(&common::run("iso", &source, "deep(_X), ground(_X)")), "true");
}

#[test]
fn a_raise_passes_hundreds_of_thousands_of_frames() {
    check("iso", "handle(descend(300000), bottom, write(out))", r#""out" ; true"#);
    check("ciao", "handle(descend(300000), bottom, write(on))", r#""on" ; true"#);
}

#[test]
fn running_out_of_memory_can_be_caught_survived_and_caught_again() {
    for runaway in [
        "grow(0)",
        "hoard([])",
        "findall(x, repeat, _)",
        "length(_, 100000000000)",
        "doubled(99, _T), write(_T)",
    ] {
        let attempt = format!("catch(({runaway}), error(resource_error(memory), _), write(c))");
        let goal = format!("{attempt}, numlist(1, 100000, _L), sum_list(_L, _), {attempt}");
        check_in_little_memory("iso", &goal, r#""cc" ; true"#);
    }
}

#[test]
fn only_a_handler_that_unwinds_takes_a_lack_of_memory() {
    check_in_little_memory(
        "ciao",
        "catch(intercept(grow(0), _, write(resumed)), error(E, _), true)",
        "E = resource_error(memory)",
    );
    check_in_little_memory("vip", "def_exception(_, true), grow(0)", "uncaught resource_error(memory)");
    check_in_little_memory("vip", "def_exception(e, raise(e)), raise(e)", "uncaught resource_error(memory)");
}

#[test]
fn clauses_and_captured_output_count_as_memory() {
    check_in_little_memory(
        "vip",
        "between(1, inf, N), assertz(n(N)), fail",
        "uncaught resource_error(memory)",
    );
    check_in_little_memory(
        "vip",
        "repeat, tab(1000), fail",
        &format!("{:?} ; uncaught resource_error(memory)", " ".repeat(20)),
    );
}

//! Delimited continuations, and SWI-Prolog's signals among them.

use catchpole::{Dialect, End, Limits, Machine, Overlay, Program, TreeOptions, TreeView};
use proptest::prelude::*;
use proptest::sample::select;

use crate::common::generate::{fill, runner};
use crate::common::{self, Workspace, check};

#[test]
fn every_dialect_has_them() {
    for dialect in Dialect::shipped() {
        let goal = "reset((write(a), shift(_B), write(_B)), b, _K), write(-), call(_K), call(_K)";
        check(dialect.name(), "", goal, "\"a-bb\" ; true");
    }
}

#[test]
fn a_resumed_frame_undoes_only_what_was_bound_since_and_matches_from_there() {
    for dialect in ["iso", "swi"] {
        let goal = "reset(catch((X = 1, shift(s), Y = 2, throw(e)), e, true), _, _K), Z = 3, _K";
        check(dialect, "", goal, "X = 1, Z = 3");
        let goal =
            "reset(catch((_P = b, shift(s), throw(a)), _P, write(inner)), _, _K), catch(_K, a, write(outer))";
        check(dialect, "", goal, "\"outer\" ; true");
    }
}

#[test]
fn resuming_frames_travel_and_a_running_handler_still_skips_its_own() {
    let goal = "reset(handle((shift(s), raise(e), write(rest)), e, write(h)), _, _K), _K";
    for dialect in ["ciao", "ciao-classic", "ciao-1.25", "swi-intercept"] {
        check(dialect, "", goal, "\"hrest\" ; true");
    }
    let goal = "reset(handle(raise(e), e, (shift(s), raise(e))), _, _K), handle(_K, e, write(outer))";
    check("ciao-classic", "", goal, "\"outer\" ; true");
    let goal = "handle(handle((reset(raise(e), _, _K), _K), e, (shift(s), raise(e))), e, write(outer))";
    check("ciao-classic", "", goal, "\"outer\" ; true");
}

#[test]
fn marks_are_not_captured() {
    let goal = "findall(_K, reset((mark(m), shift(s), resume(m, true)), _, _K), [_L]), _L";
    check("vip", "", goal, "uncaught existence_error(mark,m)");
}

#[test]
fn a_shift_cannot_leave_a_cleanup_or_a_limit() {
    for goal in [
        "setup_call_cleanup(true, true, shift(s))",
        "(setup_call_cleanup(true, fail, shift(s)) ; true)",
        "setup_call_cleanup(shift(s), true, true)",
        "call_with_inference_limit(shift(s), 1000, _)",
        "bagof(x, shift(s), _)",
    ] {
        check(
            "iso",
            "",
            &format!("catch(reset({goal}, _, _), error(E, _), true)"),
            "E = existence_error(reset,s)",
        );
    }
}

#[test]
fn cuts_and_conditions() {
    let program =
        "q(X) :- shift(s), member(X, [1, 2]). cut(X) :- q(X), !. first(X) :- ( q(X) -> true ; X = none ).";
    let resumed = |goal: &str| format!("reset({goal}, _, _K), _K \\== 0, _K");
    check("iso", program, &resumed("cut(X)"), "X = 1 ; X = 2");
    check("iso", program, &resumed("(member(Y, [a, b]), q(X), !)"), "Y = a, X = 1 ; Y = b, X = 1");
    check("iso", program, "reset(first(X), _, _K), ( _K == 0 -> true ; _K )", "X = 1");
    check("iso", program, "reset(\\+ q(_), _, _K), ( _K == 0 -> true ; _K )", "false");
    // It does not commit across a findall/3, which would lose its list.
    check("iso", program, "once((reset(first(_X), _, _K), findall(_X, _K, L)))", "L = [1]");
}

#[test]
fn a_second_call_shares_the_variables_of_a_term_and_not_those_that_a_clause_has_yet_to_make() {
    let program = "own :- shift(s), member(X, [1, 2]), write(X).
        inside :- catch((shift(s), member(X, [1, 2]), write(X)), _, true).";
    check("iso", program, "reset(own, _, _K), _K, _K, fail", "\"112212\"");
    check("iso", program, "reset(inside, _, _K), _K, _K, fail", "\"1122\"");
}

#[test]
fn a_woken_goal_can_shift() {
    check(
        "iso",
        "p(1, Y) :- Y = 2.",
        "freeze(X, shift(s)), reset(p(X, Y), B, _K), var(Y), _K",
        "X = 1, Y = 2, B = s",
    );
}

#[test]
fn a_continuation_outlives_its_query_and_its_clause() {
    let mut machine = Machine::new(&common::dialect("iso"), Overlay::new());
    let mut answers = |goal| Vec::from_iter(machine.solve(goal).unwrap().map(|answer| answer.to_string()));
    answers("assertz((p(X) :- shift(s), atom_length(abc, X), true)), reset(p(X), _, K), assertz(k(X, K))");
    answers("retract((p(_) :- _)), garbage_collect, true");
    // So many others come and go that those of no use are let go.
    answers("between(1, 5000, N), assertz((q :- shift(N), nl)), reset(q, _, _), retract((q :- _)), fail");
    assert_eq!(answers("k(X, _K), _K"), ["X = 3"]);
}

#[test]
fn generators_and_deep_recursions_stay_within_small_limits() {
    let program = "from(N) :- shift(N), M is N + 1, from(M).
        take(G, Last) :- reset(G, N, K), ( N =:= Last -> true ; take(K, Last) ).
        deep(N) :- shift(N), M is N + 1, deep(M), nl.";
    for (goal, memory) in [("take(from(1), 300000)", 4 << 20), ("take(deep(1), 100000)", 64 << 20)] {
        let mut limits = Limits::default();
        limits.memory = memory;
        let outcome = common::experiment(program, goal)
            .with_limits(limits)
            .run(&common::dialect("iso"), Overlay::new());
        assert_eq!(common::summary(&outcome.unwrap()), "true", "{goal}");
    }
}

#[test]
fn a_cleanup_can_signal_while_a_ball_is_in_flight() {
    let goal = "catch(intercept(call_cleanup(throw(e), send_signal(a)), a, write(h)), e, write(c))";
    check("swi", "", goal, "\"hc\" ; true");
}

#[test]
fn a_handler_that_doubles_its_own_copy_meets_the_limit_on_steps() {
    let mut limits = Limits::default();
    (limits.steps, limits.memory) = (Some(2000), 64 << 20);
    let experiment = common::experiment("", "intercept(send_signal(s(X)), s([X|T]), send_signal(s(T)))")
        .with_limits(limits);
    let end = experiment.run(&common::dialect("swi"), Overlay::new()).unwrap().end;
    assert!(matches!(end, End::Limit { limit: catchpole::Limit::Steps, .. }), "{end}");
}

#[test]
fn traces_and_trees_show_a_shift_and_each_resumption() {
    let goal = "reset(catch(p, e, true), _, _K), _K, _K";
    let workspace = Workspace::with(&[("p.pl", "p :- shift(s), throw(e).")]);
    let trace = workspace.catchpole(&["trace", "p.pl", "-g", goal, "--format", "json"]).stdout;
    let count = |port: &str| trace.matches(&format!("\"{port}\"")).count();
    assert_eq!(["shift", "suspend", "continue", "handle"].map(count), [1, 3, 6, 2], "{trace}");
    for view in ["search", "proof"] {
        let tree =
            workspace.catchpole(&["tree", "p.pl", "-g", goal, "--view", view, "--format", "text"]).stdout;
        assert_eq!(
            ["=> shift to", "=> continue to", "=> unwind to"].map(|edge| tree.matches(edge).count()),
            [1, 2, 2]
        );
    }
}

const HELPERS: &str = "
    drop(G, B) :- reset(G, B, K), ( K == 0 -> write(0) ; write(B) ).
    shallow(G, B) :- reset(G, B, K), ( K == 0 -> true ; write(B), K ).
    deep(G) :- reset(G, B, K), ( K == 0 -> true ; write(B), deep(K) ).
    guarded(G, B) :- reset(G, B, K), ( K == 0 -> true ; catch(K, a, write(g)) ).
    twice(G, B) :- reset(G, B, K), ( K == 0 -> true ; K ; write(again), K ).
    cut(G, H) :- G, !, H.
    cut(_, _) :- write(other).
    late(G) :- member(N, [1, 2]), G, member(M, [3, 4]), !, write(N-M).
    branch(G, H) :- ( G -> H ; write(e) ).
";

/// Which shifts a goal may let out, and whether they may leave a `catch/3` and a condition on their way. That keeps
/// clear of the departures of SWI-Prolog that `docs/continuations.md` lists.
#[derive(Clone, Copy)]
struct Leeway {
    balls: &'static [&'static str],
    catches: bool,
    conditions: bool,
}

const FREE: Leeway = Leeway { balls: &["s", "t"], catches: true, conditions: true };

fn goal(depth: u32, leeway: Leeway) -> BoxedStrategy<String> {
    #[rustfmt::skip]
    const SIMPLE: &[&str] = &[
        "X = 1", "X = 2", "member(Y, [1, 2])", "member(_, [1, 2])", "write(u)", "write(v)", "throw(a)", "throw(b)", "true",
        "fail", "send_signal(i)", "send_silent_signal(j)",
    ];
    #[rustfmt::skip]
    const INTERCEPTS: &[&str] = &[
        "intercept(G, i, write(h))", "intercept(G, i, throw(a))", "intercept(G, j, member(_, [1, 2]))", "intercept(G, j, fail)",
        "intercept(G, j, (send_signal(i), write(j)))", "intercept(call_cleanup(G, send_silent_signal(j)), j, write(h))",
    ];
    let Leeway { balls, catches, conditions } = leeway;
    let shifts = balls.iter().flat_map(|ball| std::iter::repeat_n(format!("shift({ball})"), 6 / balls.len()));
    let simple = select(Vec::from_iter(SIMPLE.iter().map(ToString::to_string).chain(shifts)));
    let Some(depth) = depth.checked_sub(1) else { return simple.boxed() };
    let around = move |forms: &'static [&str], inside| {
        let fill =
            |(form, first, second): (&str, String, String)| fill(form, &[('G', &first), ('H', &second)]);
        select(forms)
            .prop_flat_map(move |form| (Just(form), goal(depth, inside), goal(depth, leeway)).prop_map(fill))
    };
    let only_if = |may_shift: bool| Leeway { balls: if may_shift { balls } else { &[] }, ..leeway };
    let reset = Leeway { balls: if balls.is_empty() { &["s"] } else { balls }, ..leeway };
    prop_oneof![
        2 => simple,
        10 => around(&["(G, H)", "(G, H)", "(G, H)", "(G, H)", "(G ; H)", "cut(G, H)", "late(G)", "once(G)"], leeway),
        1 => around(&["findall(x, G, _)"], leeway),
        2 => around(&["branch(G, H)", "\\+ G"], only_if(conditions)),
        3 => around(&["catch(G, a, H)", "catch(G, _, H)"], Leeway { conditions: false, ..only_if(catches) }),
        2 => around(&["setup_call_cleanup(true, G, write(c))"], Leeway { catches: false, ..leeway }),
        3 => around(&["drop(G, _)", "shallow(G, s)", "deep(G)"], reset),
        1 => around(&["guarded(G, s)"], Leeway { conditions: false, ..if catches { reset } else { only_if(false) } }),
        2 => around(INTERCEPTS, Leeway { catches: false, ..only_if(false) }),
    ]
    .boxed()
}

#[test]
fn random_programs_agree_with_swi_prolog() {
    let whole =
        (select(&["deep(G)", "deep(G)", "deep(shallow(G, t))", "deep(twice(G, t))"][..]), goal(4, FREE));
    let whole =
        whole.prop_map(|(form, goal)| format!("intercept({}, i, write(o))", fill(form, &[('G', &goal)])));
    common::agrees_with_swipl(HELPERS, whole, 2000);
}

/// Each does something to the continuation `K0`, and leaves one in `K`.
#[rustfmt::skip]
const TREATMENTS: &[&str] = &[
    "K = K0", "copy_term(K0, K)", "findall(K0, true, [K])", "assertz(kept(K0)), retract(kept(K))",
    "assertz((again :- K0)), K = again", "nb_setval(k, K0), nb_getval(k, K)", "catch(throw(k(K0)), k(K), true)",
    "copy_term(K0, K), compare(_, K, K0), sort([K, K0], _)", "writeq(K0), print(K0), portray_clause(K0), K = K0",
    "retractall(own(_, _)), garbage_collect, K = K0", "K = (K0, K0)", "numbervars(K0, 0, _), K = K0",
    "K0 = call_continuation([L]), K = call_continuation([L, L])", "term_to_atom(K0, A), atom_length(A, _), K = K0",
    "reset(K0, _, K1), ( K1 == 0 -> K = K0 ; K = K1 )",
    // These forge one.
    "forge(K0, #, 7), K = K0", "forge(K0, #, 1), K = K0", "forge(K0, #, _), K = K0", "forge(K0, #, f(1.5)), K = K0",
    "forge(K0, #, -1), K = K0", "forge(K0, #, []), K = K0", "K0 = call_continuation([L]), forge(K0, #, L), K = K0",
    "place(K0, #, T, 2), setarg(2, T, T), K = K0", "place(K0, #, T, I), arg(I, T, N), integer(N), M is N + 1, setarg(I, T, M), K = K0",
];

const FORGERY: &str = "
    places(T, All, Rest) :- ( compound(T) -> functor(T, _, N), places(N, T, All, Rest) ; All = Rest ).
    places(0, _, All, All) :- !.
    places(I, T, [T-I|All], Rest) :- arg(I, T, A), places(A, All, More), J is I - 1, places(J, T, More, Rest).
    place(K, N, T, I) :- acyclic_term(K), places(K, All, []), length(All, L), M is N mod L, nth0(M, All, T-I).
    forge(K, N, New) :- place(K, N, T, I), setarg(I, T, New).
";

#[test]
fn nothing_that_a_program_does_to_a_continuation_crashes() {
    let treatment = (select(TREATMENTS), 0..60u8)
        .prop_map(|(text, place): (&str, u8)| text.replace('#', &place.to_string()));
    let dialect = select(&["iso", "swi", "swi-intercept"][..]);
    let strategy = (dialect, goal(3, FREE), proptest::collection::vec(treatment, 1..4));
    let (resumed, cases) = (std::cell::Cell::new(0), 400);
    let result = runner(cases).run(&strategy, |(dialect, goal, treatments): (&str, String, Vec<String>)| {
        let mut program = format!(
            "{HELPERS}{FORGERY} :- dynamic(own/2). :- dynamic(kept/1).
            own(X, Y) :- ( catch((shift(s), {goal}), b, write(b)), ! -> true ; write(e) ).\n"
        );
        let mut query = "reset(intercept(drop(own(_, _), t), i, true), s, _K0)".to_owned();
        for (index, treatment) in treatments.iter().enumerate() {
            program += &format!("treat({index}, K0, K) :- {treatment}.\n");
            query +=
                &format!(", ( treat({index}, _K{index}, _K{0}) -> true ; _K{0} = _K{index} )", index + 1);
        }
        query += &format!(", write(go), ( deep(_K{0}) ; deep(_K{0}) )", treatments.len());
        let (dialect, mut limits) = (common::dialect(dialect), Limits::default());
        let query = if dialect.name() == "iso" { query.replace("intercept(", "catch(") } else { query };
        (limits.steps, limits.memory) = (Some(3000), 1 << 20);

        let mut machine = Machine::new(&dialect, Overlay::new());
        machine.load(&Program::new().with_text("test.pl", &program)).unwrap();
        machine.set_limits(limits.clone());
        machine.collect_at_every_step();
        let mut search = machine.solve(&query).unwrap();
        let (answers, end) = (search.by_ref().count(), search.finish());
        let output = machine.take_output();
        resumed.set(resumed.get() + u32::from(output.contains("go")));

        let experiment = common::experiment(&program, &query).with_limits(limits);
        // The insides of a continuation differ in a run that is watched.
        let looks_inside = treatments
            .iter()
            .any(|text| ["place(", "forge(", "numbervars("].iter().any(|call| text.contains(call)));
        for view in [TreeView::Proof, TreeView::Search] {
            let mut options = TreeOptions::default();
            options.view = view;
            let watched = experiment.draw(&dialect, Overlay::new(), &options).unwrap().outcome;
            if view == TreeView::Search && !looks_inside && !matches!(end, End::Limit { .. }) {
                prop_assert_eq!((answers, &output), (watched.answers.len(), &watched.output));
            }
        }
        Ok(())
    });
    result.unwrap();
    assert!(resumed.get() > cases / 2);
}

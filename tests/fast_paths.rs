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

/// Keys that are ground, partly bound, too long for an index to take in whole, and cyclic.
const KEYS: &str =
    "key(K) :- member(K, [_, a, 1, 1.5, 2.5, f(_), f(a), f(b), f(f(a), 1), f(f(a), 2), [1, 2], [1|_]]).
    key(K) :- member(Last, [x, y, _]), numlist(1, 100, Front), append(Front, [Last], K).
    key(K) :- K = g(K).
    :- dynamic(row/3).
    :- forall((key(A), key(B), between(1, 3, N)), assertz(row(A, B, N))).
    agrees(A, B) :- findall(N, row(A, B, N), Indexed),
        findall(N, (clause(row(X, Y, N), true), X-Y = A-B), Scanned), Indexed == Scanned.";

#[test]
fn indexes_find_what_a_scan_finds() {
    // Each change keeps the procedure from settling, and being compiled.
    let all_agree =
        "forall((key(_A), key(_B)), (assertz(row(z, z, 0)), retract(row(z, z, 0)), agrees(_A, _B)))";
    let removals = "retractall(row(f(a), _, 2)), retractall(row(_, [1, 2], 3))";
    common::check("iso", KEYS, &format!("{all_agree}, {removals}, {all_agree}"), "true");
}

#[test]
fn a_memo_table_is_not_scanned() {
    let program = "fill :- forall((between(1, 60, A), between(1, 60, B)), assertz(seen(at(A, B)))).
        steps(Goal, Steps) :- statistics(inferences, Before), Goal, statistics(inferences, After), Steps is After - Before.";
    common::check("iso", program, "fill, steps(seen(at(60, 60)), _Steps), _Steps < 10", "true");
}

/// A procedure that is called often enough between changes is compiled, and must still be seen to change.
const SETTLING: &str = ":- dynamic(item/1).
    item(1). item(2). item(X) :- garbage_collect, pause, X = 3. item(4).
    pause.
    settle :- forall(between(1, 3000, _), once(item(_))).
    churn :- settle, retract((item(_) :- _)), !, assertz(item(new)), settle, garbage_collect, pause.";

#[test]
fn a_settled_procedure_keeps_the_logical_update_view() {
    common::check(
        "iso",
        SETTLING,
        "settle, findall(_X, (item(_X), churn), Seen), findall(_X, item(_X), Left)",
        "Seen = [1,2,3,4], Left = [new,new,new,new]",
    );
}

#[test]
fn looking_inside_the_arguments_of_static_clauses_loses_none() {
    let key = || {
        let leaf = prop::sample::select(vec!["_", "X", "a", "b", "c", "1", "1.5"]).prop_map(str::to_owned);
        let pair = |inner: BoxedStrategy<String>| [inner.clone(), inner].prop_map(|pair| pair.join(", "));
        let inner =
            leaf.prop_recursive(2, 4, 2, move |inner| pair(inner).prop_map(|pair| format!("g({pair})")));
        pair(inner.boxed()).prop_map(|pair| format!("f({pair})"))
    };
    let inputs = (prop::collection::vec((key(), any::<bool>()), 9..60), prop::collection::vec(key(), 8));
    let result = runner(200).run(&inputs, |(rows, goals)| {
        let clause = |(number, (key, in_body)): (usize, &(String, bool))| match in_body {
            true => format!("row(K, {number}) :- K = {key}.\n"),
            false => format!("row({key}, {number}).\n"),
        };
        let program = String::from_iter(rows.iter().enumerate().map(clause));
        let goal = format!(
            "member(G, [_, x, f(a), {}]), findall(N, row(G, N), Found), findall(N, (row(K, N), K = G), All), Found \\== All",
            goals.join(", ")
        );
        prop_assert_eq!(common::summary(&common::run("iso", &program, &goal)), "false", "{}{}", program, goal);
        Ok(())
    });
    result.unwrap();
}

#[test]
fn a_lexicon_leaves_no_choice_point() {
    let program = String::from_iter((0..20).map(|n| format!("noun(n{n}) --> [w{n}].\n")));
    common::check(
        "iso",
        &program,
        "call_cleanup(phrase(noun(N), [w3]), Done = yes), Done == yes",
        "N = n3, Done = yes",
    );
}

#[test]
fn sub_atom_counts_characters_in_a_long_atom() {
    let goal = "numlist(1, 200, _Ns), atomic_list_concat(_Ns, 'é€', _Atom), atom_chars(_Atom, _Chars),
        findall(_C, sub_atom(_Atom, _, 1, _, _C), _Chars), sub_atom(_Atom, Before, _, After, '€199é')";
    common::check("iso", "", goal, "Before = 881, After = 4");
}

#[test]
fn arithmetic_with_a_constant_agrees_with_the_built_in() {
    for op in ["+", "-", "*", "//", "mod", "rem", "div", "/", "<<", ">>", "/\\", "^"] {
        for constant in ["0", "2", "-3"] {
            check_against_calling("p(A, B, _) :- #.", &format!("B is A {op} ({constant})"));
        }
    }
}

#[test]
fn a_test_inside_an_argument_passes_over_the_right_clauses() {
    for test in ["X < B", "atom(X)", "var(X)", "X == B", "X @> a"] {
        check_against_calling("p(f(X), B, yes) :- #.\np(f(_, X), B, two) :- #, !.\np(_, _, _).", test);
    }
}

#[test]
fn the_rows_of_a_table_match_as_clauses_do() {
    let rows = ["0, a, 1", "a, a, a", "1, [], 0", "a, 1, <", "-1, 2, a", "a, 2, 1", "_, a, 2"];
    let facts = |name: &str, body: &str| rows.map(|row| format!("{name}({row}){body}.\n")).concat();
    for declaration in ["", ":- dynamic(fast/3).\n"] {
        let program = format!("{TERMS}{declaration}{}{}", facts("fast", ""), facts("slow", " :- atom(a)"));
        common::check("iso", &program, "differs(A, B, C)", "false");
        common::check("iso", &program, "freeze(X, X > 0), fast(X, [], Y)", "X = 1, Y = 0");
    }
}

#[test]
fn a_switch_skips_only_the_constants_that_it_has_seen() {
    let program = "p(a, X) :- X = b.\np(c, d) :- atom(a).\np(X, e) :- X = f.";
    common::check("iso", program, "\\+ p(a, d), \\+ p(a, e), \\+ p(g, e), p(f, e), p(a, b), p(c, d)", "true");
}

#[test]
fn a_flat_ball_is_copied_with_its_sharing() {
    let program = "p(C) :- catch(throw(f(X, Y, X)), f(1, B, C), true), var(X), var(B), B \\== Y.";
    common::check("iso", program, "p(C)", "C = 1");
}

/// Past a thousand, a new rule is interpreted on its first call.
#[test]
fn the_latest_of_many_rules_act_as_the_first_do() {
    let program = ":- dynamic(rule/2).
        try(N, Results) :-
            retractall(rule(_, _)),
            assertz((rule(X, Y) :- member(Y, [X, a, N]), ( atom(Y) -> ! ; true ))),
            assertz((rule(_, never) :- atom(a))),
            findall(Y, rule(0, Y), Results).
        odd(N) :- between(1, 1500, N), \\+ try(N, [0, a]).";
    for dialect in ["iso", "swi"] {
        common::check(dialect, program, "odd(N)", "false");
    }
}

/// A wrong operand takes the slow path, which must find the arguments as they were.
#[test]
fn a_choice_with_no_choice_point_is_decided_as_any_other() {
    let guards =
        ["A < B", "A = f(X), X = B", "C = A, B > 0", "X is A + 1, X = B", "arg(A, B, C)", "A = B, B \\= C"];
    for guard in guards {
        for head in ["p(A, B, C)", "p(f(A), B, C)", "p(A, B, f(C, A))"] {
            let others = "p(A, _, second) :- atom(A), !.\np(B, A, third(A, B)).\np(_, _, _).";
            check_against_calling(&format!("{head} :- #, !, swap(B, A).\n{others}\nswap(_, _)."), guard);
        }
        check_against_calling("p(A, B, C) :- ( # -> true ; C = else(B, A) ).", guard);
        check_against_calling("p(A, B, C) :- \\+ (#), C = A-B.", guard);
    }
}

#[test]
fn a_condition_that_is_run_again_finds_the_variables_that_only_it_reads() {
    let program = "double(X, E, R) :- ( Y is X * 2, Y > E -> same(Y, R) ; R = no ).
        next(X, R) :- ( Y is X + 1, R = Y -> same(Y, _) ; true ).
        inside(f(X), E) :- \\+ (Y is X + 1, Y =\\= E).
        same(X, X).";
    common::check("iso", program, "double(5, 1 + 1, R), inside(f(1), 1 + 1)", "R = 10");
    common::check("iso", program, "freeze(R, true), next(1, R)", "R = 2");
}

#[test]
fn a_goal_that_a_head_wakes_runs_before_the_cut() {
    let program = "p(1, first) :- !.\np(2, second) :- !.\np(_, third).
        q(X, Y) :- ( X = 1 -> Y = then ; Y = else ).";
    common::check("iso", program, "freeze(X, X > 1), p(X, Y)", "X = 2, Y = second");
    common::check("iso", program, "freeze(_X, fail), q(_X, Y)", "Y = else");
}

#[test]
fn clauses_that_are_sure_to_fail_still_leave_a_choice() {
    let program = "sign(X, minus) :- X < 0.\nsign(X, plus) :- X >= 0.
        is_open(Goal) :- call_cleanup(Goal, Done = yes), var(Done), !.";
    common::check("iso", program, "sign(-1, S), is_open(sign(-2, _)), \\+ is_open(sign(2, _))", "S = minus");
    common::check("iso", program, "sign(-1, _), call_with_inference_limit(sign(-2, _), 99, R)", "R = true");
    common::check("iso", program, "sign(-1, _), once(sign(-2, _)), member(X, [a, b])", "X = a ; X = b");
}

/// A rule that does nothing keeps `slow/3` from being a table of facts.
#[test]
fn a_large_table_gives_the_answers_and_leaves_the_choices_that_clauses_do() {
    let row = |n: usize| match n % 4 {
        0 => format!("{}, a, {n}", n % 7),
        1 => format!("{n}, f({}), [X, X]", n % 3),
        2 => format!("f({}), 1.5, _", n % 5),
        _ => format!("k{n}, {}, \"text\"", n % 2),
    };
    let clauses = |name, body| String::from_iter((0..300).map(|n| format!("{name}({}){body}.\n", row(n))));
    let program = format!(
        "{}{}key(K) :- member(K, [_, 0, 5, 9, 12, a, k3, none, 1.5, f(_), f(1), [b, _]]).
        all(Name, A, B, C, All) :- findall(A-B-C-Done, call_cleanup(call(Name, A, B, C), Done = yes), All).",
        clauses("fast", ""),
        clauses("slow", " :- atom(a)"),
    );
    let goal =
        "key(A), key(B), key(C), all(fast, A, B, C, _Fast), all(slow, A, B, C, _Slow), _Fast \\=@= _Slow";
    common::check("iso", &program, goal, "false");
    common::check("iso", &program, "freeze(X, X > 270), fast(0, _, X), garbage_collect", "X = 280");
}

#[test]
fn a_ball_that_is_not_copied_is_as_its_copy_would_be() {
    let program = "young(B) :- catch((member(X, [1, 2]), T = f(X, Y), Y = g(X), throw(T)), B, true).
        old(X, B) :- T = f(X), catch((X = 1, throw(g(T))), B, true).
        changed(T, B) :- catch((setarg(1, T, new), throw(g(T))), B, true).
        open(X, B) :- catch(throw(f(X)), B, true), B = f(1).";
    common::check("iso", program, "young(B), garbage_collect", "B = f(1,g(1))");
    common::check("iso", program, "old(_X, B), var(_X)", "B = g(f(1))");
    common::check("iso", program, "T = f(old), changed(T, B)", "T = f(old), B = g(f(new))");
    common::check("iso", "", "T = f(a), catch(throw(g(T)), g(_X), setarg(1, _X, b))", "T = f(a)");
    common::check("iso", program, "open(_X, B), var(_X)", "B = f(1)");
}

#[test]
fn a_pattern_that_the_goal_binds_is_matched_as_it_was_on_entry() {
    let program = "inside :- catch((E = a, throw(b)), E, write(E)).
        before :- alias(E, F), catch((F = a, throw(b)), E, write(E)).
        alias(X, X).";
    common::check("iso", program, "inside, before", r#""bb" ; true"#);
}

/// A list is the model of the procedure.
#[test]
fn many_clauses_keep_their_order_through_any_changes() {
    let program = ":- dynamic(item/1).
        change(0, N, Old, [N|Old]) :- asserta(item(N)).
        change(1, N, Old, New) :- assertz(item(N)), append(Old, [N], New).
        change(2, _, [First|Rest], Rest) :- once(retract(item(X))), X == First.
        change(3, _, Old, New) :- random_select(X, Old, New), retract(item(X)).
        changes(N, N, _, Items, Items) :- !.
        changes(N, Last, Kinds, Old, Items) :-
            random_member(Kind, Kinds), once(change(Kind, N, Old, New)), M is N + 1, changes(M, Last, Kinds, New, Items).
        agrees(Items) :- findall(X, item(X), Items).";
    let goal = "changes(0, 1500, [0, 1], [], _A), agrees(_A), changes(1500, 2500, [0, 1, 2, 3], _A, _B), agrees(_B),
        findall(_X, (retract(item(_X)), assertz(item(_X))), _B), changes(0, 1200, [2, 3], _B, _C), agrees(_C)";
    common::check("iso", program, goal, "true");
}

#[test]
fn passing_over_a_head_loses_no_answer() {
    let clauses = "fast(A, B, C) :- among(A, [B, C, f(B, C), f(a, 2)]).
        slow(A, B, C) :- A = B ; A = C ; A = f(B, C) ; A = f(a, 2).
        among(X, [X|_]).
        among(X, [_|Rest]) :- among(X, Rest).";
    common::check("iso", &format!("{TERMS}{clauses}"), "differs(A, B, C)", "false");
}

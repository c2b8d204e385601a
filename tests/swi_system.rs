//! SWI-Prolog's hooks, declarations and load context, each against the real system where it can say.

use proptest::collection::vec;
use proptest::sample::select;
use proptest::strategy::Strategy;

use crate::common::{self, Workspace, check};
use crate::modules::check_with_swipl;

/// Writes what a goal writes, and then `yes`, `no` or its formal error.
const TRY: &str = "try(G) :- catch((G -> write(yes) ; write(no)), error(E, _), print(E)), nl.";

#[track_caller]
fn check_goals(program: &str, others: &[(&str, &str)], cases: &[(&str, &str)]) {
    let clauses = cases.iter().map(|(goal, _)| format!("case(({goal})).\n"));
    let main = format!(":- style_check(-singleton).\n{TRY}\n{program}\n{}", String::from_iter(clauses));
    let expected = String::from_iter(cases.iter().map(|(_, result)| format!("{result}\n")));
    check_with_swipl(&[&[("main.pl", &*main)], others].concat(), "forall(case(G), try(G))", &expected);
}

#[test]
fn a_grammar_rule_pushes_back_whatever_a_body_describes() {
    let program = "peek, Cs --> [A], { Cs = [A] }. twice, [A|More] --> [A], { More = [A] }.
        swap, pair(B, A) --> [A, B]. pair(A, B) --> [A, B]. start(Rest) --> [a|Rest].";
    let cases = [
        ("phrase(peek, [a, b], R), print(R)", "[a,b]yes"),
        ("phrase(twice, [a, b], R), print(R)", "[a,a,b]yes"),
        ("phrase(swap, [a, b, c], R), print(R)", "[b,a,c]yes"),
        ("phrase(start(R), [a, b]), print(R)", "[b]yes"),
    ];
    check_goals(program, &[], &cases);
}

#[test]
fn a_test_goes_on_after_a_failed_assertion_and_fails_alone() {
    let suite = ":- begin_tests(t). test(a) :- assertion(1 > 2), write(on). test(b) :- assertion(true).
        :- end_tests(t).";
    for dialect in ["swi-9", "iso", "ciao"] {
        let goal = "run_tests";
        let finished =
            Workspace::with(&[("t.pl", suite)]).catchpole(&["run", "t.pl", "-d", dialect, "-g", goal]);
        assert!(finished.stdout.starts_with("on"), "{dialect}: {}", finished.stdout);
        assert!(finished.stderr.contains("1 passed, 1 failed"), "{dialect}: {}", finished.stderr);
    }
}

#[test]
fn an_error_gets_the_calls_that_led_to_it() {
    let program = "top :- middle, nl.\nmiddle :- atom_length(_, _), nl.\nthrower(Ball) :- throw(Ball), nl.
        :- use_module(library(prolog_stack)).
        lines(error(_, context(prolog_stack(Frames), _))) :-
            forall(( member(frame(_, pred_line(Name, _:Line), _), Frames), Line < 9 ), format('~w:~w ', [Name, Line])).";
    let cases = [
        ("catch_with_backtrace(top, E, lines(E))", "middle/0:4 top/0:3 yes"),
        ("catch_with_backtrace(thrower(error(e, _)), E, lines(E))", "thrower/1:5 yes"),
        ("catch_with_backtrace(thrower(error(e, c)), E, print(E))", "error(e,c)yes"),
        ("catch_with_backtrace(thrower(e), E, print(E))", "eyes"),
        (
            "catch_with_backtrace(catch(top, error(_, context(C, _)), print(C)), _, fail)",
            "system:atom_length/2yes",
        ),
        ("set_prolog_flag(backtrace, false), catch_with_backtrace(top, E, \\+ lines(E))", "yes"),
    ];
    check_goals(program, &[], &cases);
}

#[test]
fn a_backtrace_can_be_taken_read_and_printed() {
    let program =
        "outer(F) :- inner(F), nl.\ninner(F) :- get_prolog_backtrace(5, F), nl.\nbad :- _ is a, nl.";
    let goal = "outer(_F), findall(_P-_L, (member(_O, _F), prolog_stack_frame_property(_O, predicate(_P)),
        prolog_stack_frame_property(_O, location(_:_L))), All), print_prolog_backtrace(user_output, _F)";
    let outcome = common::run("swi-9", program, goal);
    assert_eq!(outcome.output, "\n\n   [2] inner/1 at test.pl:2\n   [1] outer/1 at test.pl:1\n");
    assert_eq!(outcome.answers[0].to_string(), "All = [(user:inner/1)-2,(user:outer/1)-1]");
    let goal = "catch_with_backtrace(bad, _E, message_to_string(_E, _S)),
        sub_string(_S, _, _, _, \"bad/0 at test.pl:3\"), !";
    check("swi-9", program, goal, "true");
    check("swi-9", program, "catch_with_backtrace(bad, error(_, context(system:P, _)), true)", "P = (is)/2");
}

#[test]
fn the_program_may_define_an_unknown_procedure() {
    let program = "user:exception(undefined_predicate, Which, Action) :- made(Which, Action).
        made(late/1, retry) :- assertz(late(1)), assertz(late(2)).
        made(m:own/0, retry) :- assertz(m:own).
        made(never/0, error).
        made(bad/0, _) :- throw(error(from_hook, _)).";
    let cases = [
        ("findall(X, late(X), L), print(L)", "[1,2]yes"),
        ("m:own", "yes"),
        ("never", "existence_error(procedure,never/0)"),
        ("other", "existence_error(procedure,other/0)"),
        ("bad", "from_hook"),
    ];
    check_goals(program, &[], &cases);
}

#[test]
fn only_a_predicate_is_in_system_in_a_context() {
    let cases = [
        ("in(_ is 1 // 0)", "(//)/2yes"),
        ("in(1 < 1 mod 0)", "(mod)/2yes"),
        ("in(_ is 1.0 >> 2)", "(>>)/2yes"),
        ("in(_ is msb(-1))", "msb/1yes"),
        ("in(atom_length(a, f(x)))", "system:atom_length/2yes"),
    ];
    check_goals("in(G) :- catch(G, error(_, context(C, _)), print(C)).", &[], &cases);
}

#[test]
fn an_initialization_goal_runs_when_its_file_has_been_read() {
    let m = ":- module(m, [p/0]). :- op(200, xfy, <>). p.
        :- initialization((prolog_load_context(module, M), prolog_load_context(file, F), file_base_name(F, B),
            user:p, writeq([M, B, a<>b]), nl)).";
    let main = ":- use_module(m).";
    let goal = "prolog_load_context(module, M), \\+ prolog_load_context(file, _), writeln(M)";
    check_with_swipl(&[("main.pl", main), ("m.pl", m)], goal, "[user,'main.pl',<>(a,b)]\nuser\n");
    let alone =
        ":- initialization((\\+ prolog_load_context(directory, _), \\+ source_location(_, _), write(none))).";
    check("swi-9", alone, "true", "\"none\" ; true");
}

#[test]
fn a_goal_can_be_given_another_context() {
    let m = ":- module(m, []). :- meta_predicate whose(:, -). whose(M:_, M). own(m).";
    let cases = [
        ("@(m:whose(x, M), k), print(M)", "kyes"),
        ("@(m:(own(A), context_module(B)), k), print(A-B)", "m-kyes"),
        ("@(m:assertz(fact(1)), k), k:fact(1), \\+ current_predicate(m:fact/1)", "yes"),
        ("@(findall(X, own(X), L), m), print(L)", "[m]yes"),
        ("G = @(true, 1), G", "type_error(module,1)"),
    ];
    check_goals(":- use_module(m).", &[("m.pl", m)], &cases);
}

#[test]
fn claims_of_determinism_are_checked() {
    let program = ":- det(d/1). d(1). d(2). d(2).
        :- det(cut/1). cut(1) :- !, fail. cut(2).
        g(X) :- X > 0, $, two(X). g(_). two(1). two(2). two(2).
        late(X) :- $, two(X), !.
        found(G) :- catch(G, error(determinism_error(_, det, Found, _), _), write(Found)).";
    let cases = [
        ("d(1)", "yes"),
        ("d(2)", "determinism_error(d/1,det,nondet,property)"),
        ("d(3)", "determinism_error(d/1,det,fail,property)"),
        ("found(cut(1))", "failyes"),
        ("findall(x, g(1), L), print(L)", "[x]yes"),
        ("found(g(2)), found(g(3)), g(0), late(2)", "nondetfailyes"),
        ("$(two(2))", "determinism_error(two(2),det,nondet,goal)"),
        ("predicate_property(d(_), det), \\+ predicate_property(two(_), det)", "yes"),
        ("set_prolog_flag(determinism_error, silent), d(2), \\+ d(3)", "yes"),
    ];
    check_goals(program, &[], &cases);
}

#[test]
fn a_checked_loop_stays_in_constant_memory() {
    let program = ":- det(p/1). p(0) :- !. p(N) :- M is N - 1, p(M). g(0) :- !. g(N) :- $, M is N - 1, g(M).";
    let flags = ["run", "p.pl", "-d", "swi-9", "-g", "p(300000), g(300000)", "--max-memory", "4M"];
    assert_eq!(Workspace::with(&[("p.pl", program)]).catchpole(&flags).code, 0);
}

#[test]
fn attributes_are_kept_and_heeded() {
    let cases = [
        (
            "put_attr(X, a, g(X)), recorda(k, f(X)), recorded(k, f(Y)), get_attr(Y, a, g(Z)), Z == Y, Y \\== X",
            "yes",
        ),
        (
            "dif(X, 1), recordz(j, X, R), \\+ recorded(j, 1), recorded(j, 2), erase(R), \\+ recorded(j, _)",
            "yes",
        ),
        ("put_attr(X, a, 1), nb_linkval(k, f(X)), nb_getval(k, f(Y)), Y == X", "yes"),
        ("freeze(X, write(w)), nb_linkval(k, X), garbage_collect, nb_getval(k, 1), print(X)", "w1yes"),
        (
            "dif(X, 1), catch(numbervars(f(X), 0, _), error(type_error(T, _), _), print(T))",
            "free_of_attvaryes",
        ),
        ("dif(X, 1), numbervars(f(X, Y), 0, N, [attvar(skip)]), var(X), print(Y-N)", "A-1yes"),
        ("dif(X, Y), subsumes_term(f(X, Y), f(Z, Z))", "no"),
        ("freeze(X, write(w)), subsumes_term(X, 1), var(X)", "wyes"),
    ];
    check_goals("", &[], &cases);
}

#[test]
fn a_built_in_that_opens_a_handler_runs_before_what_the_ball_woke() {
    let program = "t(H) :- freeze(Y, write(woke)), catch(throw(a), Y, H). own :- write(o).";
    let cases = [
        ("t(write(h))", "hwokeyes"),
        ("t((true, write(h), write(i)))", "hwokeiyes"),
        ("t(own)", "wokeoyes"),
        ("t(forall(true, write(h)))", "wokehyes"),
        ("t(fail)", "no"),
        ("findall(X, t((write(h), member(X, [1, 2]), !)), L), print(L)", "hwoke[1]yes"),
    ];
    check_goals(program, &[], &cases);
    check("iso", program, "t(write(h))", "\"wokeh\" ; true");
}

#[test]
fn a_module_s_operators_can_be_asked_for() {
    let m = ":- module(m, []). :- op(200, xfy, <>). :- op(0, xfx, =:=).";
    let cases = [
        ("current_op(P, T, m:(<>)), print(P-T), \\+ current_op(_, _, <>)", "200-xfyyes"),
        ("current_op(_, _, m:(=:=))", "no"),
        ("op(200, xfx, z:foo), current_op(_, _, z:foo), \\+ current_op(_, _, foo)", "yes"),
        ("op(200, xfx, later), current_op(_, _, m:later)", "yes"),
        ("term_string(T, \"a<>b\", [module(m)]), writeq(T), write_term(T, [module(m)])", "<>(a,b)a<>byes"),
    ];
    check_goals(":- use_module(m).", &[("m.pl", m)], &cases);
}

#[test]
fn only_a_module_can_be_used() {
    let files = [("plain.pl", "fact(1)."), ("late.pl", ":- encoding(utf8).\n:- module(late, []).")];
    let cases = [
        ("use_module(plain)", "domain_error(module_header,fact(1))"),
        ("reexport(plain)", "domain_error(module_header,fact(1))"),
        ("use_module(late), ensure_loaded(plain), fact(1)", "yes"),
    ];
    check_goals("", &files, &cases);
}

#[test]
fn random_column_stops_agree_with_swi_prolog() {
    const PIECES: &[&str] =
        &["a", "abc", "abcdefg", "~t", "~`-t", "~2|", "~5|", "~9|", "~|", "~3+", "~+", "~n", "~N", "\\n"];
    let template = || {
        vec(select(PIECES), 1..8)
            .prop_map(|pieces| pieces.concat())
            .prop_filter("swipl loses columns among five fills", |text| text.matches('t').count() < 5)
    };
    let goal = (template(), template()).prop_map(|(first, second)| {
        format!("with_output_to(string(S), (format(\"{first}\"), format(\"{second}\"))), writeq(S)")
    });
    common::agrees_with_swipl("", goal, 1000);
}

//! `port`, `compare --port` and `check --portability`, on programs that are written by hand.

use catchpole::{Overlay, Port};

use super::generated::{cases, native, port};
use super::programs::{DIALECTS, Generator};
use crate::common::{Workspace, installed};

/// Ports a program that must have nothing left, and must agree with its port on `main`.
#[track_caller]
fn whole(text: &str, from: &str, to: &str) -> Port {
    let dialects = [native(from), native(to)];
    let (experiment, port) = port(text, &dialects[0], &dialects[1]);
    assert!(port.left.is_empty(), "{:?}", port.left);
    let comparison = experiment
        .with_goal("main")
        .with_port(&dialects[0], port.program())
        .compare(&dialects, &Overlay::new())
        .unwrap();
    assert_eq!(comparison.groups.len(), 1, "{}\n{:?}", port.files[0], comparison.divergences);
    port
}

fn rules(port: &Port) -> Vec<&str> {
    port.edits.iter().filter(|edit| !edit.from.is_empty()).map(|edit| edit.rule.as_str()).collect()
}

#[test]
fn only_the_names_and_the_order_of_arguments_change() {
    let before = "% Top.\nmain :- on_exception( e(X) , /* goal */\n\t(q ; true) ,write(X)) .\nq:-raise_exception(e(0'a)). % 'on_exception'\n";
    let after = "% Top.\nmain :- catch( (q ; true) , /* goal */\n\te(X) ,write(X)) .\nq:-throw(e(0'a)). % 'on_exception'\n";
    assert_eq!(whole(before, "sicstus-4", "swi-9").files[0], after);
}

#[test]
fn constructs_are_found_wherever_they_are_called() {
    for body in [
        "on_exception(a, on_exception(b, raise_exception(a), true), write(h))",
        "findall(X, on_exception(X, raise_exception(a), true), [Y]), write(Y)",
        "catch(maplist(raise_exception, [a]), a, write(h))",
        "try(on_exception(a, raise_exception(a), write(h)))",
        "assertz((made :- raise_exception(a))), catch(made, a, write(h)), retractall(made), abolish(made/0)",
        "catch(phrase(rule, [x]), a, write(h))",
    ] {
        let text = format!(
            ":- use_module(library(lists)).\ntry(G) :- once(G).\nrule --> [x], {{ raise_exception(a) }}.\nmain :- {body}.\n"
        );
        assert!(!whole(&text, "sicstus-4", "iso").files[0].contains("_exception"), "{body}");
    }
}

#[test]
fn a_construct_is_left_alone_unless_its_goal_can_bind_its_pattern() {
    let private = "q(1) :- throw(e(1)).\nmain :- ( catch(q(_), e(E), write(E)) ; catch(q(Y), e(E), write(E)), write(Y) ).";
    let shared = "main :- catch(catch((X = 1, throw(2)), X, write(inner)), _, write(outer)).";
    let aliased =
        "p(X, Y) :- catch((X = 1, throw(2)), Y, write(inner)).\nmain :- catch(p(Z, Z), _, write(outer)).";
    for (from, to, rule) in [("iso", "swi-9", "match-on-entry"), ("swi-9", "iso", "match-at-raise")] {
        assert!(whole(private, from, to).edits.is_empty());
        assert_eq!([shared, aliased].map(|text| rules(&whole(text, from, to))[0] == rule), [true; 2]);
    }
}

#[test]
fn errors_are_put_in_the_target_s_terms() {
    let text = "p(X) :- throw(error(type_error(integer, X), type_error(p(X), 1, integer, X))).\n\
        main :- catch(p(a), error(_, type_error(_, _, T, V)), (write(T), write(V))).";
    let port = whole(text, "sicstus-4", "iso");
    assert!(
        port.files[0].contains("X), p/1)") && port.files[0].contains("error(type_error(T, V), _)"),
        "{}",
        port.files[0]
    );
    let divides = "d(A, B) :- catch(_ is A // B, error(evaluation_error(zero_divisor), _), write(zero)).\nmain :- d(1, 0).";
    assert_eq!(whole(divides, "iso", "eclipse").edits[0].rule, "errors-as-terms");
    assert_eq!(
        rules(&whole("main :- block(_ is a + 1, abort, write(h)).", "eclipse", "swi-10")),
        ["block", "errors-as-abort"]
    );
}

#[test]
fn signals_get_support_predicates_only_if_they_need_them() {
    assert!(
        whole("main :- intercept((send_signal(a), write(b)), S, write(S)).", "ciao-1.25", "swi-9")
            .edits
            .is_empty()
    );
    let passed_on =
        "main :- intercept(intercept((send_signal(a), write(c)), a, send_signal(a)), a, write(b)).";
    for to in ["swi-9", "iso", "eclipse"] {
        assert_eq!(rules(&whole(passed_on, "ciao-1.25", to)).len(), 4);
    }
}

#[test]
fn what_cannot_be_carried_over_is_left_with_its_place_and_reason() {
    for (from, to, text, column, reason) in [
        ("eclipse", "iso", "main :- set_event_handler(4, fail/0).", 9, "built-in's error"),
        ("sicstus-4", "swi-9", "unknown_predicate_handler(_, _, true).", 1, "unknown procedure"),
        ("sicstus-4", "swi-9", "main :- G = raise_exception(a), call(G).", 13, "at run time"),
        ("sicstus-4", "swi-9", "p(N) :- G =.. [N, a], call(G).", 9, "at run time"),
        ("sicstus-4", "swi-9", "main :- ( foreach(X, [1]) do write(X) ).", 9, "do-loops"),
        ("iso", "swi-9", "p(X) :- catch(atom(X), E, write(E)), catch(nl(X), F, write(F)).", 51, "can tell"),
        ("swi-9", "iso", "q(1) :- throw(2).  main :- catch(q(X), X, true).", 28, "may bind"),
        ("swi-9", "iso", "main :- catch(abort, _, write(h)).", 22, "abort"),
        ("swi-9", "iso", "main :- X is 4 / 2, write(X).", 9, "X = 2 in swi-9"),
        ("sicstus-4", "swi-9", "p(\"text\").", 3, "double_quotes"),
        ("sicstus-4", "iso", "main :- raise_exception(instantiation_error(p(_), 1)).", 9, "inside error/2"),
        ("sicstus-4", "iso", "main :- nonmember(a, []).", 9, "nonmember/2"),
        ("ciao-1.25", "iso", "main :- intercept((X = 1, send_signal(a)), a, write(X)).", 9, "may bind"),
    ] {
        let left = port(text, &native(from), &native(to)).1.left;
        let is_there = left.iter().any(|own| own.at.column() == column && own.reason.contains(reason));
        assert!(
            is_there,
            "{text}: {:?}",
            Vec::from_iter(left.iter().map(|own| (own.at.column(), &own.reason)))
        );
    }
}

#[test]
fn the_files_that_a_program_loads_are_ported_with_it() {
    let workspace = Workspace::with(&[
        ("src/main.pl", ":- use_module(lib/check).\r\nmain :- on_exception(bad, check, write(h)).\r\n"),
        ("src/lib/check.pl", ":- module(check, [check/0]).\ncheck :- raise_exception(bad).\n"),
    ]);
    let port = |more: &[&str]| {
        workspace
            .catchpole(&[&["port", "src/main.pl", "--from", "sicstus-4", "--to", "swi-9"], more].concat())
    };
    let finished = port(&["--into", "out", "-g", "main"]);
    assert!(finished.code == 0 && finished.stderr.contains("All 2 dialects agree"), "{}", finished.stderr);
    assert_eq!(
        workspace.read("out/main.pl").unwrap(),
        ":- use_module(lib/check).\r\nmain :- catch(check, bad, write(h)).\r\n"
    );
    assert!(workspace.read("out/lib/check.pl").unwrap().ends_with("check :- throw(bad).\n"));
    assert_eq!([&["--into", "src"], &["--format", "prolog"]].map(|flags| port(flags).code), [2, 2]);
    assert!(workspace.read("src/main.pl").unwrap().contains("on_exception"));
}

#[test]
fn a_shim_is_warned_of_and_differs_from_the_original() {
    let original = "main :- intercept((send_signal(x), write(b)), x, write(h)).\n";
    let shim = format!("intercept(G, S, H) :- catch(G, S, H).\nsend_signal(S) :- throw(S).\n{original}");
    let workspace = Workspace::with(&[("a.pl", original), ("b.pl", &shim)]);
    let compare = |files: &[&str]| {
        workspace.catchpole(
            &[&["compare"], files, &["-d", "ciao-1.25,iso", "-g", "main", "--check", "--format", "json"]]
                .concat(),
        )
    };
    assert!(compare(&["b.pl"]).stderr.contains("this definition of intercept/3 replaces the construct"));
    let parted = compare(&["a.pl", "--port", "b.pl"]);
    let divergence = &parted.json()["divergences"][0];
    assert_eq!(
        (parted.code, &divergence["at"], &divergence["port_at"]),
        (1, &"a.pl:1:20".into(), &"b.pl:2:19".into())
    );
    let checked = workspace.catchpole(&["check", "b.pl", "-d", "ciao-1.25", "--format", "json"]).json();
    assert_eq!(checked["findings"][0]["kind"], "shadowed-construct");
}

#[test]
fn check_finds_what_will_not_work_only_when_it_is_asked() {
    let kinds = |text: &str, flags: &[&str]| {
        let finished = Workspace::with(&[("p.pl", text)])
            .catchpole(&[&["check", "p.pl", "--format", "json"], flags].concat());
        let findings = finished.json()["findings"].as_array().unwrap().clone();
        assert_eq!(finished.code, i32::from(!findings.is_empty()));
        Vec::from_iter(findings.iter().map(|own| own["kind"].as_str().unwrap().to_owned()))
    };
    let broken = ":- use_module(library(avl)).\nmain :- empty_avl(_).\nother(L) :- delete(L, a, _).";
    assert!(kinds(broken, &["-d", "swi-9"]).is_empty());
    assert_eq!(kinds(broken, &["-d", "swi-9", "--portability"]), ["missing-library", "undefined-predicate"]);
    assert_eq!(
        kinds("p(L) :- delete(L, a, _).", &["-d", "eclipse", "--portability", "--from", "swi-9"]),
        ["different-meaning"]
    );
    let working = ":- dynamic(seen/1).\np(X) :- seen(X), assertz(made(X)), made(_), catch(nothing, _, true), atom(X), write(f(X, X)).\n\
        q :- current_predicate(hook/0), hook.";
    for to in DIALECTS {
        assert_eq!(kinds(working, &["-d", to, "--portability", "--from", "iso"]), [""; 0], "{to}");
    }
}

/// Many generated programs are joined, so that a real system starts once for each route.
#[test]
fn ports_run_on_the_real_systems() {
    for (to, system) in [("swi-9", "swipl"), ("iso", "gprolog")].into_iter().filter(|own| installed(own.1)) {
        for (route, from) in DIALECTS.into_iter().enumerate().filter(|own| own.1 != to) {
            let (dialects, mut batches) = ([native(from), native(to)], Vec::new());
            let programs = (0..cases(12)).filter_map(|case| {
                let prefix = format!("g{case}_");
                let text = Generator::new(
                    (route as u64) << 32 | case,
                    from,
                    case % 2 == 1 && !from.starts_with("swi"),
                    &prefix,
                )
                .program();
                let runs =
                    format!("main :- catch(({prefix}main, fail ; true), _, write(thrown)), nl, fail.\n");
                port(&(text.clone() + &runs), &dialects[0], &dialects[1])
                    .1
                    .left
                    .is_empty()
                    .then_some((text, runs))
            });
            batches.extend(Vec::from_iter(programs).chunks(20).map(|batch| {
                let (texts, runs): (String, String) = batch.iter().cloned().unzip();
                texts + &runs
            }));
            assert!(!batches.is_empty());
            for batch in batches {
                let flags = [
                    "port", "p.pl", "--from", from, "--to", to, "-g", "main", "--real", system, "--format",
                    "json",
                ];
                let report = Workspace::with(&[("p.pl", &batch)]).catchpole(&flags).json();
                let comparison = &report["comparison"];
                assert_eq!(
                    comparison["groups"],
                    serde_json::json!([[from, to, system]]),
                    "{batch}\n{}",
                    comparison["divergences"]
                );
            }
        }
    }
}

#[test]
fn a_name_that_means_something_else_in_the_target_is_left() {
    let left = |text: &str| {
        let (_, port) = port(text, &native("eclipse"), &native("swi-9"));
        Vec::from_iter(port.left.iter().map(|left| left.reason.clone())).join("\n")
    };
    assert!(
        left("main :- writeln(error, hello).").contains("error is a stream in eclipse, and not in swi-9")
    );
    assert!(left("main(X) :- read(input, X).").contains("input is a stream"));
    assert!(left("main(X) :- instance(X, f(_)).").contains("instance/2 has another meaning"));
    assert_eq!(left("main :- open(f, write, own), writeln(own, hello).").matches("is a stream").count(), 0);
}

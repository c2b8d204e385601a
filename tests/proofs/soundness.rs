//! Laws that are proved, and their near misses, which must not be.

use catchpole::{Decision, Feature, Laws, Search, Verdict};

use super::{decide, file, law, with};
use crate::common::{self, dialect};

#[test]
fn true_laws_are_proved() {
    for (name, left, right) in [
        ("iso", "catch(G, _E, throw(_E))", "G"),
        ("iso", "catch(G, f(_E), throw(f(_E)))", "G"),
        ("iso", "catch(catch(G, f(_), H), g(_), K), C", "catch(catch(G, f(_), (true, H)), g(_), K), call(C)"),
        ("iso", "findall(X, G, _L), foo(_L)", "findall(X, (true, G), _M), foo(_M)"),
        ("iso", "X = a, (G ; H)", "X = a, call((G ; H))"),
        ("iso", "call_cleanup(S, C)", "call_cleanup(once(S), (C, !))"),
        ("iso", "(G ; H), foo(_A)", "G, foo(_B) ; H, foo(_B)"),
        ("iso", "handle((W, raise(a)), a, fail)", "W -> fail"),
        ("iso", "T, !", "T, !, !"),
        ("iso", "O *-> T ; fail", "call_cleanup(O, true) *-> T ; fail"),
        ("iso", "raise(X), G", "raise(X)"),
        ("swi", "catch(N, _, G)", "call(N)"),
        ("swi", "handle(raise(a), a, C)", "C"),
        ("tuprolog", "catch(catch(G, a, C), b, fail)", "catch(catch(G, b, fail), a, C)"),
        ("ciao-classic", "intercept((G ; H), a, K)", "intercept(G, a, K) ; intercept(H, a, K)"),
        ("ciao", "handle(G, a, H), C", "handle(call(G), a, H), true, C"),
        ("vip", "once(once(G))", "once(G)"),
    ] {
        let decision = decide(&law(left, right), &dialect(name), &Search::default());
        assert!(matches!(decision, Decision::Proved(_)), "{left} in {name}: {decision:?}");
    }
}

/// Each is proved without its feature, and has a counterexample with it.
#[test]
fn a_feature_takes_a_proof_away() {
    for (name, feature, left, right) in [
        ("iso", Feature::Cleanup, "G ; fail", "G"),
        ("iso", Feature::Cleanup, "once(G), raise(a)", "G, raise(a)"),
        ("iso", Feature::Cleanup, "!, raise(a)", "raise(a)"),
        ("iso", Feature::Coroutines, "handle(Q, _, H)", "Q"),
        (
            "iso",
            Feature::Coroutines,
            "catch(catch(G, f(a), H), f(a), K)",
            "catch(G, f(a), catch(H, f(a), K))",
        ),
        ("iso", Feature::Coroutines, "X = a, fail", "fail"),
        ("swi", Feature::Native, "handle(handle(G, _, H), _, C)", "handle(G, _, handle(H, _, C))"),
        ("swi", Feature::Native, "handle(O, a, H)", "call(O)"),
        ("tuprolog", Feature::Cleanup, "handle(G, a, raise(a))", "G"),
        ("ciao", Feature::Cleanup, "handle(G, a, raise(a))", "G"),
        ("ciao", Feature::Cleanup, "handle((M, raise(a)), a, C)", "handle((once(M), raise(a)), a, C)"),
    ] {
        let (laws, dialect) = (law(left, right), dialect(name));
        assert!(matches!(decide(&laws, &dialect, &with(&[])), Decision::Proved(_)), "{left} in {name}");
        assert_eq!(decide(&laws, &dialect, &with(&[feature])), Decision::Parted, "{left} in {name}");
        let report = laws.test(&[dialect], &with(&[feature])).unwrap();
        assert_eq!(report.laws[0].verdicts[0].needs, Some(vec![feature]), "{left} in {name}");
    }
}

#[test]
fn near_misses_have_no_proof() {
    for (name, left, right) in [
        ("iso", "catch(G, f(a), throw(f(a)))", "G"),
        ("iso", "catch(G, f(_), throw(f(_)))", "G"),
        ("iso", "catch(G, f(_E, _E), throw(f(_E, _E)))", "G"),
        ("iso", "catch(catch(G, f(a, a), C), f(b, b), fail)", "catch(catch(G, f(b, b), fail), f(a, a), C)"),
        ("iso", "catch(G, _E, (catch(throw(_E), _F, true), foo(_E, _F)))", "catch(G, _E, foo(_E, _E))"),
        ("iso", "catch(G, X, throw(X))", "G"),
        ("iso", "write(_A) ; write(_A)", "write(_A) ; write(_B)"),
        ("iso", "(G ; H), foo(_A)", "G, foo(_A) ; H, foo(_B)"),
        ("iso", "foo(_A, _B)", "foo(_A, _A)"),
        ("iso", "findall(X, G, _L), _L = X", "findall(X, G, X)"),
        ("iso", "findall(X, G, _L), foo(_L)", "findall(X, once(G), _L), foo(_L)"),
        ("iso", "call_cleanup(G, foo(_A)), _A = a, !", "call_cleanup(G, foo(_A)), _A = b, !"),
        ("iso", "X ; G", "call(X) ; G"),
        ("iso", "user:(!), G ; H", "call(user:(!)), G ; H"),
        ("iso", "raise(X)", "throw(X)"),
        ("iso", "P, G, P", "P, G"),
        ("iso", "freeze(X, raise(a)), handle(Q, _, true)", "freeze(X, raise(a)), Q"),
        ("iso", "reset(once(G), _, _)", "reset((G, !), _, _)"),
        ("iso", "assertz((raise(_) :- true)), raise(a), G", "assertz((raise(_) :- true)), raise(a)"),
        ("swi", "catch(G, _E, throw(_E))", "G"),
        ("tuprolog", "catch((G, throw(a)), a, H)", r"catch((\+ \+ G, throw(a)), a, H)"),
        ("ciao", "handle(O, a, H)", "O"),
        ("ciao", "handle(raise(a), a, write(_A))", "write(_A)"),
        ("ciao", "handle(G, a, H)", "handle(G, a, once(H))"),
        ("ciao-classic", "handle((G, K), a, H)", "handle(G, a, H), K"),
        ("ciao-1.25", "handle(send_signal(a, X), a, true)", "true"),
    ] {
        for search in [with(&[]), Search::default()] {
            let decision = decide(&law(left, right), &dialect(name), &search);
            assert!(!matches!(decision, Decision::Proved(_)), "{left} in {name}");
        }
    }
}

#[test]
fn what_the_prover_cannot_prove_is_refuted_by_state_and_by_shared_patterns() {
    let more = "variables = { E = { determinism = 'det', binds = false }, V = 'pattern' }";
    for (left, right, feature) in [
        ("P -> E, P ; fail", "P, E", Feature::Database),
        ("P ; P", "P -> (true ; true)", Feature::Database),
        ("handle(handle(G, V, fail), V, H)", "handle(G, V, fail)", Feature::Coroutines),
        ("handle(F, f(a), D)", "once(handle(F, f(a), D))", Feature::Coroutines),
    ] {
        let laws = Laws::from_toml("law.toml", &file(left, right, more)).unwrap();
        let report = laws.test(&[dialect("iso")], &with(&[feature])).unwrap();
        assert_eq!(report.laws[0].verdicts[0].needs, Some(vec![feature]), "{left}");
    }
}

#[test]
fn a_counterexample_may_need_two_constructs_around_the_sides() {
    let report =
        law("handle(O, a, raise(a))", "O").test(&[dialect("swi")], &with(&[Feature::Native])).unwrap();
    assert_eq!(report.laws[0].verdicts[0].verdict, Verdict::Fails);
    let report = Laws::builtin()
        .only(&["resume-fail-commits"])
        .unwrap()
        .test(&[dialect("vip")], &Search::default())
        .unwrap();
    assert!(report.laws[0].verdicts[0].counterexample.is_some());
}

#[test]
fn no_proof_covers_a_raiser_that_binds_once_its_handler_is_chosen() {
    let laws = law("handle(K, a, G)", "handle(handle(K, a, raise(a)), a, G)");
    let decision = decide(&laws, &dialect("ciao-1.25"), &with(&[Feature::Native]));
    assert!(
        matches!(&decision, Decision::Proved(proof) if proof.features == [Feature::Core]),
        "{decision:?}"
    );
}

#[test]
fn output_tells_two_copies_from_one_even_after_backtracking() {
    for goal in ["raise(a)", "G"] {
        let laws = law(
            &format!("handle({goal}, a, (H ; K))"),
            &format!("handle({goal}, a, (handle(raise(a), a, H) ; K))"),
        );
        let report = laws.test(&[dialect("ciao")], &with(&[])).unwrap();
        let ruling = &report.laws[0].verdicts[0];
        assert!(ruling.verdict == Verdict::Fails && ruling.fault.is_none(), "{goal}: {ruling:?}");
    }
}

#[test]
fn a_handler_that_wakes_goals_late_tells_a_built_in_from_a_construct() {
    for (left, right) in
        [("once(raise(a))", "raise(a)"), ("handle(true, _, G)", "true"), ("call(write(b)), G", "write(b), G")]
    {
        let report = law(left, right).test(&[dialect("swi")], &Search::default()).unwrap();
        let ruling = &report.laws[0].verdicts[0];
        assert_eq!((&ruling.needs, &ruling.fault), (&Some(vec![Feature::Coroutines]), &None), "{left}");
    }
}

#[test]
fn brackets_do_not_change_when_a_handler_wakes_goals() {
    for handler in ["true, write(c)", "(true, true), write(c)", "(true, write(c)), true"] {
        let goal = format!("freeze(X, write(w)), catch(throw(a), X, ({handler}))");
        assert_eq!(common::run("swi", "", &goal).output, "cw", "{handler}");
    }
}

#[test]
fn a_program_is_looked_into_only_as_far_as_it_is_sure() {
    for (program, left, right, is_proved) in [
        ("twice(A) :- A, A.", "twice(G)", "G, G", true),
        (":- dynamic(twice/1).\ntwice(A) :- A, A.", "twice(G)", "G, G", false),
        ("p(A) :- A, p(A).", "p(G)", "G, p(G)", false),
        ("raise(_).", "raise(a), G", "raise(a)", false),
        ("ignore(_).", "ignore(G)", "G -> true ; true", false),
    ] {
        let laws =
            Laws::from_toml("law.toml", &file(left, right, &format!("program = {program:?}"))).unwrap();
        assert_eq!(
            matches!(decide(&laws, &dialect("iso"), &Search::default()), Decision::Proved(_)),
            is_proved,
            "{program}"
        );
    }
}

#[test]
fn a_play_that_is_too_long_for_the_search_is_found_by_the_prover() {
    let nest = |inner: &str| {
        (0..7).fold(inner.to_owned(), |inner, _| format!("(G -> handle(H, a, (K ; {inner})) ; fail)"))
    };
    let mut search = Search::default();
    search.cases = 30;
    let report = law(&nest("G"), &nest("once(G)")).test(&[dialect("iso")], &search).unwrap();
    let ruling = &report.laws[0].verdicts[0];
    assert_eq!((ruling.verdict, &ruling.needs), (Verdict::Fails, &Some(Vec::new())));
    let found = ruling.counterexample.as_ref().unwrap();
    assert!(!common::run("iso", "", &found.left).agrees_with(&common::run("iso", "", &found.right)));
}

#[test]
fn the_prover_gives_up_and_says_so() {
    let mut search = Search::default();
    let decision =
        decide(&law("handle(G, a, H)", "handle(G, a, (true, H))"), &dialect("swi-intercept"), &search);
    assert!(matches!(&decision, Decision::GaveUp(why) if why.contains("20000 pairs")), "{decision:?}");
    let decision = decide(&law("handle(G, a, H)", "handle(G, a, (true, H))"), &dialect("ciao"), &search);
    assert!(
        matches!(&decision, Decision::Proved(proof) if !proof.features.contains(&Feature::Cleanup)),
        "{decision:?}"
    );
    let decision = decide(&law("G", "call(G)"), &dialect("prolog-1"), &search);
    assert!(matches!(&decision, Decision::GaveUp(why) if why.contains("fallback")), "{decision:?}");
    search.limits.interrupt = Some(std::sync::Arc::new(true.into()));
    assert!(!matches!(
        law("G", "call(G)").decide(&dialect("iso"), &search).as_deref(),
        Ok([Decision::Proved(_)])
    ));
}

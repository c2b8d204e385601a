//! Modules, in both languages and under every dialect.

use catchpole::Dialect;

use crate::common::{self, Finished, Workspace};

fn run(files: &[(&str, &str)], flags: &[&str], goal: &str) -> Finished {
    Workspace::with(files).catchpole(&[&["run", files[0].0, "-g", goal], flags].concat())
}

/// What a goal writes under `swi-9`, which must be what it writes in SWI-Prolog.
#[track_caller]
pub fn check_with_swipl(files: &[(&str, &str)], goal: &str, expected: &str) {
    let workspace = Workspace::with(files);
    let main = format!(":- ensure_loaded(main).\n:- initialization(({goal}), main).");
    workspace.write("goal.pl", main.as_bytes());
    let here = workspace.catchpole(&["run", "-d", "swi-9", "goal.pl"]);
    assert_eq!((&*here.stdout, &*here.stderr), (expected, ""));
    if common::installed("swipl") {
        let mut swipl = std::process::Command::new("swipl");
        swipl.args(["-q", "-f", "none", "goal.pl"]).current_dir(workspace.0.path());
        assert_eq!(common::feed(&mut swipl, b"").stdout, expected, "in swipl");
    }
}

const A: (&str, &str) =
    ("a.pl", ":- module(a, [one/1, two/1, g//0]). one(X) :- own(X). two(a2). own(a). g --> [a].");
const B: (&str, &str) = ("b.pl", ":- module(b, [three/1]). three(X) :- own(X). own(b).");

#[test]
fn import_lists_rename_and_leave_out() {
    let main = ":- use_module(a, [one/1 as first, g//0]). :- use_module(c). own(user).
        known(G) :- catch((G, writeln(G)), error(existence_error(_, P), _), writeln(no(P))).";
    let c = ":- module(c, []). :- reexport(b). :- reexport(a, except([one/1, g//0, two/1 as second])).";
    check_with_swipl(
        &[("main.pl", main), A, B, ("c.pl", c)],
        "maplist(known, [first(_), one(_), two(_), second(_), three(_), own(_), a:own(_), b:none]), phrase(g, [a])",
        "first(a)\nno(one/1)\nno(two/1)\nsecond(a2)\nthree(b)\nown(user)\na:own(a)\nno(b:none/0)\n",
    );
}

#[test]
fn goals_keep_their_modules() {
    let m = ":- module(m, [twice/1, whose/2, mine/1]). :- meta_predicate twice(0), whose(:, -).
        twice(G) :- G, G. whose(M:_, M). own(m).
        mine(L) :- findall(X, own(X), A), maplist(own, [B]), setof(Y, Z^(own(Y), Z = 1), C), G = own(D), G,
            forall(true, own(m)), call_cleanup(true, own(E)), format(atom(F), '~@', [(own(H), write(H))]), L = [A, B, C, D, E, F].";
    check_with_swipl(
        &[("main.pl", ":- use_module(m). own(user)."), ("m.pl", m)],
        "twice((own(X), write(X))), whose(x, A), whose(j:k:x, B), m:whose(x, C), mine(L), print([A, B, C|L])",
        "useruser[user,k,m,[m],m,[m],m,m,m]",
    );
}

#[test]
fn operators_flags_expansions_and_dynamic_predicates_are_local() {
    let m = r#":- module(m, [op(700, xfx, ~>), text/1, add/1, all/1]). :- op(700, xfx, <~).
        :- set_prolog_flag(double_quotes, codes). :- dynamic fact/1.
        term_expansion(macro, [fact(1), fact(2)]). goal_expansion(old(X), X = new).
        macro. text("a" <~ X) :- old(X). add(X) :- assertz(fact(X)). all(L) :- findall(X, fact(X), L)."#;
    let main = r#":- use_module(m). :- dynamic fact/1. macro. old(old). own("a" ~> X) :- old(X)."#;
    check_with_swipl(
        &[("main.pl", main), ("m.pl", m)],
        "macro, add(3), assertz(fact(4)), all(L), findall(X, fact(X), U), text(T), own(O), print([L, U, T, O])",
        r#"[[1,2,3],[4],<~([97],new),"a"~>old]"#,
    );
}

#[test]
fn a_multifile_hook_runs_each_body_in_its_own_module() {
    let plug = ":- module(plug, []). :- multifile main:hook/1. main:hook(X) :- own(X). own(plug).";
    let main =
        ":- module(main, [hook/1]). :- multifile hook/1. :- use_module(plug). hook(X) :- own(X). own(main).";
    check_with_swipl(&[("main.pl", main), ("plug.pl", plug)], "forall(hook(X), writeln(X))", "plug\nmain\n");
}

#[test]
fn a_handler_runs_in_the_module_that_named_it_under_every_dialect() {
    let m = ":- module(m, [literal/1, called/1]). :- meta_predicate literal(0), called(0).
        literal(G) :- handle((true, G), e, own). called(G) :- H = handle(G, e, own), H. own :- write(m).";
    let files = [("main.pl", ":- use_module(m). own :- write(user). oops :- raise(e)."), ("m.pl", m)];
    // tuprolog-classic has no handlers.
    for dialect in Dialect::shipped().iter().map(Dialect::name).filter(|&name| name != "tuprolog-classic") {
        for (language, goal) in [("iso", "literal(oops)"), ("swi", "literal(oops)"), ("swi", "called(oops)")]
        {
            let finished = run(&files, &["-d", dialect, "--language", language], &format!("{goal}, nl"));
            assert_eq!(
                finished.stdout.lines().next(),
                Some("m"),
                "{goal} in {dialect}, {language}: {}",
                finished.stderr
            );
        }
    }
}

#[test]
fn the_iso_language_shares_what_it_always_has() {
    let m = ":- module(m, [add/1]). :- op(700, xfx, <~). :- dynamic(fact/1). fact(0).
        term_expansion(macro, expanded). add(X) :- assertz(fact(X)). private(m).";
    let files = [("main.pl", ":- use_module(m, [add/1 as put]). macro. pair(a <~ as)."), ("m.pl", m)];
    let goal = "expanded, pair(_), private(P), put(1), assertz(fact(2)), assertz(k:fact(3)), findall(_X, m:fact(_X), L), k:fact(K)";
    assert_eq!(run(&files, &[], goal).stdout, "P = m, L = [0,1,2], K = 3\n");
    let two_headers = ":- module(m, [p/1]). p(1). :- module(n, []). p(2). subseq(_, _, own).";
    assert_eq!(
        run(&[("p.pl", two_headers)], &[], "findall(_X, p(_X), L), subseq(_, _, S)").stdout,
        "L = [1,2], S = own\n"
    );
    let ambiguous = run(&[("main.pl", ":- use_module(a), use_module(b)."), A, B], &[], "own(_)");
    assert!(ambiguous.stderr.contains("unknown procedure own/1") && ambiguous.stderr.contains("a:own"));
}

#[test]
fn a_trace_shows_a_module_only_where_a_name_is_in_several() {
    let workspace = Workspace::with(&[("main.pl", ":- use_module(a), use_module(b)."), A, B]);
    let trace = workspace.catchpole(&["trace", "main.pl", "-g", "maplist(one, [_]), three(_)"]).stdout;
    let calls = trace.lines().filter_map(|line| line.split_once("Call: ")?.1.split('(').next());
    assert_eq!(Vec::from_iter(calls), ["maplist", "one", "a:own", "three", "b:own"]);
}

#[test]
fn dialects_that_change_different_modules_differ() {
    let workspace = Workspace::with(&[("p.pl", "main :- handle((raise(e), assertz(k:f(1))), e, true).")]);
    let compared = workspace.catchpole(&["compare", "p.pl", "-g", "main", "-d", "iso,ciao", "--check"]);
    assert!(compared.code == 1 && compared.stdout.contains("k:f(1)"), "{}", compared.stdout);
}

#[test]
fn a_library_from_the_path_keeps_its_language_and_its_catch() {
    let library = r#":- module(safe, [safe/1]). safe(X-Y) :- catch((throw(e), X = went_on), e, X = "caught"), Y is 4 / 2."#;
    let files =
        [("p.pl", ""), ("lib/clp/safe.pl", library), ("lib/clp/INDEX.pl", "index((safe), 1, safe, safe).")];
    for dialect in ["iso", "ciao", "vip", "prolog-1", "tuprolog"] {
        let flags = ["-d", dialect, "--as-portable", "--library-path", "lib"];
        assert_eq!(run(&files, &flags, "handle(safe(X), _, fail)").stdout, "X = \"caught\"-2\n", "{dialect}");
    }
}

#[test]
fn a_missing_library_names_the_flag_before_the_syntax_errors_that_follow() {
    let finished =
        run(&[("p.pl", ":- use_module(library(clpfd)).\np(X) :- X #= 1.")], &["-d", "swi-9"], "p(_)");
    let (first, _) = finished.stderr.split_once("syntax error").unwrap();
    assert!(finished.code == 2 && first.contains("no library(clpfd)") && first.contains("--library-path"));
    assert!(!common::installed("swipl") || !first.contains("--library-path DIR"), "{first}");
}

#[test]
fn what_is_lacking_is_refused_by_name() {
    for (program, feature) in [
        (":- table p/0. p.", "tabling"),
        (":- use_foreign_library(foreign(x)). p.", "foreign libraries"),
        ("p :- thread_create(true, _, []).", "threads"),
        ("p :- catch(thread_create(true, _), _, fail).", "threads"),
        ("p :- _ = _{a: 1}.", "dicts"),
        ("p :- _ is 1 rdiv 3.", "rationals"),
    ] {
        let finished = run(&[("p.pl", program)], &["-d", "swi-9"], "p");
        assert!(finished.code != 0 && finished.stderr.contains(feature), "{program}: {}", finished.stderr);
    }
    let library = ":- module(l, [fine/0, d/1, t/0]). :- table t/0. t. fine. d(_{a: 1}).";
    let files = [("p.pl", ":- use_module(library(l))."), ("lib/l.pl", library)];
    for (goal, code, said) in [("fine", 0, ""), ("d(_)", 3, "dicts"), ("t", 3, "tabling")] {
        let finished = run(&files, &["--library-path", "lib"], goal);
        assert!(finished.code == code && finished.stderr.contains(said), "{goal}: {}", finished.stderr);
    }
}

#[test]
fn a_standard_program_may_define_the_colon() {
    let program = "Object:greet(Text) :- Text = hello(Object).\nfido:bark(woof).\np(X, Y) :- fido:greet(X), fido:bark(Y).";
    common::check("iso", program, "p(X, Y)", "X = hello(fido), Y = woof");
}

#[test]
fn a_message_that_the_colon_names_comes_before_a_predicate_of_that_name() {
    let program = "Object:length(Object, own). Object:size(of(Object)). size(plain). fido:size(small).";
    let goal =
        "rex:length(A, B), rex:size(C), fido:size(D), size(E), rex:atom_length(ab, F), lists:last([1], G)";
    common::check("iso", program, goal, "A = rex, B = own, C = of(rex), D = small, E = plain, F = 2, G = 1");
}

#[test]
fn a_library_from_the_path_sees_user_unless_it_is_swi_prolog_s_own() {
    let main = ":- op(700, xfx, ~>). hook(1). :- use_module(library(l)).";
    let files = [("p.pl", main), ("lib/l.pl", ":- module(l, [l/1]). l(X) :- hook(X).")];
    let with_operator = [files[0], ("lib/l.pl", ":- module(l, [l/1]). l(X ~> X) :- hook(X).")];
    let flags = |dialect| ["-d", dialect, "--library-path", "lib"];
    assert_eq!(run(&files, &flags("iso"), "l(X)").stdout, "X = 1\n");
    assert_eq!(run(&with_operator, &flags("swi-9"), "l(X ~> _)").stdout, "X = 1\n");
    let standard = [files[0], files[1], ("lib/lists.pl", ""), ("lib/backcomp.pl", "")];
    assert!(run(&standard, &flags("swi-9"), "l(X)").stderr.contains("unknown procedure l:hook/1"));
}

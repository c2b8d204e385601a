//! What the dialects do beyond the shared cases: their error terms, the traps of resuming, and
//! mistakes in dialect files.

use catchpole::{Dialect, End, Overlay};

use crate::common::{self, check, run, summary};

#[allow(dead_code, reason = "it has a `main`")]
#[path = "../examples/retry.rs"]
pub mod retry;

#[test]
fn each_dialect_shapes_the_ball() {
    let goal = "atom_length(abc, foo)";
    check("iso", "", goal, "uncaught error(type_error(integer,foo),atom_length/2)");
    check("ciao", "", goal, "uncaught error(type_error(integer,foo),atom_length/2-2)");
    check("ciao-1.25", "", goal, "uncaught error(type_error(integer,foo),atom_length/2-2)");
    check("swi", "", goal, "uncaught error(type_error(integer,foo),context(system:atom_length/2,_A))");
    for bare in ["vip", "mprolog", "prolog-1"] {
        check(bare, "", goal, "uncaught type_error(integer,foo)");
    }
    check("sicstus-4", "", "catch(1 is a, error(_, D), true)", "D = type_error(1 is a,2,evaluable,a/0)");
    check(
        "sicstus-4",
        "",
        "catch(1 is 2 + 1/0, error(_, D), true)",
        "D = evaluation_error(1 is 2+1/0,2,zero_divisor,1/0)",
    );
    check(
        "sicstus",
        "",
        goal,
        "uncaught error(type_error(integer,foo),type_error(atom_length(abc,foo),2,integer,foo))",
    );
}

#[test]
fn sicstus_has_a_detail_for_every_class() {
    for (goal, detail) in [
        ("_ is _ + 1", "instantiation_error(_A is _B+1,2)"),
        ("_ is a", "domain_error(_A is a,2,expression,a)"),
        ("arg(x, f(a), _)", "type_error(arg(x,f(a),_A),1,integer,x)"),
        ("op(1201, xfx, o)", "domain_error(op(1201,xfx,o),1,operator_priority,1201)"),
        ("nothing(1)", "existence_error(nothing(1),0,procedure,nothing/1,0)"),
        ("assertz(atom(a))", "permission_error(assertz(atom(a)),modify,static_procedure,atom/1,0)"),
        ("char_code(_, -1)", "representation_error(char_code(_A,-1),2,character_code)"),
        ("1 < 1 // 0", "evaluation_error(1<1//0,2,zero_divisor)"),
        ("_ is 7 ^ (10 ^ 12)", "resource_error(_A is 7^10^12,memory)"),
        ("number_chars(_, [a])", "syntax_error(number_chars(_A,[a]),0,illegal_number,[],[])"),
        ("include(file)", "context_error(include(file),query,include/1)"),
        ("format('~w', [])", "consistency_error(format('~w',[]),'~w',[],'too few arguments')"),
        ("open(f, write, s)", "uninstantiation_error(open(f,write,s),3,s)"),
    ] {
        let outcome = run("sicstus", "", &format!("on_exception(error(_, Detail), {goal}, true)"));
        assert_eq!(outcome.answers[0].get("Detail"), Some(detail));
    }
}

#[test]
fn a_clause_survives_the_handler_of_its_inlined_arithmetic() {
    let program = "p(A, B, R) :- C is A + 1, D is C // B, member(E, [x]), R = r(A, C, D, E).";
    let answers = "R = r(1,2,_A,x) ; R = r(1,2,_A,x)";
    check("ciao", program, "intercept(p(1, 0, R), _, member(_, [once, twice]))", answers);
    check("vip", program, "def_exception(_, member(_, [once, twice])), p(1, 0, R)", answers);
}

#[test]
fn a_guard_that_raises_behaves_as_if_it_had_a_choice_point() {
    let program = "sign(X, S) :- ( X > 0, X < 9 -> S = digit ; S = other ).";
    check("vip", program, "def_exception(_, (write(h) ; write(again))), sign(a, S)", r#""hh" ; S = digit"#);
    check("vip", program, "def_exception(_, fail), sign(a, S)", "S = other");
    // Dropping the choices takes the else branch away too.
    check("ciao", program, "intercept(sign(a, S), _, fail)", "false");
}

#[test]
fn a_catch_that_does_not_match_leaves_the_bindings_for_an_outer_intercept() {
    check(
        "ciao",
        "",
        "intercept(catch((X = 1, throw(f(a)), write(X)), f(b), true), f(_), true)",
        r#""1" ; X = 1"#,
    );
}

#[test]
fn cleanups_run_once_under_every_policy() {
    check(
        "ciao",
        "",
        "intercept(setup_call_cleanup(true, (throw(e), write(u)), write(c)), e, true)",
        r#""uc" ; true"#,
    );
    check(
        "ciao",
        "",
        "intercept((call_cleanup(member(_, [1,2]), write(c)), throw(e), write(u)), e, write(h))",
        r#""chu" ; true"#,
    );
    check("vip", "", "mark(k), call_cleanup(resume(k, fail), write(c))", r#""c""#);
    check(
        "vip",
        "",
        "call_cleanup(mark(k(X)), write(c)), (var(X) -> resume(k(1), true) ; true)",
        r#""c" ; X = 1"#,
    );
    check("vip", "", "call_cleanup(abort, write(c))", r#""c" ; aborted"#);
    check("iso", "", "call_cleanup(throw(e), write(c))", r#""c" ; uncaught e"#);
}

#[test]
fn the_system_definitions_are_listed_and_cannot_be_revoked() {
    check("vip", "", "ask_exceptions(type_error(_, _), Action)", "Action = uncaught");
    check("vip", "", "revoke_exception(type_error(_, _), _)", "false");
}

#[test]
fn a_foreign_construct_names_the_dialects_that_have_it() {
    for (dialect, goal, owners) in [
        (
            "vip",
            "catch(true, _, true)",
            "catch/3 belongs to iso, swi, sicstus, sicstus-4, jtrolog, tuprolog, ciao, ciao-classic, ciao-1.25, swi-9, swi-intercept, eclipse, swi-10;",
        ),
        (
            "iso",
            "intercept(true, _, true)",
            "intercept/3 belongs to swi, ciao, ciao-classic, ciao-1.25, swi-9, swi-intercept, swi-10;",
        ),
        ("tuprolog", "mark(m)", "mark/1 belongs to vip;"),
        ("ciao", "raise_exception(e)", "raise_exception/1 belongs to sicstus, sicstus-4, vip;"),
    ] {
        let End::Uncaught { ball, explanation, .. } = run(dialect, "", goal).end else {
            panic!("{goal} ran")
        };
        assert!(ball.contains("existence_error(procedure,"));
        let help = explanation.help.unwrap();
        assert!(help.starts_with(owners) && help.contains("handle/3"), "{help}");
    }
}

#[test]
fn a_foreign_operator_names_the_dialect_that_has_it() {
    let help = |dialect, program, goal| {
        let outcome = common::experiment(program, goal).run(&common::dialect(dialect), Overlay::new());
        outcome.unwrap_err().errors.remove(0).help
    };
    assert_eq!(help("iso", "p :- list <- clear.", "p").unwrap(), "`<-` is an operator in tuprolog");
    assert_eq!(help("vip", "", "size returns N").unwrap(), "`returns` is an operator in tuprolog");
    assert_eq!(help("tuprolog", "", "a <- b <- c"), None);
    assert_eq!(help("iso", "p :- q.r.", "p"), None);
}

#[test]
fn a_program_may_have_its_own_library_predicates() {
    let program = "
        early :- forall(fail, true), handle(true, _, true).
        :- early.
        append(_, _, mine).
        forall(_, _) :- write(f).
        handle(_, _, _) :- write(h).
    ";
    let outcome = run("iso", program, "append(a, b, X), early, append([[1], [2]], Y)");
    assert_eq!(summary(&outcome), r#""fh" ; X = mine, Y = [1,2]"#);
    assert!(outcome.warnings.is_empty());
    check("vip", "catch(G, _, _) :- G.", "catch(write(own), _, _)", r#""own" ; true"#);
}

#[test]
fn a_mistake_in_a_dialect_file_names_its_line_and_what_is_allowed() {
    let handler = "[handlers.\"trap/3\"]\narguments = [\"goal\", \"pattern\", \"handler\"]\nchannel = \"throw\"\nmatch = \"raise\"\n";
    for (rest, line, message) in [
        ("colour = 1".to_owned(), 2, "expected one of `format`, `name`"),
        ("extends = \"isa\"".to_owned(), 2, "did you mean iso?"),
        ("extends = 'iso'\n[[errors]]\nball = 'oops'\nchannel = 'thro'".to_owned(), 3, "did you mean throw?"),
        ("format = 2\nnew = true".to_owned(), 2, "format 1, not 2"),
        (format!("{handler}control = \"retry\""), 6, "expected `unwind` or `resume`"),
        (
            format!("{handler}control = \"resume\"\nbindings = \"undo\"\nchoices = \"drop\""),
            2,
            "needs bindings = \"keep\"",
        ),
        ("[raises.\"up/3\"]\nchannel = \"throw\"".to_owned(), 2, "expected `name/1`"),
        ("portable = { handle = \"trap/3\", raise = \"throw/1\" }".to_owned(), 2, "handle names trap/3"),
        ("[[errors]]\nball = \"e(Formula)\"".to_owned(), 3, "this can use Formal"),
        ("[flags]\nunknown = \"ignore\"".to_owned(), 3, "are error, fail, warning"),
        ("[flags]\ncolour = \"red\"".to_owned(), 3, "the flags that can be set are"),
        ("[[errors]]\nformal = \"a\"".to_owned(), 2, "either `ball` or `run`"),
        ("include = [\"none.pl\"]".to_owned(), 2, "cannot read none.pl"),
        ("[fallback]\nchannel = \"throw\"\nrun = \"f(Bal)\"".to_owned(), 4, "this can use Ball, Goal"),
        ("prelude = '''\nok.\nbad( .\n'''".to_owned(), 4, "syntax error"),
    ] {
        let error = Dialect::from_toml("mine.toml", &format!("name = \"mine\"\n{rest}")).unwrap_err();
        assert_eq!(error.location.as_ref().map(|location| location.line()), Some(line), "{error}");
        assert!(error.to_string().contains(message), "{error}");
    }
}

#[test]
fn a_signal_need_not_be_taken() {
    check("ciao-1.25", "", "send_signal(s)", "uncaught error(unintercepted_signal(s),send_signal/1-1)");
    check(
        "ciao-1.25",
        "",
        "intercept((send_signal(a, X), send_signal(b, Y)), a, write(h))",
        r#""h" ; X = true, Y = false"#,
    );
}

#[test]
fn an_iso_program_runs_under_every_policy_as_portable() {
    let program = "p :- G = throw(e), G, write(rest).\nhandle(_, _, _) :- write(own).";
    let output = |name: &str| {
        let dialect = common::dialect(name).portable();
        common::experiment(program, "catch(p, e, write(h))")
            .run(&dialect, catchpole::Overlay::new())
            .unwrap()
            .output
    };
    let names = ["iso", "ciao", "ciao-1.25", "vip", "prolog-1", "prolog-2", "tuprolog-classic"];
    assert_eq!(names.map(output), ["h", "hrest", "hrest", "hrest", "h", "hrest", ""]);
}

#[test]
fn the_fragments_in_the_manual_work() {
    let page = include_str!("../docs/dialect-files.md");
    let blocks: Vec<&str> =
        page.split("```toml\n").skip(1).map(|rest| rest.split_once("```").unwrap().0).collect();
    let [whole, errors, prelude, vocabulary] = blocks[..] else {
        panic!("the page should have four fragments")
    };
    assert_eq!(whole, include_str!("../examples/trap.toml"));
    let dialect =
        Dialect::from_toml("f.toml", &format!("name = 'f'\nextends = 'iso'\n{prelude}{errors}{vocabulary}"))
            .unwrap();
    let outcome = common::experiment("", "_ is 1 / 0 ; atom_length(ab, N) ; atom_length([], _)")
        .run(&dialect, catchpole::Overlay::new());
    assert_eq!(summary(&outcome.unwrap()), "N = 2 ; uncaught oops(type_error(atom,[]),atom_length([],_A))");
}

#[test]
fn a_policy_from_outside_stands_beside_the_shipped_ones() {
    let report = retry::report().unwrap();
    let first: Vec<&str> = report.lines().next().unwrap().split_whitespace().collect();
    assert_eq!(first, ["mix", "buy(flour)", "mix", "buy(eggs)", "mix", "cake", "retry"]);
}

#[test]
fn dialects_read_and_refuse_as_their_systems_do() {
    check("TuProlog", "", r"atom_length('=\=', N)", "N = 3");
    check(
        "ISO",
        "",
        r"catch(atom_to_term('\'=\\=\'', _, _), error(syntax_error(_), _), write(no))",
        "\"no\" ; true",
    );
    for clause in ["(a :- b)", "(:- a)", "(a --> b)"] {
        check(
            "sicstus-4",
            "",
            &format!("catch(call({clause}), error(_E, _), functor(_E, N, _))"),
            "N = context_error",
        );
    }
}

#[test]
fn an_effect_s_handler_resumes_never_once_or_often() {
    let goal = |handler| format!("with_handler((perform(ask(_X)), write(_X)), ask(_Y), _Rest, ({handler}))");
    check("examples/effects.toml", "", &goal("write(no)"), "\"no\" ; true");
    check("examples/effects.toml", "", &goal("_Y = 1, _Rest, write(after)"), "\"1after\" ; true");
    check("examples/effects.toml", "", &goal("member(_Y, [1, 2]), _Rest"), "\"12\" ; true ; true");
    check("examples/effects.toml", "", "handle((raise(1), raise(2)), _N, write(_N))", "\"12\" ; true");
}

#[test]
fn a_condition_s_handler_declines_or_picks_a_restart() {
    let check = |goal, expected| check("examples/restarts.toml", "", goal, expected);
    check("handler_bind(handler_bind((signal(c), write(3)), c, write(1)), c, write(2))", "\"123\" ; true");
    check("handler_bind(error(c), c, write(1))", "\"1\" ; uncaught c");
    check("handler_bind(restart_case(error(c), use(X), true), c, invoke_restart(use(7)))", "X = 7");
    check(
        "handler_bind((atom_length(_, _), write(on)), error(_, _), invoke_restart(continue))",
        "\"on\" ; true",
    );
}

#[test]
fn an_unwinding_handler_shares_its_argument() {
    let text = r#"name = "t"
        extends = "iso"
        handlers."t/4" = { arguments = ["goal", "pattern", "handler", "argument"], channel = "throw", control = "unwind", match = "entry", bindings = "undo", choices = "drop" }"#;
    let dialect = catchpole::Dialect::from_toml("t.toml", text).unwrap();
    let outcome = crate::common::experiment("", "t((X = 2, throw(a)), a, =(1), X)")
        .run(&dialect, catchpole::Overlay::new());
    assert_eq!(crate::common::summary(&outcome.unwrap()), "X = 1");
}

#[test]
fn the_listed_properties_of_a_handler_are_those_that_a_file_takes() {
    let iso = serde_json::to_value(common::dialect("iso")).unwrap();
    let catch = iso["handlers"]["catch/3"].as_object().unwrap();
    let mut listed =
        Vec::from_iter(Dialect::handler_properties().map(|(key, _)| key).chain(["arguments", "channel"]));
    listed.sort_unstable();
    assert_eq!(listed, Vec::from_iter(catch.keys()));
    for (key, values) in Dialect::handler_properties() {
        let file = format!("name = 'own'\nextends = 'iso'\n[handlers.'own/3']\n{key} = 'neither'");
        let error = Dialect::from_toml("own.toml", &file).unwrap_err();
        assert!(error.message.ends_with(&format!("expected `{}`", values.join("` or `"))), "{error}");
    }
}

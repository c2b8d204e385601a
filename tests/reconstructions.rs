//! The dialects that are known from a paragraph.

use std::io::Cursor;

use catchpole::Overlay;

use crate::common::{self, Workspace, check, feed};

#[test]
fn mprolog_has_handlers_by_type_and_regions_by_place() {
    let program = "error_handler(e, write(old)).\nerror_handler(e, write(new)).\nerror_handler(no, fail).";
    for (goal, expected) in [
        ("error_protect((signal_error(e), write(on)), write(region))", r#""newon" ; true"#),
        ("error_protect((X = 1, raise_error(e) ; write(no)), write(region))", r#""region" ; true"#),
        ("error_protect(error_protect(_ is a, write(inner)), write(outer))", r#""inner" ; true"#),
        ("error_protect(handle(raise(f), f, raise_error(f)), write(region))", r#""region" ; true"#),
        ("signal_error(no) ; raise_error(e)", "uncaught e"),
        ("handle(true, type_error(_, _), write(h)), _ is a", r#""h" ; true"#),
    ] {
        check("mprolog", program, goal, expected);
    }
}

#[test]
fn prolog_1_breaks_or_records() {
    for (goal, expected) in [
        ("_ is 1 // 0", "uncaught evaluation_error(zero_divisor)"),
        ("error_number(N), \\+ last_error(_), current_prolog_flag(error_break, F)", "N = 0, F = on"),
        (
            "set_prolog_flag(error_break, off), \\+ _ is a, error_number(N), last_error(E)",
            "N = 2, E = type_error(evaluable,a/0)",
        ),
        (
            "handle((member(X, [1,2,3]), (X =:= 2 -> raise(e(X)) ; true)), e(N), true)",
            "X = 1 ; X = 3 ; N = 2",
        ),
        ("handle((raise(a) ; raise(b(1)) ; raise(b(2))), b(N), true)", "N = 1"),
        ("handle(raise(a), b, true)", "false"),
        ("handle(true, _, true), raise(late)", "uncaught late"),
        ("handle((handle(true, e, write(inner)), raise(e)), e, write(outer))", r#""outer" ; true"#),
        ("set_prolog_flag(error_break, maybe)", "uncaught domain_error(flag_value,error_break+maybe)"),
    ] {
        check("prolog-1", "", goal, expected);
    }
}

#[test]
fn prolog_2_has_severities_and_seven_choices() {
    let program = "
        :- dynamic(ready/0).
        error_handler(pick(Choice), _, Choice).
        error_handler(graded, Severity, exit) :- write(Severity).
        error_handler(existence_error(procedure, late/0), _, retry) :- assertz((late :- write(late))).
        error_handler(once(Choice), _, Picked) :- ( ready -> Picked = exit ; assertz(ready), Picked = Choice ).";
    for (goal, expected) in [
        ("raise(pick(abort)) ; true", "aborted"),
        ("raise(pick(exit)), write(on)", r#""on" ; true"#),
        ("raise(pick(fail)) ; X = other", "X = other"),
        ("late", r#""late" ; true"#),
        ("raise(once(help)), ready", "true"),
        ("raise(unknown)", "aborted"),
        ("raise(graded), define_error(graded, 0), raise(graded)", r#""10" ; true"#),
        ("define_error(fatal(_), 3), handle(raise(fatal(disk)), _, true)", "halted with code 3"),
        ("define_error(e, 4)", "aborted"),
        ("set_prolog_flag(error_handler, off), handle(raise(pick(exit)), _, true)", "false"),
        ("handle(raise(ask(X)), ask(Y), member(Y, [1,2]))", "X = 1"),
        ("handle(true, e, fail), (raise(e) ; X = 2)", "X = 2"),
    ] {
        check("prolog-2", program, goal, expected);
    }
    let input = Overlay::reading(Cursor::new("write(inside). end_of_file."));
    let broken = common::experiment(program, "raise(once(break)), write(after)")
        .run(&common::dialect("prolog-2"), input);
    assert_eq!(broken.unwrap().output, "insideafter");

    let arguments = ["run", "p.pl", "-d", "prolog-2", "-g", "raise(once(trace))"];
    let traced = feed(&mut Workspace::with(&[("p.pl", program)]).command(&arguments), b"");
    assert!(traced.code == 0 && (traced.stdout + &traced.stderr).contains("Call: raise(once(trace))"));
}

#[test]
fn in_classic_tuprolog_an_error_fails() {
    for goal in
        ["_ is 1 // 0", "handle(raise(e), _, true)", "unknown", "signal_error(_)", "text_concat(1, b, _)"]
    {
        check("tuprolog-classic", "", &format!("{goal} ; X = failed"), "X = failed");
    }
    check("tuprolog-classic", "", "handle(text_concat(a, b, X), _, fail)", "X = ab");
}

//! The atoms that a program makes are freed, and none that it can still reach is.

use catchpole::{Limits, Machine, Overlay, Program};

use crate::common::{self, summary};

/// Each test has a prefix of its own, since an atom that another run knows is never freed.
const PROGRAM: &str = "
    made(Prefix, N, Atom) :- number_codes(N, Digits), atom_codes(Number, [0'n|Digits]), atom_concat(Prefix, Number, Atom).
    churn(Prefix, Count) :- forall(between(1, Count, N), (made(Prefix, N, A), atom_length(A, _), sub_atom(A, 1, _, 0, _))).
    is_made(Prefix, N, Atom) :- atom_codes(Atom, Codes), made(Prefix, N, Again), Again == Atom, atom_codes(Again, Codes).";

fn check_in_two_megabytes(goal: &str) {
    let mut limits = Limits::default();
    limits.memory = 2 << 20;
    let outcome =
        common::experiment(PROGRAM, goal).with_limits(limits).run(&common::dialect("iso"), Overlay::new());
    assert_eq!(summary(&outcome.unwrap()), "true");
}

#[test]
fn a_loop_that_makes_atoms_runs_in_constant_space() {
    check_in_two_megabytes(
        "forall(between(1, 60000, _N), (atomic_list_concat([loop, _N], _A), _A @> a, format(atom(_), '~q', [_A])))",
    );
}

#[test]
fn reading_data_keeps_no_names_of_variables() {
    check_in_two_megabytes(
        "open(data, write, _Out), forall(between(1, 15000, _N), format(_Out, 'f(A~d,B~d,C~d,A~d).~n', [_N, _N, _N, _N])),
        close(_Out), open(data, read, _In), forall(between(1, 15000, _), (read(_In, f(_A, _B, _, _C)), _A == _C, _A \\== _B))",
    );
}

#[test]
fn an_atom_lasts_wherever_the_program_has_put_it() {
    let places = [
        ("_T = f(_A)", "_T = f(_B)"),
        ("assertz(kept(_A))", "kept(_B)"),
        ("nb_setval(key, _A)", "nb_getval(key, _B)"),
        ("b_setval(key, _A)", "b_getval(key, _B)"),
        ("nb_setval(_A, 1)", "nb_current(_B, 1)"),
        ("_T =.. [_A, 1]", "functor(_T, _B, _)"),
        ("op(123, xfx, _A)", "current_op(123, _, _B)"),
        ("catch(throw(_A), _T, true)", "_B = _T"),
    ];
    for (number, (put, get)) in places.into_iter().enumerate() {
        let goal = format!(
            "made(place{number}_, 0, _A), {put}, churn(place, 8000), {get}, is_made(place{number}_, 0, _B)"
        );
        common::check("iso", PROGRAM, &goal, "true");
    }
    let collected = "findall(_A, (between(1, 3, _N), made(found_, _N, _A), churn(found, 8000)), All)";
    common::check("iso", PROGRAM, collected, "All = [found_n1,found_n2,found_n3]");
    let overwritten = "_T = f(0), \\+ \\+ (made(set_, 0, _A), nb_setarg(1, _T, _A)), garbage_collect,
        \\+ \\+ (setarg(1, _T, 0), churn(set, 8000)), arg(1, _T, Old)";
    common::check("iso", PROGRAM, overwritten, "Old = set_n0");
}

#[test]
fn machines_that_make_the_same_atom_keep_it_from_each_other() {
    let mut first = Machine::new(&common::dialect("iso"), Overlay::new());
    first.load(&Program::new().with_text("test.pl", PROGRAM)).unwrap();
    let mut second = first.fork();
    let goal = "made(both_, 1, _A), made(fork_, 1, _B), ( true ; churn(both, 8000), X = _A-_B )";
    first.solve(goal).unwrap().next().unwrap();
    second.solve("made(both_, 1, _A), ( true ; churn(other, 8000), X = _A )").unwrap().next().unwrap();
    let mut fork = first.fork();
    assert_eq!(first.solve("churn(gone, 8000)").unwrap().count(), 1);
    assert_eq!(second.remaining_answers().next().unwrap().get("X"), Some("both_n1"));
    assert_eq!(fork.remaining_answers().next().unwrap().get("X"), Some("both_n1-fork_n1"));
}

#[test]
fn made_atoms_sort_as_their_texts_do() {
    let goal = r"findall(_A, (member(_Front, [o_, 'o_é', o_a_long_common_start_]), member(_Back, ['', a, b, '\0\', ab, 'é']),
            atom_concat(_Front, _Back, _A)), _Atoms),
        msort([o_aa|_Atoms], _Sorted), maplist(atom_codes, _Sorted, _Codes), msort(_Codes, _Codes)";
    common::check("iso", "", goal, "true");
}

//! The libraries. Each line of a file in `data/library` is `Goal  ==>  Result`, in the words of
//! `driver.pl`. The results are SWI-Prolog's, except in `departures.txt`.

use std::process::Command;

use crate::common::results::Results;
use crate::common::{self, Workspace};

const RESULTS: Results = Results { folder: "library", terminator: " .\n" };
const AS_IN_SWI_PROLOG: [&str; 15] = [
    "lists",
    "apply",
    "collections",
    "solutions",
    "text",
    "output",
    "course",
    "more_lists",
    "options",
    "lambdas",
    "errors",
    "grammars",
    "lines",
    "coroutines",
    "swi_language",
];

fn check_here(name: &str, dialect: &str) {
    RESULTS.check(name, |workspace| {
        workspace.command(&["run", "driver.pl", "-g", "main", "--dialect", dialect])
    });
}

macro_rules! files {
    ($($name:ident)*) => {$(
        #[test]
        fn $name() {
            check_here(stringify!($name), "iso");
            check_here(stringify!($name), "sicstus");
        }
    )*};
}

files!(lists apply collections solutions text output course departures more_lists options lambdas errors grammars lines coroutines);

#[test]
fn the_libraries_in_the_swi_language() {
    AS_IN_SWI_PROLOG[7..].iter().for_each(|name| check_here(name, "swi-9"));
}

#[test]
fn the_results_are_those_of_swi_prolog() {
    if !common::installed("swipl") {
        return;
    }
    for name in AS_IN_SWI_PROLOG {
        RESULTS.check(name, |workspace| {
            let mut command = Command::new("swipl");
            let goal =
                "use_module(library(dcg/basics)), use_module(library(dcg/high_order)), prompt(_, ''), main";
            command
                .args(["-q", "-f", "none", "-g", goal, "-t", "halt", "driver.pl"])
                .current_dir(workspace.0.path());
            command
        });
    }
}

#[test]
fn a_program_may_define_a_library_predicate_or_one_of_its_helpers() {
    let program = "append(_, _, mine). join(_, mine).";
    let outcome = common::run("iso", program, "append(a, b, X), join(a, Y), append([[1], [2]], Z)");
    assert_eq!(common::summary(&outcome), "X = mine, Y = mine, Z = [1,2]");
}

#[test]
fn listing_shows_the_program_and_no_more() {
    let outcome = common::run("iso", "p(X) :- q(X, _).", "recordz(key, value), listing");
    assert_eq!(outcome.output, "p(A) :-\n    q(A, _).\n\n");
}

#[test]
fn a_loop_reads_again_after_a_syntax_error() {
    let attempt = "(read(user, Order), skip_line(user))";
    let handlers = [
        ("iso", format!("catch({attempt}, error(syntax_error(_), _), again(Order))")),
        ("sicstus", format!("catch({attempt}, error(syntax_error(_), _), again(Order))")),
        ("sicstus", format!("on_exception(error(syntax_error(_), _), {attempt}, again(Order))")),
    ];
    // The line of a bad term may be skipped or left: its end is all that remains of it.
    for ((dialect, handler), skip) in
        handlers.iter().flat_map(|one| [(one, "true"), (one, "skip_line(user)")])
    {
        let program = format!(
            "ask(Order) :- {handler}.
             again(Order) :- writeq(user, 'Pardon?'), nl(user), {skip}, ask(Order).
             main :- ask(First), ask(Second), ask(Third), writeq([First, Second, Third]), nl."
        );
        let workspace = Workspace::with(&[("ask.pl", &program)]);
        let mut command = workspace.command(&["run", "ask.pl", "-g", "main", "--dialect", dialect]);
        let finished =
            common::feed(&mut command, b"tea(1, .\ntea(2.\ntea(3). and the rest\n) .\ncake.\nbill.\n");
        assert_eq!(finished.stdout, "'Pardon?'\n'Pardon?'\n'Pardon?'\n[tea(3),cake,bill]\n", "{program}");
    }
}

#[test]
fn every_predicate_in_the_reference_exists() {
    let reference = include_str!("../docs/builtins.md");
    let table = reference.split("\n## ").find(|section| section.starts_with("Predicates")).unwrap();
    let mut heads = Vec::new();
    for (name, arities) in table.split('`').skip(1).step_by(2).filter_map(|code| code.rsplit_once('/')) {
        let (name, extra) = name.strip_suffix('/').map_or((name, 0), |name| (name, 2));
        let arities = arities.split([',', '.']).filter_map(|arity| arity.parse::<usize>().ok());
        heads.extend(arities.map(|arity| format!("{name}/{}", arity + extra)));
    }
    assert!(heads.len() > 250);
    let program = format!(
        "missing(N/A) :- member(N/A, [{}]), functor(Head, N, A), \\+ predicate_property(Head, built_in).",
        heads.join(", ")
    );
    assert_eq!(common::summary(&common::run("iso", &program, "missing(Which)")), "false");
}

#[test]
fn each_predicate_of_the_libraries_has_one_definition() {
    let paths = std::fs::read_dir("src/builtins/library").unwrap().map(|entry| entry.unwrap().path());
    let sources = paths.filter(|path| path.extension().is_some_and(|end| end == "pl"));
    let files: Vec<String> = sources.map(|path| format!("'{}'", path.display())).collect();
    assert!(!files.is_empty());
    let goal = format!("fault([{}], Fault) ; exports(lists, append/3)", files.join(", "));
    let outcome = common::run("swi-9", include_str!("data/library/audit.pl"), &goal);
    assert_eq!(common::summary(&outcome), "true");
}

#[test]
fn the_libraries_export_all_that_swi_prolog_does() {
    if !common::installed("swipl") {
        return;
    }
    let goal = "forall((member(L, [lists, apply, aggregate, assoc, pairs, ordsets, option, error, yall, strings, dcg/basics,
        dcg/high_order, solution_sequences, random, readutil, debug, gensym, occurs]), use_module(library(L), []),
        absolute_file_name(library(L), F, [file_type(prolog), access(read)]), module_property(M, file(F)),
        module_property(M, exports(All)), member(N/A, All)), (write_canonical(export(N, A)), writeln(.)))";
    let exports =
        common::feed(Command::new("swipl").args(["-q", "-f", "none", "-g", goal, "-t", "halt"]), b"").stdout;
    assert!(exports.lines().count() > 200, "{exports}");
    let missing = "export(Name, Arity), functor(Head, Name, Arity), \\+ predicate_property(Head, built_in)";
    common::check("swi-9", &exports, missing, "false");
}

#[test]
fn a_bad_grammar_body_blames_its_bad_part_before_any_of_it_runs() {
    for body in ["({write(x)}, 1)", "([] ; 1)", r"([a] -> \+ 1)"] {
        let goal = format!("catch(phrase({body}, _), error(E, _), true)");
        crate::common::check("iso", "", &goal, "E = type_error(callable,1)");
    }
}

#[test]
fn an_assoc_with_heights_for_balances_can_still_be_changed() {
    let program = "old(t(b, 2, 3, t(a, 1, 1, t, t), t(d, 4, 2, t(c, 3, 1, t, t), t))).
        change(Old, New) :- put_assoc(bb, Old, 0, New) ; del_assoc(a, Old, _, New)
            ; del_min_assoc(Old, _, _, New) ; del_max_assoc(Old, _, _, New).
        keys(Keys) :- old(Old), is_assoc(Old), change(Old, New), is_assoc(New), assoc_to_keys(New, Keys).";
    common::check("iso", program, "findall(_K, keys(_K), L)", "L = [[a,b,bb,c,d],[b,c,d],[b,c,d],[a,b,c]]");
}

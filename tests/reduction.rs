//! Shrinking a program while its difference stays.

use catchpole::{Comparison, Dialect, Experiment, Overlay, Reduction};
use proptest::prelude::*;

use crate::common::generate::runner;
use crate::common::{Workspace, dialect, experiment, installed};

fn reduce(program: &str, goal: &str, names: [&str; 2]) -> Reduction {
    experiment(program, goal).reduce(&names.map(dialect), &Overlay::new(), |_, _| ()).unwrap().unwrap()
}

fn compare(experiment: &Experiment, dialects: &[Dialect]) -> Option<Comparison> {
    experiment.compare(dialects, &Overlay::new()).ok()
}

/// The dialects, the clauses of `planted/0`, and words that only this reason has.
const PLANTS: [([&str; 2], &str, &str); 5] = [
    (
        ["iso", "ciao"],
        "planted :- handle(risky, oops(_), write(caught)).\nrisky :- w0(1, _), raise(oops(1)), write(on).",
        "to resume",
    ),
    (
        ["iso", "tuprolog"],
        "planted :- handle(risky(X), oops, true), ( var(X) -> write(free) ; true ).\nrisky(X) :- w1(2, X), raise(oops).",
        "undid",
    ),
    (
        ["ciao", "ciao-classic"],
        "planted :- findall(X, handle(risky(X), oops, true), Xs), write(Xs).\nrisky(X) :- member(X, [1, 2]), raise(oops).",
        "choice",
    ),
    (
        ["iso", "swi"],
        "planted :- handle(handle(risky(E), E, write(inner)), _, write(outer)).\nrisky(E) :- E = other, raise(oops).",
        "tests a pattern",
    ),
    (
        ["iso", "sicstus"],
        "planted :- handle(risky, error(_, Where), write(Where)).\nrisky :- w2(0, N), atom_length(_, N).",
        "raised error(",
    ),
];

/// Predicates `w0/2` and on, which every dialect runs alike, and a chain of steps with `planted/0` somewhere in it.
fn haystack() -> impl Strategy<Value = String> {
    let worker = |(index, (form, next)): (usize, (usize, usize))| {
        let callee = if index + 1 + next < 12 { format!("w{}", index + 1 + next) } else { "succ".to_owned() };
        [
            "w(X, Y) :- Z is X + 1, c(Z, Y).",
            "w(0, 0) :- !.\nw(X, Y) :- Z is X mod 3, c(Z, Y).",
            "w(X, Y) :- ( X > 2 -> c(X, Y) ; Y = 7 ), write(Y).",
            "w(X, Y) :- findall(Z, between(0, X, Z), Zs), length(Zs, N), c(N, Y).",
            "w(X, Y) :- handle(c(X, Y), never, fail), !.\nw(_, 0) :- write(unused).",
        ][form]
            .replace("w(", &format!("w{index}("))
            .replace("c(", &format!("{callee}("))
    };
    let (workers, steps) =
        (prop::collection::vec((0..5usize, 0..3usize), 12), prop::collection::vec(0..12usize, 1..8));
    (workers, steps, any::<prop::sample::Index>()).prop_map(move |(workers, steps, place)| {
        let step = |(index, own): (usize, &usize)| {
            let planted = if index == place.index(steps.len()) { "planted, " } else { "" };
            format!("s{index}(X) :- w{own}(X, Y), {planted}s{}(Y).", index + 1)
        };
        let last = format!("s{}(X) :- write(X).\n", steps.len());
        let clauses = workers.into_iter().enumerate().map(worker).chain(steps.iter().enumerate().map(step));
        Vec::from_iter(clauses.chain([last])).join("\n")
    })
}

/// Every program that has a clause or a goal less, as Prolog itself finds them.
fn one_less(program: &str) -> Vec<String> {
    const LESS: &str = r"
        less(Clauses, Rest) :- select(_, Clauses, Rest).
        less(Clauses, Rest) :- select((Head :- Body), Clauses, (Head :- Less), Rest), without(Body, Less).
        without(Goal, true) :- Goal \== true.
        without(Goal, Less) :-
            compound(Goal), Goal =.. [Name | Arguments], member(Name-Called, [(',')-[1, 2], (;)-[1, 2], (->)-[1, 2], handle-[1, 3], findall-[2]]),
            member(Place, Called), nth1(Place, Arguments, Inner, Others), nonvar(Inner), without(Inner, Smaller),
            nth1(Place, Changed, Smaller, Others), Less =.. [Name | Changed].
        clauses(Clauses) :- read(Term), ( Term == end_of_file -> Clauses = [] ; Clauses = [Term | Rest], clauses(Rest) ).";
    let goal = r"clauses(All), forall(less(All, Rest), (forall(member(Clause, Rest), portray_clause(Clause)), write('%%')))";
    let outcome = experiment(LESS, goal)
        .run(&dialect("iso"), Overlay::reading(std::io::Cursor::new(program.to_owned())))
        .unwrap();
    assert_eq!(outcome.answers.len(), 1, "{outcome:?}");
    outcome.output.split_terminator("%%").map(str::to_owned).collect()
}

#[test]
fn a_planted_difference_stays_and_nothing_else_does() {
    let result = runner(40).run(&(haystack(), 0..PLANTS.len()), |(haystack, plant)| {
        let (names, clauses, words) = PLANTS[plant];
        let Reduction { program, goal, .. } = reduce(&format!("{haystack}{clauses}"), "s0(3)", names);
        let shows_it = |program: &str| {
            let comparison = compare(&experiment(program, &goal), &names.map(dialect));
            let is_sound = |reason: &str| reason.contains(words) && !reason.contains("existence_error");
            comparison.is_some_and(|own| {
                own.divergences.first().is_some_and(|divergence| is_sound(&divergence.reason))
            })
        };
        prop_assert!(
            shows_it(&program) && program.lines().filter(|line| line.ends_with('.')).count() <= 3,
            "{program}{goal}"
        );
        let smaller = one_less(&program);
        prop_assert!(smaller.len() > 2);
        prop_assert_eq!(smaller.into_iter().find(|smaller| shows_it(smaller)), None, "{}{}", program, goal);
        Ok(())
    });
    result.unwrap();
}

#[test]
fn an_error_or_a_limit_of_the_reduction_s_own_making_does_not_count() {
    // Without `known/1`, or with a smaller argument to it, the two would differ in their error terms.
    let program = "known(3).\nmain :- known(N), handle(raise(a), a, true), M is N + 1, write(M), handle((raise(b), write(on)), b, true).";
    let reduced = reduce(program, "main", ["iso", "ciao"]);
    assert!(
        reduced.program.contains("write(") && !format!("{:?}", reduced.comparison).contains("error("),
        "{reduced:?}"
    );
    let endless = reduce("p :- write(a), handle(raise(e), e, raise(e)).\nq :- nl, p.", "q", ["iso", "vip"]);
    assert!(
        endless.program.matches("raise(e)").count() == 2 && !endless.program.contains("write"),
        "{}",
        endless.program
    );
}

#[test]
fn files_and_modules_become_one_text_with_the_user_s_names() {
    let workspace = Workspace::with(&[
        (
            "main.pl",
            ":- use_module(stock).\n:- include(extra).\nhelper(X) :- extra(X).\nmain :- helper(X), handle(take(X), _ lacks _, true).",
        ),
        ("extra.pl", "extra(bolt).\nunused --> \"text\", [more]."),
        (
            "stock.pl",
            ":- module(stock, [take/1, op(700, xfx, lacks)]).\ntake(Item) :- helper(Item), format(\"took ~w\", [Item]).\nhelper(Item) :- raise(shelf lacks Item).",
        ),
    ]);
    let finished =
        workspace.catchpole(&["reduce", "main.pl", "-g", "main", "-d", "iso,ciao", "-o", "small.pl"]);
    let small = workspace.read("small.pl").unwrap();
    assert!(
        finished.code == 0
            && small.contains("lacks")
            && small.contains("\"took ~w\"")
            && !small.contains("module"),
        "{small}"
    );
    let goal = small.rsplit_once("% ?- ").unwrap().1;
    assert_eq!(
        workspace.catchpole(&["compare", "small.pl", "-g", goal, "-d", "iso,ciao", "--check"]).code,
        1
    );
}

#[test]
fn the_command_says_when_there_is_nothing_to_reduce_and_gives_the_best_so_far() {
    let slow = String::from_iter((0..300).map(|index| format!("p{index} :- spin, p{}.\n", index + 1)));
    let slow = slow
        + "p300 :- flag(n, N, N), N > 250, handle((raise(a), write(b)), a, true).\nspin :- flag(n, N, N + 1), forall(between(1, 300, _), true).";
    let workspace = Workspace::with(&[("slow.pl", &slow)]);
    let code = |arguments: &[&str]| {
        workspace.catchpole(&[&["reduce", "slow.pl", "-g", "p0"], arguments].concat()).code
    };
    assert_eq!(
        [
            code(&["-d", "iso,sicstus"]),
            code(&["-d", "iso"]),
            code(&["-d", "iso,ciao,vip"]),
            code(&["-d", "iso,ciao", "-o", "slow.pl"])
        ],
        [1, 2, 2, 2]
    );

    let flag = std::sync::Arc::new(std::sync::atomic::AtomicBool::new(false));
    let mut limits = catchpole::Limits::default();
    limits.interrupt = Some(flag.clone());
    let stop = |tried, _| flag.store(tried >= 3, std::sync::atomic::Ordering::Relaxed);
    let dialects = ["iso", "ciao"].map(dialect);
    let best = experiment(&slow, "p0")
        .with_limits(limits)
        .reduce(&dialects, &Overlay::new(), stop)
        .unwrap()
        .unwrap();
    assert!(best.interrupted && best.tried == 3);
    assert_eq!(compare(&experiment(&best.program, &best.goal), &dialects).unwrap().groups.len(), 2);
}

#[test]
fn a_dialect_can_be_set_against_a_real_system() {
    if installed("swipl") {
        let program = "half(X, Y) :- Y is X / 2.\nnoise :- write(a).\nmain :- noise, half(4, Y), write(Y).";
        let arguments = ["reduce", "p.pl", "-g", "main", "-d", "iso", "--real", "swipl", "--format", "json"];
        let reduced = Workspace::with(&[("p.pl", program)]).catchpole(&arguments).json();
        let program = reduced["program"].as_str().unwrap();
        assert!(
            program.lines().count() == 1 && program.contains('/') && reduced["outcomes"]["swipl"].is_object(),
            "{reduced}"
        );
    }
}

#[test]
fn a_private_predicate_is_followed_where_it_is_passed_as_a_term() {
    let workspace = Workspace::with(&[
        ("y.pl", ":- module(y, [go/0]).\n:- dynamic f/1.\np :- write(y).\ngo :- assertz(f(1))."),
        (
            "x.pl",
            ":- module(x, [main/0]).\n:- use_module(y).\n:- dynamic f/1.\np :- \\+ f(_), raise(e), write(x).\nrun(G) :- G.\nmain :- go, handle(run(p), e, true).",
        ),
    ]);
    let finished =
        workspace.catchpole(&["reduce", "x.pl", "-g", "main", "-d", "iso,ciao", "--language", "swi"]);
    assert!(finished.code == 0 && finished.stdout.contains("raise(e)"), "{}", finished.stderr);
}

#[test]
fn runs_that_a_limit_ends_are_not_said_to_agree() {
    let finished = Workspace::with(&[]).catchpole(&[
        "reduce",
        "-g",
        "repeat, fail",
        "-d",
        "iso,ciao",
        "--max-steps",
        "99",
    ]);
    assert!(
        finished.code == 2 && finished.stderr.contains("not known whether they differ"),
        "{}",
        finished.stderr
    );
}

/// It would be killed for its memory if it made every edit of the clause before it tried one.
#[cfg(target_os = "linux")]
#[test]
fn a_long_clause_is_edited_in_little_memory() {
    let goals = "handle(raise(a), a, true), ".repeat(5000);
    let program = format!("main :- {goals}handle((raise(b), write(on)), b, true).");
    let workspace = Workspace::with(&[("p.pl", &program)]);
    let script = r#"ulimit -d 200000; exec "$0" reduce p.pl -g main -d iso,ciao --timeout 2"#;
    let mut shell = std::process::Command::new("sh");
    shell.args(["-c", script, env!("CARGO_BIN_EXE_catchpole")]).current_dir(workspace.0.path());
    let finished = crate::common::feed(shell.env("RAYON_NUM_THREADS", "2"), b"");
    assert!(finished.code == 0 || finished.stderr.contains("time"), "{}", finished.stderr);
}

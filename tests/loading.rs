//! Source files as people save them, directives, diagnostics, and the overlay on the disk.

use crate::common::{Finished, Workspace, feed};

const CLEAN: &str = "% Größen\ngröße(Ärger, 'é') :-\n    Ärger = \"a\\\nb\".\n";
const ANSWER: &str = "X = [97,98], Y = é\n";

fn load(bytes: &[u8], flags: &[&str]) -> Finished {
    let workspace = Workspace::with(&[]);
    workspace.write("p.pl", bytes);
    workspace.catchpole(&[&["run", "p.pl", "-g", "größe(X, Y)"], flags].concat())
}

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

fn latin1(text: &str) -> Vec<u8> {
    text.chars().map(|c| u8::try_from(c).unwrap()).collect()
}

#[test]
fn every_marked_form_of_a_file_is_the_same_program() {
    let marked = format!("\u{feff}{CLEAN}");
    for (form, bytes) in [
        ("UTF-8", CLEAN.into()),
        ("a byte-order mark", marked.clone().into()),
        ("UTF-16LE", utf16(&marked.replace('\n', "\r\n"), u16::to_le_bytes)),
        ("UTF-16BE", utf16(&marked, u16::to_be_bytes)),
        ("CRLF", CLEAN.replace('\n', "\r\n").into()),
        ("CR", CLEAN.replace('\n', "\r").into()),
        ("no last line end", CLEAN.trim_end().into()),
        ("a #! line", format!("#!/usr/bin/env catchpole\n{CLEAN}").into()),
        ("no-break spaces", CLEAN.replace(' ', "\u{a0}").into()),
        ("a declared encoding", latin1(&format!(":- encoding(iso_latin_1).\n{CLEAN}"))),
    ] {
        let finished = load(&bytes, &[]);
        assert_eq!((finished.stdout.as_str(), finished.stderr.as_str()), (ANSWER, ""), "{form}");
    }
}

#[test]
fn a_guessed_encoding_is_a_warning_and_a_wrong_one_an_error() {
    let guessed = load(&latin1(CLEAN), &[]);
    assert!(guessed.stdout == ANSWER && guessed.stderr.contains("reading it as windows-1252"));
    let named = load(&latin1(CLEAN), &["--encoding", "latin1"]);
    assert_eq!((named.stdout.as_str(), named.stderr.as_str()), (ANSWER, ""));
    let wrong = load(&latin1(CLEAN), &["--encoding", "utf8"]);
    assert!(
        wrong.code == 2 && wrong.stderr.contains("not valid UTF-8") && wrong.stderr.contains("p.pl:1:5"),
        "{}",
        wrong.stderr
    );
}

#[test]
fn letters_of_any_script_make_atoms_and_variables() {
    let finished = load("größe(Δ, 日本) :- Δ = λόγος.".as_bytes(), &[]);
    assert_eq!(finished.stdout, "X = λόγος, Y = 日本\n");
}

#[test]
fn curly_quotes_are_named() {
    let finished = load("p :- write(‘a’).\nq :- write(“b”).".as_bytes(), &[]);
    assert_eq!(finished.code, 2);
    for message in ["curly quote ‘", "p.pl:1:12", "curly quote “", "p.pl:2:12"] {
        assert!(finished.stderr.contains(message), "{}", finished.stderr);
    }
}

#[test]
fn syntax_errors_in_any_file_keep_everything_from_running() {
    let files = [
        ("main.pl", ":- write(ran), open(touched, write, _).\n:- include('lib/part').\nok(1).\nok(2) :- .\n"),
        ("lib/part.pl", ":- ensure_loaded(more).\nbad bad.\n"),
        ("lib/more.pl", "/* never closed"),
    ];
    let workspace = Workspace::with(&files);
    let finished = workspace.catchpole(&["run", "main.pl", "-g", "ok(X)"]);
    assert_eq!((finished.code, finished.stdout.as_str(), workspace.read("touched")), (2, "", None));
    for message in ["more.pl:1:1", "part.pl:2:5", "main.pl:4:10", "ok(2) :- ."] {
        assert_eq!(finished.stderr.matches(message).count(), 1, "{}", finished.stderr);
    }
    let going = workspace.catchpole(&["run", "main.pl", "-g", "ok(X)", "--keep-going"]);
    assert_eq!(
        (going.code, going.stdout.as_str(), going.stderr.matches("syntax error").count()),
        (0, "ran\nX = 1\n", 3)
    );

    let consulted = workspace.catchpole(&["run", "-g", "consult('lib/part'), write(after)"]);
    assert_eq!((consulted.code, consulted.stdout.as_str()), (3, ""));
}

#[test]
fn operators_that_a_directive_computes_are_no_syntax_error() {
    let program = "declare :- write(once), forall(member(Name, [likes]), op(700, xfx, Name)).\n:- declare.\nann likes tea.";
    let finished = Workspace::with(&[("p.pl", program)]).catchpole(&["run", "p.pl", "-g", "ann likes X"]);
    assert_eq!((finished.stdout.as_str(), finished.stderr.as_str()), ("once\nX = tea\n", ""));
}

#[test]
fn doubtful_clauses_and_directives_are_warnings() {
    let program = "p(Lonely).\nq.\np(_Fine).\n:- fail.\n:- throw(oops).\n:- frobnicate.\natom(mine).\n3.\nr(X) :- X = - .\n";
    let finished =
        Workspace::with(&[("w.pl", program)]).catchpole(&["run", "w.pl", "-g", "p(_), r(X)", "--all"]);
    assert_eq!((finished.code, finished.stdout.as_str()), (0, "X = (-)\nX = (-)\n"));
    let warnings: Vec<&str> = finished.stderr.split("warning: ").skip(1).collect();
    let expected = [
        ("singleton variable Lonely", "w.pl:1:3"),
        ("the clauses of p/1 are not together", "w.pl:3:1"),
        ("this directive failed", "w.pl:4:1"),
        ("oops", "w.pl:5:1"),
        ("unknown procedure frobnicate/0", "w.pl:6:1"),
        ("no permission to modify static procedure atom/1", "w.pl:7:1"),
        ("expected callable, found 3", "w.pl:8:1"),
        ("not ISO syntax", "w.pl:9:13"),
    ];
    assert_eq!(warnings.len(), expected.len(), "{}", finished.stderr);
    for (warning, (cause, place)) in warnings.iter().zip(expected) {
        assert!(warning.contains(cause) && warning.contains(place), "{warning}");
    }
}

#[test]
fn files_load_one_another() {
    let files = [
        (
            "a.pl",
            ":- module(a, [op(200, xfy, to)]).\n:- use_module(library(lists)).\n:- initialization(write(a)).\n:- multifile(m/1).\n\
                  :- discontiguous(d/1).\nd(1).\nm(1 to 2).\n:- ensure_loaded(b), ensure_loaded('b.pl').\n:- include(c).\nd(3).",
        ),
        ("b.pl", ":- ensure_loaded(a).\n:- initialization(write(b)).\n:- multifile(m/1).\nm(b)."),
        ("c.pl", ":- initialization(write(c)).\nd(2)."),
    ];
    let finished =
        Workspace::with(&files).catchpole(&["run", "a.pl", "-g", "findall(_X, (m(_X) ; d(_X)), All)"]);
    assert_eq!((finished.stdout.as_str(), finished.stderr.as_str()), ("bac\nAll = [1 to 2,b,1,2,3]\n", ""));
}

#[test]
fn loading_again_replaces_and_a_file_cannot_include_itself() {
    let workspace =
        Workspace::with(&[("p.pl", "p(1)."), ("other.pl", "p(2)."), ("loop.pl", ":- include(loop).")]);
    let again = workspace.catchpole(&["run", "p.pl", "-g", "consult(p), p(X)", "--all"]);
    assert_eq!((again.stdout.as_str(), again.stderr.as_str()), ("X = 1\n", ""));
    let replaced = workspace.catchpole(&["run", "p.pl", "other.pl", "-g", "p(X)", "--all"]);
    assert!(
        replaced.stdout == "X = 2\n"
            && replaced.stderr.contains("replaces the definition of p/1 at p.pl:1:1")
    );
    assert!(
        workspace.catchpole(&["run", "loop.pl"]).stderr.contains("no permission to open source sink loop")
    );
}

#[test]
fn a_main_goal_gives_the_exit_code() {
    let run = |body: &str| {
        let program = format!(":- initialization(main, main).\nmain :- write(hi), {body}.");
        let finished = feed(&mut Workspace::with(&[]).command(&["run", "-"]), program.as_bytes());
        (finished.code, finished.stdout)
    };
    assert_eq!([run("true"), run("fail"), run("throw(x)")], [0, 1, 3].map(|code| (code, "hi".to_owned())));
}

#[test]
fn each_run_has_its_own_files_and_the_same_input() {
    let program = "
        add(Text) :- open(log, append, S), write(S, Text), close(S).
        main :-
            read(Typed), add(Typed), add('.'), see(log), read(Logged), seen, write(Logged),
            tell(new), told, delete_file(old), \\+ exists_file(old), exists_file(new).
    ";
    let workspace = Workspace::with(&[("p.pl", program), ("log", "disk_"), ("old", "old")]);
    let arguments = ["compare", "p.pl", "-g", "main", "--format", "json"];
    let comparison = feed(&mut workspace.command(&arguments), b"typed.").json();
    assert_eq!(comparison["groups"].as_array().unwrap().len(), 1);
    assert_eq!(comparison["outcomes"]["vip"]["output"], "disk_typed");
    assert_eq!(comparison["outcomes"]["vip"]["answers"].as_array().unwrap().len(), 1);
    assert_eq!(feed(&mut workspace.command(&["tree", "p.pl", "-g", "main"]), b"typed.").code, 0);
    assert_eq!(
        ["log", "old", "new"].map(|name| workspace.read(name)),
        [Some("disk_".into()), Some("old".into()), None]
    );

    assert_eq!(feed(&mut workspace.command(&["run", "p.pl", "-g", "main"]), b"typed.").stdout, "disk_typed");
    assert_eq!(
        ["log", "old", "new"].map(|name| workspace.read(name)),
        [Some("disk_typed.".into()), None, Some(String::new())]
    );
}

#[test]
fn only_the_first_branch_whose_condition_holds_is_read() {
    let program = "
        known.
        :- if(current_predicate(unknown/0)).
        p(1) :- `another Prolog's syntax` ( .
        :- if(true).\np(2).\n:- else.\np(3).\n:- endif.
        :- elif(known).
        :- if(fail).\np(4).\n:- else.\np(5).\n:- endif.
        :- elif(true).\np(6).\n:- else.\np(7).\n:- endif.
        p(8).";
    let workspace = Workspace::with(&[("p.pl", program), ("open.pl", "\n:- if(true).\np.")]);
    let finished = workspace.catchpole(&["run", "p.pl", "-g", "p(X)", "--all"]);
    assert_eq!((finished.stdout.as_str(), finished.stderr.as_str()), ("X = 5\nX = 8\n", ""));
    let open = workspace.catchpole(&["run", "open.pl"]);
    assert!(open.code == 2 && open.stderr.contains("no `:- endif`") && open.stderr.contains("open.pl:2:1"));
}

#[test]
fn a_program_can_expand_its_own_terms() {
    let program = "term_expansion(both(X), [p(X), (:- write(X)), p(again(X))]).\nboth(1).\np(Lonely).";
    let finished = Workspace::with(&[("p.pl", program)]).catchpole(&["run", "p.pl", "-g", "p(X)", "--all"]);
    assert_eq!(finished.stdout, "1\nX = 1\nX = again(1)\ntrue\n");
    assert_eq!(finished.stderr.matches("p.pl:3:3").count(), 1, "{}", finished.stderr);
}

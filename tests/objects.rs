//! `library(objects)`, from `tests/data/objects.txt`, in every dialect.

use catchpole::Dialect;

use crate::common::{self, Workspace, table};

const PROGRAM: &str = "
    :- use_module(library(objects)).

    :- def_class(vehicle, [], [
        field(wheels, 4, integer), field(load, 0, number), field(tows, nil, vehicle), field(note, none),
        method(sound, [], write(rumble)),
        method(wheels, [N], field(this, wheels, N)),
        method(whoami, [Self], Self = this),
        method(gear, [G], member(G, [1, 2])),
        method(first_gear, [G], ( gear(this, G), ! ))
    ]).
    :- def_class(vessel, [], [field(load, 9.5, float), field(draught, 2), method(sound, [], write(splash)), method(moor, [], write(tied))]).
    :- def_class(car, [vehicle]).
    :- def_class(bike, [vehicle], [field(wheels, 2), method(sound, [], write(ring))]).
    :- def_class(duck, [car, vessel]).
    :- def_class(ferry, [vessel, car]).
    :- def_class(hybrid, [car, bike]).
    :- make(mini, car), make(bmx, bike, [note = muddy]).

    static(_).

    % The goal fails, and the database is as it was.
    refused(Goal) :- with_output_to(atom(Before), listing), \\+ Goal, with_output_to(atom(Before), listing).
";

#[test]
fn each_call_does_what_the_manual_says() {
    for dialect in Dialect::shipped() {
        table::check("tests/data/objects.txt", dialect.name(), PROGRAM, |ball| format!("! {ball}"));
    }
}

#[test]
fn it_is_there_only_on_request() {
    let finished = Workspace::with(&[]).catchpole(&["run", "-g", "make(a, b)"]);
    assert!(
        finished.code == 3 && finished.stderr.contains("use_module(library(objects))"),
        "{}",
        finished.stderr
    );
    common::check("iso", ":- use_module(library(objects)). make(my, own).", "make(X, Y)", "X = my, Y = own");
}

#[test]
fn the_warning_about_a_bad_definition_names_the_rule() {
    for (directive, cause) in [
        ("def_class(b, [nope], [])", "the parent nope is not a class"),
        ("def_class(a, [], [])", "already has another definition"),
        ("def_class(b, [], [field(y, 1, atom)])", "the value 1 of the field y is not of the type atom"),
        ("def_class(b, [a], [field(x, c, atom)])", "inherits the type integer"),
        ("def_class(b, [], [method(m, [], 1)])", "the body of the method m"),
        ("make(i, a, [y = 1])", "for a field of a"),
    ] {
        let program = format!(
            ":- use_module(library(objects)). :- def_class(a, [], [field(x, 1, integer)]). :- {directive}."
        );
        let outcome = crate::common::run("iso", &program, directive);
        let warning = outcome.warnings[0].to_string();
        assert!(outcome.answers.is_empty() && warning.contains(cause), "{warning}");
    }
}

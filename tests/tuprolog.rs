//! The `tuprolog` dialect against chapter 6 of Iuliani's thesis, from `tests/data/tuprolog.txt`.

use crate::common::{Workspace, table};

const PROGRAM: &str = "
:- dynamic(p/1).
p(1).
p(2).

greeting --> [hello].

file(Text) :- tell(f), write(Text), told.

% Text can be neither read from nor written to a binary stream.
broken(output) :- open(bytes, write, Stream, [type(binary)]), set_output(Stream).
broken(input) :- tell(bytes), told, open(bytes, read, Stream, [type(binary)]), set_input(Stream).

% Where the thesis leaves the wording open, any atom will do, and the ball goes on with `message` for it.
worded(Goal) :- catch(Goal, error(Formal, Detail), reword(Formal, Detail)).

reword(Formal, Detail) :-
    Detail =.. Parts, append(Front, [Message], Parts), atom(Message),
    append(Front, [message], Reworded), Shown =.. Reworded,
    ( Formal == syntax_error(Message) -> throw(error(syntax_error(message), Shown)) ; throw(error(Formal, Shown)) ).
";

#[test]
fn each_call_does_what_chapter_6_says() {
    table::check("tests/data/tuprolog.txt", "tuprolog", PROGRAM, |ball| format!("! {ball}"));
}

#[test]
fn halt_ends_the_run_with_its_code() {
    let finished =
        Workspace::with(&[]).catchpole(&["run", "-d", "tuprolog", "-g", "write(a), halt(7), write(b)"]);
    assert_eq!((finished.code, finished.stdout.trim_end()), (7, "a"));
}

% Keeps settings in a journal file that can be replayed and compacted.
:- use_module(journal).

:- begin_tests(journal).

scratch(File) :- tmp_file_stream(text, File, Out), close(Out).

test(empty, [setup(scratch(F)), cleanup(delete_file(F)), Ps-Size == []-0]) :-
    replay(F, Ps), size_file(F, Size).
test(last_wins, [setup(scratch(F)), cleanup(delete_file(F)), Ps == [b-3]]) :-
    maplist(note(F), [set(a, 1), set(b, 2), unset(a), set(b, 3)]),
    replay(F, Ps).
test(awkward_terms, [ setup(scratch(F)), cleanup(delete_file(F)), Back =@= V,
                      forall(member(V, ["two\nlines", 'naïve café', - 1, f(X, X, _), {a, b}])) ]) :-
    note(F, set(k, V)), replay(F, [k-Back]).
test(compact, [setup(scratch(F)), cleanup(delete_file(F)),
               Ls == [1-"set(n,20).", 2-"set(title,'My Notes')."]]) :-
    note(F, set(title, 'My Notes')),
    forall(between(1, 20, I), note(F, set(n, I))),
    compact(F), file_lines(F, Ls).
test(torn_write, [setup(scratch(F)), cleanup(delete_file(F)), error(syntax_error(_))]) :-
    open(F, write, S), format(S, "set(a, 1).~nset(b,", []), close(S),
    replay(F, _).
test(missing, error(existence_error(source_sink, F))) :-
    tmp_file(absent, F), file_lines(F, _).

:- end_tests(journal).

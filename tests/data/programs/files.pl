% Saves facts and text to a file and reads them back, in ISO and Edinburgh style.
:- dynamic stock/2.

save(File, Terms) :-
    setup_call_cleanup(open(File, write, Out),
                       forall(member(T, Terms), portray_clause(Out, T)),
                       close(Out)).

terms(In, Terms) :-
    read(In, T),
    ( T == end_of_file -> Terms = [] ; Terms = [T|Ts], terms(In, Ts) ).

number_lines(In, N) :-
    read_line_to_codes(In, Line),
    (   Line == end_of_file -> true
    ;   format("~t~d~3| ~s~n", [N, Line]), M is N + 1, number_lines(In, M)
    ).

shout :-
    get0(C),
    (   C =:= -1 -> true
    ;   ( between(0'a, 0'z, C) -> U is C - 32 ; U = C ), put(U), shout
    ).

main :-
    tmp_file(stock, File),
    save(File, [stock(apple, 3), stock('Blood orange', 12), (stock(pear, N) :- stock(apple, M), N is M * 2)]),
    open(File, append, Out), format(Out, "~q.~n", [stock(fig, 0)]), close(Out),
    open(File, read, In), terms(In, Terms), close(In),
    length(Terms, Count), format("~d terms~n", [Count]),
    open(File, read, Again), number_lines(Again, 1), close(Again),
    consult(File),
    forall(stock(Fruit, Left), format("~w: ~w~n", [Fruit, Left])),
    telling(Old), tell(File), write('first line'), nl, tab(4), writeln(second), told, tell(Old),
    see(File), shout, seen,
    ( exists_file(File) -> writeln(present) ; writeln(absent) ),
    delete_file(File),
    ( exists_file(File) -> writeln(present) ; writeln(absent) ),
    catch(open(File, read, _), error(existence_error(Kind, _), _),
          format("no such ~w~n", [Kind])).

% A lending library made of a catalogue module and a loans module.
:- use_module(catalogue).
:- use_module(loans).

clear :- retractall(loans:loan(_, _)).

shelf :-
    forall(book(Id, Title, _),
           ( available(Id, N), format("~w~t~16|~d~n", [Title, N]) )).

:- begin_tests(lending).

test(search, all(Id == [b1, b3])) :- title_search(river, Id).

test(borrow, [cleanup(clear), true(N == 1)]) :-
    borrow(17, b1),
    available(b1, N).

test(none_left, [cleanup(clear), error(permission_error(borrow, book, b2))]) :-
    borrow(17, b2),
    borrow(18, b2).

test(not_lent, throws(not_on_loan(17, b3))) :- give_back(17, b3).

test(unknown, error(existence_error(book, b9))) :- borrow(17, b9).

test(shelf, [setup(borrow(4, b3)), cleanup(clear)]) :-
    with_output_to(string(S), shelf),
    assertion(S == "River Birds     2\nBread at Home   1\nThe Long River  0\n").

:- end_tests(lending).

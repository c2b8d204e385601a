% The books a small library owns.
:- module(catalogue, [book/3, title_search/2]).

book(b1, 'River Birds', 2).
book(b2, 'Bread at Home', 1).
book(b3, 'The Long River', 1).

title_search(Word, Id) :-
    book(Id, Title, _),
    downcase_atom(Title, Lower),
    once(sub_atom(Lower, _, _, _, Word)).

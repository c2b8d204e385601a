% Postage rates, guarded by contracts and a custom type.
:- module(postage, [rate/3, discount/3]).
:- use_module(contract).

:- multifile error:has_type/2.
error:has_type(postcode, X) :-
    atom(X), atom_chars(X, [A|Ds]),
    char_type(A, upper(_)),
    forall(member(D, Ds), char_type(D, digit(_))).

:- contract rate(+postcode, +positive_integer, -nonneg).
rate_unchecked(Code, Grams, Pence) :-
    ( sub_atom(Code, 0, _, _, 'Z') -> Base = 200 ; Base = 90 ),
    Pence is Base + 15 * ceiling(Grams / 100).

:- contract discount(+integer, +between(0, 200), -nonneg).
discount_unchecked(Pence0, Percent, Pence) :-
    Pence is truncate(Pence0 * (100 - Percent) / 100).

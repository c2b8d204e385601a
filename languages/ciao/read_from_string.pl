:- module(read_from_string, [read_from_string/2, read_from_string_atmvars/2, read_from_atom/2, read_from_atom_atmvars/2]).

read_from_string(Codes, Term) :- atom_codes(Atom, Codes), read_from_atom(Atom, Term).
read_from_string_atmvars(Codes, Term) :- atom_codes(Atom, Codes), read_from_atom_atmvars(Atom, Term).

read_from_atom(Atom, Term) :- atom_to_term(Atom, Term, _).

% Each variable becomes the atom that is its name.
read_from_atom_atmvars(Atom, Term) :- atom_to_term(Atom, Read, Names), maplist(call, Names), Term = Read.

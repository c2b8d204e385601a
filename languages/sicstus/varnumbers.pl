:- module(varnumbers, [numbervars/1, varnumbers/2]).

varnumbers(Term, Copy) :- findall(Number-_, ( sub_term(Part, Term), is_numbered(Part, Number) ), All), sort(1, @<, All, Pairs), mapsubterms(variable_for(Pairs), Term, Copy).

is_numbered(Term, Number) :- nonvar(Term), Term = '$VAR'(Number), integer(Number).

variable_for(Pairs, Term, Variable) :- is_numbered(Term, Number), memberchk(Number-Variable, Pairs).

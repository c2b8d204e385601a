:- module(terms, [
    subsumes_term/2 as subsumeschk, subsumes/2, variant/2, term_hash/2, term_variables_set/2, term_variables/2 as term_variables_bag,
    cyclic_term/1, contains_term/2, free_of_term/2, occurrences_of_term/3, contains_var/2, free_of_var/2, occurrences_of_var/3,
    sub_term/2, term_depth/2, same_functor/2, same_functor/3, same_functor/4
]).

term_variables_set(Term, Variables) :- term_variables(Term, All), sort(All, Variables).

term_depth(Term, Depth) :-
    (   compound(Term) -> Term =.. [_|Arguments], maplist(term_depth, Arguments, Depths), max_list(Depths, Most), Depth is Most + 1
    ;   Depth = 0
    ).

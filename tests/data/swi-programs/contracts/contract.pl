% Wraps predicates in argument checks that are generated at load time.
:- module(contract, [op(1150, fx, contract), contract_of/2]).
:- use_module(library(error), [must_be/2 as demand]).

:- dynamic contract_of/2.

guard(+Type, Arg, (contract):demand(Type, Arg), true).
guard(-Type, Arg, true, (contract):demand(Type, Arg)).

wrapper(Spec, (Head :- Body)) :-
    Spec =.. [Name|Modes],
    maplist(guard, Modes, Args, Before, After),
    Head =.. [Name|Args],
    atom_concat(Name, '_unchecked', Inner),
    Call =.. [Inner|Args],
    append([Before, [Call], After], Goals0),
    delete(Goals0, true, Goals),
    comma_list(Body, Goals).

:- multifile system:term_expansion/2.
system:term_expansion((:- contract Spec), Clause) :-
    prolog_load_context(module, M),
    assertz(contract_of(M, Spec)),
    wrapper(Spec, Clause).

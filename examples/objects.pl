% Does a raise in an inherited method abandon that method?
% catchpole compare examples/objects.pl -g main

:- use_module(library(objects)).

:- def_class(account, [], [
    field(balance, 0, integer),
    method(pay, [Amount], ( field(this, balance, Balance), ( Amount > Balance -> raise(overdrawn(this)) ; true ), write(paid) ))
]).
:- def_class(savings, [account], [field(rate, 0.02, float)]).
:- make(nest_egg, savings, [balance = 30]).

main :- handle(pay(nest_egg, 50), overdrawn(Account), ( write(Account), write(' is short; ') )).

:- use_module(library(lists)).
:- use_module(library(avl)).
:- use_module(library(ordsets)).
:- use_module(library(between)).
:- use_module(library(terms)).
:- use_module(library(sets)).
:- use_module(library(aggregate)).
:- use_module(library(codesio)).
:- use_module(library(timeout)).
:- use_module(library(types)).
:- use_module(library(samsort)).
:- use_module(library(heaps)).
:- use_module(library(queues)).
:- use_module(library(ugraphs)).
:- use_module(library(varnumbers)).
:- use_module(library(assoc)).
:- use_module(library(random)).
:- use_module(library(system)).
:- use_module(library(file_systems)).
:- mode squares(+,-).
:- public squares/2.
:- volatile seen/1.
:- squares/2 is det.
:- block waits(-,?), either(-,-), both(-,?), both(?,-).
waits(X,X).
either(_,_) :- write(ran).
both(_,_) :- write(ran).
squares(N,L) :- (for(I,1,N), foreach(S,L) do S is I*I).
add(X,Y,Z) :- Z is X+Y.
cmp(X,O) :- compare(O,X,2).
shown(G, Names) :- ( catch(G, Ball, true) -> ( var(Ball) -> bindings(Names) ; ball(Ball) ) ; write(false) ).
bindings([]).
bindings([Name = Value|Names]) :- ( var(Value) -> true ; write(Name), write(=), writeq(Value), write(' ') ), bindings(Names).
ball(Ball) :- write('throws '), copy_term(Ball, Copy), numbervars(Copy, 0, _), writeq(Copy).

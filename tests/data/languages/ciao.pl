:- module(cases, _, [classic, hiord]).
:- use_package([assertions,fsyntax,datafacts,regtypes,isomodes,dcg]).
:- use_module(library(lists)).
:- use_module(library(hiordlib)).
:- use_module(library(llists),[flatten/2,transpose/2]).
:- use_module(library(sets)).
:- use_module(library(terms)).
:- use_module(library(terms_check)).
:- use_module(library(terms_vars)).
:- use_module(library(dict)).
:- use_module(library(strings)).
:- use_module(library(port_reify)).
:- use_module(library(between)).
:- use_module(library(pathnames)).
:- use_module(library(read_from_string)).
:- use_module(library(mutables)).
:- use_module(library(stream_utils)).
:- use_module(library(format_to_string)).
:- use_module(library(timeout)).
:- use_module(library(iso_misc)).
:- use_module(engine(messages_basic)).
:- data d/1.
:- doc(title, "two\n@bf{lines}").
:- pred dbl(+N, -M) : int * var => int * int # "Doubles @var{N}.".
:- regtype colour/1.
:- meta_predicate twice(goal).
:- meta_predicate ap(pred(2),?,?).
colour := red | green.
dbl(N) := ~(N*2).
fact(0) := 1 :- !.
fact(N) := R :- M is N-1, R is N * ~fact(M).
sg(X) := X > 0 ? pos | X < 0 ? neg | zero.
lst := [~dbl(1), ^(~(a)), f(~colour)].
twice(G) :- G, G.
ap(P,X,Y) :- P(X,Y).
inc(X,Y) :- Y is X+1.
c1(Y) :- ap(inc,1,Y).
c2(L) :- maplist((''(X,Y) :- Y is X*2),[1,2],L).
c4(L) :- maplist((_(X,Y) :- Y = X-X),[1,2],L).
c5(S) :- foldl((''(X,A,B) :- B = [X|A]),[1,2],[],S).
c6(S) :- foldr((''(X,A,B) :- B = [X|A]),[1,2],[],S).
c7(L) :- filter((''(X) :- X > 1),[1,2,3],L).
c8(M) :- minimum([2,1,3],(''(X,Y) :- X < Y),M).
tl(T,"ab"||T).
g(~dbl(2)) --> "a", { true }.
f1(L) :- asserta_fact(d(1)), assertz_fact(d(2)), findall(X,current_fact(d(X)),L), retract_fact(d(1)), set_fact(d(5)).
f2(L) :- findall(X,d(X),L), retractall_fact(d(_)).
f3 :- assertz_fact(d(7),R), erase(R), \+ d(_).
p1(P,Q,R) :- once_port_reify(true,P), once_port_reify(fail,Q), once_port_reify(throw(x),R).
p2(E) :- catch(port_call(exception(x)),E,true).
t1(R) :- call_with_time_limit(50,(repeat,fail),R=late).
st(1).
:- meta_predicate shown(goal, ?).
shown(G, Names) :- ( catch(G, Ball, true) -> ( var(Ball) -> bindings(Names) ; ball(Ball) ) ; write(false) ).
bindings([]).
bindings([Name = Value|Names]) :- ( var(Value) -> true ; write(Name), write(=), writeq(Value), write(' ') ), bindings(Names).
ball(Ball) :- write('throws '), ( Ball = error(Formal, _) -> writeq(Formal) ; writeq(Ball) ).

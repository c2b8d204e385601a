:- dynamic(attempts/1).

deliver :- assertz(attempts(1)), throw(no_driver), write(', sent by van').
deliver :- write('sent by post').

main :- catch(deliver, Why, write(Why)).

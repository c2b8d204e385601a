% Once a handler has resumed, can the goal still try its other answers?
% catchpole compare examples/choices.pl -g "main(Seat)" -d ciao,ciao-classic

seat(Seat) :- member(Seat, [window, aisle]), raise(offered(Seat)).

main(Seat) :- handle(seat(Seat), offered(_), true).

% Can a resuming handler take a built-in's error?
% catchpole compare examples/signals.pl -g main -d ciao,ciao-1.25

share(Total, People) :- _Each is Total / People, write(shared).

main :- intercept(share(10, 0), error(_, _), write('nobody came, ')).

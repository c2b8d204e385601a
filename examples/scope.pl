% Does a handler stay in force once its goal has finished?
% catchpole compare examples/scope.pl -g main

work :- handle(true, late, write(finished)), raise(late).

main :- handle(work, late, write(enclosing)).

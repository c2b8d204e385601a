% Does a handler stay in force once its goal has finished?
% catchpole compare examples/scope.pl -g main

main :- handle(write(guarded), late, write(' handled')), raise(late).

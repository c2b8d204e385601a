% Does the cleanup run before the handler, or after it?
% catchpole compare examples/cleanup.pl -g main -d iso,ciao

work :- setup_call_cleanup(write('open '), raise(full), write('close ')).

main :- handle(work, full, write('handle ')).

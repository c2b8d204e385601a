% Does a handler abandon the goal that raised, or go back to it?
% catchpole compare examples/resume.pl -g "handle(p(0), E, write(E)), fail"

p(_) :- raise(error), write('---').
p(_) :- write('+++').

main :- handle(p(0), E, write(E)), fail.

% One handler resumes its goal twice, and the other never.
% catchpole run examples/effects.pl -d examples/effects.toml -g "both(stop(toss))" --all

toss :- perform(flip(Side)), ( Side == heads -> write(won) ; perform(quit), write(never) ).

both(Goal) :- with_handler(Goal, flip(Side), Rest, (Side = heads, Rest ; Side = tails, Rest)).
stop(Goal) :- with_handler(Goal, quit, _, write(lost)).

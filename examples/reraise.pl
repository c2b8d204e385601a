% Where does a raise go from inside its own handler? Under VIP, back to that handler.
% catchpole compare examples/reraise.pl -g main -d iso,vip --max-steps 1000

pass_on :- handle(raise(fault), fault, raise(fault)).

main :- handle(pass_on, fault, write(outer)).

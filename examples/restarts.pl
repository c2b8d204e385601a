% The parser offers a way to go on, and its caller decides to take it.
% catchpole run examples/restarts.pl -d examples/restarts.toml -g "lenient(x, N)"

parse(Atom, N) :- restart_case(( atom_number(Atom, N) -> true ; error(malformed(Atom)) ), use_value(N), true).

lenient(Atom, N) :- handler_bind(parse(Atom, N), malformed(_), invoke_restart(use_value(0))).

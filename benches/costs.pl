% Loops around one operation each. The argument is how often to go round.

nothing(0) :- !.
nothing(N) :- M is N - 1, nothing(M).

% The handler is set up once, so a round is a raise and its resumption.
resumptions(N) :- handle(raises(N), ball(_), true).

raises(0) :- !.
raises(N) :- raise(ball(N)), M is N - 1, raises(M).

% A round sets a mark, jumps back to it, and fails there.
jumps(0) :- !.
jumps(N) :- ( mark(here), resume(here, fail) ; M is N - 1, jumps(M) ).

% A round builds garbage, sets up a handler, and raises.
churn(0) :- !.
churn(N) :- handle(raise(ball(N, [a, b, c])), ball(_, _), true), M is N - 1, churn(M).

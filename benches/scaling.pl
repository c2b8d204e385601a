% Workloads whose size is their argument.

% Each round draws about eight nodes, with a raise, an unwind and a failure among them.
search(Nodes) :- Rounds is Nodes // 7, between(1, Rounds, Round), handle(attempt(Round), odd(_), true), fail.

attempt(Round) :- ( Round mod 2 =:= 1 -> raise(odd(Round)) ; member(_, [a, b]) ).

% What continuations cost. Each workload makes a million shifts.

bench(generator) :- generate(1000000).
bench(state) :- with_state(count(500000), 0, Last), write(Last), nl.

generate(Last) :- sum(numbers(1, Last), 0, Sum), write(Sum), nl.

numbers(N, Last) :- ( N > Last -> true ; shift(N), M is N + 1, numbers(M, Last) ).

sum(Goal, Before, Sum) :-
    reset(Goal, N, Rest),
    (   Rest == 0 -> Sum = Before ; After is Before + N, sum(Rest, After, Sum) ).

count(N) :- ( N =:= 0 -> true ; shift(get(S)), T is S + 2, shift(put(T)), M is N - 1, count(M) ).

with_state(Goal, State, Last) :-
    reset(Goal, Request, Rest),
    (   Rest == 0 -> Last = State
    ;   Request = get(State) -> with_state(Rest, State, Last)
    ;   Request = put(New), with_state(Rest, New, Last)
    ).

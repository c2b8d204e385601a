:- module(sequences, [call_nth/2, limit/2, offset/2, distinct/1, distinct/2, order_by/2]).

call_nth(Goal, Nth) :-
    (   var(Nth) -> counted(Goal, Nth)
    ;   is_of_type(nonneg, Nth) -> Nth > 0, counted(Goal, Count), Count =:= Nth, !
    ;   check(nonneg, Nth, call_nth(Goal, Nth), 2)
    ).

counted(Goal, Count) :-
    Counter = count(0),
    call(Goal),
    arg(1, Counter, Before), Count is Before + 1, nb_setarg(1, Counter, Count).

limit(Max, Goal) :-
    (   Max == infinite -> call(Goal)
    ;   Max > 0, counted(Goal, Count), ( Count >= Max -> ! ; true )
    ).

offset(Skipped, Goal) :- counted(Goal, Count), Count > Skipped.

distinct(Goal) :- distinct(Goal, Goal).
distinct(Witness, Goal) :-
    flag('$seen', Run, Run + 1),
    call_cleanup(
        (   Goal, copy_term(Witness, Key), numbervars(Key, 0, _),
            \+ clause('$seen'(Key, Run), true), assertz('$seen'(Key, Run))
        ),
        retractall('$seen'(_, Run))
    ).

% Stable sorts, from the last key to the first.
order_by(Orders, Goal) :-
    (   is_list(Orders), forall(member(Order, Orders), (nonvar(Order), direction(Order, _)))
    ->  term_variables(Goal, Variables), Row =.. [row, Variables|Orders],
        findall(Row, Goal, Rows), sort_rows(Orders, 2, Rows, Sorted), member(Row, Sorted)
    ;   fault(order_by(Orders, Goal), 1, domain_error(order_specifiers, Orders))
    ).

sort_rows([], _, Rows, Rows).
sort_rows([Order|Orders], Column, Rows, Sorted) :-
    Next is Column + 1, sort_rows(Orders, Next, Rows, ByLater),
    direction(Order, Direction), sort(Column, Direction, ByLater, Sorted).

direction(asc(_), @=<).
direction(desc(_), @>=).

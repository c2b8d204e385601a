:- module(solution_sequences, [
    call_nth/2, limit/2, offset/2, distinct/1, distinct/2, reduced/1, reduced/3, order_by/2, group_by/4
]).

:- meta_predicate
    call_nth(0, ?), limit(+, 0), offset(+, 0), distinct(0), distinct(?, 0), reduced(0), reduced(?, 0, +),
    order_by(+, 0), group_by(?, ?, 0, -).

:- dynamic seen/3.

call_nth(Goal, Nth) :-
    (   var(Nth) -> counted(Goal, Nth)
    ;   integer(Nth), Nth > 0 -> counted(Goal, Count), Count =:= Nth, !
    ;   strip_module(Goal, _, Plain), bad_position(Nth, call_nth(Plain, Nth))
    ).

bad_position(Nth, Goal) :-
    (   \+ checked_libraries -> Nth \== 0, check(nonneg, Nth, Goal, 2)
    ;   integer(Nth) -> fault(Goal, 2, domain_error(not_less_than_one, Nth))
    ;   check(integer, Nth, Goal, 2)
    ).

counted(Goal, Count) :-
    Counter = count(0),
    call(Goal),
    arg(1, Counter, Before), Count is Before + 1, nb_setarg(1, Counter, Count).

limit(Max, Goal) :-
    (   Max == infinite -> call(Goal)
    ;   Max > 0, counted(Goal, Count), ( Count >= Max -> ! ; true )
    ).

offset(Skipped, Goal) :-
    (   checked_libraries, Skipped < 0
    ->  strip_module(Goal, _, Plain), fault(offset(Skipped, Plain), 1, domain_error(not_less_than_zero, Skipped))
    ;   counted(Goal, Count), Count > Skipped
    ).

distinct(Goal) :- distinct(Goal, Goal).
distinct(Witness, Goal) :- new_run(Run), call_cleanup((Goal, first_sight(Witness, Run)), forget(Run)).

% The witnesses are forgotten whenever there are more than the limit, so some may come again.
reduced(Goal) :- reduced(Goal, Goal, []).
reduced(Witness, Goal, Options) :-
    option(size_limit(Limit), Options, 10000), new_run(Run),
    call_cleanup(counted((Goal, first_sight(Witness, Run)), Count), forget(Run)),
    (   Count mod (Limit + 1) =:= 0 -> forget(Run) ; true ).

new_run(Run) :- flag('$seen', Run, Run + 1).

forget(Run) :- retractall(seen(_, Run, _)).

% Variants have one key. The count of variables tells them from terms that were '$VAR'(N) already.
first_sight(Witness, Run) :-
    copy_term_nat(Witness, Copy), numbervars(Copy, 0, Count), Key = Copy-Count, term_hash(Key, Hash),
    \+ seen(Hash, Run, Key), assertz(seen(Hash, Run, Key)).

% Stable sorts, from the last key to the first.
order_by(Orders, Goal) :-
    (   objection(Orders, Formal) -> strip_module(Goal, _, Plain), fault(order_by(Orders, Plain), 1, Formal)
    ;   term_variables(Goal, Variables), Row =.. [row, Variables|Orders],
        findall(Row, Goal, Rows), sort_rows(Orders, 2, Rows, Sorted), member(Row, Sorted)
    ).

objection(Orders, Formal) :-
    (   \+ checked_libraries
    ->  \+ ( is_list(Orders), maplist(is_order, Orders) ), Formal = domain_error(order_specifiers, Orders)
    ;   Orders == [] -> Formal = domain_error(non_empty_list, [])
    ;   is_list(Orders)
    ->  member(Order, Orders), \+ is_order(Order),
        (   var(Order) -> Formal = instantiation_error ; Formal = domain_error(order_specifier, Order) )
    ;   is_partial_list(Orders) -> Formal = instantiation_error
    ;   Formal = type_error(list, Orders)
    ).

is_order(Order) :- nonvar(Order), direction(Order, _).

sort_rows([], _, Rows, Rows).
sort_rows([Order|Orders], Column, Rows, Sorted) :-
    Next is Column + 1, sort_rows(Orders, Next, Rows, ByLater),
    direction(Order, Direction), sort(Column, Direction, ByLater, Sorted).

direction(asc(_), @=<).
direction(desc(_), @>=).

group_by(By, Template, Goal, Bag) :-
    term_variables(By, Keys), term_variables(Keys-Goal, All), append(Keys, Others, All),
    bagof(Template, Others^Goal, Bag).

:- module(between, [between/3, gen_nat/1, gen_int/1, repeat/1, numlist/2, numlist/3]).

gen_nat(Number) :- between(0, inf, Number).

gen_int(Number) :- ( integer(Number) -> true ; gen_nat(Size), ( Number = Size ; Size > 0, Number is -Size ) ).

repeat(Times) :- between(1, Times, _).

numlist(Upper, List) :- numlist(1, Upper, List).

numlist(Lower, Upper, List) :-
    (   var(Upper), is_list(List) -> List = [Lower|_], last(List, Upper) ; true ),
    findall(Number, between(Lower, Upper, Number), List).

% Prints a shop receipt in aligned columns with format/2.

price(coffee, 'Coffee beans', 1250).
price(milk,   'Milk',           99).
price(mill,   'Burr grinder', 124900).

line_total(Item-Qty, Cents) :-
    (   price(Item, _, Each)
    ->  Cents is Each*Qty
    ;   existence_error(item, Item)
    ).

rule(Char) :- format("~*c~n", [34, Char]).

heading(Title) :-
    upcase_atom(Title, Upper),
    format("~`*t ~a ~`*t~34|~n", [Upper]).

line(Item-Qty) :-
    line_total(Item-Qty, Cents),
    price(Item, Name, _),
    format("~w~t~16|~t~d~4+ x~t~2D~14+~n", [Name, Qty, Cents]).

receipt(Serial, Basket) :-
    heading(receipt),
    format("No. ~|~`0t~d~6+~t~16R~34|~n", [Serial, Serial]),
    maplist(line, Basket),
    rule(0'-),
    maplist(line_total, Basket, Totals),
    sum_list(Totals, Total),
    Tax is Total/100 * 0.2,
    format("Total ~`.t ~2D~34|~nTax~t~2f~34|~n", [Total, Tax]).

lines_of(Goal, Lines) :-
    with_output_to(string(S), Goal),
    string_lines(S, Lines).

:- begin_tests(receipt).

test(whole, Lines == ["************ RECEIPT *************",
                      "No. 000255                      FF",
                      "Coffee beans       2 x       25.00",
                      "Burr grinder       1 x    1,249.00",
                      "----------------------------------",
                      "Total ................... 1,274.00",
                      "Tax                         254.80"]) :-
    lines_of(receipt(255, [coffee-2, mill-1]), Lines).
test(equal_widths, set(W == [34])) :-
    lines_of(receipt(1, [milk-12, mill-30]), Lines),
    member(L, Lines),
    string_length(L, W).
test(below_one, End == " 0.99") :-
    lines_of(line(milk-1), [L]),
    sub_string(L, _, 5, 0, End).
test(embedded, A == '<MILK, 99p>') :-
    format(atom(A), "<~@, ~dp>", [write('MILK'), 99]).
test(unknown_item, error(existence_error(item, tea))) :-
    lines_of(receipt(1, [tea-1]), _).

:- end_tests(receipt).

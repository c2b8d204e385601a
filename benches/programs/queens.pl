% Search with arithmetic tests: every way to place ten queens.

main :- findall(Rows, place([1,2,3,4,5,6,7,8,9,10], [], Rows), All), length(All, Count), write(Count), nl.

place([], Rows, Rows).
place(Free, Placed, Rows) :- pick(Row, Free, Left), clear(Placed, Row, 1), place(Left, [Row|Placed], Rows).

pick(Item, [Item|Rest], Rest).
pick(Item, [Other|Rest], [Other|Left]) :- pick(Item, Rest, Left).

clear([], _, _).
clear([Other|Placed], Row, Gap) :- Row =\= Other + Gap, Row =\= Other - Gap, Wider is Gap + 1, clear(Placed, Row, Wider).

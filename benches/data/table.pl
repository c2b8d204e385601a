% A large static table, made as the file loads, and looked up by each of its arguments.

term_expansion(stock, Facts) :-
    findall(item(N, Shelf, price(Price)), (between(1, 20000, N), Shelf is N * 7 mod 997, Price is N * 13 mod 500), Facts).

stock.

main :-
    findall(x, (between(1, 30, _), between(1, 20000, N), item(N, _, price(Price)), Price < 5), Cheap),
    findall(x, (between(1, 30, _), between(0, 996, Shelf), item(N, Shelf, _), N mod 1000 =:= 0), Round),
    length(Cheap, First), length(Round, Second), write(First-Second), nl.

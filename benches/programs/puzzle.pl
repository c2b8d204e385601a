% Search by unification alone: five boats in a row, each with a colour, a port, a cargo and a flag.

main :- ( between(1, 300, _), harbour(_), fail ; findall(x, harbour(_), All), length(All, Count), write(Count), nl ).

harbour(Row) :-
    Row = [boat(_, _, _, norway), _, boat(_, _, salt, _), _, _],
    among(boat(red, _, _, spain), Row),
    among(boat(_, genoa, _, greece), Row),
    among(boat(green, _, tea, _), Row),
    among(boat(_, _, rice, malta), Row),
    before(boat(white, _, _, _), boat(green, _, _, _), Row),
    among(boat(black, cadiz, _, _), Row),
    beside(boat(_, bergen, _, _), boat(_, _, wool, _), Row),
    beside(boat(black, _, _, _), boat(_, riga, _, _), Row),
    among(boat(_, porto, oil, _), Row),
    among(boat(_, _, _, japan), Row),
    beside(boat(_, _, _, norway), boat(blue, _, _, _), Row).

among(Item, [Item|_]).
among(Item, [_|Rest]) :- among(Item, Rest).

before(Left, Right, [Left, Right|_]).
before(Left, Right, [_|Rest]) :- before(Left, Right, Rest).

beside(One, Other, Row) :- before(One, Other, Row).
beside(One, Other, Row) :- before(Other, One, Row).

% List recursion: naive reverse.

main :- upto(1, 30, List), ( between(1, 40000, _), naive(List, _), fail ; naive(List, [Last|_]), write(Last), nl ).

naive([], []).
naive([First|Rest], Reversed) :- naive(Rest, Front), join(Front, [First], Reversed).

join([], Back, Back).
join([Item|Front], Back, [Item|Whole]) :- join(Front, Back, Whole).

upto(Low, High, []) :- Low > High, !.
upto(Low, High, [Low|Rest]) :- Next is Low + 1, upto(Next, High, Rest).

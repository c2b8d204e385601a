% Float arithmetic and if-then-else.

main :- findall(x, (between(0, 199, I), between(0, 199, J), inside(I, J)), All), length(All, Count), write(Count), nl.

inside(I, J) :- Re is I * 0.015 - 2.0, Im is J * 0.015 - 1.5, stays(100, 0.0, 0.0, Re, Im).

stays(Left, X, Y, Re, Im) :-
    (   Left =:= 0 -> true
    ;   X * X + Y * Y =< 4.0,
        NewX is X * X - Y * Y + Re, NewY is 2.0 * X * Y + Im, Fewer is Left - 1,
        stays(Fewer, NewX, NewY, Re, Im)
    ).

% A compiler's passes: folding constants, code for a stack machine, a peephole optimiser, and assembly.

main :- source(40, Program), ( between(1, 400, _), translate(Program, _), fail ; translate(Program, Size), write(Size), nl ).

source(0, skip) :- !.
source(N, seq(Block, Rest)) :-
    M is N - 1, source(M, Rest),
    Block = seq(set(i, num(0) + num(N) * num(1)),
                while(var(i) < var(limit) - (num(2) - num(2)),
                      seq(if(not(var(i) * num(2) = var(total)),
                             set(total, var(total) + var(i) * (num(3) + num(5))),
                             if(num(1) < num(2), print(var(total) - num(0)), skip)),
                          set(i, var(i) + num(1))))).

translate(Program, Size) :-
    fold(Program, Folded), code(Folded, _, Code, [halt]), improve(Code, Better), assemble(Better, 0, Size, _).

fold(skip, skip).
fold(seq(A, B), Folded) :- fold(A, C), fold(B, D), sequence(C, D, Folded).
fold(set(Name, E), set(Name, F)) :- simplify(E, F).
fold(print(E), print(F)) :- simplify(E, F).
fold(while(Test, Body), while(T, B)) :- simplify(Test, T), fold(Body, B).
fold(if(Test, Then, Else), Folded) :-
    simplify(Test, T),
    ( T = num(0) -> fold(Else, Folded) ; T = num(_) -> fold(Then, Folded) ; fold(Then, A), fold(Else, B), Folded = if(T, A, B) ).

sequence(skip, B, B) :- !.
sequence(A, skip, A) :- !.
sequence(A, B, seq(A, B)).

simplify(num(N), num(N)) :- !.
simplify(var(V), var(V)) :- !.
simplify(not(A), not(B)) :- !, simplify(A, B).
simplify(E, F) :- E =.. [Op, A, B], simplify(A, C), simplify(B, D), combine(Op, C, D, F).

combine(Op, num(A), num(B), num(C)) :- !, compute(Op, A, B, C).
combine(+, num(0), E, E) :- !.
combine(+, E, num(0), E) :- !.
combine(-, E, num(0), E) :- !.
combine(*, E, num(1), E) :- !.
combine(*, E, num(N), shift(E, Bits)) :- power(N, Bits), !.
combine(Op, A, B, E) :- functor(E, Op, 2), arg(1, E, A), arg(2, E, B).

compute(+, A, B, C) :- C is A + B.
compute(-, A, B, C) :- C is A - B.
compute(*, A, B, C) :- C is A * B.
compute(<, A, B, C) :- ( A < B -> C = 1 ; C = 0 ).
compute(=, A, B, C) :- ( A =:= B -> C = 1 ; C = 0 ).

power(1, 0) :- !.
power(N, Bits) :- N > 1, N /\ 1 =:= 0, M is N >> 1, power(M, Fewer), Bits is Fewer + 1.

code(skip, _) --> [].
code(seq(A, B), Names) --> code(A, Names), code(B, Names).
code(set(Name, E), Names) --> value(E, Names), { slot(Name, Names, 0, Slot) }, [store(Slot)].
code(print(E), Names) --> value(E, Names), [print].
code(while(Test, Body), Names) --> [label(Top)], value(Test, Names), [unless(End)], code(Body, Names), [jump(Top), label(End)].
code(if(Test, Then, Else), Names) -->
    value(Test, Names), [unless(Other)], code(Then, Names), [jump(End), label(Other)], code(Else, Names), [label(End)].

value(num(N), _) --> [push(N)].
value(var(Name), Names) --> { slot(Name, Names, 0, Slot) }, [load(Slot)].
value(not(E), Names) --> value(E, Names), [not].
value(shift(E, Bits), Names) --> value(E, Names), [shift(Bits)].
value(A + B, Names) --> value(A, Names), value(B, Names), [add].
value(A - B, Names) --> value(A, Names), value(B, Names), [subtract].
value(A * B, Names) --> value(A, Names), value(B, Names), [multiply].
value(A < B, Names) --> value(A, Names), value(B, Names), [less].
value(A = B, Names) --> value(A, Names), value(B, Names), [equal].

slot(Name, [Name|_], Slot, Slot) :- !.
slot(Name, [_|Names], First, Slot) :- Next is First + 1, slot(Name, Names, Next, Slot).

improve([], []).
improve([First|Rest], Better) :- ( peephole(First, Rest, Shorter) -> improve(Shorter, Better) ; Better = [First|More], improve(Rest, More) ).

peephole(load(S), [push(1), add, store(S)|Rest], [increment(S)|Rest]).
peephole(store(S), [load(S)|Rest], [duplicate, store(S)|Rest]).
peephole(push(N), [add|Rest], [add(N)|Rest]).
peephole(not, [unless(L)|Rest], [when(L)|Rest]).
peephole(less, [unless(L)|Rest], [unless_less(L)|Rest]).
peephole(label(L), [label(L)|Rest], [label(L)|Rest]).
peephole(jump(L), [label(M)|Rest], [label(M)|Rest]) :- L == M.

assemble([], Size, Size, []).
assemble([label(Here)|Code], Here, Size, Words) :- !, assemble(Code, Here, Size, Words).
assemble([Instruction|Code], Here, Size, [Here-Instruction|Words]) :-
    functor(Instruction, _, Operands), Next is Here + 1 + Operands, assemble(Code, Next, Size, Words).

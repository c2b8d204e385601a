% Parses chemical formulae and computes their molar mass.
:- set_prolog_flag(double_quotes, chars).

weight('H', 1.008).   weight('C', 12.011).  weight('O', 15.999).
weight('Na', 22.990). weight('Cl', 35.45).  weight('Ca', 40.078).

formula(Atoms) -->
    group(G), count(N), ( formula(Rest) -> [] ; { Rest = [] } ),
    { findall(E-K, (member(E-K0, G), K is K0*N), Atoms, Rest) }.

group(G) --> "(", !, formula(G), ")".
group([E-1]) -->
    [U], { char_type(U, upper) },
    ( [L], { char_type(L, lower) } -> { atom_concat(U, L, E) } ; { E = U } ).

count(N) --> digits(Ds), { Ds == [] -> N = 1 ; number_chars(N, Ds) }.

digits([D|Ds]) --> [D], { char_type(D, digit(_)) }, !, digits(Ds).
digits([]) --> [].

composition(F, Totals) :-
    atom_chars(F, Cs), phrase(formula(As), Cs),
    findall(E-N, (bagof(K, member(E-K, As), Ks), sum_list(Ks, N)), Totals).

add_mass(E-N, M0, M) :-
    ( weight(E, W) -> M is M0 + N*W ; existence_error(element, E) ).

mass(F, M) :- composition(F, C), foldl(add_mass, C, 0, M).

:- begin_tests(chemistry).
test(water) :- mass('H2O', M), abs(M - 18.015) < 1.0e-6.
test(brackets, C == ['Ca'-1, 'H'-2, 'O'-2]) :- composition('Ca(OH)2', C).
test(repeats, C == ['C'-2, 'H'-4, 'O'-2]) :- composition('CH3COOH', C).
test(sugar, A == '180.16') :- mass('C6H12O6', M), format(atom(A), '~2f', [M]).
test(unknown, error(existence_error(element, 'Xx'))) :- mass('Xx2', _).
test(unbalanced, fail) :- composition('(OH', _).
:- end_tests(chemistry).

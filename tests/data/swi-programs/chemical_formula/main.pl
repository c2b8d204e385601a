% Parses chemical formulas, weighs them and checks that equations balance.
:- use_module(library(dcg/basics)).
:- use_module(library(dcg/high_order)).

mass('H', 1.008).
mass('C', 12.011).
mass('O', 15.999).
mass('Ca', 40.078).

formula(Atoms) --> group(G), sequence(group, Gs), !, { append([G|Gs], Atoms) }.

group(Atoms) --> unit(Inner), count(N), { scale(N, Inner, Atoms) }.

unit(Atoms) --> "(", !, formula(Atoms), ")".
unit([El-1]) -->
    [U], { code_type(U, upper) },
    ( [L], { code_type(L, lower) } -> { Cs = [U, L] } ; { Cs = [U] } ),
    { atom_codes(El, Cs) }.

count(N) --> digit(D), !, digits(Ds), { number_codes(N, [D|Ds]) }.
count(1) --> [].

term(Atoms) --> whites, count(N), whites, formula(Inner), whites, { scale(N, Inner, Atoms) }.
side(Tally) --> sequence(term, `+`, Terms), { append(Terms, Atoms), tally(Atoms, Tally) }.

scale(N, Atoms0, Atoms) :- findall(E-M, (member(E-K, Atoms0), M is K*N), Atoms).

tally(Atoms, Tally) :-
    keysort(Atoms, Sorted),
    group_pairs_by_key(Sorted, Groups),
    maplist([E-Ns, E-N]>>sumlist(Ns, N), Groups, Tally).

composition(Text, Tally) :- atom_codes(Text, Cs), phrase(formula(As), Cs), tally(As, Tally).

weight(Text, Grams) :-
    composition(Text, Tally),
    foldl(add_mass, Tally, 0, Grams).

add_mass(E-N, W0, W) :- ( mass(E, M) -> W is W0 + N*M ; existence_error(element, E) ).

balanced(Text) :- string_codes(Text, Cs), once(phrase((side(L), "->", side(R)), Cs)), L == R.

:- begin_tests(chemistry).
test(water, T == ['H'-2, 'O'-1]) :- composition('H2O', T).
test(nested, T == ['C'-4, 'H'-10, 'O'-1]) :- composition('(CH3(CH2))2O', T).
test(weight, S == "74.09") :- weight("Ca(OH)2", W), format(string(S), "~2f", [W]).
test(malformed, [forall(member(F, ['h2o', 'Ca(OH', ''])), fail]) :- composition(F, _).
test(unknown, error(existence_error(element, 'Xx'))) :- weight('XxO2', _).
test(burning) :- balanced("CH4 + 2 O2 -> CO2 + 2H2O").
test(unbalanced, fail) :- balanced("H2 + O2 -> H2O").
:- end_tests(chemistry).

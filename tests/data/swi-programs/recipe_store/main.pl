% Saves recipes to a file as terms, reads them back and scales them.
:- use_module(library(record)).
:- record recipe(name:atom, serves:positive_integer=2, items:list=[]).

save(File, Recipes) :-
    setup_call_cleanup(open(File, write, Out),
                       forall(member(R, Recipes), portray_clause(Out, R)),
                       close(Out)).

restore(File, Recipes) :-
    catch(read_file_to_terms(File, Recipes, []),
          error(existence_error(_, _), _),
          Recipes = []).

scale(R0, Serves, R) :-
    recipe_serves(R0, Old),
    recipe_items(R0, Items0),
    findall(I-G, (member(I-G0, Items0), G is ceiling(G0 * Serves / Old)), Items),
    set_recipe_fields([serves(Serves), items(Items)], R0, R).

scones(R) :- make_recipe([name('Cheese scones'), serves(4), items([flour-225, cheese-75])], R).

:- begin_tests(recipes).
test(default, S == 2) :- default_recipe(R), recipe_serves(R, S).
test(scale, I == [flour-338, cheese-113]) :- scones(R), scale(R, 6, R1), recipe_items(R1, I).
test(nobody, error(type_error(_, 0))) :- scones(R), scale(R, 0, _).
test(no_file, L == []) :- restore('no_recipes_here.db', L).
test(round_trip, [setup(tmp_file(recipes, F)), cleanup(delete_file(F)), L == [R]]) :-
    scones(R),
    save(F, [R]),
    restore(F, L).
:- end_tests(recipes).

% Running `:- test Head : Before => After + Properties # Comment`.

:- module(unittest, [add_test/1, run_tests/0, run_tests_in_module/1, run_tests_in_module/2]).
:- use_module(support).
:- dynamic test/3.

add_test(Assertion) :-
    prolog_load_context(module, Module), source_location(File, Line), parts(Assertion, Test), assertz(test(Module, File:Line, Test)).

parts(Assertion, test(Head, Before, After, Properties)) :-
    (   Assertion = ::(Subject, Rest) -> last_parts(Rest, Start, After, Properties), ( Start = (_:Before) -> true ; Before = true )
    ;   last_parts(Assertion, Start, After, Properties), ( Start = (Subject:Before) -> true ; Subject = Start, Before = true )
    ),
    ( Subject = Name/Arity -> functor(Head, Name, Arity) ; Head = Subject ).

last_parts(Assertion, Start, After, Properties) :-
    (   Assertion = '=>'(Start, End) -> ending(End, After, Properties)
    ;   Assertion = (Head:End) -> ending(End, Before, Properties), Start = (Head:Before), After = true
    ;   ending(Assertion, Start, Properties), After = true
    ).

ending(Term, Main, Properties) :-
    (   Term = #(Rest, _) -> ending(Rest, Main, Properties)
    ;   Term = Main + Given -> members(Given, Properties)
    ;   Main = Term, Properties = []
    ).

run_tests :- run_tests_of(_).

run_tests_in_module(File, _) :- run_tests_in_module(File).

run_tests_in_module(File) :-
    (   atom(File), test(File, _, _) -> Module = File
    ;   use_module(user:File), exists_source(File, Path), once(module_property(Module, file(Path)))
    ),
    run_tests_of(Module).

% It fails if a test does.
run_tests_of(Module) :-
    findall(Passes, ( test(Module, Place, Test), run_test(Module, Place, Test, Passes) ), All),
    include(==(true), All, Passed), length(All, Count), length(Passed, Good),
    format(user_error, '% ~d of ~d tests passed~n', [Good, Count]), Good =:= Count.

run_test(Module, File:Line, Test, Passes) :-
    (   \+ \+ ( objection(Module, Test, Why), Test = test(Head, _, _, _),
                format(user_error, '~w:~d: the test of ~q failed: ~q~n', [File, Line, Head, Why]) )
    ->  Passes = false
    ;   Passes = true
    ).

objection(Module, test(Head, Before, After, Properties), Why) :-
    (   member(Property, Properties), \+ is_known(Property) -> lacks(run_tests, test_property(Property))
    ;   catch(once(Module:Before), Ball, true)
    ->  (   nonvar(Ball) -> Why = precondition_raised(Ball)
        ;   observed(Module:Head, Properties, Run), once(broken(Run, Module, Head-After, Properties, Why))
        )
    ;   Why = precondition_failed
    ).

% run(Solutions, End, Output). Unless the test says otherwise, it takes two solutions, which shows whether there is just one.
observed(Module:Head, Properties, run(Solutions, End, Output)) :-
    (   memberchk(try_sols(Most), Properties) -> true
    ;   ( memberchk(solutions(Listed), Properties), length(Listed, Count) ; memberchk(num_solutions(Count), Properties) ) -> Most is Count + 1
    ;   Most = 2
    ),
    with_output_to(codes(Output), findall(Result, limit(Most, result(Module:Head, Result)), Results)),
    (   append(Front, [raised(Ball)], Results) -> End = raised(Ball) ; Front = Results, End = finished ),
    maplist(arg(1), Front, Solutions).

result(Module:Head, Result) :- catch(( call(Module:Head), Result = solution(Head) ), Ball, Result = raised(Ball)).

broken(run(_, raised(Ball), _), _, _, Properties, raised(Ball)) :-
    \+ ( member(Property, Properties), memberchk(Property, [exception(_), exception, possible_exceptions(_)]) ).
broken(run(Solutions, _, _), Module, Head-After, _, not(After)) :-
    member(Head, Solutions), \+ catch(is_entailed(Module:After, Head), _, fail).
broken(Run, _, _, Properties, not(Property)) :- member(Property, Properties), \+ holds(Property, Run).

% A postcondition must hold without binding the solution any further.
is_entailed(Condition, Head) :- copy_term(Head, Before), call(Condition), Head =@= Before.

is_known(Property) :-
    nonvar(Property),
    \+ \+ memberchk(Property, [
        not_fails, succeeds, fails, is_det, semidet, det, multi, nondet, non_det, exception, exception(_), no_exception, no_exception(_),
        possible_exceptions(_), solutions(_), num_solutions(_), user_output(_), try_sols(_), times(_), timeout(_), example, iso
    ]).

holds(not_fails, run(Solutions, End, _)) :- !, Solutions-End \== []-finished.
holds(Property, run(Solutions, _, _)) :- memberchk(Property, [succeeds, multi]), !, Solutions \== [].
holds(fails, run(Solutions, _, _)) :- !, Solutions == [].
holds(Property, run(Solutions, _, _)) :- memberchk(Property, [is_det, semidet]), !, Solutions \= [_, _|_].
holds(det, run(Solutions, _, _)) :- !, Solutions = [_].
holds(non_det, run(Solutions, _, _)) :- !, Solutions \= [_].
holds(exception, run(_, End, _)) :- !, End = raised(_).
holds(exception(Ball), run(_, End, _)) :- !, End = raised(Ball).
holds(no_exception, run(_, End, _)) :- !, End == finished.
holds(no_exception(Ball), run(_, End, _)) :- !, End \= raised(Ball).
holds(possible_exceptions(Balls), run(_, End, _)) :- !, ( End = raised(Ball) -> memberchk(Ball, Balls) ; true ).
holds(solutions(Listed), run(Solutions, _, _)) :- !, Solutions = Listed.
holds(num_solutions(Count), run(Solutions, _, _)) :- !, length(Solutions, Count).
holds(user_output(Codes), run(_, _, Output)) :- !, Output = Codes.
holds(_, _).

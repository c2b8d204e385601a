:- module(plunit, [
    begin_tests/1, begin_tests/2, end_tests/1, run_tests/0, run_tests/1, set_test_options/1, load_test_files/1
]).

% unit(Unit, Module, File, Options), in the order of loading.
% open_unit(Unit, Module, Outer), innermost first.
% test(Unit, Name, File:Line, Expected, Options, Body).
:- dynamic unit/4, open_unit/3, test/6, setting/1.

set_test_options(Options) :-
    (   \+ is_list(Options) -> check(list, Options, set_test_options(Options), 1)
    ;   bad_option(Options, global_test_option, Formal) -> fault(set_test_options(Options), 1, Formal)
    ;   retractall(setting(_)), forall(member(Option, Options), assertz(setting(Option)))
    ).

bad_option(Options, Kind, Formal) :-
    member(Option, Options),
    (   var(Option) -> Formal = instantiation_error
    ;   \+ is_option(Kind, Option), Formal = domain_error(plunit:Kind, Option)
    ).

is_option(global_test_option, load(When)) :- memberchk(When, [never, normal, always]).
is_option(global_test_option, Option) :- memberchk(Option, [run(_), silent(_), cleanup(_), sto(_), concurrent(_)]).
is_option(test_set_option, Option) :-
    memberchk(Option, [blocked(_), condition(_), setup(_), cleanup(_), sto(_), concurrent(_)]).
is_option(test_option, Option) :-
    memberchk(Option, [blocked(_), condition(_), setup(_), cleanup(_), sto(_), fixme(_), forall(_), nondet]).
is_option(test_option, Option) :- expectation(Option, _).

% Loading

begin_tests(Unit) :- begin_tests(Unit, []).

begin_tests(Unit, Options) :-
    Goal = begin_tests(Unit, Options),
    place(File:_),
    (   \+ atom(Unit) -> check(atom, Unit, Goal, 1)
    ;   \+ is_list(Options) -> check(list, Options, Goal, 2)
    ;   bad_option(Options, test_set_option, Formal) -> fault(Goal, 2, Formal)
    ;   unit(Unit, _, Other, _), Other \== File -> fault(Goal, 1, permission_error(create, plunit, Unit))
    ;   enter(Unit, File, Options)
    ).

place(File:Line) :- ( source_location(File, Line) -> true ; File = user, Line = 0 ).

forget(Unit) :- retractall(test(Unit, _, _, _, _, _)), retractall(unit(Unit, _, _, _)).

% A unit starts afresh, so loading its file again does not double its tests.
enter(Unit, File, Options) :-
    atom_concat(plunit_, Unit, Module),
    forget(Unit), assertz(unit(Unit, Module, File, Options)),
    set_source_module(Outer, Module),
    (   Outer == Module -> true
    ;   set_module(Module:base(Outer)), retractall(open_unit(Unit, _, _)), asserta(open_unit(Unit, Module, Outer))
    ),
    set_expander(expand).

end_tests(Unit) :-
    (   once(open_unit(Innermost, _, Outer)) -> true ; Innermost = (-) ),
    (   nonvar(Outer), Unit == Innermost
    ->  retractall(open_unit(Unit, _, _)), set_source_module(_, Outer),
        ( open_unit(_, _, _) -> true ; set_expander(none) )
    ;   fault(end_tests(Unit), 1, context_error(plunit_close(Unit, Innermost)))
    ).

% The module tells a unit's own terms from those of a library that it loads.
expand(Term, Clauses) :-
    nonvar(Term), prolog_load_context(module, Module), open_unit(Unit, Module, _), !,
    (   setting(load(never)) -> Term \= (:- end_tests(_)), Term \== end_of_file, Clauses = []
    ;   Term = (Head :- Body) -> test_head(Head, Name, Options), add_test(Unit, Name, Options, Body, Clauses)
    ;   test_head(Term, _, _), Clauses = [], fault(Term, 0, existence_error(body, Term))
    ).

test_head(Head, Name, Options) :-
    nonvar(Head),
    (   Head = test(Name) -> Options = []
    ;   Head = test(Name, Given), ( is_list(Given) -> Options = Given ; Options = [Given] )
    ).

% Each body becomes a predicate of its own, so that cuts and the order of clauses need no care. Its arguments are
% the variables of the options.
add_test(Unit, Name, Options, Body, Clauses) :-
    (   bad_option(Options, test_option, Formal) -> Clauses = [], fault(test(Name, Options), 2, Formal)
    ;   convlist(expectation, Options, Expectations), combined(Expectations, Expected)
    ->  flag('$plunit_tests', Number, Number + 1), format(atom(Predicate), 'test ~w #~d', [Name, Number]),
        term_variables(Options, Variables), Head =.. [Predicate|Variables], Clauses = [(Head :- Body)],
        place(Place), assertz(test(Unit, Name, Place, Expected, Options, Head))
    ;   Clauses = [], fault(test(Name, Options), 2, domain_error(plunit:compatible_options, Options))
    ).

expectation(true, true(true)).
expectation(true(Condition), true(Condition)).
expectation(Left = Right, true(Left = Right)).
expectation(Left == Right, true(Left == Right)).
expectation(Left =:= Right, true(Left =:= Right)).
expectation(Left =@= Right, true(Left =@= Right)).
expectation(all(Comparison), answers(all, Test, Template, Values)) :- comparison(Comparison, Test, Template, Values).
expectation(set(Comparison), answers(set, Test, Template, Values)) :- comparison(Comparison, Test, Template, Values).
expectation(fail, fail).
expectation(false, fail).
expectation(throws(Ball), throws(Ball)).
expectation(exception(Ball), throws(Ball)).
expectation(error(Formal), throws(error(Formal, _))).
expectation(error(Formal, Context), throws(error(Formal, Context))).

comparison(Comparison, Test, Template, Values) :- compound(Comparison), Comparison =.. [Test, Template, Values].

combined([], true(true)).
combined([First|Others], Expected) :-
    (   Others == [] -> Expected = First
    ;   First = true(Condition), combined(Others, true(Rest)), Expected = true((Condition, Rest))
    ).

% The tests of a file `name.pl` may be kept in `name.plt`.
load_test_files(_Options) :-
    forall(( source_file(Source), file_name_extension(Base, Extension, Source), Extension \== plt,
             file_name_extension(Base, plt, Tests), exists_file(Tests), \+ source_file(Tests)
           ),
           ( ( module_property(Module, file(Source)) -> true ; Module = user ), load_files(Module:Tests, []) )).

% Running

run_tests :- findall(Unit, unit(Unit, _, _, _), Units), run_tests(Units).

% A selection is Unit, Unit:Name or Unit:Names.
run_tests(Wanted) :-
    (   is_list(Wanted) -> Selections = Wanted ; Selections = [Wanted] ),
    (   member(Selection, Selections), bad_selection(Selection, Formal) -> fault(run_tests(Wanted), 1, Formal)
    ;   findall(Verdict, ( member(Selection, Selections), run_selection(Selection, Verdict) ), Verdicts),
        summarize(Verdicts),
        (   setting(cleanup(true)) -> forall(( member(One, Selections), atom(One) ), forget(One)) ; true ),
        \+ memberchk(failed, Verdicts)
    ).

bad_selection(Selection, Formal) :-
    selection(Selection, Unit, _),
    (   var(Unit) -> Formal = instantiation_error ; \+ unit(Unit, _, _, _), Formal = existence_error(unit_test, Unit) ).

selection(Selection, Unit, Names) :-
    (   Selection = Unit:Given -> ( is_list(Given) -> Names = Given ; Names = [Given] )
    ;   Unit = Selection, Names = [_]
    ).

run_selection(Selection, Verdict) :-
    selection(Selection, Unit, Names), once(unit(Unit, Module, File, Options)),
    Subject = subject(File, 'unit ~q'-[Unit]),
    (   memberchk(blocked(Reason), Options) -> blocked(Subject, Reason, Verdict)
    ;   with_fixture(Options, Module, Subject, findall(One, run_test(Unit, Names, Module, One), Verdicts))
    ->  member(Verdict, Verdicts)
    ;   Verdict = skipped
    ).

run_test(Unit, Names, Module, Verdict) :-
    test(Unit, Name, Place, Expected, Options, Body), \+ \+ memberchk(Name, Names),
    (   memberchk(forall(Generator), Options)
    ->  term_variables(Generator, Case), Title = 'test ~q:~q for ~p'-[Unit, Name, Case]
    ;   Generator = true, Title = 'test ~q:~q'-[Unit, Name]
    ),
    Subject = subject(Place, Title),
    (   memberchk(blocked(Reason), Options) -> blocked(Subject, Reason, Verdict)
    ;   catch(Module:Generator, Ball, true),
        (   nonvar(Ball) -> verdict(raised(Ball), Options, Subject, Verdict)
        ;   run_case(Expected, Module:Body, Options, Subject, Verdict)
        )
    ).

% assertion/1 writes to the log instead of raising. That fails the test, even from a fixture or under fixme/1.
run_case(Expected, Module:Body, Options, Subject, Verdict) :-
    Log = log(none), b_setval('$assertions', Log),
    ignore(with_fixture(Options, Module, Subject, outcome(Expected, Module, Body, Outcome))),
    (   arg(1, Log, Failure), Failure \== none -> verdict(Failure, [], Subject, Verdict)
    ;   var(Outcome) -> Verdict = skipped
    ;   verdict(Outcome, Options, Subject, Verdict)
    ).

blocked(Subject, Reason, blocked) :- report(informational, Subject, ['is blocked: ~w'-[Reason]]).

% Fails if the condition or the setup does. As in SWI-Prolog, a fixture that goes wrong is reported but fails no test.
with_fixture(Options, Module, Subject, Run) :-
    fixture(condition, Options, Module, Subject), fixture(setup, Options, Module, Subject),
    call(Run),
    ignore(fixture(cleanup, Options, Module, Subject)).

fixture(Step, Options, Module, Subject) :-
    Option =.. [Step, Goal],
    (   memberchk(Option, Options) -> attempt(Module:Goal, Result) ; Result = succeeded(det) ),
    (   Result = succeeded(_) -> true
    ;   Step-Result \== condition-failed,
        complaint(Result, Lines), report(warning, Subject, ['has a ~w that '-[Step]|Lines]), fail
    ).

attempt(Goal, Result) :-
    (   catch(first_answer(Goal, Choices), Ball, true)
    ->  ( var(Ball) -> Result = succeeded(Choices) ; Result = raised(Ball) )
    ;   Result = failed
    ).

first_answer(Goal, Choices) :- call_det(Goal, IsLast), !, ( IsLast == true -> Choices = det ; Choices = nondet ).

% The outcome is succeeded(Choices) if the body did as expected, and otherwise says what it did.
outcome(true(Condition), Module, Body, Outcome) :-
    attempt(Module:Body, Result),
    (   Result = succeeded(_) -> verify(Module:Condition, untrue(Condition), Result, Outcome) ; Outcome = Result ).
outcome(answers(Kind, Test, Template, Values), Module, Body, Outcome) :-
    attempt(findall(Template, Module:Body, Found), Result),
    (   Result = succeeded(_)
    ->  verify(same_answers(Kind, Module:Test, Found, Values), answers(Found, Values), succeeded(det), Outcome)
    ;   Outcome = Result
    ).
outcome(fail, Module, Body, Outcome) :-
    attempt(Module:Body, Result),
    (   Result == failed -> Outcome = succeeded(det) ; Outcome = instead(Result, failure-[]) ).
outcome(throws(Pattern), Module, Body, Outcome) :-
    attempt(Module:Body, Result),
    (   Result = raised(Ball), matches(Pattern, Ball) -> Outcome = succeeded(det)
    ;   Outcome = instead(Result, 'the exception ~p'-[Pattern])
    ).

verify(Check, Wrong, Right, Outcome) :-
    attempt(Check, Result),
    (   Result = succeeded(_) -> Outcome = Right ; Result == failed -> Outcome = Wrong ; Outcome = Result ).

same_answers(all, Test, Found, Values) :- maplist(Test, Found, Values).
same_answers(set, Test, Found, Values) :- sort(Found, FoundSet), sort(Values, Set), maplist(Test, FoundSet, Set).

matches(Pattern, Ball) :- subsumes_term(Pattern, Ball).
matches(error(Formal, _), Ball) :- errors_are_bare, subsumes_term(Formal, Ball).

errors_are_bare :- catch(instantiation_error(_), Ball, true), Ball == instantiation_error.

verdict(Outcome, Options, Subject, Verdict) :-
    (   memberchk(fixme(Reason), Options)
    ->  Verdict = fixme, ( Outcome = succeeded(_) -> State = passes ; State = fails ),
        report(informational, Subject, ['~w, and is marked fixme: ~w'-[State, Reason]])
    ;   Outcome = succeeded(Choices)
    ->  Verdict = passed,
        (   Choices == nondet, \+ memberchk(nondet, Options) -> report(warning, Subject, ['left a choice point'])
        ;   true
        )
    ;   Verdict = failed, complaint(Outcome, Lines), report(error, Subject, Lines)
    ).

% Reporting

complaint(failed, [failed]).
complaint(succeeded(_), [succeeded]).
complaint(raised(Ball), ['raised ~p'-[Ball]|Meaning]) :-
    (   in_words(Ball, Words) -> Meaning = [' (~w)'-[Words]] ; Meaning = [] ).
complaint(assertion(Reason, Goal), ['has an assertion, ~p, that '-[Goal]|Lines]) :-
    (   Reason == fail -> complaint(failed, Lines) ; complaint(raised(Reason), Lines) ).
complaint(untrue(Condition), ['gave a wrong answer: ~p does not hold'-[Condition]]).
complaint(answers(Found, Values), ['gave the answers ~p, but expected ~p'-[Found, Values]]).
complaint(instead(Result, Expected), Lines) :-
    complaint(Result, Did), append(Did, [', but expected ', Expected], Lines).

report(Kind, subject(Place, Title), Lines) :- say(Kind, [url(Place), ': ', Title, ' '|Lines]).

say(Kind, Lines) :-
    (   Kind == informational, setting(silent(true)) -> true ; print_message_lines(user_error, kind(Kind), Lines) ).

summarize([]) :- !, say(informational, ['There are no tests to run']).
summarize(Verdicts) :-
    findall(Tally, tally(Verdicts, Tally), Tallies), atomic_list_concat(Tallies, ', ', Text),
    (   memberchk(failed, Verdicts) -> Kind = error ; Kind = informational ),
    say(Kind, ['Tests: ~w'-[Text]]).

tally(Verdicts, Tally) :-
    member(Verdict, [passed, failed, blocked, skipped, fixme]),
    aggregate_all(count, member(Verdict, Verdicts), Count), Count > 0,
    format(atom(Tally), '~d ~w', [Count, Verdict]).

% A meta-interpreter that builds proof trees, deepens iteratively and explains its answers.

:- op(800, xfx, because).
:- dynamic feeds/2, upstream/2, major/1.

feeds(spring, brook).
feeds(brook, river).
feeds(tarn, river).
feeds(river, sea).

upstream(A, C) :- upstream(A, B), feeds(B, C).      % left recursive on purpose
upstream(A, B) :- feeds(A, B).

major(X) :- setof(S, feeds(S, X), Ss), length(Ss, N), N > 1, \+ feeds(sea, X).

prove(true, _) --> !.
prove((A, B), D) --> !, prove(A, D), prove(B, D).
prove(\+ A, D) --> !, { \+ phrase(prove(A, D), _) }, [not(A)].
prove(G, _) --> { predicate_property(G, built_in) }, !, { call(G) }.
prove(G, D) -->
    { succ(D1, D), clause(G, Body), phrase(prove(Body, D1), Subs) },
    [G because Subs].

shortest_proof(Goal, Proof) :-
    between(1, 6, Depth),
    phrase(prove(Goal, Depth), [Proof]),
    !.

explain(Indent, not(G)) :- !, format("~*cnot ~p~n", [Indent, 0' , G]).
explain(Indent, G because Subs) :-
    tab(Indent), print(G), nl,
    Deeper is Indent + 2,
    maplist(explain(Deeper), Subs).

:- begin_tests(proofs).

test(fact, P == (feeds(tarn, river) because [])) :- shortest_proof(feeds(tarn, _), P).
test(left_recursion) :- shortest_proof(upstream(spring, sea), _).
test(uphill, fail) :- shortest_proof(upstream(sea, spring), _).
test(bounded, set(X == [brook, river])) :- phrase(prove(upstream(spring, X), 3), _).
test(negation, P == (major(river) because [not(feeds(sea, river))])) :-
    shortest_proof(major(_), P).
test(text, S == "upstream(tarn,sea)\n  upstream(tarn,river)\n    \c
                 feeds(tarn,river)\n  feeds(river,sea)\n") :-
    shortest_proof(upstream(tarn, sea), P),
    with_output_to(string(S), explain(0, P)).
test(native_run_loops, R == inference_limit_exceeded) :-
    call_with_inference_limit(upstream(spring, _), 1000, R).
test(listed, S == "upstream(A, B) :-\n    feeds(A, B).\n") :-
    H = upstream(_, _), nth_clause(H, 2, Ref), clause(H, B, Ref),
    with_output_to(string(S), portray_clause((H :- B))).

:- end_tests(proofs).

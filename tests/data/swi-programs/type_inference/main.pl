% Infers polymorphic types for a small functional language.
:- op(200, yfx, @).
:- op(650, xfy, ~>).

builtin(add,  int ~> int ~> int).
builtin(nil,  list(_)).
builtin(cons, A ~> list(A) ~> list(A)).
builtin(pair, A ~> B ~> A*B).

infer(_, N, T), integer(N) => T = int.
infer(_, S, T), string(S) => T = text.
infer(Env, X, T), atom(X) =>
    (   memberchk(X-Entry, Env) -> instantiate(Entry, T)
    ;   builtin(X, T) -> true
    ;   throw(unbound(X))
    ).
infer(Env, fn(X, Body), T) =>
    T = (A ~> B),
    infer([X-mono(A)|Env], Body, B).
infer(Env, F@X, T) =>
    infer(Env, F, TF),
    infer(Env, X, TX),
    agree(TF, TX ~> T).
infer(Env, let(X = E, Body), T) =>
    infer(Env, E, TE),
    term_variables(Env, Fixed),
    infer([X-poly(Fixed, TE)|Env], Body, T).

instantiate(mono(T), T).
instantiate(poly(Fixed, Scheme), T) :- copy_term(Fixed-Scheme, Fixed-T).

agree(A, B) :- unify_with_occurs_check(A, B), !.
agree(A, B) :- ( unifiable(A, B, _) -> throw(infinite_type) ; throw(mismatch(A, B)) ).

signature(Source, Text) :-
    term_string(Expr, Source),
    infer([], Expr, Type),
    numbervars(Type, 0, _),
    format(string(Text), "~W", [Type, [numbervars(true), spacing(next_argument)]]).

:- begin_tests(types).
test(identity, T =@= (A ~> A)) :- infer([], fn(x, x), T).
test(partial, T == (int ~> int)) :- infer([], add@1, T).
test(let_is_general, T == int*text) :- infer([], let(id = fn(x, x), pair@(id@1)@(id@"s")), T).
test(lambda_is_not, throws(mismatch(_, _))) :- infer([], fn(f, pair@(f@1)@(f@"s")), _).
test(self_application, throws(infinite_type)) :- infer([], fn(x, x@x), _).
test(compose, S == "(A~>B)~>(C~>A)~>C~>B") :- signature("fn(f, fn(g, fn(x, f@(g@x))))", S).
test(scope, throws(unbound(y))) :- signature("fn(x, y)", _).
test(bad_source, error(syntax_error(_))) :- signature("fn(x,", _).
:- end_tests(types).

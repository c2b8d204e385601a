% Prices parcels through predicates whose argument types are declared and enforced.
:- use_module(postage, [rate/3 as price, discount/3]).
:- use_module(contract, except([op(_, _, _)])).

:- begin_tests(contracts).
test(near, P == 135) :- price('A12', 250, P).
test(far, P == 215) :- price('Z9', 100, P).
test(custom_type, error(type_error(postcode, 'AB'))) :- price('AB', 1, _).
test(input, error(instantiation_error)) :- price('A1', _, _).
test(range, error(type_error(between(0, 200), 300))) :- discount(100, 300, _).
test(output, error(type_error(nonneg, -50))) :- discount(100, 150, _).
test(registry, all(M:N == [postage:rate, postage:discount])) :-
    contract_of(M, Spec), functor(Spec, N, _).
test(type_query) :- is_of_type(list(postcode), ['A1', 'B22']).
test(operator_stays_out, fail) :- current_op(_, fx, user:(contract)).
:- end_tests(contracts).

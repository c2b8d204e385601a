% A goal for each class of error.

provoke(instantiation, atom_length(_, 1)).
provoke(type, atom_length(f(x), 1)).
provoke(domain, op(1300, xfx, via)).
provoke(existence, courier).
provoke(permission, assertz(atom(x))).
provoke(representation, char_code(_, -1)).
provoke(evaluation, 1 is 1 // 0).
provoke(resource, length(_, 1000000000000)).
provoke(syntax, number_codes(_, [0'x])).
provoke(system, (open('/dev/full', write, Out), write(Out, x), close(Out))).
provoke(context, endif).
provoke(consistency, format('~w', [])).

ball(Class, Formal, Detail) :- provoke(Class, Goal), catch(Goal, error(Formal, Detail), true).

formals :- forall((ball(Class, Formal, _), \+ memberchk(Class, [context, consistency])), (print(Formal), nl)).

details :- forall(ball(_, _, Detail), (print(Detail), nl)).

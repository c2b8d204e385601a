% GNU Prolog's part of the driver.

'$catchpole_prepare' :- set_stream_buffering(user_output, none).

% It has no libraries.
'$catchpole_library'(_).
'$catchpole_load'(Source) :- consult(Source).
'$catchpole_call'(Goal) :- call(Goal).
'$catchpole_term'(In, Term, Names) :- read_term(In, Term, [variable_names(Names)]).
'$catchpole_written'(Bytes) :- character_count(user_output, Bytes).
'$catchpole_float'(Out, Float) :- format(Out, '~17e', [Float]).

'$catchpole_ending'(_, _) :- fail.
'$catchpole_is_cyclic'(Term) :- \+ acyclic_term(Term).
'$catchpole_is_constrained'(Term) :-
    term_variables(Term, Variables), '$catchpole_member'(Variable, Variables), fd_var(Variable).

'$catchpole_special'(_, _, _) :- fail.


% SWI-Prolog's part of the driver. The module keeps the driver out of the program's sight.

:- module('$catchpole', []).
:- set_module(base(system)).

'$catchpole_prepare' :-
    prompt(_, ''),
    set_stream(user_output, buffer(false)),
    set_stream(user_output, record_position(true)), % Or else it shares its count with standard error.
    forall(member(Flag, [on_error, on_warning]), catch(set_prolog_flag(Flag, print), _, true)).

'$catchpole_library'(Folder) :- assertz(user:file_search_path(library, Folder)).
'$catchpole_load'(Source) :- load_files(user:Source, []).
'$catchpole_call'(Goal) :- call(user:Goal).
'$catchpole_term'(In, Term, Names) :- read_term(In, Term, [variable_names(Names), module(user)]).
'$catchpole_written'(Bytes) :- byte_count(user_output, Bytes).
'$catchpole_float'(Out, Float) :- format(Out, '~17e', [Float]).

% Version 10 ends a query with unwind/1. After halt/1 the process goes on to end, with its code.
'$catchpole_ending'(Ball, Words) :-
    (   current_prolog_flag(version, Version), Version < 90308 -> Ball == '$aborted', Words = [aborted]
    ;   Ball == unwind(abort) -> Words = [aborted]
    ;   Ball = unwind(halt(_)), throw(Ball)
    ).
'$catchpole_is_cyclic'(Term) :- cyclic_term(Term).
'$catchpole_is_constrained'(Term) :- term_attvars(Term, [_|_]).

% A string, a stream, or a kind of term that ISO does not have.
'$catchpole_special'(Term, Kind, Text) :-
    (   string(Term) -> Kind = s, Text = Term
    ;   blob(Term, stream) -> Kind = t, format(atom(Text), '~w', [Term])
    ;   Kind = x,
        (   rational(Term) -> Text = 'a rational number'
        ;   is_dict(Term) -> Text = 'a dict'
        ;   compound(Term) -> compound_name_arity(Term, _, 0), Text = 'a compound with no arguments'
        ;   blob(Term, Type), \+ atom(Term), format(atom(Text), 'a blob of type ~w', [Type])
        )
    ).


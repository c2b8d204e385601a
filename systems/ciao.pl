% Ciao's part of the driver. It is a user file, as the program's files without a module are.

:- use_package([classic, hiord]).
:- use_module(library(compiler), [ensure_loaded/1, use_module/3]).
:- use_module(library(iso_misc)).
:- use_module(library(iso_char)).
:- use_module(library(terms_vars), [term_variables/2]).
:- use_module(engine(hiord_rt), [this_module/1]).
:- use_module(engine(attributes), [get_attribute/2]).
:- multifile library_directory/1.
:- dynamic library_directory/1, '$catchpole_job'/1.

% abort/0 starts the system again, and that then runs this.
:- on_abort('$catchpole_again').

'$catchpole_begin'(Job) :- assertz('$catchpole_job'(Job)), '$catchpole'(Job).
'$catchpole_again' :- '$catchpole_job'(Job), '$catchpole_aborted'(Job).

'$catchpole_prepare' :- prompt(_, '').
'$catchpole_library'(Folder) :- assertz(library_directory(Folder)).

'$catchpole_load'(Source) :- ( '$catchpole_is_module'(Source) -> this_module(Here), use_module(Source, all, Here) ; ensure_loaded(Source) ).

'$catchpole_is_module'(Source) :-
    open(Source, read, In), ( catch(read(In, First), _, fail) -> true ; First = none ), close(In),
    First = (:- Header), functor(Header, module, _).

'$catchpole_call'(Goal) :- call(Goal).
'$catchpole_term'(In, Term, Names) :- read_term(In, Term, [variable_names(Names)]).
'$catchpole_written'(Bytes) :- flush_output(user_output), character_count(user_output, Bytes).
'$catchpole_float'(Out, Float) :- ( Float - Float =:= 0 -> write(Out, Float) ; write(Out, inf) ).

'$catchpole_ending'(_, _) :- fail.
'$catchpole_is_cyclic'(Term) :- cyclic_term(Term).
'$catchpole_is_constrained'(Term) :- term_variables(Term, Variables), '$catchpole_member'(Variable, Variables), get_attribute(Variable, _).

'$catchpole_special'(Term, t, Text) :-
    Term = '$stream'(Number, _), number_codes(Number, Codes), atom_codes(Text, Codes).


% ECLiPSe's part of the driver. The module keeps the driver out of the program's sight.

:- module('$catchpole', ['$catchpole'/1], iso_light).

% The system's own notes are no part of the program's output.
'$catchpole_prepare' :- set_stream(log_output, stderr), set_stream(warning_output, stderr), set_stream_property(stdin, prompt, '').

'$catchpole_library'(Folder) :-
    atom_string(Folder, Name), get_flag(library_path, Before), append(Before, [Name], After), set_flag(library_path, After).

% Only a file that starts with a module's header can be imported.
'$catchpole_load'(Source) :-
    open(Source, read, In), ( catch(read(In, First), _, fail) -> true ; First = none ), close(In),
    (   First = (:- Header), functor(Header, module, _) -> Load = use_module(Source) ; Load = compile(Source) ),
    catch(call(Load)@eclipse, _, fail).

'$catchpole_call'(Goal) :- call(Goal)@eclipse.
'$catchpole_term'(In, Term, Names) :- read_term(In, Term, [variable_names(Names)])@eclipse.
'$catchpole_written'(Bytes) :- flush(stdout), at(stdout, Bytes).
'$catchpole_float'(Out, Float) :- printf(Out, '%.17e', [Float]).

'$catchpole_ending'(_, _) :- fail.
'$catchpole_is_cyclic'(Term) :- \+ acyclic_term(Term).
'$catchpole_is_constrained'(Term) :- term_variables(Term, Variables), member(Variable, Variables), delayed_goals_number(Variable, Count), Count > 0.

'$catchpole_special'(Term, Kind, Atom) :-
    (   string(Term) -> Kind = s, atom_string(Atom, Term)
    ;   is_handle(Term, stream) -> Kind = t, term_string(Term, Text), atom_string(Atom, Text)
    ;   Kind = x, ( is_handle(Term) -> Atom = 'a handle' ; rational(Term) -> Atom = 'a rational number' ; breal(Term), Atom = 'a bounded real' )
    ).


% Modules, their items, and what ECLiPSe does with a clause before it loads that.

:- module(declarations, [
    '$expand'/3, lib/1, exported/1 as (export), (local)/1, imported/1 as (import), (reexport)/1, compile/1, loaded/1 as ensure_loaded, used/1 as use_module,
    hint/1 as (mode), hint/1 as pragma, hint/1 as (skipped), hint/1 as (unskipped), hint/1 as (traceable), hint/1 as (untraceable),
    hint/1 as inline, hint/1 as tool, hint/2 as inline, hint/2 as comment, hint/2 as deprecated, hint/0 as nodbgcomp, hint/0 as dbgcomp,
    hint/0 as system, update_struct/4
]).
:- use_module([support, loops, structures, storage]).
:- meta_predicate lib(:), exported(:), local(:), imported(:), reexport(:), compile(:), loaded(:), used(:).

'$expand'(Module, Term, Clauses) :-
    (   Term = (:- Directive), nonvar(Directive), declaration(Directive, Meaning) -> Clauses = Meaning
    ;   Term = if(Head, _), nonvar(Head), Head = delay(_) -> lacks(Term, delay_clauses)
    ;   with_structures(Module, Term, Plain), matching(Plain, Clause), without_loops(Module, Clause, Clauses)
    ).

declaration(module(Name), [(:- module(Name, []))]).
declaration(module(Name, Exports, Language), [(:- module(Name, [])), (:- export(Exports))]) :-
    ( memberchk(Language, [eclipse_language, [eclipse_language]]) -> true ; lacks(module(Name, Exports, Language), language(Language)) ).
declaration(comment(_, _), []).
% A tool learns the module of its caller from its first argument.
declaration(tool(Name/Arity, Own/_), [(:- meta_predicate(Modes)), (Head :- Caller, Body)]) :-
    length(Arguments, Arity),
    (   Arguments = [First|Others] -> Head =.. [Name, Given|Others], same_length(Others, Marks), maplist(=(?), Marks), Modes =.. [Name, :|Marks],
        Caller = ( nonvar(Given), Given = Module:First -> true ; Module:First = user:Given )
    ;   Head = Name, Modes = [], Caller = (Module = user)
    ),
    append(Arguments, [Module], All), Body =.. [Own|All].

% The head of a matching clause binds nothing in the call.
matching(Clause, Plain) :-
    (   ( Clause = ?-(Head, Body) -> true ; Clause = (Head :- Whole), nonvar(Whole), Whole = -?->(Body) )
    ->  functor(Head, Name, Arity), functor(Call, Name, Arity), Plain = (Call :- subsumes_term(Head, Call), Head = Call, Body)
    ;   Plain = Clause
    ).

hint.
hint(_).
hint(_, _).

lib(Module:Names) :- members(Names, All), forall(member(Name, All), used(Module:library(Name))).

used(Module:Files) :- file_names(Files, Names), use_module(Module:Names).
loaded(Module:Files) :- file_names(Files, Names), ensure_loaded(Module:Names).
compile(Module:Files) :- file_names(Files, Names), consult(Module:Names).

file_names(Files, Names) :- mapsubterms(as_atom, Files, Names).

as_atom(Text, Name) :- string(Text), atom_string(Name, Text).

exported(Module:Items) :- members(Items, All), maplist(item(export, Module), All).
local(Module:Items) :- members(Items, All), maplist(item(local, Module), All).

item(Scope, Module, Item) :-
    Goal =.. [Scope, Item],
    (   var(Item) -> fault(Goal, 1, instantiation_error)
    ;   ( Item = _/_ ; Item = op(_, _, _) )
    ->  ( Scope == (export) -> export(Module:Item) ; Item = op(_, _, _) -> call(Module:Item) ; true )
    ;   Item = struct(Prototype) -> declare_structure(Scope, Module, Prototype)
    ;   Item = initialization(Start), Scope == (local) -> initialization(Module:Start)
    ;   Item = finalization(_) -> true
    ;   declare_storage(Module, Item) -> true
    ;   functor(Item, Kind, _), lacks(Goal, declaration(Kind))
    ).

imported(Module:What) :- taken(What, Module, false).
reexport(Module:What) :- taken(What, Module, true).

% A module that has not been loaded is a library.
taken(What, Module, IsPassedOn) :-
    (   What = from(Items, Source) -> members(Items, Imports), Sources = [Source]
    ;   What = except(Source, Items) -> members(Items, Left), Imports = except(Left), Sources = [Source]
    ;   members(What, Sources), Imports = all
    ),
    forall(member(Each, Sources), taken_from(Each, Imports, Module, IsPassedOn)).

taken_from(Source, Imports, Module, IsPassedOn) :-
    (   memberchk(Source, [eclipse_language, sepia_kernel]) -> true
    ;   atom(Source), module_property(Source, exports(Exports)), module_property(Source, file(_))
    ->  ( Imports == all -> Wanted = Exports ; Imports = except(Left) -> subtract(Exports, Left, Wanted) ; Wanted = Imports ),
        forall(member(Indicator, Wanted), ( import_into(Module, Source:Indicator), ( IsPassedOn == true -> export(Module:Indicator) ; true ) ))
    ;   ( exists_source(Source, _) -> File = Source ; File = library(Source) ),
        load_files(Module:File, [if(not_loaded), imports(Imports), reexport(IsPassedOn)])
    ).

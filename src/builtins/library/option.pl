:- module(option, [
    option/2, option/3, select_option/3, select_option/4, merge_options/3, meta_options/3, dict_options/2
]).

:- meta_predicate meta_options(1, :, -).

% An option is Name(Value) or, if there is none of that form, Name = Value. Only the first of a name counts.

option(Option, Options) :-
    (   var(Option) -> fault(option(Option, Options), 1, instantiation_error)
    ;   \+ is_list(Options)
    ->  fault(option(Option, Options), 2, existence_error(matching_rule, swi_option:option(Option, Options)))
    ;   spelling(Option, Entry, Found), memberchk(Entry, Options) -> Option = Found
    ).

option(Option, Options, Default) :-
    (   var(Option) -> fault(option(Option, Options, Default), 1, instantiation_error)
    ;   spelling(Option, Entry, Found), memberchk(Entry, Options) -> Option = Found
    ;   arg(1, Option, Default)
    ).

select_option(Option, Options, Others) :-
    (   var(Option) -> fault(select_option(Option, Options, Others), 1, instantiation_error)
    ;   spelling(Option, Entry, Found), select(Entry, Options, Rest) -> Option = Found, Others = Rest
    ).

select_option(Option, Options, Others, Default) :-
    (   var(Option) -> fault(select_option(Option, Options, Others, Default), 1, instantiation_error)
    ;   skeleton(Option, Found), select_option(Found, Options, Rest) -> Option = Found, Others = Rest
    ;   arg(1, Option, Default), Others = Options
    ).

% Entry is a way to write Found, an option of the same name with any value.
spelling(Option, Found, Found) :- skeleton(Option, Found).
spelling(Option, Name = Value, Found) :- functor(Option, Name, 1), Found =.. [Name, Value].

skeleton(Option, Skeleton) :- functor(Option, Name, Arity), functor(Skeleton, Name, Arity).

merge_options(New, Old, Merged) :-
    (   \+ is_list(New) -> check(list, New, merge_options(New, Old, Merged), 1)
    ;   \+ is_list(Old) -> check(list, Old, merge_options(New, Old, Merged), 2)
    ;   maplist(canonical, New, Preferred), maplist(canonical, Old, Defaults), override(Preferred, Defaults, Merged)
    ).

canonical(Entry, Option) :- ( nonvar(Entry), Entry = (Name = Value) -> Option =.. [Name, Value] ; Option = Entry ).

override(Preferred, Defaults, Merged) :-
    (   Preferred == [] -> Merged = Defaults
    ;   Defaults == [] -> Merged = Preferred
    ;   sort(Preferred, Winners), sort(Defaults, Sorted), foldl(displace, Winners, Sorted, Kept),
        ord_union(Winners, Kept, Merged)
    ).

displace(Option, Defaults, Kept) :-
    skeleton(Option, Rival), ( select(Rival, Defaults, Others) -> Kept = Others ; Kept = Defaults ).

% Qualifies the values of the options that are goals with the module that they came from.
meta_options(IsMeta, Qualified, Resolved) :-
    strip_module(Qualified, Module, Options),
    (   is_list(Options) -> maplist(qualified(IsMeta, Module), Options, Resolved)
    ;   strip_module(IsMeta, _, Plain), check(list, Options, meta_options(Plain, Options, Resolved), 2)
    ).

qualified(IsMeta, Module, Option, Resolved) :-
    (   entry(Option, Name, Value, Owner:Goal, Changed), call(IsMeta, Name)
    ->  strip_module(Module:Value, Owner, Goal), Resolved = Changed
    ;   Resolved = Option
    ).

entry(Name = Old, Name, Old, New, Name = New).
entry(Option, Name, Old, New, Changed) :- Option =.. [Name, Old], Changed =.. [Name, New].

dict_options(Dict, Options) :- fault(dict_options(Dict, Options), 0, unsupported(dicts)).

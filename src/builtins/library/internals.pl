:- module(internals, [
    '$filled_array'/4, '$skip_list'/3, '$pi_head'/2, '$head_name_arity'/3, '$factorize_term'/3, '$notrace'/1,
    '$sig_atomic'/1, '$append'/3, stream_pair/3, fill_buffer/1, read_pending_codes/3
]).

:- meta_predicate '$notrace'(0), '$sig_atomic'(0).

% What the installed libraries expect of SWI-Prolog itself.

'$filled_array'(Array, Name, Arity, Value) :- length(Values, Arity), maplist(=(Value), Values), Array =.. [Name|Values].

'$skip_list'(Length, List, Tail) :-
    (   cyclic_term(List), \+ is_partial_list(List) -> fault('$skip_list'(Length, List, Tail), 2, type_error(list, List))
    ;   skip(List, 0, Count, Rest), Length = Count, Tail = Rest
    ).

skip(List, Seen, Count, Tail) :-
    (   nonvar(List), List = [_|Rest] -> More is Seen + 1, skip(Rest, More, Count, Tail) ; Count = Seen, Tail = List ).

'$pi_head'(Indicator, Head) :-
    (   ( nonvar(Indicator), Indicator = Module:Plain ; nonvar(Head), Head = Module:General )
    ->  Indicator = Module:Plain, Head = Module:General, '$pi_head'(Plain, General)
    ;   nonvar(Indicator), Indicator = Name//Short -> Arity is Short + 2, functor(Head, Name, Arity)
    ;   Indicator = Name/Arity, functor(Head, Name, Arity)
    ).

'$head_name_arity'(Head, Name, Arity) :- functor(Head, Name, Arity).

% Only cycles have to be taken out for a term to be written.
'$factorize_term'(Term, Skeleton, Substitutions) :-
    (   acyclic_term(Term) -> Skeleton = Term, Substitutions = []
    ;   fault('$factorize_term'(Term, Skeleton, Substitutions), 1, unsupported(factorizing_cyclic_terms))
    ).

'$append'(Front, Back, Whole) :- append(Front, Back, Whole).

'$notrace'(Goal) :- once(Goal).
'$sig_atomic'(Goal) :- once(Goal).

% No stream is a pair.
stream_pair(Stream, Input, Output) :-
    (   var(Stream) -> fault(stream_pair(Stream, Input, Output), 1, unsupported(stream_pairs))
    ;   stream_property(Stream, input) -> Input = Stream
    ;   Output = Stream
    ).

fill_buffer(Stream) :- peek_code(Stream, _).

read_pending_codes(Stream, Codes, Tail) :-
    (   peek_code(Stream, -1) -> Codes = [], Tail = []
    ;   read_string(Stream, 4096, Text), format(codes(Codes, Tail), '~a', [Text])
    ).

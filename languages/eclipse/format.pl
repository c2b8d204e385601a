:- module(format, [format/2, format_to/3 as format]).
:- use_module(streams).

format_to(Name, Template, Values) :- stream(Name, Stream), format(Stream, Template, Values).

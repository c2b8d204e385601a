:- module(util, [between/3, time/1, read_line/1, read_line/2]).
:- use_module(streams).

read_line(Line) :- read_line(input, Line).
read_line(Stream, Line) :- read_up_to(Stream, end_of_line, _, Line).

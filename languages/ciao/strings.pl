:- module(strings, [whitespace//0, whitespace0//0, string//1]).

whitespace --> [Code], { memberchk(Code, " \t\n\r") }, whitespace0.

whitespace0 --> whitespace.
whitespace0 --> [].

string([]) --> [].
string([Code|Codes]) --> [Code], string(Codes).

% The prelude of the language in verse.toml.
% catchpole run --language examples/verse/verse.toml -g "catch rhymes_with match" --all

:- module(verse, [rhymes_with/2]).

rhymes_with(Word, Other) :- sub_atom(Word, _, 3, 0, End), sub_atom(Other, _, 3, 0, End).

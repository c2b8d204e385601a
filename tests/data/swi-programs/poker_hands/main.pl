% Picks the winning poker hands from a showdown.
:- use_module(library(plunit)).
:- use_module(poker).
:- load_test_files([]).

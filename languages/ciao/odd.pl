:- module(odd, [setarg/3]).

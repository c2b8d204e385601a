:- module(apply, [apply/2]).

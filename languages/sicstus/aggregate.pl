:- module(aggregate, [forall/2, foreach/2, aggregate/3, aggregate/4, aggregate_all/3, aggregate_all/4]).

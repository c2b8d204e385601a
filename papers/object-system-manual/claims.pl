:- use_module(library(objects)).

:- def_class(book, [], [field(pages, 200, integer), field(sequel, nil, book), method(enjoy, [read], true)]).
:- def_class(novel, [book]).
:- def_class(film, [], [field(minutes, 100, integer), method(enjoy, [watch], true)]).
:- def_class(audiobook, [novel, film]).

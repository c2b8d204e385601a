:- module(cio, [see/1, seeing/1, seen/0, tell/1, telling/1, told/0, skip/1, tab/1]).

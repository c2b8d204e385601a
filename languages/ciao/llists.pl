:- module(llists, [append/2, flatten/2, transposed/2 as transpose]).
:- use_module(support).

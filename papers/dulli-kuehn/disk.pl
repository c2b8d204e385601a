% Saving pages to a disk that holds three.

:- dynamic(stored/2).

stored(spool, junk).
stored(spool, more_junk).

def_exception(full(Disk), (format("clearing ~w~n", [Disk]), clear(Disk), resume(saving, true))).

clear(Disk) :- retractall(stored(Disk, junk)), retractall(stored(Disk, more_junk)).

save(Disk, Pages) :- mark(saving), maplist(store(Disk), Pages).

store(Disk, Page) :-
    findall(Held, stored(Disk, Held), All),
    ( length(All, 3) -> raise_exception(full(Disk)) ; assertz(stored(Disk, Page)) ).

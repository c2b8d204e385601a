% Only VIP can jump back into a goal that has finished.
% catchpole run examples/marks.pl -g main -d vip

def_exception(paper_jam, resume(tray, fail)).

choose(Tray) :- member(Tray, [upper, lower]), mark(tray).

print_from(upper) :- raise_exception(paper_jam).
print_from(lower) :- write(printed).

main :- choose(Tray), write(Tray), write(' '), print_from(Tray).

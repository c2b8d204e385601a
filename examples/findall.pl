% What becomes of the solutions that findall/3 has found when one of them raises?
% catchpole compare examples/findall.pl -g "main(Found)" -d iso,ciao-classic

reading(Value) :- member(Value, [3, -1, 4]), ( Value < 0 -> raise(negative) ; true ).

main(Found) :- handle(findall(Value, reading(Value), Found), negative, Found = none).

% Does an error end the run, or does the next clause get its turn?
% catchpole compare examples/failure.pl -g "price(free, Price)" -d iso,tuprolog-classic

price(Net, Gross) :- Gross is Net * 2.
price(_, unknown).

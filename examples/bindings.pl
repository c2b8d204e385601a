% Does a handler see, and keep, what the goal had bound before it raised?
% catchpole compare examples/bindings.pl -g "main(Item)"

order(Item) :- Item = tea, raise(sold_out).

main(Item) :- handle(order(Item), sold_out, true).
